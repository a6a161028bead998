"""The chain of a `Segmenter`: where it starts, how it moves, and how long it must stay."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._base.checks import as_count, as_durations, as_floats, check_choice
from .._base.labels import positions
from .._base.numerics import Floats, Ints
from ..hmm.counting import estimate_start, estimate_transitions
from .training_data import TrainingData


def start_probabilities(given: str, data: TrainingData, pseudocount: float) -> Floats:
    """Turn the ``start`` parameter into a probability for each state."""
    if given == "uniform":
        return np.full(data.n_states, 1 / data.n_states)
    if given == "shares":
        return data.shares
    return estimate_start(data.paths, data.n_states, pseudocount=pseudocount)


def transition_matrix(given: Any, data: TrainingData, pseudocount: float) -> Floats:
    """Turn the ``transitions`` parameter into a (states, states) matrix of probabilities."""
    names, n, parent = data.classes.tolist(), len(data.classes), data.state_classes
    if isinstance(given, str):
        check_choice(given, "transitions, if not a matrix,", ("learned", "uniform"))
        if given == "uniform":
            return np.full((len(parent), len(parent)), 1 / len(parent))
        return estimate_transitions(data.interpolated().paths, len(parent), pseudocount=pseudocount)
    matrix = as_floats(given, "transitions")
    rows = columns = positions(names)
    if isinstance(given, pd.DataFrame):
        rows, columns = positions(given.index), positions(given.columns)
        if matrix.shape != (len(rows), len(columns)):
            raise ValueError("transitions lists an activity twice")
        if missing := [name for name in names if name not in rows or name not in columns]:
            raise ValueError(f"transitions needs a row and a column for {missing}")
    elif matrix.shape != (n, n):
        raise ValueError(f"transitions must have shape {(n, n)} for {names}, not {matrix.shape}")
    if not (matrix >= 0).all():
        raise ValueError("transitions must hold probabilities, but has negative values or NaN")
    for name, total in zip(rows, matrix.sum(axis=1), strict=True):
        if round(abs(total - 1), 9) > 1e-3:  # four of paper 1's rows sum to 0.9999
            raise ValueError(f"the transitions from {name!r} sum to {total:g}, not 1")
    matrix = matrix[np.ix_([rows[name] for name in names], [columns[name] for name in names])]
    # Staying in a class is staying in its subclass; entering one is shared among its subclasses.
    same_class = parent[:, None] == parent
    share = np.where(same_class, np.eye(len(parent)), 1 / np.bincount(parent)[parent])
    return matrix[np.ix_(parent, parent)] * share


def minimum_durations(given: Any, data: TrainingData) -> Ints:
    """Turn the ``min_duration`` parameter into a number of frames for each state."""
    if isinstance(given, str):
        check_choice(given, "min_duration, if not a number or a mapping,", ("auto",))
        return np.maximum(data.shortest_segments() // 2, 1)
    if isinstance(given, Mapping | pd.Series):
        given = counts_by_label(given, "min_duration", data.classes)
    return as_durations(given, len(data.classes))[data.state_classes]


def counts_by_label(given: Any, name: str, classes: NDArray[Any]) -> list[int]:
    """Read a count for each class from a mapping, with 1 for a class it leaves out."""
    names = classes.tolist()
    wanted = {key: as_count(value, f"{name}[{key!r}]") for key, value in given.items()}
    if unknown := [key for key in wanted if key not in positions(names)]:
        message = f"{name} names {unknown}, but the training labels are {names}"
        # The one class that has subclasses may be the one a fold lacks.
        if len(unknown) == len(wanted) and name != "subclasses":
            raise ValueError(message)
        warnings.warn(message, stacklevel=4)
    return [wanted.get(label, 1) for label in names]

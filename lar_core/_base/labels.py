"""Labels of any hashable type, to integer codes and back."""

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .checks import as_list
from .numerics import Ints

Labels = Iterable[Hashable]


def as_labels(labels: Any, name: str) -> NDArray[Any]:
    """Return a label per frame as a 1-D array, without converting one type into another."""
    if not isinstance(labels, Iterable) or isinstance(labels, str | bytes | Mapping | Set):
        raise ValueError(f"{name} must hold a label per frame, not be a {type(labels).__name__}")
    if np.ma.is_masked(labels):
        raise ValueError(f"{name} has masked values; give those frames a label of their own")
    if hasattr(labels, "__array__"):
        array = np.asarray(labels)
    else:
        array = _narrow(np.fromiter(labels, dtype=object))
    if array.ndim != 1:
        raise ValueError(f"{name} must be 1-D, with a label per frame, not {array.shape}")
    if array.size == 0:
        raise ValueError(f"{name} is empty")
    if array.dtype == object:
        try:
            set(array)
        except TypeError as error:
            raise ValueError(f"{name} must hold one hashable label per frame: {error}") from error
    for frame in np.flatnonzero(pd.isna(array)):
        if array[frame] is not None:  # None equals itself, so unlike NaN it can name a class
            raise ValueError(
                f"{name} has a missing label (NaN) at frame {frame}; "
                "give unlabelled frames a label of their own"
            )
    return array


def as_frame_labels(labels: Any, sequences: Sequence[NDArray[Any]]) -> list[NDArray[Any]]:
    """Return an array of labels for each of the checked ``sequences``, with one for every frame."""
    entries = as_list(labels, "labels")
    if len(entries) != len(sequences):
        raise ValueError(
            f"there are {len(sequences)} sequences but {len(entries)} entries in labels; "
            "give a list with one array of labels for each sequence"
        )
    arrays = [as_labels(entry, f"labels for sequence {i}") for i, entry in enumerate(entries)]
    for i, (sequence, array) in enumerate(zip(sequences, arrays, strict=True)):
        if len(sequence) != len(array):
            raise ValueError(f"sequence {i} has {len(sequence)} frames but {len(array)} labels")
    return arrays


def encode(labels: list[NDArray[Any]]) -> tuple[NDArray[Any], list[Ints]]:
    """Return the classes, and for each array the codes for which ``classes[codes]`` restores it.

    Classes are sorted if they can be, and otherwise in the order first seen.
    """
    if len({array.dtype.kind for array in labels}) == 1:
        joined = np.concatenate(labels)
    else:  # NumPy would turn the numbers among text into text
        joined = _narrow(np.concatenate([array.astype(object) for array in labels]))
    if joined.dtype == object:
        distinct = list(dict.fromkeys(joined))
        with suppress(TypeError):
            distinct = sorted(distinct)
        classes = np.fromiter(distinct, dtype=object)
        position = positions(distinct)
        codes = np.array([position[label] for label in joined], dtype=np.int64)
    else:  # sorting text is slow, so sort one label for each segment
        start, end = segment_bounds(joined)
        classes, codes = np.unique(joined[start], return_inverse=True)
        codes = np.repeat(codes, end - start)
    return classes, np.split(codes, np.cumsum([len(array) for array in labels])[:-1])


def positions(labels: Iterable[Hashable]) -> dict[Hashable, int]:
    """Map each label to its position."""
    return {label: i for i, label in enumerate(labels)}


def is_known(labels: NDArray[Any], unknown: Hashable) -> NDArray[np.bool_]:
    """Tell which labels are not ``unknown``. With None, all are known: None can name a class."""
    if unknown is None:
        return np.ones(len(labels), np.bool_)
    if not isinstance(unknown, Hashable) or pd.isna(unknown) is True:
        raise ValueError(f"unknown must be one label, such as 'unknown' or -1, not {unknown!r}")
    return np.array([label != unknown for label in labels.tolist()])


def segment_bounds(codes: NDArray[Any]) -> tuple[Ints, Ints]:
    """Return the first frame and the exclusive end of each segment of equal codes."""
    changes = np.flatnonzero(codes[1:] != codes[:-1]) + 1
    return np.append(0, changes), np.append(changes, len(codes))


def _narrow(labels: NDArray[np.object_]) -> NDArray[Any]:
    """Use NumPy's own dtype if the labels are all text, integers, floats or booleans."""
    kinds = {type(label.item() if isinstance(label, np.generic) else label) for label in labels}
    if len(kinds) == 1 and kinds <= {str, int, float, bool}:
        with suppress(OverflowError):
            return labels.astype(kinds.pop())
    return labels


def encode_each(values: Any, name: str, count: int, item: str = "sequence") -> tuple[NDArray, Ints]:
    """Return the distinct values, and a code for each of ``count`` items."""
    entries = as_list(values, name)
    if len(entries) != count:
        raise ValueError(f"there are {count} {item}s but {len(entries)} {name}: give one each")
    if not all(isinstance(entry, Hashable) for entry in entries):
        raise ValueError(f"{name} must hold one hashable value for each {item}, not each frame")
    distinct, [codes] = encode([as_labels(entries, name)])
    return distinct, codes


def encode_pair(
    truth: Any, predicted: Any, unknown: Hashable = None
) -> tuple[NDArray[Any], NDArray, NDArray]:
    """Return the classes of both timelines, and the codes of each where the truth is known."""
    true, guess = as_labels(truth, "truth"), as_labels(predicted, "predicted")
    if len(true) != len(guess):
        raise ValueError(f"truth has {len(true)} frames, but predicted has {len(guess)}")
    known = is_known(true, unknown)
    if not known.any():
        raise ValueError(f"every frame of truth is {unknown!r}, so there is nothing to score")
    classes, (true, guess) = encode([true[known], guess[known]])
    return classes, true, guess


def label_index(classes: NDArray[Any], name: str) -> pd.Index:
    """Return the classes as an axis of a table."""
    # Left to infer the type, pandas would turn None into NaN and tuples into levels.
    dtype = object if classes.dtype == object else None
    return pd.Index(classes, dtype=dtype, name=name, tupleize_cols=False)

"""How a `Segmenter` scores frames: unweighted (tables, frames, states) log scores."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from sklearn.base import clone

from .._base.labels import positions
from .._base.numerics import Floats, Ints, log
from ..hmm.counting import count_pairs
from .kmers import KmerTable
from .training_data import TrainingData


class PrimitiveScorer:
    """f1, and f3 if ``model`` has a k-mer length, from primitives."""

    def __init__(self, model: Any, data: TrainingData) -> None:
        shape = data.n_states, int(model.n_primitives)
        self.emissions = count_pairs(data.states, data.inputs, shape, model.pseudocount)
        self.kmers = None
        if model.kmer_length is not None:
            options = {"length": model.kmer_length, "pseudocount": model.kmer_pseudocount}
            self.kmers = KmerTable(data.paths, data.cut(data.inputs), *shape, **options)

    def __call__(self, symbols: Ints, starts: Sequence[int] = (0,)) -> Floats:
        """Score (frames,) primitives, whose unbroken pieces begin at ``starts``."""
        tables = [log(self.emissions).T[symbols]]
        if self.kmers is not None:
            tables.append(np.vstack([*map(self.kmers.log_scores, np.split(symbols, starts[1:]))]))
        return np.stack(tables)


class ClassifierScorer:
    """f1 from a clone of ``model``'s classifier, fitted on features."""

    def __init__(self, model: Any, data: TrainingData) -> None:
        self.classifier = _seeded_clone(model.classifier, model.random_state)
        for name, value in self.classifier.get_params().items():
            if name.endswith(("class_weight", "param_grid", "param_distributions")):
                self.classifier.set_params(**{name: _by_position(name, value, data)})
        self.classifier.fit(data.inputs, data.states)
        self.seen, self.floor = data.shares > 0, model.min_probability

    def divide_by_prior(self, prior_weight: float, shares: Floats) -> None:
        """From now on, divide the probabilities by the states' ``shares`` to this power."""
        self.prior = prior_weight * np.log(shares[self.seen])

    def probabilities(self, frames: Floats) -> Floats:
        """Return the (frames, states seen) probabilities."""
        return self.classifier.predict_proba(frames)

    def __call__(self, frames: Floats, starts: Sequence[int] = (0,)) -> Floats:
        """Score (frames, features), each alone, so that ``starts`` does not matter."""
        posterior = np.maximum(self.probabilities(frames), self.floor)
        scores = np.full((1, len(frames), len(self.seen)), -np.inf)  # a fold may lack a state
        scores[0][:, self.seen] = log(posterior) - self.prior
        return scores


class PrecomputedScorer(ClassifierScorer):
    """f1 from probabilities that some other model gave."""

    def __init__(self, model: Any, data: TrainingData) -> None:
        self.seen, self.floor = data.shares > 0, model.min_probability
        if data.inputs.shape[1] != data.n_states:
            raise ValueError(
                f'with classifier="precomputed", sequences need a column for each of the labels '
                f"{data.classes.tolist()}, in that order, but they have {data.inputs.shape[1]}"
            )
        self.probabilities(data.inputs)

    def probabilities(self, frames: Floats) -> Floats:
        """Check (frames, classes) probabilities, and return the columns of the states seen."""
        if (frames < 0).any() or (abs(frames.sum(axis=1) - 1) > 0.02).any():
            raise ValueError(
                'with classifier="precomputed", each frame must hold probabilities that sum to 1; '
                "put logits or log probabilities through scipy.special.softmax first"
            )
        return frames[:, self.seen]


def fit_scorer(model: Any, data: TrainingData, prior_weight: float) -> Any:
    """Fit the kind of scorer that the `Segmenter` ``model`` asks for, on the known frames."""
    if model.classifier is None:
        return PrimitiveScorer(model, data.known())
    kind = PrecomputedScorer if isinstance(model.classifier, str) else ClassifierScorer
    scorer = kind(model, data.known())
    scorer.divide_by_prior(prior_weight, data.shares)
    return scorer


def held_out_scores(
    model: Any, data: TrainingData, prior_weight: float
) -> tuple[list[Floats], list[Ints]]:
    """Score each piece by a scorer fitted on the other folds; return scores and states.

    A frame whose true state is forbidden by the other folds says nothing about a weight, so it
    scores 0 in every state.
    """
    scores, paths = [], []
    for train, test in data.splits():
        scorer, test = fit_scorer(model, train, prior_weight), test.interpolated().known()
        for inputs, path in zip(test.cut(test.inputs), test.paths, strict=True):
            tables = scorer(inputs)
            tables[np.isneginf(tables[:, np.arange(len(path)), path])] = 0.0
            scores.append(tables)
            paths.append(path)
    if not scores:
        raise ValueError('weights="learned" needs two activities left when a sequence is held out')
    return scores, paths


def _seeded_clone(classifier: Any, random_state: Any) -> Any:
    """Clone a classifier, and seed each of its parts that has no seed."""
    if isinstance(classifier, type) or not hasattr(classifier, "predict_proba"):
        raise ValueError(f"classifier must be an estimator with predict_proba, not {classifier!r}")
    copy = clone(classifier)
    for name, value in copy.get_params().items():
        if name.split("__")[-1] == "random_state" and value is None:
            copy.set_params(**{name: random_state})
    return copy


def _by_position(name: str, value: Any, data: TrainingData) -> Any:
    """Key every ``class_weight`` in a parameter by position in ``classes_``, as the frames are."""
    if isinstance(value, list):  # a grid of values
        return [_by_position(name, entry, data) for entry in value]
    if not isinstance(value, Mapping):
        return value
    if not name.endswith("class_weight"):
        return {
            key: _by_position(key, entry, data) if key.endswith("class_weight") else entry
            for key, entry in value.items()
        }
    position = positions(data.classes.tolist())
    if others := [key for key in value if key not in position]:
        message = f"class_weight names {others}, but the training labels are {list(position)}"
        only_others = len(others) == len(value)
        if set(value) <= set(position.values()) and (only_others or len(value) == len(position)):
            position = positions(range(len(position)))
            message += "; its keys are read as positions in that list"
        elif only_others:
            raise ValueError(message)
        warnings.warn(message, stacklevel=2)
    weights = {position[key]: weight for key, weight in value.items() if key in position}
    return {state: weights.get(state, 1.0) for state in np.flatnonzero(data.shares).tolist()}

"""Choose the frame weight, prior weight and temperature by cross-validation on the training data.

Explained in "How much is a frame worth?".
"""

import warnings
from collections.abc import Callable
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from .._base.numerics import Floats, Ints, log
from ..hmm.forward_backward import posteriors_in_pieces
from .confidence import apply_temperature
from .crf import combine, weighted
from .training_data import TrainingData

WEIGHTS = 2.0 ** np.arange(-7, 3)
PRIOR_WEIGHTS = {"accuracy": np.arange(5) / 4, "balanced": np.arange(7) / 4, "f1": np.arange(7) / 4}
TEMPERATURES = (1, 2, 4, 8)
TOLERANCE = 0.03  # a grid point whose loss is this much above the least gets 1/e of its vote
MAX_BRIER_FRAMES = 3000  # their neighbours would add time and little else
# An activity is missed below the first recall. It is found from the second, if its precision is
# also this many times that of guessing.
MISSED_RECALL, FOUND_RECALL, FOUND_LIFT = 0.03, 0.1, 1.5
Fit = Callable[[TrainingData], Any]


class Hyperparameters(NamedTuple):
    """The weights of f1, f2, ..., the prior weight, the temperature, and the `grid_search` if any.

    ``missed`` lists the classes that this choice all but never gives, though another finds them.
    """

    weights: Floats
    prior_weight: float
    temperature: float = 1.0
    table: pd.DataFrame | None = None
    missed: tuple[int, ...] = ()


def tune(
    data: TrainingData, fit: Fit, given: Hyperparameters, tune_for: str | None, calibrate: bool
) -> Hyperparameters:
    """Choose the weights if there is something to ``tune_for``, then perhaps the temperature.

    ``fit(data)`` returns a model's start, transitions and scorer. When the weights are to be
    chosen, that scorer leaves the prior alone.
    """
    if not (tune_for or calibrate) or not (held_out := HeldOut(data, fit)).learned.any():
        return given
    chosen = given
    if tune_for and data.has_a_change():  # with none to find, the least weight would always win
        table = grid_search(held_out, tune_for)
        weight, prior_weight = weighted_centre(table)
        missed = missed_classes(held_out, table) if tune_for == "accuracy" else ()
        chosen = Hyperparameters(np.array([weight, 1.0]), prior_weight, table=table, missed=missed)
    if not calibrate:
        return chosen
    posteriors = held_out.posteriors(chosen.weights, chosen.prior_weight if tune_for else 0.0)
    sample = slice(None, None, held_out.step)
    return chosen._replace(temperature=fit_temperature(posteriors[sample], held_out.truth[sample]))


class Fold(NamedTuple):
    """Held-out frames' (tables, frames, states) ``scores``, and a chain fitted without them."""

    scores: Floats
    edges: Ints
    log_start: Floats
    log_trans: Floats
    log_shares: Floats


class HeldOut:
    """The training frames, each scored by a model that was fitted without it.

    ``truth`` holds the classes of the known frames, and is empty if nothing could be held out.
    ``learned`` tells whether each one's fold had its state to learn from. The Brier score and the
    temperature use every ``step``-th of them.
    """

    def __init__(self, data: TrainingData, fit: Fit) -> None:
        self.folds: list[Fold] = []
        self.members = np.eye(len(data.classes))[data.state_classes]
        states, learned = [np.empty(0, np.int64)], [np.empty(0, np.bool_)]
        for train, test in data.splits():
            try:
                start, transitions, scorer = fit(train)
                scores = scorer(test.inputs, test.starts)
            except ValueError:  # the classifier took all the frames, but these are too few
                continue
            edges = np.append(test.starts, len(test.states))
            shares = np.where(train.shares > 0, train.shares, 1)
            self.folds.append(Fold(scores, edges, log(start), log(transitions), np.log(shares)))
            states.append(test.states)
            learned.append(train.shares[test.states] > 0)
        self.rows = np.flatnonzero(np.concatenate(states) >= 0)
        self.step = len(self.rows) // MAX_BRIER_FRAMES + 1
        self.truth = data.state_classes[np.concatenate(states)[self.rows]]
        self.learned = np.concatenate(learned)[self.rows]

    def posteriors(self, weights: Floats, prior_weight: float = 0.0) -> Floats:
        """Return the (known frames, classes) posteriors at these ``weights`` of f1, f2, ..."""
        parts = []
        for scores, edges, start, trans, log_shares in self.folds:
            emit = combine(weights, scores - prior_weight * log_shares)
            chain = weighted(weights[1], start), weighted(weights[1], trans)
            parts.append(posteriors_in_pieces(*chain, emit, edges))
        gamma = np.concatenate(parts).take(self.rows, axis=0) @ self.members
        gamma[gamma @ np.ones(gamma.shape[1]) == 0] = 1 / gamma.shape[1]  # no path was allowed
        return gamma

    def counts(self, posteriors: Floats) -> tuple[Ints, Ints, Ints]:
        """Count each class's frames: correctly labelled, true, and predicted."""
        truth, guess = self.truth[self.learned], posteriors.argmax(axis=1)[self.learned]
        n = posteriors.shape[1]
        confusion = np.bincount(truth * n + guess, minlength=n * n).reshape(n, n)
        return confusion.diagonal(), confusion.sum(axis=1), confusion.sum(axis=0)


def grid_search(held_out: HeldOut, tune_for: str) -> pd.DataFrame:
    """Try every weight and prior weight; return their ``accuracy``, ``f1``, ``loss`` and ``vote``.

    The loss is the Brier score at its best temperature, which moves smoothly where accuracy jumps
    by a whole segment at a time. For "balanced", every activity counts equally in both. For "f1",
    the loss is one minus the macro F1 score.
    """
    # An activity that a fold never learned is always missed, and would favour flat posteriors.
    sample = held_out.step * np.flatnonzero(held_out.learned[:: held_out.step])
    truth = held_out.truth[sample]
    balance = 1 / np.bincount(truth)[truth] if tune_for == "balanced" else None
    one_hot = np.eye(held_out.members.shape[1], dtype=np.float32)[truth]
    rows = []
    for weight, prior_weight in product(WEIGHTS, PRIOR_WEIGHTS[tune_for]):
        posteriors = held_out.posteriors(np.array([weight, 1.0]), prior_weight)
        correct, true, predicted = held_out.counts(posteriors)
        f1 = np.mean(2 * correct[true > 0] / (true + predicted)[true > 0])
        gamma = posteriors[sample].astype(np.float32)
        errors = (((apply_temperature(gamma, t) - one_hot) ** 2).sum(axis=1) for t in TEMPERATURES)
        loss = 1 - f1 if tune_for == "f1" else min(np.average(e, weights=balance) for e in errors)
        accuracy = np.average(gamma.argmax(axis=1) == truth, weights=balance)
        rows.append((weight, prior_weight, accuracy, float(loss), f1))
    table = pd.DataFrame(rows, columns=["weight", "prior_weight", "accuracy", "loss", "f1"])
    least = table["loss"].min()
    vote = np.exp((least - table["loss"]) / (TOLERANCE * least + 1e-9))
    table.insert(4, "vote", vote / vote.sum())
    return table


def weighted_centre(table: pd.DataFrame) -> tuple[float, float]:
    """Average the grid's weights and prior weights by vote: the best point alone overfits."""
    vote = table["vote"]
    return float(2 ** (vote @ np.log2(table["weight"]))), float(vote @ table["prior_weight"])


def missed_classes(held_out: HeldOut, table: pd.DataFrame) -> tuple[int, ...]:
    """Return the classes that the chosen weights miss, and those with the best macro F1 find."""
    best = table.loc[table["f1"].idxmax(), ["weight", "prior_weight"]]
    (correct, true, _), (found, _, predicted) = (
        held_out.counts(held_out.posteriors(np.array([weight, 1.0]), prior_weight))
        for weight, prior_weight in (weighted_centre(table), best)
    )
    guessed = predicted * true / true.sum()
    findable = (found >= FOUND_RECALL * true) & (found > FOUND_LIFT * guessed)
    return tuple(np.flatnonzero((correct < MISSED_RECALL * true) & findable).tolist())


def warn_of_missed(activities: list[Any]) -> None:
    """Tell the caller of ``fit`` which activities its model gives up, if any."""
    if activities:
        warnings.warn(
            f"Tuned for accuracy, the model almost never finds {activities} in held-out training "
            'data, although other weights would. If rare activities matter, pass tune_for="f1".',
            stacklevel=3,
        )


def fit_temperature(posteriors: Floats, truth: Ints) -> float:
    """Return the temperature, from 1/4 to 1000, at which mean confidence equals accuracy."""
    accuracy = np.sum(posteriors.argmax(axis=1) == truth) / (len(truth) + 1)  # always below 1

    def excess(temperature: float) -> float:
        return float(apply_temperature(posteriors, temperature).max(axis=1).mean() - accuracy)

    low, high = 0.25, 1000.0
    return low if excess(low) <= 0 else high if excess(high) >= 0 else brentq(excess, low, high)

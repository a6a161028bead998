"""Scores for finding brief activities in a stream. "Spotting" explains them on a toy timeline.

``truth`` and ``predicted`` have shape (frames,). An *event* is a segment of one label that is not
``empty``, the null class. A score with nothing to count, such as Substitution with no true event,
is NaN.
"""

import warnings
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._base.labels import Labels, encode_pair, segment_bounds
from .timelines import confusion_table


class _Default(str):
    """A label that the caller did not choose."""


_EMPTY = _Default("empty")


def activity_scores(truth: Labels, predicted: Labels) -> pd.DataFrame:
    """Return the ``precision``, ``recall`` and ``F1`` by frame of each class in either timeline.

    A class that is never predicted has precision 0, and one that is never true has recall 0.

    Examples
    --------
    >>> activity_scores(list("aaab"), list("aabb")).loc["b"].round(2).to_dict()
    {'precision': 0.5, 'recall': 1.0, 'F1': 0.67}
    """
    table = confusion_table(truth, predicted)
    counts = table.to_numpy()
    hits, true, guessed = counts.diagonal(), counts.sum(axis=1), counts.sum(axis=0)
    scores = {
        "precision": hits / guessed.clip(min=1),
        "recall": hits / true.clip(min=1),
        "F1": 2 * hits / (true + guessed),
    }
    return pd.DataFrame(scores, table.index.rename("activity"))


def spotting_scores(
    truth: Labels, predicted: Labels, *, raw: Labels | None = None, empty: Hashable = _EMPTY
) -> pd.Series:
    """Return the online scores of paper 4's Tables 2 to 4, each from 0 to 1.

    Parameters
    ----------
    truth, predicted : array_like of shape (frames,)
    raw : array_like of shape (frames,), optional
        The labels before the majority vote, for Top 2 Activity. By default, ``predicted``.
    empty : label or None
        The null class, as in `event_counts`.

    Returns
    -------
    Series
        ``Empty Score``, ``Anomaly Detector``: F1 by frame of Empty, and of all activities as one.
        ``Substitution``: the share of true events in which another activity is predicted for
        more frames than the right one. ``Activity True Detector``: the mean share of a true
        event's frames that are right. ``Top 2 Activity``: the share of true events whose activity
        occurs among their raw labels, with at most one activity more frequent. ``mean F1``: the
        mean of `activity_scores`' F1 column, Empty included. ``F1 of means``: the harmonic mean
        of its mean precision and mean recall, which is the paper's total.

    Examples
    --------
    >>> scores = spotting_scores(list("..aaaa..bb"), list("...aaa..aa"), empty=".")
    >>> scores[["Substitution", "Activity True Detector"]].tolist()
    [0.5, 0.375]
    """
    classes, true, guess = encode_pair(truth, predicted)
    _check_null_class(classes[np.unique(true)], empty)
    active = _is_activity(classes, empty)
    right, others, length = _votes(true, guess, active)
    if raw is None:
        raw_right, raw_others = right, others
    else:
        raw_classes, *codes = encode_pair(classes[true], raw)
        raw_right, raw_others, _ = _votes(codes[0], codes[1], _is_activity(raw_classes, empty))
    top_two = (raw_right > 0) & ((raw_others > raw_right[:, None]).sum(axis=1) < 2)
    precision, recall, mean_f1 = activity_scores(true, guess).mean()
    scores = {
        "Empty Score": _f1(~active[true], ~active[guess]),
        "Anomaly Detector": _f1(active[true], active[guess]),
        "Substitution": _share((others.max(axis=1) > right).sum(), len(right)),
        "Activity True Detector": _share((right / length).sum(), len(right)),
        "Top 2 Activity": _share(top_two.sum(), len(right)),
        "mean F1": mean_f1,
        "F1 of means": 2 * precision * recall / (precision + recall) if recall else 0.0,
    }
    return pd.Series(scores)


def event_counts(truth: Labels, predicted: Labels, *, empty: Hashable = _EMPTY) -> pd.Series:
    """Count the errors by event. Two events *meet* if they share their label and a frame.

    Parameters
    ----------
    truth, predicted : array_like of shape (frames,)
    empty : label or None
        The null class: the label of the time between activities, or None if there is no such
        label. If it is left out and no true label is "empty", there is a warning.

    Returns
    -------
    Series
        The numbers of ``true events`` and ``predicted events``; ``insertions``, predicted events
        that meet no true one; ``deletions``, true events that meet no predicted one;
        ``fragmentations``, true events that meet several; and ``merges``, predicted events that
        meet several. An event with the wrong name is both an insertion and a deletion.

    Examples
    --------
    >>> event_counts(list("aaaa..."), list("a.aa.b."), empty=".").tolist()
    [1, 3, 1, 0, 1, 0]
    """
    classes, true, guess = encode_pair(truth, predicted)
    _check_null_class(classes[np.unique(true)], empty)
    active = _is_activity(classes, empty)
    own_starts = segment_bounds(true)[0], segment_bounds(guess)[0]
    # Any two events that meet do so from the start of one of them.
    starts = np.union1d(*own_starts)
    meetings = starts[true[starts] == guess[starts]]
    partners = []  # the number of events that each event meets
    for own, codes in zip(own_starts, (true, guess), strict=True):
        met = np.bincount(np.searchsorted(own, meetings, "right") - 1, minlength=len(own))
        partners.append(met[active[codes[own]]])
    of_true, of_guess = partners
    counts = {
        "true events": len(of_true),
        "predicted events": len(of_guess),
        "insertions": np.sum(of_guess == 0),
        "deletions": np.sum(of_true == 0),
        "fragmentations": np.sum(of_true > 1),
        "merges": np.sum(of_guess > 1),
    }
    return pd.Series(counts)


def _check_null_class(true_classes: NDArray[Any], empty: Hashable) -> None:
    if empty is _EMPTY and empty not in true_classes.tolist():
        warnings.warn(
            'no true label is "empty", so every true segment counts as an event; name the label of '
            'the null class, such as empty="rest", or pass empty=None if there is none',
            stacklevel=3,
        )


def _is_activity(classes: NDArray[Any], empty: Hashable) -> NDArray[np.bool_]:
    return np.array([label != empty for label in classes.tolist()])


def _votes(true: NDArray, guess: NDArray, active: NDArray) -> tuple[NDArray, NDArray, NDArray]:
    """Return each true event's right frames, its frames given to each activity, and its length."""
    start, end = segment_bounds(true)
    votes = np.zeros((len(start), len(active)), np.int64)
    np.add.at(votes, (np.repeat(np.arange(len(start)), end - start), guess), 1)
    events = np.flatnonzero(active[true[start]])
    return votes[events, true[start[events]]], votes[events] * active, (end - start)[events]


def _f1(true: NDArray[np.bool_], guess: NDArray[np.bool_]) -> float:
    return _share(2 * np.sum(true & guess), true.sum() + guess.sum())


def _share(part: Any, whole: Any) -> float:
    return float(part / whole) if whole else float("nan")

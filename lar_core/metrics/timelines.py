"""Scores of a predicted timeline, by frame and by segment. "Wristwatch days" explains them.

``truth`` and ``predicted`` always have shape (frames,), with labels of any hashable type. Frames
whose true label is ``unknown``, if that is given, are not scored.
"""

from collections.abc import Hashable, Iterable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from .._base.checks import as_non_negative
from .._base.labels import Labels, as_labels, encode_pair, is_known, label_index, segment_bounds
from .._base.segments import pieces


def accuracy(truth: Labels, predicted: Labels, *, unknown: Hashable = None) -> float:
    """Return the share of frames that have the right label.

    Frames whose true label is ``unknown`` are left out.

    Examples
    --------
    >>> accuracy(["sit", "sit", "sit", "run"], ["sit"] * 4)
    0.75
    """
    _, true, guess = encode_pair(truth, predicted, unknown)
    return float(np.mean(true == guess))


def balanced_accuracy(truth: Labels, predicted: Labels, *, unknown: Hashable = None) -> float:
    """Return the mean `sensitivity` of the classes in ``truth``, so that rare ones count in full.

    Frames whose true label is ``unknown`` are left out.

    Examples
    --------
    >>> balanced_accuracy(["sit", "sit", "sit", "run"], ["sit"] * 4)
    0.5
    """
    return float(sensitivity(truth, predicted, unknown=unknown).mean())


def sensitivity(truth: Labels, predicted: Labels, *, unknown: Hashable = None) -> pd.Series:
    """Return, for each class in ``truth``, the share of its frames that have the right label.

    Frames whose true label is ``unknown`` are left out.

    Examples
    --------
    >>> sensitivity(["sit", "sit", "run"], ["sit", "run", "run"]).to_dict()
    {'run': 1.0, 'sit': 0.5}
    """
    classes, true, guess = encode_pair(truth, predicted, unknown)
    shares = pd.Series(true == guess, name="sensitivity").groupby(true).mean()
    return shares.set_axis(label_index(classes[shares.index], "activity"))


def confusion_table(
    truth: Labels, predicted: Labels, *, normalise: bool = False, unknown: Hashable = None
) -> pd.DataFrame:
    """Count the frames of each true class (rows) that went to each predicted class (columns).

    Parameters
    ----------
    truth, predicted : array_like of shape (frames,)
    normalise : bool
        Divide each row by its sum. The row of a class that is only ever predicted stays 0.
    unknown : label, optional
        Frames with this true label are left out.

    Returns
    -------
    DataFrame of shape (classes, classes)
        Both axes list every class in either timeline, in the same order.

    Examples
    --------
    >>> confusion_table(["sit", "sit", "run"], ["sit", "run", "run"]).to_numpy().tolist()
    [[1, 0], [1, 1]]
    """
    classes, true, guess = encode_pair(truth, predicted, unknown)
    n = len(classes)
    counts = np.bincount(true * n + guess, minlength=n * n).reshape(n, n)
    table = counts / counts.sum(axis=1, keepdims=True).clip(min=1) if normalise else counts
    return pd.DataFrame(table, label_index(classes, "truth"), label_index(classes, "predicted"))


def segment_f1(
    truth: Labels,
    predicted: Labels,
    *,
    overlap: float = 0.5,
    ignore: Labels = (),
    breaks: ArrayLike | None = None,
    unknown: Hashable = None,
) -> float:
    """Return the F1 score of whole segments, which penalises over-segmentation.

    A true and a predicted segment can pair up if they have the same label and their intersection
    is at least ``overlap`` of their union. As many pairs as possible are made, with no segment in
    two. The score is the share of all segments, true and predicted, that are in a pair.

    Parameters
    ----------
    truth, predicted : array_like of shape (frames,)
    overlap : float
        Above 0, and at most 1.
    ignore : collection of labels
        Segments with these labels, such as "not tagged", count in neither timeline.
    breaks : array_like of int, optional
        The frames at which the recording resumes after a gap. No segment spans one.
    unknown : label, optional
        Frames with this true label are treated as a gap in both timelines.

    Returns
    -------
    float
        From 0 to 1, or NaN if every segment is ignored.

    Examples
    --------
    >>> segment_f1(list("aaaabbbb"), list("aaaabbab"))  # 2 pairs among 2 + 4 segments
    0.6666666666666666
    """
    truth = as_labels(truth, "truth")
    classes, true, guess = encode_pair(truth, predicted, unknown)
    if not 0 < as_non_negative(overlap, "overlap") <= 1:
        raise ValueError(f"overlap must be above 0 and at most 1, not {overlap!r}")
    if isinstance(ignore, str | bytes) or not isinstance(ignore, Iterable):
        raise ValueError(f"ignore must be a collection of labels, such as [{ignore!r}]")
    ignored = set(ignore)
    counted = np.array([label not in ignored for label in classes])
    # With different codes in each piece of the recording, a segment ends at every break.
    lengths = [piece.stop - piece.start for piece in pieces(len(truth), breaks)]
    known = is_known(truth, unknown)
    offset = len(classes) * (np.repeat(np.arange(len(lengths)), lengths) + np.cumsum(~known))[known]
    start_t, end_t = segment_bounds(true + offset)
    start_p, end_p = segment_bounds(guess + offset)
    segments = counted[true[start_t]].sum() + counted[guess[start_p]].sum()
    if segments == 0:
        return float("nan")
    # Any two segments that intersect do so from the start of one of them.
    starts = np.union1d(start_t, start_p)
    starts = starts[(true[starts] == guess[starts]) & counted[true[starts]]]
    t, p = np.searchsorted(end_t, starts, "right"), np.searchsorted(end_p, starts, "right")
    intersection = np.minimum(end_t[t], end_p[p]) - starts
    union = np.maximum(end_t[t], end_p[p]) - np.minimum(start_t[t], start_p[p])
    close = intersection / union >= overlap
    pairs = t[close].astype(np.int32), p[close].astype(np.int32)  # SciPy before 1.15 needs these
    graph = csr_array((np.ones(close.sum()), pairs), (len(end_t), len(end_p)))
    return float(2 * np.sum(maximum_bipartite_matching(graph) >= 0) / segments)

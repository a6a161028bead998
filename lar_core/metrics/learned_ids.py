"""Scores of a learner that names activities itself. "Growing the dictionary" explains them."""

from collections.abc import Hashable, Iterable

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment

from .._base.checks import as_count, as_floats, check_choice
from .._base.labels import Labels, as_labels, encode, label_index


def match_ids(truth: Labels, ids: Labels) -> dict[Hashable, Hashable]:
    """Pair learned ids with activities, one to one, so that the most frames are right.

    Parameters
    ----------
    truth, ids : array of shape (frames,)
        Every distinct value in ``ids`` counts as a learned activity, -1 included.

    Returns
    -------
    dict of id to activity
        An id that is left out is spurious. A pair has at least one frame in common.

    Examples
    --------
    >>> match_ids(["sit", "sit", "sit", "run"], [0, 0, 1, 2])
    {0: 'sit', 2: 'run'}
    """
    counts, rows, columns = _assign(truth, ids)
    return dict(zip(counts.index[rows].tolist(), counts.columns[columns].tolist(), strict=True))


def recognition_rates(truth: Labels, ids: Labels) -> pd.Series:
    """Return the share of each activity's frames that have the id `match_ids` pairs with it.

    Frames with a spurious id are errors, and an activity without an id scores 0.

    Examples
    --------
    >>> recognition_rates(["sit"] * 4 + ["run"], [0, 0, 0, 1, 2]).to_dict()
    {'run': 1.0, 'sit': 0.75}
    """
    counts, rows, columns = _assign(truth, ids)
    right = np.bincount(columns, counts.to_numpy()[rows, columns], counts.shape[1])
    return (right / counts.sum()).rename("recognition rate")


def enumeration_rate(
    found_counts: Iterable[int], true_count: int, *, reading: str = "exact"
) -> float:
    """Score how well the number of activities was found, over several streams.

    Parameters
    ----------
    found_counts : array of shape (streams,)
    true_count : int
    reading : {"exact", "relative"}
        "exact" is the share of streams with the right number. Paper 3's 99.8% cannot be such a
        share of its 100 streams. It could be "relative", the mean of
        ``max(0, 1 - |found - true| / true)``, by which one miscount in 100 streams gives 99.83%.

    Examples
    --------
    >>> enumeration_rate([6, 9], 6), enumeration_rate([6, 9], 6, reading="relative")
    (0.5, 0.75)
    """
    check_choice(reading, "reading", ("exact", "relative"))
    true = as_count(true_count, "true_count")
    found = as_floats(as_labels(found_counts, "found_counts"), "found_counts")
    if not (np.isfinite(found) & (found >= 0) & (found == found.round())).all():
        raise ValueError("found_counts must hold whole numbers of at least 0")
    if reading == "exact":
        return float(np.mean(found == true))
    return float(np.maximum(1 - np.abs(found - true) / true, 0).mean())


def _assign(truth: Labels, ids: Labels) -> tuple[pd.DataFrame, np.ndarray, np.ndarray]:
    """Return the frames shared by each id (rows) and activity, and the cells that are paired."""
    activities, [true] = encode([as_labels(truth, "truth")])
    names, [learned] = encode([as_labels(ids, "ids")])
    if len(true) != len(learned):
        raise ValueError(f"truth has {len(true)} frames, but ids has {len(learned)}")
    counts = np.zeros((len(names), len(activities)), dtype=np.int64)
    np.add.at(counts, (learned, true), 1)
    rows, columns = linear_sum_assignment(counts, maximize=True)
    shared = counts[rows, columns] > 0
    table = pd.DataFrame(counts, label_index(names, "id"), label_index(activities, "activity"))
    return table, rows[shared], columns[shared]

"""Where a sequence divides: into segments of one label, and into pieces at its gaps.

A *break* is the index of the frame at which the recording resumes after a gap.
"""

from datetime import timedelta
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from .checks import as_floats, as_non_negative, as_positive
from .labels import Labels, as_labels, encode, segment_bounds
from .numerics import Ints


def segment_table(
    labels: Labels, *, frame_seconds: float | None = None, confidence: ArrayLike | None = None
) -> pd.DataFrame:
    """List the segments of a timeline, as in "Quick start".

    Parameters
    ----------
    labels : array_like of shape (frames,)
        A label of any hashable type for each frame.
    frame_seconds : float, optional
        Seconds from one frame to the next: the hop divided by the sampling rate.
    confidence : array_like of shape (frames,), optional
        The probability of each frame's label. Its mean over each segment becomes a fourth column.

    Returns
    -------
    DataFrame
        A row per segment with ``start``, ``end`` (exclusive) and ``activity``. Times are in
        frames, or in seconds if ``frame_seconds`` is given.

    Examples
    --------
    >>> segment_table(["sit", "sit", "walk"], frame_seconds=2.5)
       start  end activity
    0    0.0  5.0      sit
    1    5.0  7.5     walk
    """
    step = 1 if frame_seconds is None else as_positive(frame_seconds, "frame_seconds")
    values = as_labels(labels, "labels")
    _, (codes,) = encode([values])
    start, end = segment_bounds(codes)
    # Left to infer the type, pandas would turn None among text into NaN.
    activity = pd.Series(values[start], dtype=object if values.dtype == object else None)
    table = pd.DataFrame({"start": start * step, "end": end * step, "activity": activity})
    if confidence is not None:
        probability = as_floats(confidence, "confidence")
        if probability.shape != values.shape or not ((probability >= 0) & (probability <= 1)).all():
            raise ValueError(
                f"confidence must hold {len(values)} probabilities, one for each frame"
            )
        table["confidence"] = np.add.reduceat(probability, start) / (end - start)
    return table


def find_breaks(times: ArrayLike, max_step: Any) -> Ints:
    """Return the frames that come more than ``max_step`` after the last. Used in "Real days".

    Parameters
    ----------
    times : array_like of shape (frames,)
        Numbers or datetimes, in order.
    max_step : float or timedelta
        In the units of ``times``. With datetimes, a number is in seconds.

    Examples
    --------
    >>> find_breaks([0, 60, 120, 600, 660], 90)
    array([3])
    """
    if np.ndim(times) != 1 or np.ma.is_masked(times):
        raise ValueError("times must be 1-D, with a time for every frame")
    series = pd.Series(times).infer_objects()
    if series.dtype.kind in "mM":
        steps = series.diff().dt.total_seconds().to_numpy()[1:]
        if isinstance(max_step, timedelta | np.timedelta64):
            max_step = pd.Timedelta(max_step).total_seconds()
    else:
        steps = np.diff(as_floats(times, "times"))
    if (wrong := np.flatnonzero(~(steps >= 0))).size:
        raise ValueError(f"times is missing or goes backwards at frame {wrong[0]} or the next")
    return np.flatnonzero(steps > as_non_negative(max_step, "max_step")) + 1


def pieces(n_frames: int, breaks: ArrayLike | None) -> list[slice]:
    """Return a slice for each unbroken piece of one sequence."""
    cuts = as_floats([] if breaks is None else breaks, "breaks")
    whole = cuts.ndim == 1 and (cuts == np.floor(cuts)).all()
    if not whole or (np.diff([0, *cuts, n_frames]) <= 0).any():
        raise ValueError(
            f"a sequence's breaks must be a list of increasing frame numbers from 1 to "
            f"{n_frames - 1}, not {cuts}"
        )
    return [slice(int(start), int(end)) for start, end in pairwise([0, *cuts, n_frames])]


def select_frames(keep: NDArray[np.bool_], starts: Ints) -> tuple[Ints, Ints]:
    """Return the frames to ``keep``, and where pieces start among them: as before, or at a hole."""
    kept = np.flatnonzero(keep)
    return kept, np.flatnonzero((np.diff(kept, prepend=-2) > 1) | np.isin(kept, starts))

"""What goes on around a frame, and when. "Real days" explains both."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._base.checks import as_count, as_frames
from .._base.numerics import Floats, check_no_overflow
from .._base.segments import pieces


def context_features(
    sequence: ArrayLike, widths: Iterable[int] = (5, 15, 61), *, breaks: ArrayLike | None = None
) -> Floats:
    """Add each feature's mean and standard deviation over the frames around, at several widths.

    A still minute in a still hour is probably sleep, and in a busy hour it is not. The windows are
    centred, so they look ahead by half their width. See "Real days".

    Parameters
    ----------
    sequence : array_like of shape (frames, features)
    widths : iterable of int
        The frames in each window. An even width has one more frame behind than ahead.
    breaks : array_like of int, optional
        The frames at which the recording resumes after a gap. Windows stop short at a gap, as they
        do at the ends.

    Returns
    -------
    ndarray of shape (frames, features * (1 + 2 * widths))
        The features themselves, then for each width their means and their standard deviations.

    Examples
    --------
    >>> context_features([[0], [2], [2]], widths=[3]).round(2)
    array([[0.  , 1.  , 1.  ],
           [2.  , 1.33, 0.94],
           [2.  , 2.  , 0.  ]])
    """
    frames = as_frames(sequence, "sequence")
    if not isinstance(widths, Iterable):
        raise ValueError(f"widths must be a list of numbers of frames, such as [{widths!r}]")
    sizes = [min(as_count(width, "each width"), 2 * len(frames)) for width in widths]
    table = np.empty((len(frames), 1 + 2 * len(sizes), frames.shape[1]))
    table[:, 0] = frames
    # A running sum keeps the rounding error of an outlier that has left the window.
    non_zero = pd.DataFrame(abs(frames)).where(frames != 0)
    wild = np.flatnonzero(non_zero.max() > 1e5 * non_zero.quantile(0.5, interpolation="lower"))
    for piece in pieces(len(frames), breaks):
        for i, size in enumerate(sizes):
            around = pd.DataFrame(frames[piece]).rolling(size, center=True, min_periods=1)
            table[piece, 1 + 2 * i], table[piece, 2 + 2 * i] = around.mean(), around.std(ddof=0)
            for j in wild:
                table[piece, 1 + 2 * i, j] = around[j].apply(np.mean, raw=True)
                table[piece, 2 + 2 * i, j] = around[j].apply(np.std, raw=True)
    check_no_overflow(table)
    return table.reshape(len(frames), -1)


def time_of_day(times: ArrayLike) -> Floats:
    """Place each time on a 24-hour dial, so that 23:59 lies beside 00:01. See "Real days".

    Parameters
    ----------
    times : array_like of shape (frames,)
        Datetimes, read by the clock of their own zone, or timedeltas from a midnight.

    Returns
    -------
    ndarray of shape (frames, 2)
        The sine and cosine of the hand's angle, which is 0 at midnight.

    Examples
    --------
    >>> time_of_day(pd.to_datetime(["2024-05-13 00:00", "2024-05-13 06:00"])).round(2)
    array([[0., 1.],
           [1., 0.]])
    """
    if np.ndim(times) != 1 or np.ma.is_masked(times):
        raise ValueError("times must be 1-D, with a time for every frame")
    clock = pd.Index(times)
    if isinstance(clock, pd.DatetimeIndex):
        local = clock.tz_localize(None)
        clock = local - local.normalize()
    if not isinstance(clock, pd.TimedeltaIndex):
        raise ValueError(
            f"times must be datetimes in one zone, or timedeltas, not {clock.dtype} values; "
            "convert them with pandas.to_datetime or pandas.to_timedelta"
        )
    if clock.hasnans:
        raise ValueError(f"times is missing at frame {clock.isna().argmax()}")
    angle = 2 * np.pi * (np.asarray(clock / pd.Timedelta(days=1)) % 1)
    return np.column_stack([np.sin(angle), np.cos(angle)])

"""From counts, steps or any other numbers per second or minute to frames."""

import warnings

import numpy as np
import pandas as pd

from .._base.checks import as_non_negative
from .framing import Frames, days_of


def frame_epochs(
    epochs: pd.DataFrame,
    *,
    seconds: float | None = None,
    max_gap: float = 600.0,
    day_starts: float = 0.0,
) -> Frames:
    """Pool a table of numbers into frames for a :class:`DiaryModel`. See "Your own recording".

    The features are each column's mean, then its standard deviation, then its maximum. Columns
    are taken in the order of their names, so two files need only have the same ones.

    Parameters
    ----------
    epochs : DataFrame
        Numbers indexed by clock time, as from `read_epochs`.
    seconds : float, optional
        The length of a frame. By default 30, or that of an epoch if it is longer.
    max_gap : float
        A hole of more seconds than this is a break. A shorter one goes to the frame before it.
    day_starts : float
        As in :func:`frame_recording`.

    Examples
    --------
    >>> minutes = pd.date_range("2024-05-13 12:00", periods=4, freq="min")
    >>> frame_epochs(pd.DataFrame({"steps": [0, 0, 80, 100]}, minutes), seconds=120).features
    array([[  0.,   0.,   0.],
           [ 90.,  10., 100.]])
    """
    if not isinstance(epochs, pd.DataFrame) or not isinstance(epochs.index, pd.DatetimeIndex):
        raise ValueError("epochs must be a DataFrame indexed by clock time, as from read_epochs")
    if words := [name for name, kind in epochs.dtypes.items() if kind.kind not in "biuf"]:
        raise ValueError(f"the columns {words} are not numbers; drop them")
    if epochs.index.hasnans or epochs.index.nunique() < 2 or epochs.empty:
        raise ValueError("epochs needs a column, a time for every row, and two different times")
    values = epochs.sort_index().astype(float)[sorted(epochs.columns, key=str)]
    values = values.where(np.isfinite(values))
    if empty := values.columns[values.isna().all()].tolist():
        raise ValueError(f"the columns {empty} have no values; drop them")
    epoch = values.index.unique().to_series().diff().median().total_seconds()
    seconds = max(30.0, epoch) if seconds is None else as_non_negative(seconds, "seconds")
    if seconds < epoch:
        raise ValueError(f"seconds={seconds:g} is shorter than an epoch, {epoch:g} s")
    if repeats := values.index.duplicated().sum():
        warnings.warn(f"{repeats:,} rows have the time of another; they are pooled", stacklevel=2)
    values, length = values.dropna(how="all"), pd.Timedelta(seconds=seconds)
    rows = values.groupby(values.index - (values.index - values.index[0].normalize()) % length)
    table = pd.concat([rows.mean(), rows.std(ddof=0), rows.max()], axis=1, ignore_index=True)
    if holes := table.isna().any(axis=1).sum():
        warnings.warn(f"{holes:,} frames lack a measure, and get its median", stacklevel=2)
    start = pd.DatetimeIndex(table.index).rename(None)
    lost = (start[1:] - start[:-1] - length).total_seconds()
    gap = np.append(lost > as_non_negative(max_gap, "max_gap"), True)
    end = (start + length).where(gap, start[1:].append(start[-1:]))
    X, breaks = table.fillna(table.median()).to_numpy(), np.flatnonzero(gap[:-1]) + 1
    return Frames(X, start, end, days_of(start, day_starts), breaks, float(seconds), 1 / epoch)

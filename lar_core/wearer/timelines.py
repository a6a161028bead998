"""Tables of segments in clock time: make one from ids, add it up, and export it."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._base.labels import as_labels, runs
from .atomic_write import write_atomically
from .framing import Frames, check_frames
from .segment_tables import NOT_TEXT, check_segments


def hours_per_activity(segments: pd.DataFrame) -> pd.DataFrame:
    """Add up a timeline or a diary, as in "Your own recording".

    Parameters
    ----------
    segments : DataFrame
        ``start`` and ``end`` as clock times, and ``activity``. One that passes midnight is shared
        between its days.

    Returns
    -------
    DataFrame
        Elapsed hours, with a row per calendar day and a column per activity.

    Examples
    --------
    >>> start, end = pd.to_datetime(["2024-05-13 23:00", "2024-05-14 06:30"])
    >>> night = pd.DataFrame({"start": [start], "end": [end], "activity": ["sleep"]})
    >>> hours_per_activity(night)["sleep"].tolist()
    [1.0, 6.5]
    """
    starts, ends = check_segments(segments, "segments")
    rows = []
    for start, end, activity in zip(starts, ends, segments["activity"], strict=True):
        while start < end:
            midnight = pd.Timestamp(start.date()) + pd.Timedelta(days=1)
            # Some countries change their clocks at midnight.
            midnight = midnight.tz_localize(start.tz, ambiguous=True, nonexistent="shift_forward")
            stop = min(end, midnight)
            rows.append((start.date(), activity, (stop - start) / pd.Timedelta(hours=1)))
            start = stop
    table = pd.DataFrame(rows, columns=["day", "activity", "hours"])
    return table.pivot_table("hours", "day", "activity", aggfunc="sum", fill_value=0.0)


def diary_from_ids(
    frames: Frames, ids: ArrayLike, names: Mapping[Any, str] | None = None
) -> pd.DataFrame:
    """Turn discovered ids into a diary. See "Your own recording".

    Parameters
    ----------
    frames : Frames
    ids : array_like of shape (frames,)
    names : dict, optional
        The wearer's name for each id. Several may share one, and an id without one is left blank.
        By default the names are "id 0", "id 1" and so on, to look at before naming them.

    Returns
    -------
    DataFrame
        ``start``, ``end`` and ``activity``, as from `read_diary`. No entry spans a gap.
    """
    check_frames(frames)
    given = as_labels(ids, "ids").tolist()
    if len(given) != len(frames):
        raise ValueError(f"there are {len(frames)} frames, but {len(given)} ids")
    names = {k: f"id {k}" for k in given} if names is None else names
    if not names or not set(names) <= set(given):
        raise ValueError(f"names must name some of the ids {sorted(set(given))}, not {list(names)}")
    labels = np.array([names.get(k) for k in given], dtype=object)
    first = np.union1d(runs(labels)[0], frames.breaks).astype(int)
    last = np.append(first[1:], len(labels)) - 1
    table = {"start": frames.start[first], "end": frames.end[last], "activity": labels[first]}
    return pd.DataFrame(table).dropna().reset_index(drop=True)


def write_segments(segments: pd.DataFrame, path: str | os.PathLike[str]) -> None:
    """Export ``start``, ``end`` and ``activity`` as CSV, replacing any file at ``path``.

    A label that a spreadsheet would take for a formula or a number gets a leading apostrophe, which
    `read_diary` removes. See "Diaries, timelines and saved models".
    """
    start, end = check_segments(segments, "segments")
    whole = not (start.microsecond.any() or end.microsecond.any())
    precision = "seconds" if whole else "milliseconds"
    labels = map(str, segments["activity"])
    table = pd.DataFrame(
        {
            "start": [time.isoformat(" ", precision) for time in start],
            "end": [time.isoformat(" ", precision) for time in end],
            "activity": [f"'{label}" if NOT_TEXT.match(label) else label for label in labels],
        }
    )
    # Without the byte-order mark, Excel reads UTF-8 as the local code page.
    write_atomically(path, table.to_csv(index=False, lineterminator="\r\n").encode("utf-8-sig"))

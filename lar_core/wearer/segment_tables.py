"""What every diary and timeline is: a table of segments that do not overlap, in clock time.

This file checks such a table, adds up its hours, and exports it.
"""

import os
import re

import numpy as np
import pandas as pd

from .atomic_write import write_atomically

NOT_TAGGED = "not tagged"
# What a spreadsheet takes for a formula, a number or a date. Leading apostrophes count too, so that
# adding one can always be undone.
NOT_TEXT = re.compile(r"'*(\s*[-=+@]|\d[-\d.,:/%eE ]*$)")


def check_segments(table: pd.DataFrame, name: str) -> tuple[pd.DatetimeIndex, pd.DatetimeIndex]:
    """Check a diary or timeline that may have been made by hand, and return its times."""
    if not isinstance(table, pd.DataFrame) or not {"start", "end", "activity"} <= set(table):
        raise ValueError(f"{name} must be a DataFrame with the columns start, end and activity")
    if table.empty:
        raise ValueError(f"{name} is empty")
    if any(table[column].dtype.kind != "M" for column in ("start", "end")):
        raise ValueError(f"the start and end of {name} must be clock times, as from pd.to_datetime")
    if (missing := table[["start", "end", "activity"]].isna().any(axis=1)).any():
        raise ValueError(f"row {missing.idxmax()} of {name} has a missing value")
    start, end = pd.DatetimeIndex(table["start"]), pd.DatetimeIndex(table["end"])
    if (start.tz is None) != (end.tz is None):
        raise ValueError(f"only one of the start and end of {name} has a time zone")
    rows = list(table.index)
    for i in np.flatnonzero(end <= start):
        raise ValueError(
            f"row {rows[i]} ends at {end[i]}, which is not after its start {start[i]}."
        )
    order = start.argsort(kind="stable")
    clashes = [
        f"row {rows[b]} (from {start[b]}) overlaps row {rows[a]} (until {end[a]})"
        for i in np.flatnonzero(start[order[1:]] < end[order[:-1]])[:5]
        for a, b in [order[i : i + 2]]
    ]
    if clashes:
        raise ValueError("; ".join(clashes) + ".")
    return start, end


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


def write_segments(segments: pd.DataFrame, path: str | os.PathLike[str]) -> None:
    """Export ``start``, ``end`` and ``activity`` as CSV, replacing any file at ``path``.

    A label that a spreadsheet would take for a formula or a number gets a leading apostrophe, which
    `read_diary` removes. See "Diaries, timelines and saved models".
    """
    start, end = check_segments(segments, "segments")
    whole = not (start.microsecond.any() or end.microsecond.any())
    precision = "seconds" if whole else "milliseconds"
    labels = map(str, segments["activity"])
    table = pd.DataFrame({"start": [time.isoformat(" ", precision) for time in start]})
    table["end"] = [time.isoformat(" ", precision) for time in end]
    table["activity"] = [f"'{label}" if NOT_TEXT.match(label) else label for label in labels]
    # Without the byte-order mark, Excel reads UTF-8 as the local code page.
    write_atomically(path, table.to_csv(index=False, lineterminator="\r\n").encode("utf-8-sig"))

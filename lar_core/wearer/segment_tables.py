"""What every diary and timeline is: a table of segments that do not overlap, in clock time."""

import re

import numpy as np
import pandas as pd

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
    _check_order(start, end, list(table.index))
    return start, end


def _check_order(start: pd.DatetimeIndex, end: pd.DatetimeIndex, rows: list[int]) -> None:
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

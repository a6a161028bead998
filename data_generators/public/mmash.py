"""MMASH: whole days of wrist movement counts, with the diaries that the wearers typed."""

from collections.abc import Iterable
from typing import IO

import numpy as np
import pandas as pd

from ._archive import Archive
from .sources import open_data_set

PEOPLE = range(1, 23)
COLUMNS = {
    "Axis1": "axis_1",
    "Axis2": "axis_2",
    "Axis3": "axis_3",
    "Vector Magnitude": "magnitude",
    "Steps": "steps",
    "Inclinometer Off": "off",
    "Inclinometer Standing": "standing",
    "Inclinometer Sitting": "sitting",
    "Inclinometer Lying": "lying",
    "HR": "heart_rate",
}
# The publisher's description counts from 1, but the files count from 0: code 0 is the night.
# Coffee, smoking, alcohol (9 to 11) and the undescribed 12 go on during other activities.
ACTIVITIES = {"sleep": [0], "still": [1, 2, 7, 8], "light": [3], "exercise": [4, 5], "eating": [6]}
DAY = pd.Timedelta(days=1)


def load_mmash(*, people: Iterable[int] = PEOPLE) -> pd.DataFrame:
    """Load the days of "How much is a frame worth?": a row for each recorded second.

    A few seconds are missing about every half minute, and there are longer gaps. Nothing is filled
    in. Where diary entries overlap the shorter wins. One with no end is left out, and so is one
    that ends before it starts, unless it passes midnight and then lasts at most 12 hours.

    Parameters
    ----------
    people : iterable of int
        From 1 to 22; all by default.

    Returns
    -------
    DataFrame
        Sorted by person and time. The columns are ``person``; ``time``, a timedelta from the
        midnight before the recording, since dates are not published; ``activity`` ("sleep",
        "still", "light", "exercise", "eating", or "unknown" where the diary is blank); the
        ActiGraph's counts ``axis_1`` to ``axis_3`` and their ``magnitude``; ``steps``; its guess of
        posture, ``off``, ``standing``, ``sitting`` and ``lying``; and ``heart_rate``.

    Raises
    ------
    MissingDataError
        If the data set has not been downloaded.
    ValueError
        If its files are damaged, or `people` names someone else.
    """
    with open_data_set("mmash") as archive:
        return read_mmash(archive, people)


def read_mmash(archive: Archive, people: Iterable[int] = PEOPLE) -> pd.DataFrame:
    """Read the seconds of `people`, labelled by their diaries."""
    chosen = sorted(set(people))
    if not chosen or not set(chosen) <= set(PEOPLE):
        raise ValueError(f"people must be numbers from 1 to 22; got {chosen}")
    tables = {}
    for person in chosen:
        seconds = archive.read(f"user_{person}/Actigraph.csv", _seconds)
        activity = np.full(len(seconds), "unknown", dtype=object)
        for start, end, name in archive.read(f"user_{person}/Activity.csv", _entries):
            activity[slice(*seconds["time"].searchsorted([start, end]))] = name
        seconds.insert(1, "activity", activity)
        tables[person] = seconds
    return pd.concat(tables, names=["person"]).reset_index("person").reset_index(drop=True)


def _seconds(file: IO[bytes]) -> pd.DataFrame:
    table = pd.read_csv(file, usecols=[*COLUMNS, "day", "time"])
    if table.drop(columns="HR").isna().any(axis=None):
        raise ValueError("a row is incomplete")
    day = table["day"].replace(-29, 2)  # people 8 and 9 crossed the end of a month
    seconds = table[list(COLUMNS)].astype(float).rename(columns=COLUMNS)
    seconds.insert(0, "time", pd.to_timedelta(table["time"]) + (day - 1) * DAY)
    return seconds.sort_values("time", kind="stable")


def _entries(file: IO[bytes]) -> list[tuple[pd.Timedelta, pd.Timedelta, str]]:
    """Return the usable entries as (start, end, activity), the longest first."""
    names = {code: name for name, codes in ACTIVITIES.items() for code in codes}
    entries = []
    for row in pd.read_csv(file).dropna(subset=["Start", "End"]).itertuples():
        start, end = (pd.Timedelta(f"{t}:00") + (row.Day - 1) * DAY for t in (row.Start, row.End))
        if end <= start - DAY / 2:  # every recording holds only the midnight between days 1 and 2
            start, end = start % DAY, end % DAY + DAY
        if start < end and row.Activity in names:
            entries.append((start, end, names[row.Activity]))
    return sorted(entries, key=lambda entry: entry[0] - entry[1])

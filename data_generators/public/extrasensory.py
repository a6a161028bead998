"""ExtraSensory: free-living days with a wristwatch, labelled by the people who wore it."""

import gzip
import io
from collections.abc import Iterable
from typing import IO

import numpy as np
import pandas as pd

from ._archive import Archive
from .sources import open_data_set

PEOPLE = ("40E170A7", "96A358A0", "A7599A50", "BEF6C611", "C48CE857")
TIME_ZONE = "America/Los_Angeles"
PREFIX = "watch_acceleration:"
N_FEATURES = 46

# People could report several labels at once; the first activity here that matches wins.
ACTIVITIES = {
    "sleep": ["SLEEPING"],
    "exercise": ["OR_exercise", "FIX_running", "BICYCLING"],
    "commuting": ["IN_A_CAR", "ON_A_BUS", "DRIVE_-_I_M_THE_DRIVER", "DRIVE_-_I_M_A_PASSENGER"],
    "shopping": ["SHOPPING"],
    "shower": ["BATHING_-_SHOWER"],
    "eating": ["EATING"],
    "work": ["COMPUTER_WORK", "LAB_WORK", "IN_CLASS", "IN_A_MEETING"],
}


def load_extrasensory(*, people: Iterable[str] = PEOPLE, min_rows: int = 360) -> pd.DataFrame:
    """Load the days of "Real days": a row for each minute that has watch data.

    Rows are about a minute apart, but there are gaps, and nothing is filled in.

    Parameters
    ----------
    people : iterable of str
        The first eight characters of each person's id. The default is the book's five people,
        however many are present.
    min_rows : int
        Days with fewer rows are left out.

    Returns
    -------
    DataFrame
        Sorted by person and time. The columns are ``person``, ``day`` (such as
        ``"2015-10-05"``), ``time`` (both in America/Los_Angeles), ``activity`` ("sleep",
        "exercise", "commuting", "shopping", "shower", "eating", "work" or "not tagged"), then
        the publisher's 46 watch features, such as ``3d:mean_x``, with acceleration in milli-g.

    Raises
    ------
    MissingDataError
        If the data set has not been downloaded.
    ValueError
        If its files are damaged, or do not include one of `people`.
    """
    with open_data_set("extrasensory") as archive:
        return read_extrasensory(archive, people, min_rows)


def read_extrasensory(
    archive: Archive, people: Iterable[str] = PEOPLE, min_rows: int = 360
) -> pd.DataFrame:
    """Read the days of `people` that have at least `min_rows` rows."""
    files = {name[:8]: name for name in archive.names}
    chosen = sorted({people} if isinstance(people, str) else set(people))
    if not chosen or not files.keys() >= set(chosen):
        raise ValueError(f"people must be among those present, {list(files)}; got {chosen}")
    tables = {person: archive.read(files[person], _minutes) for person in chosen}
    minutes = pd.concat(tables, names=["person"]).reset_index("person")
    rows = minutes.groupby(["person", "day"])["time"].transform("size")
    return minutes[rows >= min_rows].reset_index(drop=True)


def _minutes(file: IO[bytes]) -> pd.DataFrame:
    text = file.read()
    if text.startswith(b"\x1f\x8b"):
        text = gzip.decompress(text)
    # pandas would pad a row that was cut short with NaN, which here means "not reported".
    if len({line.count(b",") for line in text.splitlines() if line}) != 1:
        raise ValueError("its rows differ in length")
    table = pd.read_csv(
        io.BytesIO(text),
        usecols=lambda column: column.startswith(("timestamp", "label:", PREFIX)),
        dtype=float,
    ).sort_values("timestamp")
    features = table.filter(like=PREFIX).rename(columns=lambda name: name.removeprefix(PREFIX))
    if features.shape[1] != N_FEATURES:
        raise ValueError(f"it has {features.shape[1]} watch features, not {N_FEATURES}")

    matches = [
        table[[f"label:{label}" for label in labels]].eq(1).any(axis=1)
        for labels in ACTIVITIES.values()
    ]
    time = pd.to_datetime(table["timestamp"], unit="s", utc=True).dt.tz_convert(TIME_ZONE)
    activity = np.select(matches, list(ACTIVITIES), default="not tagged")
    about = pd.DataFrame({"day": time.dt.strftime("%Y-%m-%d"), "time": time, "activity": activity})
    return about.join(features)[features.notna().any(axis=1)]

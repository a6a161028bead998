"""The timed up-and-go test on a smartwatch: stand up, walk, turn, walk back and sit down."""

import re
from functools import partial
from typing import IO

import numpy as np
import pandas as pd
from scipy.constants import g

from ..stream import Stream
from ._archive import Archive
from .sources import open_data_set

ACTIVITIES = ("seated", "standing up", "walking", "turning", "sitting down")
RATE = 100.0
_COLUMNS = [f"{axis}_{sensor}" for sensor in ("acc", "gyro") for axis in "xyz"]


def load_tug() -> list[Stream]:
    """Load 23 people's timed up-and-go tests, as used in "Where HMMs stand".

    The watch samples unevenly at about 104 Hz, so the signals are interpolated to 100 Hz. Each new
    sample takes the label of the last one recorded.

    Returns
    -------
    list of Stream
        One for each test, of about 11 s, in order of person. The labels are "seated",
        "standing up", "walking", "turning" and "sitting down".

    Raises
    ------
    MissingDataError
        If the data set has not been downloaded.
    ValueError
        If its files are damaged.
    """
    with open_data_set("tug") as archive:
        return read_tug(archive)


def read_tug(archive: Archive) -> list[Stream]:
    """Read every test of the watch."""
    names = sorted(re.findall(r"s\d\d_\d\d(?=_sw\.csv)", " ".join(archive.names)))
    return [archive.read(f"{name}_sw.csv", partial(_stream, name)) for name in names]


def _stream(name: str, file: IO[bytes]) -> Stream:
    table = pd.read_csv(file, usecols=[*_COLUMNS, "timestamp", "label"])
    if table.empty or table.isna().any(axis=None):
        raise ValueError("a row is incomplete")
    table = table.sort_values("timestamp", kind="stable")
    labels = table["label"].str.lower().str.replace("_", " ").to_numpy(object)
    if others := set(labels) - set(ACTIVITIES):
        raise ValueError(f"it has the unknown labels {sorted(others)}")
    time = (table["timestamp"] - table["timestamp"].iloc[0]).to_numpy(float)  # in ms
    even = np.arange(0, time[-1] + 1, 1000 / RATE)
    signal = np.column_stack([np.interp(even, time, table[column]) for column in _COLUMNS])
    last = np.searchsorted(time, even, side="right") - 1
    return Stream(int(name[1:3]), signal[:, :3] / g, signal[:, 3:], labels[last], RATE, name)

"""HAPT (also called SBHAR): daily activities recorded with a phone on the waist."""

import re
from functools import partial
from typing import IO

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..stream import Stream
from ._archive import Archive, DamagedDataError
from .sources import open_data_set

# In the order of the publisher's numbers, which start at 1.
LABELS = (
    "unlabelled",
    "walking",
    "upstairs",
    "downstairs",
    "sitting",
    "standing",
    "lying",
    "stand to sit",
    "sit to stand",
    "sit to lie",
    "lie to sit",
    "stand to lie",
    "lie to stand",
)


def load_hapt() -> list[Stream]:
    """Load the 61 whole recordings of 30 people; see the page "Data sets".

    Returns
    -------
    list of Stream
        At 50 Hz, in the publisher's order, with names such as ``"exp01_user01"``. The labels
        are "walking", "upstairs", "downstairs", "sitting", "standing", "lying", six transitions
        such as "stand to sit", and "unlabelled".

    Raises
    ------
    MissingDataError
        If the data set has not been downloaded.
    ValueError
        If its files are damaged.
    """
    with open_data_set("hapt") as archive:
        return read_hapt(archive)


def read_hapt(archive: Archive) -> list[Stream]:
    """Read every recording that has a signal file or a row in ``labels.txt``."""
    table = archive.read("labels.txt", partial(_numbers, columns=5, dtype=int))
    recordings = {(experiment, person) for experiment, person in table[:, :2].tolist()}
    for name in archive.names:
        if match := re.search(r"exp(\d+)_user(\d+)", name):
            recordings.add((int(match[1]), int(match[2])))
    return [_recording(archive, table, *recording) for recording in sorted(recordings)]


def _recording(archive: Archive, table: NDArray, experiment: int, person: int) -> Stream:
    name = f"exp{experiment:02}_user{person:02}"
    acc = archive.read(f"acc_{name}.txt", _numbers)
    gyro = archive.read(f"gyro_{name}.txt", _numbers)
    if len(acc) != len(gyro):
        raise DamagedDataError(f"{name} has {len(acc)} rows of acc but {len(gyro)} of gyro")
    spans = table[table[:, 0] == experiment, 2:]
    if not len(spans):
        raise DamagedDataError(f"labels.txt has no row for {name}")
    labels = np.array([LABELS[0]], dtype=object).repeat(len(acc))
    for activity, first, last in spans:
        if not (1 <= first <= last <= len(acc) and 1 <= activity < len(LABELS)):
            raise DamagedDataError(
                f"labels.txt gives activity {activity} to samples {first} to {last} of {name}, "
                f"which has {len(acc)}"
            )
        labels[first - 1 : last] = LABELS[activity]  # counted from 1, and inclusive
    return Stream(person, acc, gyro, labels, 50.0, name)


def _numbers(file: IO[bytes], columns: int = 3, dtype: type = float) -> NDArray:
    values = pd.read_csv(file, sep=r"\s+", header=None, dtype=dtype).to_numpy()
    if values.shape[1] != columns or not np.isfinite(values).all():
        raise ValueError(f"every row must hold {columns} numbers")
    return np.array(values, order="C")

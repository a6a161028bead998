"""The Activity Recognition Tutorial's gestures: long streams with empty periods between."""

from dataclasses import dataclass, field
from functools import partial
from typing import IO

import numpy as np
from numpy.typing import NDArray
from scipy.io import loadmat

from ._archive import Archive
from .sources import open_data_set

# In the order of the publisher's numbers, which start at 1.
GESTURES = (
    "empty",
    "open window",
    "drink",
    "water plant",
    "close window",
    "cut",
    "chop",
    "stir",
    "book",
    "forehand",
    "backhand",
    "smash",
)
COLUMNS = tuple(
    f"{place} {channel}"
    for place in ("hand", "lower arm", "upper arm")
    for channel in ("acc x", "acc y", "acc z", "gyro 1", "gyro 2")
)


@dataclass(frozen=True, eq=False)
class GestureStream:
    """One person's continuous recording from three sensors on an arm.

    Attributes
    ----------
    person : int
        1 or 2.
    data : ndarray of shape (n, 15)
        The readings as published, which are not in g and rad/s.
    labels : ndarray of str, shape (n,)
        The name of the gesture at each sample, or "empty".
    columns : tuple of str
        The names of the columns of `data`, such as "hand acc x".
    rate : float
        Samples a second.
    """

    person: int
    data: NDArray[np.float64] = field(repr=False)
    labels: NDArray[np.object_] = field(repr=False)
    columns: tuple[str, ...] = field(default=COLUMNS, repr=False)
    rate: float = 32.0


def load_actrectut() -> list[GestureStream]:
    """Load two people's streams of 11 gestures; see the page "Data sets".

    Returns
    -------
    list of GestureStream
        One for each person, at 32 Hz.

    Raises
    ------
    MissingDataError
        If the data set has not been downloaded.
    ValueError
        If its files are damaged.
    """
    with open_data_set("actrectut") as archive:
        return read_actrectut(archive)


def read_actrectut(archive: Archive) -> list[GestureStream]:
    """Read both people's streams."""
    return [
        archive.read(f"subject{person}_gesture/data.mat", partial(_stream, person))
        for person in (1, 2)
    ]


def _stream(person: int, file: IO[bytes]) -> GestureStream:
    contents = loadmat(file)
    data, numbers = contents["data"], contents["labels"].ravel()
    if data.shape != (len(numbers), len(COLUMNS)):
        raise ValueError(f"data has shape {data.shape}, not {(len(numbers), len(COLUMNS))}")
    if not np.isin(numbers, range(1, len(GESTURES) + 1)).all():
        raise ValueError(f"labels must run from 1 to {len(GESTURES)}")
    labels = np.array(GESTURES, dtype=object)[numbers.astype(int) - 1]
    return GestureStream(person, np.ascontiguousarray(data, dtype=float), labels)

"""UTD-MHAD: short actions recorded with an inertial sensor on the wrist."""

import re
from dataclasses import dataclass, field
from typing import IO

import numpy as np
from numpy.typing import NDArray
from scipy.io import loadmat

from ._archive import Archive
from .sources import open_data_set

# The publisher's actions 1 to 21. For 22 to 27 the sensor was not on the wrist.
ACTIONS = (
    "swipe left",
    "swipe right",
    "wave",
    "clap",
    "throw",
    "cross arms",
    "basketball shot",
    "draw X",
    "circle clockwise",
    "circle anticlockwise",
    "triangle",
    "bowling",
    "boxing",
    "baseball swing",
    "tennis forehand",
    "arm curl",
    "tennis serve",
    "push",
    "knock",
    "catch",
    "pick up and throw",
)


@dataclass(frozen=True, eq=False)
class Trial:
    """One performance of one action.

    Attributes
    ----------
    action : str
        Its name, such as "swipe left".
    person, trial : int
        Who did it (1 to 8) and which of their attempts it is (1 to 4).
    acc : ndarray of shape (n, 3)
        Acceleration in g.
    gyro : ndarray of shape (n, 3)
        Angular velocity in rad/s, converted from the publisher's degrees a second.
    rate : float
        Samples a second.
    """

    action: str
    person: int
    trial: int
    acc: NDArray[np.float64] = field(repr=False)
    gyro: NDArray[np.float64] = field(repr=False)
    rate: float = 50.0


def load_utd_mhad() -> list[Trial]:
    """Load the 671 trials of 21 wrist actions by eight people; see the page "Data sets".

    Returns
    -------
    list of Trial
        Ordered by the publisher's action number, then by person and trial.

    Raises
    ------
    MissingDataError
        If the data set has not been downloaded.
    ValueError
        If its files are damaged.
    """
    with open_data_set("utd-mhad") as archive:
        return read_utd_mhad(archive)


def read_utd_mhad(archive: Archive) -> list[Trial]:
    """Read the trials in which the sensor was on the wrist."""
    files = {tuple(map(int, re.findall(r"\d+", name))): name for name in archive.names}
    return [
        Trial(ACTIONS[action - 1], person, trial, *archive.read(name, _signals))
        for (action, person, trial), name in sorted(files.items())
        if 1 <= action <= len(ACTIONS)
    ]


def _signals(file: IO[bytes]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    data = loadmat(file)["d_iner"]
    if data.shape[1:] != (6,):
        raise ValueError(f"d_iner has shape {data.shape}, not (n, 6)")
    return data[:, :3].copy(), np.radians(data[:, 3:], order="C")

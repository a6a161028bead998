"""Simulated days of a watch on the dominant wrist, as paper 2 describes them.

The chapter "Wristwatch days" uses them.
"""

from dataclasses import dataclass
from numbers import Integral

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._motion import draw_bouts, record, synthesise
from ._wrist_movements import BOUT_SECONDS, MIXTURES, MOVEMENTS
from ._wrist_routine import DAYS, plan_day

WRIST_RATE = 20
WRIST_DAYS = tuple((person, day + 1) for person, days in DAYS.items() for day in range(days))


@dataclass(frozen=True, eq=False)
class WristDay:
    """One simulated day. Times are in seconds since midnight, and ends are exclusive.

    Attributes
    ----------
    person, day : int
        Both count from 1.
    acc : float32 array of shape (samples, 3)
        Raw acceleration in g at `WRIST_RATE` Hz. There are no samples while the watch is off.
        The y axis runs up the forearm and z comes out of the watch face.
    diary : DataFrame
        ``start``, ``end`` and ``activity`` as the wearer noted them, about a minute out, and the
        entry's true ``variant``. Rows of "not tagged" fill the rest of the recorded time.
    truth : DataFrame
        The same columns for what really happened, with the activities that went unlabelled.
    """

    person: int
    day: int
    acc: NDArray[np.float32]
    diary: pd.DataFrame
    truth: pd.DataFrame

    @property
    def time(self) -> NDArray[np.float64]:
        """Seconds since midnight of each sample, shape (samples,)."""
        spans = self.diary[["start", "end"]].to_numpy() * WRIST_RATE
        return np.concatenate([np.arange(start, end) for start, end in spans]) / WRIST_RATE

    @property
    def labels(self) -> pd.Categorical:
        """The diary's activity at each sample, shape (samples,), in a byte for each."""
        return pd.Categorical(self.diary["activity"]).repeat(_samples(self.diary))

    @property
    def breaks(self) -> NDArray[np.int64]:
        """The samples at which the recording resumes after a gap."""
        start, end = self.diary[["start", "end"]].to_numpy().T
        return np.cumsum(_samples(self.diary))[:-1][start[1:] > end[:-1]]


def simulate_wrist_days(seed: int = 0) -> list[WristDay]:
    """Simulate the 21 days of paper 2: 11 of person 1, then 10 of person 2.

    The paper gives the rate, the activities, and their instances and hours (Tables 2 and 3). The
    rest is chosen from everyday experience, and not fitted to any recording or accuracy. See
    "Wristwatch days".

    - The paper's days run from about 9:00 to 23:00, yet its tables add up to only 9.5 and 11.2
      hours a day. So each simulated day has one to three gaps, when the watch is off.
    - Days follow a routine with jitter. The tables count nearly two of "dinner" or "lunch" a day,
      so those names stand for any meal. The three instances of a rare activity are on three days.
    - Commuting, meals, computer, work and untagged time come in variants, such as bus, car or on
      foot. Variants mix the same simple movements, in bouts that come in random order.
    - Each instance has its own mixture, pace, vigour and tilt of the watch.
    - One untagged stretch in four hides a real activity.

    Parameters
    ----------
    seed : int

    Returns
    -------
    list of 21 WristDay
        In the order of `WRIST_DAYS`, which lists each person and day. They take about 190 MB.
    """
    return [simulate_wrist_day(person, day, seed) for person, day in WRIST_DAYS]


def simulate_wrist_day(person: int, day: int, seed: int = 0) -> WristDay:
    """Simulate one of `simulate_wrist_days` alone. See "Wristwatch days".

    Parameters
    ----------
    person : {1, 2}
    day : int
        From 1 to 11 for person 1, and to 10 for person 2.
    seed : int

    Returns
    -------
    WristDay

    Examples
    --------
    >>> day = simulate_wrist_day(2, 1)
    >>> len(day.acc) == len(day.time) == len(day.labels)
    True
    """
    for name, value in {"person": person, "day": day, "seed": seed}.items():
        if not isinstance(value, Integral) or isinstance(value, bool) or value < 0:
            raise ValueError(f"{name} must be a non-negative integer, not {value!r}")
    if person not in DAYS:
        raise ValueError(f"person must be 1 or 2, not {person}")
    if not 1 <= day <= DAYS[person]:
        raise ValueError(f"day must be from 1 to {DAYS[person]} for person {person}, not {day}")
    diary, truth = plan_day(person, day, seed)
    rngs = np.random.default_rng([seed, person, day, 2]).spawn(len(truth))
    acc = np.concatenate(list(map(_simulate_instance, truth["variant"], _samples(truth), rngs)))
    return WristDay(person, day, acc, diary, truth)


def _simulate_instance(variant: str, samples: int, rng: np.random.Generator) -> NDArray[np.float32]:
    mixture = {
        name: (share * rng.lognormal(0, 0.5), BOUT_SECONDS[name])
        for name, share in MIXTURES[variant].items()
    }
    bouts = draw_bouts(mixture, samples, WRIST_RATE, rng)
    pace, vigour = rng.lognormal(0, [0.05, 0.15])
    acc = synthesise(bouts, MOVEMENTS, WRIST_RATE, rng, pace=pace, vigour=vigour)
    return record(acc, rng, tilt=8, noise=0.008, limit=8)


def _samples(table: pd.DataFrame) -> NDArray[np.int64]:
    return (table["end"] - table["start"]).to_numpy() * WRIST_RATE

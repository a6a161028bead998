"""A simulated phone on a belt, and the random runs of paper 1 (sections 4 and 6).

The chapter "Simulated runs" uses them.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ._motion import Movement, draw_bouts, record, synthesise

BELT_RATE = 50
BELT_ACTIVITIES = ("commuting", "working", "home", "shopping", "exercising")

_GAIT = (1, 0.35, 0.15)
_MOVEMENTS = {
    "sit": Movement(lean=(-25, 0), sway=0.004),
    "fidget": Movement(lean=(-20, 0), sway=0.035),
    "lie": Movement(lean=(-80, 0), sway=0.003),
    "stand": Movement(sway=0.012),
    "stroll": Movement((3, 0), 1.4, (0.06, 0.13, 0.09), _GAIT, sway=0.035),
    "walk": Movement((4, 0), 1.85, (0.10, 0.30, 0.18), _GAIT, sway=0.03),
    "stairs": Movement((10, 0), 1.6, (0.12, 0.38, 0.16), (1, 0.5, 0.25), sway=0.05),
    "run": Movement((8, 0), 2.7, (0.22, 0.90, 0.40), _GAIT, sway=0.07),
    "ride": Movement(lean=(-25, 0), sway=0.04, sway_time=0.5, vibration=0.025),
    "bend": Movement((30, 0), 0.4, (0.04, 0.08, 0.15), (1, 0.3), sway=0.06),
    "squat": Movement((20, 0), 0.5, (0.03, 0.30, 0.15), (1, 0.3), sway=0.04),
}

# Activity: number of instances, and their shortest and longest duration in minutes.
_INSTANCES = {
    "commuting": (24, 5, 60),
    "working": (14, 30, 120),
    "home": (14, 15, 120),
    "shopping": (9, 10, 60),
    "exercising": (9, 15, 75),
}

# Activity: for each movement, its usual share of the time and its median bout in seconds.
_MIXTURES = {
    "commuting": {
        "ride": (0.52, 100),
        "walk": (0.27, 80),
        "sit": (0.10, 30),
        "stand": (0.09, 35),
        "stairs": (0.02, 15),
    },
    "working": {
        "sit": (0.70, 180),
        "fidget": (0.14, 15),
        "stand": (0.07, 60),
        "walk": (0.06, 30),
        "stroll": (0.02, 12),
        "stairs": (0.01, 15),
    },
    "home": {
        "sit": (0.30, 150),
        "stand": (0.22, 40),
        "bend": (0.16, 20),
        "stroll": (0.14, 12),
        "fidget": (0.07, 15),
        "lie": (0.06, 240),
        "walk": (0.04, 10),
        "stairs": (0.01, 12),
    },
    "shopping": {
        "stroll": (0.42, 25),
        "stand": (0.33, 25),
        "walk": (0.17, 30),
        "bend": (0.08, 8),
    },
    "exercising": {
        "run": (0.40, 150),
        "walk": (0.27, 80),
        "squat": (0.12, 35),
        "stand": (0.11, 30),
        "bend": (0.05, 25),
        "sit": (0.03, 45),
        "stairs": (0.02, 25),
    },
}


@dataclass(frozen=True, eq=False)
class BeltInstance:
    """One simulated occurrence of a long-term activity.

    Attributes
    ----------
    activity : str
        One of `BELT_ACTIVITIES`.
    acc : float32 array of shape (samples, 3)
        Raw acceleration in g at `BELT_RATE` Hz, within the sensor's range of 2 g either way.
        The y axis points up when the wearer stands.
    movements : DataFrame
        A row for each bout of a simple movement: ``start`` and ``end`` (exclusive) in samples,
        and ``movement``. This is the truth that a real recording lacks.
    """

    activity: str
    acc: NDArray[np.float32]
    movements: pd.DataFrame


def simulate_belt(seed: int | np.random.Generator = 0) -> list[BeltInstance]:
    """Simulate the 70 belt-phone recordings that paper 1 describes in section 4.

    The paper gives the five activities, the total, the rate, the sensor's range and the durations
    (5 minutes to 2 hours). The rest is chosen from everyday experience, and not fitted to any
    recording or accuracy. See "Simulated runs".

    - There are 24 commutes (the most, as one joins any two other activities), 14 instances
      each of working and home, and 9 each of shopping and exercising.
    - Durations are log-uniform over a range for each activity; commutes are the shortest.
    - Activities share eleven simple movements and differ only in how they mix them. All include
      walking. Bouts come in random order, with no plot such as "walk, ride, walk".
    - Each instance has its own mixture, pace, vigour and tilt of the belt.

    Parameters
    ----------
    seed : int or Generator

    Returns
    -------
    list of 70 BeltInstance
        Each has ``activity``, ``acc`` and ``movements``; in the order of `BELT_ACTIVITIES`.
    """
    rng = np.random.default_rng(seed)
    activities = [name for name in BELT_ACTIVITIES for _ in range(_INSTANCES[name][0])]
    return list(map(_simulate_instance, activities, rng.spawn(len(activities))))


def _simulate_instance(activity: str, rng: np.random.Generator) -> BeltInstance:
    minutes = np.exp(rng.uniform(*np.log(_INSTANCES[activity][1:])))
    mixture = {
        name: (share * rng.lognormal(0, 0.6), seconds)
        for name, (share, seconds) in _MIXTURES[activity].items()
    }
    bouts = draw_bouts(mixture, round(minutes * 60 * BELT_RATE), BELT_RATE, rng)
    pace, vigour = rng.lognormal(0, [0.05, 0.15])
    acc = synthesise(bouts, _MOVEMENTS, BELT_RATE, rng, pace=pace, vigour=vigour)
    return BeltInstance(activity, record(acc, rng, tilt=8, noise=0.008, limit=2), bouts)


def split_instances(
    activities: ArrayLike, rng: int | np.random.Generator, *, train_share: float = 0.3
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Split instances at random into a training and a test set (paper 1, section 6).

    The split is redrawn until every activity is in the training set and a commute is in the test
    set. The paper does not say so, but no model or run could be made otherwise. See
    "Simulated runs".

    Parameters
    ----------
    activities : array of shape (instances,)
        The activity of each instance.
    rng : Generator or int
    train_share : float
        Share of the instances to train on, rounded to a whole number of them.

    Returns
    -------
    train, test : sorted arrays of indices into ``activities``

    Examples
    --------
    >>> train, test = split_instances(["commuting", "home"] * 5, 0)
    >>> len(train), len(test)
    (3, 7)
    """
    names = _as_activities(activities)
    if not 0 < train_share < 1:
        raise ValueError(f"train_share must be between 0 and 1, got {train_share!r}")
    size, kinds = round(train_share * len(names)), set(names)
    if np.sum(names == "commuting") < 2:
        raise ValueError("activities needs two 'commuting' instances: one to train, one to test")
    if not len(kinds) <= size < len(names):
        raise ValueError(
            f"train_share={train_share} trains on {size} of {len(names)} instances, but each of "
            f"the {len(kinds)} activities needs one, and one must be left to test"
        )
    rng = np.random.default_rng(rng)
    for _ in range(10_000):
        train, test = np.split(rng.permutation(len(names)), [size])
        if set(names[train]) == kinds and "commuting" in names[test]:
            return np.sort(train), np.sort(test)
    raise ValueError("no random split put every activity in training: raise train_share")


def draw_runs(
    activities: ArrayLike, test: ArrayLike, rng: int | np.random.Generator
) -> list[list[int]]:
    """Join the test instances into random runs (paper 1, section 6).

    A run has 4 to 8 instances, in which commutes and other activities alternate; either may come
    first. Every test instance is used: the others exactly once, and the commutes again when all
    have had a turn. Commutes follow each other only when the test set has too few other
    instances to separate them. See "Simulated runs".

    Parameters
    ----------
    activities : array of shape (instances,)
        The activity of each instance.
    test : array of int
        Indices of the test instances, as from `split_instances`.
    rng : Generator or int

    Returns
    -------
    list of runs, each a list of indices into ``activities``

    Examples
    --------
    >>> [run] = draw_runs(["commuting", "home", "working"], [0, 1, 2], 0)
    >>> run.count(1), run.count(2)
    (1, 1)
    """
    names, test = _as_activities(activities), np.asarray(test)
    if test.ndim != 1 or not test.size or test.dtype.kind not in "iu":
        raise ValueError("test must be a non-empty list of integer indices")
    if test.min() < 0 or test.max() >= len(names) or len(set(test)) < len(test):
        raise ValueError(f"test must hold distinct indices from 0 to {len(names) - 1}")
    is_commute = names[test] == "commuting"
    if not is_commute.any():
        raise ValueError("test has no 'commuting' instance to put between the other activities")

    rng = np.random.default_rng(rng)
    others = rng.permutation(test[~is_commute]).tolist()
    commutes: Iterator[int] = (int(i) for _ in count() for i in rng.permutation(test[is_commute]))
    unused, runs = set(test.tolist()), []
    while unused:
        length, first = rng.integers(4, 9), rng.integers(2)
        places = range(first, length, 2)  # where the other activities go
        left = len(others) - len(places)
        if len(others) > 1 and (left < 0 or left == 1):  # one alone cannot fill a last run
            continue
        run = [others.pop() if i in places and others else next(commutes) for i in range(length)]
        runs.append(run)
        unused -= set(run)
    return runs


def _as_activities(activities: ArrayLike) -> NDArray[np.str_]:
    names = np.asarray(activities, dtype=object)
    if names.ndim != 1 or not all(isinstance(name, str) for name in names):
        raise ValueError("activities must be a list of names: [i.activity for i in instances]")
    return names.astype(str)

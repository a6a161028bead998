"""The days of MMASH and ExtraSensory as frames, and who is held out from whom.

The library's defaults were chosen on the "development" people. The "test" people are only scored.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from data_generators import load_extrasensory, load_mmash
from data_generators.public.extrasensory import PEOPLE
from lar_core import context_features, find_breaks, time_of_day

UNKNOWN = "unknown"
MMASH_PEOPLE = {"development": range(1, 12), "test": range(12, 23)}
EXTRASENSORY_PEOPLE = {
    "development": PEOPLE,
    "test": ("33A85C34", "481F4DD2", "59818CD2", "81536B0A", "CCAF77F0", "D7D20E2E"),
}
# The two sets' released names.
MMASH_PEOPLE |= {"design": MMASH_PEOPLE["development"], "final": MMASH_PEOPLE["test"]}
EXTRASENSORY_PEOPLE |= {"design": PEOPLE, "final": EXTRASENSORY_PEOPLE["test"]}
MMASH_SECONDS, EXTRASENSORY_SECONDS = 30, 60  # in a frame
MMASH_GAP, EXTRASENSORY_GAP = 600, 300  # seconds; a longer gap splits a day
COUNTS = ["axis_1", "axis_2", "axis_3", "magnitude"]


@dataclass(frozen=True, eq=False)
class Day:
    """One person's day, or other recording, as frames.

    Attributes
    ----------
    person, name : str
        The name tells a person's days apart.
    features : dict of (frames, features) arrays
        "plain" describes each frame alone, and "context" adds its neighbours and the time of day.
        "paper" is as near to paper 2's twelve features as the data set allows.
    labels : str array of shape (frames,)
    breaks : int array
    hour : array of shape (frames,)
        Hours since the first midnight, so above 24 on the second morning.
    """

    person: str
    name: str
    features: dict[str, NDArray[np.float64]]
    labels: NDArray[Any]
    breaks: NDArray[np.int64]
    hour: NDArray[np.float64]


Fold = tuple[list[Day], list[Day]]  # to train on, and to score


@cache
def mmash_days(people: str = "development") -> tuple[Day, ...]:
    """Return each "development" or "test" person's day, in frames of 30 s, without heart rate."""
    days = []
    for person, seconds in load_mmash(people=MMASH_PEOPLE[people]).groupby("person"):
        frame = seconds["time"].dt.floor(f"{MMASH_SECONDS}s")
        rows, counts = seconds.groupby(frame), seconds[COUNTS].groupby(frame)
        means = rows[[*COUNTS, "steps", "off", "standing", "sitting", "lying"]].mean()
        rest = seconds["magnitude"].eq(0).groupby(frame).mean()
        plain = np.column_stack([means, counts.std(ddof=0), counts.max(), rest])
        time = means.index
        breaks = find_breaks(time, MMASH_GAP)
        around = context_features(means, breaks=breaks)
        features = {
            "plain": plain,
            "context": np.hstack([around, time_of_day(time)]),
            "paper": _wrist_features_of_counts(seconds[COUNTS], frame),
        }
        labels, hour = rows["activity"].first().to_numpy(), time.total_seconds().to_numpy() / 3600
        days.append(Day(str(person), "day", features, labels, breaks, hour))
    return tuple(days)


def _wrist_features_of_counts(counts: pd.DataFrame, frame: pd.Series) -> NDArray[np.float64]:
    """Apply paper 2's twelve formulas to a frame's counts, of which there is one a second."""
    rows = counts.groupby(frame)
    z = ((counts - rows.transform("mean")) / rows.transform("std", ddof=0)).fillna(0.0)
    pairs = [
        (z[COUNTS[a]] * z[COUNTS[b]]).groupby(frame).mean() for a, b in [(0, 1), (0, 2), (1, 2)]
    ]
    change = rows["magnitude"].diff().abs().groupby(frame).mean().fillna(0.0)
    return np.column_stack([rows.mean(), rows.var(ddof=0), *pairs, change])


@cache
def extrasensory_days(people: str = "development") -> tuple[Day, ...]:
    """Return the "development" or "test" people's days, a frame a minute, with 0 for NaN."""
    days, minutes = [], load_extrasensory(people=EXTRASENSORY_PEOPLE[people])
    for (person, date), rows in minutes.groupby(["person", "day"]):
        time, watch = rows["time"], rows.filter(like=":").fillna(0.0)
        breaks = find_breaks(time, EXTRASENSORY_GAP)
        paper = watch.filter(regex="^3d:|^magnitude_stats:(mean|std)$")
        around = context_features(paper, breaks=breaks)[:, paper.shape[1] :]
        features = {
            "plain": watch.to_numpy(),
            "context": np.hstack([watch, around, time_of_day(time)]),
            "paper": (paper ** np.where(paper.columns.str.contains("std"), 2, 1)).to_numpy(),
        }
        labels, hour = rows["activity"].to_numpy(), (time.dt.hour + time.dt.minute / 60).to_numpy()
        days.append(Day(str(person), str(date), features, labels, breaks, hour))
    return tuple(days)


def people_held_out(days: Sequence[Day], folds: int, others: Sequence[Day] = ()) -> list[Fold]:
    """Split the people into ``folds`` groups; each learns from the rest and ``others``."""
    people = list(dict.fromkeys(day.person for day in days))
    return [
        (
            [*others, *(day for day in days if day.person not in group)],
            [day for day in days if day.person in group],
        )
        for group in (people[fold::folds] for fold in range(folds))
    ]


def mmash_folds(people: str = "development") -> list[Fold]:
    """Hold out two or three people at a time. No development fold learns from the test set."""
    if people in ("development", "design"):
        return people_held_out(mmash_days(), 6)
    return people_held_out(mmash_days(people), 4, mmash_days())


def extrasensory_folds(people: str = "development") -> list[Fold]:
    """Hold out each day from its own wearer's other days, as paper 2 does."""
    days = extrasensory_days(people)
    return [([d for d in days if d.person == day.person and d is not day], [day]) for day in days]

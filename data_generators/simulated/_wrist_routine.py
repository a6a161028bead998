"""What the two wearers of paper 2 do each day, and what they write in their diaries.

All times are whole seconds since midnight.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

UNTAGGED = "not tagged"
DAYS = {1: 11, 2: 10}

# A full day in order: each activity, and on how many of the person's days it happens there.
_ROUTINES = {
    1: [
        ("shower", 10), ("dinner", 9), ("brush teeth", 11), ("commuting", 11), ("computer", 11),
        ("brush teeth", 1), ("computer", 11), ("commuting", 11), ("shopping", 3), ("commuting", 1),
        ("computer", 9), ("dinner", 11), ("brush teeth", 11),
    ],
    2: [
        ("commuting", 10), ("work", 10), ("commuting", 9), ("lunch", 10), ("commuting", 9),
        ("work", 10), ("commuting", 10), ("exercise", 3), ("work", 1), ("commuting", 8),
        ("lunch", 7), ("commuting", 8),
    ],
}  # fmt: skip
# The steps before which the watch may come off: the first daily and for long, the others briefly.
_WATCH_OFF = {1: (10, 6, 11), 2: (9, 5, 11)}
# The mean instance: hours over instances in Tables 2 and 3.
_MINUTES = {
    1: {
        "brush teeth": 7.6, "commuting": 24.5, "computer": 62.7, "dinner": 15.0, UNTAGGED: 27.6,
        "shopping": 20.0, "shower": 21.0,
    },
    2: {"commuting": 16.2, "lunch": 22.6, "work": 109.4, "exercise": 20.0, UNTAGGED: 32.7},
}  # fmt: skip
_VARIANTS = {
    "brush teeth": ["brushing"],
    "commuting": ["bus", "car", "on foot"],
    "computer": ["typing", "reading"],
    "dinner": ["cutlery", "hands"],
    "exercise": ["workout"],
    "lunch": ["cutlery", "hands"],
    "shopping": ["browsing"],
    "shower": ["showering"],
    "work": ["typing", "reading", "meeting"],
    UNTAGGED: ["pottering", "relaxing", "chatting"],
}
# What goes unlabelled now and then: a short walk, a snack, a look at the computer.
_FORGOTTEN = {1: ["commuting", "dinner", "computer"], 2: ["commuting", "lunch", "work"]}


class _Entry(NamedTuple):
    start: int
    end: int
    activity: str
    variant: str


def plan_day(person: int, day: int, seed: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the diary and the truth of a day, as `WristDay` describes them."""
    rng = np.random.default_rng([seed, person, day, 1])
    activities, steps = _order(person, day, seed, rng)
    spread = np.where(np.array(activities) == UNTAGGED, 0.5, 0.3)
    minutes = np.array([_MINUTES[person][name] for name in activities])
    minutes *= rng.lognormal(-(spread**2) / 2, spread)
    first, last = rng.normal([9 * 60, 23 * 60], 15)
    minutes *= min(1, (last - first - 30) / minutes.sum())  # even a full day has a gap
    weights = np.array([4, 1, 1]) * rng.uniform(0.5, 1.5, 3) * (rng.random(3) < [1, 0.5, 0.5])
    gaps = np.zeros(len(activities))
    before = np.searchsorted(steps, _WATCH_OFF[person]).clip(max=len(activities) - 1)
    np.add.at(gaps, before, weights / weights.sum() * (last - first - minutes.sum()))
    lengths = np.round(60 * minutes).astype(int)
    ends = round(60 * first) + np.cumsum(np.round(60 * gaps).astype(int) + lengths)
    entries = [
        _Entry(end - length, end, name, str(rng.choice(_VARIANTS[name])))
        for end, length, name in zip(ends, lengths, activities, strict=True)
    ]
    truth = [part for entry in entries for part in _with_forgotten(entry, person, rng)]
    return _write_down(pd.DataFrame(entries), rng), pd.DataFrame(truth)


def _order(
    person: int, day: int, seed: int, rng: np.random.Generator
) -> tuple[list[str], list[int]]:
    """Return the day's activities, untagged time included, and the routine's step for each."""
    # Every day draws the same calendar, so the counts add up although days are made one by one.
    calendar = np.random.default_rng([seed, person, 0, 1])
    steps = [
        step
        for step, (_, days) in enumerate(_ROUTINES[person])
        if calendar.permutation(DAYS[person])[day - 1] < days
    ]
    names = [_ROUTINES[person][step][0] for step in steps]
    # The tables have one untagged stretch for each activity, so once a day two activities touch.
    touching = rng.choice([i for i in range(1, len(names)) if names[i] != names[i - 1]])
    activities = [item for name in names for item in (UNTAGGED, name)] + [UNTAGGED]
    steps = [*np.repeat(steps, 2), len(_ROUTINES[person])]
    del activities[2 * touching], steps[2 * touching]
    return activities, steps


def _with_forgotten(entry: _Entry, person: int, rng: np.random.Generator) -> list[_Entry]:
    """Put a real activity in the middle of one untagged stretch in four."""
    if entry.activity != UNTAGGED or rng.random() > 0.25:
        return [entry]
    shares = rng.uniform([0.2, 0.6], [0.4, 0.8])
    start, end = (entry.start + shares * (entry.end - entry.start)).astype(int)
    name = str(rng.choice(_FORGOTTEN[person]))
    forgotten = _Entry(start, end, name, str(rng.choice(_VARIANTS[name])))
    return [entry._replace(end=start), forgotten, entry._replace(start=end)]


def _write_down(entries: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """Move each change of activity to a whole minute nearby, as a wearer would note it."""
    start, end = entries["start"].to_numpy(copy=True), entries["end"].to_numpy(copy=True)
    reach = np.minimum((end - start)[:-1], (end - start)[1:]) // 4  # so that no entry vanishes
    noted = end[:-1] + rng.normal(0, 60, len(reach)).clip(-reach, reach)
    changes = np.flatnonzero(end[:-1] == start[1:])  # the watch itself knows when it came off
    end[changes] = start[changes + 1] = 60 * np.round(noted[changes] / 60)
    return entries.assign(start=start, end=end)

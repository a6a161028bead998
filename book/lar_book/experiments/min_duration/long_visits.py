"""Paper 1's recipe (sections 5 and 6) on real signals with long segments. See "Long segments"."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from data_generators import load_hapt, load_mmash
from lar_core import Segmenter, belt_features, segment_table, smooth, viterbi

from ...results import experiment
from .decoders import HAPT_ACTIVITIES
from .simulated_runs import HOP, KAPPA, SMOOTHING, WINDOW

LENGTHS = (20, 40, 112, 250, 550)  # frames in a segment; the paper's shortest has 112
ORDERS = ("person by person", "shuffled")
DECODERS = {
    "no constraint": (1, "exact"),
    "paper's recursion": (KAPPA, "paper"),
    "exact": (KAPPA, "exact"),
}


class Segment(NamedTuple):
    """One person's unbroken segment of one activity, as (frames, 3) features."""

    person: int
    activity: str
    X: NDArray[np.float64]


@cache
def hapt_segments() -> tuple[Segment, ...]:
    """Describe each segment of HAPT's six activities by the paper's windows and features."""
    return tuple(
        Segment(s.person, name, belt_features(smooth(s.acc[a:b], SMOOTHING), WINDOW, HOP))
        for s in load_hapt()
        for a, b, name in segment_table(s.labels).to_numpy()
        if name in HAPT_ACTIVITIES and b - a >= WINDOW
    )


def mmash_segments() -> tuple[Segment, ...]:
    """Describe each diary entry by windows of 4 s, 3 s apart: the nearest that counts allow."""
    segments = []
    for person, seconds in load_mmash().groupby("person"):
        counts = seconds[["axis_1", "axis_2", "axis_3"]].to_numpy()
        segments += [
            Segment(person, name, belt_features(counts[a:b], 4, 3))
            for a, b, name in segment_table(seconds["activity"]).to_numpy()
            if name != "unknown" and b - a >= 4
        ]
    return tuple(segments)


def train(stretches: Sequence[Segment], number: int) -> tuple[Segmenter, list[Segment]]:
    """Fit the paper's model on a random 30% of the people. Return it, and the others' segments."""
    people = np.random.default_rng(number).permutation(sorted({s.person for s in stretches}))
    chosen = set(people[: round(0.3 * len(people))])
    own = [s for s in stretches if s.person in chosen]
    n = len({s.activity for s in own})
    A = np.where(np.eye(n), 0.95, 0.05 / (n - 1))
    model = Segmenter(15, random_state=number, transitions=A, calibrate=False, max_frames=20_000)
    model.fit([s.X for s in own], [[s.activity] * len(s.X) for s in own])
    return model, [s for s in stretches if s.person not in chosen]


def join(stretches: Sequence[Segment], length: int, order: str, number: int) -> list[Segment]:
    """Join each activity's segments into ones of about ``length`` frames, in a random order.

    The activities take turns, so that two segments of one seldom meet.
    """
    rng, turns = np.random.default_rng(number), []
    for name in sorted({s.activity for s in stretches}):
        own = [s.X for s in stretches if s.activity == name]
        if order == "shuffled":
            own = [own[i] for i in rng.permutation(len(own))]
        X = np.vstack(own)
        for lap, part in enumerate(np.array_split(X, max(round(len(X) / length), 1))):
            turns.append((lap + rng.random(), Segment(0, name, part)))
    return [segment for _, segment in sorted(turns, key=lambda turn: turn[0])]


def decode(model: Segmenter, run: Sequence[Segment]) -> dict[str, NDArray[Any]]:
    """Return the truth of segments laid end to end, and each of `DECODERS`' timelines."""
    truth = np.repeat([s.activity for s in run], [len(s.X) for s in run])
    problem = model.log_start_, model.log_trans_, model.log_scores(np.vstack([s.X for s in run]))
    return {"truth": truth} | {
        name: model.classes_[viterbi(*problem, *how).path] for name, how in DECODERS.items()
    }


def _row(runs: list[dict[str, NDArray[Any]]]) -> dict[str, float]:
    """Pool runs into each decoder's accuracy (%) and segments, and the majority class's share."""
    truth, row = np.concatenate([run["truth"] for run in runs]), {}
    for name in ("truth", *DECODERS):
        row[name] = 100 * np.mean(np.concatenate([run[name] for run in runs]) == truth)
        row[f"segments, {name}"] = sum(1 + np.sum(r[name][1:] != r[name][:-1]) for r in runs)
    row["mean length"] = len(truth) / row["segments, truth"]
    return row | {"majority": 100 * pd.Series(truth).value_counts(normalize=True).max()}


@experiment("real: HAPT's segments, joined into longer ones", needs=("hapt",))
def long_visits_hapt(seed: int, splits: int = 10, lengths: Iterable[int] = LENGTHS) -> pd.DataFrame:
    """Run the paper's ten simulations at each length of segment: a row for each."""
    rows = []
    for number in range(seed, seed + splits):
        model, held_out = train(hapt_segments(), number)
        rows += [
            {"split": number, "order": order, "length": length}
            | _row([decode(model, join(held_out, length, order, number))])
            for order in ORDERS
            for length in lengths
        ]
    return pd.DataFrame(rows).drop(columns="truth")


@experiment("real: MMASH's diary entries, in their own order", needs=("mmash",))
def long_visits_mmash(seed: int, splits: int = 10) -> pd.DataFrame:
    """Run the paper's ten simulations, with each held-out person's day as a run."""
    segments, rows = mmash_segments(), []
    for number in range(seed, seed + splits):
        model, held_out = train(segments, number)
        days = [[s for s in held_out if s.person == p] for p in {s.person for s in held_out}]
        rows.append({"split": number} | _row([decode(model, day) for day in days]))
    return pd.DataFrame(rows).drop(columns="truth")


# Their released names.
Stretch, hapt_stretches, mmash_stretches = Segment, hapt_segments, mmash_segments

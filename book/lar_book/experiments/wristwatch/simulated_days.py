"""Leave one simulated day out. See "Wristwatch days" and "From HMM to CRF"."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from joblib import delayed
from numpy.typing import NDArray

from lar_core import (
    Codebook,
    Segmenter,
    Subclassing,
    accuracy,
    balanced_accuracy,
    segment_f1,
    sensitivity,
)

from ...results import experiment
from .._jobs import run_jobs
from .simulated_frames import DayFrames, wrist_frames

SIZES = (5, 10, 25, 50, 100, 200, 300, 400)
KAPPAS = (1, 15, 30, 60, 120, 240, 480, 960)
KMER_LENGTHS = (1, 2, 3, 4, 5)
FRAME_WEIGHTS = (0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1.0)


@dataclass(frozen=True, eq=False)
class Fold:
    """One held-out day and the days that train for it, each with its (frames,) primitives."""

    n_primitives: int
    train: list[DayFrames]
    train_symbols: list[NDArray[np.int64]]
    day: DayFrames
    symbols: NDArray[np.int64]

    def fit(
        self, method: str, *, subclassing: Subclassing | None = None, **changes: Any
    ) -> Segmenter:
        """Fit one of the paper's methods. ``changes`` are parameters of `Segmenter`."""
        model = Segmenter.from_paper(
            method, n_primitives=self.n_primitives, precomputed=True, **changes
        )
        labels, breaks = [d.y for d in self.train], [d.breaks for d in self.train]
        return model.fit(self.train_symbols, labels, breaks=breaks, subclassing=subclassing)

    def predict(self, model: Segmenter) -> NDArray[np.str_]:
        """Label the held-out day."""
        return model.predict(self.symbols, breaks=self.day.breaks)


def hold_out(
    days: Sequence[DayFrames], index: int, n_primitives: int = 300, *, seed: int = 0
) -> Fold:
    """Learn a codebook from all ``days`` but ``days[index]``, and apply it to every day."""
    train = list(days)
    day = train.pop(index)
    codebook = Codebook(n_primitives, max_frames=20_000, random_state=seed)
    codebook.fit(np.concatenate([d.X for d in train]))
    symbols = [codebook.predict(d.X) for d in train]
    return Fold(n_primitives, train, symbols, day, codebook.predict(day.X))


def day_scores(day: DayFrames, predicted: NDArray[np.str_]) -> dict[str, float]:
    """Score one day's labels in %. The segment score counts tagged activities only."""
    segments = segment_f1(day.y, predicted, ignore=["not tagged"], breaks=day.breaks)
    return {
        "accuracy": 100 * accuracy(day.y, predicted),
        "balanced": 100 * balanced_accuracy(day.y, predicted),
        "segment F1": 100 * segments,
    }


def on_the_clock(day: DayFrames, labels: NDArray[Any], step: int = 20) -> NDArray[np.object_]:
    """Return the label every ``step`` seconds from 8:00 to 24:00, or None with the watch off.

    For drawing: an over-segmented day has more segments than a chart can hold.
    """
    times = np.arange(8 * 3600, 24 * 3600, step)
    frame = np.searchsorted(day.clock, times).clip(max=len(day.clock) - 1)
    drawn = np.asarray(labels)[frame].astype(object)
    drawn[np.abs(day.clock[frame] - times) > step] = None
    return drawn


def _one_day(days: list[DayFrames], index: int, sizes: Sequence[int], seed: int) -> pd.DataFrame:
    rows = []
    for size in sizes:
        fold = hold_out(days, index, size, seed=seed)
        for method in ("HMM", "HMM+C"):
            row = {"person": fold.day.person, "day": fold.day.day, "M": size, "method": method}
            rows.append(row | day_scores(fold.day, fold.predict(fold.fit(method))))
    return pd.DataFrame(rows)


@experiment("simulated: wristwatch days")
def wrist_codebook_sizes(
    seed: int, *, sizes: Sequence[int] = SIZES, people: Sequence[int] = (1, 2), n_jobs: int = 1
) -> pd.DataFrame:
    """Score each held-out day with codebooks of each size, one person at a time (Figure 7)."""
    everyone = [wrist_frames(seed, person=person) for person in people]
    tasks = [delayed(_one_day)(days, i, sizes, seed) for days in everyone for i in range(len(days))]
    return pd.concat(run_jobs(tasks, n_jobs, "days"), ignore_index=True)


def _settings_of_one_day(days: list[DayFrames], index: int, seed: int) -> pd.DataFrame:
    fold = hold_out(days, index, seed=seed)
    learned = fold.fit("CRF", weights="learned", min_duration=None)
    models: dict[tuple[str, float | None], Segmenter] = {
        ("HMM", None): fold.fit("HMM"),
        ("HMM+C", None): fold.fit("HMM+C"),
        ("CRF", None): fold.fit("CRF"),
        ("CRF, no κ", None): fold.fit("CRF", min_duration=None),
        ("learned, no κ", None): learned,
        ("learned", None): fold.fit("CRF", weights=learned.weights_),
    }
    for kappa in KAPPAS:
        models["paper's recursion", kappa] = fold.fit("HMM+C", min_duration=kappa)
        models["exact", kappa] = fold.fit("HMM+C", min_duration=kappa, decoder="exact")
    models |= {("k-mer length", k): fold.fit("CRF", kmer_length=k) for k in KMER_LENGTHS}
    models |= {("frame weight", w): fold.fit("HMM", weights=[w, 1]) for w in FRAME_WEIGHTS}
    rows = []
    for (name, setting), model in models.items():
        predicted = fold.predict(model)
        rows.append(
            {"day": fold.day.day, "model": name, "setting": setting}
            | day_scores(fold.day, predicted)
            | {f"w{i + 1}": weight for i, weight in enumerate(model.weights_)}
            | (100 * sensitivity(fold.day.y, predicted)).round(1).to_dict()
        )
    return pd.DataFrame(rows)


@experiment("simulated: wristwatch days")
def wrist_settings(seed: int, *, person: int = 1, n_jobs: int = 1) -> pd.DataFrame:
    """Vary κ, the k-mer length and the weights on each of one person's held-out days.

    A row has `day_scores`, the weights, and the sensitivity of each activity that the day holds.
    """
    days = wrist_frames(seed, person=person)
    tasks = [delayed(_settings_of_one_day)(days, i, seed) for i in range(len(days))]
    return pd.concat(run_jobs(tasks, n_jobs, "days"), ignore_index=True)

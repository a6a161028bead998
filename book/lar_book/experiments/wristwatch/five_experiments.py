"""Paper 2's protocol (section 8) on the simulated days, for "Subclassing"."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from joblib import delayed
from numpy.typing import NDArray
from scipy import stats
from threadpoolctl import threadpool_limits

from lar_core import Segmenter, confusion_table

from ...results import SEED, experiment
from .._jobs import run_jobs
from .simulated_days import day_scores, hold_out
from .simulated_frames import DayFrames, wrist_frames

PRIMITIVES = 300
SLOT_SECONDS = 600  # the paper does not say how finely it divides the day
UNTAGGED = "not tagged"
METHODS = ["HMM", "HMM+C", "CRF"]
EXPERIMENTS = ["none", "fixed", "silhouette", "PBM", "GDI33"]

PAPER_TABLE_4 = pd.DataFrame(
    [
        [60.7, 68.8, 75.1],
        [64.7, 71.9, 77.1],
        [64.1, 71.0, 76.3],
        [63.9, 70.8, 76.2],
        [64.1, 71.0, 76.3],
    ],
    pd.Index(EXPERIMENTS, name="experiment"),
    pd.Index(METHODS, name="method"),
)

Labels = NDArray[np.str_]


def known_variants(days: Sequence[DayFrames]) -> dict[str, int]:
    """Count the simulator's variants of each tagged activity that occur in ``days``."""
    pairs = {
        pair for day in days for pair in zip(day.y.tolist(), day.variant.tolist(), strict=True)
    }
    names = [name for name, _ in pairs if name != UNTAGGED]
    return {name: names.count(name) for name in sorted(set(names))}


def baselines(train: Sequence[DayFrames], test: DayFrames) -> dict[str, Labels]:
    """Label ``test`` without its signal. A time never seen gets the majority class."""
    n_slots = 24 * 3600 // SLOT_SECONDS
    *slots, now = ((day.clock // SLOT_SECONDS).astype(int) % n_slots for day in (*train, test))
    names, codes = np.unique(np.concatenate([day.y for day in train]), return_inverse=True)
    counts = np.zeros((n_slots, len(names)))
    np.add.at(counts, (np.concatenate(slots), codes), 1)
    majority = counts.sum(axis=0).argmax()
    likeliest = np.where(counts.any(axis=1), counts.argmax(axis=1), majority)
    hmm = Segmenter(n_slots, precomputed=True)
    hmm.fit(slots, [day.y for day in train], breaks=[day.breaks for day in train])
    return {
        "majority": np.full(len(now), names[majority]),
        "time of day": names[likeliest[now]],
        "time-of-day HMM": hmm.predict(now, breaks=test.breaks),
    }


def predictions(
    train: Sequence[DayFrames], test: DayFrames, seed: int = SEED, *, primitives: int = PRIMITIVES
) -> Iterator[tuple[str, str, Labels]]:
    """Yield each experiment and method, with its (frames,) labels for ``test``.

    All share one codebook, and the methods of an experiment share its subclasses. The experiment
    "uniform" has uniform transitions and no subclasses. A comma in a method's name marks a change
    that is not in the paper.
    """
    fold = hold_out([test, *train], 0, primitives, seed=seed)
    settings: dict[str, dict[str, Any]] = {
        "none": {},
        "fixed": {"subclasses": known_variants(train)},
        **{index: {"subclasses": index.lower()} for index in EXPERIMENTS[2:]},
        "uniform": {"transitions": "uniform"},
    }
    for name, setting in settings.items():
        subclassing = None
        for method in METHODS:
            model = fold.fit(method, subclassing=subclassing, random_state=seed, **setting)
            subclassing = model.subclassing_
            yield name, method, fold.predict(model)
            if method != "HMM":
                model.set_params(decoder="exact")
                yield name, f"{method}, exact", fold.predict(model)
    model = fold.fit("CRF", weights="learned", random_state=seed)
    yield "none", "CRF, learned", fold.predict(model)
    model.set_params(decoder="exact")
    yield "none", "CRF, learned, exact", fold.predict(model)
    for method, predicted in baselines(train, test).items():
        yield "baseline", method, predicted


def _fold(
    train: Sequence[DayFrames], test: DayFrames, seed: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    scores, counts = [], []
    with threadpool_limits(1):  # k-means then adds up in the same order for any n_jobs
        for name, method, predicted in predictions(train, test, seed):
            about = {"person": test.person, "day": test.day, "experiment": name, "method": method}
            scores.append(about | {"frames": len(predicted)} | day_scores(test, predicted))
            if test.person == 1 and name in EXPERIMENTS and method in METHODS:
                cells = confusion_table(test.y, predicted).melt(
                    ignore_index=False, value_name="frames"
                )
                counts.append(cells.reset_index().assign(**about))
    return pd.DataFrame(scores), pd.concat(counts) if counts else pd.DataFrame()


@lru_cache(maxsize=1)
def _all_folds(seed: int, n_jobs: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Hold out each day in turn, and train on that person's other days."""
    days = wrist_frames(seed)
    jobs = (
        delayed(_fold)([d for d in days if d.person == test.person and d is not test], test, seed)
        for test in days
    )
    folds = run_jobs(jobs, n_jobs, "held-out days", max_nbytes=None)
    scores, counts = zip(*folds, strict=True)
    return pd.concat(scores, ignore_index=True), pd.concat(c for c in counts if len(c))


@experiment("simulated: 21 wristwatch days")
def five_experiments(seed: int = SEED, *, n_jobs: int = 2) -> pd.DataFrame:
    """Score each held-out day, in per cent, under every experiment and method of `predictions`.

    Balanced accuracy averages over that day's activities. Segment F1 ignores "not tagged".
    """
    return _all_folds(seed, n_jobs)[0].copy()


@experiment("simulated: person 1's 11 wristwatch days")
def five_confusions(seed: int = SEED, *, n_jobs: int = 2) -> pd.DataFrame:
    """Count person 1's held-out frames by truth and prediction: Figures 8 and 10 to 13."""
    keys = ["experiment", "method", "truth", "predicted"]
    return _all_folds(seed, n_jobs)[1].groupby(keys)[["frames"]].sum().reset_index()


def significance(before: pd.Series, after: pd.Series) -> dict[str, float]:
    """Return a row of Table 7: the mean gain, and p-values for ``after`` being greater.

    Shapiro-Wilk tests the differences, which are what a paired t-test takes to be normal.
    """
    gain = after - before
    return {
        "gain": gain.mean(),
        "Shapiro-Wilk": stats.shapiro(gain).pvalue,
        "paired t": stats.ttest_rel(after, before, alternative="greater").pvalue,
        "Mann-Whitney": stats.mannwhitneyu(after, before, alternative="greater").pvalue,
        "Wilcoxon": stats.wilcoxon(gain, alternative="greater").pvalue,
    }

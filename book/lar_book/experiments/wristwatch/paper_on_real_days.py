"""Paper 2's methods and clock baselines on MMASH and ExtraSensory, for "Real days".

The folds are those of `rivals`, and the rows are as in `day_scores`.
"""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd
from joblib import delayed
from numpy.typing import NDArray

from lar_core import Codebook, Segmenter

from ...results import SEED, experiment
from .._jobs import run_jobs
from ..day_scores import frames_right, score_row
from ..real_days import UNKNOWN, Day, Fold, extrasensory_folds, mmash_folds
from ..rivals import PEOPLE
from .five_experiments import METHODS

# For each number of primitives, what follows a method's name and what is changed in it.
Variants = dict[int, dict[str, dict[str, Any]]]
LOG_COUNTS = False  # whichever is more accurate on the development set
WHOLE = "whole"  # minimum durations from whole diary entries alone
AS_PUBLISHED: Variants = {300: {"": {}}}
VARIANTS: Variants = {
    300: {
        "": {},
        ", silhouette": {"subclasses": "silhouette"},
        ", PBM": {"subclasses": "pbm"},
        ", GDI33": {"subclasses": "gdi33"},
        ", uniform": {"transitions": "uniform"},
        ", whole entries": {"min_duration": WHOLE},
        ", whole entries, uniform": {"min_duration": WHOLE, "transitions": "uniform"},
    },
    **{size: {f", {size} primitives": {}} for size in (50, 250, 400)},
}


def half_shortest(days: Sequence[Day], whole: bool) -> dict[str, int]:
    """Return paper 2's minimum durations: half of each activity's shortest instance.

    With ``whole``, an instance that touches a gap, unknown time or an end of the day may be a
    fragment and is passed over. An activity with nothing else takes its longest fragment.
    """
    rows = []
    for labels in (piece for day in days for piece in np.split(day.labels, day.breaks)):
        runs = [(name, len(list(run))) for name, run in groupby(labels)]
        names = [UNKNOWN, *(name for name, _ in runs), UNKNOWN]
        rows += [(*run, UNKNOWN in (names[i], names[i + 2])) for i, run in enumerate(runs)]
    table = pd.DataFrame(rows, columns=["activity", "frames", "cut"])
    kept = table[~table["cut"]] if whole else table
    shortest = kept.groupby("activity")["frames"].min()
    shortest = shortest.combine_first(table.groupby("activity")["frames"].max())
    return {str(name): max(int(n) // 2, 1) for name, n in shortest.items() if name != UNKNOWN}


def paper_timelines(
    fold: Fold, variants: Variants = AS_PUBLISHED, log: bool = False, seed: int = SEED
) -> dict[str, list[NDArray[Any]]]:
    """Return each method's timelines of the held-out days. ``log`` compresses the features."""
    train, test = fold
    labels = [d.labels for d in train]
    # To the paper every labelled entry is an instance, so unknown time is cut out like a gap.
    known = {d: np.flatnonzero(d.labels != UNKNOWN) for d in train}
    resumes = [(np.diff(k) > 1) | np.isin(k[1:], d.breaks) for d, k in known.items()]
    breaks = [np.flatnonzero(resume) + 1 for resume in resumes]
    durations = half_shortest(train, whole=True)

    def label(name: str, symbols: dict[Day, NDArray], size: int, **params: Any) -> list[NDArray]:
        if params.get("min_duration") == WHOLE:
            params["min_duration"] = None if name == "HMM" else durations
        model = Segmenter.from_paper(
            name, n_primitives=size, precomputed=True, random_state=seed, **params
        )
        sequences = [symbols[d][k] for d, k in known.items()]
        model.fit(sequences, [d.labels[k] for d, k in known.items()], breaks=breaks)
        return [model.predict(symbols[d], breaks=d.breaks) for d in test]

    hours = {d: d.hour.astype(np.int64) % 24 for d in (*train, *test)}
    counts = pd.crosstab(np.concatenate([hours[d] for d in train]), np.concatenate(labels))
    counts = counts.drop(columns=UNKNOWN, errors="ignore")
    majority = counts.sum().idxmax()
    usual = counts[counts.any(axis=1)].idxmax(axis=1).reindex(range(24), fill_value=majority)
    answers = {
        "majority class": [np.full(len(d.labels), majority) for d in test],
        "hour": [usual.to_numpy()[hours[d]] for d in test],
        "hour HMM": label("HMM", hours, 24),
    }
    X = {d: d.features["paper"] for d in hours}
    if log:
        X = {d: np.sign(x) * np.log1p(np.abs(x)) for d, x in X.items()}
    for size, changes in variants.items():
        codebook = Codebook(size, random_state=seed).fit(np.vstack([X[d] for d in train]))
        symbols = {d: codebook.predict(x) for d, x in X.items()}
        for suffix, params in changes.items():
            answers |= {name + suffix: label(name, symbols, size, **params) for name in METHODS}
    return answers


def paper_rows(
    fold: Fold, variants: Variants = VARIANTS, log: bool = False, seed: int = SEED
) -> list[dict[str, Any]]:
    """Score one fold. A "truth" row also counts the frames whose minimum duration is 1."""
    answers, rows = paper_timelines(fold, variants, log, seed), []
    free = {
        column: [name for name, n in half_shortest(fold[0], whole).items() if n == 1]
        for column, whole in (("free", False), ("free, whole entries", True))
    }
    for i, day in enumerate(fold[1]):
        counts = {column: np.isin(day.labels, names).sum() for column, names in free.items()}
        rows.append(score_row(day, "truth", day.labels) | counts)
        rows += [score_row(day, method, paths[i]) for method, paths in answers.items()]
    return rows


def share_free(table: pd.DataFrame) -> pd.Series:
    """Return the per cent of known frames whose minimum duration is 1, by each way of taking it."""
    truth = table.query("method == 'truth'")
    return 100 * truth.filter(like="free").sum() / frames_right(truth).to_numpy().sum()


def _table(folds: Any, people: Iterable[str], log: bool, seed: int, n_jobs: int) -> pd.DataFrame:
    tables = []
    for group in people:
        calls = [delayed(paper_rows)(fold, VARIANTS, log, seed) for fold in folds(group)]
        tables.append(pd.DataFrame(sum(run_jobs(calls, n_jobs, "folds"), [])).assign(people=group))
    return pd.concat(tables, ignore_index=True)


@experiment("real: ExtraSensory, each wearer's days held out", needs=("extrasensory",))
def real_days_paper(seed: int, people: Iterable[str] = PEOPLE, n_jobs: int = 1) -> pd.DataFrame:
    """Run paper 2's protocol on ExtraSensory: a model per person, with one day left out."""
    return _table(extrasensory_folds, people, False, seed, n_jobs)


@experiment("real: MMASH, people held out", needs=("mmash",))
def real_days_mmash(seed: int, people: Iterable[str] = PEOPLE, n_jobs: int = 1) -> pd.DataFrame:
    """Run paper 2's methods on MMASH. With one day a person, they learn from other people."""
    return _table(mmash_folds, people, LOG_COUNTS, seed, n_jobs)

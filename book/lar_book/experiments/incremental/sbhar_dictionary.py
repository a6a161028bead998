"""Paper 3's experiment on SBHAR, under several readings. See "The dictionary on real data"."""

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from joblib import delayed
from numpy.typing import NDArray
from sklearn.model_selection import GroupKFold, cross_val_predict
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from lar_core import ActivityDictionary, match_ids, recognition_rates

from ...results import experiment
from .._jobs import run_jobs
from .streams import (
    SBHAR_ACTIVITIES,
    Frames,
    fit_projection,
    sbhar_stream,
    sbhar_windows,
    simulated_projection,
    simulated_stream,
    unlabelled_projection,
)

ORDERS = ("shuffled", "person by person")
RESPONSES = (*SBHAR_ACTIVITIES, "spurious")
SMALL_GRID: dict[str, Any] = {"n_states": (3,), "n_mix": (2, 4)}

# What each reading changes. All but "full grid" choose their models from the small grid.
READINGS: dict[str, dict[str, Any]] = {
    "as printed": SMALL_GRID,
    "full grid": {},
    "mean": SMALL_GRID | {"novelty": "mean"},
    "mean, span 10": SMALL_GRID | {"novelty": "mean", "span": 10},
    "wait": SMALL_GRID | {"novelty": "wait"},
    "wait, span 10": SMALL_GRID | {"novelty": "wait", "span": 10},
    "wait, span 10, γ1 = 1": SMALL_GRID | {"novelty": "wait", "span": 10, "gamma1": 1.0},
    "as printed, leaking": SMALL_GRID | {"leak": True},
    "wait, leaking": SMALL_GRID | {"novelty": "wait", "leak": True},
}

_projection = cache(unlabelled_projection)


def many_to_one_rate(truth: NDArray, ids: NDArray) -> float:
    """Return the mean recognition rate when each id is named after its most frequent activity.

    Spurious ids cost nothing: an id for every frame would score 1.
    """
    names = pd.crosstab(ids, truth).idxmax(axis=1)
    return float(pd.Series(names[ids].to_numpy() == truth).groupby(truth).mean().mean())


def score_stream(truth: NDArray, ids: NDArray) -> dict[str, float]:
    """Return the number of ids, two mean rates (%), and the frames in each cell of Table I."""
    names = match_ids(truth, ids)
    responded = np.array([names.get(i, "spurious") for i in ids.tolist()])
    return {
        "found": len(set(ids.tolist())),
        "one to one": 100 * recognition_rates(truth, ids).mean(),
        "many to one": 100 * many_to_one_rate(truth, ids),
    } | {
        f"{shown}>{answer}": int(np.sum((truth == shown) & (responded == answer)))
        for shown, answer in product(SBHAR_ACTIVITIES, RESPONSES)
    }


def table_one(scores: pd.DataFrame) -> pd.DataFrame:
    """Pool rows of `score_stream` into a confusion matrix whose rows sum to 100."""
    cells = [[scores[f"{a}>{b}"].sum() for b in RESPONSES] for a in SBHAR_ACTIVITIES]
    counts = pd.DataFrame(
        cells, pd.Index(SBHAR_ACTIVITIES, name="presented"), pd.Index(RESPONSES, name="responded")
    )
    return 100 * counts.div(counts.sum(axis=1), axis=0)


def learn(stream: Frames, seed: int, *, leak: bool = False, **settings: Any) -> NDArray[np.int64]:
    """Return the paper's ids for ``stream``. With ``leak``, PCA sees all of it in advance."""
    projection = fit_projection(stream.X) if leak else _projection()
    learner = ActivityDictionary(method="paper", random_state=seed, **settings)
    return learner.fit_predict(projection.transform(stream.X))


@experiment("real: HAPT", needs=("hapt",))
def sbhar_printed(seed: int, *, streams: int = 100, n_jobs: int = 1) -> pd.DataFrame:
    """Run the algorithms as printed on streams in both orders: a row per stream."""
    return _compare(["as printed"], range(seed, seed + streams), n_jobs)


@experiment("real: HAPT", needs=("hapt",))
def sbhar_readings(
    seed: int, *, streams: int = 10, readings: Sequence[str] = tuple(READINGS), n_jobs: int = 1
) -> pd.DataFrame:
    """Run every reading on the first streams of `sbhar_printed`: a row per reading and stream."""
    return _compare(readings, range(seed, seed + streams), n_jobs)


@experiment("real: HAPT", needs=("hapt",))
def sbhar_svm(seed: int, *, folds: int = 5, n_jobs: int = 1) -> pd.DataFrame:
    """Score an untuned SVM on held-out people: a row per person, with the size of their data."""
    X, labels, person = sbhar_windows()
    split = GroupKFold(folds, shuffle=True, random_state=seed)
    model = make_pipeline(StandardScaler(), SVC())
    predicted = cross_val_predict(model, X, labels, groups=person, cv=split, n_jobs=n_jobs)
    right = pd.DataFrame({"person": person, "activity": labels, "right": predicted == labels})
    rates = 100 * right.pivot_table("right", "person", "activity")[list(SBHAR_ACTIVITIES)]
    return rates.assign(windows=right.groupby("person").size(), features=X.shape[1]).reset_index()


def _compare(readings: Iterable[str], seeds: range, n_jobs: int) -> pd.DataFrame:
    cases = list(product(readings, ORDERS, seeds))
    jobs = (delayed(_one_stream)(*case) for case in cases)
    return pd.DataFrame(run_jobs(jobs, n_jobs, "streams"))


def _one_stream(reading: str, order: str, seed: int) -> dict[str, Any]:
    stream = sbhar_stream(seed, shuffled=order == "shuffled")
    scores = score_stream(stream.labels, learn(stream, seed, **READINGS[reading]))
    return {"reading": reading, "order": order, "stream": seed} | scores


@experiment("simulated: six activities, each occurring twice")
def simulated_dictionary(seed: int) -> pd.DataFrame:
    """Run paper 3's learner on the ten streams of "Growing the dictionary": a row per stream."""
    projection, rows = simulated_projection(SBHAR_ACTIVITIES), []
    for number in range(seed, seed + 10):
        stream = simulated_stream(SBHAR_ACTIVITIES * 2, 800, number, shuffled=True)
        learner = ActivityDictionary(method="paper", random_state=seed, **SMALL_GRID)
        ids = learner.fit_predict(projection.transform(stream.X))
        rows.append({"stream": number} | score_stream(stream.labels, ids))
    return pd.DataFrame(rows)

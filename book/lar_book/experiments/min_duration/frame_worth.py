"""What weighting the frames does to accuracy and confidence. See "How much is a frame worth?"."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.base import clone

from ...results import experiment
from ..real_days import UNKNOWN, mmash_folds
from ..rivals import DAY_FOREST, SEGMENTERS, fit
from .simulated_runs import KAPPA, Simulation, belt_frames, simulation

WEIGHTS = tuple(2.0**-n for n in range(9))
DECODERS = {
    "no constraint": (1, "exact"),
    "paper's recursion": (KAPPA, "paper"),
    "exact": (KAPPA, "exact"),
}


def reliability(sure: NDArray[np.float64], right: NDArray[np.bool_]) -> pd.DataFrame:
    """Group (frames,) answers by tenths of confidence.

    Returns each occupied group's ``frames``, mean ``confidence`` and ``accuracy``, in per cent.
    """
    answers = pd.DataFrame({"confidence": 100 * sure, "accuracy": 100.0 * right})
    groups = answers.groupby(np.minimum(10 * sure, 9).astype(int))
    return groups.mean().assign(frames=groups.size()).reset_index(drop=True)


def weighted(sim: Simulation, weight: float) -> Simulation:
    """Return the simulation with every frame's log scores multiplied by a positive ``weight``."""
    runs = [run._replace(log_emit=weight * run.log_emit) for run in sim.runs]
    return Simulation(sim.model, runs, sim.majority)


def sweep(sims: Sequence[Simulation], weights: Iterable[float] = WEIGHTS) -> pd.DataFrame:
    """Return the mean ``accuracy`` over simulations for each ``weight`` and ``decoder``."""
    rows = [
        (weight, name, np.mean([weighted(sim, weight).accuracy(*how) for sim in sims]))
        for weight in weights
        for name, how in DECODERS.items()
    ]
    return pd.DataFrame(rows, columns=["weight", "decoder", "accuracy"])


@experiment("simulated: belt phone")
def belt_weights(seed: int, *, collections: int = 8) -> pd.DataFrame:
    """Decode the collections of "Simulated runs" three ways, at each weight."""
    tables = []
    for collection in range(seed, seed + collections):
        features, activities = belt_frames(collection)
        sims = [simulation(features, activities, number) for number in range(10)]
        tables.append(sweep(sims).assign(collection=collection))
    return pd.concat(tables, ignore_index=True)


@experiment("real: MMASH people 1-11, held out", needs=("mmash",))
def mmash_reliability(
    seed: int, methods: Iterable[str] = ("textbook Viterbi", "tuned")
) -> pd.DataFrame:
    """Return the `reliability` of the textbook and the tuned model, over all held-out frames."""
    forest, tables = clone(DAY_FOREST).set_params(random_state=seed), []
    for method in methods:
        sure, right = [], []
        for train, test in mmash_folds():
            model = fit(train, "plain", forest, **SEGMENTERS[method])
            for day in test:
                X, known = day.features["plain"], day.labels != UNKNOWN
                found = model.predict(X, breaks=day.breaks)[known]
                probabilities = model.predict_proba(X, breaks=day.breaks)
                sure.append(probabilities[known, np.searchsorted(model.classes_, found)])
                right.append(found == day.labels[known])
        table = reliability(np.concatenate(sure), np.concatenate(right))
        tables.append(table.assign(method=method))
    return pd.concat(tables, ignore_index=True)

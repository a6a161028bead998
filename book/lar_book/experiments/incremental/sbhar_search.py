"""Paper 3's search for γ1, γ2 and the buffer, repeated. See "The dictionary on real data"."""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from joblib import delayed

from lar_core import change_thresholds
from lar_core.discovering.paper_learner import PaperLearner

from ...results import experiment
from .._jobs import run_jobs
from .sbhar_dictionary import ORDERS, SMALL_GRID, _projection, score_stream
from .streams import sbhar_stream

PEOPLE = {"1-15": range(1, 16), "16-30": range(16, 31), "all 30": range(1, 31)}
GAMMAS = tuple(step / 10 for step in range(11))  # the paper's grids
BUFFERS = tuple(range(0, 101, 5))
SETTINGS = ["family", "novelty", "span", "gamma1", "gamma2", "buffer"]
# Readings of what the paper leaves open; and a departure from its thresholds, which come from VS.
FAMILIES = {
    "as described": list(product(["sum", "mean", "wait"], [1, 10, 30])),
    "all frames": list(product(["wait"], [1, 10, 30])),
}


class _AllFrames(PaperLearner):
    """Take the thresholds from all of an activity's training frames, not the last tenth."""

    def _learn(self, ids: list[int]) -> bool:
        frames = self._frames[: self._n_training]
        if done := super()._learn(ids):
            scores = self.activities[-1].model.window_scores(frames, self.span) / self.span
            lower, upper = change_thresholds(scores, self.gamma1, self.gamma2)
            self.activities[-1] = self.activities[-1]._replace(lower=lower, upper=upper)
        return done


def one_stream(setting: dict[str, Any], people: str, order: str, seed: int) -> dict[str, Any]:
    """Return a row of `score_stream` for some `SETTINGS`. "All frames" uses plain mixtures."""
    stream = sbhar_stream(seed, shuffled=order == "shuffled", people=PEOPLE[people])
    options: dict[str, Any] = {name: setting[name] for name in SETTINGS[1:]} | SMALL_GRID
    if setting["family"] == "all frames":
        options["n_states"] = (1,)
        learner: PaperLearner = _AllFrames(300, seed, **options)
    else:
        learner = PaperLearner(300, seed, **options)
    ids = np.append(learner.push(_projection().transform(stream.X)), learner.pending())
    about = {"people": people, "order": order, "stream": seed}
    return setting | about | score_stream(stream.labels, ids)


def _try(settings: list[dict[str, Any]], seeds: range, n_jobs: int) -> pd.DataFrame:
    jobs = (delayed(one_stream)(s, "1-15", "shuffled", seed) for s in settings for seed in seeds)
    table = pd.DataFrame(run_jobs(jobs, n_jobs, "streams"))
    return table.groupby(SETTINGS, sort=False)[["found", "one to one"]].mean().reset_index()


def _best(table: pd.DataFrame) -> dict[str, Any]:
    return table.nlargest(1, "one to one")[SETTINGS].to_dict("records")[0]


@experiment("real: HAPT people 1-15", needs=("hapt",), first=True)
def sbhar_search(seed: int, *, streams: int = 5, n_jobs: int = 1) -> pd.DataFrame:
    """Search the reading with γ1, then γ2, then the buffer: a row for each setting tried."""
    seeds, tables = range(seed, seed + streams), []
    for family, readings in FAMILIES.items():
        first = [
            dict(zip(SETTINGS, (family, *reading, gamma1, min(gamma1, 0.1), 20), strict=True))
            for reading, gamma1 in product(readings, GAMMAS)
        ]
        tables.append(_try(first, seeds, n_jobs).assign(searching="gamma1"))
        for name, values in ("gamma2", GAMMAS), ("buffer", BUFFERS):
            best = _best(tables[-1])
            allowed = [v for v in values if name == "buffer" or v <= best["gamma1"]]
            others = [best | {name: value} for value in allowed]
            tables.append(_try(others, seeds, n_jobs).assign(searching=name))
    return pd.concat(tables, ignore_index=True)


def chosen(family: str = "as described") -> dict[str, Any]:
    """Return the setting at which the recorded search ended."""
    return _best(sbhar_search.recorded().query(f"family == '{family}' and searching == 'buffer'"))


@experiment("real: HAPT", needs=("hapt",))
def sbhar_searched(seed: int, *, streams: int = 100, n_jobs: int = 1) -> pd.DataFrame:
    """Score the chosen settings: on all 30 people as the paper does, and on people 16-30 alone."""
    cases = [("as described", "all 30", streams), ("as described", "16-30", streams // 5)]
    cases.append(("all frames", "all 30", streams // 5))
    jobs = (
        delayed(one_stream)(chosen(family), people, order, number)
        for family, people, count in cases
        for order, number in product(ORDERS, range(seed, seed + count))
    )
    return pd.DataFrame(run_jobs(jobs, n_jobs, "streams"))

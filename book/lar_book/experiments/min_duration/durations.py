"""A semi-Markov decoder beside Viterbi, on real recordings. See "Explicit durations"."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from joblib import delayed
from numpy.typing import NDArray
from scipy.stats import lognorm
from sklearn.ensemble import RandomForestClassifier

from lar_core import Segmenter, segment_table, viterbi

from ...results import experiment
from .._jobs import run_jobs
from ..day_scores import score_row
from ..real_days import Day, Fold
from ..rivals import HAPT_KAPPA, WATCH_KAPPA, fit, hapt_folds, watch_folds

Floats = NDArray[np.float64]
LONGEST = 200  # frames in a segment


def semi_markov(log_start: Floats, log_jump: Floats, log_stay: Floats, log_emit: Floats) -> NDArray:
    """Return the best (T,) path, where ``log_stay[d - 1, j]`` scores a segment of d frames in j.

    ``log_jump`` (N, N) scores the state that follows a segment, and ``log_emit`` must be finite.
    """
    T, N = log_emit.shape
    total = np.vstack([np.zeros(N), log_emit.cumsum(axis=0)])
    enter, (source, length) = np.tile(log_start, (T + 1, 1)), np.zeros((2, T + 1, N), int)
    for t in range(1, T + 1):
        d = np.arange(1, min(t, len(log_stay)) + 1)
        ways = enter[t - d] + log_stay[d - 1] + total[t] - total[t - d]
        ended, length[t] = ways.max(axis=0), d[ways.argmax(axis=0)]
        jumps = ended[:, None] + log_jump
        enter[t], source[t] = jumps.max(axis=0), jumps.argmax(axis=0)
    path, t, j = np.empty(T, int), T, ended.argmax()
    while t > 0:
        path[t - length[t, j] : t] = j
        t, j = t - length[t, j], source[t - length[t, j], j]
    return path


def segment_lengths(days: Sequence[Day]) -> pd.DataFrame:
    """Return the ``activity`` and the ``frames`` of every segment."""
    segments = pd.concat(segment_table(day.labels) for day in days)
    return segments.assign(frames=segments["end"] - segments["start"])[["activity", "frames"]]


def lognormal_stays(visits: pd.DataFrame, classes: NDArray[Any]) -> Floats:
    """Fit each activity's lengths by a log-normal; return `semi_markov`'s ``log_stay``."""
    logs = np.log(visits["frames"]).groupby(visits["activity"])
    mean, spread = (values[classes].to_numpy() for values in (logs.mean(), logs.std()))
    density = lognorm.pdf(np.arange(1, LONGEST + 1)[:, None], spread, scale=np.exp(mean))
    return np.log(density / density.sum(axis=0))


def jumps(model: Segmenter) -> Floats:
    """Return `semi_markov`'s ``log_jump``: the model's transitions, given that it leaves."""
    moves = model.transitions_ * (1 - np.eye(len(model.classes_)))
    with np.errstate(divide="ignore"):
        return np.log(moves / moves.sum(axis=1, keepdims=True))


def compare(fold: Fold, kappa: int, seed: int) -> list[dict[str, Any]]:
    """Decode one forest's scores in each way; the rows are as in `day_scores`."""
    (train, test), rows = fold, []
    model = fit(train, "plain", RandomForestClassifier(), prior_weight=1, random_state=seed)
    stay, chain = (
        lognormal_stays(segment_lengths(train), model.classes_),
        (model.log_start_, model.log_trans_),
    )
    for day in test:
        scores = model.log_scores(day.features["plain"])
        paths = {
            "forest alone": scores.argmax(axis=1),
            "geometric": viterbi(*chain, scores).path,
            "minimum": viterbi(*chain, scores, kappa).path,
            "log-normal": semi_markov(model.log_start_, jumps(model), stay, scores),
        }
        rows.append(score_row(day, "truth", day.labels))
        rows += [score_row(day, name, model.classes_[path]) for name, path in paths.items()]
    return rows


def _table(folds: list[Fold], kappa: int, seed: int, n_jobs: int) -> pd.DataFrame:
    calls = (delayed(compare)(fold, kappa, seed) for fold in folds)
    return pd.DataFrame(sum(run_jobs(calls, n_jobs, "folds"), []))


@experiment("real: seglearn's watch exercises, one person held out at a time")
def durations_watch(seed: int, n_jobs: int = 1) -> pd.DataFrame:
    """Compare three laws of duration on the watch exercises."""
    return _table(watch_folds(seed), WATCH_KAPPA, seed, n_jobs)


@experiment("real: HAPT's whole recordings, six people held out at a time", needs=("hapt",))
def durations_hapt(seed: int, n_jobs: int = 1) -> pd.DataFrame:
    """Compare them on HAPT."""
    return _table(hapt_folds(), HAPT_KAPPA, seed, n_jobs)


visit_lengths = segment_lengths  # its released name

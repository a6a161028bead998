"""Discovery on HAPT's recordings as they are. See "A timeline with no diary"."""

import time
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd
from hmmlearn.hmm import GaussianHMM
from joblib import Parallel, delayed
from numpy.typing import NDArray
from sklearn.decomposition import PCA
from sklearn.metrics import adjusted_mutual_info_score
from sklearn.preprocessing import scale

from data_generators import Stream, load_hapt
from lar_core import (
    ActivityDictionary,
    discover_offline,
    recognition_rates,
    sbhar_features,
    window_labels,
)
from lar_core.discovering.offline import slow_directions

from ...results import experiment
from .streams import SBHAR_ACTIVITIES

WINDOW, HOP, MIN_DURATION = 50, 12, 50
EAGER = 4  # the evidence asked of a learner whose entries will be merged
CLAP_PEOPLE = (16, 17, 18, 19, 20)
Array = NDArray[Any]


def frames(recordings: Iterable[Stream]) -> tuple[Array, Array]:
    """Return the features and labels of 1 s windows every 0.24 s, the recordings end to end."""
    parts = [
        (
            sbhar_features(r.acc, r.gyro, window=WINDOW, hop=HOP),
            window_labels(r.labels, WINDOW, HOP),
        )
        for r in recordings
    ]
    X, y = map(np.concatenate, zip(*parts, strict=True))
    return X, y


def score(truth: Array, ids: Array) -> dict[str, float]:
    """Score the frames of the six activities. The other frames were there to be labelled too."""
    six = np.isin(truth, SBHAR_ACTIVITIES)
    return {
        "AMI": round(adjusted_mutual_info_score(truth[six].astype(str), ids[six]), 4),
        "recognised": round(100 * recognition_rates(truth[six], ids[six]).mean(), 2),
        "ids": len(set(ids.tolist())),
    }


def _told(Z: Array, seed: int) -> Array:
    """Keep the likeliest of three Gaussian HMMs with six states."""
    fits = [GaussianHMM(6, "diag", n_iter=30, random_state=seed + i).fit(Z) for i in range(3)]
    return max(fits, key=lambda model: model.score(Z)).predict(Z)


def _one(recordings: list[Stream], seed: int, joined: bool) -> list[dict[str, Any]]:
    X, y = frames(recordings)
    eager = ActivityDictionary(MIN_DURATION, evidence=EAGER)
    methods: dict[str, Callable[[], Array]] = {
        "one id": lambda: np.zeros(len(X), int),
        "online": lambda: ActivityDictionary(MIN_DURATION).fit_predict(X),
        "online, eager": lambda: eager.fit_predict(X),
        "eager, merged to six": lambda: eager.merged(6),
        "offline": lambda: discover_offline(X, MIN_DURATION),
    }
    if joined:
        methods["merged to six"] = lambda: ActivityDictionary(MIN_DURATION).fit(X).merged(6)
    else:
        components = PCA(10, random_state=seed).fit_transform(scale(X))
        methods["HMM, 6 states given"] = lambda: _told(components, seed)
        methods["HMM on slow features, 6 states given"] = lambda: _told(
            slow_directions(X, MIN_DURATION // 8), seed
        )
    row = {"person": recordings[0].person, "recording": recordings[0].name}
    return [row | {"method": name} | score(y, run()) for name, run in methods.items()]


@experiment("real: HAPT", needs=("hapt",))
def hapt_discovery(
    seed: int, people: Iterable[int] = range(1, 31), n_jobs: int = 1
) -> pd.DataFrame:
    """Score each method on each recording alone."""
    chosen = [r for r in load_hapt() if r.person in people]
    found = Parallel(n_jobs)(delayed(_one)([r], seed, False) for r in chosen)
    return pd.DataFrame([row for rows in found for row in rows])


@experiment("real: HAPT", needs=("hapt",))
def hapt_sittings(seed: int, people: Iterable[int] = range(1, 31), n_jobs: int = 1) -> pd.DataFrame:
    """Score each method on each person's recordings, joined."""
    everyone = load_hapt()
    joined = [[r for r in everyone if r.person == person] for person in people]
    found = Parallel(n_jobs)(delayed(_one)(own, seed, True) for own in joined)
    return pd.DataFrame([row for rows in found for row in rows])


@experiment("real: HAPT", needs=("hapt",), packages=("claspy",))
def hapt_clap(seed: int) -> pd.DataFrame:
    """Run CLaP, with its defaults, on the six raw axes of five people's first recordings."""
    from claspy.state_detection import AgglomerativeCLaPDetection

    everyone, rows = load_hapt(), []
    for person in CLAP_PEOPLE:
        first = next(r for r in everyone if r.person == person)
        began = time.process_time()
        clap = AgglomerativeCLaPDetection(n_jobs=1)
        ids = window_labels(clap.fit_predict(np.hstack([first.acc, first.gyro])), WINDOW, HOP)
        middle = time.process_time()
        X, y = frames([first])
        ours = discover_offline(X, MIN_DURATION)
        took = {"CLaP": middle - began, "offline": time.process_time() - middle}
        for method, found in ("CLaP", ids), ("offline", ours):
            row = {"person": person, "recording": first.name, "method": method}
            rows.append(row | score(y, found) | {"seconds": round(took[method], 1)})
    return pd.DataFrame(rows)

"""What a reader would try today in place of one HMM per activity. See "Real gestures"."""

import warnings
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from joblib import delayed
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter1d
from scipy.signal import resample
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.linear_model import RidgeClassifierCV
from sklearn.model_selection import LeaveOneGroupOut, cross_val_predict
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from data_generators import load_actrectut, load_utd_mhad
from lar_core import Segmenter, event_counts

from ...results import experiment
from .._jobs import run_jobs
from ..rivals import WIDTHS
from .real_gestures import DATA
from .real_spotting import Block, blocks, mean_f1

REACH = 8  # frames either side, which is 2 s


def with_neighbours(X: NDArray[np.float64]) -> NDArray[np.float64]:
    """Set the features of the frames within `REACH` side by side."""
    rows = np.arange(len(X))[:, None] + np.arange(-REACH, REACH + 1)
    return X[rows.clip(0, len(X) - 1)].reshape(len(X), -1)


def tree_timelines(training: list[Block], tests: list[Block], seed: int) -> list[dict[str, Any]]:
    """Label each test block by the trees' moving average, and by the same trees in a `Segmenter`.

    Both are tuned on the training blocks, each scored by trees that were grown without it.
    """
    X, y = np.vstack([with_neighbours(b.X) for b in training]), [b.y for b in training]
    groups = np.repeat(np.arange(len(y)), [*map(len, y)])
    trees = ExtraTreesClassifier(random_state=seed).fit(X, np.concatenate(y))
    options = {"groups": groups, "cv": LeaveOneGroupOut(), "method": "predict_proba"}
    held_out = cross_val_predict(trees, X, np.concatenate(y), **options)
    sequences = [held_out[groups == i] for i in range(len(y))]

    def averaged(probabilities: NDArray[np.float64], width: int) -> NDArray[Any]:
        return trees.classes_[uniform_filter1d(probabilities, width, axis=0).argmax(axis=1)]

    def score(width: int) -> float:
        return mean_f1(np.concatenate(y), np.concatenate([averaged(p, width) for p in sequences]))

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Tuned for accuracy")  # mean F1 shows what it misses
        model = Segmenter(classifier="precomputed").fit(sequences, y)
    width = max(WIDTHS, key=score)
    return [
        {"trees, moving average": averaged(p, width), "trees in Segmenter": model.predict(p)}
        for p in (trees.predict_proba(with_neighbours(b.X)) for b in tests)
    ]


def tree_fold(
    people: dict[int, list[Block]], person: int, held: int | None, seed: int
) -> list[dict[str, Any]]:
    """Test on one block of ``person``; or, if ``held`` is None, train on the other person."""
    own = people[person]
    tested = range(len(own)) if held is None else [held]
    training = people[3 - person] if held is None else own[:held] + own[held + 1 :]
    split = "other person" if held is None else "same person"
    timelines = tree_timelines(training, [own[i] for i in tested], seed)
    return [
        {"split": split, "person": person, "block": i, "method": method}
        | {"mean F1": round(mean_f1(own[i].y, labels), 2)}
        | dict(event_counts(own[i].y, labels)[["true events", "insertions", "deletions"]])
        for i, found in zip(tested, timelines, strict=True)
        for method, labels in found.items()
    ]


@experiment("real: ActRecTut's gesture streams", needs=("actrectut",))
def actrectut_trees(seed: int, n_jobs: int = 1) -> pd.DataFrame:
    """Score extremely randomised trees on the hand's frames and folds of `actrectut_spotting`."""
    people = {stream.person: blocks(stream, "hand") for stream in load_actrectut()}
    calls = (delayed(tree_fold)(people, *at, seed) for at in product(people, [0, 1, 2, 3, None]))
    return pd.DataFrame(sum(run_jobs(calls, n_jobs, "folds"), []))


@experiment(DATA, needs=("utd-mhad",), packages=("aeon",))
def utd_minirocket(seed: int) -> pd.DataFrame:
    """Leave one person out of MiniRocket and a ridge classifier, both at their usual settings.

    Each trial is stretched to 128 samples. Each of its axes is standardised.
    """
    from aeon.transformations.collection.convolution_based import MiniRocket

    trials = load_utd_mhad()
    X = np.array([resample(np.hstack([t.acc, t.gyro]), 128).T for t in trials])
    X = (X - X.mean(axis=2, keepdims=True)) / X.std(axis=2, keepdims=True)
    y, people = np.array([t.action for t in trials]), np.array([t.person for t in trials])
    rows = []
    for person in np.unique(people):
        test, rocket = people == person, MiniRocket(random_state=seed)
        ridge = make_pipeline(StandardScaler(), RidgeClassifierCV(np.logspace(-3, 3, 10)))
        ridge.fit(rocket.fit_transform(X[~test]), y[~test])
        rows.append((person, 100 * ridge.score(rocket.transform(X[test]), y[test])))
    return pd.DataFrame(rows, columns=["person", "accuracy"])

"""`Segmenter`'s defaults beside their baselines, on four real data sets.

See "How much is a frame worth?" and "Real days". Every method in a fold has the same forest.
"""

import warnings
from collections.abc import Iterable, Sequence
from typing import Any, Self

import numpy as np
import pandas as pd
from joblib import delayed
from joblib import hash as fingerprint
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter1d
from sklearn.base import BaseEstimator, clone
from sklearn.ensemble import RandomForestClassifier

from data_generators import Stream, load_hapt, load_watch
from lar_core import Segmenter, window_labels, wrist_features
from lar_core.segmenting.confidence import hours_with_range

from ..results import experiment
from ._jobs import run_jobs
from .day_scores import score_row
from .min_duration.decoders import HAPT_ACTIVITIES, HOP, WINDOW
from .real_days import UNKNOWN, Day, Fold, extrasensory_folds, mmash_folds, people_held_out

WATCH_KAPPA, HAPT_KAPPA = 8, 3  # minimum durations, in frames
# Neighbouring frames of a day are much alike, so a tree needs only some of them.
DAY_FOREST = RandomForestClassifier(60, min_samples_leaf=3, max_samples=0.3)
WIDTHS = (1, 3, 5, 9, 15, 31, 61, 121)  # frames in a moving average
PRIOR_WEIGHTS = tuple(np.arange(7) / 4)  # the grid of Segmenter(tune_for="f1")
FOLDS = 4  # as in Segmenter's own search
PEOPLE = ("development", "test")
SEGMENTERS: dict[str, dict[str, Any]] = {
    "textbook Viterbi": {"prior_weight": 1.0},
    "tuned": {},
    "tuned for balance": {"tune_for": "balanced"},
    "tuned for F1": {"tune_for": "f1"},
}


class _Remembered(BaseEstimator):
    """Grow each forest once, however many methods train it on the same frames."""

    def __init__(self, forest: Any, grown: dict[str, Any]) -> None:
        self.forest, self.grown = forest, grown

    def __sklearn_clone__(self) -> Self:
        return type(self)(self.forest, self.grown)

    def fit(self, X: NDArray, y: NDArray) -> Self:
        if (key := fingerprint((X, y))) not in self.grown:
            self.grown[key] = clone(self.forest).fit(X, y)
        self.forest_ = self.grown[key]
        return self

    def predict_proba(self, X: NDArray) -> NDArray:
        return self.forest_.predict_proba(X)


def fit(train: Sequence[Day], features: str, classifier: Any, **settings: Any) -> Segmenter:
    """Fit a `Segmenter` on one kind of the days' features."""
    X, y = [day.features[features] for day in train], [day.labels for day in train]
    model = Segmenter(classifier=classifier, unknown=UNKNOWN, **settings)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Tuned for accuracy")  # the tables show what it misses
        return model.fit(X, y, breaks=[day.breaks for day in train])


def moving_average(
    model: Segmenter, day: Day, features: str, widths: Iterable[int], prior_weights: Any = 0.0
) -> NDArray:
    """Label a day by the forest's averaged probabilities, shape (*prior weights, widths, frames).

    As in `Segmenter`, they are divided by the activities' shares to the power of a prior weight.
    """
    pieces = np.split(model.classifier_.predict_proba(day.features[features]), day.breaks)
    smooth = [np.vstack([uniform_filter1d(p, width, axis=0) for p in pieces]) for width in widths]
    prior = model.start_ ** np.asarray(prior_weights)[..., None, None, None]
    return model.classes_[np.argmax(smooth / prior, axis=-1)]


def tune_average(train: Sequence[Day], features: str, classifier: Any) -> tuple[int, int, float]:
    """Cross-validate the moving average on the training days.

    Returns the most accurate width, then the width and prior weight with the best macro F1.
    """
    if len(train) < 2:
        return 15, 15, 1.0
    fold, answers = np.arange(len(train)) * FOLDS // len(train), []
    truth = np.concatenate([day.labels for day in train])
    for held in np.unique(fold):
        rest = [day for day, own in zip(train, fold, strict=True) if own != held]
        model = fit(rest, features, classifier, prior_weight=0.0, start="shares")
        held_out = (day for day in train if day not in rest)
        answers += [moving_average(model, d, features, WIDTHS, PRIOR_WEIGHTS) for d in held_out]
    found, truth = np.concatenate(answers, axis=-1)[..., truth != UNKNOWN], truth[truth != UNKNOWN]
    pairs = [(found == name, truth == name) for name in np.unique(truth)]
    f1 = np.mean([2 * (a & b).sum(axis=-1) / (a.sum(axis=-1) + b.sum()) for a, b in pairs], axis=0)
    prior, width = np.unravel_index(f1.argmax(), f1.shape)
    right = sum((a[0] & b).sum(axis=-1) for a, b in pairs)
    return WIDTHS[np.argmax(right)], WIDTHS[width], PRIOR_WEIGHTS[prior]


def compare(
    fold: Fold, features: str, forest: Any, seed: int, min_duration: int | None = None
) -> list[dict[str, Any]]:
    """Score every method on one fold; the rows are as in `day_scores`."""
    (train, test), rows = fold, []
    classifier = _Remembered(clone(forest).set_params(random_state=seed), {})
    models = {
        name: fit(train, features, classifier, min_duration=min_duration, **settings)
        for name, settings in SEGMENTERS.items()
    }
    width, f1_width, f1_prior = tune_average(train, features, classifier)
    labels = np.concatenate([day.labels for day in train])
    majority = pd.Series(labels[labels != UNKNOWN]).mode()[0]
    for day in test:
        alone, averaged = moving_average(models["tuned"], day, features, (1, width))
        (for_f1,) = moving_average(models["tuned"], day, features, [f1_width], f1_prior)
        rows += [
            score_row(day, "truth", day.labels),
            score_row(day, "majority", np.full(len(day.labels), majority)),
            score_row(day, "forest alone", alone),
            score_row(day, "moving average", averaged) | {"width": width},
            score_row(day, "moving average for F1", for_f1) | {"width": f1_width},
        ]
        rows += [_segmenter_row(day, features, *named) for named in models.items()]
    return [row | {"features": features} for row in rows]


def _segmenter_row(day: Day, features: str, method: str, model: Segmenter) -> dict[str, Any]:
    """Add the settings, the mean confidence, and how many activities' hours are in their range."""
    X, known = day.features[features], day.labels != UNKNOWN
    predicted, sure = model.predict(X, breaks=day.breaks), model.predict_proba(X, breaks=day.breaks)
    codes = np.searchsorted(model.classes_, predicted)
    ranges = hours_with_range(model.classes_, codes, sure, known.astype(float))
    true = pd.Series(day.labels[known]).value_counts()
    ranges, true = ranges.align(true, axis=0, fill_value=0)
    present = (true > 0) | (ranges["hours"] > 0)
    return score_row(day, method, predicted) | {
        "confidence": 100 * sure[known, codes[known]].mean(),
        "weight": model.weights_[0],
        "prior_weight": model.prior_weight_,
        "temperature": model.temperature_,
        "activities": present.sum(),
        "in_range": true.between(ranges["low"], ranges["high"])[present].sum(),
    }


def _table(jobs: dict[Any, list[Any]], n_jobs: int) -> pd.DataFrame:
    """Run each group of people's calls of `compare`."""
    tables = [
        pd.DataFrame(sum(run_jobs(calls, n_jobs, "folds"), [])).assign(people=people)
        for people, calls in jobs.items()
    ]
    return pd.concat(tables, ignore_index=True).round(3)


def _on_days(folds: Any, people: Iterable[str], seed: int, n_jobs: int) -> pd.DataFrame:
    jobs = {
        group: [
            delayed(compare)(fold, features, DAY_FOREST, seed)
            for fold in folds(group)
            for features in ("plain", "context")
        ]
        for group in people
    }
    return _table(jobs, n_jobs)


def as_days(streams: Iterable[Stream], activities: Sequence[str] | None = None) -> list[Day]:
    """Cut raw recordings into frames. Any label not among ``activities`` becomes "other"."""
    days = []
    for s in streams:
        kept = (
            s.labels
            if activities is None
            else np.where(np.isin(s.labels, activities), s.labels, "other")
        )
        X, y = wrist_features(s.acc, WINDOW, HOP), window_labels(kept, WINDOW, HOP)
        hour = np.arange(len(y)) * HOP / s.rate / 3600
        days.append(Day(str(s.person), s.name, {"plain": X}, y, np.empty(0, np.int64), hour))
    return days


def watch_folds(seed: int) -> list[Fold]:
    """Hold out the watch exercises' people one at a time."""
    return people_held_out(as_days(load_watch(seed=seed)), 10)


def hapt_folds() -> list[Fold]:
    """Hold out HAPT's people six at a time."""
    return people_held_out(as_days(load_hapt(), HAPT_ACTIVITIES), 5)


def _on_streams(folds: list[Fold], min_duration: int, seed: int, n_jobs: int) -> pd.DataFrame:
    """Use the forest and the minimum duration of "Is the recursion optimal?"."""
    forest = RandomForestClassifier()
    calls = [delayed(compare)(fold, "plain", forest, seed, min_duration) for fold in folds]
    return _table({"development": calls}, n_jobs)


@experiment("real: MMASH, people held out", needs=("mmash",))
def rivals_mmash(seed: int, people: Iterable[str] = PEOPLE, n_jobs: int = 1) -> pd.DataFrame:
    """Compare the methods on MMASH, with plain features and with context."""
    return _on_days(mmash_folds, people, seed, n_jobs)


@experiment("real: ExtraSensory, each wearer's days held out", needs=("extrasensory",))
def rivals_extrasensory(seed: int, people: Iterable[str] = PEOPLE, n_jobs: int = 1) -> pd.DataFrame:
    """Compare the methods on ExtraSensory, with plain features and with context."""
    return _on_days(extrasensory_folds, people, seed, n_jobs)


@experiment("real: seglearn's watch exercises, one person held out at a time")
def rivals_watch(seed: int, n_jobs: int = 1) -> pd.DataFrame:
    """Compare the methods on the watch exercises."""
    return _on_streams(watch_folds(seed), WATCH_KAPPA, seed, n_jobs)


@experiment("real: HAPT's whole recordings, six people held out at a time", needs=("hapt",))
def rivals_hapt(seed: int, n_jobs: int = 1) -> pd.DataFrame:
    """Compare the methods on HAPT."""
    return _on_streams(hapt_folds(), HAPT_KAPPA, seed, n_jobs)

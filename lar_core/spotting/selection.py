"""Paper 4's greedy searches for features. "Choosing features and states" explains them."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from numpy.typing import ArrayLike, NDArray
from sklearn.base import clone
from sklearn.utils import check_random_state
from tqdm.auto import tqdm

from .._base.checks import as_count, as_sequences, check_choice
from .._base.labels import Labels, encode_each
from .._base.numerics import Floats, Ints
from .multi_hmm import MultiHMMClassifier
from .screening import guess_scores


class Selection(NamedTuple):
    """The outcome of a search. Accuracies lie between 0 and 1.

    Attributes
    ----------
    columns : list of int
        The columns in use at the best step; from forward selection, in the order chosen.
    history : DataFrame with a row per step
        The ``column`` added or removed, the ``score`` that chose it, and the ``accuracy`` (each
        activity counting equally) as a mean over people, with its standard deviation, ``spread``.
        Steps after the best are included. Backward elimination has a step 0, with every column.
    by_activity : DataFrame of shape (steps, activities)
        Each activity's accuracy, as a mean over the people who did it.
    """

    columns: list[int]
    history: pd.DataFrame
    by_activity: pd.DataFrame


def forward_selection(
    sequences: Iterable[ArrayLike],
    labels: Labels,
    groups: Labels,
    *,
    classifier: MultiHMMClassifier | None = None,
    mean: str = "arithmetic",
    max_steps: int | None = None,
    patience: int = 1,
    shortlist: int | None = None,
    n_jobs: int | None = None,
) -> Selection:
    """Start with no columns, and keep adding the one that most raises a cross-validated score.

    One person is left out at a time. The scores choose the columns, so they are optimistically
    biased: test on other people. See "Choosing features and states".

    Parameters
    ----------
    sequences : list of (frames, columns) arrays
    labels, groups : a value for each sequence
        Its activity, and its person.
    classifier : MultiHMMClassifier, optional
        Copied for each fit. By default it has 4 states and ``random_state=0``.
    mean : {"arithmetic", "geometric"}
        How the activities' accuracies make one score. Ties go to the higher arithmetic mean, and
        then to the earlier column.
    max_steps : int, optional
    patience : int
        Stop after this many steps in a row without a new best score. The paper's rule is 1.
    shortlist : int, optional
        Guess every column's score from the current models, and refit only for this many. The
        guess misses a column that would help by changing what the states stand for. None refits
        for every column, as the paper does.
    n_jobs : int, optional
        Fits to run at once. It does not change the result.

    Examples
    --------
    >>> X = np.random.default_rng(0).normal(size=(8, 20, 3))
    >>> X[::2, :, 1] += 5  # only column 1 tells the activities apart
    >>> forward_selection(X, ["clap", "wave"] * 4, [1, 1, 2, 2] * 2).columns
    [1]
    """
    search = _Search(sequences, labels, groups, classifier, mean, n_jobs)
    return search.run(True, max_steps, patience, shortlist)


def backward_elimination(
    sequences: Iterable[ArrayLike],
    labels: Labels,
    groups: Labels,
    *,
    classifier: MultiHMMClassifier | None = None,
    mean: str = "arithmetic",
    max_steps: int | None = None,
    patience: int = 1,
    shortlist: int | None = None,
    n_jobs: int | None = None,
) -> Selection:
    """Start with every column, and keep removing the one whose loss most raises the score.

    The parameters are those of `forward_selection`, except that a ``shortlist`` needs one Gaussian
    a state. See "Choosing features and states".

    Examples
    --------
    >>> X = np.random.default_rng(0).normal(size=(8, 20, 2))
    >>> X[::2, :, 1] += 5  # only column 1 tells the activities apart
    >>> backward_elimination(X, ["clap", "wave"] * 4, [1, 1, 2, 2] * 2).history["column"].tolist()
    [<NA>, 0]
    """
    search = _Search(sequences, labels, groups, classifier, mean, n_jobs)
    return search.run(False, max_steps, patience, shortlist)


_Data = tuple[Floats, Ints, Ints]  # the sequences end to end, where each ends, and its class


class _Trial(NamedTuple):
    column: int | None
    columns: list[int]
    rates: Floats  # (people, activities), NaN where a person never did the activity
    models: tuple[MultiHMMClassifier, ...]  # one for each person held out


class _Search:
    def __init__(
        self, sequences: Any, labels: Any, groups: Any, classifier: Any, mean: str, n_jobs: Any
    ) -> None:
        check_choice(mean, "mean", ("arithmetic", "geometric"))
        checked = as_sequences(sequences)
        self.classes, self.y = encode_each(labels, "labels", len(checked))
        people, person = encode_each(groups, "groups", len(checked))
        if len(people) < 2 or len(self.classes) < 2:
            raise ValueError("selection needs at least two groups and two different labels")
        self.folds = [person == p for p in range(len(people))]
        self.X, self.ends = np.concatenate(checked), np.cumsum(list(map(len, checked)))
        if not isinstance(classifier, MultiHMMClassifier | None):
            raise ValueError(f"classifier must be a MultiHMMClassifier, not {classifier!r}")
        self.classifier = clone(classifier or MultiHMMClassifier(random_state=0))
        if not isinstance(self.classifier.random_state, int):  # every fit must get the same seed
            seed = check_random_state(self.classifier.random_state).randint(2**31 - 1)
            self.classifier.set_params(random_state=seed)
        self.mean, self.parallel = mean, Parallel(n_jobs, return_as="generator")

    def run(self, adding: bool, max_steps: Any, patience: Any, shortlist: Any) -> Selection:
        everything, patience = list(range(self.X.shape[1])), as_count(patience, "patience")
        steps = len(everything) - (not adding)
        steps = steps if max_steps is None else min(steps, as_count(max_steps, "max_steps"))
        keep = len(everything) if shortlist is None else as_count(shortlist, "shortlist")
        if shortlist is not None and not adding and self.classifier.n_mix != 1:
            raise ValueError("backward elimination with a shortlist needs n_mix=1")
        path = [] if adding else list(self.refit({None: everything}))
        for _ in tqdm(range(steps), desc="adding" if adding else "removing"):
            now = path[-1].columns if path else []
            candidates = [c for c in everything if c not in now] if adding else now
            if keep < len(candidates):
                guesses = self.screen(now, path[-1].models if path else (), adding)
                ranked = sorted(candidates, key=guesses.__getitem__, reverse=True)
                candidates = sorted(ranked[:keep])
            sets = {c: [*now, c] if adding else [k for k in now if k != c] for c in candidates}
            path = [trial._replace(models=()) for trial in path]  # only the latest are needed
            path.append(max(self.refit(sets), key=lambda trial: self.merit(trial.rates)))
            if len(path) - 1 - self.best(path) >= patience:
                break
        index = pd.RangeIndex(int(adding), len(path) + adding, name="step")
        rates = np.array([trial.rates for trial in path])
        history = {
            "column": pd.array([trial.column for trial in path], dtype="Int64"),
            "score": [self.merit(table)[0] for table in rates],
            "accuracy": np.nanmean(rates, axis=2).mean(axis=1),
            "spread": np.nanmean(rates, axis=2).std(axis=1, ddof=1),
        }
        by_activity = pd.DataFrame(np.nanmean(rates, axis=1), index, self.classes)
        return Selection(path[self.best(path)].columns, pd.DataFrame(history, index), by_activity)

    def best(self, path: list[_Trial]) -> int:
        return max(range(len(path)), key=lambda step: self.merit(path[step].rates))

    def merit(self, rates: Floats) -> tuple[float, float]:
        """Return the score and its tie-breaker, rounded so that equal scores compare equal."""
        each = np.nanmean(rates, axis=0)
        score = each.mean() if self.mean == "arithmetic" else np.prod(each ** (1 / len(each)))
        return round(score, 12), round(each.mean(), 12)

    def rates(self, answers: Iterable[Ints]) -> Floats:
        """Turn each fold's answers (..., sequences) into accuracies (..., people, activities)."""
        rows = []
        for held, answer in zip(self.folds, answers, strict=True):
            done = np.eye(len(self.classes))[self.y[held]]
            totals = np.where(done.any(0), done.sum(0), np.nan)
            rows.append((answer == self.y[held]) @ done / totals)
        return np.stack(rows, axis=-2)

    def refit(self, sets: dict[Any, list[int]]) -> Iterator[_Trial]:
        results = self.parallel(
            delayed(_fit_fold)(self.classifier, (X, self.ends, self.y), held)
            for X in (self.X.take(columns, axis=1) for columns in sets.values())
            for held in self.folds
        )
        for column, columns in sets.items():
            models, answers = zip(*islice(results, len(self.folds)), strict=True)
            yield _Trial(column, columns, self.rates(answers), models)
        next(results, None)  # lets joblib finish

    def screen(self, now: list[int], models: Any, adding: bool) -> dict[int, tuple[float, float]]:
        data, floor = (self.X, self.ends, self.y), self.classifier.min_variance
        answers = self.parallel(
            delayed(_screen_fold)(model, data, held, now, adding, floor)
            for model, held in zip(models or [None] * len(self.folds), self.folds, strict=True)
        )
        merits = map(self.merit, self.rates(answers))
        return dict(enumerate(merits) if adding else zip(now, merits, strict=True))


def _pick(X: Floats, ends: Ints, wanted: NDArray[np.bool_]) -> list[Floats]:
    return [X[ends[s - 1] if s else 0 : ends[s]] for s in np.flatnonzero(wanted)]


def _fit_fold(classifier: MultiHMMClassifier, data: _Data, held: NDArray) -> tuple[Any, Ints]:
    X, ends, y = data
    model = clone(classifier).fit(_pick(X, ends, ~held), y[~held].tolist())
    return model, model.predict(_pick(X, ends, held))


def _screen_fold(
    model: Any, data: _Data, held: NDArray, now: list[int], adding: bool, floor: float
) -> Ints:
    """Return the guessed answers, shape (columns, held-out sequences)."""
    X, ends, y = data
    classes, test = np.unique(y[~held]), _pick(X, ends, held)
    scores = []
    for i, activity in enumerate(classes):
        hmm, train = model.models_[i] if model else None, _pick(X, ends, ~held & (y == activity))
        scores.append(guess_scores(hmm, train, test, now, adding=adding, min_variance=floor))
    return classes[np.argmax(scores, axis=0).T]

"""Learn from the days that have a diary, and label the rest."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, clone
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.utils.validation import check_is_fitted
from tqdm.auto import tqdm

from .._base.checks import as_count, as_non_negative, check_choice
from .._base.labels import is_known, segment_bounds
from .._base.numerics import Floats
from ..features.context import time_of_day
from ..metrics.timelines import accuracy, balanced_accuracy
from ..segmenting.confidence import hours_with_range
from ..segmenting.segmenter import Segmenter
from ..segmenting.tuning import warn_of_missed
from .diary_frames import UNKNOWN, DiaryFrames, context_widths, forest_inputs, labelled_frames
from .framing import SAME_RATE, Frames, check_frames
from .segment_tables import NOT_TAGGED

_FRAMES_PER_TREE = 5000  # bounds the time and memory of a fit, however long the diary
_MIN_LEAF = 3
_MARGIN = 1.05  # on a few days, a smaller gain from more features is usually sampling noise
_TO_CHECK, _CONFIDENT = 0.1, 0.9  # the share of time to mark; a confidence that needs no check
Extras = tuple[tuple[int, ...], bool]  # the widths of context, and whether the clock is used


@dataclass(eq=False, repr=False, kw_only=True)
class DiaryModel(BaseEstimator):
    """A :class:`Segmenter` that works in clock times. See "Your own recording".

    A forest scores the frames, and a `Segmenter` that tunes itself joins them into segments. It
    learns from the *diary days*, on which an entry starts during the recording. Of other days it
    uses only what an entry covers, such as the end of a night's sleep. Hyperparameters are chosen
    by cross-validation over diary days, or over wearers if there are several.

    Parameters
    ----------
    min_seconds : float
        The shortest segment, unless a gap cuts it shorter.
    prior_weight : float or "auto"
        As in :class:`Segmenter`: towards 0 favours common activities, and towards 1 rare ones.
        A number turns all tuning off: frames count in full, and Viterbi finds the path.
    n_trees : int
    random_state : int
        The forest's seed. It is saved with the model, so it cannot be None.
    blank : {"not tagged", "unknown"}
        What time outside the entries means on a diary day: an activity of its own, or nothing to
        learn from or score. With "unknown", so does an entry of that name.
    tune_for : {"accuracy", "balanced", "f1"}
        As in :class:`Segmenter`. Choose "f1" if rare activities matter; `fit` warns if
        "accuracy" gives one up.
    context, clock : bool or "auto"
        Show the forest the :func:`context_features` of 2.5, 10 and 30 minutes, and the
        :func:`time_of_day`. "auto" tries neither, the context, and both, and keeps an addition
        that cuts the held-out loss by 5%. Without two diary days or wearers it means False.

    Attributes
    ----------
    classes_ : ndarray of shape (activities,)
    segmenter_ : Segmenter
    seconds_, rate_ : float
        The window and the sampling rate of the training frames.
    context_, clock_ : tuple of int, and bool
        The widths of context in frames, if any, and whether the time of day is used.

    Examples
    --------
    >>> from lar_core import Recording, frame_recording
    >>> noon = pd.Timestamp("2024-05-13 12:00")
    >>> acc = np.repeat(np.eye(3, dtype="float32")[:2], 3000, axis=0)  # the watch turns over
    >>> frames = frame_recording(Recording(acc, np.arange(6000) / 10, 10.0, start=noon))
    >>> diary = pd.DataFrame({"start": [noon], "end": [noon + pd.Timedelta("5min")]})
    >>> model = DiaryModel(n_trees=5).fit(frames, diary.assign(activity="eat"))
    >>> model.timeline(frames)["activity"].tolist()
    ['eat', 'not tagged']
    """

    min_seconds: float = 120.0
    prior_weight: float | str = "auto"
    n_trees: int = 50
    random_state: int = 0
    blank: str = NOT_TAGGED
    tune_for: str = "accuracy"
    context: bool | str = "auto"
    clock: bool | str = "auto"

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Give a pickle from before tuning the settings under which it answers as it did."""
        if "blank" not in state:
            added = dict(blank=NOT_TAGGED, tune_for="accuracy", context="auto", clock="auto")
            state = state | added
            if "_training" in state:
                state |= {"context_": (), "clock_": False, "_settings": state["_settings"] | added}
                state["_training"] = DiaryFrames.from_version_1(*state["_training"])
        super().__setstate__(state)

    def fit(
        self, frames: Frames | Sequence[Frames], diary: pd.DataFrame | Sequence[pd.DataFrame]
    ) -> Self:
        """Learn from :func:`frame_recording`'s frames and `read_diary`'s table.

        For several wearers, give a list of each.
        """
        self._check_parameters()
        training, _, first = labelled_frames(frames, diary, self.blank)
        warn_of_missed(self._fit(training, first.seconds, first.rate))
        return self

    def predict(self, frames: Frames) -> NDArray[Any]:
        """Return an activity for each frame, shape (frames,)."""
        X = self._inputs(frames)
        return self.segmenter_.predict(X, breaks=frames.breaks)

    def predict_proba(self, frames: Frames) -> Floats:
        """Return calibrated probabilities, (frames, activities) in the order of ``classes_``."""
        X = self._inputs(frames)
        return self.segmenter_.predict_proba(X, breaks=frames.breaks)

    def timeline(self, frames: Frames, *, confidence: bool = False) -> pd.DataFrame:
        """Return the predicted segments: ``start`` and ``end`` as clock times, and ``activity``.

        No segment spans a gap. Diary days are predicted too, but the model has seen their answers.
        ``confidence`` adds two columns. ``confidence`` is the share of the segment that is expected
        to be right. ``check`` marks the ones to correct first: the least confident, until they
        cover a tenth of the time, but none with a confidence of 90% or more.
        """
        X = self._inputs(frames)
        table = self.segmenter_.segments(X, breaks=frames.breaks, confidence=confidence)
        first, end = table["start"].to_numpy(), table["end"].to_numpy()
        if confidence:
            lengths = pd.Series(end - first)[table["confidence"].argsort(kind="stable")]
            less_confident = (lengths.cumsum() - lengths).sort_index()
            among_least = less_confident < _TO_CHECK * len(X)
            table["check"] = among_least & (table["confidence"] < _CONFIDENT)
        activity = table["activity"].to_numpy()
        return table.assign(start=frames.start[first], end=frames.end[end - 1], activity=activity)

    def hours(self, frames: Frames) -> pd.DataFrame:
        """Return a row per day and activity: ``low``, ``hours`` and ``high``.

        The range is that of :meth:`Segmenter.hours`, and the days are those of ``frames.day``.
        """
        X, model = self._inputs(frames), self.segmenter_
        codes, probabilities = model._codes_and_probabilities(X, frames.breaks)
        hours = np.asarray((frames.end - frames.start) / pd.Timedelta(hours=1))
        days = {day.item(): frames.day == day for day in np.unique(frames.day)}
        tables = {
            day: hours_with_range(self.classes_, codes[own], probabilities[own], hours[own])
            for day, own in days.items()
        }
        return pd.concat(tables, names=["day"])

    def held_out_scores(
        self, frames: Frames | Sequence[Frames], diary: pd.DataFrame | Sequence[pd.DataFrame]
    ) -> pd.DataFrame:
        """Score each diary day, or each of several wearers, by a copy that learned from the rest.

        Returns
        -------
        DataFrame
            A row for each. ``accuracy`` and ``balanced`` (accuracy) are between 0 and 1.
            ``majority`` and ``majority_balanced`` are the same for always answering with the
            most frequent training label.
        """
        self._check_parameters()
        training, names, first = labelled_frames(frames, diary, self.blank)
        if len(names) < 2:
            raise ValueError(
                f"holding out a day needs two diary days, but there is only {names[0]}"
            )
        rows = []
        for group in tqdm(range(len(names)), desc=f"held-out {names.name}s", delay=1):
            held = training.groups == group
            train, test = training.select(~held), training.select(held)
            fold = clone(self)
            fold._fit(train, first.seconds, first.rate)
            clock = test.clock if fold.clock_ else None
            X = forest_inputs(test.features, test.breaks, fold.context_, clock)
            predicted = fold.segmenter_.predict(X, breaks=test.breaks)
            majority = pd.Series(train.labels[is_known(train.labels, self._unknown())]).mode()[0]
            answers = predicted, np.full(len(X), majority)
            pairs = product((accuracy, balanced_accuracy), answers)
            rows.append([score(test.labels, y, unknown=self._unknown()) for score, y in pairs])
        return pd.DataFrame(rows, names, ["accuracy", "majority", "balanced", "majority_balanced"])

    def _fit(self, training: DiaryFrames, seconds: float, rate: float) -> list[Any]:
        """Keep the best choice of context and clock, and return the activities that it misses."""
        may_choose = self.prior_weight == "auto" and np.ptp(training.groups) > 0
        fits, missed = {}, {}
        for step in range(3 if may_choose else 1):
            context = step >= 1 if self.context == "auto" else self.context
            clock = step >= 2 if self.clock == "auto" else self.clock
            choice = context_widths(seconds) if context else (), bool(clock)
            if choice not in fits:
                fits[choice], missed[choice] = self._fit_segmenter(training, seconds, choice)
        losses = {
            choice: fit.tuning_["loss"].min() * _MARGIN ** (bool(choice[0]) + choice[1])
            for choice, fit in fits.items()
            if fit.tuning_ is not None
        }
        best = min(fits, key=lambda choice: losses.get(choice, np.inf))
        self._store(training, seconds, rate, fits[best], best)
        return missed[best]

    def _fit_segmenter(
        self, training: DiaryFrames, seconds: float, extras: Extras, **chosen: Any
    ) -> tuple[Segmenter, list[Any]]:
        """Fit on exactly what `save_model` stores. ``chosen`` values replace the search."""
        known = is_known(training.labels, self._unknown()).sum()
        forest = ExtraTreesClassifier(
            as_count(self.n_trees, "n_trees"),
            min_samples_leaf=_MIN_LEAF,
            bootstrap=True,
            # A share, so that it fits the folds too; the quarter survives any rounding.
            max_samples=None if known <= _FRAMES_PER_TREE else (_FRAMES_PER_TREE + 0.25) / known,
        )
        segmenter = Segmenter(
            classifier=forest,
            min_duration=max(round(as_non_negative(self.min_seconds, "min_seconds") / seconds), 1),
            prior_weight=self.prior_weight,
            random_state=self.random_state,
            unknown=self._unknown(),
            tune_for=self.tune_for,
            calibrate=True,
        ).set_params(**chosen)
        widths, clock = extras[0], training.clock if extras[1] else None
        X = forest_inputs(training.features, training.breaks, widths, clock)
        # Only tuning needs the days apart, and a cut at midnight would lose a transition.
        groups = training.groups if self.prior_weight == "auto" else np.zeros(len(X))
        spans, breaks = list(zip(*segment_bounds(groups), strict=True)), training.breaks
        return segmenter, segmenter._fit(
            [X[a:b] for a, b in spans],
            [training.labels[a:b] for a, b in spans],
            [breaks[(a < breaks) & (breaks < b)] - a for a, b in spans],
        )

    def _store(
        self, training: DiaryFrames, seconds: float, rate: float, fitted: Segmenter, extras: Extras
    ) -> Self:
        self.segmenter_, (self.context_, self.clock_) = fitted, extras
        self.classes_, self.seconds_, self.rate_ = fitted.classes_, seconds, rate
        # Times of day are personal, so they are kept only if they are needed.
        self._training = training if self.clock_ else training._replace(clock=training.clock[:, :0])
        self._settings = self.get_params()
        return self

    def _inputs(self, frames: Frames) -> NDArray[np.float32]:
        """Check that the frames are like the training frames, and return what the forest sees."""
        check_is_fitted(self)
        check_frames(frames)
        if frames.seconds != self.seconds_:
            raise ValueError(
                f"the model learned from windows of {self.seconds_:g} s, not {frames.seconds:g} s; "
                f"pass seconds={self.seconds_:g} to frame_recording"
            )
        if frames.features.shape[1] != (learned := self._training.features.shape[1]):
            raise ValueError(
                f"the model learned from {learned} features, not {frames.features.shape[1]}; "
                "give frame_recording the same features= as for training, "
                "or frame_epochs the same columns"
            )
        if not 1 / SAME_RATE <= frames.rate / self.rate_ <= SAME_RATE:
            warnings.warn(
                f"the model learned at {self.rate_:.3g} Hz but this recording is at "
                f"{frames.rate:.3g} Hz, which changes the features; resample one to match",
                stacklevel=3,
            )
        clock = time_of_day(frames.start) if self.clock_ else None
        return forest_inputs(frames.features, frames.breaks, self.context_, clock)

    def _unknown(self) -> str | None:
        return UNKNOWN if self.blank == UNKNOWN else None

    def _check_parameters(self) -> None:
        seed = self.random_state
        if not isinstance(seed, int | np.integer) or not 0 <= seed < 2**32:
            raise ValueError(f"random_state must be a whole number from 0 to 2**32 - 1, not {seed}")
        check_choice(self.blank, "blank", (NOT_TAGGED, UNKNOWN))
        for name in ("context", "clock"):
            if not isinstance(getattr(self, name), bool | np.bool_):
                check_choice(getattr(self, name), f"{name}, if not True or False,", ("auto",))

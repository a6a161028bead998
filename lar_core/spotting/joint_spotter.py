"""Spotting by one decoding, of an HMM that joins a model of Empty to the activities' models."""

import warnings
from collections.abc import Hashable, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.linalg import block_diag
from sklearn.base import BaseEstimator
from sklearn.utils.validation import check_is_fitted

from .._base.checks import as_count, as_frames, as_positive, as_sequences
from .._base.feature_names import check_names, names_of, record_names
from .._base.labels import as_frame_labels, encode, segment_bounds
from .._base.numerics import Floats, Ints, log
from ..hmm.fixed_lag import FixedLagDecoder
from ..hmm.mixture_hmm import FRAMES_PER_GAUSSIAN, MixtureHMM, TooFewFramesError
from ..hmm.viterbi import viterbi
from ..metrics.timelines import accuracy
from . import adaptation

MIXTURE_GAIN = 0.5  # log-likelihood per frame by which a mixture must beat a single Gaussian
LONG = 3  # frames per state from which an activity may count as stationary
TREND = 0.1  # the most of a feature's variance that time explains in a stationary activity
_RENAMED = {"_stays": "_state_durations", "_own": "_examples"}  # attributes of released pickles


@dataclass(eq=False, repr=False, kw_only=True)
class JointSpotter(BaseEstimator):
    """Find activities in a stream by letting them compete with a model of Empty.

    Explained in "Spotting". Each activity is a chain of states, entered at the first and left
    from the last, which may also lead back to the first. The states divide the activity's
    minimum duration, so no event is shorter, even at the ends of the stream. Empty's states can
    follow one another in any order. There are no thresholds. `predict` takes a whole stream, and
    `live` one that is still arriving.

    Parameters
    ----------
    n_states, empty_states, n_mix : int
        The states of an activity and of Empty, and the Gaussians in a state. A class gets fewer
        if it has too few frames, and an activity no more states than its shortest example has
        frames. Two kinds of class get one state that holds all their Gaussians: a long activity
        whose features show no trend in time, such as walking, and Empty if that halves the errors
        on the training streams, as it does when Empty is plain noise.
    min_duration : "auto", int or mapping
        In frames, for all activities or by label; "auto" takes each one's shortest example. An
        event also lasts at least a frame per state. Can be changed after fitting.
    weight : float
        Multiplies the frames' log densities, which overstate the evidence since features and
        neighbouring frames are correlated. A lower weight makes transitions count for more. Speech
        recognition calls it the acoustic scale. Can be changed after fitting.
    min_variance : float
        As in `MixtureHMM`. A generous floor helps with people who were not in the training set.
    empty : label
        The label of the time between activities.
    random_state : int, optional
    adapt : bool
        Adapt, without labels, to the wearer of each stream given to `predict`; see `adapted`. A
        stream should be one person's, and may hold any mix of activities. It cannot be changed
        after fitting.

    Attributes
    ----------
    classes_, models_ : ndarray and list of MixtureHMM
        The labels, Empty included, and a model for each.
    state_labels_, start_, transitions_ : ndarrays of shapes (N,), (N,) and (N, N)
        The label of each state of the joined HMM, and its probabilities.

    Examples
    --------
    >>> stream = np.array([0, 1, 0, 1, 8, 9, 8, 0, 1, 0.0])[:, None]
    >>> spotter = JointSpotter(n_states=1, empty_states=1, n_mix=1, empty=".")
    >>> "".join(spotter.fit([stream], [list("....aaa...")]).predict(stream[::-1]))
    '...aaa....'
    """

    n_states: int = 4
    empty_states: int = 8
    n_mix: int = 2
    min_duration: str | int | Mapping[Any, int] = "auto"
    weight: float = 0.25
    min_variance: float = 0.05
    empty: Hashable = "empty"
    random_state: Any = None
    adapt: bool = False

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Give a pickle of an earlier release the settings under which it answers as it did."""
        state = {_RENAMED.get(name, name): value for name, value in state.items()}
        if "classes_" in state:
            state = {"_adapts": False, "_examples": [], "_variance": None} | state
        super().__setstate__({"adapt": False} | state)

    def fit(self, sequences: Iterable[ArrayLike], labels: Iterable[Any]) -> Self:
        """Learn from a list of (frames, features) streams, and a label per frame for each.

        Isolated repetitions can be in the list too: a repetition is a stream with one label
        throughout, such as ``["door"] * len(repetition)``.
        """
        streams = as_sequences(sequences)
        classes, codes = encode(as_frame_labels(labels, streams))
        as_positive(self.weight, "weight")
        names = classes.tolist()
        if self.empty not in names:
            raise ValueError(f"no frame is labelled {self.empty!r}; set empty to one of {names}")
        examples: list[list[Floats]] = [[] for _ in names]
        bigrams = np.ones((len(names), len(names)))  # Laplace smoothing allows any order
        for stream, code in zip(streams, codes, strict=True):
            starts = segment_bounds(code)[0]
            np.add.at(bigrams, (code[starts[:-1]], code[starts[1:]]), 1)
            for k, example in zip(code[starts], np.split(stream, starts[1:]), strict=True):
                examples[k].append(example)
        models = [self._fit_class(*pair) for pair in zip(names, examples, strict=True)]
        self.classes_, self.models_, self._empty = classes, models, names.index(self.empty)
        self._shortest = [min(map(len, own)) for own in examples]
        self._adapts = bool(self.adapt)
        self._variance: Floats | None = adaptation.robust_variance(np.vstack(streams))
        self._examples: list[tuple[int, Floats]] = []
        self._join(examples, bigrams)
        self._pool_empty_if_better(examples, bigrams, streams, codes)
        record_names(self, streams.names, streams[0].shape[1])
        return self

    def update(self, sequences: Iterable[ArrayLike], labels: Iterable[Any]) -> Self:
        """Add a few of the wearer's own examples, given as to `fit`. See "A new wearer".

        They are kept, and count in every later call until the next `fit`. They may cover only some
        of the activities, but no new one. They help most with ``adapt=True``.
        """
        check_is_fitted(self)
        streams, names, own = as_sequences(sequences), self.classes_.tolist(), []
        check_names(self, streams.names)
        for stream, given in zip(streams, as_frame_labels(labels, streams), strict=True):
            as_frames(stream, "each sequence", self.models_[0].means_.shape[2])
            if new := [label for label in given.tolist() if label not in names]:
                raise ValueError(f"{new[0]!r} has no model; fit again with its examples added")
            codes = np.array([*map(names.index, given.tolist())])
            for start, end in zip(*segment_bounds(codes), strict=True):
                own.append((int(codes[start]), stream[start:end].copy()))
        self._examples = self._examples + own
        return self

    def adapted(self, sequence: ArrayLike) -> Self:
        """Return a fixed copy for the wearer of a (frames, features) stream. See "A new wearer".

        The stream is decoded with inflated variances. If most of the frames given to activities
        still fit the trained states better, the models are left as they are. Otherwise each state's
        mean moves towards its frames (MAP adaptation), five times over. A state also keeps its
        trained Gaussians, so frames that they explain well tend to keep their labels.
        """
        check_is_fitted(self)
        if not self._adapts:
            raise ValueError("only a spotter that was fitted with adapt=True can adapt")
        check_names(self, names_of(sequence))
        X = as_frames(sequence, "sequence", self.models_[0].means_.shape[2])
        if self._variance is None:
            return self._adapted_from_standard_units(X)
        fixed, trained = self._fixed(), self._updated()
        path = np.full(len(X), -1)
        for i, inflation in enumerate(adaptation.INFLATION):
            wide = [adaptation.inflated(m, inflation * self._variance) for m in self.models_]
            if i:
                path = viterbi(*fixed._trellis(fixed._scores(X))).path
            if i == 1 and not self._is_mismatched(X, path, wide):
                return trained
            moved = self._map_adapt(wide, X, path)
            fixed.models_ = list(map(adaptation.interpolated, trained.models_, moved))
        return fixed

    def live(self, lag: int, *, agree: bool = False) -> FixedLagDecoder:
        """Return a decoder that takes chunks of frames, and labels each ``lag`` frames later.

        Gestures often begin alike, so by default it may change its mind in mid-event; see
        ``agree`` in :class:`FixedLagDecoder`.
        With ``adapt=True``, use ``spotter.adapted(first_minutes).live(lag)``. See "Live".
        """
        check_is_fitted(self)
        if self._adapts:
            raise ValueError("adapting needs a stream first: use .adapted(stream).live(lag)")
        fixed = self._updated()
        return FixedLagDecoder(
            log(self.start_),
            log(self.transitions_),
            self._durations(),
            lag=lag,
            agree=agree,
            labels=self.state_labels_,
            scorer=fixed._scores,
            offline=fixed._labels,
        )

    def trellis(self, sequence: ArrayLike) -> tuple[Floats, Floats, Floats, Ints]:
        """Return the four arguments of `viterbi` that decode one (frames, features) stream."""
        check_is_fitted(self)
        return self._trellis(self._for_stream(sequence)._scores(sequence))

    def predict(self, sequence: ArrayLike) -> NDArray[Any]:
        """Return a label for each frame of one (frames, features) stream."""
        check_is_fitted(self)
        return self._labels(self._for_stream(sequence)._scores(sequence))

    def score(self, sequences: Iterable[ArrayLike], labels: Iterable[Any]) -> float:
        """Return the share of the frames that `predict` gets right; arguments as `fit`."""
        check_is_fitted(self)
        streams = as_sequences(sequences)
        given = as_frame_labels(labels, streams)
        check_names(self, streams.names)
        found = [self._labels(self._for_stream(X)._scores(X)) for X in streams]
        return accuracy(np.concatenate(given, dtype=object), np.concatenate(found, dtype=object))

    def _scores(self, sequence: ArrayLike) -> Floats:
        check_names(self, names_of(sequence))
        weight = as_positive(self.weight, "weight")
        return weight * np.hstack([model.log_scores(sequence) for model in self.models_])

    def _trellis(self, log_emit: Floats) -> tuple[Floats, Floats, Floats, Ints]:
        log_emit[-1, ~self._may_end] = -np.inf  # or the last event could stop halfway
        return log(self.start_), log(self.transitions_), log_emit, self._durations()

    def _labels(self, log_emit: Floats) -> NDArray[Any]:
        return self.state_labels_[viterbi(*self._trellis(log_emit)).path]

    def _durations(self) -> Ints:
        return np.concatenate([self._state_min_durations(k) for k in range(len(self.models_))])

    def _fixed(self) -> Self:
        """Return a copy that neither adapts nor has examples still to learn from."""
        fixed = copy(self)
        fixed.adapt, fixed._adapts, fixed._examples = False, False, []
        return fixed

    def _for_stream(self, sequence: Any) -> Self:
        """Return the fixed spotter that decodes ``sequence``."""
        return self.adapted(sequence) if self._adapts else self._updated()

    def _updated(self) -> Self:
        """Return a fixed copy that has learned from the examples given to `update`."""
        fixed = self._fixed()
        if self._examples:
            no_frames = self._examples[0][1][:0]
            fixed.models_ = self._map_adapt(self.models_, no_frames, np.empty(0, np.int64))
        return fixed

    def _is_mismatched(self, X: Floats, path: Ints, wide: list[MixtureHMM]) -> bool:
        """Tell whether most frames of activities on ``path`` fit the ``wide`` models better."""
        pairs = zip(wide, self.models_, strict=True)
        gains = np.hstack([new.log_scores(X) > old.log_scores(X) for new, old in pairs])
        active = self.state_labels_[path] != self.classes_[self._empty]
        better = gains[np.arange(len(X)), path][active]
        return bool(better.sum() > (len(better) + adaptation.PRIOR_FRAMES) / 2)

    def _adapted_from_standard_units(self, X: Floats) -> Self:
        """Adapt a pickle of release 3b4f25e, whose models do not record the training units."""
        warnings.warn(
            "this spotter was saved by a release that standardises each stream by itself, which "
            "mislabels a stream that is short or holds mostly one activity; fit it again",
            stacklevel=3,
        )
        fixed, path, units = self._fixed(), np.full(len(X), -1), adaptation.mean_and_std(X)
        for i, inflation in enumerate(adaptation.INFLATION):
            path = viterbi(*fixed._trellis(fixed._scores(X))).path if i else path
            wide = [adaptation.rescaled(model, *units, inflation) for model in self.models_]
            fixed.models_ = self._map_adapt(wide, X, path)
        return fixed

    def _map_adapt(self, models: list[MixtureHMM], X: Floats, path: Ints) -> list[MixtureHMM]:
        """Shift the models to the wearer's examples, and to the frames on the joined ``path``."""
        moved, first = [], 0
        for k, model in enumerate(models):
            assigned = (first <= path) & (path < first + model.n_states)
            own = [example for label, example in self._examples if label == k]
            frames, states = X[assigned], path[assigned] - first
            moved.append(adaptation.map_adapted(model, frames, states, own, bias=k != self._empty))
            first += model.n_states
        return moved

    def _fit_class(self, label: Hashable, examples: list[Floats]) -> MixtureHMM:
        frames = sum(map(len, examples))
        gaussians = frames // FRAMES_PER_GAUSSIAN
        if not gaussians:
            raise TooFewFramesError(f"{label!r} has only {frames} frames, too few for a Gaussian")
        if label == self.empty:
            N, topology = min(as_count(self.empty_states, "empty_states"), gaussians), "ergodic"
        else:
            N = min(as_count(self.n_states, "n_states"), gaussians, *map(len, examples))
            topology = "left-right"
        M = min(as_count(self.n_mix, "n_mix"), gaussians // N)
        if label != self.empty and N > 1 and _is_stationary(examples, N):
            pooled, single = self._fit_hmm(examples, 1, N * M), self._fit_hmm(examples, 1, 1)
            if pooled.history_[-1] - single.history_[-1] > MIXTURE_GAIN * frames:
                return pooled
        return self._fit_hmm(examples, N, M, topology)

    def _fit_hmm(
        self, examples: list[Floats], N: int, M: int, topology: str = "ergodic"
    ) -> MixtureHMM:
        options = {"min_variance": self.min_variance, "random_state": self.random_state}
        return MixtureHMM(N, M, n_iter=10, topology=topology, **options).fit(examples)

    def _pool_empty_if_better(
        self, examples: list[list[Floats]], bigrams: Floats, X: list[Floats], codes: Sequence[Ints]
    ) -> None:
        """Put all Empty's Gaussians in one state, if that halves the training errors.

        States that only divide noise among them change at every frame. The transitions then cost
        more than the weighted emissions repay, and the decoder avoids Empty.
        """
        k, pooled, errors = self._empty, copy(self), []
        pooled.models_ = list(self.models_)
        pooled.models_[k] = self._fit_hmm(examples[k], 1, self.models_[k].weights_.size)
        pooled._join(examples, bigrams)
        for candidate in self, pooled:
            fixed = candidate._fixed().set_params(min_duration="auto")
            pairs = [(x, self.classes_[y]) for x, y in zip(X, codes, strict=True) if k in y]
            wrong = [fixed._labels(fixed._scores(x)) != y for x, y in pairs]
            errors.append(np.concatenate(wrong).mean())
        if errors[1] < min(errors[0] / 2, errors[0] - 0.01):
            self.__dict__.update(vars(pooled))

    def _join(self, examples: list[list[Floats]], bigrams: Floats) -> None:
        """Put each model's transitions on the diagonal, and route its exits to all the entries."""
        means = self._state_durations = list(map(_mean_durations, self.models_, examples))
        blocks, entries, exits = [], [], []
        for k, (model, durations) in enumerate(zip(self.models_, means, strict=True)):
            N = len(durations)
            if k == self._empty:
                leave = 1 / (1 + durations.sum())
                # A little of every transition, so that Empty alone can explain any stream.
                blocks.append((1 - leave) * (0.99 * model.transitions_ + 0.01 / N))
                entries.append(0.99 * model.start_ + 0.01 / N)
                exits.append(np.full(N, leave))
            else:
                move = 1 / (1 + durations)
                blocks.append(np.diag(1 - move) + np.diag(move[:-1], k=1))
                entries.append(np.eye(N)[0])
                exits.append(np.eye(N)[-1] * move)
        enter, leave_by = block_diag(*entries), block_diag(*exits).T
        following = bigrams / bigrams.sum(axis=1, keepdims=True)
        self.start_ = enter.mean(axis=0)
        self.transitions_ = block_diag(*blocks) + leave_by @ following @ enter
        self.state_labels_ = np.repeat(self.classes_, [len(durations) for durations in means])
        self._may_end = leave_by.any(axis=1)

    def _state_min_durations(self, k: int) -> Ints:
        """Give each state of class k one frame, and the rest in proportion to its mean duration."""
        label, minimum = self.classes_.tolist()[k], self.min_duration
        durations = self._state_durations[k]
        if k == self._empty:
            minimum = 1
        elif isinstance(minimum, Mapping):
            if label not in minimum:
                raise ValueError(f"min_duration has no entry for {label!r}")
            minimum = minimum[label]
        elif isinstance(minimum, str) and minimum == "auto":
            minimum = self._shortest[k]
        spare = max(as_count(minimum, "min_duration") - len(durations), 0)
        edges = np.round(spare * durations.cumsum() / durations.sum()).astype(np.int64)
        return 1 + np.diff(edges, prepend=0)


def _mean_durations(model: MixtureHMM, examples: list[Floats]) -> Floats:
    """Return the frames an example spends in each state, on average; never quite zero."""
    states = np.concatenate([model.decode(example).path for example in examples])
    return np.bincount(states, minlength=model.n_states).clip(min=1) / len(examples)


def _is_stationary(examples: list[Floats], N: int) -> bool:
    """Tell whether the examples are long, and their N successive parts have about the same mean."""
    X = np.vstack(examples)
    part = np.concatenate([np.arange(len(example)) * N // len(example) for example in examples])
    trend = np.var([X[part == j].mean(axis=0) for j in range(N)], axis=0)
    return len(X) >= LONG * N * len(examples) and bool((trend <= TREND * X.var(axis=0)).all())

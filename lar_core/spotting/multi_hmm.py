"""Paper 4's classifier: an HMM for each activity, and the best Viterbi score wins."""

from collections.abc import Hashable, Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Any, Self

import numpy as np
from joblib import Parallel, delayed
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.cluster import HDBSCAN
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted

from .._base.checks import as_count, as_frames, as_sequences, check_choice
from .._base.feature_names import check_names, record_names
from .._base.labels import Labels, as_labels, encode_each
from .._base.numerics import Floats, Ints, standardise
from ..hmm.mixture_hmm import FRAMES_PER_GAUSSIAN, MixtureHMM
from ..hmm.viterbi_kernels import best_in_spans

CLUSTERED_FRAMES = 400  # HDBSCAN's cost grows with the square of this
CLUSTER_SIZE = 5  # scikit-learn's default
FALLBACK_STATES = 4  # the paper's fixed number


@dataclass(eq=False, repr=False)
class MultiHMMClassifier(ClassifierMixin, BaseEstimator):
    """Label whole sequences, with a :class:`MixtureHMM` for each activity.

    Explained in "One HMM per activity". Features need no scaling. Activities count as equally
    likely, and one with too few frames (three a Gaussian) gets a smaller model.

    Parameters
    ----------
    n_states : int or "hdbscan"
        The states of every model, or as many as HDBSCAN finds clusters among at most 400 of the
        activity's standardised frames; 4 if it finds none. A cluster holds at least 5 frames,
        as by scikit-learn's default. See "Choosing features and states".
    random_state : int or RandomState, optional
        Seeds each model's first guess, and the choice of frames to cluster.
    n_mix, topology, n_iter, min_variance
        As in :class:`MixtureHMM`. For a feature that is constant within an activity,
        ``min_variance`` is a fraction of its variance over all the frames given to `fit`.
    max_states : int
        The most states that "hdbscan" may choose.
    n_jobs : int, optional
        Activities to fit at once. It does not change the result.

    Attributes
    ----------
    classes_ : ndarray of shape (classes,)
        Sorted where possible, then those from `add_activity`.
    models_ : list of MixtureHMM
    n_states_ : ndarray of shape (classes,)
        Both in the order of ``classes_``.

    Examples
    --------
    >>> up = np.repeat([0.0, 1.0], 4).reshape(-1, 1)
    >>> model = MultiHMMClassifier(2, random_state=0).fit([up, up[::-1]], ["lift", "lower"])
    >>> model.predict([[[0.9], [1.0], [0.1]]]).tolist()
    ['lower']
    """

    n_states: int | str = 4
    random_state: Any = None
    _: KW_ONLY
    n_mix: int = 1
    topology: str = "ergodic"
    n_iter: int = 10
    max_states: int = 8
    min_variance: float = 1e-2
    n_jobs: int | None = None

    def fit(self, sequences: Iterable[ArrayLike], labels: Labels) -> Self:
        """Learn from a list of (frames, features) arrays, and one label for each."""
        checked = as_sequences(sequences)
        classes, codes = encode_each(labels, "labels", len(checked))
        scale = standardise(np.concatenate(checked))[2]
        seed = check_random_state(self.random_state).randint(2**31 - 1)
        self.models_ = Parallel(self.n_jobs, prefer="threads")(
            delayed(self._fit_one)([checked[i] for i in np.flatnonzero(codes == c)], scale, seed)
            for c in range(len(classes))
        )
        self.classes_ = classes
        record_names(self, checked.names, len(scale))
        self._scale, self._seed = scale, seed
        return self

    def add_activity(self, label: Hashable, sequences: Iterable[ArrayLike]) -> Self:
        """Learn one more activity from its sequences, leaving the other models as they are."""
        check_is_fitted(self)
        labels = as_labels([*self.classes_, label], "label")
        if label in set(self.classes_):
            raise ValueError(f"{label!r} already has a model; call fit to learn it again")
        model = self._fit_one(self._as_input(sequences), self._scale, self._seed)
        self.classes_, self.models_ = labels, [*self.models_, model]
        return self

    @property
    def n_states_(self) -> Ints:
        """The number of states in each model."""
        return np.array([len(model.start_) for model in self.models_])

    def log_scores(self, sequences: Iterable[ArrayLike]) -> Floats:
        """Return each sequence's Viterbi score under each model, shape (sequences, classes)."""
        check_is_fitted(self)
        checked = self._as_input(sequences)
        frames, edges = np.concatenate(checked), np.cumsum([0, *map(len, checked)])
        spans = edges[:-1], edges[1:]
        return np.column_stack([best_in_spans(*m._trellis(frames), *spans) for m in self.models_])

    def predict(self, sequences: Iterable[ArrayLike]) -> NDArray[Any]:
        """Return the label of the best model for each sequence, shape (sequences,)."""
        scores = self.log_scores(sequences)
        if (lost := scores.max(axis=1) <= -1e300).any():  # the floor on a frame's log density
            raise ValueError(f"sequence {lost.argmax()} is too far from every model to be scored")
        return self.classes_[scores.argmax(axis=1)]

    def _as_input(self, sequences: Iterable[ArrayLike]) -> list[Floats]:
        checked = as_sequences(sequences)
        check_names(self, checked.names)
        as_frames(checked[0], "each sequence", self.n_features_in_)
        return checked

    def _fit_one(self, sequences: list[Floats], scale: Floats, seed: int) -> MixtureHMM:
        frames = np.concatenate(sequences)
        if isinstance(self.n_states, str):
            check_choice(self.n_states, "n_states, if not a number,", ("hdbscan",))
            bound = as_count(self.max_states, "max_states")
            wanted = min(_count_clusters(frames, seed) or FALLBACK_STATES, bound)
        else:
            wanted = as_count(self.n_states, "n_states")
        room = len(frames) // FRAMES_PER_GAUSSIAN
        if not room:  # copies leave the mean and variance as they are
            sequences, room = sequences * FRAMES_PER_GAUSSIAN, 1
        n_mix = min(as_count(self.n_mix, "n_mix"), room)
        options = {name: getattr(self, name) for name in ("n_iter", "topology", "min_variance")}
        model = MixtureHMM(min(wanted, room // n_mix), n_mix, random_state=seed, **options)
        model.fit(sequences)
        constant = (frames == frames[0]).all(axis=0)
        model.variances_[..., constant] *= scale[constant] ** 2  # or its units would matter
        return model


def _count_clusters(frames: Floats, seed: int) -> int:
    X = np.random.default_rng(seed).permutation(standardise(frames)[0])[:CLUSTERED_FRAMES]
    if len(X) < 2 * CLUSTER_SIZE:
        return 0
    return int(HDBSCAN(CLUSTER_SIZE, algorithm="brute", copy=True).fit(X).labels_.max()) + 1

"""An HMM whose states emit mixtures of Gaussians, learned without labels by Baum-Welch."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass
from itertools import product
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator
from sklearn.exceptions import NotFittedError
from sklearn.utils import check_random_state

from .._base.checks import (
    as_count,
    as_floats,
    as_frames,
    as_non_negative,
    as_sequences,
    check_choice,
    with_lengths,
)
from .._base.feature_names import check_names, names_of, record_names
from .._base.numerics import Floats, Ints, log, standardise
from . import baum_welch as kernels
from .forward_backward import filter_in_logs, forward_backward, sum_paths
from .viterbi import Decoding, viterbi
from .viterbi_kernels import best_in_spans

FRAMES_PER_GAUSSIAN = 3
_PARAMETERS = {  # our names, and hmmlearn's
    "start_": "startprob_",
    "transitions_": "transmat_",
    "weights_": "weights_",
    "means_": "means_",
    "variances_": "covars_",
}


class TooFewFramesError(ValueError):
    """There are fewer than three frames a Gaussian: one more than a mean and a variance need."""


@dataclass(eq=False, repr=False)
class MixtureHMM(BaseEstimator):
    """An HMM with a mixture of diagonal Gaussians in each state.

    Explained in "Learning an HMM without labels". A state or Gaussian that receives no frames
    keeps its mean and variance, so training stays finite and the likelihood never falls.

    Parameters
    ----------
    n_states, n_mix : int
        The number of states N, and of Gaussians M in each. Fewer than 3NM training frames raise
        :class:`TooFewFramesError`.
    n_iter : int
        The most Baum-Welch updates to make.
    tol : float or None
        Stop when an update adds less than this to the total log-likelihood. None runs them all.
    random_state : int or RandomState, optional
        Seeds the k-means that gives the first guess, and `sample`.
    topology : {"ergodic", "left-right"}
        Any state may follow any other; or a sequence begins in the first state and can only stay
        or move to the next, and the first guess cuts each sequence into N equal parts.
    min_variance : float
        No variance falls below this fraction of its feature's variance. That is measured without
        values over six standard deviations out, and taken as 1 for a constant feature. With 0, a
        Gaussian may collapse onto one value, which raises a ValueError.

    Attributes
    ----------
    start_, transitions_, weights_ : ndarrays of shapes (N,), (N, N) and (N, M)
        Probabilities; each row sums to 1.
    means_, variances_ : ndarray of shape (N, M, features)
        The Gaussians, in the features' own units.
    history_ : ndarray of shape (updates + 1,)
        The training log-likelihood of the first guess, and after each update.

    Examples
    --------
    >>> sequence = np.array([[0.0], [1.0], [2.0], [20.0], [21.0], [22.0]])
    >>> model = MixtureHMM(2, 1, topology="left-right").fit([sequence])
    >>> model.means_.ravel().round(3)
    array([ 1., 21.])
    >>> model.decode(sequence).path
    array([0, 0, 0, 1, 1, 1])
    """

    # With metadata routing on, Pipeline.score insists that some step knows this name.
    __metadata_request__score: ClassVar = {"sample_weight": None}

    n_states: int = 3
    n_mix: int = 2
    _: KW_ONLY
    n_iter: int = 20
    tol: float | None = 1e-2
    random_state: Any = None
    topology: str = "ergodic"
    min_variance: float = 1e-3

    def fit(self, sequences: Iterable[ArrayLike], y: Any = None, *, lengths: Any = None) -> Self:
        """Learn from a list of (frames, features) arrays, or from one array and any ``lengths``.

        As in hmmlearn, lengths may also come second. Labels there, one for each frame or each
        sequence, are ignored; but a 1 for every frame means lengths.
        """
        N, M = as_count(self.n_states, "n_states"), as_count(self.n_mix, "n_mix")
        n_iter = min(as_count(self.n_iter, "n_iter"), 2**63 - 1)  # the kernel counts in int64
        tol = -np.inf if self.tol is None else as_non_negative(self.tol, "tol")
        floor = as_non_negative(self.min_variance, "min_variance")
        check_choice(self.topology, "topology", ("ergodic", "left-right"))
        checked = with_lengths(sequences, y, lengths, lone=getattr(sequences, "ndim", 0) == 2)
        edges = np.cumsum([0, *map(len, checked)])
        if edges[-1] < FRAMES_PER_GAUSSIAN * N * M:
            raise TooFewFramesError(
                f"{N} states of {M} Gaussians need at least {FRAMES_PER_GAUSSIAN * N * M} frames, "
                f"but there are {edges[-1]}; lower n_states or n_mix, or give more data"
            )
        X, centre, scale = standardise(np.concatenate(checked))
        guess = self._first_guess(X, edges, N, M, floor)
        history = kernels.baum_welch(X, edges, *guess, floor, n_iter, tol)
        start, transitions, weights, means, variances = guess
        if variances.min() < kernels.COLLAPSED:
            state, _, feature = np.unravel_index(variances.argmin(), variances.shape)
            raise ValueError(
                f"a Gaussian of state {state} collapsed onto one value of feature {feature} after "
                f"{len(history)} updates, so the likelihood has no maximum; raise min_variance"
            )
        if not np.isfinite(history).all():
            raise ValueError("the likelihood overflows; lower min_variance or rescale the features")
        self.start_, self.transitions_, self.weights_ = start, transitions, weights
        self.means_, self.variances_ = means * scale + centre, variances * scale**2
        self.history_ = history - len(X) * np.log(scale).sum()
        record_names(self, checked.names, X.shape[1])
        return self

    def log_scores(self, sequence: ArrayLike) -> Floats:
        """Return the log density of each frame under each state, shape (frames, states).

        None is below -1e300: a Gaussian forbids no value, even one whose square overflows.
        """
        return self._trellis(sequence)[2]

    def score(self, sequence: ArrayLike, y: Any = None, *, lengths: Any = None) -> float:
        """Return the log-likelihood over all paths of one sequence, or of several as in `fit`."""
        return float(sum(sum_paths(*self._trellis(X))[0] for X in self._each(sequence, y, lengths)))

    def predict(self, sequence: ArrayLike, lengths: Any = None) -> Ints:
        """Return the states of the best path, shape (frames,). Sequences are joined end to end."""
        return np.concatenate([self.decode(X).path for X in self._each(sequence, None, lengths)])

    def predict_proba(self, sequence: ArrayLike, lengths: Any = None) -> Floats:
        """Return each state's probability given its whole sequence, shape (frames, states)."""
        trellises = map(self._trellis, self._each(sequence, None, lengths))
        return np.vstack([forward_backward(*trellis).posteriors for trellis in trellises])

    def aic(self, sequence: ArrayLike, lengths: Any = None) -> float:
        """Return Akaike's criterion: minus twice `score`, plus 2 a parameter. Lower is better."""
        return 2 * self._n_parameters() - 2 * self.score(sequence, lengths=lengths)

    def bic(self, sequence: ArrayLike, lengths: Any = None) -> float:
        """Return the Bayesian criterion: as `aic`, with log(frames) for each parameter."""
        parts = self._each(sequence, None, lengths)
        return float(np.log(sum(map(len, parts))) * self._n_parameters() - 2 * self.score(parts))

    def decode(self, sequence: ArrayLike) -> Decoding:
        """Return the best ``path`` of states (frames,), and ``log_prob``, its Viterbi score.

        hmmlearn returns this pair the other way round.
        """
        return viterbi(*self._trellis(sequence))

    def frame_scores(self, sequence: ArrayLike) -> Floats:
        """Return log p(frame | earlier frames), shape (frames,). These sum to `score`."""
        return filter_in_logs(*self._trellis(sequence))[0]

    def window_scores(self, sequence: ArrayLike, window: int, hop: int = 1) -> Floats:
        """Return the Viterbi score of every whole window, as if each were decoded alone.

        Entry i covers ``sequence[i * hop : i * hop + window]``; a shorter sequence has none.
        """
        window, hop = as_count(window, "window"), as_count(hop, "hop")
        log_start, log_trans, log_emit = self._trellis(sequence)
        if window > len(log_emit):
            return np.empty(0)
        starts = np.arange(0, len(log_emit) - window + 1, min(hop, len(log_emit)))
        return best_in_spans(log_start, log_trans, log_emit, starts, starts + window)

    def sample(self, n_frames: int, *, random_state: Any = None) -> tuple[Floats, NDArray[Any]]:
        """Draw a sequence (frames, features) and the states (frames,) that emitted it."""
        row, transitions, weights, means, variances = self._parameters()
        rng = check_random_state(self.random_state if random_state is None else random_state)
        states, parts = np.empty((2, as_count(n_frames, "n_frames")), np.int64)
        for t in range(len(states)):
            states[t] = rng.choice(len(row), p=row)
            parts[t] = rng.choice(weights.shape[1], p=weights[states[t]])
            row = transitions[states[t]]
        return rng.normal(means[states, parts], np.sqrt(variances[states, parts])), states

    def to_hmmlearn(self) -> Any:
        """Return an ``hmmlearn.hmm.GMMHMM`` with a copy of the parameters. Needs hmmlearn."""
        from hmmlearn.hmm import GMMHMM

        parameters = self._parameters()
        N, M, D = parameters[3].shape
        model = GMMHMM(N, M, covariance_type="diag", n_iter=self.n_iter, init_params="")
        model.n_features, model.random_state = D, self.random_state
        for name, values in zip(_PARAMETERS.values(), parameters, strict=True):
            setattr(model, name, values.copy())
        return model

    @classmethod
    def from_hmmlearn(cls, model: Any) -> Self:
        """Copy a fitted ``GMMHMM`` or ``GaussianHMM`` of hmmlearn's, with diagonal covariances."""
        mixture = hasattr(model, "n_mix")
        needed = [name for name in _PARAMETERS.values() if mixture or name != "weights_"]
        if getattr(model, "covariance_type", None) != "diag" or not all(
            name in vars(model) or f"_{name}" in vars(model) for name in needed
        ):
            raise ValueError(
                "model must be a fitted GMMHMM or GaussianHMM with covariance_type='diag'"
            )
        if mixture:
            arrays = [getattr(model, name) for name in needed]
        else:  # its covars_ are whole matrices, and need a number of features that may be unset
            gaussians = (np.asarray(a)[:, None] for a in (model.means_, model._covars_))
            weights = np.ones((model.n_components, 1))
            arrays = [model.startprob_, model.transmat_, weights, *gaussians]
        n_mix = model.n_mix if mixture else 1
        copy = cls(model.n_components, n_mix, random_state=model.random_state)
        for name, values in zip(_PARAMETERS, arrays, strict=True):
            setattr(copy, name, as_floats(values, _PARAMETERS[name]).copy())
        copy._parameters()
        return copy

    def _each(self, sequence: Any, y: Any, lengths: Any) -> list[Floats]:
        parts = with_lengths(sequence, y, lengths, lone=True)
        check_names(self, parts.names)
        return parts

    def _n_parameters(self) -> int:
        N, M, D = self._parameters()[3].shape
        chain = N - 1 if self.topology == "left-right" else (N + 1) * (N - 1)
        return chain + N * (M - 1) + 2 * N * M * D

    def _first_guess(
        self, X: Floats, edges: NDArray[Any], N: int, M: int, floor: float
    ) -> tuple[Floats, ...]:
        """Share the frames among the states, then each state's frames among its Gaussians."""
        draws = check_random_state(self.random_state).random_sample((N, M + 1))
        if self.topology == "ergodic":
            states = kernels.rough_kmeans(X, draws[:, M].copy())[1]
            start, transitions = np.full(N, 1 / N), np.full((N, N), 1 / N)
        else:
            states = np.concatenate([np.arange(n) * N // n for n in np.diff(edges)])
            leave = min(0.5, N / np.diff(edges).mean())
            start, transitions = np.eye(N)[0], (1 - leave) * np.eye(N) + leave * np.eye(N, k=1)
            transitions[-1, -1] = 1
        means, variances = np.empty((2, N, M, X.shape[1]))
        for j in range(N):
            own = X[states == j] if j in states else X
            means[j] = kernels.rough_kmeans(own, draws[j, :M])[0]
            variances[j] = np.maximum(own.var(axis=0), max(floor, 1e-3))
        return start, transitions, np.full((N, M), 1 / M), means, variances

    def _parameters(self) -> list[Floats]:
        """Return the five arrays, checked, since a reader may have set them by hand."""
        if missing := [name for name in _PARAMETERS if not hasattr(self, name)]:
            raise NotFittedError(f"this MixtureHMM is not fitted: call fit, or set {missing}")
        arrays = [as_floats(getattr(self, name), name) for name in _PARAMETERS]
        shape = arrays[3].shape
        if len(shape) != 3 or 0 in shape:
            raise ValueError(f"means_ must have shape (states, Gaussians, features), not {shape}")
        shapes = [shape[:1], shape[:1] * 2, shape[:2], shape, shape]
        for name, array, expected in zip(_PARAMETERS, arrays, shapes, strict=True):
            if array.shape != expected or not np.isfinite(array).all():
                raise ValueError(f"{name} must be finite and have shape {expected}")
            if array.ndim < 3 and (array.min() < 0 or abs(array.sum(axis=-1) - 1).max() > 1e-6):
                raise ValueError(f"{name} must hold probabilities that sum to 1")
        if arrays[4].min() < 1e-308:  # the kernel takes its reciprocal
            raise ValueError("variances_ must be positive, and at least 1e-308")
        return arrays

    def _trellis(self, sequence: ArrayLike) -> tuple[Floats, Floats, Floats]:
        """Return the log start, transition and emission scores that every decoder takes."""
        start, transitions, weights, means, variances = self._parameters()
        check_names(self, names_of(sequence))
        frames = as_frames(sequence, "sequence", means.shape[2])
        log_emit = kernels.emissions(frames, weights, means, variances)[0]
        return log(start), log(transitions), np.maximum(log_emit, -1e300, out=log_emit)


def select_mixture_hmm(
    train: Iterable[ArrayLike],
    validation: Iterable[ArrayLike],
    n_states: Iterable[int],
    n_mix: Iterable[int],
    **options: Any,
) -> MixtureHMM:
    """Fit every size, and return the model that finds the validation sequences most likely.

    Explained in "Learning an HMM without labels". Sizes too large for the data are skipped.

    Parameters
    ----------
    train, validation : lists of (frames, features) arrays
        The models are fitted to ``train`` alone.
    n_states, n_mix : iterables of int
        The sizes to try, in every combination.
    **options
        Passed to :class:`MixtureHMM`.

    Examples
    --------
    >>> noise = np.random.default_rng(0).normal(size=(2, 60, 1))
    >>> train, held_out = noise + np.repeat([0, 9], 30)[:, None]
    >>> select_mixture_hmm([train], [held_out], [1, 2], [1], random_state=0).n_states
    2
    """
    fitting, held_out = as_sequences(train), as_sequences(validation)
    sizes = list(product(n_states, n_mix))
    if not sizes:
        raise ValueError("n_states and n_mix must each hold at least one size")
    models = []
    for size in sizes:
        with suppress(TooFewFramesError):
            models.append(MixtureHMM(*size, **options).fit(fitting))
    if not models:
        raise TooFewFramesError(
            f"{sum(map(len, fitting))} frames are too few for every size tried: "
            f"each Gaussian needs {FRAMES_PER_GAUSSIAN}"
        )
    return max(models, key=lambda model: model.score(held_out))

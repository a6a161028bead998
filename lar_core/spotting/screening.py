"""A cheap guess at what adding or removing each column would do to fitted models."""

import numpy as np
from numpy.typing import NDArray

from .._base.compiling import kernel
from .._base.numerics import Floats, Ints
from ..hmm.forward_backward import posteriors_in_pieces
from ..hmm.mixture_hmm import MixtureHMM


def guess_scores(
    model: MixtureHMM | None,
    train: list[Floats],
    test: list[Floats],
    columns: list[int],
    *,
    adding: bool,
    min_variance: float,
) -> Floats:
    """Return the Viterbi score of each test sequence with each column added, or removed.

    ``model`` was fitted to ``columns`` of ``train``, and keeps its states and transitions. With no
    columns there is no model, and one state stands in. The result has shape (sequences, all
    columns) when adding, and (sequences, ``len(columns)``) when removing.
    """
    X, edges = _join(test)
    if model is None:
        trellis = np.zeros(1), np.zeros((1, 1)), np.zeros((len(X), 1))
    else:
        trellis = model._trellis(X[:, columns])
        if not adding:
            kept = np.ascontiguousarray(X[:, columns])
            gaussians = model.means_[:, 0].copy(), model.variances_[:, 0].copy()
            return _rescore(*trellis, edges, kept, *gaussians, -1.0)
    own, own_edges = _join(train)
    if model is None:
        gamma = np.ones((len(own), 1))
    else:
        gamma = posteriors_in_pieces(*model._trellis(own[:, columns]), own_edges)
    return _rescore(*trellis, edges, X, *_m_step(own, gamma, min_variance), 1.0)


def _join(sequences: list[Floats]) -> tuple[Floats, NDArray[np.int64]]:
    return np.ascontiguousarray(np.concatenate(sequences)), np.cumsum([0, *map(len, sequences)])


def _m_step(X: Floats, gamma: Floats, min_variance: float) -> tuple[Floats, Floats]:
    """Return each state's mean and variance of every column, both (states, columns)."""
    weights = np.column_stack([gamma, np.ones(len(X))]).T + 1e-100  # the last row pools the states
    weights /= weights.sum(axis=1, keepdims=True)
    centre = np.median(X[:: len(X) // 9 + 1], axis=0)  # an outlier here would swamp the squares
    gaps = X - centre
    means = weights @ gaps
    variances = weights @ gaps**2 - means**2
    floor = max(min_variance, 1e-12) * np.where(variances[-1] > 0, variances[-1], 1)
    return means[:-1] + centre, np.maximum(variances[:-1], floor)


@kernel
def _rescore(
    log_start: Floats,
    log_trans: Floats,
    log_emit: Floats,
    edges: Ints,
    X: Floats,
    means: Floats,
    variances: Floats,
    sign: float,
) -> Floats:
    """Run Viterbi once for each column of X, with its Gaussians' log density times ``sign`` added.

    The columns go last, so that the processor takes several at a time.
    """
    N, D = means.shape
    peak, precision = -0.5 * sign * np.log(2 * np.pi * variances), 0.5 * sign / variances
    scores = np.full((len(edges) - 1, D), -np.inf)
    old, new = np.empty((N, D)), np.empty((N, D))
    for s in range(len(scores)):
        for t in range(edges[s], edges[s + 1]):
            for j in range(N):
                row, first, base = new[j], t == edges[s], log_emit[t, j]
                row[:] = log_start[j] if first else -np.inf
                for i in range(0 if first else N):
                    step = log_trans[i, j]
                    for d in range(D):
                        score = old[i, d] + step
                        row[d] = score if score > row[d] else row[d]
                for d in range(D):
                    row[d] += base + peak[j, d] - (X[t, d] - means[j, d]) ** 2 * precision[j, d]
            old, new = new, old
        for j in range(N):
            for d in range(D):
                scores[s, d] = max(scores[s, d], old[j, d])
    return scores

"""Baum-Welch: the compiled loops behind ``mixture_hmm.py``, which validates their input.

With N states, M Gaussians a state and D features: ``X`` is (T, D), ``weights`` (N, M), and
``means`` and ``variances`` (N, M, D).

`baum_welch` is the plain loop: an E step by forward-backward, then an M step. `emissions` and
`_update_mixtures` are its Gaussian formulas, with all NM Gaussians along one axis for speed.
"""

import numpy as np

from .._base.compiling import kernel
from .._base.numerics import Floats, Ints
from .forward_backward import sum_paths

COLLAPSED = 1e-12  # a standardised variance below this is mostly rounding error
_UNUSED = 1e-100  # an expected count below this is too small to divide by


@kernel
def baum_welch(
    X: Floats,
    edges: Ints,
    start: Floats,
    trans: Floats,
    weights: Floats,
    means: Floats,
    variances: Floats,
    floor: float,
    n_iter: int,
    tol: float,
) -> Floats:
    """Update the parameters in place; return the log-likelihood before and after each update.

    Sequence s is ``X[edges[s]:edges[s + 1]]``. Stops early if a variance collapses.
    """
    N, M, D = means.shape
    history = [0.0 for _ in range(0)]
    while variances.min() >= COLLAPSED:
        log_emit, shares = emissions(X, weights, means, variances)
        log_start, log_trans = np.log(start), np.log(trans)
        total, firsts, steps = 0.0, np.zeros(N), np.zeros((N, N))
        for s in range(len(edges) - 1):
            emit = log_emit[edges[s] : edges[s + 1]]
            score, gamma, counts = sum_paths(log_start, log_trans, emit)
            total += score
            for j in range(N):
                firsts[j] += gamma[0, j]
                for i in range(N):
                    steps[i, j] += counts[i, j]
                for t in range(len(gamma)):
                    for k in range(j * M, (j + 1) * M):
                        shares[edges[s] + t, k] *= gamma[t, j]
        history.append(total)
        if len(history) > n_iter or (len(history) > 1 and total - history[-2] < tol):
            break
        _normalise(firsts, start)
        for i in range(N):
            _normalise(steps[i], trans[i])
        _update_mixtures(X, shares, weights, means, variances, floor)
    return np.array(history)


@kernel
def _normalise(counts: Floats, out: Floats) -> None:
    """Turn counts into probabilities. With no counts any answer is as good, so keep the old."""
    total = counts.sum()
    if total > _UNUSED:
        for i in range(len(out)):
            out[i] = counts[i] / total


@kernel
def emissions(X: Floats, weights: Floats, means: Floats, variances: Floats) -> tuple[Floats, ...]:
    """Return each state's log density (T, N), and each Gaussian's responsibility (T, NM)."""
    N, M, D = means.shape
    K = N * M
    # The Gaussians go last, so that the innermost loop runs over adjacent numbers.
    centre, precision, peak = np.empty((D, K)), np.empty((D, K)), np.empty(K)
    for k in range(K):
        j, m = divmod(k, M)
        peak[k] = np.log(weights[j, m])
        for d in range(D):
            centre[d, k], precision[d, k] = means[j, m, d], 0.5 / variances[j, m, d]
            peak[k] -= 0.5 * np.log(2 * np.pi * variances[j, m, d])
    log_emit, shares = np.empty((len(X), N)), np.zeros((len(X), K))
    for t in range(len(X)):
        row = shares[t]
        for d in range(D):
            x = X[t, d]
            for k in range(K):
                row[k] -= (x - centre[d, k]) ** 2 * precision[d, k]
        for j in range(N):
            top, total = -np.inf, 0.0
            for k in range(j * M, (j + 1) * M):
                row[k] += peak[k]
                top = max(top, row[k])
            for k in range(j * M, (j + 1) * M):
                # exp(-50) is lost in a sum that includes 1, so the call can be saved.
                row[k] = 1.0 if row[k] == top else np.exp(row[k] - top) if row[k] > top - 50 else 0
                total += row[k]
            for k in range(j * M, (j + 1) * M):
                row[k] /= total
            log_emit[t, j] = top + np.log(total)
    return log_emit, shares


@kernel
def _update_mixtures(
    X: Floats, shares: Floats, weights: Floats, means: Floats, variances: Floats, floor: float
) -> None:
    """Make the M step. Moments are taken about the old means, which keeps them accurate."""
    N, M, D = means.shape
    K = N * M
    centre, mass = np.empty((D, K)), np.zeros(K)
    first, second = np.zeros((D, K)), np.zeros((D, K))
    for k in range(K):
        for d in range(D):
            centre[d, k] = means[k // M, k % M, d]
    for t in range(len(X)):
        for k in range(K):
            mass[k] += shares[t, k]
        for d in range(D):
            x = X[t, d]
            for k in range(K):
                gap = x - centre[d, k]
                first[d, k] += shares[t, k] * gap
                second[d, k] += shares[t, k] * gap * gap
    for j in range(N):
        _normalise(mass[j * M : (j + 1) * M], weights[j])
    for k in range(K):
        if mass[k] > _UNUSED:
            for d in range(D):
                shift = first[d, k] / mass[k]
                means[k // M, k % M, d] += shift
                variances[k // M, k % M, d] = max(second[d, k] / mass[k] - shift**2, floor)


@kernel
def rough_kmeans(X: Floats, draws: Floats) -> tuple[Floats, Ints]:
    """Return a centre for each uniform draw, and each frame's nearest: k-means++, five rounds.

    A library's k-means takes longer to call than a small model takes to train.
    """
    (T, D), K = X.shape, len(draws)
    centres, labels, nearest = np.empty((K, D)), np.zeros(T, np.int64), np.ones(T)
    for iteration in range(6):
        for k in range(K):
            if iteration == 0:
                left, pick = draws[k] * nearest.sum(), 0
                while pick < T - 1 and left >= nearest[pick]:
                    left -= nearest[pick]
                    pick += 1
                for d in range(D):
                    centres[k, d] = X[pick, d]
            for t in range(T):
                distance = 0.0
                for d in range(D):
                    distance += (X[t, d] - centres[k, d]) ** 2
                if k == 0 or distance < nearest[t]:
                    nearest[t], labels[t] = distance, k
        sizes = np.zeros(K)
        for t in range(T):  # running means, so an empty cluster keeps its centre
            k = labels[t]
            sizes[k] += 1
            for d in range(D):
                centres[k, d] += (X[t, d] - centres[k, d]) / sizes[k]
    return centres, labels

"""The forward-backward algorithm: sums over every path, where Viterbi keeps the best.

The plain algorithm works in logarithms. `filter_in_logs` goes forward, alternately updating by a
frame and predicting the next state, and `_smooth_in_logs` takes one step back. `_forward` and
`_backward` take the same steps on scaled probabilities (Rabiner's scaling), with no logarithm or
exponential in the loop. At a frame where a probability could underflow, they take the plain step.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.compiling import kernel
from .._base.numerics import Floats, Ints
from .log_scores import check_scores, why_no_path
from .recentring import add_centred
from .vectorised import padded, sum_product

Flags = NDArray[np.bool_]
_LOWEST = np.finfo(float).min  # a finite shift for forbidden scores, as -inf - -inf is NaN
_TINY = 1e-100  # while predictions stay above this, what underflows (1e-308) cannot matter
_BLOCK = 64  # frames whose expected transitions are added up at once


class Posterior(NamedTuple):
    """The log of the sum over all paths, and what is expected of a path drawn from them.

    ``posteriors`` (T, N) is the probability of each state at each frame, and ``transitions``
    (N, N) the expected number of transitions from the row's state to the column's.
    """

    log_likelihood: float
    posteriors: Floats
    transitions: Floats


def forward_backward(log_start: ArrayLike, log_trans: ArrayLike, log_emit: ArrayLike) -> Posterior:
    """Sum over all paths in O(N²T) time. See "Filtering, smoothing and the best path".

    Parameters
    ----------
    log_start, log_trans, log_emit : array_like of shapes (N,), (N, N) and (T, N)
        As for :func:`viterbi`, which also raises the same errors. Scores need not be normalised,
        and minus infinity means forbidden.

    Examples
    --------
    >>> forward_backward([0, 0], [[0, -np.inf], [-np.inf, 0]], np.log([[1, 3], [1, 1]])).posteriors
    array([[0.25, 0.75],
           [0.25, 0.75]])
    """
    problem = check_scores(log_start, log_trans, log_emit, None)
    result = Posterior(*_two_passes(*problem[:3], *_scaled_emissions(problem.emit)))
    if not np.isfinite(result.log_likelihood):
        raise why_no_path(problem)
    return result


def forward_filter(log_start: ArrayLike, log_trans: ArrayLike, log_emit: ArrayLike) -> Floats:
    """Return each state's probability given only the frames so far, shape (T, N).

    The arguments and the chapter are those of :func:`forward_backward`, whose posteriors also use
    the later frames.

    Examples
    --------
    >>> forward_filter([0, 0], [[0, -np.inf], [-np.inf, 0]], np.log([[1, 1], [1, 3]])).round(2)
    array([[0.5 , 0.5 ],
           [0.25, 0.75]])
    """
    problem = check_scores(log_start, log_trans, log_emit, None)
    alpha, shifts, predicted = _scaled_emissions(problem.emit)
    if np.isnan(_forward(*problem[:3], alpha, shifts, predicted)[0]):
        raise why_no_path(problem)
    return _normalise_rows(alpha)


@kernel
def filter_in_logs(start: Floats, trans: Floats, emit: Floats) -> tuple[Floats, Floats, Floats]:
    """Run the forward algorithm in logarithms, where nothing underflows.

    Returns each frame's density given the earlier ones (T,), the last frame's filter (N,), and the
    prediction of the state after it (N,). All are minus infinity once no path is left.
    """
    densities, alpha, predicted = np.full(len(emit), -np.inf), start.copy(), start.copy()
    for t in range(len(emit)):
        top, total = add_centred(predicted, emit[t], alpha), 0.0
        for j in range(len(alpha)):
            total += _exp(alpha[j])
        if top > -np.inf:
            densities[t] = top + np.log(total)
            alpha -= np.log(total)
        _predict_in_logs(alpha, trans, predicted)
    return densities, alpha, predicted


@kernel
def _predict_in_logs(alpha: Floats, trans: Floats, predicted: Floats) -> None:
    """Write log(exp(alpha) @ exp(trans)), with no exp where a term would be lost in rounding."""
    for j in range(len(alpha)):
        total = -np.inf
        for i in range(len(alpha)):
            high, low = max(total, alpha[i] + trans[i, j]), min(total, alpha[i] + trans[i, j])
            total = high + np.log1p(np.exp(low - high)) if low > high - 40 else high
        predicted[j] = total


@kernel
def _smooth_in_logs(
    alpha: Floats, trans: Floats, predicted: Floats, gamma: Floats, t: int, counts: Floats
) -> None:
    """Share each posterior of frame t among its predecessors, by their part in its prediction."""
    gamma[t - 1], parts = 0.0, np.empty(len(alpha))
    for j in range(len(alpha)):
        if gamma[t, j] > 0:
            for i in range(len(alpha)):
                parts[i] = _exp(alpha[i] + trans[i, j] - predicted[j])
            weight = gamma[t, j] / parts.sum()  # the sum is 1, unless huge scores were rounded
            for i in range(len(alpha)):
                counts[i, j] += weight * parts[i]
                gamma[t - 1, i] += weight * parts[i]


@kernel
def _exp(x: float) -> float:
    """Return exp(x), with no call where the answer is known: an underflow is very slow."""
    return 0.0 if x < -746 else 1.0 if x == 0 else np.exp(x)


def _scaled_emissions(emit: Floats) -> tuple[Floats, Floats, Floats]:
    """Begin as `sum_paths` does, but with NumPy's exp and large arrays, which are much quicker."""
    scaled = np.empty_like(emit)
    shifts = _shift_rows(emit, scaled)
    with np.errstate(under="ignore"):
        return np.exp(scaled, out=scaled), shifts, np.empty_like(emit)


@kernel
def sum_paths(start: Floats, trans: Floats, emit: Floats) -> tuple[float, Floats, Floats]:
    """Run `forward_backward` unchecked, with one exp for each frame and state.

    With no path, the log-likelihood is minus infinity and the arrays mean nothing.
    """
    shifted = np.empty_like(emit)
    shifts = _shift_rows(emit, shifted)
    return _two_passes(start, trans, emit, np.exp(shifted), shifts, shifted)


@kernel
def _shift_rows(emit: Floats, out: Floats) -> Floats:
    """Write each row less its largest score, so that exp is safe; return those scores."""
    shifts = np.empty(len(emit))
    for t in range(len(emit)):
        top = _LOWEST
        for j in range(emit.shape[1]):
            top = emit[t, j] if emit[t, j] > top else top
        for j in range(emit.shape[1]):
            out[t, j] = emit[t, j] - top
        shifts[t] = top
    return shifts


@kernel
def _normalise_rows(alpha: Floats) -> Floats:
    """Scale each row in place to sum to 1. NumPy is slow along rows as short as these."""
    for t in range(len(alpha)):
        total = 0.0
        for j in range(alpha.shape[1]):
            total += alpha[t, j]
        for j in range(alpha.shape[1]):
            alpha[t, j] /= total
    return alpha


@kernel
def _two_passes(
    start: Floats, trans: Floats, emit: Floats, gamma: Floats, shifts: Floats, predicted: Floats
) -> tuple[float, Floats, Floats]:
    """Turn the scaled emission probabilities in ``gamma`` into posteriors."""
    total, A, in_logs = _forward(start, trans, emit, gamma, shifts, predicted)
    if np.isnan(total):
        return -np.inf, gamma, np.zeros_like(A)
    return total, gamma, _backward(trans, emit, A, gamma, predicted, in_logs)


@kernel
def _forward(
    start: Floats, trans: Floats, emit: Floats, alpha: Floats, shifts: Floats, predicted: Floats
) -> tuple[float, Floats, Flags]:
    """Multiply the scaled emissions in ``alpha`` by each frame's prediction, giving the filter.

    The rows need not sum to 1. Returns the log-likelihood (NaN if there is no path), the scaled
    transition matrix, and which rows of ``predicted`` hold logarithms.
    """
    T, N = alpha.shape
    top_start, top_trans = max(start.max(), _LOWEST), max(trans.max(), _LOWEST)
    A, in_logs = np.exp(trans - top_trans), np.zeros(T, np.bool_)
    wide, now = np.maximum(padded(A), 0.0), np.empty(N)
    ahead, total, shift = np.empty(wide.shape[1]), 0.0, 0.0
    ahead[:N] = np.exp(start - top_start)
    for t in range(T):
        scale, tiny = 0.0, False
        for j in range(N):
            predicted[t, j] = ahead[j]
            now[j] = alpha[t, j] = alpha[t, j] * ahead[j]
            scale += now[j]
            tiny |= ahead[j] < _TINY
        if scale < _TINY or (tiny and _may_underflow(start, trans, emit, predicted, in_logs, t)):
            in_logs[t], scale = True, 0.0
            if t == 0:
                predicted[0] = start
            else:
                total += np.log(alpha[t - 1].max())
                _log_filter(emit, predicted, in_logs, t - 1, now)
                _predict_in_logs(now, trans, predicted[t])
            top = add_centred(predicted[t], emit[t], now)
            if top == -np.inf:
                return np.nan, A, in_logs
            shift += top
            for j in range(N):
                now[j] = alpha[t, j] = _exp(now[j])
                scale += now[j]
        else:
            shift += shifts[t] + (top_trans if t else top_start)
        if not 1e-10 < scale < 1e10 or t == T - 1:  # scaling every frame would only cost time
            total += np.log(scale)
            for j in range(N):
                now[j] = alpha[t, j] = now[j] / scale
        sum_product(now, wide, ahead)
    return total + shift, A, in_logs


@kernel
def _may_underflow(
    start: Floats, trans: Floats, emit: Floats, predicted: Floats, in_logs: Flags, t: int
) -> bool:
    """Tell whether a possible state has a tiny probability: it may yet be the only one left."""
    for j in range(len(start)):
        if predicted[t, j] < _TINY and emit[t, j] > -np.inf:
            if t == 0 and start[j] > -np.inf:
                return True
            for i in range(len(start) if t else 0):
                possible = predicted[t - 1, i] > (-np.inf if in_logs[t - 1] else 0.0)
                if possible and min(emit[t - 1, i], trans[i, j]) > -np.inf:
                    return True
    return False


@kernel
def _log_filter(emit: Floats, predicted: Floats, in_logs: Flags, t: int, out: Floats) -> None:
    """Write frame t's log filter, with a maximum of 0, from numbers that have not underflowed."""
    for j in range(len(out)):
        out[j] = predicted[t, j] if in_logs[t] else np.log(predicted[t, j])
    add_centred(out, emit[t], out)


@kernel
def _backward(
    trans: Floats, emit: Floats, A: Floats, gamma: Floats, predicted: Floats, in_logs: Flags
) -> Floats:
    """Correct each frame's filter by how much likelier the next frame's states turned out.

    Returns the expected transitions: A times the sum over frames of the filter times that ratio.
    """
    T, N = gamma.shape
    wide, counts = np.maximum(padded(A.T.copy()), 0.0), np.zeros((N, N))
    filters, ratios = np.zeros((N, _BLOCK)), np.zeros((_BLOCK, wide.shape[1]))
    ratio, sums, log_alpha = np.empty(N), np.empty(wide.shape[1]), np.empty(N)
    for end in range(T - 1, 0, -_BLOCK):
        filters[:] = 0.0
        for k in range(min(_BLOCK, end)):
            t = np.uint64(end - k)  # unsigned, or numba checks for a negative index
            if in_logs[t]:
                _log_filter(emit, predicted, in_logs, end - k - 1, log_alpha)
                _smooth_in_logs(log_alpha, trans, predicted[t], gamma, end - k, counts)
                continue
            for j in range(N):
                ratios[k, j] = ratio[j] = gamma[t, j] / max(predicted[t, j], _TINY)
            sum_product(ratio, wide, sums)
            t -= np.uint64(1)
            for i in range(N):
                filters[i, k] = gamma[t, i]
                gamma[t, i] *= sums[i]
        for i in range(N):
            sum_product(filters[i], ratios, sums)
            for j in range(N):
                counts[i, j] += A[i, j] * sums[j]
    return counts


@kernel
def posteriors_in_pieces(start: Floats, trans: Floats, emit: Floats, edges: Ints) -> Floats:
    """Return the posteriors of each ``emit[edges[s]:edges[s + 1]]``; all 0 where it has no path."""
    gamma = np.zeros_like(emit)
    for s in range(len(edges) - 1):
        total, part, _ = sum_paths(start, trans, emit[edges[s] : edges[s + 1]])
        for t in range(len(part) if total > -np.inf else 0):
            for j in range(len(start)):
                gamma[edges[s] + t, j] = part[t, j]
    return gamma

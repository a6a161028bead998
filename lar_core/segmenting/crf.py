"""The weights of a linear-chain conditional random field, explained in "From HMM to CRF".

Weights come in paper 2's order: the first table of scores (f1), the start and transitions (f2),
then any further tables (f3, ...). Minus infinity stays forbidden at every weight, 0 included.
"""

import warnings
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import minimize
from sklearn.exceptions import ConvergenceWarning

from .._base.checks import as_codes, as_floats, as_list, as_non_negative
from ..hmm.forward_backward import forward_backward
from ..hmm.log_scores import check_scores


def crf_log_likelihood(
    weights: ArrayLike,
    log_start: ArrayLike,
    log_trans: ArrayLike,
    scores: Iterable[ArrayLike],
    states: Iterable[ArrayLike],
) -> tuple[float, NDArray[np.float64]]:
    """Return log P(states | frames), summed over the sequences, and its gradient in the weights.

    The gradient is each feature function's total on the true path less its expected total.

    Parameters
    ----------
    weights : array_like of shape (tables + 1,)
        At least 0, and in the order f1, f2 (the transitions), f3, ...
    log_start, log_trans : array_like of shapes (N,) and (N, N)
    scores : list of array_like of shape (tables, T, N)
        Each sequence's tables of log scores, as from `Segmenter.feature_scores`.
    states : list of array_like of shape (T,)
        Each sequence's true states, from 0 to N - 1.

    Examples
    --------
    >>> scores = [np.log([[[0.8, 0.2]]])]
    >>> value, gradient = crf_log_likelihood([1, 1], [0, 0], np.zeros((2, 2)), scores, [[0]])
    >>> print(np.exp(value).round(3), gradient.round(3))
    0.8 [0.277 0.   ]
    """
    start, trans = as_floats(log_start, "log_start"), as_floats(log_trans, "log_trans")
    stacks, paths = as_list(scores, "scores"), as_codes(states, start.size, "states")
    if len(stacks) != len(paths):
        raise ValueError(f"scores has {len(stacks)} sequences but states has {len(paths)}")
    value, gradients = 0.0, []
    for i, (stack, path) in enumerate(zip(stacks, paths, strict=True)):
        tables = as_floats(stack, f"scores[{i}]")
        if tables.ndim != 3 or tables.shape[1] != len(path) or not len(tables):
            raise ValueError(
                f"scores[{i}] must have shape (tables, {len(path)}, states), not {tables.shape}"
            )
        for table in tables:
            check_scores(start, trans, table, None)
        w = as_weights(weights, len(tables) + 1)
        on_path = tables[:, np.arange(len(path)), path].sum(axis=1)
        true = np.insert(on_path, 1, start[path[0]] + trans[path[:-1], path[1:]].sum())
        if np.isneginf(true).any():
            raise ValueError(f"f{true.argmin() + 1} forbids the true states of sequence {i}")
        chain = weighted(w[1], start), weighted(w[1], trans)
        total, gamma, steps = forward_backward(*chain, combine(w, tables))
        moves = _expected(gamma[0], start) + _expected(steps, trans)
        value += float(w @ true - total)
        gradients.append(true - np.insert([_expected(gamma, table) for table in tables], 1, moves))
    return value, np.sum(gradients, axis=0)


def fit_crf_weights(
    log_start: ArrayLike,
    log_trans: ArrayLike,
    scores: Iterable[ArrayLike],
    states: Iterable[ArrayLike],
    *,
    l2: float = 0.1,
) -> NDArray[np.float64]:
    """Maximise `crf_log_likelihood` less ``l2 / 2 * sum(weights**2)``, by L-BFGS from all ones.

    Returns the weights, each at least 0. The scores should come from models that were not fitted
    on these frames, or the table that memorises most gets most weight.

    Examples
    --------
    >>> scores = [np.log([[[0.8, 0.2], [0.2, 0.8]]])]  # f1 is right, and f2 says nothing
    >>> fit_crf_weights([0, 0], np.zeros((2, 2)), scores, [[0, 1]]).round(1)
    array([1.9, 0. ])
    """
    penalty = as_non_negative(l2, "l2")
    stacks = [as_floats(stack, "scores") for stack in as_list(scores, "scores")]
    paths = as_list(states, "states")

    def loss(weights: NDArray[np.float64]) -> tuple[float, NDArray[np.float64]]:
        w = np.maximum(weights, 0)  # a step can round to just outside its bound
        value, gradient = crf_log_likelihood(w, log_start, log_trans, stacks, paths)
        return penalty / 2 * (w @ w) - value, penalty * w - gradient

    n = len(np.atleast_1d(stacks[0])) + 1
    result = minimize(loss, np.ones(n), jac=True, method="L-BFGS-B", bounds=[(0, None)] * n)
    if not result.success:
        message = f"the weights may not be the best: L-BFGS stopped with {result.message}"
        warnings.warn(message, ConvergenceWarning, stacklevel=2)
    return np.maximum(result.x, 0)


def as_weights(weights: ArrayLike, n: int) -> NDArray[np.float64]:
    """Return a copy of ``n`` finite weights of at least 0."""
    w = as_floats(weights, "weights")
    if w.shape != (n,) or not ((w >= 0) & (w < np.inf)).all():
        raise ValueError(f"weights must be {n} finite numbers of at least 0 (f1 to f{n}), not {w}")
    return w.copy()


def weighted(weight: float, scores: NDArray[np.float64]) -> NDArray[np.float64]:
    """Multiply log scores by a weight, keeping what is forbidden so."""
    return weight * scores if weight else np.where(np.isneginf(scores), -np.inf, 0.0)


def combine(weights: NDArray[np.float64], tables: NDArray[np.float64]) -> NDArray[np.float64]:
    """Add (tables, T, N) scores into one (T, N) table, by every weight but f2's."""
    return np.sum(list(map(weighted, np.delete(weights, 1), tables)), axis=0)


def _expected(counts: NDArray[np.float64], scores: NDArray[np.float64]) -> float:
    """Total the scores by their expected counts; a forbidden score has a count of 0."""
    return float(np.vdot(counts, np.where(counts > 0, scores, 0.0)))

"""Viterbi decoding, with or without a minimum duration for each state.

Paper 1 is Garcia-Ceja and Brena (2014), Procedia Computer Science 32, 553-560.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.checks import check_choice
from . import viterbi_kernels as kernels
from .log_scores import NoPathError as NoPathError
from .log_scores import as_symbol_rows, check_and_bound, check_scores, why_no_path
from .recentring import HUGE

METHODS = ("exact", "paper")


class Decoding(NamedTuple):
    """A state for each frame, ``path`` (T,), and that path's total log score, ``log_prob``."""

    path: NDArray[np.int64]
    log_prob: float


class Trellis(NamedTuple):
    """The trellis of paper 1's recursion. Frames and states count from 0.

    Attributes
    ----------
    delta : ndarray of shape (T, N)
        Log score of the one path kept for each frame and state.
    psi : ndarray of shape (T, N)
        The backpointer: that path's previous state; -1 in the first row.
    zeta : ndarray of shape (T, N)
        How many frames that path has been in its current state.
    path : ndarray of shape (T,)
        The decoded states.
    log_prob : float
        The log score of ``path``.
    """

    delta: NDArray[np.float64]
    psi: NDArray[np.int64]
    zeta: NDArray[np.int64]
    path: NDArray[np.int64]
    log_prob: float


def viterbi(
    log_start: ArrayLike,
    log_trans: ArrayLike,
    log_emit: ArrayLike,
    min_duration: ArrayLike | None = None,
    method: str = "exact",
    *,
    symbols: ArrayLike | None = None,
) -> Decoding:
    """Find the best sequence of states, in O(N²T) time whatever the minimum durations.

    Scores need not be normalised, and minus infinity means forbidden. Explained in "Hidden Markov
    models and Viterbi", "Minimum durations" and "Is the recursion optimal?".

    Parameters
    ----------
    log_start : array_like of shape (N,)
        Log score of starting in each state.
    log_trans : array_like of shape (N, N)
        Log score of moving from the row's state to the column's.
    log_emit : array_like of shape (T, N)
        Log score of each frame in each state.
    min_duration : int or array_like of shape (N,), optional
        The fewest frames a segment of each state may last, the first and last ones included.
    method : {"exact", "paper"}
        "exact" finds the best path that obeys ``min_duration``. "paper" is paper 1's recursion,
        whose path obeys it too but may not be the best. With no minimum they are the same.
    symbols : array_like of int, shape (T,), optional
        The symbol seen at each frame, from 0 to M - 1. ``log_emit`` is then an (M, N) table with a
        row per symbol. The result is that of ``log_emit[symbols]``, without building that array.

    Returns
    -------
    Decoding
        The named tuple ``(path, log_prob)``.

    Raises
    ------
    NoPathError
        If no path is allowed, or the paper's recursion loses all that are.
    ValueError
        If the input is malformed, holds NaN or plus infinity, or overflows when added up.

    Examples
    --------
    >>> start, trans = np.log([0.5, 0.5]), np.log([[0.5, 0.5], [0.5, 0.5]])
    >>> emit = np.log([[0.9, 0.1], [0.4, 0.6], [0.9, 0.1], [0.2, 0.8], [0.2, 0.8]])
    >>> viterbi(start, trans, emit).path
    array([0, 1, 0, 1, 1])
    >>> viterbi(start, trans, emit, min_duration=2).path
    array([0, 0, 0, 1, 1])
    >>> viterbi(start, trans, np.log([[0.9, 0.2], [0.1, 0.8]]), symbols=[0, 0, 1]).path
    array([0, 0, 1])
    """
    check_choice(method, "method", METHODS)
    rows = None if symbols is None else as_symbol_rows(symbols)
    problem, ceiling = check_and_bound(log_start, log_trans, log_emit, min_duration, rows)
    T, N = len(problem.emit if rows is None else rows), len(problem.start)
    psi = np.empty((T, N), np.min_scalar_type(N - 1))
    if method == "paper" and problem.kappa.max() > 1:
        delta, zeta = np.empty((2, N)), np.empty((2, N), np.int64)
        path, log_prob = kernels.paper(*problem, psi, delta, zeta, rows)
    else:
        plain = problem.kappa.max() == 1
        decode, arrays = (kernels.plain, problem[:3]) if plain else (kernels.exact, problem)
        path, log_prob = decode(*arrays, psi, rows, None)
        if ceiling > HUGE or -np.inf < log_prob < -HUGE:  # only then can precision have been lost
            path, log_prob = decode(*arrays, psi, rows, True)
    if not log_prob > -np.inf:
        raise why_no_path(problem if rows is None else problem._replace(emit=problem.emit[rows]))
    return Decoding(path, log_prob)


def paper_trellis(
    log_start: ArrayLike,
    log_trans: ArrayLike,
    log_emit: ArrayLike,
    min_duration: ArrayLike | None = None,
) -> Trellis:
    """Run paper 1's recursion (equations 3.2 to 3.7) and keep its tables for drawing.

    Ties go to the lowest state, and a state with no allowed predecessor points to itself. With no
    minimum duration these are the tables of plain Viterbi. Explained in "Minimum durations".

    Parameters
    ----------
    log_start, log_trans, log_emit, min_duration
        As for :func:`viterbi`, which also raises the same errors.

    Returns
    -------
    Trellis
        The named tuple ``(delta, psi, zeta, path, log_prob)``.

    Examples
    --------
    >>> paper_trellis([0, 0], [[0, 0], [0, 0]], [[1, 0], [1, 0], [0, 1]], [2, 1]).zeta
    array([[1, 1],
           [2, 2],
           [3, 1]])
    """
    problem = check_scores(log_start, log_trans, log_emit, min_duration)
    shape = problem.emit.shape
    delta, psi, zeta = np.empty(shape), np.full(shape, -1, np.int64), np.empty(shape, np.int64)
    path, log_prob = kernels.paper(*problem, psi, delta, zeta)
    if not log_prob > -np.inf:
        raise why_no_path(problem)
    return Trellis(delta, psi, zeta, path, log_prob)

"""Check the three arrays of log scores that every algorithm here takes, and explain a dead end."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.checks import as_durations, as_floats
from .._base.compiling import kernel
from .._base.numerics import Floats, Ints
from . import viterbi_kernels as kernels

_OVERFLOW = "the scores are so large that their sum can overflow; rescale them (-inf forbids)"


class NoPathError(ValueError):
    """The decoder found no allowed sequence of states. The message says why."""


class Problem(NamedTuple):
    """Validated input, in the order the kernels take it."""

    start: NDArray[np.float64]
    trans: NDArray[np.float64]
    emit: NDArray[np.float64]
    kappa: NDArray[np.int64]


def as_symbol_rows(symbols: ArrayLike) -> NDArray[np.int64]:
    """Return the row of ``log_emit`` that each frame reads."""
    rows = np.asarray(symbols)
    if rows.ndim != 1 or not rows.size or rows.dtype.kind not in "iu" or np.ma.is_masked(symbols):
        raise ValueError(
            "symbols must be a non-empty 1-D array of integers, none of them masked; "
            f"it holds {rows.dtype} and has shape {rows.shape}"
        )
    return np.ascontiguousarray(rows, dtype=np.int64)


def check_scores(
    log_start: ArrayLike, log_trans: ArrayLike, log_emit: ArrayLike, min_duration: ArrayLike | None
) -> Problem:
    """Check everything the kernels rely on, with no (T, N) temporary."""
    return check_and_bound(log_start, log_trans, log_emit, min_duration, None)[0]


def check_and_bound(
    log_start: ArrayLike,
    log_trans: ArrayLike,
    log_emit: ArrayLike,
    min_duration: ArrayLike | None,
    rows: NDArray[np.int64] | None,
) -> tuple[Problem, float]:
    """Run `check_scores`, and also return a number that no partial sum along a path exceeds."""
    start = as_floats(log_start, "log_start")
    trans = as_floats(log_trans, "log_trans")
    emit = as_floats(log_emit, "log_emit")
    if emit.size == 0:
        raise ValueError(f"log_emit is empty: its shape is {emit.shape}")
    if emit.ndim != 2:
        raise ValueError(f"log_emit must have shape (frames, states), not {emit.shape}")
    M, N = emit.shape
    if rows is not None and not 0 <= rows.min() <= rows.max() < M:
        t = ((rows < 0) | (rows >= M)).argmax()
        raise ValueError(f"symbols[{t}] is {rows[t]}, but log_emit has rows 0 to {M - 1}")
    T, unit = (M, "frames") if rows is None else (len(rows), "symbols")
    ceiling = 0.0
    for name, scores, shape, uses in [
        ("log_start", start, (N,), 1),
        ("log_trans", trans, (N, N), T - 1),
        ("log_emit", emit, (M, N), T),
    ]:
        if scores.shape != shape:
            raise ValueError(
                f"{name} must have shape {shape}, not {scores.shape}, "
                f"because log_emit has {M} {unit} of {N} states"
            )
        largest = float(scores.max())  # NaN if any is NaN
        if not largest < np.inf:
            index = ", ".join(map(str, np.unravel_index(scores.argmax(), shape)))
            found = "NaN" if np.isnan(largest) else "+inf"
            raise ValueError(f"{name}[{index}] is {found}; scores must be finite or -inf")
        ceiling += uses * max(largest, 0.0)
    if ceiling == np.inf:
        raise ValueError(_OVERFLOW)
    return Problem(start, trans, emit, as_durations(min_duration, N)), ceiling


def why_no_path(problem: Problem) -> ValueError:
    """Work out why a decoder's best score was minus infinity."""
    T = len(problem.emit)
    forbidden = problem.emit.max(axis=1) == -np.inf
    frame = _dead_end(*problem)
    if problem.kappa.min() > T:
        why = f"every min_duration exceeds the {T} frames (the smallest is {problem.kappa.min()})"
    elif forbidden.any():
        why = f"frame {forbidden.argmax()} forbids every state"
    elif frame == 0:
        why = "no start is allowed, as log_start or frame 0 forbids each state"
    elif frame == T:
        why = f"the {T} frames end before any allowed last segment reaches its min_duration"
    elif frame > 0:
        why = f"the transitions and minimum durations leave no way past frame {frame - 1}"
    elif kernels.exact(*problem, np.empty(problem.emit.shape, np.int64))[1] > -np.inf:
        return NoPathError(
            "the paper's recursion keeps one path per state and lost every path, "
            'although method="exact" finds one'
        )
    else:
        return ValueError(_OVERFLOW)
    return NoPathError(f"no path is possible: {why}")


@kernel
def _dead_end(log_start: Floats, log_trans: Floats, log_emit: Floats, kappa: Ints) -> int:
    """Return the first frame no path reaches, T if no last segment is long enough, or else -1.

    Only whether a step is allowed matters here, so the longest segment of each state is the best.
    """
    T, N = log_emit.shape
    length = np.zeros(N, np.int64)
    for t in range(T):
        before = length.copy()
        for j in range(N):
            length[j] = 1 if t == 0 and log_start[j] > -np.inf else 0
            for i in range(N):
                if before[i] >= kappa[i] and log_trans[i, j] > -np.inf:
                    length[j] = 1
            if before[j] > 0 and log_trans[j, j] > -np.inf:
                length[j] = before[j] + 1
            if log_emit[t, j] == -np.inf:
                length[j] = 0
        if not length.any():
            return t
    return -1 if (length >= kappa).any() else T

"""The compiled recursions behind ``viterbi.py``, which validates their input.

All take ``log_start`` (N,), ``log_trans`` (N, N) and ``log_emit`` (T, N). The decoders fill the
(T, N) backpointers ``psi`` and return a path with its score. The path means nothing if the score is
minus infinity. Given ``symbols`` (T,), ``log_emit`` has a row per symbol instead.

`plain` is the textbook recursion, and the others vary it. `paper` adds a counter that forbids some
transitions. `exact` enters a state a whole minimum duration at a time. `best_in_spans` keeps no
backpointers. Lines with ``offset`` only guard precision (``recentring.py``): skip them at first.
With ``recentre=None`` numba leaves them out, which saves a sixth of the time.
"""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

from .._base.compiling import kernel
from .._base.numerics import Floats
from .recentring import HUGE, add_centred, best_state, set_aside
from .vectorised import max_product, padded

Ints = NDArray[np.integer]
Symbols = Ints | None


@kernel
def plain(
    log_start: Floats,
    log_trans: Floats,
    log_emit: Floats,
    psi: Ints,
    symbols: Symbols = None,
    recentre: Literal[True] | None = None,
) -> tuple[Ints, float]:
    """Decode with no minimum duration (equations 2.7 to 2.13)."""
    T, N = psi.shape
    wide, delta, offset = padded(log_trans), np.empty(N), 0.0
    best, source = np.empty(wide.shape[1]), np.zeros(wide.shape[1], np.int64)
    best[:N] = log_start
    for t in range(T):
        row, top = _row(t, symbols), -np.inf
        for j in range(N):
            delta[j] = score = best[j] + log_emit[row, j]
            psi[t, j] = source[j]
            top = score if score > top else top
        if recentre is not None and abs(top) > HUGE:
            offset += add_centred(best, log_emit[row], delta)
        max_product(delta, wide, best, source)
    return _backtrack(psi, delta.argmax()), offset + delta.max()


@kernel
def paper(
    log_start: Floats,
    log_trans: Floats,
    log_emit: Floats,
    kappa: Ints,
    psi: Ints,
    delta: Floats,
    zeta: Ints,
    symbols: Symbols = None,
) -> tuple[Ints, float]:
    """Decode with paper 1's recursion (equations 3.2 to 3.7).

    The rows of ``delta`` and ``zeta`` are reused in turn: give T to keep them all, or just two.
    Even a hopeless path sets a counter, so each keeps the ``huge`` part of its score apart.
    """
    T, N = psi.shape
    best, small, huge, inherited = log_start.copy(), np.empty(N), np.zeros(N), np.zeros(N)
    offset, now, zeta[0] = 0.0, 0, 1
    for t in range(T):
        row, outlier = _row(t, symbols), False
        for j in range(N):
            small[j], huge[j] = best[j] + log_emit[row, j], inherited[j]
            outlier |= HUGE < abs(small[j]) < np.inf
        if outlier:
            offset += set_aside(best, log_emit[row], small, huge)
        for j in range(N):
            delta[now, j] = offset + huge[j] + small[j]
        if t == T - 1:
            break
        before, now = now, now + 1 if now + 1 < len(delta) else 0
        for j in range(N):
            may_enter = zeta[before, j] >= kappa[j] and T - (t + 1) >= kappa[j]
            top, source, level = -np.inf, j, 0.0
            for i in range(N):
                if i == j or (may_enter and zeta[before, i] >= kappa[i]):
                    score = small[i] + log_trans[i, j]
                    if score + (huge[i] - level) > top:
                        top, source, level = score, i, huge[i]
            best[j], psi[t + 1, j], inherited[j] = top, source, level
            zeta[now, j] = zeta[before, j] + 1 if source == j else 1
    # The count falls short only if kappa exceeds T, a case the paper does not consider.
    small = np.where(zeta[now] >= kappa, small, -np.inf)
    last = best_state(huge, small)
    return _backtrack(psi, last), offset + huge[last] + small[last]


@kernel
def exact(
    log_start: Floats,
    log_trans: Floats,
    log_emit: Floats,
    kappa: Ints,
    psi: Ints,
    symbols: Symbols = None,
    recentre: Literal[True] | None = None,
) -> tuple[Ints, float]:
    """Find the best path in which every segment of state j lasts at least ``kappa[j]`` frames.

    ``done[j]`` scores the best path whose current segment of j is long enough. Either it was long
    enough a frame ago, or it began ``kappa[j] - 1`` frames ago and has collected a window of
    emissions since. Time is cut into blocks of ``kappa[j]`` frames, so that a window is the end
    of one block plus the start of the next. That sums it in constant time on average, without
    the subtraction that would turn minus infinity into NaN and let a huge score swamp the rest.
    """
    T, N = psi.shape
    change = padded(log_trans)
    entry, source = np.empty(change.shape[1]), np.zeros(change.shape[1], np.int64)
    size, hold, loop = kappa.copy(), np.zeros(N), np.empty(N)
    for j in range(N):
        entry[j], loop[j], change[j, j] = log_start[j], log_trans[j, j], -np.inf
        if kappa[j] > T:  # no segment can be long enough, so forbid entering the state
            size[j], entry[j], change[:, j] = 1, -np.inf, -np.inf
        elif kappa[j] > 1:  # the self-transitions of a shortest segment; 0 * -inf would be NaN
            hold[j] = (kappa[j] - 1) * loop[j]
    stop = np.cumsum(size)
    ring = np.full(stop[-1], -np.inf)  # each state's last kappa entry scores, end to end
    recent, offset = np.zeros(stop[-1]), 0.0  # the emissions of the same frames
    slot = stop - size  # where each state writes next
    prefix = np.zeros(N)  # the emissions of the current block so far
    done = np.full(N, -np.inf)
    fresh = np.empty((T, N), np.bool_)  # whether the segment became long enough at this frame

    for t in range(T):
        row, top, shift = _row(t, symbols), -np.inf, 0.0
        for j in range(N):
            score = done[j] + log_emit[row, j]
            top = score if score > top else top
        if recentre is not None and top == -np.inf:  # no segment is long enough yet
            top = log_emit[row].max() + (log_start.max() if t == 0 else 0.0)
        if recentre is not None and abs(top) > HUGE:
            pending = _end_blocks(ring, recent, prefix, slot, stop, entry)
            lead = np.maximum(done + loop, pending + hold)
            k = best_state(lead, log_emit[row])
            if HUGE < abs(lead[k] + log_emit[row, k]) < np.inf:
                for scores in (done, entry, ring):
                    scores -= lead[k]
                offset, shift = offset + lead[k] + log_emit[row, k], log_emit[row, k]
        for j in range(N):
            psi[t, j], emit = source[j], log_emit[row, j] - shift
            ring[np.uint64(slot[j])], recent[np.uint64(slot[j])] = entry[j], emit
            oldest, block = slot[j] + 1, prefix[j] + emit
            if oldest == stop[j]:  # the block is full: give each entry the emissions after it
                suffix, block = 0.0, 0.0
                for _ in range(size[j]):
                    oldest -= 1
                    suffix += recent[np.uint64(oldest)]
                    ring[np.uint64(oldest)] += suffix
            slot[j], prefix[j] = oldest, block
            arrive = ring[np.uint64(oldest)] + block + hold[j]
            stay = done[j] + loop[j] + emit
            fresh[t, j] = arrive > stay
            done[j] = arrive if arrive > stay else stay
        max_product(done, change, entry, source)

    path = np.empty(T, np.int64)
    end, state, best = T, done.argmax(), done.max()
    while end > 0 and best > -np.inf:
        start = end - 1
        while not fresh[start, state]:
            start -= 1
        start -= kappa[state] - 1
        path[start:end] = state
        end, state = start, np.int64(psi[start, state])
    return path, offset + best


@kernel
def _end_blocks(
    ring: Floats, recent: Floats, prefix: Floats, slot: Ints, stop: Ints, entry: Floats
) -> Floats:
    """Give every entry of `exact` its emissions so far, and return each state's best entry."""
    best = entry[: len(slot)].copy()
    for j in range(len(slot)):
        suffix = 0.0
        for k in range(stop[j] - 1, stop[j - 1] - 1 if j else -1, -1):
            suffix += recent[k] if k < slot[j] else 0.0
            ring[k] += suffix if k < slot[j] else prefix[j]
            best[j] = max(best[j], ring[k] if k != slot[j] else -np.inf)
    recent[:], prefix[:] = 0.0, 0.0
    return best


@kernel
def best_in_spans(
    log_start: Floats, log_trans: Floats, log_emit: Floats, starts: Ints, ends: Ints
) -> Floats:
    """Return the Viterbi score of each ``log_emit[starts[s]:ends[s]]``, without its path."""
    N = len(log_start)
    scores, delta, before = np.empty(len(starts)), np.empty(N), np.empty(N)
    for s in range(len(starts)):
        for j in range(N):
            delta[j] = log_start[j] + log_emit[starts[s], j]
        for t in range(starts[s] + 1, ends[s]):
            before, delta = delta, before
            for j in range(N):
                best = -np.inf
                for i in range(N):
                    best = max(best, before[i] + log_trans[i, j])
                delta[j] = best + log_emit[t, j]
        scores[s] = delta.max()
    return scores


@kernel
def _row(t: int, symbols: Symbols) -> np.uint64:
    """Return frame t's row of ``log_emit``: unsigned, or numba checks for a negative index."""
    return np.uint64(t if symbols is None else symbols[np.uint64(t)])


@kernel
def _backtrack(psi: Ints, last: int) -> Ints:
    """Follow the backpointers back from the last state (equation 2.13)."""
    path = np.empty(len(psi), np.int64)
    state = np.uint64(last)
    for t in range(len(psi) - 1, -1, -1):
        path[t] = state
        state = np.uint64(psi[t, state])
    return path

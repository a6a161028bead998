"""Viterbi for a live stream: each frame's label is final a fixed number of frames later.

A state with minimum duration κ becomes a chain of κ slots, of which only the last may stay or
leave. `_decode_rest` is plain Viterbi on those slots. `_decode_with_lag` takes the same steps, but
backtracks ``lag`` frames after each one, and reuses its trellis from one frame to the next.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.checks import as_count, as_floats
from .._base.compiling import kernel
from .._base.numerics import Floats, Ints
from .forward_backward import filter_in_logs
from .log_scores import NoPathError, check_scores
from .recentring import HUGE, add_centred
from .viterbi import viterbi


class FixedLagDecoder:
    """Take chunks of a stream, and give labels that never change. Explained in "Live".

    When frame ``t + lag`` arrives, frame t is labelled by the best path that agrees with every
    label given so far. So the labels obey the transitions and minimum durations, except that the
    stream's end may cut the last segment short. They do not depend on how the stream is cut. If the
    lag covers the whole stream, they are the offline answer. However long the stream, memory is
    about ``(lag + 2) * sum(min_duration)`` floats, where a state with no minimum counts as 1.

    Parameters
    ----------
    log_start, log_trans, min_duration
        As for :func:`viterbi`.
    lag : int
        The frames to wait, from 0.
    agree : bool
        If False, the best path need not agree with the labels given. An early mistake is then
        dropped sooner, but the labels may hold segments that are too short.
    labels : array_like of shape (N,), optional
        What to call each state. Among states that share a label, the choice stays open.
    scorer, offline : callable, optional
        For a model's ``live`` method: from a chunk to its (frames, N) log scores, and from a whole
        stream's scores to its labels.

    Attributes
    ----------
    probabilities : dict
        Each label's probability at the newest frame: the last row of :func:`forward_filter`.

    Examples
    --------
    >>> decoder = FixedLagDecoder([0, 0], np.zeros((2, 2)), 2, lag=1)
    >>> decoder.push([[0, -2], [-1, 0], [-3, 0]]), decoder.push([[-1, 0]]), decoder.finish()
    (array([0, 0]), array([1]), array([1]))
    """

    probabilities: dict[Any, float]
    _waiting: Floats
    _table: Floats
    _predicted: Floats
    _settled: Floats

    def __init__(
        self,
        log_start: ArrayLike,
        log_trans: ArrayLike,
        min_duration: ArrayLike | None = None,
        *,
        lag: int,
        agree: bool = True,
        labels: ArrayLike | None = None,
        scorer: Callable[[Any], Floats] | None = None,
        offline: Callable[[Floats], NDArray[Any]] | None = None,
    ) -> None:
        model = check_scores(log_start, log_trans, [np.zeros(np.size(log_start))], min_duration)
        self._model = model._replace(start=model.start.copy(), trans=model.trans.copy())
        start, trans, _, kappa = self._model
        self.lag = 0 if lag == 0 else as_count(lag, "lag, if not 0,")
        self._labels = np.arange(len(start)) if labels is None else np.array(labels)
        if self._labels.shape != start.shape or kappa.sum(dtype=float) > 1e7:
            raise ValueError("give a label for each state, and durations of under 1e7 in all")
        names = self._labels.tolist()
        # A state has a slot for each frame of its minimum. One more state means "not begun".
        states = np.repeat(np.arange(len(start) + 1), [*kappa, 1])
        groups = np.array([*(names.index(name) if agree else 0 for name in names), -1])
        self._chain = np.vstack([trans, start]), np.cumsum([*kappa, 1]) - 1, states, groups[states]
        self._scorer, self._offline = scorer, offline
        self._begin()

    def push(self, chunk: ArrayLike) -> NDArray[Any]:
        """Take the next frames, and return the labels that have become final, shape (final,).

        ``chunk`` is (frames, N) log scores, or a model's (frames, features). If it is refused, or
        leaves no path that agrees with the labels given (`NoPathError`), nothing has changed.
        """
        if as_floats(chunk, "chunk").shape[:1] == (0,):
            return self._labels[:0]
        scores = chunk if self._scorer is None else self._scorer(chunk)
        start, trans, new, _ = check_scores(self._predicted, self._model.trans, scores, None)
        emit, output = np.vstack([self._waiting, new]), np.empty(0, np.int64)
        densities, alpha, predicted = filter_in_logs(start, trans, new)
        settled, table = self._settled.copy(), self._table.copy()
        if len(emit) > self.lag:
            known = len(self._waiting) if len(table) else 0
            table = table if len(table) else np.empty((self.lag + 2, len(settled)))
            output = _decode_with_lag(self._chain, emit, known, settled, table)
        if densities[-1] == -np.inf or (output < 0).any():
            raise NoPathError("no path agrees with this chunk and the labels given; wait longer")
        self._settled, self._table = settled, np.roll(table, -len(output), axis=0)
        self._waiting, self._predicted = emit[len(output) :].copy(), predicted
        self.probabilities = dict.fromkeys(self._labels.tolist(), 0.0)
        for label, p in zip(self._labels.tolist(), np.exp(alpha).tolist(), strict=True):
            self.probabilities[label] += p
        return self._labels[output]

    def finish(self) -> NDArray[Any]:
        """End the stream, and return the labels still owed. A new stream may follow.

        Raises `NoPathError` if the stream was no longer than the lag and has no allowed path.
        """
        start, trans, _, kappa = self._model
        emit, settled, begun = self._waiting, self._settled, len(self._table)
        self._begin()
        if not begun and len(emit) >= kappa.min():
            with suppress(NoPathError):  # offline, the last segment may not be cut short
                if self._offline is not None:
                    return self._offline(emit)
                return self._labels[viterbi(start, trans, emit, kappa).path]
        return self._labels[_decode_rest(self._chain, emit, settled) if len(emit) else []]

    def _begin(self) -> None:
        self._waiting, self._table = np.empty((0, len(self._labels))), np.empty((0, 0))
        self._predicted = self._model.start
        self.probabilities = {}
        self._settled = np.where(self._chain[3] < 0, 0.0, -np.inf)


@kernel
def _decode_rest(chain: Any, emit: Floats, settled: Floats) -> Ints:
    """Return the states of the waiting frames, ending on a long enough segment if possible."""
    table, path = np.empty((len(emit), len(settled))), np.empty(len(emit), np.int64)
    for t in range(len(emit)):
        _step(chain, table[t - 1] if t else settled, emit[t], table[t])
    if table[-1].max() == -np.inf:
        raise NoPathError("no path is possible: the minimum durations forbid every one")
    ends = table[-1][chain[1]]
    slot = chain[1][ends.argmax()] if ends.max() > -np.inf else table[-1].argmax()
    for t in range(len(emit) - 1, -1, -1):
        path[t] = chain[2][slot]
        slot = _backpointer(chain, table[t - 1], slot) if t else slot
    return path


@kernel
def _step(chain: Any, before: Floats, emit: Floats, after: Floats) -> bool:
    """Write the best score of each slot one frame on, and tell whether they were re-centred."""
    trans, last, states, _ = chain
    for slot in range(1, len(before) - 1):
        after[slot] = before[slot - 1] + trans[states[slot], states[slot]]
    top = after[-1] = -np.inf
    for j in range(len(emit)):
        entry, first = -np.inf, last[j - 1] + 1 if j else 0
        for i in range(len(last)):
            entry = max(entry, before[last[i]] + trans[i, j] if i != j else -np.inf)
        after[first] = entry
        after[last[j]] = max(after[last[j]], before[last[j]] + trans[j, j])
        for slot in range(first, last[j] + 1):
            top = max(top, after[slot] + emit[j])
    if abs(top) > HUGE:
        add_centred(after, emit[states[:-1]], after)
        return True
    for slot in range(len(after) - 1):
        after[slot] += emit[states[slot]]
    return False


@kernel
def _backpointer(chain: Any, before: Floats, slot: int) -> int:
    """Return the slot from which `_step` best reaches ``slot``."""
    trans, last, states, _ = chain
    j = states[slot]
    best, source = before[slot] + trans[j, j] if slot == last[j] else -np.inf, slot
    if slot > 0 and states[slot - 1] == j:
        return slot - 1 if before[slot - 1] + trans[j, j] > best else slot
    for i in range(len(last)):
        if before[last[i]] + trans[i, j] > best and i != j:
            best, source = before[last[i]] + trans[i, j], last[i]
    return source


@kernel
def _decode_with_lag(chain: Any, emit: Floats, known: int, settled: Floats, table: Floats) -> Ints:
    """Return a state for all but the last ``lag`` frames, or -1 from where no path is left.

    ``settled`` scores the paths that agree with the labels given. ``table`` is a ring of scores for
    the frames after them, of which ``known`` are filled in. It may still hold paths that disagree,
    so it is filled in again whenever one of those comes out best, or the scores are re-centred.
    """
    size, states, groups = len(table), chain[2], chain[3]
    output, agreed = np.full(len(emit) - size + 2, -1), np.empty_like(settled)
    for t in range(known, len(emit)):
        _step(chain, table[(t - 1) % size] if t else settled, emit[t], table[t % size])
        first = t - size + 2
        if first < 0:
            continue
        recentred = _step(chain, settled, emit[first], agreed)
        while True:
            slot = table[t % size].argmax()
            if table[t % size, slot] == -np.inf:
                return output
            for u in range(t - 1, first - 1, -1):
                slot = _backpointer(chain, table[u % size], slot)
            if table[first % size, slot] == agreed[slot] and not recentred:
                break
            table[first % size], recentred = agreed, False
            for u in range(first + 1, t + 1):
                _step(chain, table[(u - 1) % size], emit[u], table[u % size])
        output[first] = states[slot]
        settled[:] = np.where(groups == groups[slot], agreed, -np.inf)
    return output

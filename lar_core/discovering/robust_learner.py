"""A learner that proposes cuts, then asks whether a classifier can tell their two sides apart.

An entry is a sample of rows, thinned evenly when full. Each step gives some frames their final id:

1. `propose` a block in the frames ahead. If it starts over half a ``min_duration`` away, or does
   not differ from the current entry, that half stays with the current entry.
2. Otherwise lengthen the block over later cuts that the test refuses, and test it again.
3. Give it to the nearest entry from which it does not differ, or add a new one, and `sharpen`
   the cut from a row to a frame. Only the `CANDIDATES` entries with the nearest medians are tested.

Final ids never change, so two entries are never merged and a mixed one is never split.
"""

import copy
from typing import Any

import numpy as np
from scipy.signal import find_peaks
from scipy.special import ndtri

from .._base.numerics import Ints
from .separation import Rows, Separation, contrast, separation, summarise

SHORTEST = 12  # the least min_duration: six rows of two frames
ROWS = 50  # rows of summaries to a min_duration
AHEAD, BEHIND, MEMORY = 3, 1.5, 3  # in min_durations: the delay, the past in view, an entry's size
SLACK = 0.9  # cuts may be this share of a min_duration apart, since each is a little off
CANDIDATES = 16  # entries tested against a block; under drift the dictionary grows without end


def default_evidence(n_features: int) -> float:
    """Return a critical value that sampling noise seldom exceeds. It grows with the features."""
    return float(4 + 1.5 * np.log10(n_features))


def propose(past: Rows, ahead: Rows, shortest: int) -> list[int]:
    """Return the likeliest changes in ``ahead``, ``shortest`` or more rows apart, then its end."""
    rows, start = np.vstack([past, ahead]), len(past)
    places = np.arange(start, len(rows) - _tail(shortest) + 1)
    # Padded, so that an end can be a peak.
    heights = np.r_[-1, contrast(rows, places, shortest), -1]
    cuts = [*places[find_peaks(heights, distance=shortest)[0] - 1], len(rows)]
    if cuts[1] - cuts[0] >= shortest:
        # Ranked without the later pieces, a faint change stands out better.
        places = np.arange(start, cuts[1] - shortest + 1)
        cuts[0] = places[contrast(rows[: cuts[1]], places, len(rows)).argmax()]
    return [int(cut) - start for cut in cuts]


def sharpen(frames: Rows, cut: int, first: int, size: int, reach: int) -> int:
    """Move ``cut`` to the best frame within ``size`` of it, but not to before ``first``."""
    start = max(cut - reach, 0)
    near = frames[start : cut + reach]
    near = np.hstack([near, np.abs(near - np.median(near, axis=0))])
    places = np.arange(max(cut - size, first), cut + size + 1)
    return int(places[contrast(near, places - start, len(near)).argmax()])


def _tail(shortest: int) -> int:
    """Return the fewest rows worth judging."""
    return max(shortest // 5, 2)


def _quartiles(rows: Rows) -> Rows:
    """Return the three quartiles of each column, (3, columns)."""
    return np.sort(rows, axis=0)[np.arange(1, 4) * len(rows) // 4]


class RobustLearner:
    """Grow a dictionary whose entries are samples of rows; see "A steadier learner"."""

    def __init__(self, min_duration: int, threshold: float, evidence: float) -> None:
        self.size = max(round(min_duration / ROWS), 2)  # frames to a row
        self.span = min_duration // self.size  # rows to a min_duration
        self.shortest = round(SLACK * self.span)
        self.gap = float(np.sqrt(2) * ndtri(threshold))  # the gap with that area under the curve
        self.evidence = evidence
        self.delay = AHEAD * min_duration
        self.entries: list[Rows] = []
        self.quartiles: list[Rows] = []  # of each entry
        self.current = 0
        self.recent: Rows = np.empty((0, 0))  # the last frames of the current segment
        self.waiting: Rows = np.empty((0, 0))

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Released pickles have another name for one attribute, and no quartiles.
        vars(self).update({k.replace("visit", "shortest"): v for k, v in state.items()})
        if "quartiles" not in state:
            self.quartiles = [_quartiles(entry) for entry in self.entries]

    @property
    def n_activities(self) -> int:
        """The number of entries."""
        return len(self.entries)

    def push(self, frames: Rows) -> Ints:
        """Take ``(frames, features)`` and return the ids that have just become final."""
        ahead = np.vstack([self.waiting, frames]) if len(self.waiting) else frames
        ids: list[int] = []
        while len(ahead) - len(ids) >= self.delay:
            ids += self._step(ahead[len(ids) : len(ids) + self.delay])
        self.waiting = ahead[len(ids) :].copy()
        return np.array(ids, dtype=np.int64)

    def pending(self) -> Ints:
        """Return the ids that the waiting frames would get if the stream ended here."""
        return self._as_if_ended()[0]

    def exemplars(self) -> list[Rows]:
        """Return the rows of each entry, provisional ones included."""
        return self._as_if_ended()[1]

    def _as_if_ended(self) -> tuple[Ints, list[Rows]]:
        trial = copy.copy(self)
        trial.entries, trial.quartiles = list(self.entries), list(self.quartiles)
        ids: list[int] = []
        while len(self.waiting) - len(ids) >= _tail(self.shortest) * self.size:
            ids += trial._step(self.waiting[len(ids) :])
        ids += [trial.current] * (len(self.waiting) - len(ids))
        return np.array(ids, dtype=np.int64), trial.entries

    def _step(self, ahead: Rows) -> list[int]:
        """Finalise the first frames of ``ahead``, and return their ids."""
        size, half, before = self.size, self.span // 2, self.current
        if not self.entries:
            return self._remember(0, ahead[: self.shortest * size])
        rows = summarise(ahead, size)
        cuts = propose(summarise(self.recent, size), rows, self.shortest)
        # One row of overlap with the next step, which could not move a cut back into this one.
        entry = self._judge(rows, cuts) if cuts[0] <= half + 1 else before
        if entry == before:
            return self._remember(before, ahead[: half * size])
        start, frames = len(self.recent), np.vstack([self.recent, ahead])
        cut = sharpen(frames, start + cuts[0] * size, start, size, half * size) - start
        ids = self._remember(before, ahead[:cut])
        return ids + self._remember(entry, ahead[cut : cut + self.shortest * size])

    def _judge(self, rows: Rows, cuts: list[int]) -> int:
        """Return the entry for the piece that starts at the first of ``cuts``."""
        (cut, end), before = cuts[:2], self.current
        old = np.vstack([self.entries[before], rows[:cut]])
        apart = separation(old, rows[cut:end])
        if not self._differ(apart):
            return before
        # Sampling noise that separates five people from five others seldom lasts a whole segment.
        for stop in cuts[2:]:
            too_short = stop - end < self.shortest
            if too_short or self._differ(separation(rows[cut:end], rows[end:stop])):
                break
            end = stop
        block = rows[cut:end]
        if end > cuts[1] and not self._differ(separation(old, block)):
            return before
        others = {k: separation(self.entries[k], block) for k in self._candidates(block)}
        similar = {k: found.gap for k, found in others.items() if not self._differ(found)}
        if similar:
            return min(similar, key=similar.__getitem__)
        # Where the stream ends in mid-segment, the block may be one person, who always looks new.
        share = min(len(block) / self.shortest, 1)
        significant = self._differ(apart._replace(evidence=share * apart.evidence))
        return len(self.entries) if significant else before

    def _candidates(self, block: Rows) -> list[int]:
        """Return the other entries whose medians are nearest, in interquartile ranges."""
        low, median, high = np.stack([_quartiles(block), *self.quartiles], axis=1)
        shift, scale = np.abs(median[1:] - median[0]), (high - low)[1:] + (high - low)[0]
        # Each column adds at most 1, so that none decides alone.
        order = np.argsort(np.sum((shift / np.where(shift, shift + scale, 1)) ** 2, axis=1))
        return sorted(order[order != self.current][:CANDIDATES].tolist())

    def _differ(self, found: Separation) -> bool:
        return found.gap > self.gap and found.evidence > self.evidence

    def _remember(self, entry: int, frames: Rows) -> list[int]:
        """Make ``entry`` current and add ``frames`` to its memory, thinning that when full."""
        rows = summarise(frames, self.size)
        if entry == len(self.entries):
            self.entries.append(rows[:0])
            self.quartiles.append(rows[:0])
        memory = np.vstack([self.entries[entry], rows])
        room = min(len(memory), MEMORY * self.span)
        self.entries[entry] = memory[np.arange(room) * len(memory) // room]
        self.quartiles[entry] = _quartiles(self.entries[entry])
        stays = entry == self.current and len(self.recent)
        recent = np.vstack([self.recent, frames]) if stays else frames
        self.recent = recent[-int(BEHIND * self.span) * self.size :].copy()
        self.current = entry
        return [entry] * len(frames)

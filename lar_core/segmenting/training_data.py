"""Labelled sequences, checked and cut at their gaps once, for every step of a fit to share."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.checks import as_codes, as_count, as_floats, as_list
from .._base.labels import as_frame_labels, as_labels, encode, is_known, segment_bounds
from .._base.numerics import Floats, Ints
from .._base.segments import pieces, select_frames

N_FOLDS = 4  # with the final fit, about four times the classifier's own cost
MAX_UNSEEN = 0.35  # the largest share of held-out frames whose activity the other folds may lack
SPARSE_SHARE = 0.25  # a state's labels are sparse if an unknown frame follows this share of them


class TrainingData(NamedTuple):
    """All the training frames end to end, with where each unbroken piece of them starts.

    Attributes
    ----------
    inputs : ndarray of shape (frames, features), or (frames,) primitives
    states : ndarray of shape (frames,)
        -1 where the activity is unknown.
    sequence : ndarray of shape (frames,)
        The sequence that each frame came from.
    starts : ndarray of shape (pieces,)
        The first frame of each piece. A new one begins with each sequence and after each gap.
    classes : ndarray of shape (classes,)
    state_classes : ndarray of shape (states,)
        Each state's position in ``classes``.
    """

    inputs: NDArray[Any]
    states: Ints
    sequence: Ints
    starts: Ints
    classes: NDArray[Any]
    state_classes: Ints

    @property
    def n_states(self) -> int:
        """The number of states."""
        return len(self.state_classes)

    @property
    def paths(self) -> list[Ints]:
        """The states of each piece, with unknown frames counting as a gap."""
        known = self.known()
        return known.cut(known.states)

    @property
    def shares(self) -> Floats:
        """Each state's share of the known frames."""
        counts = np.bincount(self.states[self.states >= 0], minlength=self.n_states)
        return counts / counts.sum()

    def known(self) -> "TrainingData":
        """Leave out the unknown frames."""
        return self if self.states.min() >= 0 else self.select(self.states >= 0)

    def cut(self, values: NDArray[Any]) -> list[NDArray[Any]]:
        """Cut an array with a row per frame into the pieces."""
        return np.split(values, self.starts[1:])

    def has_a_change(self) -> bool:
        """Tell whether any piece holds two different states."""
        return any(len(np.unique(path[path >= 0])) > 1 for path in self.cut(self.states))

    def segments(self) -> tuple[Ints, Ints]:
        """Return the first frame and the length of each segment of one known state."""
        first = np.union1d(segment_bounds(self.states)[0], self.starts)
        known = self.states[first] >= 0
        return first[known], np.diff(first, append=len(self.states))[known]

    def interpolated(self) -> "TrainingData":
        """Give each unknown frame its nearest label in the piece, where such labels are sparse.

        Such labels are samples of a segment, and hardly ever show one frame following another.
        """
        if not (sparse := self._sparse()).any():
            return self
        states = self.states.copy()
        for path in self.cut(states):
            if (known := np.flatnonzero(path >= 0)).size:
                halfway = (known[1:] + known[:-1]) / 2
                nearest = path[known[np.searchsorted(halfway, np.arange(len(path)))]]
                path[sparse[nearest]] = nearest[sparse[nearest]]
        return self._replace(states=states)

    def shortest_segments(self) -> Ints:
        """Return the frames in each state's shortest segment, allowing for unknown frames.

        A segment goes on across a hole in its labels that is shorter than the part on either
        side, or across any hole if its labels are sparse. One that borders on unknown frames is
        censored: it may be longer than it looks, so it counts only towards the lower quartile.
        """
        first, lengths = self.segments()
        states, end = self.states[first], first + lengths
        piece = np.searchsorted(self.starts, first, "right")
        short = first[1:] - end[:-1] <= np.maximum(lengths[1:], lengths[:-1])
        goes_on = (np.diff(states) == 0) & (np.diff(piece) == 0)
        goes_on &= short | self._sparse()[states[1:]]
        first, end = first[np.append(True, ~goes_on)], end[np.append(~goes_on, True)]
        unknown, edges = np.append(self.states < 0, False), [*self.starts, len(self.states)]
        censored = unknown[first - 1] & ~np.isin(first, edges) | unknown[end] & ~np.isin(end, edges)
        shortest = []
        for own in self.states[first] == np.arange(self.n_states)[:, None]:
            quartile = np.quantile((end - first)[own], 0.25)
            shortest.append((end - first)[own & ~censored].min(initial=int(quartile)))
        return np.array(shortest)

    def _sparse(self) -> NDArray[np.bool_]:
        """Tell which states have sparse labels, going by three holes or more."""
        before_hole = (self.states[:-1] >= 0) & (self.states[1:] < 0)
        holes = np.bincount(self.states[:-1][before_hole], minlength=self.n_states)
        return (holes >= 3) & (holes >= SPARSE_SHARE * self.shares * np.sum(self.states >= 0))

    def folds(self) -> Ints:
        """Give each frame a fold: whole sequences if it can be done, or else blocks of frames.

        Neighbours stay together, because they often share a wearer or a day. Blocks get shorter
        only while too many frames would be held out along with all the rest of their activity.
        """
        known = self.states >= 0
        sequences = np.unique(self.sequence[known])
        place = np.searchsorted(sequences, self.sequence).clip(max=len(sequences) - 1)
        progress = (known.cumsum() - 1).clip(min=0)
        choices = [place * N_FOLDS // len(sequences)]
        choices += [progress * N_FOLDS * n // known.sum() % N_FOLDS for n in (1, 3, 9)]
        for fold in choices:
            counts = np.zeros((self.n_states, N_FOLDS))
            np.add.at(counts, (self.states[known], fold[known]), 1)
            if counts[np.count_nonzero(counts, axis=1) == 1].sum() <= MAX_UNSEEN * counts.sum():
                break
        return fold

    def splits(self) -> Iterator[tuple["TrainingData", "TrainingData"]]:
        """Yield the frames to fit and to score for each fold that leaves two states to learn."""
        fold = self.folds()
        for held in np.unique(fold):
            if len(np.unique(self.states[(fold != held) & (self.states >= 0)])) > 1:
                yield self.select(fold != held), self.select(fold == held)

    def select(self, keep: NDArray[np.bool_]) -> "TrainingData":
        """Keep some frames. A piece ends wherever frames were left out."""
        kept, starts = select_frames(keep, self.starts)
        columns = self.inputs[kept], self.states[kept], self.sequence[kept]
        return TrainingData(*columns, starts, self.classes, self.state_classes)


def training_data(sequences: list[NDArray], labels: Any, breaks: Any, unknown: Any) -> TrainingData:
    """Check the labels and breaks of checked ``sequences``, with a state for each class."""
    classes, codes = encode(as_frame_labels(labels, sequences))
    known = is_known(classes, unknown)
    if not known.any():
        raise ValueError(f"every frame is labelled {unknown!r}, so there is nothing to learn from")
    state = np.full(len(classes), -1)
    if classes.dtype == object and not known.all():
        # The marker may be all that kept the others from having one type and an order.
        classes, [state[known]] = encode([as_labels(list(classes[known]), "labels")])
    else:
        classes, state[known] = classes[known], np.arange(known.sum())
    states = state[np.concatenate(codes)]
    gaps = [None] * len(sequences) if breaks is None else as_list(breaks, "breaks")
    if len(gaps) != len(sequences):
        raise ValueError(f"there are {len(sequences)} sequences but {len(gaps)} entries in breaks")
    lengths = [len(sequence) for sequence in sequences]
    starts = [
        first + piece.start
        for first, length, cuts in zip(np.cumsum([0, *lengths]), lengths, gaps, strict=False)
        for piece in pieces(length, cuts)
    ]
    origin = np.repeat(np.arange(len(lengths)), lengths)
    columns = np.concatenate(sequences), states, origin
    return TrainingData(*columns, np.array(starts), classes, np.arange(len(classes)))


def as_symbols(sequences: Any, n_primitives: int) -> list[Ints]:
    """Return sequences of primitives, each given as (frames,) or (frames, 1), as 1-D arrays."""
    if getattr(sequences, "ndim", None) == 2 and sequences.shape[1] == 1:
        raise ValueError("sequences must be a list; for a single sequence pass [sequence]")
    arrays = [as_floats(entry, "primitives") for entry in as_list(sequences, "sequences")]
    flat = [array[:, 0] if array.shape[1:] == (1,) else array for array in arrays]
    return as_codes(flat, as_count(n_primitives, "n_primitives"), "primitives")

"""hmmlearn's way of giving several sequences: one array, and the length of each."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from .checks import Sequences, as_count, as_frames, as_sequences
from .feature_names import names_of


def with_lengths(data: Any, y: Any, lengths: Any, lone: bool = False) -> Sequences:
    """Return the sequences in a list, or in one array cut at ``lengths``.

    scikit-learn passes labels as ``y``, where hmmlearn's users put lengths. So ``y`` is taken for
    lengths if it holds numbers, but not one for each frame or for each of several sequences. A 1
    for every frame means lengths, as it does to hmmlearn. ``lone`` allows one array without them.
    """
    if isinstance(data, list | tuple) or getattr(data, "ndim", 0) in (1, 3):
        several = len(data) > 0 and np.ndim(next(iter(data))) == 2
    else:
        several = isinstance(data, Iterable) and not hasattr(data, "ndim")
    if several or (not lone and y is None and lengths is None):
        parts = as_sequences(data)
    else:
        parts = Sequences([as_frames(data, "sequence")])
        parts.names = names_of(data)
    frames = sum(map(len, parts))
    numbers = np.iterable(y) and all(isinstance(n, int | float | np.number) for n in y)
    ones = len(parts) == 1 and np.array_equal(y, np.ones(frames)) and np.asarray(y).dtype != bool
    if lengths is None and numbers and (ones or len(y) not in (frames, len(parts) * several)):
        lengths = y
    if lengths is None:
        return parts
    if np.ndim(lengths) != 1:
        raise ValueError(f"lengths must be a list of numbers, not {lengths!r}")
    counts = [as_count(n, "each of the lengths") for n in lengths]
    if len(parts) > 1 and counts != [*map(len, parts)]:
        raise ValueError("give a list of sequences, or one array and its lengths, but not both")
    if sum(counts) != frames:
        raise ValueError(f"the lengths add up to {sum(counts)}, but there are {frames} frames")
    parts[:] = np.split(np.concatenate(parts), np.cumsum(counts)[:-1])
    return parts

"""Input checks shared by the decoder and the models. Each error names the argument and cause."""

from collections.abc import Iterable, Mapping, Set
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .feature_names import Names, compare_names, names_of
from .numerics import Floats, Ints


def as_floats(values: ArrayLike, name: str) -> Floats:
    """Return real numbers as a C-ordered float64 array, copying only when that is needed."""
    parts = values if isinstance(values, list | tuple) else [values]
    if any(np.ma.is_masked(part) for part in parts):
        raise ValueError(f"{name} has masked values; fill or remove them first")
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise ValueError(f"{name} has rows of different lengths") from error
    if array.dtype.kind == "O":
        for value in array.flat:
            if not isinstance(value, Real):
                raise ValueError(f"{name} must hold real numbers, but holds {value!r}")
    elif array.dtype.kind not in "biuf":
        found = "text" if array.dtype.kind in "SUT" else f"{array.dtype} values"
        raise ValueError(f"{name} must hold real numbers, but holds {found}")
    return np.asarray(array, dtype=np.float64, order="C")


def as_frames(values: ArrayLike, name: str, n_features: int | None = None) -> Floats:
    """Return one finite, non-empty ``(frames, features)`` array."""
    frames = as_floats(values, name)
    if frames.size == 0:
        raise ValueError(f"{name} is empty: its shape is {frames.shape}")
    if frames.ndim != 2:
        hint = "; for a single feature use .reshape(-1, 1)" if frames.ndim == 1 else ""
        raise ValueError(f"{name} must be 2-D (frames, features), not {frames.shape}{hint}")
    if n_features is not None and frames.shape[1] != n_features:
        raise ValueError(f"{name} has {frames.shape[1]} features, but {n_features} are expected")
    finite = np.isfinite(frames).all(axis=1)
    if not finite.all():
        raise ValueError(f"{name} has NaN or infinite values, first at frame {finite.argmin()}")
    return frames


def as_list(values: Any, name: str) -> list[Any]:
    """Return a non-empty, ordered collection with an entry per sequence as a list."""
    if not isinstance(values, Iterable) or isinstance(values, str | bytes | Mapping | Set):
        raise ValueError(
            f"{name} must be a list with an entry per sequence, not {type(values).__name__}"
        )
    entries = list(values)
    if not entries:
        raise ValueError(f"{name} is empty: at least one sequence is needed")
    return entries


class Sequences(list[Floats]):
    """Checked ``(frames, features)`` arrays, and their columns' ``names`` if they had any."""

    names: Names = None


def as_sequences(sequences: Iterable[ArrayLike]) -> Sequences:
    """Return a list of ``(frames, features)`` arrays that all have the same features."""
    if getattr(sequences, "ndim", None) == 2:
        raise ValueError(
            "sequences must be a list of (frames, features) arrays, not one 2-D array; "
            "for a single sequence pass [sequence]"
        )
    checked = Sequences()
    checked.names = sequences.names if isinstance(sequences, Sequences) else None
    for i, sequence in enumerate(as_list(sequences, "sequences")):
        checked.append(as_frames(sequence, f"sequence {i}", checked[0].shape[1] if i else None))
        compare_names(names_of(sequence), checked.names, "an earlier sequence's")
        checked.names = checked.names or names_of(sequence)
    return checked


def as_count(value: Any, name: str) -> int:
    """Return a whole number of at least 1. A float such as 30.0 counts; True does not."""
    whole = isinstance(value, Integral) or (isinstance(value, Real) and float(value).is_integer())
    if not whole or isinstance(value, bool) or value < 1:
        raise ValueError(f"{name} must be a whole number of at least 1, not {value!r}")
    return int(value)


def as_non_negative(value: Any, name: str) -> float:
    """Return a finite number of at least 0."""
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) < np.inf:
        raise ValueError(f"{name} must be a finite number of at least 0, not {value!r}")
    return float(value)


def as_positive(value: Any, name: str) -> float:
    """Return a finite number above 0."""
    if as_non_negative(value, name) == 0:
        raise ValueError(f"{name} must be greater than 0")
    return float(value)


def as_durations(min_duration: Any, n_states: int) -> Ints:
    """Return a minimum duration for each state, from None, one number or one per state."""
    if np.ma.is_masked(min_duration):
        raise ValueError("min_duration has masked values; use 1 for no minimum")
    given = np.asarray(1 if min_duration is None else min_duration, dtype=object)
    if given.shape not in [(), (n_states,)]:
        raise ValueError(
            f"min_duration must be one number or one for each of the {n_states} states, "
            f"but its shape is {given.shape}"
        )
    # No sequence is as long as the largest int64, so the cap changes no result.
    counts = [min(as_count(value, "min_duration"), 2**63 - 1) for value in given.flat]
    return np.full(n_states, counts, dtype=np.int64)


def check_choice(value: Any, name: str, choices: tuple[str, ...]) -> None:
    """Refuse anything but one of the named options."""
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be {' or '.join(map(repr, choices))}, not {value!r}")


def as_codes(sequences: Iterable[ArrayLike], n: int, name: str) -> list[Ints]:
    """Return a list of non-empty 1-D arrays of the integers 0 to ``n - 1``."""
    checked = []
    for i, sequence in enumerate(as_list(sequences, name)):
        codes = as_floats(sequence, f"{name}[{i}]")
        if codes.ndim != 1 or codes.size == 0:
            raise ValueError(
                f"{name} must be a list of non-empty 1-D sequences, "
                f"but {name}[{i}] has shape {codes.shape}"
            )
        wrong = codes[(codes < 0) | (codes >= n) | (codes != np.floor(codes))]
        if wrong.size:
            raise ValueError(f"{name}[{i}] must hold integers from 0 to {n - 1}, not {wrong[0]:g}")
        checked.append(codes.astype(np.int64))
    return checked


def as_signal(signal: ArrayLike, name: str) -> Floats:
    """Return a finite, non-empty ``(samples,)`` or ``(samples, channels)`` array."""
    values = as_floats(signal, name)
    if not values.size:
        raise ValueError(f"{name} is empty")
    if values.ndim not in (1, 2):
        raise ValueError(
            f"{name} must have shape (samples,) or (samples, channels), not {values.shape}"
        )
    # A finite sum of squares clears every sample in one pass, with no array as long as the signal.
    if not np.isfinite(np.vdot(values, values)) and not np.isfinite(values).all():
        row = np.argwhere(~np.isfinite(values))[0, 0]
        raise ValueError(f"{name} has NaN or infinite values, first in row {row}")
    return values


def as_acceleration(acc: ArrayLike, name: str = "acc") -> Floats:
    """Return a finite, non-empty ``(samples, 3)`` array."""
    values = as_signal(acc, name)
    if values.shape[1:] != (3,):
        hint = f"; transpose it ({name}.T)" if values.ndim == 2 and len(values) == 3 else ""
        raise ValueError(f"{name} must have shape (samples, 3), not {values.shape}{hint}")
    return values


def window_starts(samples: int, window: int, hop: int) -> range:
    """Return the first sample of each whole window, of which there must be at least one."""
    window, hop = as_count(window, "window"), as_count(hop, "hop")
    if window > samples:
        raise ValueError(f"window ({window}) is longer than the signal ({samples} samples)")
    return range(0, samples - window + 1, min(hop, samples))


def with_lengths(data: Any, y: Any, lengths: Any, lone: bool = False) -> Sequences:
    """Return the sequences in a list, or in one array cut at ``lengths`` as hmmlearn does.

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

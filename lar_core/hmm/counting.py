"""Estimate a discrete HMM by counting in labelled sequences.

Each function adds ``pseudocount`` to every count and returns probabilities. A row with no counts
at all becomes uniform, since the data say nothing about it.
"""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from .._base.checks import as_codes, as_count, as_non_negative
from .._base.numerics import Floats, Ints


def estimate_start(
    states: Iterable[ArrayLike], n_states: int, *, pseudocount: float = 0.0
) -> Floats:
    """Estimate π from each sequence's first state. See "Learning by counting".

    Parameters
    ----------
    states : list of array_like of shape (frames,)
        Each sequence's states, from 0 to ``n_states - 1``.
    n_states : int
        The number of states, seen or not.
    pseudocount : float
        Added to every count.

    Returns
    -------
    ndarray of shape (n_states,)

    Examples
    --------
    >>> estimate_start([[0, 1], [0, 0]], 2, pseudocount=1)
    array([0.75, 0.25])
    """
    n_states = as_count(n_states, "n_states")
    first = np.array([path[0] for path in as_codes(states, n_states, "states")])
    return count_pairs(np.zeros_like(first), first, (1, n_states), pseudocount)[0]


def estimate_transitions(
    states: Iterable[ArrayLike], n_states: int, *, pseudocount: float = 0.0
) -> Floats:
    """Estimate A from steps within sequences, never from one sequence to the next.

    See "Learning by counting".

    Parameters
    ----------
    states, n_states, pseudocount
        As for :func:`estimate_start`.

    Returns
    -------
    ndarray of shape (n_states, n_states)
        Row i is the distribution of the state after i: uniform if nothing ever follows i.

    Examples
    --------
    >>> estimate_transitions([[0, 0, 1], [1, 1]], 2)
    array([[0.5, 0.5],
           [0. , 1. ]])
    """
    n_states = as_count(n_states, "n_states")
    paths = as_codes(states, n_states, "states")
    sources = np.concatenate([path[:-1] for path in paths])
    targets = np.concatenate([path[1:] for path in paths])
    return count_pairs(sources, targets, (n_states, n_states), pseudocount)


def estimate_emissions(
    states: Iterable[ArrayLike],
    symbols: Iterable[ArrayLike],
    n_states: int,
    n_symbols: int,
    *,
    pseudocount: float = 0.0,
) -> Floats:
    """Estimate B from the symbols seen in each state. See "From acceleration to primitives".

    Parameters
    ----------
    states, n_states, pseudocount
        As for :func:`estimate_start`.
    symbols : list of array_like of shape (frames,)
        The symbol of each frame in ``states``, from 0 to ``n_symbols - 1``.
    n_symbols : int
        The number of symbols, seen or not.

    Returns
    -------
    ndarray of shape (n_states, n_symbols)
        Row j is the distribution of symbols in state j: uniform if j never occurs.

    Examples
    --------
    >>> estimate_emissions([[0, 0, 1]], [[0, 2, 1]], 2, 3)
    array([[0.5, 0. , 0.5],
           [0. , 1. , 0. ]])
    """
    shape = as_count(n_states, "n_states"), as_count(n_symbols, "n_symbols")
    paths, seen = as_codes(states, shape[0], "states"), as_codes(symbols, shape[1], "symbols")
    if len(paths) != len(seen):
        raise ValueError(f"states has {len(paths)} sequences but symbols has {len(seen)}")
    for i, (path, emitted) in enumerate(zip(paths, seen, strict=True)):
        if len(path) != len(emitted):
            raise ValueError(f"sequence {i} has {len(path)} states but {len(emitted)} symbols")
    return count_pairs(np.concatenate(paths), np.concatenate(seen), shape, pseudocount)


def count_pairs(rows: Ints, columns: Ints, shape: tuple[int, int], pseudocount: float) -> Floats:
    """Count (row, column) pairs, then scale each row to sum to 1."""
    counts = np.full(shape, as_non_negative(pseudocount, "pseudocount"))
    np.add.at(counts, (rows, columns), 1.0)
    counts[~counts.any(axis=1)] = 1.0
    return counts / counts.sum(axis=1, keepdims=True)

"""Paper 2's f3: how likely each state is to produce the next k primitives."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from .._base.checks import as_codes, as_count, as_non_negative
from .._base.labels import segment_bounds
from .._base.numerics import Floats, Ints, log


class KmerTable:
    """Count the k-mers of each state, storing only those seen. Explained in "From HMM to CRF".

    The paper joins a class's segments end to end. Here k-mers are counted inside each segment,
    which leaves out the k - 1 at each join that nobody performed.

    Parameters
    ----------
    states, symbols, n_states, n_symbols
        As for :func:`estimate_emissions`.
    length : int
        k. ``n_symbols ** length`` must fit in 63 bits: up to 7 with 300 primitives.
    pseudocount : float, optional
        Added to the count of each of the M^k possible k-mers; 0 is the paper's estimate. The
        default, 1 / M^(k-1), adds M in all, as adding 1 to each primitive does for f1. Adding 1
        to each k-mer would swamp the totals, so that states competed by count and not by share.

    Attributes
    ----------
    totals : ndarray of shape (n_states,)
        The number of k-mers in each state.

    Examples
    --------
    >>> table = KmerTable([[0, 0, 0, 0, 0]], [[0, 1, 0, 1, 1]], 1, 2, length=2, pseudocount=0)
    >>> np.exp(table.log_scores([0, 1, 1])).ravel()
    array([0.5 , 0.25, 1.  ])
    """

    def __init__(
        self,
        states: Iterable[ArrayLike],
        symbols: Iterable[ArrayLike],
        n_states: int,
        n_symbols: int,
        *,
        length: int = 2,
        pseudocount: float | None = None,
    ) -> None:
        n_states = as_count(n_states, "n_states")
        self._k, self._m = as_count(length, "the k-mer length"), as_count(n_symbols, "n_symbols")
        if self._m ** min(self._k, 64) >= 2**63:
            raise ValueError(f"{self._m}^{self._k} k-mers are too many to number; use a shorter k")
        self._added = float(self._m) ** (1 - self._k)
        if pseudocount is not None:
            self._added = as_non_negative(pseudocount, "the k-mer pseudocount")
        paths, seen = as_codes(states, n_states, "states"), as_codes(symbols, self._m, "symbols")
        if list(map(len, paths)) != list(map(len, seen)):
            raise ValueError("states and symbols must hold sequences of the same lengths")
        codes, emitters = [], []
        for path, sequence in zip(paths, seen, strict=True):
            start, end = segment_bounds(path)
            inside = np.flatnonzero(np.repeat(end, end - start) - np.arange(len(path)) >= self._k)
            codes.append(self._number(sequence)[inside])
            emitters.append(path[inside])
        self._known, rows = np.unique(np.concatenate(codes), return_inverse=True)
        columns, shape = np.concatenate(emitters), (len(self._known), n_states)
        self._counts = csr_array((np.ones(len(rows)), (rows, columns)), shape=shape)
        self.totals = np.bincount(columns, minlength=n_states)

    def log_scores(self, symbols: ArrayLike) -> Floats:
        """Return the (frames, states) log probability of the k-mer that starts at each frame.

        The last k - 1 frames score 0 in every state. So does a k-mer that no state has seen,
        which would otherwise forbid them all or merely favour the smallest.
        """
        (sequence,) = as_codes([symbols], self._m, "symbols")
        codes = self._number(sequence)
        rows = np.searchsorted(self._known, codes)
        frames = np.flatnonzero(np.append(self._known, -1)[rows] == codes)
        added = np.where(self.totals > 0, self._added, 1.0)  # no k-mers at all: uniform
        counts = self._counts[rows[frames]].toarray() + added
        scores = np.zeros((len(sequence), len(self.totals)))
        scores[frames] = log(counts / (self.totals + added * self._m**self._k))
        return scores

    def _number(self, sequence: Ints) -> Ints:
        """Read each k-mer as a number in base M."""
        if len(sequence) < self._k:
            return sequence[:0]
        kmers = np.lib.stride_tricks.sliding_window_view(sequence, self._k)
        return kmers @ self._m ** np.arange(self._k, dtype=np.int64)

import numpy as np
import pytest
from numba import njit

from lar_core.hmm.vectorised import max_product, padded

compiled = njit(lambda before, wide, best, source: max_product(before, wide, best, source))


@pytest.mark.parametrize("n", [1, 2, 7, 8, 9, 16, 17, 300])
def test_the_vector_loop_matches_numpy_with_ties_and_forbidden_steps(n):
    rng = np.random.default_rng(n)
    before, trans = (rng.choice([-np.inf, -2.0, -1.0, 0.5], shape) for shape in (n, (n, n)))
    wide = padded(trans)
    width = wide.shape[1]
    ours, numpys = [(np.zeros(width + 8), np.full(width + 8, -1)) for _ in range(2)]
    compiled(before, wide, ours[0][:width], ours[1][:width])
    max_product(before, wide, numpys[0][:width], numpys[1][:width])
    np.testing.assert_array_equal(ours, numpys)  # the eight past the end are untouched too
    np.testing.assert_array_equal(ours[0][:n], (before[:, None] + trans).max(axis=0))

from itertools import product

import numpy as np
import pytest
from hmmlearn.hmm import CategoricalHMM
from scipy.special import logsumexp, softmax

from lar_core import NoPathError, forward_backward, forward_filter


@pytest.mark.parametrize("spread", [1, 100, 2000])
def test_agrees_with_enumeration(spread):
    rng = np.random.default_rng(spread)
    for _ in range(200):
        T, N = rng.integers(1, 6), rng.integers(1, 4)
        start, trans, emit = (
            np.where(rng.random(shape) < 0.2, -np.inf, spread * rng.normal(size=shape))
            for shape in [N, (N, N), (T, N)]
        )
        paths = np.array(list(product(range(N), repeat=T)))
        moves = paths[:, :-1], paths[:, 1:]
        scores = start[paths[:, 0]] + trans[moves].sum(1) + emit[np.arange(T), paths].sum(1)
        if scores.max() == -np.inf:
            with pytest.raises(NoPathError):
                forward_backward(start, trans, emit)
            continue
        p = np.exp(scores - logsumexp(scores))[:, None]
        gamma, counts = np.zeros((T, N)), np.zeros((N, N))
        np.add.at(gamma, (np.arange(T), paths), p)
        np.add.at(counts, moves, p)
        result = forward_backward(start, trans, emit)
        for got, expected in zip(result, [logsumexp(scores), gamma, counts], strict=True):
            np.testing.assert_allclose(got, expected, atol=1e-9)


def test_agrees_with_hmmlearn():
    rng = np.random.default_rng(0)
    hmm = CategoricalHMM(3)
    hmm.startprob_, hmm.transmat_ = rng.dirichlet(np.ones(3)), rng.dirichlet(np.ones(3), 3)
    hmm.emissionprob_ = rng.dirichlet(np.ones(5), 3)
    x = rng.integers(5, size=3000)
    tables = hmm.startprob_, hmm.transmat_, hmm.emissionprob_.T[x]
    result = forward_backward(*map(np.log, tables))
    assert result.log_likelihood == pytest.approx(hmm.score(x[:, None]))
    np.testing.assert_allclose(result.posteriors, hmm.predict_proba(x[:, None]), atol=1e-9)


@pytest.mark.parametrize("seed", range(30))
def test_frames_in_and_out_of_logarithms_agree_with_scipy(seed):
    rng, T, N = np.random.default_rng(seed), 150, 4
    start, trans, emit = (
        rng.normal(size=shape) - rng.choice([0, 300, 900], shape, p=[0.8, 0.1, 0.1])
        for shape in [N, (N, N), (T, N)]
    )
    trans[(rng.random((N, N)) < 0.4) & ~np.eye(N, dtype=bool)] = -np.inf
    alpha, beta = start + emit, np.zeros((T, N))
    for t in range(1, T):
        alpha[t] = logsumexp(alpha[t - 1, :, None] + trans, axis=0) + emit[t]
        beta[-t - 1] = logsumexp(trans + emit[-t] + beta[-t], axis=1)
    total = logsumexp(alpha[-1])
    xi = np.exp(alpha[:-1, :, None] + trans + (emit + beta)[1:, None] - total)
    expected = total, np.exp(alpha + beta - total), xi.sum(axis=0)
    for ours, theirs in zip(forward_backward(start, trans, emit), expected, strict=True):
        np.testing.assert_allclose(ours, theirs, atol=1e-8)
    np.testing.assert_allclose(forward_filter(start, trans, emit), softmax(alpha, 1), atol=1e-8)

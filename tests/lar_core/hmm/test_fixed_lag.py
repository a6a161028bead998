import pickle
from itertools import groupby, product

import numpy as np
import pytest
from hmmlearn.hmm import CategoricalHMM

from lar_core import FixedLagDecoder, NoPathError, forward_backward, forward_filter, viterbi


def problem(seed, T, N=3):
    rng = np.random.default_rng(seed)
    trans = np.where(rng.random((N, N)) < 0.15, -np.inf, rng.normal(size=(N, N)))
    np.fill_diagonal(trans, rng.normal(size=N))
    return rng.normal(size=N), trans, 2 * rng.normal(size=(T, N)), rng.integers(1, 4, N)


def decode(decoder, chunks):
    return np.concatenate([*map(decoder.push, chunks), decoder.finish()]).tolist()


def best_that_agrees(start, trans, emit, kappa, labels, said, ended):
    """Try every path."""
    ranked = []
    for path in product(range(len(start)), repeat=len(emit)):
        long = [len(list(run)) >= kappa[state] for state, run in groupby(path)]
        score = start[path[0]] + trans[path[:-1], path[1:]].sum()
        score += emit[range(len(path)), path].sum()
        named = [labels[state] for state in path]
        if all(long[:-1]) and named[: len(said)] == said and score > -np.inf:
            ranked.append((ended and long[-1], score, named))
    return max(ranked)[2]


@pytest.mark.parametrize("labels", ["abc", "aba"])
@pytest.mark.parametrize("lag", [0, 1, 3])
@pytest.mark.parametrize("seed", range(8))
def test_each_label_is_that_of_the_best_path_that_agrees(seed, lag, labels):
    start, trans, emit, kappa = problem(seed, 7)
    said = []
    for t in range(lag, 7):
        said += [best_that_agrees(start, trans, emit[: t + 1], kappa, labels, said, False)[t - lag]]
    said = best_that_agrees(start, trans, emit, kappa, labels, said, True)
    assert decode(FixedLagDecoder(start, trans, kappa, lag=lag, labels=[*labels]), [emit]) == said


@pytest.mark.parametrize("seed", range(10))
def test_cuts_do_not_matter_and_a_long_lag_is_offline(seed):
    start, trans, emit, kappa = problem(seed, 200, 5)
    chunks = np.split(emit, np.sort(np.random.default_rng(seed).integers(0, 200, 40)))
    decoder = FixedLagDecoder(start, trans, kappa, lag=seed)
    assert decode(decoder, chunks) == decode(decoder, [emit]) == decode(decoder, emit[:, None])
    patient = FixedLagDecoder(start, trans, kappa, lag=10**12)
    assert decode(patient, chunks) == viterbi(start, trans, emit, kappa).path.tolist()


def test_memory_is_constant_and_a_pickle_resumes():
    start, trans, emit, kappa = problem(0, 2000)
    decoder, said, sizes = FixedLagDecoder(start, trans, kappa, lag=5), [], set()
    for chunk in np.split(emit, 20):
        said += decoder.push(chunk).tolist()
        sizes.add(len(saved := pickle.dumps(decoder)))
        decoder = pickle.loads(saved)
    assert max(sizes) - min(sizes) < 50
    assert said + decoder.finish().tolist() == decode(decoder, [emit])


def test_a_refused_chunk_changes_nothing():
    decoder = FixedLagDecoder([0, 0], np.zeros((2, 2)), 3, lag=0)
    assert decoder.push([[0, -1]]).tolist() == [0]
    with pytest.raises(NoPathError, match="wait longer"):
        decoder.push([[-np.inf, 0]])
    with pytest.raises(ValueError, match="NaN"):
        decoder.push([[0, np.nan]])
    with pytest.raises(ValueError, match="3 states"):
        decoder.push([[0, 0, 0]])
    assert decoder.push([[-9, 0]] * 3).tolist() == [0, 0, 1]


def test_the_filter_is_the_end_of_each_prefixs_smoother():
    rng, model = np.random.default_rng(0), CategoricalHMM(3, n_features=4)
    model.startprob_, model.transmat_ = rng.dirichlet([1] * 3), rng.dirichlet([1] * 3, 3)
    model.emissionprob_, seen = rng.dirichlet([1] * 4, 3), rng.integers(0, 4, (12, 1))
    start, trans = np.log(model.startprob_), np.log(model.transmat_)
    emit = np.log(model.emissionprob_.T[seen[:, 0]])
    theirs = [model.predict_proba(seen[: t + 1])[-1] for t in range(12)]
    np.testing.assert_allclose(forward_filter(start, trans, emit), theirs)
    decoder = FixedLagDecoder(start, trans, lag=2, labels=["a", "b", "a"])
    decoder.push(emit[:5]), decoder.push(emit[5:])
    assert decoder.probabilities["b"] == pytest.approx(theirs[-1][1])
    extreme = forward_filter(start, trans, 1e4 * emit)[-1]
    np.testing.assert_allclose(extreme, forward_backward(start, trans, 1e4 * emit).posteriors[-1])


@pytest.mark.parametrize("lag", range(5))
def test_a_stream_may_end_inside_a_segment_whatever_the_lag(lag):
    decoder = FixedLagDecoder([0, -np.inf], np.zeros((2, 2)), [3, 1], lag=lag)
    assert decode(decoder, [np.zeros((2, 2))]) == [0, 0]
    assert decoder.finish().tolist() == []


def test_a_short_stream_with_no_path_is_refused_at_its_end():
    decoder = FixedLagDecoder([0, 0], np.zeros((2, 2)), 3, lag=5)
    with pytest.raises(NoPathError, match="minimum durations"):
        decode(decoder, [[[0, -np.inf], [-np.inf, 0]]])
    assert decode(decoder, [[[-1, 0]]]) == [1]


def test_a_decoder_owns_its_arrays():
    start, trans, emit, kappa = problem(0, 30)
    labels = np.arange(3)
    decoder = FixedLagDecoder(start, trans, kappa, lag=40, labels=labels)
    expected = decode(decoder, [emit])
    decoder.push(emit)
    start[:], trans[:], emit[:], kappa[:], labels[:] = -np.inf, -np.inf, 0, 9, 7
    assert decoder.finish().tolist() == expected

"""One huge score must not round away the others. The reference adds in exact fractions."""

from fractions import Fraction
from itertools import groupby, product

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from lar_core import (
    FixedLagDecoder,
    MixtureHMM,
    forward_backward,
    forward_filter,
    paper_trellis,
    viterbi,
)

each_size = pytest.mark.parametrize("size", [1e12, 1e17, 1e300, -1e17])


def problem(seed, T=120):
    rng = np.random.default_rng(seed)
    return rng.normal(size=3), rng.normal(size=(3, 3)), 2 * rng.normal(size=(T, 3))


def live(start, trans, emit, kappa, lag, pieces=7):
    decoder = FixedLagDecoder(start, trans, kappa, lag=lag)
    labels = [decoder.push(chunk) for chunk in np.array_split(emit, pieces)]
    return np.concatenate([*labels, list(decoder.probabilities.values()), decoder.finish()])


ALGORITHMS = {
    "plain": lambda *scores: viterbi(*scores).path,
    "exact": lambda *scores: viterbi(*scores, [4, 1, 7]).path,
    "paper": lambda *scores: viterbi(*scores, [4, 1, 7], "paper").path,
    "symbols": lambda s, t, emit: viterbi(s, t, emit, 3, symbols=np.arange(len(emit))).path,
    "filter": forward_filter,
    "posteriors": lambda *scores: forward_backward(*scores).posteriors,
    "transitions": lambda *scores: forward_backward(*scores).transitions,
    "live": lambda *scores: live(*scores, None, 0),
    "live with minima": lambda *scores: live(*scores, [4, 1, 7], 9),
}


@each_size
@pytest.mark.parametrize("name", ALGORITHMS)
@pytest.mark.parametrize("row", [[1, 1, 1], [2, 1, 3], [1, 2, 1], [0, 1, 1]])
def test_a_huge_row_acts_as_a_moderate_one_with_the_same_order(row, name, size):
    for seed, frame in enumerate([0, 2, 20, 21, 22, 23, 119]):
        start, trans, emit = problem(seed)
        huge, moderate = emit.copy(), emit.copy()
        huge[frame], moderate[frame] = -size * np.array(row), -np.sign(size) * 1e4 * np.array(row)
        found, expected = (ALGORITHMS[name](start, trans, e) for e in (huge, moderate))
        assert_allclose(found, expected, atol=1e-8)


@pytest.mark.parametrize("name", ALGORITHMS)
def test_a_huge_row_whose_best_state_is_unreachable_and_a_huge_start(name):
    start, trans, emit = problem(0)
    start[0] = trans[:, 0] = -np.inf
    emit[20] = 0
    expected = ALGORITHMS[name](np.array([-np.inf, 0, 0]), trans, emit)
    emit[20, 1:] = -1e17
    assert_allclose(ALGORITHMS[name](start - 1e17, trans, emit), expected, atol=1e-8)


@pytest.mark.parametrize("name", ["exact", "paper", "live with minima"])
def test_decoding_recovers_when_every_path_must_take_a_huge_penalty(name):
    for seed in range(20):
        start, trans, emit = problem(seed, 200)
        trans[0, 2] = -np.inf
        paths = []
        for size in 1e4, 1e17, 1e300:
            emit[20 + seed : 22 + seed] = -size * np.array([[0, 2, 3], [5, 7, 0]])
            paths.append(ALGORITHMS[name](start, trans, emit)[100:])
        assert_allclose(paths[1:], [paths[0]] * 2, atol=1e-8)


def test_a_huge_penalty_may_stand_for_forbidden():
    start, trans, emit = problem(0)
    barred = (np.arange(120) // 20 % 3)[:, None] == np.arange(3)
    barred[40:60], barred[60:80] = [False, True, True], [True, False, True]
    soft, hard = (viterbi(start, trans, np.where(barred, x, emit), 6) for x in (-1e30, -np.inf))
    assert_array_equal(soft.path, hard.path)
    assert soft.log_prob == pytest.approx(hard.log_prob)


@each_size
@pytest.mark.parametrize("kappa", [1, 2, 3])
def test_the_path_and_its_score_match_exact_arithmetic(kappa, size):
    start, trans, emit = problem(kappa, 7)
    emit[3] = -size * np.array([1, 1, 2])

    def score(path):
        terms = [start[path[0]], *trans[path[:-1], path[1:]], *emit[range(7), path]]
        return sum(map(Fraction, terms))

    paths = product(range(3), repeat=7)
    best = max((p for p in paths if all(len([*s]) >= kappa for _, s in groupby(p))), key=score)
    path, log_prob = viterbi(start, trans, emit, kappa)
    assert tuple(path) == best
    assert log_prob == pytest.approx(float(score(best)), rel=1e-14)


def test_the_trellis_and_the_likelihood_include_the_huge_score():
    start, trans, emit = problem(0)
    emit[20] = 0
    delta, total = paper_trellis(start, trans, emit, 3).delta, forward_backward(start, trans, emit)
    emit[20] = -1e10
    delta[20:] -= 1e10
    assert_allclose(paper_trellis(start, trans, emit, 3).delta, delta, rtol=1e-14)
    assert forward_backward(start, trans, emit)[0] == pytest.approx(total[0] - 1e10, rel=1e-13)


def test_a_live_decoder_keeps_its_precision_as_scores_pile_up():
    start, trans, emit = problem(0, 100_000)
    emit = np.round(emit * 2**20) / 2**20  # so that the subtraction below is exact
    assert_allclose(live(start, trans, emit - 2**28, 3, 4), live(start, trans, emit, 3, 4))


@pytest.mark.parametrize("value", [9999, 2**31 - 1, 1e17, 1e300, -1.7e308])
def test_a_mixture_decodes_the_frames_after_a_glitch(value):
    rng = np.random.default_rng(0)
    X = rng.normal(size=(400, 2)) + 3 * (np.arange(400) // 20 % 3)[:, None]
    model, spiked = MixtureHMM(3, 2, random_state=0).fit([X]), X.copy()
    spiked[20:23] = value
    assert_array_equal(model.predict(spiked)[50:], model.predict(X)[50:])
    assert_allclose(model.predict_proba(spiked)[50:], model.predict_proba(X)[50:], atol=1e-9)
    assert_allclose(model.frame_scores(spiked)[50:], model.frame_scores(X)[50:])
    assert -np.inf < model.decode(spiked).log_prob < -1e7

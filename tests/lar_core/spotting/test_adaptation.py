import numpy as np
import pytest

from lar_core import JointSpotter

NAMES = np.array(["empty", "lift", "turn"])
MEANS = np.array([[0, 0], [6, 0], [0, 6]])


def stream(seed, means=MEANS):
    codes = np.repeat([0, 1, 0, 2] * 6 + [0], 10)
    return means[codes] + np.random.default_rng(seed).normal(size=(250, 2)), NAMES[codes]


def fitted(adapt):
    X, y = stream(0)
    return JointSpotter(n_states=2, empty_states=2, random_state=0, adapt=adapt).fit([X], [y])


def test_adapting_follows_a_shift_and_remembers_nothing():
    (X, y), spotter = stream(1, MEANS + [[0, 0], [3, -3], [-3, 3]]), fitted(True)
    found = spotter.predict(X)
    assert np.mean(found == y) > 0.97
    before, after = (s.trellis(X)[2].max(axis=1).mean() for s in (fitted(False), spotter))
    assert after > before + 0.25
    spotter.predict(-X)
    np.testing.assert_array_equal(spotter.predict(X), found)
    np.testing.assert_array_equal(spotter.adapted(X).predict(X), found)


def test_a_wearer_who_fits_is_left_alone():
    X, _ = stream(0)
    np.testing.assert_array_equal(fitted(True).trellis(X)[2], fitted(False).trellis(X)[2])


@pytest.mark.parametrize("shift", [0, -1])
@pytest.mark.parametrize("name", NAMES)
def test_a_stream_of_one_class(name, shift):
    X, y = stream(1, MEANS + shift)
    assert fitted(True).score([X[y == name]], [y[y == name]]) > 0.95


@pytest.mark.parametrize("wild", [9999, 2**31 - 1])
def test_one_wild_value_spoils_no_other_frames(wild):
    (X, y), (own, labels) = (stream(s, MEANS + [[0, 0], [3, -3], [-3, 3]]) for s in (1, 2))
    spiked, own[15] = X.copy(), wild
    spiked[15] = wild
    assert np.mean(fitted(True).predict(spiked)[40:] == y[40:]) > 0.95
    for adapt in False, True:
        assert fitted(adapt).update([own], [labels]).score([X], [y]) > 0.95


@pytest.mark.parametrize("adapt", [False, True])
def test_own_examples_teach_what_no_stream_could(adapt):
    swapped, spotter = MEANS[[0, 2, 1]], fitted(adapt)
    (X, y), (own, labels) = stream(1, swapped), stream(2, swapped)
    assert np.mean(spotter.predict(X) == y) < 0.6
    assert np.mean(spotter.update([own], [labels]).predict(X) == y) > 0.9
    with pytest.raises(ValueError, match="'wave' has no model"):
        spotter.update([own[:3]], [["wave"] * 3])
    assert np.mean(spotter.fit(*zip(stream(0))).predict(X) == y) < 0.6


def test_live():
    (X, y), spotter = stream(1), fitted(True)
    with pytest.raises(ValueError, match="adapted"):
        spotter.live(4)
    soon, late = (spotter.adapted(X).live(lag) for lag in (4, 250))
    said = soon.push(X)
    assert len(said) == 246 and np.mean(said == y[:246]) > 0.95
    assert soon.probabilities["empty"] > 0.9
    assert not len(late.push(X))
    np.testing.assert_array_equal(late.finish(), spotter.predict(X))

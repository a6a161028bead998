import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from lar_core import MixtureHMM, TooFewFramesError, select_mixture_hmm

RNG = np.random.default_rng(0)
X = RNG.normal(size=(120, 2)) + np.tile(np.repeat([0, 3, 6], 10), 4)[:, None]
NOISE = RNG.normal(size=(100, 2))
HARD = {
    "identical": np.r_[np.ones((50, 2)), NOISE[:50]],
    "outlier": np.r_[NOISE[:99], [[1e6, 1e6]]],
    "unused Gaussians": np.repeat([[0.0], [1.0]], 50, axis=0),
    "constant": np.c_[NOISE, np.full(100, 0.1)],
    "scales": NOISE * [1e-3, 1e3],
}


@pytest.fixture(scope="module")
def model():
    return MixtureHMM(3, 2, tol=None, random_state=0).fit([X[:50], X[50:]])


def test_scores_match_hmmlearn(model):
    reference = model.to_hmmlearn()
    assert_allclose(model.score(X), reference.score(X), atol=1e-8, rtol=0)
    log_prob, path = reference.decode(X)
    assert_array_equal(model.decode(X).path, path)
    assert_allclose(model.decode(X).log_prob, log_prob)
    assert_allclose(model.history_[-1], reference.score(X, [50, 70]))
    prefixes = [reference.score(X[:t]) for t in range(1, 16)]
    assert_allclose(model.frame_scores(X[:15]).cumsum(), prefixes)
    each = [reference.decode(X[t : t + 8])[0] for t in range(0, 113, 7)]
    assert_allclose(model.window_scores(X, 8, 7), each)
    assert model.window_scores(X, 121).shape == (0,)
    assert_array_equal(MixtureHMM.from_hmmlearn(reference).log_scores(X), model.log_scores(X))


def test_an_update_matches_hmmlearn():
    one, two = (MixtureHMM(3, 2, n_iter=n, random_state=0).fit([X[:50], X[50:]]) for n in (1, 2))
    reference = one.to_hmmlearn().fit(X, [50, 70])
    assert_allclose(two.start_, reference.startprob_, atol=1e-9)
    assert_allclose(two.transitions_, reference.transmat_, atol=1e-9)
    assert_allclose(two.weights_, reference.weights_)
    assert_allclose(two.means_, reference.means_)
    # hmmlearn measures the spread about the previous means.
    assert_allclose(two.variances_ + (two.means_ - one.means_) ** 2, reference.covars_)


@pytest.mark.filterwarnings("ignore:divide by zero:RuntimeWarning:hmmlearn")
@pytest.mark.parametrize("topology", ["ergodic", "left-right"])
@pytest.mark.parametrize("case", HARD)
def test_hard_data_stay_finite_and_monotone(case, topology):
    for seed in range(5):
        model = MixtureHMM(3, 2, tol=None, random_state=seed, topology=topology).fit([HARD[case]])
        assert len(model.history_) == 21
        assert np.diff(model.history_).min() > -1e-7
        assert_allclose(model.to_hmmlearn().score(HARD[case]), model.history_[-1])


def test_an_outlier_does_not_blur_the_states():
    model = MixtureHMM(3, 1, random_state=0).fit([HARD["outlier"]])
    assert model.variances_.max() < 5


def test_units_do_not_matter(model):
    scale = np.array([1e-4, 1e5])
    scaled = MixtureHMM(3, 2, tol=None, random_state=0).fit([X[:50] * scale, X[50:] * scale])
    assert_allclose(scaled.variances_, model.variances_ * scale**2, rtol=1e-6)


def test_left_right_only_stays_or_advances():
    model = MixtureHMM(3, 1, topology="left-right").fit(np.split(X, 4))
    assert_allclose(model.transitions_, [[0.9, 0.1, 0], [0, 0.9, 0.1], [0, 0, 1]], atol=0.02)
    assert_array_equal(model.transitions_ > 0, np.eye(3) + np.eye(3, k=1))


def test_samples_follow_the_model(model):
    frames, states = model.sample(3000, random_state=0)
    for j in range(3):
        assert_allclose(frames[states == j].mean(0), model.weights_[j] @ model.means_[j], atol=0.2)
        after = states[1:][states[:-1] == j]
        assert_allclose(np.mean(after == j), model.transitions_[j, j], atol=0.05)


def test_selection_skips_sizes_that_are_too_large():
    best = select_mixture_hmm([X[:90]], [X[90:]], [1, 3], [1, 128], random_state=0)
    assert (best.n_states, best.n_mix) == (3, 1)
    with pytest.raises(TooFewFramesError):
        select_mixture_hmm([X], [X], [6], [128])


@pytest.mark.parametrize(
    ("options", "frames", "message"),
    [
        ({"min_variance": 0}, HARD["identical"], "collapsed"),
        ({"n_mix": 128}, X, "at least 1152 frames"),
        ({"topology": "ring"}, X, "topology"),
        ({}, X * 1e200, "rescale"),
    ],
)
def test_errors_name_the_cause(options, frames, message):
    with pytest.raises(ValueError, match=message):
        MixtureHMM(random_state=0, **options).fit([frames])


def test_parameters_set_by_hand_are_checked(model):
    copy = MixtureHMM.from_hmmlearn(model.to_hmmlearn())
    copy.start_ = [0.5, 0.5]
    with pytest.raises(ValueError, match="start_"):
        copy.score(X)


def test_sampling_follows_the_models_seed_unless_given_another(model):
    expected = model.sample(9, random_state=0)[0]
    for same in model, MixtureHMM.from_hmmlearn(model.to_hmmlearn()):
        assert_array_equal(same.sample(9)[0], expected)
    assert not np.array_equal(model.sample(9, random_state=1)[0], expected)

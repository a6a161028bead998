"""A `Segmenter` that chooses its own weights, and says how sure it is. All data are made up."""

from itertools import groupby, product

import numpy as np
import pytest
from hmmlearn.hmm import CategoricalHMM
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier

from lar_core import NoPathError, Segmenter, balanced_accuracy, segment_table
from lar_core.segmenting.confidence import hours_with_range, posterior_decode
from lar_core.segmenting.training_data import training_data
from lar_core.segmenting.tuning import fit_temperature


def days(seed, n=8, copies=1, shares=(0.5, 0.5), visit=12):
    """Return days in which each independent frame is repeated, so is worth 1 / ``copies``."""
    rng = np.random.default_rng(seed)
    labels = [np.repeat(rng.choice(2, 40, p=shares), visit) for _ in range(n)]
    X = [np.repeat(y + rng.normal(size=len(y)), copies)[:, None] for y in labels]
    return X, [np.repeat(y, copies) for y in labels]


def tuned(X, y, **settings):
    return Segmenter(classifier=GaussianNB(), **settings).fit(X, y)


@pytest.mark.parametrize("lone", [False, True])
def test_a_frame_repeated_ten_times_is_worth_about_a_tenth(lone):
    weights = {}
    for copies in (1, 10):
        X, y = days(0, copies=copies)
        weights[copies] = tuned(*(([np.vstack(X)], [np.hstack(y)]) if lone else (X, y))).weights_[0]
    assert 0.5 < weights[1] < 2
    assert 0.05 < weights[10] < 0.25


def test_tuning_beats_the_textbook_and_knows_its_accuracy():
    train, (X, y) = days(0, copies=10), days(1, copies=10)
    model, textbook = tuned(*train), tuned(*train, prior_weight=1)
    assert model.score(X, y) > textbook.score(X, y) + 0.05
    for fitted, low, high in (model, -0.03, 0.03), (textbook, 0.1, 1):
        confidence = np.mean([fitted.predict_proba(x).max(axis=1) for x in X])
        assert low < confidence - fitted.score(X, y) < high
    assert_array_equal(model.predict(X[0]), model.predict_proba(X[0]).argmax(axis=1))
    assert model.tuning_["vote"].sum() == pytest.approx(1)
    assert textbook.tuning_ is None


def test_tuning_for_balance_finds_more_of_the_rare_activity():
    train, (X, y) = (days(seed, shares=(0.92, 0.08), visit=3, n=30) for seed in (0, 1))
    scores = [
        balanced_accuracy(np.hstack(y), np.hstack([*map(tuned(*train, tune_for=aim).predict, X)]))
        for aim in ("accuracy", "balanced")
    ]
    assert scores[1] > scores[0] + 0.05


@pytest.mark.parametrize(
    ("settings", "cost"),
    [
        ({}, 4),
        ({"prior_weight": 1}, 1),
        ({"weights": [1, 1]}, 1),
        ({"prior_weight": 1, "calibrate": True}, 4),
    ],
)
def test_the_classifier_is_fitted_on_four_times_the_frames_or_once(settings, cost, monkeypatch):
    sizes, fit = [], GaussianNB.fit
    monkeypatch.setattr(GaussianNB, "fit", lambda m, X, y: sizes.append(len(X)) or fit(m, X, y))
    X, y = days(0)
    tuned(X, y, **settings)
    assert sum(sizes) == cost * sum(map(len, X))


def test_folds_are_neighbouring_sequences_or_else_blocks_that_keep_each_activity():
    def folds(*labels):
        return training_data([np.zeros((len(y), 1)) for y in labels], labels, None, "?").folds()

    assert folds(*[list("ab")] * 8).tolist() == np.repeat([0, 1, 2, 3], 4).tolist()
    assert folds(list("abababab")).tolist() == [0, 0, 1, 1, 2, 2, 3, 3]
    assert folds(list("ab"), list("??"), list("ab")).tolist() == [0, 0, 2, 2, 2, 2]
    one_each = folds(*[[name] * 9 for name in "abcd"]).reshape(4, 9)
    assert all(len(set(own)) == 3 for own in one_each)


def test_with_nothing_to_learn_them_from_the_weights_are_one():
    X, y = days(0, n=1)
    unchanging = tuned([X[0][y[0] == k] for k in (0, 1)], [y[0][y[0] == k] for k in (0, 1)])
    assert (unchanging.weights_[0], unchanging.prior_weight_, unchanging.tuning_) == (1, 1, None)
    few = Segmenter(classifier=KNeighborsClassifier(8)).fit([X[0][:8]], [[0, 1] * 4])
    assert (few.weights_[0], few.temperature_) == (1, 1)


def test_uncalibrated_probabilities_are_hmmlearns():
    rng = np.random.default_rng(0)
    symbols, labels = rng.integers(4, size=200), np.repeat(rng.choice(list("abc"), 20), 10)
    model = Segmenter(4, precomputed=True, calibrate=False).fit([symbols], [labels])
    theirs = CategoricalHMM(3)
    theirs.startprob_, theirs.transmat_ = model.start_, model.transitions_
    theirs.emissionprob_ = model.emissions_
    expected = theirs.predict_proba(symbols[:, None], [50, 150])
    assert_allclose(model.predict_proba(symbols, breaks=[50]), expected)


def test_subclasses_add_up_to_their_activity():
    X, y = days(0)
    model = Segmenter(6, subclasses={0: 2}, decoder="posterior", random_state=0).fit(X, y)
    probabilities = model.predict_proba(X[0])
    assert (len(model.start_), probabilities.shape) == (3, (480, 2))
    assert_array_equal(model.predict(X[0]), probabilities.argmax(axis=1))


def test_the_temperature_worked_out_on_paper():
    # 0.9 ** (1/2) : 0.1 ** (1/2) is 3 : 1, and three of (3 + 1) are right.
    assert fit_temperature(np.array([[0.9, 0.1]] * 3), np.zeros(3, int)) == pytest.approx(2)


@pytest.mark.parametrize("seed", range(20))
def test_posterior_decoding_is_the_best_allowed_path_by_enumeration(seed):
    rng = np.random.default_rng(seed)
    gamma, kappa = rng.dirichlet(np.ones(3), 6), rng.integers(1, 4, 3)
    trans = np.where(np.eye(3) + rng.random((3, 3)) > 0.3, rng.normal(size=(3, 3)), -np.inf)
    allowed = [
        path
        for path in product(range(3), repeat=6)
        if np.isfinite(trans[path[:-1], path[1:]]).all()
        and all(len(list(run)) >= kappa[state] for state, run in groupby(path))
    ]
    best = max(allowed, key=lambda path: gamma[range(6), path].sum())
    assert tuple(posterior_decode(np.zeros(3), trans, np.zeros((6, 3)), kappa, gamma)) == best


def test_a_sequence_shorter_than_every_minimum_is_still_refused():
    X, y = days(0)
    with pytest.raises(NoPathError, match="min_duration"):
        tuned(X, y, min_duration=5).predict(X[0][:3])


def test_confidence_and_hours():
    table = segment_table(list("aab"), confidence=[1, 0.5, 0.25])
    assert table["confidence"].tolist() == [0.75, 0.25]
    with pytest.raises(ValueError, match="3 probabilities"):
        segment_table(list("aab"), confidence=[1, 2, 0])
    sure = np.array([[1, 0], [0.75, 0.25], [0.4, 0.6]])
    ranges = hours_with_range(np.array(["a", "b"]), np.array([0, 0, 1]), sure, np.ones(3))
    assert_allclose(ranges, [[1.5, 2, 2.8], [0.2, 1, 1.5]])

    X, y = days(0)
    model = tuned(X, y)
    segments = model.segments(X[0], breaks=[100], confidence=True)
    expected = model.predict_proba(X[0], breaks=[100]).max(axis=1).sum()
    assert segments["confidence"] @ (segments["end"] - segments["start"]) == pytest.approx(expected)
    hours = model.hours(X[0], frame_seconds=3600)
    assert hours["hours"].tolist() == np.bincount(model.predict(X[0])).tolist()


@pytest.mark.parametrize(
    "settings",
    [
        {"classifier": LinearDiscriminantAnalysis(), "prior_weight": 1},
        {"classifier": LinearDiscriminantAnalysis(), "weights": "learned"},
        {"n_primitives": 5, "kmer_length": 2, "subclasses": {0: 2}, "min_duration": "auto"},
    ],
)
def test_unknown_frames_teach_as_little_as_a_gap(settings):
    X, y = days(0, n=3)
    hidden = (np.arange(480) >= 100) & (np.arange(480) < 150)
    marked = Segmenter(**settings, unknown="?", random_state=0).fit(
        [np.where(hidden[:, None], 99.0, x) for x in X],
        [[("?" if gone else k) for gone, k in zip(hidden, own.tolist(), strict=True)] for own in y],
    )
    cut = Segmenter(**settings, random_state=0)
    cut.fit([x[~hidden] for x in X], [own[~hidden] for own in y], breaks=[[100]] * 3)
    assert marked.classes_.dtype == cut.classes_.dtype
    assert (marked.min_duration_ >= cut.min_duration_).all()  # a censored segment is not short
    assert_allclose(marked.log_trans_, cut.log_trans_)
    assert_allclose(marked.log_scores(X[0]), cut.log_scores(X[0]))


def test_unknown_frames_are_predicted_but_not_scored():
    X, y = days(0)
    blank = [np.where(np.arange(480) < 200, -1, own) for own in y[:-1]] + [np.full(480, -1)]
    model = tuned(X, blank, unknown=-1)
    right = [(model.predict(x) == own)[200:] for x, own in zip(X[:-1], y[:-1], strict=True)]
    assert model.classes_.tolist() == [0, 1]
    assert model.score(X, blank) == pytest.approx(np.mean(right))
    with pytest.raises(ValueError, match="nothing to learn"):
        tuned(X[-1:], blank[-1:], unknown=-1)


@pytest.mark.parametrize(
    "bad", [{"tune_for": "f2"}, {"calibrate": 2}, {"prior_weight": "x"}, {"unknown": np.nan}]
)
def test_bad_settings_are_named(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        tuned(*days(0, n=1), **bad)

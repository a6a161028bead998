"""The estimators, as the users of those two libraries would call them."""

import numpy as np
import pandas as pd
import pytest
from hmmlearn.hmm import GaussianHMM
from sklearn import config_context
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV, LeaveOneGroupOut, cross_val_score
from sklearn.naive_bayes import GaussianNB
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler

import lar_core as lar

RNG = np.random.default_rng(0)
Y = [np.repeat(["empty", "walk"] * 2, n) for n in (20, 25, 30, 20)]
X = [(y == "walk")[:, None] * [5, 0] + RNG.normal(size=(len(y), 2)) for y in Y]
TABLES = [pd.DataFrame(x, columns=["mean", "spread"]) for x in X]
JOINED, LENGTHS = np.vstack(X), [len(x) for x in X]
PEOPLE = {"groups": [0, 0, 1, 2], "cv": LeaveOneGroupOut(), "error_score": "raise"}


@pytest.mark.parametrize("labels", [Y, None])
@pytest.mark.parametrize("data", [X, TABLES])
def test_cross_validation_equals_a_loop(data, labels):
    model = (
        lar.Segmenter(classifier=GaussianNB()) if labels else lar.MixtureHMM(2, 1, random_state=0)
    )
    scores = cross_val_score(model, data, labels, **PEOPLE)
    assert scores[0] == pytest.approx(model.fit(X[2:], Y[2:]).score(X[:2], Y[:2]))


@pytest.mark.parametrize(
    ("model", "name"),
    [(lar.Segmenter(random_state=0), "n_primitives"), (lar.MixtureHMM(n_mix=1), "n_states")],
)
def test_a_search_does_not_settle_for_the_first_candidate(model, name):
    search = GridSearchCV(model, {name: [1, 2]}, cv=LeaveOneGroupOut(), error_score="raise")
    model.set_params(**{"scale": False} if name == "n_primitives" else {})
    assert search.fit(X, Y, groups=PEOPLE["groups"]).best_params_ == {name: 2}


def spotter(**options):
    return lar.JointSpotter(n_states=1, empty_states=1, **options).fit(TABLES, Y)


def segmenter():
    return lar.Segmenter(4).fit(TABLES, Y)


def percentile():
    return lar.PercentileSpotter().fit(TABLES, [*"abab"])


@pytest.mark.parametrize(
    ("make", "ask"),
    [
        (segmenter, lambda m, x: m.predict_proba(x)),
        (segmenter, lambda m, x: m.score([x], Y[:1])),
        (segmenter, lambda m, x: m.live(2).push(x)),
        (lambda: lar.Codebook(3).fit(TABLES[0]), lambda m, x: m.transform(x)),
        (lambda: lar.MixtureHMM().fit(TABLES), lambda m, x: m.score(x)),
        (lambda: lar.MixtureHMM().fit(TABLES[0], [40, 40]), lambda m, x: m.decode(x)),
        (lambda: lar.MultiHMMClassifier().fit(TABLES, [*"abab"]), lambda m, x: m.predict([x])),
        (percentile, lambda m, x: m.predict(x)),
        (percentile, lambda m, x: list(m.events([x]))),
        (spotter, lambda m, x: m.predict(x)),
        (spotter, lambda m, x: m.update([x], Y[:1])),
        (lambda: spotter(adapt=True), lambda m, x: m.predict(x)),
        (lambda: lar.ActivityDictionary(20).fit(TABLES[0]), lambda m, x: m.partial_fit(x)),
    ],
)
def test_feature_names_are_recorded_and_checked(make, ask):
    model = make()
    assert list(model.feature_names_in_) == ["mean", "spread"]
    ask(model, TABLES[0]), ask(model, X[0])
    with pytest.raises(ValueError, match="another order"):
        ask(model, TABLES[0][["spread", "mean"]])
    with pytest.raises(ValueError, match="'mean'.* missing"):
        ask(model, TABLES[0].rename(columns={"mean": "max"}))


def test_names_must_agree_in_training_and_a_new_fit_forgets_them():
    with pytest.raises(ValueError, match="earlier sequence"):
        lar.Segmenter(4).fit([TABLES[0], TABLES[1][["spread", "mean"]]], Y[:2])
    assert not hasattr(segmenter().fit(X, Y), "feature_names_in_")


def test_a_codebook_in_a_pipeline():
    steps = lar.Codebook(8, random_state=0), OneHotEncoder(), LogisticRegression()
    assert make_pipeline(*steps).fit(X[0], Y[0]).score(X[1], Y[1]) > 0.9


def test_lengths_are_honoured_or_refused():
    model = lar.MixtureHMM(2, 2, random_state=0)
    means = model.fit(X).means_
    for data in JOINED, [JOINED]:
        np.testing.assert_array_equal(model.fit(data, LENGTHS).means_, means)
    assert model.score(JOINED, LENGTHS) == model.score(X) != model.score(JOINED)
    assert model.score(JOINED, np.arange(len(JOINED))) == model.score(JOINED.tolist())
    for call in model.fit, model.score, model.predict:
        with pytest.raises(ValueError, match="add up to 80"):
            call(JOINED, [80])


@pytest.mark.parametrize("gaussian", [False, True])
@pytest.mark.parametrize("method", ["score", "predict", "predict_proba", "aic", "bic"])
def test_methods_agree_with_hmmlearn(method, gaussian):
    if gaussian:
        theirs = GaussianHMM(3, random_state=0).fit(JOINED, LENGTHS)
        ours = lar.MixtureHMM.from_hmmlearn(theirs)
    else:
        ours = lar.MixtureHMM(3, 2, random_state=0).fit(X)
        theirs = ours.to_hmmlearn()
    for given in (JOINED, LENGTHS), (JOINED,):
        answers = (getattr(model, method)(*given) for model in (ours, theirs))
        # GMMHMM counts one free weight in all, where each of the three states has its own.
        cost = {"aic": 2, "bic": np.log(len(JOINED))}.get(method, 0) * (not gaussian)
        np.testing.assert_allclose(next(answers) - 2 * cost, next(answers), atol=1e-8)


def test_lengths_of_one_are_lengths():
    model, ones = lar.MixtureHMM(2, 1, random_state=0).fit(X), [1] * len(JOINED)
    assert model.score(JOINED, ones) == pytest.approx(model.to_hmmlearn().score(JOINED, ones))
    assert model.score(JOINED, np.ones(len(JOINED), bool)) == model.score(JOINED)
    np.testing.assert_array_equal(model.fit(JOINED, ones).transitions_, 0.5)


@pytest.mark.parametrize("y", [None, np.concatenate(Y), (np.concatenate(Y) == "walk") + 1])
def test_a_scaler_and_a_mixture_in_a_pipeline(y):
    scaled, alone = StandardScaler().fit_transform(JOINED), lar.MixtureHMM(2, 1, random_state=0)
    model = lar.MixtureHMM(2, 1, random_state=0)
    pipeline = make_pipeline(StandardScaler(), model).fit(JOINED, y)
    assert pipeline.score(JOINED, y) == alone.fit([scaled]).score(scaled)
    np.testing.assert_array_equal(pipeline.predict(JOINED), alone.predict(scaled))

    pipeline.fit(JOINED, y, mixturehmm__lengths=LENGTHS)
    np.testing.assert_array_equal(model.start_, alone.fit(scaled, LENGTHS).start_)
    expected = alone.predict_proba(scaled, LENGTHS)
    np.testing.assert_array_equal(pipeline.predict_proba(JOINED, lengths=LENGTHS), expected)

    with config_context(enable_metadata_routing=True):
        model.set_fit_request(lengths=True).set_score_request(lengths=True)
        model.set_predict_request(lengths=True)
        pipeline.fit(JOINED, y, lengths=LENGTHS)
        assert pipeline.score(JOINED, y, lengths=LENGTHS) == alone.score(scaled, LENGTHS)
        path = pipeline.predict(JOINED, lengths=LENGTHS)
    np.testing.assert_array_equal(path, alone.predict(scaled, LENGTHS))

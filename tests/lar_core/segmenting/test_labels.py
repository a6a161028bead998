"""Rare, weighted and partly unknown labels. All data are made up."""

import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import f1_score
from sklearn.model_selection import GridSearchCV
from sklearn.naive_bayes import GaussianNB
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from lar_core import DiaryModel, Segmenter, frame_epochs, segment_table

RNG = np.random.default_rng(0)
Y = np.repeat(np.arange(60) % 3, RNG.integers(20, 40, 60))
X = 1.5 * np.eye(3)[Y] + RNG.normal(size=(len(Y), 3))


def rare_meals(seed, n=8):
    """Return days in which a meal looks like a third of all sitting, and is rarer than that."""
    rng = np.random.default_rng(seed)
    kinds = [np.repeat(rng.choice(4, 80, p=[0.4, 0.35, 0.18, 0.07]), 8) for _ in range(n)]
    frames = [np.array([0, 6, 12, 12])[k, None] + rng.normal(size=(len(k), 1)) for k in kinds]
    return frames, [np.array(["walk", "sit", "sit", "eat"])[k] for k in kinds]


def test_accuracy_gives_up_a_rare_activity_with_a_warning_and_f1_finds_it():
    (new,), (truth,) = rare_meals(1, n=1)
    with pytest.warns(UserWarning, match=r"\['eat'\].*tune_for=\"f1\"") as said:
        plain = Segmenter(classifier=LogisticRegression()).fit(*rare_meals(0))
    assert [warning.filename for warning in said] == [__file__]
    with warnings.catch_warnings(action="error"):
        tuned = Segmenter(classifier=LogisticRegression(), tune_for="f1").fit(*rare_meals(0))
    scores = [f1_score(truth, m.predict(new), average="macro") for m in (plain, tuned)]
    assert scores[1] > scores[0] + 0.05
    assert_allclose(tuned.tuning_["loss"], 1 - tuned.tuning_["f1"])


def test_a_diary_model_warns_once_and_takes_f1():
    frames, labels = map(np.concatenate, rare_meals(0))
    minutes = pd.date_range("2024-05-13", periods=len(labels) + 1, freq="min")
    table = segment_table(labels)
    diary = table.assign(start=minutes[table["start"]], end=minutes[table["end"]])
    framed = frame_epochs(pd.DataFrame((frames / 6).round(), minutes[:-1]))
    with pytest.warns(UserWarning, match="tune_for") as said:
        DiaryModel(n_trees=5, context=False).fit(framed, diary)
    assert len(said) == 1
    model = DiaryModel(n_trees=5, context=False, clock=False, tune_for="f1").fit(framed, diary)
    assert "eat" in model.predict(framed)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(5))
def test_no_remedy_is_offered_when_the_features_are_noise(seed):
    frames, labels = rare_meals(seed)
    noise = np.random.default_rng(seed).normal(size=np.shape(frames))
    assert Segmenter(classifier=GaussianNB()).fit(list(noise), labels).tuning_ is not None


WRAPPED = {
    "alone": lambda weights: LogisticRegression(class_weight=weights),
    "pipeline": lambda w: make_pipeline(StandardScaler(), LogisticRegression(class_weight=w)),
    "grid": lambda w: GridSearchCV(LogisticRegression(), {"class_weight": [w]}, cv=2),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("wrap", WRAPPED)
@pytest.mark.parametrize("names", [(1, 2, 3), (2, 0, 1), ("sit", "walk", "run")])
def test_class_weight_means_what_it_means_to_scikit_learn(names, wrap):
    labels, classifier = np.array(names)[Y], WRAPPED[wrap]({names[1]: 30})
    model = Segmenter(classifier=classifier, prior_weight=0).fit([X], [labels])
    expected = classifier.fit(X, labels).predict_proba(X)
    assert_allclose(model.classifier_.predict_proba(X), expected, atol=1e-6)


def test_class_weight_by_position_still_works_and_other_keys_are_refused():
    labels = np.array(["a", "b", "c"])[Y]
    with pytest.warns(UserWarning, match="read as positions"):
        model = Segmenter(classifier=WRAPPED["alone"]({2: 9}), prior_weight=0).fit([X], [labels])
    assert model.classifier_.class_weight == {0: 1, 1: 1, 2: 9}
    with pytest.raises(ValueError, match=r"class_weight names \['d'\]"):
        Segmenter(classifier=WRAPPED["alone"]({"d": 9})).fit([X], [labels])


@pytest.mark.parametrize("classifier", [None, GaussianNB()])
def test_fitting_again_leaves_a_live_decoder_alone(classifier):
    model = Segmenter(8, classifier=classifier, random_state=0).fit([X], [Y])
    expected, waiting, running = model.predict(X), model.live(len(X)), model.live(5)
    live_answer = model.live(5).push(X)
    model.set_params(decoder="paper").fit([X[:, :2]], [2 - Y])
    waiting.push(X)
    assert_array_equal(waiting.finish(), expected)
    assert_array_equal(running.push(X), live_answer)


FRAME = np.arange(len(Y))
HOLES = {
    "one frame": FRAME == 1,
    "every second": FRAME % 2 == 1,
    "four in five": FRAME % 5 > 0,
    "a tenth at random": RNG.random(len(Y)) < 0.1,
    "most at random": RNG.random(len(Y)) < 0.7,
    "all but a segment's first": (np.argmax(Y == 1) < FRAME) & (np.argmax(Y == 2) + 5 > FRAME),
}


@pytest.mark.parametrize("holes", HOLES)
def test_unknown_frames_leave_durations_and_transitions_near_those_of_full_labels(holes):
    model = Segmenter(8, "auto", random_state=0, unknown=-1)
    full = model.fit([X], [Y]).transitions_
    model.fit([X], [np.where(HOLES[holes], -1, Y)])
    assert set(model.min_duration_) <= set(range(7, 13))  # full labels give 10 or 11
    assert_allclose(model.transitions_, full, atol=0.02)


def test_a_long_hole_does_not_lengthen_the_segments_beside_it():
    labels = np.repeat(["eat", "?", "eat", "?", "sit"], [10, 200, 12, 200, 50])
    model = Segmenter(2, "auto", unknown="?").fit([X[: len(labels)]], [labels])
    assert model.min_duration_.tolist() == [5, 25]


def test_sparse_labels_still_give_subclasses_and_a_weight_to_the_transitions():
    model = Segmenter(8, random_state=0, unknown=-1, weights="learned", subclasses={0: 2})
    model.fit([X], [np.where(FRAME % 2, -1, Y)])
    assert len(model.subclassing_.subclass) == 60
    assert model.weights_[1] > 0.5
    assert np.mean(model.predict(X) == Y) > 0.95

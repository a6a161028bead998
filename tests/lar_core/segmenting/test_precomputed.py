"""Decoding probabilities that some other model gave. All data are made up."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import softmax
from sklearn.naive_bayes import GaussianNB

from lar_core import Segmenter

RNG = np.random.default_rng(0)
STATES = np.repeat(RNG.integers(3, size=(6, 30)), 12, axis=1)
LABELS = list(np.array(["run", "sit", "walk"])[STATES])
X = np.eye(3)[STATES] + RNG.normal(size=(*STATES.shape, 3))
P = list(softmax(X, axis=2))  # the exact posteriors of these Gaussians


def test_it_scores_frames_as_the_classifier_that_gave_the_probabilities():
    inside = Segmenter(classifier=GaussianNB(), prior_weight=1).fit(list(X), LABELS)
    given = [inside.classifier_.predict_proba(x) for x in X]
    outside = Segmenter(classifier="precomputed", prior_weight=1).fit(given, LABELS)
    assert_allclose(outside.log_scores(given[0]), inside.log_scores(X[0]))
    assert_array_equal(outside.predict(given[0]), inside.predict(X[0]))


def test_it_tunes_calibrates_pickles_and_decodes_live():
    model = pickle.loads(pickle.dumps(Segmenter(classifier="precomputed").fit(P[2:], LABELS[2:])))
    score = model.score(P[:2], LABELS[:2])
    assert score > np.mean(np.argmax(P[:2], axis=2) == STATES[:2]) + 0.15
    assert 0.5 <= model.weights_[0] <= 2  # the frames are independent, so the right weight is 1
    assert abs(np.mean([model.predict_proba(p).max(axis=1) for p in P[:2]]) - score) < 0.05
    assert np.mean(model.live(10).push(P[0]) == LABELS[0][:-10]) > 0.75


def test_unknown_frames_need_no_column_and_a_fold_may_lack_a_class():
    labels = [np.where(y == "run", "?", y) for y in LABELS[1:]]
    model = Segmenter(classifier="precomputed", unknown="?").fit(P, [LABELS[0], *labels])
    assert model.classes_.tolist() == ["run", "sit", "walk"]
    assert model.score(P, LABELS) > 0.7


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (np.log, "softmax"),
        (lambda p: 2 * p, "sum to 1"),
        (lambda p: np.pad(p, [(0, 0), (0, 1)]), "a column for each|3 are expected"),
    ],
)
def test_anything_but_a_probability_per_label_is_refused(spoil, message):
    model = Segmenter(classifier="precomputed", prior_weight=1)
    with pytest.raises(ValueError, match=message):
        model.fit(list(map(spoil, P)), LABELS)
    with pytest.raises(ValueError, match=message):
        model.fit(P, LABELS).predict(spoil(P[0]))


def test_columns_named_after_the_labels_must_be_in_their_order():
    tables = [pd.DataFrame(p, columns=["walk", "sit", "run"]) for p in P]
    with pytest.raises(ValueError, match="another order"):
        Segmenter(classifier="precomputed").fit(tables, LABELS)

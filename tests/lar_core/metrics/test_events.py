from itertools import groupby

import numpy as np
import pytest
from sklearn.metrics import precision_recall_fscore_support

from lar_core import activity_scores, event_counts, spotting_scores

pytestmark = pytest.mark.filterwarnings("error")

TRUTH = list("..aaaa..bbbb..cc....")
GUESS = list("...aaa..aaab......b.")


def test_scores_worked_out_on_paper():
    # Empty: 9 right of 10 true and 12 predicted. a: 3 of 4 and 6. b: 1 of 4 and 2. c: 0 of 2.
    precision, recall = (9 / 12 + 3 / 6 + 1 / 2) / 4, (9 / 10 + 3 / 4 + 1 / 4) / 4
    assert spotting_scores(TRUTH, GUESS, empty=".").to_dict() == pytest.approx(
        {
            "Empty Score": 18 / 22,
            "Anomaly Detector": 14 / 18,
            "Substitution": 1 / 3,
            "Activity True Detector": (3 / 4 + 1 / 4 + 0) / 3,
            "Top 2 Activity": 2 / 3,
            "mean F1": (18 / 22 + 6 / 10 + 2 / 6 + 0) / 4,
            "F1 of means": 2 * precision * recall / (precision + recall),
        }
    )


@pytest.mark.parametrize(
    ("raw", "expected"),
    [("bbbba..", 1), ("bbbcca.", 0), ("bbbbca.", 1), (".......", 0), ("....bba", 1)],
)
def test_top_two_ranks_the_raw_activities(raw, expected):
    scores = spotting_scores(list("aaaaaaa"), list("bbbbbbb"), raw=list(raw), empty=".")
    assert scores["Top 2 Activity"] == expected
    assert scores["Substitution"] == 1


@pytest.mark.parametrize(
    ("truth", "guess", "expected"),
    [
        ("".join(TRUTH), "".join(GUESS), [3, 4, 2, 1, 0, 0]),
        ("aaaaa..", "a.a.a..", [1, 3, 0, 0, 1, 0]),
        ("a.a.a..", "aaaaa..", [3, 1, 0, 0, 0, 1]),
        ("aaa.aaa", "a.aaa.a", [2, 3, 0, 0, 2, 1]),
        ("aa..", "..aa", [1, 1, 1, 1, 0, 0]),
        ("....", ".a.b", [0, 2, 2, 0, 0, 0]),
        (".ab.", "....", [2, 0, 0, 2, 0, 0]),
        ("....", "....", [0, 0, 0, 0, 0, 0]),
    ],
)
def test_event_counts_worked_out_on_paper(truth, guess, expected):
    assert event_counts(list(truth), list(guess), empty=".").tolist() == expected


@pytest.mark.parametrize(
    ("truth", "guess", "expected"),
    [
        ("....", "....", [1, np.nan, np.nan, np.nan, np.nan, 1, 1]),
        ("....", "aaaa", [0, 0, np.nan, np.nan, np.nan, 0, 0]),
        ("..aa", "....", [2 / 3, 0, 0, 0, 0, 1 / 3, 1 / 3]),
        ("aaaa", "aaaa", [np.nan, 1, 0, 1, 1, 1, 1]),
    ],
)
def test_streams_without_events_or_without_empty(truth, guess, expected):
    np.testing.assert_allclose(spotting_scores(list(truth), list(guess), empty="."), expected)


def events(labels):
    groups = groupby(range(len(labels)), labels.__getitem__)
    return [{(t, label) for t in frames} for label, frames in groups if label]


@pytest.mark.parametrize("seed", range(10))
def test_random_timelines_match_scikit_learn_and_sets(seed):
    rng = np.random.default_rng(seed)
    truth, guess = rng.integers(3, size=20).repeat(3), rng.integers(4, size=30).repeat(2)
    expected = precision_recall_fscore_support(truth, guess, zero_division=0)[:3]
    np.testing.assert_allclose(activity_scores(truth, guess).T, expected)
    meet = np.array([[bool(t & p) for p in events(guess)] for t in events(truth)])
    by_true, by_guess = meet.sum(axis=1), meet.sum(axis=0)
    errors = [by_guess == 0, by_true == 0, by_true > 1, by_guess > 1]
    assert event_counts(truth, guess, empty=0).tolist() == [*meet.shape, *map(sum, errors)]


def test_lengths_must_agree():
    with pytest.raises(ValueError, match="20 frames"):
        spotting_scores(TRUTH, GUESS, raw=GUESS[1:], empty=".")


@pytest.mark.parametrize("score", [event_counts, spotting_scores])
def test_a_null_class_that_is_not_named_brings_a_warning(score):
    truth = ["rest", "wave", "rest"]
    for predicted in truth, ["empty", "wave", "empty"]:
        with pytest.warns(UserWarning, match='empty="rest", or pass empty=None') as caught:
            warned = score(truth, predicted)
        assert caught[0].filename == __file__
        assert warned.equals(score(truth, predicted, empty="empty"))
    assert score(truth, truth, empty=None).equals(score(truth, truth, empty="absent"))
    assert score(["empty", "wave"], truth[1:]).equals(score([0, 1], [1, 2], empty=0))

"""The benchmark's folds, frames and scores, on made-up recordings. The networks are not run."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from scipy import stats

from lar_book.experiments.benchmark import protocol
from lar_book.experiments.benchmark.recordings import Recording, from_signal

TIMES = ["nothing", "moving average", "Segmenter"]


def made_up(person, labels=None, breaks=()):
    rng = np.random.default_rng(person)
    labels = np.repeat(rng.choice(["a", "b"], 20), 10) if labels is None else np.array(labels)
    X = (labels == "a")[:, None] + rng.normal(size=(len(labels), 2))
    return Recording(str(person), labels, np.arange(len(labels)), X, X, breaks=breaks)


def test_scores_worked_on_paper():
    truth = ["a"] * 4 + ["other"] * 2 + ["unknown"] * 2 + ["b"] * 4
    found = np.array([*"aaaa", "other", "b", "c", "c", *"bbab"])
    # Predicted segments: aaaa, b (inserted), bb, a (inserted), b. The first and third pair up.
    assert protocol.score({made_up(0, truth): found}) == pytest.approx(
        {
            "accuracy": 80,
            "macro F1": 100 * np.mean([8 / 9, 6 / 8, 2 / 3]),
            "segmental F1": 100 * 4 / 7,
            "insertions": 100,
        }
    )


@pytest.mark.parametrize("people", [[1, 2, 3, 4, 5, 6], [1, 1, 2, 2]])
def test_each_person_is_scored_once_and_never_trained_on(people):
    recordings = list(map(made_up, people))
    folds = list(protocol.folds(recordings))
    assert sorted(r.person for test, _ in folds for r in test) == list(map(str, people))
    for test, groups in folds:
        assert len(groups) > 1 and sum(map(len, [test, *groups])) == len(people)
        assert not {r.person for r in test} & {r.person for group in groups for r in group}


def test_a_persons_own_labels_cannot_reach_her_model():
    recordings = list(map(made_up, range(4)))
    swapped = replace(recordings[0], labels=np.where(recordings[0].labels == "a", "b", "a"))
    before, after = (
        protocol.cross_validate(each, "primitives", 0, TIMES).query("person == '0'")["accuracy"]
        for each in (recordings, [swapped, *recordings[1:]])
    )
    assert before.tolist() == pytest.approx((100 - after).tolist())
    assert before.iloc[0] < before.iloc[1:].min()


def test_a_raw_window_is_centred_on_its_frame():
    signal = np.tile(np.arange(200.0)[:, None], 5)
    framed = from_signal(1, signal, np.repeat(["a", "b"], 100), 32, (8, 8, 32))
    assert_array_equal(framed.raw[5:-5].mean(axis=2), framed.plain[5:-5, :5])


def test_the_interval_agrees_with_scipy():
    values = pd.Series([1.0, 4, 2, 8])
    expected = stats.ttest_1samp(values, 0).confidence_interval()
    assert protocol.interval(values)[1:] == pytest.approx(expected)

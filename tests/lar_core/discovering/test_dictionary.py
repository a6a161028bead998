import pickle

import numpy as np
import pytest
from scipy.signal import lfilter
from sklearn.base import clone
from sklearn.exceptions import NotFittedError

from lar_core import ActivityDictionary
from lar_core.discovering import robust_learner

ORDER = [0, 1, 0, 2, 1]
CENTRES = 6 * np.eye(4)


def gaussian(seed, frames, order=ORDER):
    truth = np.repeat(order, frames)
    return np.random.default_rng(seed).normal(size=(len(truth), 4)), truth


@pytest.fixture(params=["robust", "paper"])
def learner(request):
    return ActivityDictionary(60, request.param, 0, n_states=(3,), n_mix=(2,), novelty="mean")


@pytest.fixture
def stream():
    noise, truth = gaussian(0, 110)
    return noise + CENTRES[truth]


@pytest.mark.parametrize("most", [2, 40, 300])
def test_chunks_and_pickles_change_nothing_and_final_ids_stay(learner, stream, most):
    whole = clone(learner).fit(stream)
    expected, rng, seen = whole.labels_, np.random.default_rng(most), 0
    while seen < len(stream):
        chunk = stream[seen : seen + rng.integers(most)].copy()
        learner = pickle.loads(pickle.dumps(learner.partial_fit(chunk)))
        seen += len(chunk)
        if seen:
            ids, final = learner.labels_, learner.n_final_
            assert len(ids) == seen >= final >= seen - learner.delay_
            assert np.array_equal(ids[:final], expected[:final])
    assert np.array_equal(learner.labels_, expected)
    assert learner.n_activities_ == whole.n_activities_ > 1


@pytest.mark.parametrize("end", [1, 11, 59, 60, 115, 145, 171])
def test_the_stream_may_end_anywhere(learner, stream, end):
    ids = learner.fit_predict(stream[:end])
    assert len(ids) == end
    assert list(dict.fromkeys(ids)) == list(range(learner.n_activities_))


def test_fit_starts_afresh(learner, stream):
    first = learner.fit_predict(stream)
    assert np.array_equal(learner.fit(stream[::-1, :2]).fit_predict(stream), first)


def test_the_caller_may_reuse_its_buffer(learner, stream):
    expected, buffer = clone(learner).fit_predict(stream), np.empty((10, 4))
    for chunk in stream.reshape(-1, 10, 4):
        buffer[:] = chunk
        learner.partial_fit(buffer)
    assert np.array_equal(learner.labels_, expected)


@pytest.mark.parametrize("bad", [[[0, 0, 0, 0], [0, np.nan, 0, 0]], [[1, 2]], [1, 2, 3, 4], "no"])
def test_a_refused_chunk_changes_nothing(learner, stream, bad):
    before = pickle.dumps(learner.partial_fit(stream[:200]))
    with pytest.raises(ValueError, match="chunk"):
        learner.partial_fit(bad)
    assert pickle.dumps(learner) == before


def test_memory_grows_with_activities_not_frames(learner, stream):
    lap, sizes = stream[:60], []
    for _ in range(2):
        learner.partial_fit(np.tile(lap, (40, 1)))
        sizes.append(len(pickle.dumps(learner)) / learner.n_activities_)
    assert sizes[1] < sizes[0] + 0.05 * 40 * lap.nbytes


@pytest.mark.parametrize(
    "bad",
    [
        {"method": "best"},
        {"min_duration": 5},
        {"threshold": 1},
        {"threshold": "high"},
        {"evidence": -1},
        {"evidence": np.nan},
        {"evidence": "some"},
    ],
)
def test_bad_settings_are_named(stream, bad):
    learner = ActivityDictionary(**bad)
    with pytest.raises(ValueError, match=next(iter(bad))):
        learner.fit(stream)
    with pytest.raises(NotFittedError):
        _ = learner.labels_


HARDSHIPS = {
    "plain": lambda e, y: e + CENTRES[y],
    "variance only": lambda e, y: e * 4.0 ** y[:, None],
    "constant feature": lambda e, y: np.c_[e + CENTRES[y], np.ones(len(y))],
    "no noise": lambda e, y: CENTRES[y],
    "outliers": lambda e, y: np.where(e[:, 3:] > 2.2, 1e9, e + CENTRES[y]),
    "autocorrelated": lambda e, y: lfilter([0.8], [1, -0.6], e, axis=0) + CENTRES[y],
}


@pytest.mark.parametrize("hardship", HARDSHIPS)
@pytest.mark.parametrize(("t_a", "frames"), [(30, 70), (100, 100), (300, 470)])
def test_robust_recovers_gaussian_activities(hardship, t_a, frames):
    noise, truth = gaussian(1, frames)
    learner = ActivityDictionary(t_a)
    # Thirty frames are little evidence for a change of spread, so it may be noticed late.
    least = 0.9 if (t_a, hardship) == (30, "variance only") else 0.95
    assert np.mean(learner.fit_predict(HARDSHIPS[hardship](noise, truth)) == truth) > least
    assert learner.n_activities_ == 3


def test_robust_ignores_units(stream):
    rescaled = (stream + 5) * [1e-12, 1, 1e6, 1e200]
    ids = ActivityDictionary(60).fit_predict(stream)
    assert np.array_equal(ActivityDictionary(60).fit_predict(rescaled), ids)


def test_robust_founds_nothing_on_one_long_activity():
    assert ActivityDictionary().fit(gaussian(2, 100_000, [0])[0]).n_activities_ == 1


@pytest.mark.parametrize("seed", range(5))
def test_robust_cuts_within_a_frame_when_two_activities_take_turns(seed):
    lengths = np.random.default_rng(seed).integers(300, 700, 7)
    noise, truth = gaussian(seed, lengths, [0, 1, 0, 1, 0, 2, 0])
    ids = ActivityDictionary().fit_predict(noise + 2 * CENTRES[truth])
    cuts = np.flatnonzero(np.diff(ids)) + 1
    assert ids[cuts].tolist() == [1, 0, 1, 0, 2, 0]
    assert np.abs(cuts - lengths.cumsum()[:-1]).max() <= 1


def test_robust_finds_a_faint_change_just_before_a_stark_one():
    noise, truth = gaussian(3, 310, [0, 1, 2])
    ids = ActivityDictionary().fit_predict(noise + np.array([0, 0.7, 50])[truth, None])
    assert np.mean(ids == truth) > 0.97


def test_robust_does_not_take_a_new_person_for_a_new_activity():
    """People differ by twice the noise, so any two of them are easy to tell apart."""
    rng, truth = np.random.default_rng(4), np.repeat([0, 1, 0], 900)
    people = 2 * rng.normal(size=(45, 20)).repeat(60, axis=0)
    stream = rng.normal(size=people.shape) + people + 6 * truth[:, None]
    assert np.mean(ActivityDictionary().fit_predict(stream) == truth) > 0.99


@pytest.mark.parametrize("strict", [{"threshold": 0.999}, {"evidence": 30}])
def test_a_change_must_be_both_large_and_beyond_luck(strict):
    noise, truth = gaussian(5, 400, [0, 1])
    stream = noise + 0.7 * truth[:, None]
    assert ActivityDictionary().fit(stream).n_activities_ == 2
    assert ActivityDictionary(**strict).fit(stream).n_activities_ == 1


def test_a_short_tail_may_return_to_an_activity_but_not_found_one():
    for last, expected in [(0, 0), (2, 1)]:
        noise, truth = gaussian(6, [400, 400, 75], [0, 1, last])
        assert ActivityDictionary().fit_predict(noise + CENTRES[truth])[-1] == expected


@pytest.mark.parametrize("t_a", [12, 13, 25, 77, 126])
def test_robust_labels_a_stream_of_any_length(t_a):
    noise, truth = gaussian(t_a, t_a + 3)
    stream = noise + 2 * CENTRES[truth]
    for end in range(1, len(stream), max(t_a // 12, 1)):
        ids = ActivityDictionary(t_a).fit_predict(stream[:end])
        assert len(ids) == end
        assert list(dict.fromkeys(ids)) == list(range(ids.max() + 1))


@pytest.mark.parametrize("outlier", [9999, 2**31 - 1])
@pytest.mark.parametrize("frame", [20, 150])
def test_one_outlier_changes_no_id_of_the_robust_learner(stream, outlier, frame):
    clean = ActivityDictionary(60).fit_predict(stream)
    assert clean[55::110].tolist() == ORDER
    stream[frame] = outlier
    np.testing.assert_array_equal(ActivityDictionary(60).fit_predict(stream), clean)


def test_the_tests_for_a_segment_do_not_grow_with_the_dictionary(monkeypatch):
    calls, separation = [], robust_learner.separation
    monkeypatch.setattr(robust_learner, "CANDIDATES", 3)
    monkeypatch.setattr(robust_learner, "separation", lambda *b: calls.append(1) or separation(*b))
    rng, order = np.random.default_rng(0), [*range(24), 2, 17, 9]
    means = 6 * rng.normal(size=(24, 6))[np.repeat(order, 80)]
    dictionary, counts = ActivityDictionary(60), []
    for chunk in np.split(means + rng.normal(size=means.shape), 3):
        calls.clear()
        dictionary.partial_fit(chunk)
        counts.append(len(calls))
    assert counts[2] < 1.2 * counts[1]
    assert dictionary.labels_[40::80].tolist() == order

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from lar_core import (
    ActivityDictionary,
    diary_from_ids,
    discover_offline,
    feature_bank,
    frame_epochs,
)
from lar_core.discovering import offline
from lar_core.discovering.offline import window_overlap

RNG = np.random.default_rng(0)
TRUTH = np.repeat([0, 1, 2, 0, 2, 1], [60, 45, 70, 50, 40, 65])
X = 4 * RNG.normal(size=(3, 12))[TRUTH] + RNG.normal(size=(330, 12))


def test_short_segments_are_found_in_any_units():
    np.testing.assert_array_equal(discover_offline(X, 40), TRUTH)
    np.testing.assert_array_equal(discover_offline(np.exp(X) * range(1, 13), 40), TRUTH)
    assert not discover_offline(X, 40, distance=9).any()


@pytest.mark.parametrize("stream", [RNG.normal(size=(2000, 12)), np.ones((99, 3)), X[:50]])
def test_one_activity_is_left_whole(stream):
    assert not discover_offline(stream, 40).any()


@pytest.mark.parametrize(
    "options",
    [
        {},
        {
            "method": "paper",
            "n_states": [1],
            "n_mix": [1],
            "gamma1": 0.2,
            "span": 3,
            "novelty": "mean",
        },
    ],
)
def test_merging_joins_two_sessions(options):
    first = np.array([[0] * 8, [40] * 4 + [0] * 4, [0] * 4 + [40] * 4])
    means = np.repeat(np.vstack([first, first + [9, 0, 0, 0, 0, 0, 0, 0]]), 200, axis=0)
    stream = means + np.random.default_rng(1).normal(size=means.shape)
    found = ActivityDictionary(100, random_state=0, **options).fit(stream)
    before = found.labels_
    assert found.n_activities_ > 3
    assert found.merged(3)[150::200].tolist() == [0, 1, 2, 0, 1, 2]
    assert not found.merged(1).any()
    np.testing.assert_array_equal(found.merged(99), before)
    with pytest.raises(ValueError, match="whole number"):
        found.merged(0)


def test_named_ids_become_a_diary():
    times = pd.Timestamp("2024-05-13 09:00") + pd.to_timedelta([0, 1, 2, 3, 60], "min")
    frames = frame_epochs(pd.DataFrame({"steps": 0}, times))
    diary = diary_from_ids(frames, [0, 2, 1, 0, 0], {0: "sit", 2: "sit"})
    spans = [f"{a:%H:%M}-{b:%H:%M} {name}" for a, b, name in diary.to_numpy()]
    assert spans == ["09:00-09:02 sit", "09:03-09:04 sit", "10:00-10:01 sit"]
    with pytest.raises(ValueError, match="some of the ids"):
        diary_from_ids(frames, [0] * 5, {"0": "sit"})


def noise_frames(window, hop, memory=0):
    white = np.random.default_rng(1).normal(size=(3, window + 800 * hop))
    channels = dict(zip("xyz", lfilter([1], [1, -memory], white), strict=True))
    return feature_bank(channels, 50, window, hop).to_numpy()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("memory", [0, 0.95])
@pytest.mark.parametrize(("window", "hop"), [(60, 12), (100, 12), (200, 12), (300, 3)])
def test_stationary_noise_in_overlapping_windows_is_one_activity(window, hop, memory):
    frames = noise_frames(window, hop, memory)
    assert window_overlap(frames) == pytest.approx(window / hop, abs=1, rel=0.03)
    assert not discover_offline(frames, 50).any()
    assert not discover_offline(frames, 15).any()


@pytest.mark.filterwarnings("error")
def test_a_change_is_still_found_in_overlapping_windows():
    signal = np.random.default_rng(1).normal(size=12000) * np.repeat([1, 4, 1, 4], 3000)
    ids = discover_offline(feature_bank({"x": signal}, 50, 100, 12), 100)
    assert ids[125::250].tolist() == [0, 1, 0, 1]


@pytest.mark.filterwarnings("error")
def test_steps_without_noise_are_found_with_no_warning():
    np.testing.assert_array_equal(discover_offline(np.eye(3)[TRUTH], 40), TRUTH)


def test_ids_in_a_random_walk_come_with_a_warning():
    walk = np.random.default_rng(0).normal(size=(2000, 6)).cumsum(axis=0)
    with pytest.warns(UserWarning, match="slow noise or drift"):
        discover_offline(walk, 50)


@pytest.mark.parametrize("start", range(1000, 1050, 7))
def test_a_lone_segment_is_kept_when_blocks_are_sampled(start, monkeypatch):
    monkeypatch.setattr(offline, "MOST_BLOCKS", 100)
    monkeypatch.setattr(offline, "OUTLYING_BLOCKS", 10)
    rng = np.random.default_rng(start)
    stream = 2 * rng.normal(size=(6, 12))[np.arange(6000) // 100 % 6]
    stream[start : start + 12] = 10 * rng.choice([-1, 1], 12)
    ids = discover_offline(stream + rng.normal(size=stream.shape), 12)
    found = np.flatnonzero(ids == ids[start + 6])
    assert found[[0, -1]] == pytest.approx([start, start + 11], abs=2)


@pytest.mark.parametrize("outlier", [9999, 2**31 - 1])
def test_one_outlier_changes_no_id(outlier):
    spiked = np.where(np.arange(len(X))[:, None] == 20, outlier, X)
    np.testing.assert_array_equal(discover_offline(spiked, 40), TRUTH)


@pytest.mark.filterwarnings("error")
def test_activities_joined_by_a_large_distance_are_not_taken_for_noise():
    rng = np.random.default_rng(0)
    means = 6 * rng.normal(size=(12, 30))
    means[6:, :12] += 30
    stream = rng.normal(np.repeat(means, 60, axis=0))
    assert discover_offline(stream, 50, distance=1.3).max() == 1

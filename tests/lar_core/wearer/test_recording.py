import numpy as np
import pandas as pd
import pytest

from lar_core import Recording
from lar_core.wearer import recording


def waves(time, *hertz):
    return np.sin(2 * np.pi * np.outer(time, hertz)).astype(np.float32)


def test_lowering_the_rate_keeps_slow_movement_and_removes_fast():
    time = np.arange(6000) / 100
    result = Recording(waves(time, 1, 3, 19), time, 100.0).resample(20)
    np.testing.assert_allclose(np.diff(result.time), 0.05)
    expected = waves(result.time, 1, 3, 0)  # unfiltered, 19 Hz would pass for 1 Hz
    np.testing.assert_allclose(result.acc[40:-40], expected[40:-40], atol=0.01)


def test_irregular_samples_land_on_an_even_grid():
    time = np.r_[0, np.random.default_rng(0).uniform(0.01, 0.03, 999).cumsum()]
    result = Recording(waves(time, 0.5, 1, 1), time, 50.0).resample(50)
    np.testing.assert_allclose(
        result.acc, waves(np.arange(len(result.acc)) / 50, 0.5, 1, 1), 0, 0.01
    )


def test_long_recordings_have_no_seams(monkeypatch):
    time = np.arange(20_000) / 100
    source = Recording(waves(time, 1, 7, 19), time, 100.0)
    whole = source.resample(25)
    monkeypatch.setattr(recording, "_BLOCK", 3000)
    np.testing.assert_allclose(source.resample(25).acc, whole.acc, atol=1e-5)


def test_gaps_are_never_filled():
    weeks = 21 * 86_400
    time = np.r_[np.arange(100) / 50, weeks + np.arange(100) / 50, 2 * weeks]
    acc = np.repeat([1, -1, 0], [100, 100, 1])[:, None] * np.ones(3, np.float32)
    start = pd.Timestamp("2024-03-15", tz="Europe/Paris")
    result = Recording(acc, time, 50.0, start, breaks=np.array([100, 200])).resample(10)
    np.testing.assert_allclose(result.acc[:, 0], np.repeat([1, -1, 0], [20, 20, 1]), atol=1e-6)
    second = result.pieces()[1]
    assert second.time[0] == 0
    assert second.start == result.gaps["end"][0] == pd.Timestamp("2024-04-05 01:00+02:00")


def test_refusals():
    source = Recording(np.ones((2, 3), np.float32), np.array([0.0, 1.0]), 1.0)
    for rate, message in (0, "positive"), (np.nan, "positive"), (1e12, "limit"):
        with pytest.raises(ValueError, match=message):
            source.resample(rate)
    with pytest.raises(ValueError, match="start="):
        source.clock([0])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"acc": np.ones((3, 20))}, "shape"),
        ({"acc": np.full((20, 3), np.nan)}, "finite"),
        ({"time": np.arange(19.0)}, "each row"),
        ({"time": np.arange(20).astype("M8[s]")}, "number of seconds"),
        ({"time": np.zeros(20)}, "increase"),
        ({"time": 1000 * np.arange(20)}, "in seconds"),
        ({"rate": 0}, "rate"),
    ],
)
def test_bad_input_to_a_recording_built_by_hand(change, words):
    with pytest.raises(ValueError, match=words):
        Recording(**{"acc": np.ones((20, 3)), "time": np.arange(20), "rate": 1} | change)

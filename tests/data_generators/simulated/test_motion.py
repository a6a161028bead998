import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.signal import welch

from data_generators.simulated._motion import Movement, draw_bouts, record, synthesise


def test_bouts_keep_their_share_of_time_and_their_median_length():
    mixture = {"long": (0.75, 60), "short": (0.25, 10)}
    bouts = draw_bouts(mixture, 5_000_000, 10, np.random.default_rng(0))
    seconds = ((bouts.end - bouts.start) / 10).groupby(bouts.movement)
    assert_allclose(seconds.sum() / 500_000, [0.75, 0.25], atol=0.02)
    assert_allclose(seconds.median(), [60, 10], rtol=0.05)


def test_a_signal_shorter_than_any_bout_is_one_bout():
    bouts = draw_bouts({"sit": (1, 60)}, 5, 50, np.random.default_rng(0))
    assert bouts.to_numpy().tolist() == [[0, 5, "sit"]]


def repeat(movement, rate, *, pace=1, times=1):
    starts = 1000 * np.arange(times)
    bouts = pd.DataFrame({"start": starts, "end": starts + 1000, "movement": "it"})
    return synthesise(bouts, {"it": movement}, rate, np.random.default_rng(0), pace=pace, vigour=1)


def test_at_rest_the_sensor_feels_only_gravity():
    acc = repeat(Movement(lean=(-90, 0)), 50)
    assert_allclose(np.linalg.norm(acc, axis=1), 1)
    assert (acc[:, 2] < -0.95).all()


@pytest.mark.parametrize(("rate", "pace"), [(50, 1), (20, 1.5)])
def test_the_rhythm_has_its_frequency_at_any_rate(rate, pace):
    gait = Movement(frequency=2, amplitude=(0.1, 0.3, 0.2), harmonics=(1, 0.3))
    acc = repeat(gait, rate, pace=pace, times=100)  # each bout has its own tempo
    frequency, power = welch(acc, rate, nperseg=512, axis=0)
    assert_allclose(frequency[power.argmax(axis=0)], pace * np.array([1, 2, 2]), rtol=0.06)


def test_tilt_turns_the_reading_without_changing_its_length():
    acc = np.array([[0.0, 1.0, 0.0]])
    reading = record(acc, np.random.default_rng(0), tilt=20, noise=0, limit=2)
    assert np.linalg.norm(reading) == pytest.approx(1)
    assert not np.allclose(reading, acc, atol=0.01)

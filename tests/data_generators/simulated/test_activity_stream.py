import numpy as np
import pytest

from data_generators import simulate_activity_stream as simulate
from lar_core import window_labels


@pytest.mark.parametrize("people", [1, 3])
def test_visits_have_the_frames_asked_for(people):
    order, frames = ["jumping", "lying", "jumping"], [3, 10, 7]
    labels = window_labels(simulate(order, frames, 0, people=people).labels, 128, 64)
    assert labels.tolist() == np.repeat(order, frames).tolist()


def test_the_seed_decides():
    a, b, c = (simulate(["cycling"], 5, seed).gyro for seed in (0, 0, 1))
    assert np.array_equal(a, b)
    assert not np.array_equal(a, c)


def test_signals_follow_the_labels():
    stream = simulate(["lying", "standing", "walking", "running"], 30, 0, people=3)
    visits = [stream.labels == name for name in dict.fromkeys(stream.labels)]
    assert np.all(np.diff([stream.gyro[rows].std() for rows in visits]) > 0)
    assert [np.abs(stream.acc[rows].mean(0)).argmax() for rows in visits] == [2, 1, 1, 1]


@pytest.mark.parametrize(
    ("order", "frames", "message"),
    [(["flying"], 5, "activity"), (["lying"], [5, 5], "each segment"), (["lying"], 1, "share")],
)
def test_bad_input(order, frames, message):
    with pytest.raises(ValueError, match=message):
        simulate(order, frames, 0, people=2)

import numpy as np
import pytest

from lar_book.experiments.incremental import streams
from lar_core import segment_table

real = pytest.mark.needs("hapt")


@pytest.mark.parametrize("shuffled", [False, True])
def test_a_simulated_stream_follows_its_order_and_repeats_no_frame(shuffled):
    order, frames = ["lying", "running", "lying"], [70, 30, 50]
    stream = streams.simulated_stream(order, frames, 0, shuffled=shuffled)
    assert stream.labels.tolist() == np.repeat(order, frames).tolist()
    assert len(np.unique(stream.X, axis=0)) == 150
    assert (len(set(stream.person[:60])) > 1) == shuffled
    with pytest.raises(ValueError, match="only 2400"):
        streams.simulated_stream(order, 1201, 0)


@real
@pytest.mark.parametrize("shuffled", [False, True])
@pytest.mark.parametrize("people", [range(1, 16), range(16, 31)])
def test_a_real_stream_uses_each_window_once_in_segments_long_enough_to_learn(people, shuffled):
    stream = streams.sbhar_stream(0, shuffled=shuffled, people=people)
    visits, every = segment_table(stream.labels), streams.sbhar_windows()
    assert tuple(visits["activity"]) == 2 * streams.SBHAR_ACTIVITIES
    assert (visits["end"] - visits["start"]).min() > 300
    assert sorted(stream.X[:, 0]) == sorted(every.X[np.isin(every.person, people), 0])

import numpy as np
import pytest

from data_generators import MissingDataError, load_watch
from data_generators.public import watch


def test_ten_people_do_seven_exercises():
    streams = load_watch()
    assert [stream.person for stream in streams] == list(range(1, 11))
    assert round(sum(len(stream.acc) / stream.rate for stream in streams) / 60) == 81
    for stream in streams:
        assert set(stream.labels) == set(watch.EXERCISES.values())
        assert 0.9 < np.median(np.linalg.norm(stream.acc, axis=1)) < 2  # g, not m/s²


def test_each_person_has_their_own_order():
    orders = {tuple(dict.fromkeys(stream.labels)) for stream in load_watch()}
    assert len(orders) == 10


def test_seed_changes_only_the_order():
    first, again, other = (load_watch(seed=seed)[0] for seed in (0, 0, 1))
    assert np.array_equal(first.acc, again.acc)
    assert not np.array_equal(first.labels, other.labels)
    assert sorted(zip(first.labels, first.acc[:, 0], strict=True)) == sorted(
        zip(other.labels, other.acc[:, 0], strict=True)
    )


def test_without_seglearn(monkeypatch):
    monkeypatch.setattr(watch, "find_spec", lambda name: None)
    with pytest.raises(MissingDataError, match="seglearn"):
        load_watch()

from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from data_generators import BELT_ACTIVITIES, BELT_RATE, draw_runs, simulate_belt, split_instances

ACTIVITIES = np.repeat(BELT_ACTIVITIES, [24, 14, 14, 9, 9])


@pytest.fixture(scope="module")
def instances():
    return simulate_belt()


def test_instances_fit_the_papers_description(instances):
    assert [i.activity for i in instances] == ACTIVITIES.tolist()
    for instance in instances:
        assert instance.acc.dtype == np.float32 and instance.acc.shape[1] == 3
        assert 5 <= len(instance.acc) / BELT_RATE / 60 <= 120
    assert np.max([np.abs(i.acc).max() for i in instances]) == 2


def test_movements_tile_each_instance(instances):
    for instance in instances:
        table = instance.movements
        assert [*table.start, len(instance.acc)] == [0, *table.end]
        assert (table.end > table.start).all()


def test_every_activity_includes_walking(instances):
    walkers = {i.activity for i in instances if "walk" in set(i.movements.movement)}
    assert walkers == set(BELT_ACTIVITIES)


def test_the_signal_follows_the_table_of_movements(instances):
    spread = {}
    for instance in instances:
        for start, end, movement in instance.movements.itertuples(index=False):
            length = np.linalg.norm(instance.acc[start:end], axis=1)
            assert length.mean() == pytest.approx(1, abs=0.3)
            spread.setdefault(movement, []).append(length.std())
    order = [np.median(spread[name]) for name in ("sit", "ride", "stroll", "walk", "run")]
    assert (np.diff(order) > 0).all()


def test_the_seed_decides_the_signals(instances):
    for ours, again, other in zip(instances, simulate_belt(0), simulate_belt(1), strict=True):
        assert np.array_equal(ours.acc, again.acc)
        assert not np.array_equal(ours.acc[:100], other.acc[:100])


@pytest.mark.parametrize("seed", range(30))
def test_splits_and_runs_follow_section_6(seed):
    train, test = split_instances(ACTIVITIES, seed)
    assert len(train) == 21 and sorted([*train, *test]) == list(range(70))
    assert set(ACTIVITIES[train]) == set(BELT_ACTIVITIES)
    for run in draw_runs(ACTIVITIES, test, seed):
        assert all(a != b for a, b in pairwise(ACTIVITIES[run] == "commuting"))


@pytest.mark.parametrize("commutes", [1, 3, 17, 40])
@pytest.mark.parametrize("others", [0, 1, 2, 3, 5, 32])
def test_runs_use_up_any_test_set(commutes, others):
    activities = ["commuting"] * commutes + ["home"] * others
    for seed in range(20):
        runs = draw_runs(activities, range(len(activities)), seed)
        assert all(4 <= len(run) <= 8 for run in runs)
        assert all(min(pair) < commutes for run in runs for pair in pairwise(run))
        uses = Counter(i for run in runs for i in run)
        assert sorted(uses) == list(range(len(activities)))
        assert all(uses[commutes + i] == 1 for i in range(others))
        assert np.ptp([uses[i] for i in range(commutes)]) <= 1


def test_a_split_is_redrawn_until_it_is_usable():
    activities = np.array(["commuting"] * 2 + ["home"] * 7 + ["shopping"])
    for seed in range(20):
        train, test = split_instances(activities, seed, train_share=0.6)
        assert 9 in train and "commuting" in activities[train] and "commuting" in activities[test]


def test_a_seed_and_a_generator_agree():
    _, test = split_instances(ACTIVITIES, 3)
    assert_array_equal(test, split_instances(ACTIVITIES, np.random.default_rng(3))[1])
    assert draw_runs(ACTIVITIES, test, 3) == draw_runs(ACTIVITIES, test, np.random.default_rng(3))
    assert draw_runs(ACTIVITIES, test, 3) != draw_runs(ACTIVITIES, test, 4)


@pytest.mark.parametrize(
    ("activities", "share", "cause"),
    [
        (ACTIVITIES, 30, "between 0 and 1"),
        (ACTIVITIES, 0.05, "trains on 4 of 70"),
        (ACTIVITIES, 0.999, "left to test"),
        (ACTIVITIES[23:], 0.3, "two 'commuting'"),
        (range(70), 0.3, "list of names"),
        (["commuting"] * 50 + list("abcdefghij"), 0.19, "raise train_share"),
    ],
)
def test_an_impossible_split_names_the_cause(activities, share, cause):
    with pytest.raises(ValueError, match=cause):
        split_instances(activities, 0, train_share=share)


@pytest.mark.parametrize(
    ("test", "cause"),
    [
        ([], "non-empty"),
        ([True, False], "integer"),
        ([0, 70], "from 0 to 69"),
        ([0, -1], "from 0 to 69"),
        ([0, 30, 30], "distinct"),
        ([30, 40], "no 'commuting'"),
    ],
)
def test_a_bad_test_set_names_the_cause(test, cause):
    with pytest.raises(ValueError, match=cause):
        draw_runs(ACTIVITIES, test, 0)

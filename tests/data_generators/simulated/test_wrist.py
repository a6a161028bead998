import numpy as np
import pandas as pd
import pytest

from data_generators import WRIST_DAYS, WRIST_RATE, simulate_wrist_day, simulate_wrist_days
from data_generators.simulated import wrist
from data_generators.simulated._wrist_routine import plan_day
from lar_book.experiments.wristwatch.simulated_frames import PAPER_TABLE_2, PAPER_TABLE_3


@pytest.mark.parametrize(("person", "paper"), [(1, PAPER_TABLE_2), (2, PAPER_TABLE_3)])
def test_diaries_match_the_papers_tables(person, paper):
    hours = []
    for seed in range(12):
        days = {day: plan_day(who, day, seed)[0] for who, day in WRIST_DAYS if who == person}
        diary = pd.concat(days, names=["day"]).reset_index(level="day")
        groups = diary.assign(hours=(diary["end"] - diary["start"]) / 3600).groupby("activity")
        assert (groups.size() - paper["instances"]).abs().le(1).all()
        assert groups["day"].nunique().min() >= 3
        hours.append(groups["hours"].sum())
    # Three standard errors, as an instance varies by up to half its mean length.
    noise = 3 * 0.5 / np.sqrt(len(hours) * paper["instances"])
    assert (sum(hours) / len(hours) / paper["hours"] - 1).abs().sub(noise).lt(0).all()


@pytest.mark.parametrize(("person", "day"), WRIST_DAYS)
def test_diary_and_truth_cover_a_long_day_with_gaps(person, day):
    covered = []
    for table in plan_day(person, day, 3):
        start, end = table[["start", "end"]].to_numpy().T
        assert (end > start).all()
        assert 1 <= np.count_nonzero(start[1:] - end[:-1]) <= 3
        np.testing.assert_allclose([start[0] / 3600, end[-1] / 3600], [9, 23], atol=1)
        covered.append(np.concatenate(list(map(np.arange, start, end))))
    np.testing.assert_array_equal(*covered)
    assert (np.diff(covered[0]) > 0).all()


def test_a_day_alone_is_that_entry_of_the_list(monkeypatch):
    monkeypatch.setattr(wrist, "WRIST_DAYS", [(1, 1), (1, 2)])
    day = simulate_wrist_day(1, 2, 5)
    np.testing.assert_array_equal(simulate_wrist_days(5)[1].acc, day.acc)
    assert day.acc.dtype == np.float32
    assert day.acc.shape == (len(day.time), 3) == (len(day.labels), 3)
    assert np.median(np.linalg.norm(day.acc, axis=1)) == pytest.approx(1, abs=0.02)
    np.testing.assert_array_equal(
        np.flatnonzero(np.diff(day.time) > 2 / WRIST_RATE) + 1, day.breaks
    )


@pytest.mark.parametrize(
    ("arguments", "name"),
    [((3, 1), "person"), ((2, 11), "day"), ((1, 0), "day"), ((1, 1, -1), "seed")],
)
def test_bad_arguments(arguments, name):
    with pytest.raises(ValueError, match=f"^{name} must"):
        simulate_wrist_day(*arguments)

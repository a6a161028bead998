import numpy as np
import pandas as pd
import pytest

from data_generators._text.clock import parse_datetimes


@pytest.mark.parametrize(
    "spelling",
    ["%Y-%m-%dT%H:%M:%S", "%d.%m.%Y %T", "%m/%d/%Y %I:%M:%S %p", "%a, %d %B %Y %T", "%b %d, %Y %T"],
)
def test_random_times_survive_strftime(spelling):
    times = pd.to_datetime(np.random.default_rng(0).integers(0, 4 * 10**9, 500), unit="s")
    assert (parse_datetimes(times.strftime(spelling)) == times).all()


def test_impossible_stamps_are_missing():
    texts = ["2023-02-29", "2024-13-01", "2024-01-01 25:00", "2024-01-01 13:00 pm", "é", "", None]
    assert parse_datetimes(texts).isna().all()


def test_the_end_of_a_day_and_stated_offsets():
    assert parse_datetimes(["2024-02-28 24:00"])[0] == pd.Timestamp("2024-02-29")
    times = parse_datetimes(["2024-01-01 12:00-03:30", "2024-01-01T15:30Z"])
    assert times[0] == times[1] == pd.Timestamp("2024-01-01 15:30Z")

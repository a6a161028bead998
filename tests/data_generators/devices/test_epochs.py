import numpy as np
import pandas as pd
import pytest

from data_generators import read_epochs, read_recording
from lar_core import frame_epochs

pytestmark = pytest.mark.filterwarnings("error")

TIME = pd.date_range("2024-05-13 23:58", periods=4, freq="min")
STEPS = [0, 20, 100, 60]
ACTIGRAPH = (
    "--- Data File Created By ActiGraph date format M/d/yyyy ---\nStart Time 23:58:00\n"
    "Start Date 5/13/2024\nEpoch Period (hh:mm:ss) 00:01:00\n-----"
)


def write(folder, top, row):
    rows = [
        row.format(t=t, n=n, i=i, unix=t.value // 10**6, day=t.day - 12)
        for i, (t, n) in enumerate(zip(TIME, STEPS, strict=True))
    ]
    (folder / "epochs.csv").write_text("\n".join([top, *rows, ""]))
    return folder / "epochs.csv"


@pytest.mark.parametrize(
    ("top", "row", "options"),
    [
        (ACTIGRAPH, "{n},{i},7", {}),
        (f"{ACTIGRAPH}\nAxis1,Axis2,Axis3", "{n},{i},7", {}),
        (f"{ACTIGRAPH}\nDate, Time, Axis1,Axis2,Axis3", "{t:%m/%d/%Y,%H:%M:%S},{n},1,7", {}),
        ("Id,ActivityMinute,Steps", "15039,{t:%m/%d/%Y %I:%M:%S %p},{n}", {}),
        ("My watch\n\ntimestamp;steps;mood", "{unix};{n},0;fine", {}),
        (",steps,day,time", "{i},{n},{day},{t:%H:%M:%S}", {"first_day": "2024-05-13"}),
        ("time,steps", "{t:%H:%M},{n}", {"first_day": "2024-05-13"}),
        ("steps", "{n}", {"start": "2024-05-13 23:58", "epoch": 60}),
    ],
)
def test_tables_of_times_and_numbers(tmp_path, top, row, options):
    path = write(tmp_path, top, row)
    if options:
        with pytest.raises(ValueError, match=f"{next(iter(options))}="):
            read_epochs(path)
    epochs = read_epochs(path, **options)
    assert epochs.iloc[:, 0].tolist() == STEPS
    assert (epochs.index.tz_localize(None) == TIME).all()


def test_the_refusal_of_counts_points_here(tmp_path):
    with pytest.raises(ValueError, match="read_epochs"):
        read_recording(write(tmp_path, ACTIGRAPH, "{n},{i},7"))


def test_day_numbers_that_wrap_at_the_end_of_a_month(tmp_path):
    path = write(tmp_path, "steps,day,time", "{n},{day},{t:%H:%M:%S}")
    path.write_text(path.read_text().replace(",2,", ",-29,"))
    with pytest.warns(UserWarning, match="go backwards"):
        assert (read_epochs(path, first_day="2024-05-13").index == TIME).all()


def test_frames_by_hand_whatever_the_order_of_columns():
    minutes = pd.to_timedelta([0, 1, 2, 3, 6, 60], "min")
    table = pd.DataFrame({"steps": [0, 20, 100, 60, 5, 9], "pulse": 70}, TIME[0] + minutes)
    frames = frame_epochs(table, seconds=120)
    np.testing.assert_array_equal(frames.features[1], [70, 80, 0, 20, 70, 100])
    assert list((frames.end - frames.start).seconds) == [120, 240, 120, 120]
    assert (frames.breaks.tolist(), len(set(frames.day))) == ([3], 2)
    swapped = frame_epochs(table[["pulse", "steps"]], seconds=120)
    np.testing.assert_array_equal(swapped.features, frames.features)


def test_a_missing_measure_is_filled_aloud():
    with pytest.warns(UserWarning, match="1 frames lack"):
        frames = frame_epochs(pd.DataFrame({"pulse": [60, None, 70, 90], "steps": STEPS}, TIME))
    assert frames.features[:, 0].tolist() == [60, 70, 70, 90]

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
    (folder / "epochs.csv").write_text("\n".join([top, *rows, ""]), encoding="utf-8")
    return folder / "epochs.csv"


@pytest.mark.parametrize(
    ("top", "row", "options"),
    [
        (ACTIGRAPH, "{n},{i},7", {}),
        (f"{ACTIGRAPH}\nAxis1,Axis2,Axis3", "{n},{i},7", {}),
        (f"{ACTIGRAPH}\nDate, Time, Axis1,Axis2,Axis3", "{t:%m/%d/%Y,%H:%M:%S},{n},1,7", {}),
        ("Id,ActivityMinute,Steps", "15039,{t:%m/%d/%Y %I:%M:%S %p},{n}", {}),
        ("My watch\n\ntimestamp;steps", "{unix};{n},0", {}),
        (",steps,day,time", "{i},{n},{day},{t:%H:%M:%S}", {"first_day": "2024-05-13"}),
        (ACTIGRAPH.replace("Epoch", "Cycle"), "{n}", {}),
        (ACTIGRAPH.removesuffix("\n-----"), "{n},{i},7", {}),
        (ACTIGRAPH, "{t:%m/%d/%Y,%H:%M:%S},{n},1", {}),
        ("Units,lux\nNotes,", "{t},{n},1,7", {}),
        (ACTIGRAPH.replace(" ", "\N{NO-BREAK SPACE}"), "{n},{i}", {}),
        ("Wearer,Ann\ntime,steps", "{t},{n}", {}),
        ("time,steps\nlocal,count", "{t},{n}", {}),
        ("active time,pulse", "{n},70", {"start": "2024-05-13 23:58", "epoch": 60}),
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


@pytest.fixture
def read(tmp_path):
    def read_lines(*lines, **options):
        (tmp_path / "a.csv").write_text("\n".join([*lines, ""]), encoding="utf-8")
        return read_epochs(tmp_path / "a.csv", **options)

    return read_lines


@pytest.mark.parametrize("blank", ["", "NaN", "NA"])
@pytest.mark.parametrize("late", [2, 1100])
def test_measures_that_begin_late(read, blank, late):
    times = pd.date_range("2024-05-13", periods=late + 5, freq="min")
    rows = [f"{t},{blank},{blank}" if i < late else f"{t},3,70" for i, t in enumerate(times)]
    epochs = read("Wearer,12", "time,steps,pulse", *rows)
    assert epochs.index.equals(times)
    assert epochs.sum().to_dict() == {"steps": 15, "pulse": 350}


def test_an_empty_row_keeps_its_place_in_a_file_without_times(read):
    epochs = read("steps,pulse", "NaN,NaN", "1,60", ",", "2,70", ",", start=TIME[0], epoch=60)
    np.testing.assert_array_equal(epochs["steps"], [np.nan, 1, np.nan, 2])
    assert epochs.index.equals(TIME)


def test_columns_are_kept_or_named(read):
    rows = [f"{t},{n},5,fine,,6" for t, n in zip(TIME, STEPS, strict=True)]
    with pytest.warns(UserWarning, match="left out") as warned:
        epochs = read("time,steps,steps,mood,pulse,", *rows)
    assert [str(w.message).split("'")[1] for w in warned] == ["mood", "pulse"]
    assert epochs.iloc[1].tolist() == [20, 5, 6]


@pytest.mark.parametrize(("name", "words"), [("Subject_ID", "2 people"), ("who", "4 rows have")])
def test_several_people(read, name, words):
    with pytest.warns(UserWarning, match="people") as warned:
        read(f"{name},time,steps", *[f"{p},{t},1" for p in (7, 8) for t in TIME])
    assert words in str(warned[0].message)


@pytest.mark.parametrize(
    ("code", "seconds", "rows", "second"),
    [
        ("4", 60, ["9", "4 M", "0"], {"activity": 4, "marker": 1}),
        ("C1", 5, ["9 , 1.5", "4 , 2.5", "0 , 0"], {"activity": 4, "light": 2.5, "marker": 0}),
        ("2", 30, ["9 , 1,5", "4 , 2,5 M", "0 , 0,0"], {"activity": 4, "light": 2.5, "marker": 1}),
    ],
)
def test_actiwatch(read, code, seconds, rows, second):
    epochs = read("Ann", "13-May-2024", "23:58", f" {code} ", "41", "L123", "F", *rows)
    assert epochs.index.equals(pd.date_range(TIME[0], periods=3, freq=f"{seconds}s"))
    assert epochs.iloc[1].to_dict() == second


@pytest.mark.parametrize("title", ["Actiware Export File", "Fichier d'exportation Actiware"])
@pytest.mark.parametrize("form", ["quoted", "padded", "semicolons"])
def test_actiware(read, title, form):
    rows = [[title], ["Length:", "60"], [], ["Type", "No.", "Start", "Minutes"], []]
    rows += [["REST", str(i), "4/02/2024", "480,5"] for i in range(30)]
    rows += [[], ["Line", "Date", "Time", "Marker"], [], ["1", "4/02/2024", "23:59:00", "!"], []]
    rows += [["Ligne", "Epoch", "Date", "Heure", "Activité", "Lux"], []]
    times = TIME - pd.Timedelta(days=99)  # only midnight tells 4 February from 2 April
    for i, (t, n) in enumerate(zip(times, ["kZ", "20", "100", "60"], strict=True)):
        rows += [[str(i + 1), str(i), f"{t.day}/02/2024", f"{t:%H:%M:%S}", n, "2,5"]]
    lines = {
        "quoted": ["".join(f'"{cell}",' for cell in row) for row in rows],
        "padded": [",".join(f'"{c}"' if "," in c else c for c in row + [""] * 9) for row in rows],
        "semicolons": [";".join(row) for row in rows],
    }
    with pytest.warns(UserWarning, match="1 cells are not numbers"):
        epochs = read(*lines[form])
    assert epochs.index.equals(times)
    assert epochs.sum().to_dict() == {"activité": 180, "lux": 10}


@pytest.mark.parametrize("stamp", ["{:%Y-%m-%d %H:%M:%S},", "{:%Y-%m-%dT%H:%M:%S}Z,", ""])
@pytest.mark.parametrize(("day", "utc"), [("3/31", "03-31 00:30"), ("10/27", "10-26 23:30")])
def test_an_actigraph_has_one_clock_in_both_readers(read, tmp_path, stamp, day, utc):
    title = ACTIGRAPH.replace("5/13", day).replace("23:58", "00:30")
    times = pd.date_range(f"{day}/2024 00:30", periods=180, freq="min")
    names = "Timestamp," * bool(stamp)
    rows = [stamp.format(t) + "1,2,3" for t in times]
    epochs = read(title, f"{names}Axis1,Axis2,Axis3", *rows, timezone="Europe/London")
    assert (epochs.index == pd.date_range(f"2024-{utc}Z", periods=180, freq="min")).all()
    title = title.replace("00:01:00", "00:00:00").replace("yyyy", "yyyy at 10 Hz")
    fine = stamp.replace("%S", "%S.%f")
    rows = [fine.format(t) + "0,0,1" for t in pd.date_range(times[0], periods=50, freq="100ms")]
    (tmp_path / "raw.csv").write_text("\n".join([title, f"{names}X,Y,Z", *rows, ""]))
    assert read_recording(tmp_path / "raw.csv", timezone="Europe/London").start == epochs.index[0]

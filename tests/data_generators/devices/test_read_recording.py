import gzip
import os
import struct
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from data_generators import read_recording
from data_generators._text import text_file as text
from lar_core.wearer import recording

pytestmark = pytest.mark.filterwarnings("error")

N, G = 200, 9.80665
ACC = np.random.default_rng(0).normal([0.2, -0.4, 0.89], 0.03, (N, 3)).round(4)
TIME = np.arange(N) / 50
STAMPS = pd.date_range("2024-03-15 13:05", periods=N, freq="20ms")
ACTIGRAPH = (
    "--- Data File Created By ActiGraph GT3X+ date format {} at 50 Hz ---\n"
    "Start Time 09:00:00\nStart Date 3/4/2024\nEpoch Period (hh:mm:ss) 00:00:{}\n-----\n"
)


def table(header="time,x,y,z", time=TIME, acc=ACC, row="{t},{x:.4f},{y:.4f},{z:.4f}"):
    rows = [
        row.format(i=i, t=t, x=x, y=y, z=z)
        for i, (t, (x, y, z)) in enumerate(zip(time, acc, strict=True))
    ]
    return "\n".join([header, *rows] if header else rows) + "\n"


def with_line(number, line, content=None):
    lines = (content or table()).split("\n")
    lines[number - 1] = line
    return "\n".join(lines)


@pytest.fixture(params=[1 << 23, 1500], ids=["one block", "many blocks"])
def read(request, tmp_path, monkeypatch):
    monkeypatch.setattr(text, "BLOCK_BYTES", request.param)

    def read(content, name="data.csv", warns=None, **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        if not warns:
            return read_recording(tmp_path / name, **options)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            result = read_recording(tmp_path / name, **options)
        assert any(warns in str(warning.message) for warning in caught), caught
        return result

    return read


def assert_clean(result):
    np.testing.assert_allclose(result.acc, ACC, atol=1e-4)
    np.testing.assert_allclose(result.time, TIME, atol=1e-6)
    assert result.rate == pytest.approx(50)
    assert result.acc.dtype == np.float32
    assert not result.breaks.size and not result.gravity_removed


EUROPEAN = table().replace(",", ";").replace(".", ",")
SAVED = {
    "bom": table().encode("utf-8-sig"),
    "utf-16": table().replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": table().encode("utf-16-be"),
    "code page": table("Zeit,x (m/s²),y (m/s²),z (m/s²)", acc=ACC * G).encode("cp1252"),
    "gzip": gzip.compress(table().encode()),
    "crlf": table().replace("\n", "\r\n"),
    "cr": table().replace("\n", "\r"),
    "no last line end": table().strip(),
    "decimal comma": EUROPEAN,
    "quoted decimal comma": '"' + EUROPEAN.strip().replace(";", '","').replace("\n", '"\n"') + '"',
    "spaces": table().replace(",", "   "),
    "titles": "Walk, Tuesday\noffsets,0.1,0.2,0.3\n\n" + table(),
    "empty rows": table().replace("\n", "\n\n,,,\n"),
    "trailing separators": table().replace("\n", ",,\n"),
    "order and case": table("Z,Note,TIME,X,y", row="{z},a b,{t},{x},{y}"),
    "row of units": table("t,x,y,z\nms,mg,mg,mg", TIME * 1000, ACC * 1000),
    "unnamed index": table(row="{i},{t},{x},{y},{z}"),
    "no header": table(None),
    "time last": table(None, row="{x},{y},{z},{t}"),
    "gyroscope first": table(
        "t,gyro_x,gyro_y,gyro_z,acc_x,acc_y,acc_z", row="{t},1,0,0,{x},{y},{z}"
    ),
    "short names": table("t,gx,gy,gz,mx,my,mz,ax,ay,az", row="{t},1,0,0,0,1,0,{x},{y},{z}"),
    "told by units": table(
        "t,X (rad/s),Y (rad/s),Z (rad/s),X (g),Y (g),Z (g)", row="{t},1,0,0,{x},{y},{z}"
    ),
    "semicolons in a note": table("t,x,y,z,note", row="{t},{x},{y},{z},left; hip; 2"),
    "commas in a note": table("t;x;y;z;note", row="{t};{x};{y};{z};left, hip, 2, 3"),
    "unclosed quotes": table("t,x,y,z,note")
    .replace("\n1.0,", ',"sit\n1.0,')
    .replace("\n2.0,", ',"up\n2.0,'),
    "note of two lines": table("t,x,y,z,note").replace("\n1.0,", ',"sat\ndown"\n1.0,'),
    "quoted note ends in a comma": table("t,x,y,z,note", row='{t},{x},{y},{z},"a,"'),
    "ms": table(time=np.arange(N) * 20),
    "ns since boot": table(time=1_500_000_000_000 + np.arange(N) * 20_000_000),
}


@pytest.mark.parametrize("name", SAVED)
def test_a_file_as_people_save_it_reads_like_a_clean_one(read, name):
    result = read(SAVED[name])
    assert_clean(result)
    assert result.start is None


def test_decimal_commas_after_thousands_of_whole_numbers(read):
    rows = [f"{20 * i};0;0;1" if i < 4000 else f"{20 * i};0,25;0;0,97" for i in range(4100)]
    result = read("\n".join(["t;x;y;z", *rows]))
    np.testing.assert_allclose(result.acc[3999:4001], [[0, 0, 1], [0.25, 0, 0.97]])


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%d %H:%M:%S.%f",
        "%d/%m/%Y %H:%M:%S.%f",
        "%m/%d/%y %I:%M:%S.%f %p",
        "%d-%b-%Y %H:%M:%S.%f",
        "%Y-%m-%d,%H:%M:%S.%f",
        "%Y%m%d,%H:%M:%S.%f",
        "%Y%m%d%H%M%S%f",
        "%Y%m%d%H%M%S.%f",
        "%Y%m%d_%H%M%S.%f",
        "'%Y-%m-%d %H:%M:%S.%f",
    ],
)
def test_dates(read, spelling):
    header = "date,time,x,y,z" if "," in spelling else "time,x,y,z"
    result = read(table(header, STAMPS.strftime(spelling)))
    assert_clean(result)
    assert result.start == STAMPS[0]


@pytest.mark.parametrize("per_second", [1, 10**3, 10**6, 10**9])
def test_times_since_1970(read, per_second):
    times = 1_710_507_900 * per_second + (TIME if per_second == 1 else 0)
    times = times + np.arange(N) * (per_second // 50)
    result = read(table(time=times), timezone="Europe/Paris")
    assert_clean(result)
    assert str(result.start) == "2024-03-15 14:05:00+01:00"


@pytest.mark.parametrize("mark", [",", ".", "'", " ", "\N{NARROW NO-BREAK SPACE}"])
@pytest.mark.parametrize("row", ["{t};{x};{y};{z}", '"{t}",{x},{y},{z}'])
def test_thousands_separators_in_times_since_1970(read, mark, row):
    header = "time;x;y;z" if ";" in row else "time,x,y,z"
    ms = [f"{1_710_507_900_000 + 20 * i:,}".replace(",", mark) for i in range(N)]
    point = "," if mark == "." else "."
    for times in ms, [cell[:-4] + point + cell[-3:] for cell in ms]:
        result = read(table(header, times, row=row))
        assert_clean(result)
        assert result.start == STAMPS[0].tz_localize("UTC")


def test_a_column_of_milliseconds_is_not_the_whole_time(read):
    times = [f"{stamp:%Y-%m-%d %H:%M:%S},{stamp.microsecond // 1000}" for stamp in STAMPS]
    result = read(table("time,ms,x,y,z", times), warns="spread evenly")
    assert_clean(result)
    assert result.start == STAMPS[0]


def test_dates_in_a_table_of_spaces(read):
    result = read(table(time=STAMPS).replace(",", " "))
    assert_clean(result)
    assert result.start == STAMPS[0]


def test_thousands_of_nan_before_the_first_sample(read):
    assert_clean(read(table().replace("\n", "\n" + "0,NaN,NaN,NaN\n" * 3500, 1), warns="3,500"))


def test_spreadsheet_days(read):
    result = read(table(time=45366.5 + TIME / 86_400))
    assert (result.start, round(result.rate)) == (pd.Timestamp("2024-03-15 12:00"), 50)


def test_sensor_logger_keeps_its_axes_and_nanoseconds(read):
    times = 1_710_507_900_000_000_001 + np.arange(N) * 20_000_000
    content = table("time,seconds_elapsed,z,y,x", times, ACC * G, "{t},{i},{z},{y},{x}")
    result = read(content)
    assert_clean(result)
    assert (result.format, result.start.value) == ("Sensor Logger", times[0])
    with pytest.raises(ValueError, match="another sensor"):
        read(content, "Gyroscope.csv")


def test_physics_toolbox_past_midnight(read):
    clock = pd.date_range("2024-01-01 23:59:58", periods=N, freq="20ms").strftime("%H:%M:%S:%f")
    header = "time,ax,ay,az,gFx,gFy,gFz"
    result = read(table(header, clock.str[:-3], row="{t},0,0,0,{x},{y},{z}"))
    assert_clean(result)
    assert (result.format, result.start) == ("Physics Toolbox", None)


def test_phyphox_without_gravity(read):
    header = '"Time (s)",' + ",".join(f'"Linear Acceleration {a} (m/s^2)"' for a in "xyz")
    result = read(table(header, acc=ACC - ACC.mean(axis=0)), warns="Gravity")
    assert (result.format, result.units_from, result.gravity_removed) == ("phyphox", "header", True)


def test_geneactiv_csv(read):
    title = "Device Type,GENEActiv  \nTime Zone,GMT -04\nNotes,\0\0\0\n\nUnits,g\n"
    stamps = STAMPS.strftime("%Y-%m-%d %H:%M:%S:%f").str[:-3]
    result = read(title + table(None, stamps, row="{t},{x},{y},{z},0,0,31.6"))
    assert_clean(result)
    assert (result.format, str(result.start)) == ("GENEActiv CSV", "2024-03-15 13:05:00-04:00")


@pytest.mark.parametrize(("order", "month"), [("M/d/yyyy", 3), ("d/M/yyyy", 4)])
def test_actigraph_without_stamps(read, order, month):
    result = read(ACTIGRAPH.format(order, "00") + table(None, row="{x},{y},{z}"))
    assert_clean(result)
    assert (result.start.month, result.start.hour) == (month, 9)


@pytest.mark.parametrize(("scale", "units"), [(1, "g"), (1000, "mg"), (G, "m/s²")])
def test_units_from_the_magnitude(read, scale, units):
    result = read(table(acc=ACC * scale))
    assert_clean(result)
    assert (result.units, result.units_from) == (units, "magnitude")


def test_centimetres_are_taken_for_neither_metres_nor_milli_g(read):
    assert_clean(read(table("t,x (cm/s^2),y (cm/s^2),z (cm/s^2)", acc=ACC * G * 100)))


def test_a_header_that_contradicts_the_magnitude(read):
    content = table("t,x (g),y (g),z (g)", acc=ACC * G)
    assert read(content, warns="like gravity in m/s²").units == "g"
    assert_clean(read(content, units="m/s^2"))


CUT = [f"05:{t:04.1f}" for t in TIME]
UNSETTLED = [
    (table("x,y,z", row="{x},{y},{z}"), "rate=", {"rate": 50}),
    (table(time=np.arange(N)), "rate=", {"rate": 50}),
    (table(time=CUT), "spreadsheet", {"rate": 50}),
    (table(time=STAMPS.strftime("%m/%d/%Y %H:%M")), "spreadsheet", {"rate": 50}),
    (table(time=STAMPS.strftime("03/04/%Y %H:%M:%S.%f")), "dayfirst=", {"dayfirst": False}),
    (table("t,a,b,c"), "columns=", {"columns": ["T", "a", "b", "c"]}),
    (table("t,gyr_x,gyr_y,gyr_z"), "columns=", {"columns": [1, 2, 3]}),
    (
        table("t,hip_x,hip_y,hip_z,arm_x,arm_y,arm_z", row="{t},1,0,0,{x},{y},{z}"),
        "More than one",
        {"columns": ["arm_x", "arm_y", "arm_z"]},
    ),
]


@pytest.mark.parametrize(("content", "message", "options"), UNSETTLED, ids=range(len(UNSETTLED)))
def test_what_is_ambiguous_names_the_argument_that_settles_it(read, content, message, options):
    with pytest.raises(ValueError, match=message):
        read(content)
    assert_clean(read(content, **options))


def test_units_without_gravity_and_steps_of_one_are_not_guessed(read):
    with pytest.raises(ValueError, match="units="):
        read(table(acc=ACC - ACC.mean(axis=0)))
    assert read(table(time=np.arange(N)), time_unit="ms").rate == pytest.approx(1000)


def test_a_later_date_settles_the_order_of_day_and_month(read):
    stamps = STAMPS[:100].strftime("03/04/%Y %T.%f").append(STAMPS[100:].strftime("%m/%d/%Y %T.%f"))
    result = read(table(time=stamps), warns="1 gap")
    assert result.start == pd.Timestamp("2024-03-04 13:05")
    assert result.gaps["seconds"].tolist() == pytest.approx([11 * 86_400 + 0.02])


COUNTS = np.arange(3 * N).reshape(N, 3) % 7 * 40
REFUSED = [
    (ACTIGRAPH.format("M/d/yyyy", 15) + "0,0,0\n" * 9, "counts"),
    (table("time,Axis1,Axis2,Axis3", acc=COUNTS), "counts"),
    (table(time=pd.date_range("2024", periods=N, freq="min"), acc=COUNTS), "counts"),
    ("", "empty"),
    ("time,x,y,z\n", "No rows"),
    (b"PK\x03\x04abc", "zip"),
    (np.random.default_rng(0).bytes(5000), "No rows"),
    ("1," * 300_000, "a line of more than"),
    (table().replace(".", ","), "both separator and decimal"),
    (table(time=np.r_[TIME[:150], TIME[:50]]), "goes back by 2.98 s at sample 150"),
    (with_line(150, "2.96,0.2,-0.4,0.92.98,0.2,-0.4,0.9"), "Line 150"),
    (table("ms;x;y;z", np.arange(N) * 20, row="{t:,};{x};{y};{z}"), "thousands"),
    (table("ms;x;y;z", 5000 + np.arange(N) * 20, row="{t:,};{x};{y};{z}"), "50,000 Hz.*time_unit="),
    (table("ms,x,y,z", np.arange(N) * 20 % 1000), "goes back by 0.98 s"),
    (
        table("t,at,x,y,z", [f"{t},{['hip', 'arm'][i % 2]}" for i, t in enumerate(TIME)]),
        "several sensors",
    ),
    (table(time=["1.71E+12"] * N), "same time"),
    (table(acc=ACC * 1100, row="{t}\t{x:,.0f}\t{y:,.0f}\t{z:,.0f}", header=None), "thousands"),
]


@pytest.mark.parametrize(("content", "message"), REFUSED, ids=range(len(REFUSED)))
def test_refusals(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


@pytest.mark.parametrize(
    "options",
    [{"rate": 0}, {"rate": 25}, {"units": "ft"}, {"timezone": "Mars"}, {"start": "soon"}],
    ids=str,
)
def test_bad_arguments_are_named(read, options):
    with pytest.raises(ValueError, match=next(iter(options))):
        read(table(), **options)


def test_limits(read, monkeypatch):
    monkeypatch.setattr(text, "BLOCK_BYTES", 1 << 23)
    with pytest.raises(ValueError, match="times its size"):
        read(gzip.compress(table().encode() + (b" " * 4000 + b"\n") * 12_000))
    monkeypatch.setattr(recording, "MAX_SAMPLES", 100)
    with pytest.raises(ValueError, match="limit is 100"):
        read(table())
    monkeypatch.setattr(text, "MAX_BYTES", 100)
    with pytest.raises(ValueError, match="more than the limit"):
        read(table())


@pytest.mark.parametrize("lost", range(2, 22, 3))
def test_a_last_row_cut_anywhere_is_left_out(read, lost):
    np.testing.assert_allclose(read(table()[:-lost], warns="cut short").acc, ACC[:-1], atol=1e-6)


def test_a_truncated_gzip_gives_its_good_part(read):
    result = read(gzip.compress(table().encode())[:-400], warns="cut short")
    assert 100 < len(result.acc) < N
    np.testing.assert_allclose(result.acc, ACC[: len(result.acc)], atol=1e-6)


@pytest.mark.parametrize("line", [2, 180])
def test_text_among_the_numbers_is_reported_with_its_line(read, line):
    result = read(with_line(line, f"{TIME[line - 2]},0.2,oops,0.9"), warns=f"'oops' on line {line}")
    np.testing.assert_allclose(result.acc, np.delete(ACC, line - 2, axis=0), atol=1e-6)


@pytest.mark.parametrize("timed", [True, False])
def test_a_run_of_nan_splits_the_recording(read, timed):
    acc = ACC.copy()
    acc[60:63] = np.nan
    content = table(acc=acc) if timed else table("x,y,z", acc=acc, row="{x},{y},{z}")
    result = read(content, rate=50, warns="3 of 200")
    assert result.breaks.tolist() == [60]
    np.testing.assert_allclose(result.time, np.delete(TIME, [60, 61, 62]))


def test_rows_of_other_sensors_do_not_split_it(read):
    content = table("t,x,y,z,lux", row="{t},,,,5\n{t},{x},{y},{z},")
    assert_clean(read(content, warns="200 of 400"))


def test_swapped_copied_and_coarse_stamps(read):
    order = np.r_[:50, 51, 50, 52:N]
    assert_clean(read(table(time=TIME[order], acc=ACC[order]), warns="sorted"))
    assert_clean(read(table(time=TIME[::-1], acc=ACC[::-1]), warns="sorted"))
    order = np.r_[:51, 50:N]
    assert_clean(read(table(time=TIME[order], acc=ACC[order]), warns="repeat"))
    late = STAMPS + pd.Timedelta("400ms")
    result = read(table(time=late.floor("s")), warns="spread")
    assert_clean(result)
    assert result.start == late[0]


def test_a_still_night_is_data(read):
    result = read(table(acc=np.tile([0, 0, 1], (N, 1))))
    assert (len(result.acc), len(result.breaks)) == (N, 0)


@pytest.mark.parametrize("change", ["2024-03-31", "2024-10-27"])
def test_summer_time(read, change):
    true = pd.date_range(f"{change} 00:59:58Z", periods=N, freq="20ms").tz_convert("Europe/Paris")
    local = table(time=true.tz_localize(None))
    steady = table(time=true.tz_localize(None)[0] + pd.to_timedelta(TIME, "s"))
    for content in local, steady, table(time=true):
        result = read(content, timezone="Europe/Paris")
        assert_clean(result)
        assert (result.clock(result.time) == true).all()
    unzoned = read(local, warns="timezone=")
    np.testing.assert_allclose(unzoned.acc, ACC, atol=1e-6)
    assert (np.diff(unzoned.time) > 0).all()


def test_start_gives_a_clock(read):
    result = read(table(), start="2024-07-01 08:30", timezone="Europe/London")
    assert str(result.clock(60)[0]) == "2024-07-01 08:31:00+01:00"


def geneactiv_bin(raw, promised):
    lines = ["Device Identity", "Device Type:GENEActiv", "", "Configuration Info"]
    lines += ["Measurement Frequency:100 Hz", "Time Zone:GMT +01:00", "", "Calibration Data"]
    lines += [f"{axis} {entry}" for axis in "xyz" for entry in ("gain:25600", "offset:0")]
    lines += ["Volts:300", "Lux:800", "", "Memory Status", f"Number of Pages:{promised}"]
    lines += [""] * (59 - len(lines))
    for page, rows in enumerate(raw.reshape(-1, 300, 3) & 0xFFF):
        lines += ["Recorded Data", "Device Unique Serial Code:1", f"Sequence Number:{page}"]
        lines += [f"Page Time:2024-03-15 13:05:{3 * page:02}:000", "Unassigned:", "Temperature:21"]
        lines += ["Battery voltage:4.1", "Device Status:Recording", "Measurement Frequency:100"]
        lines += ["".join(f"{x:03X}{y:03X}{z:03X}000" for x, y, z in rows)]
    return "\r\n".join([*lines, ""]).encode()


def axivity_cwa(raw):
    """Blocks of 80 samples at 100 Hz, each stamped with the whole second before it."""
    content = bytearray(b"MD\xfc\x03".ljust(1024, b"\0"))
    content[36] = 0x4A
    for block, rows in enumerate(raw.reshape(-1, 80, 3)):
        second, early = divmod(80 * block, 100)
        stamp = 24 << 26 | 3 << 22 | 15 << 17 | 13 << 12 | 5 << 6 | second
        fields = b"AX", 508, 0, 0, block, stamp, 0, 0, 0, 0, 0x4A, 0x32, -early, 80
        data = struct.pack("<2sHHIIIHHBBBBhH", *fields) + rows.astype("<i2").tobytes()
        content += data + struct.pack("<H", -int(np.frombuffer(data, "<u2").sum()) % 65_536)
    return bytes(content)


RAW = np.rint(np.tile(ACC, (6, 1)) * 256).astype(int)


@pytest.mark.parametrize("kind", ["GENEActiv .bin", "Axivity .cwa"])
def test_binary_files(read, kind):
    pytest.importorskip("actfast")
    content = geneactiv_bin(RAW, 4) if "bin" in kind else axivity_cwa(RAW)
    result = read(content)
    np.testing.assert_allclose(result.acc, RAW / 256, atol=1e-6)
    np.testing.assert_allclose(result.time, np.arange(1200) / 100, atol=1e-4)
    assert (result.format, result.start.tz_localize(None)) == (kind, STAMPS[0])
    assert 900 <= len(read(content[:-200], warns="cut short").acc) < 1200


def test_a_missing_extra_is_explained(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "actfast", None)
    with pytest.raises(ImportError, match="pip install actfast"):
        read(axivity_cwa(RAW))


REAL = {
    "geneactiv_demo_data.csv": (50, 8400, 1, [-0.4264, 0.7279, 0.5089]),
    "GENEActiv_testfile.bin": (85.7, 5031, 1, [0.7405, 0.0141, -0.6439]),
    "ax3_testfile.cwa": (99, 17_400, 1, [0.3281, 0.9844, 0.2031]),
    "ax3_testfile_unix_timestamps.csv": (100, 210, 1, [0.3281, 0.9844, 0.2031]),
    "actigraph_timestamped.csv": (40, 4989, 1, [-0.009, -0.053, -0.988]),
    "phyphox_Raw_Data.csv": (100.7, 622, G, [0.0075, -0.0180, 0.0683]),
    "sensorlogger_TotalAcceleration.csv": (50, 34_667, G, [0.1269, -0.0024, 9.6654]),
}


def real_file(name):
    path = Path(os.environ.get("LAR_DATA", ""), "devices", name)
    if not path.is_file():
        pytest.skip(f"{name} is not in LAR_DATA/devices")
    return path


@pytest.mark.parametrize("name", REAL)
def test_real_exports(name):
    rate, rows, scale, first = REAL[name]
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        result = read_recording(real_file(name))
    assert result.rate == pytest.approx(rate, rel=0.015)
    assert len(result.acc) == rows
    np.testing.assert_allclose(result.acc[0] * scale, first, atol=1e-4)
    assert result.gravity_removed == name.startswith("phyphox")
    assert len(result.gaps) == name.startswith("geneactiv")


def test_real_counts():
    with pytest.raises(ValueError, match="counts"):
        read_recording(real_file("ActiGraph13.csv"))


@pytest.mark.parametrize("name", ["ax3_testfile.cwa", "GENEActiv_testfile.bin"])
def test_a_gzipped_binary_file(read, name, recwarn):
    plain = read_recording(real_file(name))
    packed = read(gzip.compress(real_file(name).read_bytes()), f"{name}.gz")
    np.testing.assert_array_equal(packed.acc, plain.acc)
    assert packed.start == plain.start


def test_axivitys_two_files_agree_on_the_start(recwarn):
    names = "ax3_testfile.cwa", "ax3_testfile_unix_timestamps.csv"
    binary, text = (read_recording(real_file(name), timezone="Asia/Tokyo") for name in names)
    assert abs(binary.start - text.start) < pd.Timedelta("2s")

"""Phones, watches and archives: units, gravity, clocks and missing samples."""

import gzip
import struct
import zipfile
from functools import reduce
from operator import xor

import numpy as np
import pandas as pd
import pytest

from data_generators import read_recording
from data_generators._text import text_file
from lar_core.wearer import recording

pytestmark = pytest.mark.filterwarnings("error")

N, G, UNIX = 300, 9.80665, 1_715_590_800
START = pd.Timestamp("2024-05-13 09:00Z")
TIME = np.arange(N) / 50
USER = np.random.default_rng(0).normal(0, 0.05, (N, 3))
GRAVITY = np.tile([0, -0.6, 0.8], (N, 1))
ACC = USER + GRAVITY


def csv(header, *columns, end=""):
    parts = [pd.DataFrame(column) for column in columns]
    rows = pd.concat(parts, axis=1).to_csv(header=False, index=False, lineterminator=f"{end}\n")
    return f"{header}\n{rows}".lstrip("\n")


def logger(acc, late=0):
    stamps = UNIX * 10**9 + np.arange(N) * 20_000_000 + late
    return csv("time,seconds_elapsed,z,y,x", stamps, TIME, acc[:, ::-1])


@pytest.fixture
def read(tmp_path):
    def read(content, name="data.csv", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_recording(tmp_path / name, **options)

    return read


@pytest.fixture(params=["zip", "folder"])
def export(request, tmp_path):
    def export(files):
        with zipfile.ZipFile(tmp_path / "zip", "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in files.items():
                archive.writestr(name, content)
            archive.extractall(tmp_path / "folder")
        return tmp_path / request.param

    return export


def assert_total(found, start=START):
    np.testing.assert_allclose(found.acc, ACC, atol=1e-3)
    assert (found.gravity_removed, found.start) == (False, start)
    assert found.rate == pytest.approx(50, 1e-3)


@pytest.mark.parametrize("scale", [1, G])
def test_the_data_decide_sensor_loggers_units(read, scale):
    assert_total(read(logger(scale * ACC), "AccelerometerUncalibrated.csv"))
    turning = np.c_[np.cos(4 * TIME), np.sin(4 * TIME), 0 * TIME]
    np.testing.assert_allclose(read(logger(scale * turning)).acc, turning, atol=1e-5)


@pytest.mark.parametrize(
    ("names", "acc", "gravity"),
    [
        ("accelerationX gravityX", USER, GRAVITY),
        ("userAcceleration.X gravity.X", G * USER, G * GRAVITY),
        ("motionUserAccelerationX(G) motionGravityX(m/s^2)", USER, G * GRAVITY),
        ("acc_X grav_X", ACC, GRAVITY),
        ("acc_X grav_X", ACC, G * GRAVITY),
    ],
)
def test_columns_of_gravity_are_added_once(read, names, acc, gravity):
    header = ",".join(["time", *(n.replace("X", a) for n in names.split() for a in "XYZ")])
    assert_total(read(csv(header, UNIX + TIME, acc, gravity)))


def test_vigorous_movement_is_not_taken_for_gravity(read):
    swing = np.outer(1.5 * np.sin(TIME), [1, 0, 0])
    with pytest.warns(UserWarning, match="Gravity has been removed"):
        assert read(csv("t,userAccX (g),userAccY (g),userAccZ (g)", TIME, swing)).gravity_removed


IPHONE = {"Accelerometer.csv": logger(G * USER), "Gravity.csv": logger(G * GRAVITY, 3_000_000)}


@pytest.mark.parametrize(
    "files",
    [
        IPHONE | {"Gyroscope.csv": logger(USER), "TotalAcceleration.csv": ""},
        {"a/TotalAcceleration.csv": logger(G * ACC), "a/Accelerometer.csv": logger(G * USER)},
        {"Accelerometer.csv": logger(G * USER), "AccelerometerUncalibrated.csv": logger(ACC)},
        {"WatchAccelerometer.csv": logger(G * USER), "WatchGravity.csv": logger(G * GRAVITY)},
        {"walk.csv": logger(G * ACC), "__MACOSX/._walk.csv": "x" * 99},
    ],
)
def test_sensor_loggers_export(export, files):
    assert_total(read_recording(export(files)))


def test_a_member_can_be_named_and_the_metadata_give_the_zone(export):
    meta = "version,recording timezone,platform\n3,Europe/Oslo,ios\n"
    path = export(IPHONE | {"WristMotion.csv": logger(-ACC), "Metadata.csv": meta})
    with pytest.warns(UserWarning, match="For the watch.*WristMotion.csv"):
        assert read_recording(path).start.hour == 11
    assert_total(read_recording(path / "Accelerometer.csv"))
    np.testing.assert_allclose(read_recording(path / "WristMotion.csv").acc, -ACC, atol=1e-5)


def test_gravity_from_another_recording_is_not_added(export):
    with pytest.warns(UserWarning, match="another time|has been removed"):
        found = read_recording(export(IPHONE | {"Gravity.csv": logger(G * GRAVITY, 10**12)}))
    assert found.gravity_removed


def test_phyphoxs_export_has_its_start_and_pauses(export):
    header = ",".join(['"Time (s)"', *(f'"Acceleration {a} (m/s^2)"' for a in "xyz")])
    events = '"event","experiment time","system time","system time text"\n' + "".join(
        f'"{event}",{own},{UNIX + real},"2024-05-13 10:00:00.000 UTC+01:00"\n'
        for event, own, real in [("START", 0, 0), ("PAUSE", 2.99, 2.99), ("START", 2.99, 62.99)]
    )
    path = export({"Raw Data.csv": csv(header, TIME, G * ACC), "meta/time.csv": events})
    with pytest.warns(UserWarning, match="1 gap"):
        found = read_recording(path)
    assert_total(found)
    assert (found.start.hour, found.time[150]) == (10, pytest.approx(63))


def test_limits_hold_inside_an_archive(export, monkeypatch):
    path = export(IPHONE)
    monkeypatch.setattr(text_file, "MAX_BYTES", 20_000)
    with pytest.raises(ValueError, match="limit"):
        read_recording(path)


@pytest.mark.parametrize(
    "name",
    ["WatchMagnetometer.csv", "HeadphoneGyroscope.csv", "WatchGravity.csv", "1_Magnetometer.csv"],
)
def test_another_sensors_file_is_refused(read, name):
    with pytest.raises(ValueError, match="another sensor"):
        read(logger(G * ACC), name)


def test_runs_of_zeros_are_gaps(read):
    acc = ACC.copy()
    acc[:10] = acc[100:200] = 0
    with pytest.warns(UserWarning, match="110 of 300 rows are 0, 0, 0|1 gap"):
        found = read(csv("x,y,z", acc), rate=50, start=START)
    np.testing.assert_allclose(found.acc, acc[acc.any(axis=1)], atol=1e-6)
    assert (found.breaks.tolist(), found.start) == ([90], START + pd.Timedelta("200ms"))


def test_an_impossible_value_is_refused_with_its_line(read):
    acc = ACC.copy()
    acc[70, 1] = -3e6
    with pytest.raises(ValueError, match="line 72 would be 3,000,000 g"):
        read(csv("t,x,y,z", TIME, acc))


def test_axivity_counts_local_time(read):
    with pytest.warns(UserWarning, match="local time"):
        found = read(csv("", UNIX + TIME, (ACC * 256).round() / 256), timezone="Europe/Amsterdam")
    assert str(found.start) == "2024-05-13 09:00:00+02:00"


@pytest.mark.parametrize("start", [f"{UNIX}.000000", "2024-05-13 09:00:00"])
def test_empatica_e4(export, start):
    counts = (64 * ACC).round().astype(int)
    top = f"{start}, {start}, {start}\n32.000000, 32.000000, 32.000000"
    found = read_recording(export({"ACC.csv": csv(top, counts), "EDA.csv": "0.5\n" * 99}))
    np.testing.assert_array_equal(found.acc, counts / 64)
    assert (found.start, found.rate) == (START, 32)


def test_raw_integers(read):
    content = csv("time (s),x,y,z", UNIX + TIME, (8192 * ACC).round().astype(int))
    with pytest.raises(ValueError, match="counts_per_g="):
        read(content)
    assert_total(read(content, counts_per_g=8192))
    with pytest.warns(UserWarning, match="resting magnitude"):
        read(content, counts_per_g=2048)


@pytest.mark.parametrize(
    "title",
    [
        "OutputRate:,50Hz\nStartTime:,2024-05-13 10:00:00.000 +0100",
        "# Sampling rate (Hz): 50\n# Start time: 09:00:00Z\n# Start date: 13 May 2024",
        "# Logger at 50 Hz\n# Low-pass: 20 Hz\n# Start: 2024-05-13T09:00:00Z",
        f"Sample frequency = 50\nHeart rate: 60\nStart: {UNIX}",
    ],
)
def test_a_rate_and_start_in_the_title(read, title):
    assert_total(read(csv(f"{title}\nx,y,z", ACC)))
    assert_total(read(csv(f"{title}\nSampleTimeFine,x,y,z", 10**6 + 20_000 * np.arange(N), ACC)))


@pytest.mark.parametrize(
    ("hour", "zone"),
    [
        (10, "+0100 [Europe/London]"),
        (6, "-03:00[America/Argentina/Buenos_Aires]"),
        (11, " CEST"),
        (5, " America/New_York"),
        (10, " GMT+0100 (British Summer Time)"),
    ],
)
def test_stamps_that_name_their_zone(read, hour, zone):
    stamps = [f"2024-05-13 {hour:02}:00:{t:06.3f}{zone}" for t in TIME]
    assert_total(read(csv("time,x,y,z", stamps, ACC)))


def test_a_name_that_several_zones_share_is_not_guessed(read):
    content = csv("time,x,y,z", [f"2024-05-13 10:00:{t:06.3f} IST" for t in TIME], ACC)
    with pytest.warns(UserWarning, match="IST"):
        assert_total(read(content, timezone="Europe/Dublin"))


def test_a_short_year(read):
    content = csv("time,x,y,z", [f"24-05-13 09:00:{t:06.3f}Z" for t in TIME], ACC)
    with pytest.warns(UserWarning, match="two ways"):
        assert read(content).start.year == 2013
    assert_total(read(content, yearfirst=True))


def test_semicolons_at_the_ends_of_rows_and_names_above_units(read):
    assert_total(read(csv("time,x,y,z;", UNIX + TIME, ACC, end=";")))
    content = csv("time,x,y,z\ns,g,g,g", UNIX + TIME, ACC[:, ::-1])
    assert_total(read(content, columns=("time", "z", "y", "x")))


def test_a_missing_axis_is_named(read):
    with pytest.raises(ValueError, match="no y column"):
        read(csv("time,acc_x,acc_z", TIME, ACC[:, :2]))


COUNTS = (256 * ACC).round().astype(int).reshape(-1, 25, 3)


def record(kind, second, payload):
    body = struct.pack("<BBIH", 0x1E, kind, UNIX + second, len(payload)) + payload
    return body + bytes([0xFF ^ reduce(xor, body)])


def twelve_bits(counts, order=(1, 0, 2)):
    bits = "".join(f"{value & 0xFFF:012b}" for value in counts[:, order].ravel())
    return int(bits + "0000", 2).to_bytes(len(bits) // 8 + 1, "big")


def gt3x(path, log, info="Serial Number: TAS1"):
    with zipfile.ZipFile(path / "a.gt3x", "w") as archive:
        archive.writestr("info.txt", f"{info}\nSample Rate: 25\nTimeZone: -04:00:00\n")
        archive.writestr("log.bin", b"".join(log))
    return path / "a.gt3x"


LINK = [record(0x1A, t, counts.astype("<i2").tobytes()) for t, counts in enumerate(COUNTS)]


@pytest.mark.parametrize(
    "log",
    [
        LINK,
        [record(0, t, twelve_bits(c)) for t, c in enumerate(COUNTS)],
        [record(27, t, twelve_bits(c, (0, 1, 2))) for t, c in enumerate(COUNTS)],
    ],
)
def test_gt3x(tmp_path, log):
    path = gt3x(tmp_path, [record(2, 0, b"ab"), bytes(11), *log, record(0x1A, 99, b"Z")])
    (packed := tmp_path / "a.gt3x.gz").write_bytes(gzip.compress(path.read_bytes()))
    for found in read_recording(path), read_recording(packed):
        np.testing.assert_array_equal(found.acc, COUNTS.reshape(-1, 3) / 256)
        assert (str(found.start), found.rate) == ("2024-05-13 09:00:00-04:00", 25)


def test_gt3x_fills_idle_sleep_but_not_damage(tmp_path, monkeypatch):
    spoilt = LINK[8][:20] + b"??" + LINK[8][22:]
    log = [*LINK[:2], record(3, 2, b"\x08"), record(3, 5, b"\x09"), *LINK[5:8], spoilt, *LINK[9:]]
    with pytest.warns(UserWarning, match="idle sleep for 3 s|1 damaged|1 gap|cut short"):
        found = read_recording(gt3x(tmp_path, [*log[:-1], log[-1][:40]]))
    assert (found.acc[49:125] == COUNTS[1, -1] / 256).all()
    assert (len(found.acc), found.breaks.tolist()) == (250, [200])
    monkeypatch.setattr(recording, "MAX_SAMPLES", 100)
    with pytest.raises(ValueError, match="limit"):
        read_recording(gt3x(tmp_path, log))


@pytest.mark.parametrize(
    ("last", "stated", "end"),
    [(70, None, 70), (70, 100, 100), (70, 40, 40), (70, 9000, 70)],
)
def test_gt3x_that_ends_asleep(tmp_path, last, stated, end):
    info = f"Last Sample Time: {(62_135_596_800 + UNIX + stated) * 10**7}" if stated else ""
    log = [*LINK[:2], record(3, 2, b"\x08"), record(2, last, b"ab")]
    with pytest.warns(UserWarning, match=f"idle sleep for {end - 2} s"):
        found = read_recording(gt3x(tmp_path, log, info))
    assert len(found.acc) == 25 * end
    assert (found.acc[49:] == COUNTS[1, -1] / 256).all()


def test_gt3x_scale_in_its_parameters(tmp_path):
    pairs = struct.pack("<HHIHHI", 1, 55, 7, 0, 55, 9 << 24 | 5 << 20)  # 5/8 of 2 ** 9
    found = read_recording(gt3x(tmp_path, [record(21, 0, pairs), *LINK]))
    np.testing.assert_allclose(found.acc, COUNTS.reshape(-1, 3) / 320, 1e-6)


@pytest.mark.parametrize("serial", ["MOS2", "TAS1"])
def test_gt3x_firmware_that_turned_the_axes(tmp_path, serial):
    log = [record(0, t, twelve_bits(c)) for t, c in enumerate(COUNTS)]
    found = read_recording(gt3x(tmp_path, log, f"Serial Number: {serial}\nFirmware: 1.6.0"))
    x, y, z = COUNTS.reshape(-1, 3).T / 256
    np.testing.assert_array_equal(found.acc.T, [y, -x, z] if serial == "MOS2" else [x, y, z])


def test_gt3x_clock_set_back(tmp_path):
    early = [record(0x1A, t, np.ones(75, "<i2").tobytes()) for t in (3, 4)]
    with pytest.warns(UserWarning, match="2 s written twice"):
        found = read_recording(gt3x(tmp_path, [*LINK[:3], *early, *LINK[3:]]))
    np.testing.assert_array_equal(found.acc, COUNTS.reshape(-1, 3) / 256)
    with pytest.raises(ValueError, match="goes back"):
        read_recording(gt3x(tmp_path, [record(0x1A, 500, LINK[0][8:-1]), *LINK]))


@pytest.mark.parametrize(
    "name",
    ["{} [G]", "{} [dps]", "{} (µT)", "{} (nT)", "{} (rad/s)", "Mag {} (mG)", "m{} (G)"],
)
def test_other_sensors_are_not_read_as_g(read, name):
    header = ",".join(["sensor timestamp [ns]", *map(name.format, "XYZ")])
    with pytest.raises(ValueError, match="another sensor"):
        read(csv(header, 1e9 * TIME, ACC))


def test_a_capital_g_is_otherwise_gravity(read):
    assert_total(read(csv("time,X [G],Y [G],Z [G]", UNIX + TIME, ACC)))


def test_names_listed_in_a_comment(read):
    assert_total(read(csv(";Headers, time,Ax,Ay,Az", UNIX + TIME, ACC)))


def test_a_table_of_steps_is_sent_to_its_own_reader(read):
    for header, columns in ("time,steps", [TIME]), ("time,steps,pulse,kcal", [ACC]):
        with pytest.raises(ValueError, match="read_epochs"):
            read(csv(header, TIME, *columns))

"""Tiny made-up data sets in the publishers' formats, and empty folders to put them in."""

import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

from data_generators.public.extrasensory import ACTIVITIES, PEOPLE


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty LAR_DATA, with an empty cache beside it."""
    monkeypatch.setenv("LAR_DATA", str(tmp_path / "data"))
    monkeypatch.setenv("LAR_CACHE", str(tmp_path / "cache"))
    (tmp_path / "data").mkdir()
    return tmp_path / "data"


@pytest.fixture
def zipped():
    def pack(files, top=""):
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            for name, content in files.items():
                archive.writestr(top + name, content)
        return buffer.getvalue()

    return pack


@pytest.fixture
def write():
    def write_files(folder, files):
        for name, content in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)

    return write_files


@pytest.fixture
def mat():
    def pack(**arrays):
        buffer = io.BytesIO()
        savemat(buffer, arrays)
        return buffer.getvalue()

    return pack


@pytest.fixture
def hapt_files():
    return {
        "RawData/acc_exp01_user07.txt": b"".join(b"%d 0.5 -1\n" % i for i in range(6)),
        "RawData/gyro_exp01_user07.txt": b"0.25 0 2\r\n" * 6,
        "RawData/labels.txt": b"1 7 5 2 3\n1 7 7 4 4\n1 7 4 6 6\n",
        "activity_labels.txt": b"1 WALKING\n",
    }


@pytest.fixture
def utd_files(mat):
    signals = mat(d_iner=np.tile([1.0, 2, 3, 180, 90, 0], (5, 1)))
    return {f"Inertial/a{action}_s3_t4_inertial.mat": signals for action in (2, 10, 21, 22)}


@pytest.fixture
def actrectut_files(mat):
    return {
        f"Data/subject{person}_gesture/data.mat": mat(
            data=np.full((3, 15), float(person)), labels=np.array([[1], [2], [12]], dtype=np.uint8)
        )
        for person in (1, 2)
    }


@pytest.fixture
def extrasensory_files():
    """Six people, each with 2 minutes before a Los Angeles midnight and 361 after it."""
    labels = [f"label:{label}" for group in ACTIVITIES.values() for label in group]
    features = [f"watch_acceleration:f{i}" for i in range(46)]
    table = pd.DataFrame(np.nan, index=range(363), columns=["timestamp", *features, *labels])
    midnight = pd.Timestamp("2015-10-05 07:00", tz="UTC").timestamp()
    table["timestamp"] = int(midnight) + 60 * np.arange(-2, 361)
    table[features] = 1.5
    table.loc[362, features] = np.nan
    table.loc[3, features[0]] = np.nan
    table.loc[2, ["label:EATING", "label:SLEEPING"]] = 1
    table.loc[3, ["label:IN_CLASS", "label:EATING", "label:SLEEPING"]] = 1, 1, 0
    table.loc[4, "label:ON_A_BUS"] = 1
    content = gzip.compress(table.to_csv(index=False, na_rep="nan").encode())
    return {
        f"{person}-0000-0000-0000-000000000000.features_labels.csv.gz": content
        for person in (*PEOPLE, "00000000")
    }


@pytest.fixture
def mmash_files():
    postures = ",".join(f"Inclinometer {p}" for p in ("Off", "Standing", "Sitting", "Lying"))
    times = ["1,09:30:00", "1,12:00:00", "1,12:30:00", "1,13:00:00", "-29,00:30:00"]
    seconds = f",Axis1,Axis2,Axis3,Steps,HR,{postures},Vector Magnitude,day,time\n" + "".join(
        f"{i},1,2,2,0,70.0,0,1,0,0,3.0,{time}\n" for i, time in enumerate(times)
    )
    diary = [
        *("3,09:00,,1", "4,09:45,09:15,1"),  # no end, and an end before the start
        *("6,12:20,13:00,1", "2,12:00,24:00,1", "9,12:29,12:31,1"),  # coffee at lunch while sitting
        "0,23:50,05:00,2",
    ]
    entries = ",Activity,Start,End,Day\n" + "".join(f"{i},{row}\n" for i, row in enumerate(diary))
    return {
        f"DataPaper/user_{person}/{name}.csv": text.encode()
        for person in range(1, 23)
        for name, text in (("Actigraph", seconds), ("Activity", entries))
    }


@pytest.fixture
def tug_files():
    """Three tests by two people, sampled at 0, 8, 20 and 36 ms, and a file of the phone's."""
    text = (
        b"x_acc,y_acc,z_acc,x_gyro,y_gyro,z_gyro,timestamp,label\n"
        b"0,9.80665,-19.6133,0,1,2,1600000000000,SEATED\n"
        b"0,9.80665,-19.6133,8,1,2,1600000000008,STANDING_UP\n"
        b"58.8399,9.80665,-19.6133,2,1,2,1600000000020,WALKING\n"
        b"58.8399,9.80665,-19.6133,10,1,2,1600000000036,TURNING\n"
    )
    names = "s12/s12_01_sw", "s03/s03_02_sw", "s03/s03_01_sw", "s03/s03_01_sp"
    return {f"DATA/{name}.csv": text for name in names}

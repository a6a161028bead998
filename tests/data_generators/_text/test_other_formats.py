import gzip
import json
import re
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from scipy.io import savemat

from data_generators import read_epochs, read_recording
from data_generators._text.other_formats import refuse_other_formats

TEXTS = [
    ("JSON", json.dumps([{"x": i} for i in range(2000)], indent=1)),
    ("JSON", json.dumps([[i, 0.5, 1] for i in range(2000)])),
    ("JSON", '{"x": 1}\n{"x": 2}\n'),
    ("JSON", "\n[1, 2, 3]\n"),
    ("XML", '<?xml version="1.0"?>\n<a/>'),
    ("XML", '<gpx version="1.1">'),
    ("XML", "<rows>\n <row>1</row>\n</rows>"),
]
FILES = [(n, t.encode(e)) for n, t in TEXTS for e in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be")]
FILES += [
    ("FIT", b"\x0e\x10\x43\x08\x0a\0\0\0.FIT\0\0"),
    ("parquet", b"PAR1\x15\x04"),
    ("HDF5", b"\x89HDF\r\n\x1a\n\0"),
    ("MATLAB", b"MATLAB 7.3 MAT-file".ljust(512) + b"\x89HDF\r\n\x1a\n"),
]


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize(("name", "content"), FILES, ids=[name for name, _ in FILES])
def test_formats_are_named(tmp_path, pack, name, content):
    (tmp_path / "a.csv").write_bytes(pack(content))
    with pytest.raises(ValueError, match=f"{name}.*Export a CSV.*Other formats"):
        refuse_other_formats(tmp_path / "a.csv")


@pytest.mark.parametrize("read", [read_recording, read_epochs])
def test_the_readers_name_a_database_and_a_mat_file(tmp_path, read):
    with closing(sqlite3.connect(tmp_path / "a.agd")) as database:
        database.execute("create table counts (axis1)")
    savemat(tmp_path / "a.mat", {"acc": np.ones((9, 3))})
    for file, name in ("a.agd", "SQLite"), ("a.mat", "MATLAB"):
        with pytest.raises(ValueError, match=name):
            read(tmp_path / file)


@pytest.mark.parametrize(
    "top", ["[time],[steps]", "<time>,<steps>", "[Data]\ntime,steps", "[1],[2]\ntime,a", "PAR1,a"]
)
def test_tables_that_start_alike_are_read(tmp_path, top):
    (tmp_path / "a.csv").write_text(f"{top}\n2024-05-13 09:00,4\n2024-05-13 09:01,5\n")
    assert read_epochs(tmp_path / "a.csv").iloc[:, 0].tolist() == [4, 5]


def test_the_example_in_the_manual(tmp_path, monkeypatch):
    page = (Path(__file__).parents[3] / "book/reference/recordings.md").read_text("utf-8")
    code = re.search(r"(?s)## Other formats.*?```python\n(.*?)```", page)[1]
    monkeypatch.chdir(tmp_path)
    seconds = 7 + np.r_[0:200, 300:400] / 10
    savemat("wrist.mat", {"seconds": seconds, "acc": np.tile([0, 0, 9.80665], (300, 1))})
    entry = {"from": "2024-05-13 09:00:00", "to": "2024-05-13 09:00:25", "what": "eat"}
    Path("diary.json").write_text(json.dumps([entry]))
    exec(code, names := {})
    assert names["labels"].tolist() == ["eat", "eat", "not tagged"]
    assert names["recording"].acc[0].tolist() == [0, 0, 1]
    assert names["recording"].breaks.tolist() == [200]

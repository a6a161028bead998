"""One entry in `DEVICES` is enough to read a new device. The devices here are made up."""

import numpy as np
import pandas as pd
import pytest

from data_generators import read_recording
from data_generators.devices.devices import DEVICES, Device, stated

pytestmark = pytest.mark.filterwarnings("error")

MG = np.random.default_rng(0).normal([200, -400, 890], 30, (200, 3)).round().astype(int)
BAND = Device(
    "Acme Band", title="acme band", columns=("tick", "a", "b", "c"), units="mg", time_unit="us"
)


@pytest.fixture
def add():
    known = DEVICES.copy()
    yield lambda device: DEVICES.insert(0, device)
    DEVICES[:] = known


def write(path, top, row):
    rows = [row.format(t=20_000 * i, x=x, y=y, z=z) for i, (x, y, z) in enumerate(MG)]
    path.write_text("\n".join([top, *rows, ""]))
    return path


def test_a_title_settles_the_columns_and_their_units(add, tmp_path):
    path = write(tmp_path / "band.csv", "ACME Band 2\nc,b,a,tick", "{z},{y},{x},{t}")
    with pytest.raises(ValueError, match="No x, y and z"):
        read_recording(path)
    add(BAND)
    found = read_recording(path)
    assert (found.format, found.rate) == ("Acme Band", 50)
    assert (found.units, found.units_from) == ("mg", "format")
    np.testing.assert_allclose(found.acc, MG / 1000, rtol=1e-6)


def test_arguments_overrule_an_entry(add, tmp_path):
    path = write(tmp_path / "band.csv", "ACME Band 2\nc,b,a,tick", "{z},{y},{x},{t}")
    add(BAND)
    found = read_recording(path, columns=("tick", "c", "b", "a"), time_unit="ms")
    assert found.rate == 0.05
    np.testing.assert_allclose(found.acc, MG[:, ::-1] / 1000, rtol=1e-6)


def test_title_rows_that_look_like_samples_give_the_start_and_rate(add, tmp_path):
    def read_title(title, layout):
        layout.start = pd.Timestamp(stated(r"^(\d+)", title))
        layout.rate = float(stated(r"\n(\d+)", title))

    path = write(tmp_path / "ring.csv", "20240513,0,0\n25,0,0", "{x},{y},{z}")
    add(Device("Acme Ring", title=r"^\d{8},0,0\n", title_rows=2, read_title=read_title))
    found = read_recording(path)
    assert (found.format, found.rate, found.start) == ("Acme Ring", 25, pd.Timestamp("2024-05-13"))
    np.testing.assert_allclose(found.acc, MG / 1000, rtol=1e-6)


def test_a_special_case_of_a_known_app_leaves_its_other_files_alone(add, tmp_path):
    add(Device("Acme Clip", fits=lambda c: c.file_name.startswith("Clip"), units="mg"))
    top, row = "seconds_elapsed,x,y,z", "{t}e-6,{x},{y},{z}"
    clip = read_recording(write(tmp_path / "Clip.csv", top, row))
    assert (clip.format, clip.units) == ("Acme Clip", "mg")
    phone = read_recording(write(tmp_path / "Phone.csv", top, "{t}e-6,{x}e-2,{y}e-2,{z}e-2"))
    assert (phone.format, phone.units) == ("Sensor Logger", "m/s²")


def test_every_entry_can_be_recognised_and_has_no_setting_that_would_be_ignored():
    for device in DEVICES:
        assert bool(device.title) != bool(device.fits), device.name
        assert device.title or not (device.title_rows or device.read_title or device.columns)

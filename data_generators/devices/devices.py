"""The devices and apps whose text files are known. To add one, add an entry to `DEVICES`."""

import re
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from .._text.clock import as_zone, parse_datetimes
from .cells import numbers_in
from .layout import COUNTS, Layout

EPOCH_PERIOD = r"(?:epoch|cycle) period \(hh:mm:ss\)\W+([\d:]+)"


class Columns(NamedTuple):
    """A file's columns, once the time, x, y and z are chosen."""

    file_name: str
    names: list[str]  # in lower case; "" for a column without one
    cells: list[list[str]]  # the first cells of each column
    layout: Layout

    @property
    def x(self) -> str:
        """The name of the x axis."""
        return self.names[self.layout.axes[0]]


@dataclass(frozen=True)
class Device:
    """How to recognise a device's text file, and what is known of it. The rest is guessed.

    Give `title` or `fits`. Titles are tried before the columns are chosen, and `fits` after; each
    time, the first entry that matches is taken. The caller's arguments overrule an entry.

    Attributes
    ----------
    name : str
        Becomes ``Recording.format``.
    title : str, optional
        A pattern to find, in any letter case, in the lines above the samples, header included.
    title_rows : int, optional
        With `title`: how many rows it takes, if they would pass for samples. Their cells are then
        joined by commas, however the file was saved.
    read_title : callable, optional
        With `title`: copies what those lines state (rate, start, zone) into the `Layout`.
    columns : sequence of str or int, optional
        With `title`: ``(x, y, z)`` or ``(time, x, y, z)``, as names or as positions from 0.
    fits : callable, optional
        Whether these `Columns` are the device's, for a file that no title gives away.
    units, time_unit : str, optional
        Keys of ``units.PER_G`` and ``timing.NANOSECONDS``. Units in the columns' names overrule
        an entry found by `title`, but not one found by `fits`, which has seen them.
    units_vary : bool
        Whether `units` are only the usual ones, which the resting magnitude overrules.
    counts_per_g : float, optional
        For a device that writes its sensor's integers.
    counts_local_time : bool
        Whether its seconds since 1970 are on the local clock, and not in UTC.
    fixed_clock : bool
        Whether its clock ignores summer time.
    exports_epochs : bool
        Whether it writes summaries in the same layout, so that 1 Hz or less must be refused.
    """

    name: str
    _: KW_ONLY
    title: str | None = None
    title_rows: int | None = None
    read_title: Callable[[str, Layout], None] | None = None
    columns: Sequence[str | int] | None = None
    fits: Callable[[Columns], bool] | None = None
    units: str | None = None
    time_unit: str | None = None
    units_vary: bool = False
    counts_per_g: float | None = None
    counts_local_time: bool = False
    fixed_clock: bool = False
    exports_epochs: bool = False

    def describe(self, layout: Layout) -> None:
        """Write into `layout` what holds for every file of this device."""
        layout.format, layout.exports_epochs = self.name, self.exports_epochs
        layout.units = self.units or layout.units
        layout.time_unit = self.time_unit or layout.time_unit
        layout.units_vary, layout.counts_local_time = self.units_vary, self.counts_local_time
        layout.counts_per_g = self.counts_per_g
        layout.fixed_clock |= self.fixed_clock


def stated(pattern: str, title: str) -> str:
    """Find the pattern's first group in the title, in any letter case; empty if it is not there."""
    match = re.search(pattern, title, re.IGNORECASE)
    return match[1] if match else ""


def _geneactiv_title(title: str, layout: Layout) -> None:
    layout.zone = as_zone(stated(r"time zone\W+GMT *([-+]\d\d?(:\d\d)?)", title) or None)


def _actigraph_title(title: str, layout: Layout) -> None:
    if stated(EPOCH_PERIOD, title).strip("0:"):
        raise ValueError(COUNTS)
    layout.rate = float(stated(r"at (\d+) Hz", title) or 0) or None
    actigraph_start(title, layout)


def actigraph_start(title: str, layout: Layout) -> None:
    """Copy the start, and the order of day and month, from the title that ActiLife writes."""
    if layout.dayfirst is None and (order := stated(r"date format ([dm])", title)):
        layout.dayfirst = order.lower() == "d"
    date, time = stated(r"start date\W+([-\w/.]+)", title), stated(r"start time\W+([\d:]+)", title)
    stamp = parse_datetimes([f"{date} {time}"], dayfirst=layout.dayfirst)[0]
    layout.start = None if stamp is pd.NaT else stamp


def _e4_title(title: str, layout: Layout) -> None:
    start, rate = (line.split(",")[0] for line in title.split("\n"))
    layout.rate = float(rate)
    layout.start = pd.Timestamp(start if ":" in start else round(float(start) * 1e9), tz="UTC")


def _fits_sensor_logger(columns: Columns) -> bool:
    return columns.x in ("x", "accelerationx") and "seconds_elapsed" in columns.names


def _fits_axivity(columns: Columns) -> bool:
    layout = columns.layout
    if columns.x or layout.format != "table" or layout.time != [0]:
        return columns.x.startswith("accel-x")
    values = numbers_in(columns.cells[layout.axes[0]])
    values = values[np.abs(values) <= 16]
    steps = values * 256  # an AX3 measures in 256ths of g
    return bool((values % 0.125).any() and np.allclose(steps, steps.round(), 0, 0.001))


DEVICES = [
    Device(
        "GENEActiv CSV",
        title=r"device type\W+geneactiv",
        read_title=_geneactiv_title,
        units="g",
        fixed_clock=True,
        exports_epochs=True,
    ),
    Device(
        "ActiGraph CSV",
        title="created by actigraph",
        read_title=_actigraph_title,
        units="g",
        fixed_clock=True,
    ),
    Device(
        "Empatica E4",
        title=r"\A(1\d{9}\.?\d*|1\.\d+e\+?0?9|\d{4}-[-\d :.]+)(,\1){2}\n(\d[\d.e+]*)(,\3){2}\Z",
        title_rows=2,
        read_title=_e4_title,
        counts_per_g=64,
    ),
    Device(
        "Sensor Logger",
        fits=lambda c: _fits_sensor_logger(c) and c.x != "x",
        units="g",
        units_vary=True,
    ),
    Device("Sensor Logger", fits=_fits_sensor_logger, units="m/s²", units_vary=True),
    Device(
        "phyphox",
        fits=lambda c: (
            "time (s)" in c.names
            and c.x.removeprefix("linear ").startswith("acceleration x (m/s^2)")
        ),
    ),
    Device(
        "Physics Toolbox",
        fits=lambda c: c.x.startswith("gfx") or (c.x == "ax (m/s^2)" and "at (m/s^2)" in c.names),
    ),
    Device("Axivity CSV", fits=_fits_axivity, counts_local_time=True),
]

"""`read_recording`: from a device's file to a `Recording`."""

import warnings
from collections.abc import Sequence
from datetime import datetime, tzinfo
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from lar_core._base.checks import as_non_negative
from lar_core.wearer.recording import Recording, check_rate

from .._text.clock import as_time, as_zone, check_date_order
from .._text.other_formats import refuse_other_formats
from .._text.text_file import TextFile
from . import timing
from .binary import binary_format, read_binary
from .exports import (
    add_gravity,
    check_members,
    gravity_file,
    is_gt3x,
    open_zip,
    read_companions,
    recording_file,
)
from .find_layout import find_layout
from .gt3x import GT3X, read_gt3x
from .layout import COUNTS, Layout
from .table import read_table
from .units import PER_G, as_units, drop_zeros, resting_magnitude, to_g


def read_recording(
    path: str | PathLike[str],
    *,
    units: str | None = None,
    rate: float | None = None,
    timezone: str | tzinfo | None = None,
    dayfirst: bool | None = None,
    time_unit: str | None = None,
    columns: Sequence[str | int] | None = None,
    start: str | datetime | None = None,
    max_gap: float | None = None,
    counts_per_g: float | None = None,
    yearfirst: bool = False,
) -> Recording:
    r"""Read an accelerometer's file, recognising the format by its content.

    Reads GENEActiv (CSV, .bin), Axivity (CSV, .cwa), ActiGraph (raw CSV, .gt3x), Empatica E4,
    phyphox, Sensor Logger, Physics Toolbox and any table of time, x, y and z, gzipped or not.
    Gravity that is stored apart is added. Start with the path alone:
    if the file leaves something open, the error names the argument that settles it. Whatever is
    left out or moved is reported in a warning. See "Your own recording" and "Recording files".

    Parameters
    ----------
    path : str or path
        A file, an app's export as a zip archive or folder, or ``"export.zip/member.csv"``.
    units : {"g", "mg", "m/s^2"}, optional
        The file's units. By default from its header, else from the resting magnitude.
    rate : float, optional
        Samples per second, for a file without usable times. To change the rate, use
        `Recording.resample`.
    timezone : str or tzinfo, optional
        Where it was recorded, such as ``"Europe/London"``. Local times are read in this zone, and
        times whose zone the file states are converted to it.
    dayfirst : bool, optional
        Whether 01/02/2024 is 1 February.
    time_unit : {"s", "ms", "us", "ns", "min", "h", "days"}, optional
        The unit of a time column of numbers.
    columns : sequence of str or int, optional
        ``(x, y, z)`` or ``(time, x, y, z)``, as names or as positions from 0.
    start : str or datetime, optional
        The clock time of the first sample, in place of the file's.
    max_gap : float, optional
        A longer step between samples, in seconds, splits the recording. By default 0.25 s, or
        four usual steps if that is more.
    counts_per_g : float, optional
        For a sensor's raw integers: the value that stands for 1 g.
    yearfirst : bool
        Whether 24-05-13 is in 2024.

    Returns
    -------
    Recording
        ``acc`` of shape (n, 3) in g, ``time`` of shape (n,) in seconds, ``rate``, ``start``, gaps.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "phone.csv")
    ...     rows = [f"{20 * i};9,81;0;0" for i in range(500)]
    ...     _ = path.write_text("\n".join(["time;z;y;x", *rows]))
    ...     read_recording(path)
    Recording (table)
      samples  500 at 50 Hz over 9.98 s
      start    no clock time
      units    g (the file's are m/s², from the magnitude)
      gravity  included
      gaps     none
    """
    path, zone = Path(path).expanduser(), as_zone(timezone)
    units = None if units is None else as_units(units)
    if rate is not None:
        check_rate(rate)
    if max_gap is not None and not as_non_negative(max_gap, "max_gap"):
        raise ValueError("max_gap must be above zero.")
    if time_unit not in (None, *timing.NANOSECONDS):
        raise ValueError(f"time_unit must be one of {list(timing.NANOSECONDS)}, not {time_unit!r}.")
    if counts_per_g is not None and (units or not as_non_negative(counts_per_g, "counts_per_g")):
        raise ValueError("counts_per_g must be above zero, and cannot be given with units=.")
    check_date_order(dayfirst, yearfirst)
    begins = None if start is None else as_time(start, "start", dayfirst, zone)

    notes: list[str] = []
    options = _Options(columns, rate, dayfirst, yearfirst, time_unit, counts_per_g, zone)
    with recording_file(path, notes) as file:
        layout, samples = _read_file(file, options)
    breaks, found = timing.find_gaps(samples, max_gap)
    if found <= 1.01 and (layout.exports_epochs or not counts_per_g and _are_counts(samples.acc)):
        raise ValueError(COUNTS)
    if found > 5000 and layout.time and not (layout.stamped or time_unit or rate):
        raise ValueError(
            f"The file's times give {found:,.0f} Hz. Their unit is wrong, or a thousands separator "
            "was taken for a decimal mark. Pass time_unit= for the numbers as decimals."
        )
    if rate and abs(found / rate - 1) > 0.1:
        raise ValueError(
            f"The file's times give {found:.4g} Hz, not rate={rate:g}. Leave rate= out, and use "
            f".resample({rate:g}) to change the rate."
        )
    units, source, removed = to_g(samples, found, units, layout)
    if removed:
        samples.notes.append("Gravity has been removed, so posture cannot be told from this file.")
    # Without gravity, a still sensor can read zero for a moment.
    opens = samples.time[0]
    if drop_zeros(samples, max(2, round(found)) if removed else 2):
        breaks, found = timing.find_gaps(samples, max_gap)
    if begins is not None:
        begins += pd.Timedelta(seconds=samples.time[0] - opens)
    first = timing.find_start(samples, zone)
    recording = Recording(
        samples.acc,
        samples.time,
        found,
        start=first if begins is None else begins,
        format=layout.format,
        units=units,
        units_from=source,
        gravity_removed=removed,
        breaks=breaks,
    )
    if breaks.size:
        samples.notes.append(
            f"The recording is split by {breaks.size:,} gap{'s' * (breaks.size > 1)}, the longest "
            f"of {recording.gaps['seconds'].max():,.2f} s. See .gaps."
        )
    for note in notes + samples.notes:
        warnings.warn(f"{path.name}: {note}", stacklevel=2)
    return recording


class _Options(NamedTuple):
    """The arguments of `read_recording` that bear on reading one file."""

    columns: Sequence[str | int] | None
    rate: float | None
    dayfirst: bool | None
    yearfirst: bool
    time_unit: str | None
    counts_per_g: float | None
    zone: tzinfo | None


def _read_file(path: Path, options: _Options) -> tuple[Layout, timing.Samples]:
    """Read a file of any format, with its times in order and any gravity from beside it added."""
    if is_gt3x(path):
        with open_zip(path) as archive:
            check_members(archive, archive.namelist())
            layout, samples = Layout(GT3X, units="g", fixed_clock=True), read_gt3x(archive)
    elif kind := binary_format(path):
        layout, samples = Layout(kind, units="g", fixed_clock=True), read_binary(path, kind)
    else:
        refuse_other_formats(path)
        layout, samples = _read_text(TextFile(path), options)
        if options.columns is None and not layout.gravity and (other := gravity_file(path)):
            _add_gravity_file(layout, samples, other, options)
        read_companions(path, samples)
    timing.settle_clock(samples, options.zone, layout.fixed_clock, layout.start)
    timing.put_in_order(samples)
    return layout, samples


def _add_gravity_file(
    layout: Layout, samples: timing.Samples, path: Path, options: _Options
) -> None:
    # Apps give both files one layout, and the name of this one would have it refused.
    same = options._replace(columns=[*layout.time[-1:] * (len(layout.time) == 1), *layout.axes])
    try:
        gravity = _read_text(TextFile(path), same)[1]
        timing.put_in_order(gravity)
    except ValueError as error:
        samples.notes.append(f"{path.name} is not added. {error}")
        return
    units = resting_magnitude(gravity.acc, 1)[1]
    if units and layout.units_from == "header" and layout.units:
        gravity.acc *= PER_G[layout.units] / PER_G[units]
    if add_gravity(samples, gravity, path.name):
        layout.linear = False


def _read_text(file: TextFile, options: _Options) -> tuple[Layout, timing.Samples]:
    columns, given, dayfirst, yearfirst, time_unit, counts_per_g, zone = options
    layout = find_layout(file, columns, given, dayfirst, yearfirst)
    rate = given or layout.rate
    if counts_per_g:
        layout.counts_per_g, layout.units_from = counts_per_g, "argument"
    # Sensor Logger gives its files one header, and says by this name alone that gravity is out.
    layout.linear |= layout.format == "Sensor Logger" and file.path.stem == "Accelerometer"
    if not layout.time and not rate:
        raise ValueError(
            "No time column was found, and the file states no rate. Pass rate= in samples per "
            "second, or name the time column with columns=(time, x, y, z)."
        )
    samples = read_table(file, layout)
    if len(samples.time) < 2:
        raise ValueError(
            " ".join([f"{file.path.name} has fewer than two samples.", *samples.notes])
        )
    if rate and not layout.time:
        samples.time /= rate
        samples.clock = "elapsed"
    elif not layout.stamped:
        unit = time_unit or layout.time_unit
        epochs = timing.usual_step(samples.time) in (15, 30, 60)  # seconds, or milliseconds?
        if epochs and _are_counts(samples.acc) and not (unit or rate or counts_per_g):
            raise ValueError(f"{COUNTS} If it is acceleration after all, pass time_unit=.")
        try:
            timing.to_seconds(samples, unit, rate)
        except ValueError:  # the title's rate may be another sensor's
            timing.to_seconds(samples, unit, given)
        if layout.counts_local_time and samples.clock == "utc":
            samples.clock, layout.fixed_clock = "local", True
            if zone:
                samples.notes.append(
                    f"By its values this is an {layout.format} file, whose times count local time "
                    "and not UTC. If it is from another device, pass start=."
                )
    if samples.clock == "elapsed" and layout.start is not None:
        timing.begin_at(samples, layout.start)
    return layout, samples


def _are_counts(acc: np.ndarray) -> bool:
    some = acc[:: len(acc) // 100_000 + 1]
    return bool((some >= 0).all() and (some % 1 == 0).all() and some.max() > 16)

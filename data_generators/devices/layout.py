"""`Layout`: the record of how to read one file."""

from dataclasses import dataclass, field
from datetime import tzinfo

import pandas as pd

COUNTS = (
    "This file holds epoch summaries such as activity counts, not acceleration, and acceleration "
    "cannot be recovered from them. Export the raw data from the device's software, or read the "
    "summaries with read_epochs and frame_epochs."
)
EPOCHS = "For steps or other summaries, use read_epochs."


@dataclass
class Layout:
    """How to read one file. Columns are counted from 0; what the file does not say is None."""

    format: str = "table"
    separator: str = ","
    thousands: bool = False  # whether long numbers have thousands separators
    skip: int = 0  # lines above the first sample
    width: int = 0
    axes: list[int] = field(default_factory=list)
    gravity: list[int] = field(default_factory=list)  # columns to add to the axes
    gravity_scale: float = 1  # takes those to the axes' units
    linear: bool = False  # whether the axes are named as having no gravity
    time: list[int] = field(default_factory=list)  # no column, one, or a date and a time
    stamped: bool = False  # whether the time is text, not a number
    time_unit: str | None = None
    units: str | None = None
    units_from: str = "format"
    units_vary: bool = False  # whether the format's units are only the usual ones
    counts_per_g: float | None = None
    rate: float | None = None
    start: pd.Timestamp | None = None
    zone: tzinfo | None = None
    dayfirst: bool | None = None
    yearfirst: bool = False
    counts_local_time: bool = False  # whether seconds since 1970 are on the local clock
    notes: list[str] = field(default_factory=list)
    fixed_clock: bool = False  # whether the device is known to ignore summer time
    exports_epochs: bool = False  # whether rows a second or more apart are summaries

"""From a file's time column to seconds that only go forwards, a start, a rate and the gaps."""

from dataclasses import dataclass, field
from datetime import UTC, tzinfo

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._text.clock import DAY, SECOND, utc_offset

NANOSECONDS = {"s": SECOND, "ms": 10**6, "us": 10**3, "ns": 1}
NANOSECONDS |= {"min": 60 * SECOND, "h": 3600 * SECOND, "days": DAY}
_JUMP = 1500  # seconds; summer time moves a clock by half an hour or more
_STRETCH = 1 << 20


@dataclass
class Samples:
    """Samples on their way to becoming a `Recording`. The functions here change them in place."""

    acc: NDArray[np.float32]
    time: NDArray[np.float64]  # after `origin`; in seconds unless `clock` is "number"
    resumes: NDArray[np.bool_]  # whether the row before was left out
    origin: float = 0  # in nanoseconds unless `clock` is "number"
    clock: str = "number"  # or "elapsed", "daily" (no date), "local" (no zone), "utc"
    zone: tzinfo | None = None
    notes: list[str] = field(default_factory=list)
    largest: tuple[float, str] = (0, "")  # within a factor of two, the largest value; and its line

    def take(self, rows: NDArray) -> None:
        """Keep these rows, in this order."""
        self.time = self.time[rows]
        self.acc = self.acc[rows]
        self.resumes = self.resumes[rows]

    def leave_out(self, keep: NDArray[np.bool_], why: str) -> None:
        """Keep only some rows, mark the holes, and note that the others ``why``."""
        note = f"{len(keep) - keep.sum():,} of {len(keep):,} rows {why}."
        if keep.sum() < 2:
            raise ValueError(f"{note} No recording is left.")
        self.resumes[1:] |= ~keep[:-1]
        self.take(keep)
        self.notes.append(f"{note} They are left out.")


def usual_step(time: NDArray) -> float:
    """Find the median step between distinct stamps, from a spread of at most a million rows."""
    stride = len(time) // 1_000_000 + 1
    rows = np.arange(0, len(time) - 1, stride)
    rows = np.minimum(rows + np.arange(len(rows)) // 7 % stride, len(time) - 2)  # out of phase
    steps = np.abs(time[rows + 1] - time[rows])
    if not steps.any():
        raise ValueError(
            "Every row has the same time; a spreadsheet may have rounded the column. "
            "Use the device's original export."
        )
    return float(np.median(steps[steps > 0]))


def to_seconds(samples: Samples, unit: str | None, rate: float | None) -> None:
    """Convert a column of numbers, which count from 1970 if that gives a date from 1990 to 2100."""
    origin, step = samples.origin, usual_step(samples.time)
    step *= np.mean(np.diff(samples.time[:100_000]) != 0) or 1  # repeated stamps share a step
    if unit is None:
        scales = {name: NANOSECONDS[name] / SECOND for name in ("s", "ms", "us", "ns")}
        low, high = (0.5 / rate, 2 / rate) if rate else (0.0015, 0.6)
        fits = [name for name, scale in scales.items() if low <= step * scale <= high]
        dates = [name for name, scale in scales.items() if 6.3e8 < origin * scale < 4.1e9]
        dates = [name for name in dates if step * scales[name] <= 60 and not (rate and fits)]
        if 32_000 < origin < 73_000 and step < 2e-5:
            unit = "days"
        elif len({*fits, *dates}) == 1:
            unit = (fits or dates)[0]
        elif step < 0.0015 and not rate:
            unit = "s"
        elif rate and step == 1:  # a count of samples
            samples.time /= rate
            unit = "s"
        else:
            raise ValueError(
                f"The time column goes up in steps of {step:g}, and nothing says of what. Pass "
                "time_unit='s', 'ms', 'us' or 'ns', or rate= if it counts samples."
            )
    scale = NANOSECONDS[unit]
    samples.time *= scale / SECOND
    whole = int(origin)
    samples.origin = whole * scale + int(round((origin - whole) * scale, -3))
    samples.clock = "utc" if 6.3e17 < samples.origin < 4.1e18 else "elapsed"
    if unit == "days" and 32_000 < origin < 73_000:  # a spreadsheet counts from 30 December 1899
        samples.origin, samples.clock = samples.origin - 25_569 * DAY, "local"
    if samples.clock != "elapsed" and scale >= SECOND:  # digits beyond these are rounding error
        samples.time.round(6, out=samples.time)


def begin_at(samples: Samples, start: pd.Timestamp) -> None:
    """Put the first sample of a clock without a date at ``start``."""
    samples.origin, samples.zone = start.value, start.tzinfo or samples.zone
    samples.clock = "utc" if start.tzinfo else "local"


def settle_clock(
    samples: Samples, zone: tzinfo | None, fixed: bool, start: pd.Timestamp | None = None
) -> None:
    """Undo the jumps of a wall clock at midnight and for summer time, and move it to UTC."""
    # ActiLife ends local times in Z, which the local ``start`` in its title gives away.
    in_z = fixed and samples.clock == "utc" and samples.zone == UTC
    if in_z and start and not start.tz and abs(samples.origin - start.value) < 900 * SECOND:
        samples.clock, samples.zone = "local", None
    if samples.clock not in ("daily", "local"):
        return
    time, origin = samples.time, int(samples.origin)
    zone = samples.zone or zone if samples.clock == "local" else None
    steps = np.diff(time)
    jumps = np.flatnonzero((steps > _JUMP) | (steps < -_JUMP)) + 1
    first = offset = utc_offset(origin, zone) if zone else 0
    shifts = []
    for row in jumps:
        step = steps[row - 1]
        before, wall = (origin + round(time[i] * SECOND) for i in (row - 1, row))
        on_the_hour = (wall + SECOND) % (3600 * SECOND) < 61 * SECOND
        if samples.clock == "daily" and step < -43_200:
            offset -= DAY
        elif zone and not fixed:
            # A clock that ran straight through a change does not follow the zone.
            if offset in (utc_offset(before, zone), utc_offset(before, zone, later=True)):
                offset = utc_offset(wall, zone, later=step < 0)
        elif not zone and abs(abs(step) - 3600) < 60 and on_the_hour:
            offset -= 3600 * SECOND * int(step < 0)
            samples.notes.append(
                f"At sample {row:,} the clock goes {'back' if step < 0 else 'forward'} an hour, as "
                "for summer time. "
                + ("Later clock times are an hour ahead. " if step < 0 else "It is read as a gap. ")
                + "Pass timezone= to follow the change."
            )
        shifts.append((first - offset) / SECOND)
    for part, shift in zip(np.split(time, jumps)[1:], shifts, strict=True):
        part += shift
    if zone:
        samples.origin, samples.clock = origin - first, "utc"


def put_in_order(samples: Samples) -> None:
    """Sort rows that are slightly out of order, drop copies, and spread rows that share a stamp."""
    back = np.flatnonzero(samples.time[1:] < samples.time[:-1])
    if back.size:
        sizes = samples.time[back] - samples.time[back + 1]
        limit = min(1, np.ptp(samples.time) / 2)
        if sizes.max() > limit and (samples.time[1:] > samples.time[:-1]).any():
            raise ValueError(
                f"Time goes back by {sizes.max():g} s at sample {back[sizes.argmax()] + 1:,}. The "
                "clock was reset, or recordings were joined: split the file there. If summer time "
                "ended, pass the right timezone=."
            )
        samples.take(np.argsort(samples.time, kind="stable"))
        samples.notes.append(f"Time goes back at {back.size:,} rows; they are sorted by time.")
    tied = samples.time[1:] == samples.time[:-1]
    if not tied.any():
        return
    if tied.mean() < 0.25:  # with a coarse clock, equal rows are a still sensor, not copies
        rows = np.flatnonzero(tied)
        copies = rows[(samples.acc[rows] == samples.acc[rows + 1]).all(axis=1)]
        if copies.size:
            keep = np.ones(len(samples.time), bool)
            keep[copies + 1] = False
            samples.take(keep)
            samples.notes.append(f"{copies.size:,} rows repeat the row before and are left out.")
            tied = np.delete(tied, copies)
    if tied.any():
        _spread(samples.time, tied)
        samples.notes.append(
            f"{tied.sum():,} rows have the time of the row before; they are spread evenly up to "
            "the next time."
        )


def _spread(time: NDArray, tied: NDArray) -> None:
    tick = usual_step(time)
    if tick > 2:
        raise ValueError(
            f"Many rows share each time, and the times are {tick:g} s apart; a spreadsheet may "
            "have rounded them. Use the device's original export."
        )
    first, last = np.flatnonzero(np.diff(tied, prepend=False, append=False)).reshape(-1, 2).T
    count = last - first + 1
    room = np.where(last + 1 < len(time), time[np.minimum(last + 1, len(time) - 1)], np.inf)
    room -= time[first]
    # The ticks at either end of a piece are only partly filled.
    opens = (first == 0) | (time[first] - time[first - 1] > 1.5 * tick)
    closes = room > 1.5 * tick
    inner = count[~(opens | closes)]
    full = np.where(opens | closes, np.maximum(count, np.median(inner if inner.size else 0)), count)
    spacing = np.minimum(room, tick) / full
    lead = np.where(opens, full - count, 0)
    for low in range(0, len(time), _STRETCH):
        rows = np.arange(low, min(low + _STRETCH, len(time)))
        run = np.searchsorted(first, rows, "right") - 1
        inside = (run >= 0) & (rows <= last[run])
        time[low : low + _STRETCH] += inside * (rows - first[run] + lead[run]) * spacing[run]


def find_start(samples: Samples, zone: tzinfo | None) -> pd.Timestamp | None:
    """Give the clock time of the first sample, and count the seconds from there."""
    origin = int(samples.origin) + round(samples.time[0] * SECOND)
    samples.time -= samples.time[0]
    if samples.clock == "utc":
        return pd.Timestamp(origin, tz=UTC).tz_convert(zone or samples.zone or UTC)
    return pd.Timestamp(origin) if samples.clock == "local" else None


def find_gaps(samples: Samples, max_gap: float | None) -> tuple[NDArray[np.intp], float]:
    """Find the breaks, and the mean rate between them."""
    steps, step = np.diff(samples.time), usual_step(samples.time)
    gap = steps > (max_gap or max(0.25, 4 * step))
    # Rows of other sensors between those of the accelerometer leave no hole in time.
    gap |= samples.resumes[1:] & (steps > 1.5 * step)
    breaks = np.flatnonzero(gap) + 1
    if len(breaks) == len(steps):
        raise ValueError(f"max_gap={max_gap} is shorter than the {step:g} s between samples.")
    late = steps > 1.5 * step
    if late.mean() < 0.1:  # a few dropped samples, rather than irregular sampling
        gap |= late
    return breaks, float(f"{(~gap).sum() / steps.sum(where=~gap):.7g}")

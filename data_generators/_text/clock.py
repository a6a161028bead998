"""Dates and clock times: their many spellings, the order of day and month, and time zones."""

import re
import warnings
from datetime import date, timedelta, tzinfo
from datetime import timezone as fixed_zone
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

SECOND = 10**9
DAY = 86_400 * SECOND
MISSING = np.iinfo(np.int64).min  # the integer behind NaT
_WIDTH = 48
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_ZONE = r"""\s*(?:(?P<half>[ap])\.?m\.?(?![a-z]))?
    \s*(?P<utc>z|utc|gmt)?(?:(?P<sign>[-+])(?P<hours>00):?(?P<minutes>00)?)?
    \s*(?P<name>[\[(].*|[a-z]+/[-a-z_/]*|[a-z]{2,4}t)?"""
# Hours ahead of UTC. CST, IST and others that several countries use are left out.
_SHORT_NAMES = {"GMT": 0, "UTC": 0, "WET": 0, "BST": 1, "WEST": 1, "CET": 1, "CEST": 2, "EET": 2}
_SHORT_NAMES |= {"EEST": 3, "JST": 9, "KST": 9, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13}
_SHORT_NAMES |= {"EDT": -4, "EST": -5, "CDT": -5, "MDT": -6, "MST": -7, "PDT": -7, "PST": -8}
# Matched against a stamp's layout: the stamp in lower case, with every digit written as 0.
_LAYOUT = re.compile(
    rf"""[\s']*(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]?\s+)?
    (?:(?P<a>0000|00?|[a-z]{{3,9}})(?:st|nd|rd|th)?(?P<mark>[-/. ])\ ?
       (?P<b>00?|[a-z]{{3,9}})(?:st|nd|rd|th)?[-/., ]\ ?(?P<c>0000|00?)(?!0)[.,]?)?
    [\st_]*
    (?:(?P<hour>00?):(?P<minute>00)(?::(?P<second>00)(?:(?P<point>[.,:_])(?P<part>0{{1,9}})0*)?)?
       {_ZONE})?\s*""",
    re.VERBOSE,
)
_COMPACT = re.compile(  # 20240513_143000.020
    rf"""(?P<a>0000)(?P<b>00)(?P<c>00)(?:[-\st_]?(?P<hour>00):?(?P<minute>00)
    (?::?(?P<second>00)(?P<point>[.,:_]?)(?P<part>0{{1,9}})?)?{_ZONE})?\s*""",
    re.VERBOSE,
)


class Stamps(NamedTuple):
    """Parsed stamps, in nanoseconds, with `MISSING` for what could not be read."""

    wall: NDArray[np.int64]  # since 1970 on the clock as written; since midnight if undated
    offset: NDArray[np.int64]  # ahead of UTC, where the stamp says
    dated: bool
    dayfirst: bool | None  # as given, or as the stamps show
    doubt: str | None  # a stamp that reads both ways, if nothing settled the order
    zone: tzinfo | None = None  # one that the stamps name, such as Europe/London
    note: str | None = None  # a reading that the caller should warn of


def parse_stamps(texts: ArrayLike, dayfirst: bool | None = None, yearfirst: bool = False) -> Stamps:
    """Parse dates, times of day or both. Stamps in doubt are read day first, and reported.

    Stamps that share a layout have their digits in the same places, so each layout is matched
    once and its numbers are read for all rows together, many times faster than ``strptime``.
    """
    texts = np.asarray(texts, dtype=object)
    try:
        raw = texts.astype(f"S{_WIDTH}")
    except UnicodeEncodeError:
        plain = [" ".join(str(text).split()).encode("ascii", "replace") for text in texts]
        raw = np.array(plain, dtype=f"S{_WIDTH}")
    digits = raw.view(np.uint8).reshape(-1, _WIDTH) - np.uint8(ord("0"))
    layouts = (digits * (digits > 9) + np.uint8(ord("0"))).view(raw.dtype).ravel()
    starts = np.flatnonzero(np.r_[True, layouts[1:] != layouts[:-1]][: len(raw)])
    kinds, kind = np.unique(layouts[starts], return_inverse=True)
    kind = np.repeat(kind, np.diff(np.r_[starts, len(raw)]))

    fields = np.full((6, len(raw)), MISSING)
    dated, note, named = False, None, []
    for index, layout in enumerate(kinds):
        shape = layout.decode().lower()
        match = _LAYOUT.fullmatch(shape) or _COMPACT.fullmatch(shape)
        if match and (match["a"] or match["hour"]):
            rows = np.flatnonzero(kind == index) if len(kinds) > 1 else slice(None)
            for field, values in zip(fields, _fields(match, digits[rows], yearfirst), strict=True):
                field[rows] = values
            if match["name"]:
                named.append(rows)
            if dayfirst is None and not yearfirst:
                note = note or _two_ways(str(texts[rows][0]))
            dated |= bool(match["a"])
    year, month, day, clock, offset, either = fields
    either = either == 1
    if dayfirst is None and either.any():
        dayfirst = _order(day[either], month[either], clock[either])
    doubts = either & (day != month) & (dayfirst is None)
    if dayfirst is not None and not dayfirst:
        day, month = np.where(either, month, day), np.where(either, day, month)

    valid = (clock >= 0) & (month >= 1) & (month <= 12) & (day >= 1)
    valid &= (year > 1700) & (year < 2200) if dated else year == 0
    months = np.where(valid & dated, (year - 1970) * 12 + month - 1, 0)
    low = months.min(initial=0)
    firsts = np.arange(low, months.max(initial=0) + 2).astype("M8[M]").astype("M8[D]").view("i8")
    days = firsts[months - low] + day - 1
    valid &= days < firsts[months - low + 1]
    doubt = str(texts[doubts.argmax()]) if doubts.any() else None
    wall, zone = np.where(valid, days * DAY + clock, MISSING), None
    for rows in named:
        name = re.split(r"[\s\d\[(]", str(texts[rows][0]).rstrip("]) "))[-1]
        own = _named_zone(name)
        zone = zone or own
        if offset[rows][0] != MISSING or not dated:
            continue
        if own or name.upper() in _SHORT_NAMES:
            offset[rows] = (
                _offsets(wall[rows], own) if own else _SHORT_NAMES[name.upper()] * 3600 * SECOND
            )
        else:
            note = note or f"{name!r} names no one zone, so the times are read on the local clock."
    return Stamps(wall, offset, dated, dayfirst, doubt, zone, note)


def _two_ways(text: str) -> str | None:
    """Point out a date with a short year, if that might as well come first."""
    match = re.match(r"[\s']*(\d\d)[-/](0[1-9]|1[0-2])[-/](0[1-9]|[12]\d|3[01])(?!\d)", text)
    if not match or match[1] == match[3]:
        return None
    return (
        f"The date in {text!r} reads two ways, and its year is taken to be 20{match[3]}. If it is "
        f"20{match[1]}, pass yearfirst=True; to confirm the reading, pass dayfirst=."
    )


def _named_zone(name: str) -> tzinfo | None:
    try:
        return as_zone(name) if "/" in name else None
    except ValueError:
        return None


def _offsets(wall: NDArray[np.int64], zone: tzinfo) -> NDArray[np.int64]:
    """Find each time's offset, telling the two passes of a repeated hour by their order."""
    local = pd.DatetimeIndex(wall.view("M8[ns]"))
    try:
        return wall - local.tz_localize(zone, ambiguous="infer").asi8
    except Exception:  # which one depends on the version of pandas
        return np.array([0 if time == MISSING else utc_offset(time, zone) for time in wall])


def _fields(
    match: re.Match[str], digits: NDArray[np.uint8], yearfirst: bool
) -> tuple[ArrayLike, ...]:
    """Year, month, day, time of day, offset, and whether month and day may be swapped."""

    def number(name: str) -> NDArray[np.int64]:
        value = np.zeros(len(digits), np.int64)
        if (match[name] or "").isalpha():
            return value + (_MONTHS.index(match[name][:3]) + 1 if match[name][:3] in _MONTHS else 0)
        for column in range(*match.span(name)):
            value = value * 10 + digits[:, column]
        return value

    hour, minute, second = number("hour"), number("minute"), number("second")
    valid = (minute < 60) & (second < 61) & (hour * 3600 + minute * 60 + second <= 86_400)
    if match["half"]:
        valid &= hour <= 12
        hour = hour % 12 + 12 * (match["half"] == "p")
    places = len(match["part"] or "")
    if match["point"] == ":":  # a count of milliseconds, not a decimal fraction
        places = max(places, 3)
    clock = (hour * 3600 + minute * 60 + second) * SECOND + number("part") * 10 ** (9 - places)
    clock = np.where(valid, clock, MISSING)
    offset: ArrayLike = MISSING
    if match["utc"] or match["sign"]:
        sign = -1 if match["sign"] == "-" else 1
        offset = sign * (number("hours") * 60 + number("minutes")) * 60 * SECOND
    if not match["a"]:
        return 0, 1, 1, clock, offset, False
    a, b, c = number("a"), number("b"), number("c")
    if match["a"] == "0000":
        return a, b, c, clock, offset, False
    if yearfirst and match["a"] == "00" and match["c"] != "0000":
        return a + 2000, b, c, clock, offset, False
    year = c if match["c"] == "0000" else c + 2000
    if match["a"].isalpha():
        return year, a, b, clock, offset, False
    return year, b, a, clock, offset, not match["b"].isalpha() and match["mark"] != "."


def _order(first: NDArray, second: NDArray, clock: NDArray) -> bool | None:
    """Whether the day comes first, from a number above 12 or a midnight within a minute."""
    if (first > 12).any() or (second > 12).any():
        return bool((first > 12).sum() >= (second > 12).sum())
    for row in np.flatnonzero(np.diff(clock) <= 60 * SECOND - DAY):
        steps = first[row + 1] - first[row], second[row + 1] - second[row]
        if steps in ((1, 0), (0, 1)):
            return bool(steps[0])
    return None


def order_error(stamp: str) -> ValueError:
    """Make the error for a date whose day and month could be either way round."""
    return ValueError(
        f"The date in {stamp!r} could be day/month or month/day, and no other date settles it. "
        "Pass dayfirst=True or dayfirst=False"
        + (", or yearfirst=True if it starts with the year." if _two_ways(stamp) else ".")
    )


def parse_datetimes(
    texts: ArrayLike,
    *,
    dayfirst: bool | None = None,
    timezone: str | tzinfo | None = None,
    yearfirst: bool = False,
) -> pd.DatetimeIndex:
    """Parse dates with or without times (``24:00`` and ``7:30 pm`` too); NaT where unreadable.

    The result is zone-aware if `timezone` is given or the stamps state their offsets. A time that
    the zone skips or repeats is read with the offset that held before the clocks changed.
    """
    stamps = parse_stamps(texts, dayfirst, yearfirst)
    if stamps.doubt:
        raise order_error(stamps.doubt)
    if stamps.note:
        warnings.warn(stamps.note, stacklevel=3)
    read = (stamps.wall != MISSING) & stamps.dated
    wall = np.where(read, stamps.wall, MISSING)
    stated = read & (stamps.offset != MISSING)
    zone = as_zone(timezone)
    if zone is None and stated.any():
        zone = stamps.zone or offset_zone(stamps.offset[stated][0])
    if zone is None:
        return pd.DatetimeIndex(wall.view("M8[ns]"))
    for row in np.flatnonzero(read):
        wall[row] -= stamps.offset[row] if stated[row] else utc_offset(wall[row], zone)
    return pd.DatetimeIndex(wall.view("M8[ns]"), tz="UTC").tz_convert(zone)


def as_time(
    value: str | date, name: str, dayfirst: bool | None = None, zone: tzinfo | None = None
) -> pd.Timestamp:
    """Read the argument ``name``: a date and time, as text or as an object."""
    stamp = parse_datetimes([str(value)], dayfirst=dayfirst, timezone=zone)[0]
    if stamp is pd.NaT:
        raise ValueError(f"{name}={value!r} is not a date and time like '2024-05-01 08:30'.")
    own = getattr(value, "tzinfo", None)
    return stamp.tz_convert(own) if own and not zone else stamp


def check_date_order(dayfirst: bool | None, yearfirst: bool) -> None:
    """Refuse anything but truth values."""
    for name, value in ("dayfirst", dayfirst), ("yearfirst", yearfirst):
        if value not in (None, True, False):
            raise ValueError(f"{name} must be True or False, not {value!r}.")


def as_zone(timezone: str | tzinfo | None) -> tzinfo | None:
    """Turn a name such as ``"Europe/London"`` or an offset such as ``"+01:00"`` into a zone."""
    if timezone is None or isinstance(timezone, tzinfo):
        return timezone
    try:
        if match := re.fullmatch(r"(?:GMT|UTC)? *([-+])(\d\d?)(?::?(\d\d))?", timezone):
            minutes = int(match[2]) * 60 + int(match[3] or 0)
            return offset_zone(int(f"{match[1]}{minutes}") * 60 * SECOND)
        return ZoneInfo(timezone)
    except (KeyError, ValueError, TypeError, OSError):
        raise ValueError(
            f"timezone={timezone!r} is not a known zone. "
            "Use a name such as 'Europe/London' or an offset such as '+01:00'."
        ) from None


def offset_zone(offset: int) -> tzinfo:
    """Make the zone that is always `offset` nanoseconds ahead of UTC."""
    return fixed_zone(timedelta(seconds=int(offset) // SECOND))


def utc_offset(wall: int, zone: tzinfo, *, later: bool = False) -> int:
    """Find how far a local time is ahead of UTC; `later` picks the second of a repeated hour."""
    local = pd.Timestamp(int(wall) // SECOND, unit="s").to_pydatetime()
    offset = local.replace(tzinfo=zone, fold=int(later)).utcoffset() or timedelta()
    return int(offset.total_seconds()) * SECOND

"""The starts and ends of diary entries, from dates and times as people type them."""

import re
import warnings
from datetime import tzinfo

import numpy as np
import pandas as pd

from .._text.clock import DAY, MISSING, SECOND, offset_zone, order_error, parse_stamps, utc_offset
from .entries import UNIX, Entry, Faults

Stamp = tuple[int, int]  # nanoseconds on the wall clock, and ahead of UTC

_LONGEST_NIGHT = 18  # hours: any longer, and an end before its start is more likely a slip
_WORDS = {"noon": "12:00 pm", "midday": "12:00 pm", "midnight": "12:00 am"}
_TIME_ALONE = re.compile(r"\d\d?:\d\d")
_LOOSE_TIME = re.compile(
    r"(?P<date>.*\d{4}.* |.*[-/.]\d\d?,? )?(?P<hour>\d\d?)(?:[.h:]?(?P<minute>\d\d))?"
    r" ?(?:h|uhr|(?P<half>[ap])\.? ?(?:m\.?)?)?"
)
_HALF = re.compile(r"\d ?[ap]\.?m")
_ONLY_24_HOUR = re.compile(r"(0\d|1[3-9]|2\d):")


def entry_times(
    entries: dict[int, Entry],
    dayfirst: bool | None,
    yearfirst: bool,
    zone: tzinfo | None,
    faults: Faults,
) -> pd.DataFrame:
    """Return ``start`` and ``end`` by row. What is missing is NaT, and what is wrong is a fault."""
    # 0.25 is 00:25, unless other times show that a spreadsheet wrote fractions of a day.
    times = [entry.get(column, "") for entry in entries.values() for column in ("start", "end")]
    fractions = any(re.fullmatch(r"0[.,]\d{3,}", text) for text in times)
    cells = {
        (row, column): _tidy(text, timed="date" not in column, fractions=fractions)
        for row, entry in entries.items()
        for column in ("date", "start", "end date", "end")
        if (text := entry.get(column))
    }
    stamps: dict[tuple[int, str], Stamp] = {}
    for alone in (True, False):
        keys = [key for key, text in cells.items() if bool(_TIME_ALONE.match(text)) == alone]
        parsed = parse_stamps([cells[key] for key in keys], dayfirst, yearfirst)
        if parsed.doubt:
            row = next(key[0] for key in keys if cells[key] == parsed.doubt)
            raise ValueError(f"row {row}: {order_error(parsed.doubt)}")
        if parsed.note:
            warnings.warn(parsed.note, stacklevel=4)
        for (row, column), wall, offset in zip(keys, parsed.wall, parsed.offset, strict=True):
            if wall == MISSING or (alone and "date" in column):
                faults.setdefault(
                    row,
                    f": cannot read the {column} {entries[row][column]!r}. "
                    "Write dates like 2024-05-13, and times like 19:30 or 7:30 pm",
                )
            else:
                stamps[row, column] = int(wall), int(offset)
    walls = _walls(list(entries), cells, stamps, faults)
    _check_swapped(cells, stamps)

    offsets = [offset for _, offset in stamps.values() if offset != MISSING]
    if zone is None and offsets:
        zone = parsed.zone or offset_zone(offsets[0])
    table = pd.DataFrame(index=list(entries))
    for column in "start", "end":
        moments = [
            walls[key] - _offset(row, walls[key], stamps[key][1], zone) if key in walls else MISSING
            for row in entries
            for key in [(row, column)]
        ]
        index = pd.DatetimeIndex(np.array(moments).view("M8[ns]"))
        table[column] = index if zone is None else index.tz_localize("UTC").tz_convert(zone)
    return table


def _walls(
    rows: list[int],
    cells: dict[tuple[int, str], str],
    stamps: dict[tuple[int, str], Stamp],
    faults: Faults,
) -> dict[tuple[int, str], int]:
    """Put each start and end on its day, and return them as nanoseconds on the wall clock."""

    def day_of(row: int, column: str) -> int | None:
        return stamps[row, column][0] // DAY * DAY if (row, column) in stamps else None

    walls, above = {}, None
    for row in rows:
        day = day_of(row, "date")
        if day is None and (row, "date") in cells:  # so the blank dates below are unknown too
            above = None
        if (row, "start") not in stamps:
            above = above if day is None else (day, day)
            continue
        start = stamps[row, "start"][0]
        if _TIME_ALONE.match(cells[row, "start"]):
            if day is None and above:  # a blank date continues from the entry above
                day = above[1] // DAY * DAY
                day += DAY * _next_morning(above, day + start)
                day = day if day + start >= above[0] else None
            if day is None:
                faults.setdefault(
                    row,
                    f": the start {cells[row, 'start']!r} has no date. Write it before the time or "
                    "in a column named date; for times since a recording began, pass start=",
                )
                continue
            start += day
        walls[row, "start"] = end = start
        if (row, "end") in stamps:
            end = stamps[row, "end"][0]
            if _TIME_ALONE.match(cells[row, "end"]):
                day = day_of(row, "end date")
                end += start // DAY * DAY if day is None else day
                end += DAY * (day is None and end < start)
                if day is None and (
                    slip := _slip(cells[row, "start"], cells[row, "end"], start, end)
                ):
                    faults.setdefault(row, slip)
                    end = start
            walls[row, "end"] = end
        if above and _next_morning(above, start):
            warnings.warn(
                f"row {row} follows a late entry but starts early on the same date, at "
                f"{pd.Timestamp(start)}. If it belongs to the night after, give it the next date.",
                stacklevel=5,
            )
        above = start, max(start, end)
    return walls


def _tidy(text: str, *, timed: bool, fractions: bool) -> str:
    """Respell 7pm, 19.30, 19h30, 1930, noon and a spreadsheet's day numbers for `parse_stamps`."""
    text = " ".join(text.split()).lstrip("'")
    if re.search(r"\d:\d\d.*[A-Za-z]/[A-Z]", text):  # the name of a zone keeps its capitals
        return text
    if match := re.fullmatch(UNIX, text):
        return f"{pd.Timestamp(int(match[1]), unit='s')}.{match[2] or 0}z"
    text = text.lower()
    if re.fullmatch(r"[3-6]\d{4}([.,]\d+)?", text) or (
        fractions and re.fullmatch(r"0[.,]\d+", text)
    ):
        days = float(text.replace(",", "."))
        time = (pd.Timestamp("1899-12-30") + pd.Timedelta(days=days)).round("s")
        return str(time if days > 1 else time.time())
    text = _WORDS.get(text.removeprefix("12 "), text)
    if timed and (match := _LOOSE_TIME.fullmatch(text)):
        half = f" {match['half']}m" if match["half"] else ""
        return f"{match['date'] or ''}{match['hour']}:{match['minute'] or '00'}{half}"
    return text


def _next_morning(above: tuple[int, int], start: int) -> bool:
    """Whether a start would follow on from the entry above, if it were a day later."""
    earlier = above[0] // DAY * DAY <= start < above[0]
    return earlier and 0 <= start + DAY - above[1] < DAY / 6


def _check_swapped(cells: dict[tuple[int, str], str], stamps: dict[tuple[int, str], Stamp]) -> None:
    """Catch a spreadsheet that took 12/05 for 5 December and left 13/05 as text."""
    dates = {key: pd.Timestamp(wall) for key, (wall, _) in stamps.items()}
    months = {dates[key].month for key in cells if re.match(r"\d\d?[-/]\d\d?[-/]", cells[key])}
    for key, date in dates.items():
        if re.match(r"\d{4}-", cells[key]) and date.day in months and date.month not in months:
            warnings.warn(
                f"row {key[0]} is dated {date:%d %B}, unlike the dates typed as text. If a "
                "spreadsheet swapped its day and month, write all dates like 2024-05-13.",
                stacklevel=4,
            )
            return


def _slip(first: str, last: str, start: int, end: int) -> str:
    """Describe a long entry that a missing am or pm, or a slip, explains better."""
    hours = (end - start) / SECOND / 3600
    unmarked = [text for text in (first, last) if not _HALF.search(text)]
    twelve_hour = unmarked and not any(_ONLY_24_HOUR.match(text.split()[-1]) for text in unmarked)
    if (twelve_hour and hours > 12) or (hours > _LONGEST_NIGHT and 0 < end % DAY < start % DAY):
        return (
            f": {first!r} to {last!r} would last {hours:.1f} hours. Check the times and their am "
            "or pm; if they are right, write the date before the end's time"
        )
    return ""


def _offset(row: int, wall: int, stated: int, zone: tzinfo | None) -> int:
    if zone is None or stated != MISSING:
        return 0 if zone is None else stated
    offset = utc_offset(wall, zone)
    if offset != utc_offset(wall, zone, later=True):
        warnings.warn(
            f"row {row}: the clocks changed around {pd.Timestamp(wall)}. It is read on the clock "
            "from before the change; to say otherwise, add an offset such as +01:00.",
            stacklevel=2,
        )
    return offset

"""Read a diary of activities, as people type it."""

import re
import unicodedata
import warnings
from datetime import date, datetime, tzinfo
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from lar_core.wearer.segment_tables import NOT_TAGGED, NOT_TEXT

from .._text.clock import as_time, as_zone, check_date_order
from .._text.other_formats import refuse_other_formats
from .._text.text_file import TextFile, read_rows, read_text
from .calendars import read_calendar
from .ends import end_by_duration, end_by_next_start
from .entries import Entry, Faults, choose, date_day_numbers, find_entries, keep_chosen
from .entry_times import entry_times
from .header import Columns, check_header, find_header, is_header
from .label_files import NEEDS_START, in_seconds, label_table, label_times, pair_events, read_eaf
from .overlaps import settle
from .workbook import read_archive


def read_diary(
    path: str | PathLike[str],
    *,
    timezone: str | tzinfo | None = None,
    dayfirst: bool | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    columns: Columns | None = None,
    first_day: str | date | None = None,
    start: str | datetime | None = None,
    yearfirst: bool = False,
    strict: bool = False,
    select: str | list[str] | None = None,
    until: str | date | None = None,
) -> pd.DataFrame:
    r"""Read a typed diary, a time tracker's or calendar's export, or a file of labels.

    An entry has a start, an activity, and an end or a duration; in a log of starts it lasts until
    the next. Where two overlap the shorter wins, and rows that cannot be used are left out. One
    warning lists both.

    "Your own recording" shows it in use, and "Diaries, timelines and saved models" lists the
    spellings that it accepts.

    Parameters
    ----------
    path : str or path
    timezone : str or tzinfo, optional
        The zone of the diary's clock, such as ``"Europe/London"``. Without it the times have no
        zone, unless they state an offset.
    dayfirst : bool, optional
        Whether 01/02/2024 is in February. Needed only if no date in the file settles it.
    encoding : str, optional
        Of a text file. Detected by default.
    sheet : str, optional
        Needed only if several sheets of a workbook hold diaries.
    columns : dict or sequence, optional
        The file's name, or position from 0, for any of "start", "end", "activity", "date",
        "end date" and "duration"; or ``(start, end, activity)``.
    first_day : str or date, optional
        The date of day 1, for a diary that numbers its days.
    start : str or datetime, optional
        When the recording began, for labels that are timed from there.
    yearfirst : bool
        Whether 24-05-13 is in 2024.
    strict : bool
        Whether to refuse a diary with overlaps or faulty rows, listing them all.
    select : str or list of str, optional
        Which person, observation, tier or calendar to read: a name for each that is asked about.
    until : str or datetime, optional
        The latest time at which an endless series in a calendar may start an entry.

    Returns
    -------
    DataFrame
        ``start``, ``end`` (exclusive) and ``activity``, in order of time. Labels that differ only
        in spaces, letter case, Unicode form or a final full stop get one spelling.

    Raises
    ------
    ValueError
        If a column is missing, or no entry can be used. Rows are numbered as in a spreadsheet.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder, "diary.csv")
    ...     _ = path.write_text("date,start,end,activity\n2024-05-13,12:00,12:30,lunch")
    ...     read_diary(path)["activity"].tolist()
    ['lunch']
    """
    file, zone = Path(path).expanduser(), as_zone(timezone)
    check_date_order(dayfirst, yearfirst)
    day_one = None if first_day is None else as_time(first_day, "first_day", dayfirst)
    begins = None if start is None else as_time(start, "start", dayfirst, zone)
    last = None if until is None else as_time(until, "until", dayfirst, zone).to_pydatetime()
    faults: Faults = {}
    answers = [str(s) for s in (select if isinstance(select, list) else [select]) if s is not None]
    try:
        rows = _read_cells(file, encoding, sheet, answers, last, faults)
        entries, names = _read_entries(rows, columns, begins is not None, answers, faults)
        if begins is not None:
            diary = label_times(entries, names, begins, faults)
        else:
            date_day_numbers(entries, day_one)
            diary = entry_times(entries, dayfirst, yearfirst, zone, faults)
        diary["activity"] = _one_spelling([entry.get("activity", "") for entry in entries.values()])
        remark = ""
        if "duration" in names and "end" not in names:
            end_by_duration(diary, entries, names["duration"], begins is not None, faults)
        elif not {"end", "status"} & set(names):
            diary = end_by_next_start(diary, faults)
            remark = "it has no ends, so each entry lasts until the next start. "
        return settle(diary, faults, strict, f"{file.name}: {remark}")
    except ValueError as error:
        message = str(error)
        raise ValueError(message if file.name in message else f"{file.name}: {message}") from None


def _read_entries(
    rows: list[list[str]], columns: Columns | None, timed: bool, select: list[str], faults: Faults
) -> tuple[dict[int, Entry], dict[str, str]]:
    """Return the entries by row, and the file's name for each kind of column."""
    top, kinds = find_header(rows, columns)
    headed = "start" in kinds and not any(re.fullmatch(r"\d[\d:.,]*", cell) for cell in rows[top])
    if labels := [] if columns else label_table(rows, headed, select):
        (header, *rows), top = labels, -1
        kinds = {"start": 3, header[4].split()[0]: 4, "activity": 5}
    else:
        check_header(rows, top, kinds)
        header = rows[top] if top >= 0 else []
    names = {kind: "".join(header[i : i + 1]) for kind, i in kinds.items()}
    entries = find_entries(rows, top, kinds, faults)
    other = {name: i for i, name in enumerate(header) if i not in kinds.values()}
    spare = {n: {row: "".join(rows[row - 1][i:][:1]) for row in entries} for n, i in other.items()}
    keep_chosen(entries, spare, select, faults)
    if "status" in kinds:
        pair_events(entries, spare, faults)
        names["start"] = names["end"] = names["start"] + " (s)" * ("Observation id" in header)
    if not timed and (labels or in_seconds(entries, names["start"])):
        hint = " If they are clock times, add a header and dates." * bool(labels)
        raise ValueError(NEEDS_START + hint)
    return entries, names


def _read_cells(
    file: Path, encoding: str | None, sheet: str | None, select: list[str], *series: Any
) -> list[list[str]]:
    with file.open("rb") as raw:
        top = raw.read(4000)
    if b"<ANNOTATION_DOCUMENT" in top.replace(b"\0", b""):
        read_text(TextFile(file))  # for the limit on its size
        return read_eaf(file, select)
    refuse_other_formats(file)
    if not top.startswith(b"PK\x03\x04"):
        text = TextFile(file, encoding)
        calendar = "".join(text.head[:9]).strip().upper().startswith("BEGIN:VCALENDAR")
        # BORIS lists media with semicolons and bars, so only its header shows the separator.
        text.head = [line for line in text.head if "Behavior type" in line][:1] or text.head
        rows = read_calendar(read_text(text), *series) if calendar else read_rows(text)
        for number, row in enumerate(rows, 1):
            if "\N{REPLACEMENT CHARACTER}" in "".join(row):
                raise ValueError(
                    f"{file.name}: row {number} has characters that are lost, or are not "
                    f"{text.encoding}. Retype them, or pass encoding=."
                )
        if text.cut_short:
            raise ValueError(f"{file.name} is cut short, so entries are missing.")
        if text.guessed:
            sample = next((cell for row in rows for cell in row if not cell.isascii()), "")
            warnings.warn(
                f"{file.name} is not UTF-8, and was read as {text.encoding}. "
                f"If {sample!r} looks wrong, pass encoding=.",
                stacklevel=3,
            )
        return rows
    calendars, sheets = read_archive(file)
    if calendars:
        chosen = b"\n".join(calendars[name] for name in choose("calendar", [*calendars], select))
        return read_calendar(chosen.decode(encoding or "utf-8-sig"), *series)
    names = [name for name, rows in sheets.items() if any(map(is_header, rows[:1000]))]
    names = names or [name for name, rows in sheets.items() if rows]
    if sheet not in sheets and (sheet is not None or len(names) > 1):
        raise ValueError(f"{file.name}: choose one of the sheets {names} with sheet=.")
    return sheets[sheet or names[0]] if sheet or names else []


def _one_spelling(labels: list[str]) -> list[str]:
    """Spell each label in lower case if the diary ever does, and otherwise as it first does."""
    tidy = []
    for label in labels:
        label = label[1:] if label.startswith("'") and NOT_TEXT.match(label) else label
        label = re.sub("[\N{ZERO WIDTH SPACE}\N{SOFT HYPHEN}\N{WORD JOINER}]", "", label)
        tidy.append(" ".join(unicodedata.normalize("NFC", label).split()))
    spelling = {NOT_TAGGED: NOT_TAGGED}
    for label in sorted(tidy, key=lambda label: (not label.islower(), label.endswith("."))):
        spelling.setdefault(_key(label), label)
    return [spelling[_key(label)] for label in tidy]


def _key(label: str) -> str:
    return unicodedata.normalize("NFKC", label).casefold().removesuffix(".")

"""The entries below a diary's header, as cells of text."""

import re
from datetime import timedelta

import pandas as pd

from .header import is_header

Entry = dict[str, str]  # the cells that are not blank, by the kind of their column
Spare = dict[str, dict[int, str]]  # the cells of the other columns, by name and row
Faults = dict[int, str]  # by row: what is wrong, to follow "row 5"

UNIX = r"([12]\d{9})\.?((?<=\.)\d+|\d{3})?"  # seconds or milliseconds since 1970
_TOTAL = re.compile(r"(?i)\W*(grand |sub)?(totals?|sum|summary|summe|gesamt|percent)\b")
_WHOSE = r"(observation|tier|subj(ect)?|participant|person|patient|wearer|user)"
_PART = r"(\d+(?:[.,]\d+)?) ?(h|m|s)(?:ours?|rs?|in(?:ute)?s?|ec(?:ond)?s?)?\b"


def find_entries(
    rows: list[list[str]], top: int, kinds: dict[str, int], faults: Faults
) -> dict[int, Entry]:
    """Return each entry, keyed by the number of its row. Totals and repeated headers are none."""
    header = rows[top] if top >= 0 else []
    cells = {
        number: {kind: row[i] for kind, i in kinds.items() if any(row[i : i + 1])}
        for number, row in enumerate(rows[top + 1 :], top + 2)
    }
    needed = {"start", "activity"} | {"end" if "end" in kinds else "duration"} & set(kinds)
    whole = [n for n, e in cells.items() if needed <= set(e) and re.search(r"\d", e["start"])]
    entries, date = {}, ""
    for number, entry in cells.items():
        row = rows[number - 1]
        if not entry or row == header or (row[0].startswith("#") and not any(row[1:])):
            continue
        total = _TOTAL.match(next(cell for cell in row if cell))
        heading = not re.search(r"\d", "".join(row)) and (total or set(row) & set(header) - {""})
        total = total if not re.search(r"\d", entry.get("start", "")) else None
        if (total or heading and not is_header(row)) and whole and number > whole[-1]:
            break
        if total:
            continue
        if set(entry) == {"date"}:  # a heading for the entries below
            date = entry["date"]
            continue
        if header and any(row[len(header) :]):
            faults[number] = (
                " has more cells than the header. Name the extra column, or put quotation marks "
                "around a label that holds the separator"
            )
        if entry.pop("all day", "").lower() in ("true", "yes", "1"):
            faults[number] = " is an all-day event"
        for kind in "start", "end", "duration", "activity":
            if kind in needed and kind not in entry:
                faults.setdefault(number, f" has no {kind}")
        if "duration" not in needed:
            entry.pop("duration", None)
        entries[number], date = {"date": date} | entry, ""
    if not entries:
        raise ValueError(f"there are no entries below the header in row {top + 1}.")
    return entries


def choose(what: str, names: list[str], select: list[str]) -> list[str]:
    """Return the name to keep, using up the first of ``select`` if it is one. "*" keeps all."""
    found = list(dict.fromkeys(names))
    if select and (select[0] in found or select[0] == "*" and len(found) > 1):
        return found if (name := select.pop(0)) == "*" else [name]
    if len(found) > 1:
        raise ValueError(f"choose its {what} from {found} with select= (a list, if asked again).")
    return found


def keep_chosen(entries: dict[int, Entry], spare: Spare, select: list[str], faults: Faults) -> None:
    """Drop the entries of other people, observations and tiers, in place."""
    for name in filter(re.compile(rf"(?i){_WHOSE}[ _.]?(id|name|no\.?)?|p?id").fullmatch, spare):
        owners, owner, date = {}, "", ""
        for row, entry in entries.items():  # a blank repeats the name above, except in BORIS
            owners[row] = owner = spare[name][row] or owner * ("status" not in entry)
        if name.lower() != "id" or len(set(owners.values())) < len(owners):  # or it numbers rows
            kept = choose(name, list(owners.values()), select)
            for row, entry in list(entries.items()):  # a date may stand on someone else's row
                entry["date"], date = entry["date"] or date, ""
                if owners[row] not in kept:
                    date, _ = entries.pop(row)["date"], faults.pop(row, None)
    if select:
        raise ValueError(f"select= asks for {select}, but the file offers no such choice.")


def date_day_numbers(entries: dict[int, Entry], first_day: pd.Timestamp | None) -> None:
    """Replace day numbers by dates, in place. Day 1 is ``first_day``."""
    for row, entry in entries.items():
        for kind in "date", "end date":
            if match := re.fullmatch(r"(?i)(?:day ?)?(\d{1,3})(?:\.0)?", entry.get(kind, "")):
                if first_day is None:
                    raise ValueError(
                        f"row {row} has the day number {entry[kind]!r} in place of a date. Pass "
                        "the date of day 1, as in first_day='2024-05-13'."
                    )
                entry[kind] = str(first_day.date() + timedelta(int(match[1]) - 1))


def as_seconds(text: str, unit: float | None, short: float = 60) -> float | None:
    """Read 1:30:00, 1h 30min, or a number of ``unit`` seconds; 1:30 is 90 times ``short``."""
    text = text.lower().replace(",", ".")
    if re.fullmatch(r"\d+(:\d\d?){1,2}(\.\d+)?", text):
        parts = list(map(float, text.split(":")))
        seconds = sum(part * 60**i for i, part in enumerate(reversed(parts)))
        seconds *= short if len(parts) == 2 else 1
    elif re.fullmatch(rf"({_PART}[ .]*)+", spaced := re.sub(r"(?<=[a-z])(?=\d)", " ", text)):
        sizes = {"h": 3600, "m": 60, "s": 1}
        seconds = sum(float(n) * sizes[letter] for n, letter in re.findall(_PART, spaced))
    elif unit and re.fullmatch(r"\d+\.?\d*|\.\d+", text):
        seconds = float(text) * unit
    else:
        return None
    return seconds if seconds < 1e9 else None

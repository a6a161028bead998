"""Labels timed from a recording's start, as Audacity, BORIS and ELAN write them."""

import re
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd

from .entries import UNIX, Entry, Faults, as_seconds
from .header import stated_unit

NEEDS_START = (
    "its times are seconds from the start of a recording, and not clock times. Pass that start, "
    "as in start=recording.start or start='2024-05-13 09:00'."
)
_NUMBER = re.compile(r"\d+([.,]\d*)?")
_CLOCK = re.compile(r"([01]?\d|2[0-4])([.,]?[0-5]\d)?|0[.,]\d+|[3-6]\d{4}([.,]\d+)?")


def bare_labels(rows: list[list[str]]) -> dict[str, int]:
    """Return the columns of a label file with no header: two times, and a label at the end."""
    first = next((row for row in rows if any(row)), [])
    shapes = [
        (":" in cell, "." in cell or "," in cell) if as_seconds(cell, 1) is not None else None
        for cell in first[:-1]
    ]
    # ELAN gives each time in up to three spellings, so the end is the next one like the start.
    times = [i for i, shape in enumerate(shapes) if shape]
    alike = [i for i in times if shapes[i] == shapes[times[0]]] if len(times) > 2 else times
    if len(alike) < 2 or any(re.search(r"\d[-/]\d", cell) for cell in first[:-1]):
        return {}
    return {"start": alike[0], "end": alike[1], "activity": len(first) - 1}


def read_eaf(path: Path) -> list[list[str]]:
    """Return the timed annotations of every tier of an ELAN file, as a table."""
    try:
        root = ElementTree.parse(path).getroot()
    except ElementTree.ParseError as error:
        raise ValueError(f"it is a damaged ELAN file: {error}.") from None
    slots = {s.get("TIME_SLOT_ID"): s.get("TIME_VALUE", "") for s in root.iter("TIME_SLOT")}
    rows = [["start (ms)", "end (ms)", "activity"]]
    for note in root.iter("ALIGNABLE_ANNOTATION"):
        times = [slots.get(note.get(f"TIME_SLOT_REF{side}"), "") for side in "12"]
        rows.append([*times, note.findtext("ANNOTATION_VALUE", "").strip()])
    return rows


def in_seconds(entries: dict[int, Entry], name: str) -> bool:
    """Tell whether starts count from a recording's start, by their column's name or their look."""
    times = [e[kind] for e in entries.values() for kind in ("start", "end") if kind in e]
    if any(re.fullmatch(UNIX, text) for text in times):
        return False
    numbers = bool(times) and all(map(_NUMBER.fullmatch, times))
    odd = sum(not _CLOCK.fullmatch(text) for text in times)
    stated = stated_unit(name) in (1, 0.001) or " - hh:mm:ss" in name.lower()
    undated = not any(entry["date"] for entry in entries.values())
    serial = numbers and all(re.match(r"[3-6]\d{4}\b", text) for text in times)
    return stated or numbers and not serial and (undated or odd > len(times) / 4)


def label_times(
    entries: dict[int, Entry], names: dict[str, str], start: pd.Timestamp, faults: Faults
) -> pd.DataFrame:
    """Return ``start`` and ``end`` by row, counted from ``start``. An end may be NaT."""
    spans = {}
    for row, entry in entries.items():
        read = {
            kind: as_seconds(entry[kind], stated_unit(names[kind]) or 1, short=1)
            for kind in ("start", "end")
            if kind in entry
        }
        for kind in (kind for kind, seconds in read.items() if seconds is None):
            faults.setdefault(row, f": cannot read the {kind} {entry[kind]!r} as time since start=")
        spans[row] = read.get("start"), read.get("end")
    table = pd.DataFrame.from_dict(spans, "index", float, ["start", "end"])
    return table.apply(lambda seconds: start + pd.to_timedelta(seconds, "s").dt.round("us"))


def pair_events(entries: dict[int, Entry], faults: Faults) -> None:
    """Give each START row of BORIS the time of its STOP row as its end, in place."""
    began: dict[str, int] = {}
    for row, entry in list(entries.items()):
        status, activity = entry.pop("status", ""), entry.get("activity", "")
        if status == "STOP" and activity in began and "start" in entry:
            entries[began.pop(activity)]["end"] = entries.pop(row)["start"]
        elif status == "START":
            began[activity] = row
    for row in (row for row, entry in entries.items() if "end" not in entry):
        faults.setdefault(row, " has no end")

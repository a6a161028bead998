"""Labels timed from a recording's start, as Audacity, BORIS and ELAN write them."""

import re
import warnings
from itertools import product
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd

from .entries import UNIX, Entry, Faults, Spare, as_seconds, choose
from .header import stated_unit

NEEDS_START = (
    "its times are seconds from the start of a recording, and not clock times. Pass that start, "
    "as in start=recording.start or start='2024-05-13 09:00'."
)
_NUMBER = re.compile(r"\d+([.,]\d*)?")
_CLOCK = re.compile(r"([01]?\d|2[0-4])([.,]?[0-5]\d)?|0[.,]\d+|[3-6]\d{4}([.,]\d+)?")
_TIME_NAME = re.compile(r"(.+) - (hh:mm:ss[.:]\w+|ss\.msec|msec|PAL.*|NTSC.*|SMPTE.*)")
_FRAMES = re.compile(r"(\d+:\d\d:\d\d)[:;](\d\d)")
_OFFSET = "The media's offset of {} ms is not added: start= is when the file's own times are 0."
_GUESS = "The times are read in {}. To settle it, add a header with 'start (s)' or 'start (ms)'."


def read_eaf(path: Path, select: list[str]) -> list[list[str]]:
    """Return the annotations of the chosen tier. Those without times share their parent's."""
    try:
        root = ElementTree.parse(path).getroot()
    except ElementTree.ParseError as error:
        raise ValueError(f"it is a damaged ELAN file: {error}.") from None
    if offsets := {m.get("TIME_ORIGIN", "0") for m in root.iter("MEDIA_DESCRIPTOR")} - {"0"}:
        warnings.warn(_OFFSET.format(" and ".join(sorted(offsets))), stacklevel=4)
    slots = {s.get("TIME_SLOT_ID"): s.get("TIME_VALUE", "nan") for s in root.iter("TIME_SLOT")}
    notes = {n: t.get("TIER_ID", "") for t in root.iter("TIER") for n in t.findall("ANNOTATION/*")}
    spans, parts = {}, dict[tuple[str, str | None], list[ElementTree.Element]]()
    for note, tier in notes.items():
        spans[note] = np.array([slots.get(note.get(f"TIME_SLOT_REF{i}")) for i in "12"], float)
        parts.setdefault((tier, note.get("ANNOTATION_REF")), []).append(note)
    ids = {note.get("ANNOTATION_ID", ""): note for note in notes}
    while ready := {k: s for k in parts if k[1] in ids and (s := spans[ids[k[1]]]).min() >= 0}:
        for key, (first, last) in ready.items():
            edges = np.linspace(first, last, len(parts[key]) + 1)
            spans |= {note: edges[i : i + 2] for i, note in enumerate(parts.pop(key))}
    labels = {note: note.findtext("ANNOTATION_VALUE", "").strip() for note in notes}
    chosen = choose("tier", [notes[note] for note in notes if labels[note]], select)
    rows = [[*map("{:.0f}".format, spans[n]), labels[n]] for n in notes if notes[n] in chosen]
    return [["start (ms)", "end (ms)", "activity"], *rows]


def label_table(rows: list[list[str]], headed: bool, select: list[str]) -> list[list[str]]:
    """Rewrite ELAN's text, or labels with no header, row for row below a new header. Or give []."""
    named = next((r for r in rows[:99] if sum(map(bool, map(_TIME_NAME.fullmatch, r))) > 1), [])
    width = max(map(len, rows), default=0) + 1
    rows = [[""] * width if row == named else row + [""] * (width - len(row)) for row in rows]
    # Media and file names have rows of their own, as do Audacity's frequencies.
    body = {i: r for i, r in enumerate(rows) if any(r[1:]) and not re.match(r"\\$|#file:", r[0])}
    times = {m[1]: j for j, n in [*enumerate(named)][::-1] if (m := _TIME_NAME.fullmatch(n))}
    if len(times) > 1 and not named[0].startswith("End"):  # a column for each tier
        cells = ((j, name, row[j]) for j, name in enumerate(named) for row in body.values())
        tiers = {name: j for j, name, cell in cells if cell and not cell.endswith(".eaf")}
        chosen = choose("tier", [name for name in tiers if not _TIME_NAME.fullmatch(name)], select)
        (begin, end, *_), labels, lead = sorted(times.values()), [tiers[n] for n in chosen], 0
        body = {i: row for i, row in body.items() if any(row[j] for j in labels)}
        unit = "ms" if named[begin].endswith(" msec") else "s"
    elif not (headed or named) and (layout := _layout([*body.values()][:1000])):
        (begin, end, *labels), lead, unit = layout[:3], layout[0], layout[3]
    else:
        return []
    if offsets := re.findall(r" -- offset: (-?[1-9]\d*)", "\n".join(row[0] for row in rows)):
        warnings.warn(_OFFSET.format(" and ".join(offsets)), stacklevel=4)
    frames = [int(m[2]) for r in body.values() for j in (begin, end) if (m := _FRAMES.match(r[j]))]
    frames += [29 if "NTSC" in name else 49 * ("50" in name) for name in named[begin:][:1]]
    rate, file = next((rate for rate in (25, 30) if max(frames, default=0) < rate), 50), ""
    second = "duration" if named and re.match("(?i)dur|dauer", named[end]) else "end"
    table = [["observation", "tier", "participant", f"start ({unit})", f"{second} ({unit})"]]
    for i, row in enumerate(rows):
        file = next((cell.lstrip("#") for cell in row[::-1] if cell.endswith(".eaf")), file)
        for j in begin, end:
            row[j] = _FRAMES.sub(lambda m: f"{m[1]}.{int(m[2]) * 1000 // rate:03}", row[j])
        note = row[begin], row[end], next((row[j] for j in labels if row[j]), "")
        table.append([file, *[*row[:lead], "", ""][:2], *note] if i in body else [])
    return table


def _layout(rows: list[list[str]]) -> tuple[int, int, int, str] | None:
    """Find the columns of the start, the end and the label, and the unit of the times."""
    seconds = np.array([[as_seconds(_FRAMES.sub(r"\1", c), 1, 1) for c in r] for r in rows], float)
    # ELAN spells each of 2 or 3 times in up to 4 ways. Labels may be numbers, so times must add up.
    for size, count, lead in product((4, 3, 2, 1), (3, 2), range(seconds.shape[-1])[::-1]):
        label, texts = lead + count * size, [c for r in rows for c in r[lead::size][:count]]
        if label + 1 >= seconds.shape[-1] or re.search(r"\d[-/]\d+[-/]\d", str(rows[0][:label])):
            continue
        times = seconds[:, lead:label].reshape(-1, count, size).T
        errors = [abs(times * k - times[0]) / max(k, 1) for k in (1e-3, 1, 1e3)]
        (a, b, *length), agree = times[0], np.min(errors, 0).max((0, 1)) < 1
        slack = 1.5 if _FRAMES.match(texts[0]) else 0.002
        if np.mean(agree & (abs(b - a - length[0]) < slack if length else b >= a)) > 0.5:
            marks = set(re.findall(r"[.,]\d+|:", " ".join(texts)))
            ms = marks <= {".0"} and any(b > (86_400 if marks or label < 3 else 999 * (label < 4)))
            if ms if marks else label <= 3:  # ELAN's own layout would have settled it
                warnings.warn(_GUESS.format("ms" if ms else "s"), stacklevel=5)
            return lead, lead + size, label, "ms" if ms else "s"
    return None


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


def pair_events(entries: dict[int, Entry], spare: Spare, faults: Faults) -> None:
    """Give each START row of BORIS the time of its STOP row as its end, in place."""
    began, details = dict[object, int](), [n for n in spare if re.match("(?i)subject|modifier", n)]
    for row, entry in list(entries.items()):
        status = entry.pop("status", "")
        activity = entry.get("activity", ""), *(spare[name][row] for name in details)
        if status == "STOP" and activity in began and "start" in entry:
            entries[began.pop(activity)]["end"] = entries.pop(row)["start"]
        elif status == "START":
            began[activity] = row
    for row in (row for row, entry in entries.items() if "end" not in entry):
        faults.setdefault(row, " has no end")

"""Ends for the entries of a diary that has no column of them."""

import re

import pandas as pd

from .entries import Entry, Faults, as_seconds
from .header import stated_unit

_STOP = re.compile(r"(?i)(stop(ped)?|end|done|finish(ed)?|off|-+)\.?")


def end_by_duration(
    diary: pd.DataFrame, entries: dict[int, Entry], name: str, labels: bool, faults: Faults
) -> None:
    """Set the ends from the column ``name``. In a file of ``labels``, a bare number is seconds."""
    unit, short = stated_unit(name) or labels, 1 if labels or "(mm:ss" in name.lower() else 60
    seconds = [as_seconds(entry.get("duration", ""), unit, short) for entry in entries.values()]
    for (row, entry), length in zip(entries.items(), seconds, strict=True):
        if length is None and row not in faults:
            faults[row] = (
                f": cannot read the duration {entry['duration']!r}. Write it like 1:30 or 90 min, "
                f"or name the column '{name} (min)'"
            )
    lengths = pd.to_timedelta(pd.Series(seconds, diary.index, float), "s")
    diary["end"] = diary["start"] + lengths.dt.round("us")


def end_by_next_start(diary: pd.DataFrame, faults: Faults) -> pd.DataFrame:
    """End each entry at the next start. A row that says "stop" only ends the one before."""
    ordered = diary["start"].dropna().sort_values(kind="stable")
    diary["end"] = ordered.shift(-1)
    stops = diary["activity"].map(lambda label: bool(_STOP.fullmatch(label)))
    for row, before in zip(diary.index[1:], diary.index[:-1], strict=True):
        if pd.isna(diary.at[row, "start"]):  # or it would run on through the lost entry
            diary.at[before, "end"] = pd.NaT
    for row in diary.index[diary["end"].isna() & ~stops]:
        faults.setdefault(row, " has no end")
    return diary[~stops]

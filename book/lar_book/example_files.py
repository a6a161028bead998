"""Device files and diaries, simulated and real, for "Your own recording"."""

from pathlib import Path

import numpy as np
import pandas as pd

from data_generators import simulate_wrist_day
from data_generators.public.sources import open_data_set

_PERSON, _DAYS, _DIARY_DAYS = 1, 4, 3
_MONDAY = pd.Timestamp("2024-05-13")
_EVERY = 2  # samples: 10 Hz keeps the file small
_GRAVITY = 9.80665


def write_example_files(folder: str | Path) -> tuple[Path, Path]:
    """Write four simulated days and a diary of the first three; return the two paths.

    The recording is a logger's table, in Unix milliseconds and m/s², with gaps while the watch is
    off. The diary has a date column, 12-hour times to the minute, and untidy labels.
    """
    samples, entries = [], []
    for number in range(_DAYS):
        day = simulate_wrist_day(_PERSON, number + 1)
        midnight = _MONDAY + pd.Timedelta(days=number)
        unix = midnight.tz_localize("Europe/London").timestamp() + day.time[::_EVERY]
        samples.append(np.column_stack([1000 * unix, _GRAVITY * day.acc[::_EVERY]]))
        if number < _DIARY_DAYS:
            entries.append(_typed(day.diary, midnight))
    recording, diary = Path(folder, "watch.csv"), Path(folder, "diary.csv")
    with recording.open("w", encoding="utf-8") as file:
        file.write("timestamp (ms),x (m/s^2),y (m/s^2),z (m/s^2)\n")
        for table in samples:  # several times quicker than to_csv
            file.write("%.0f,%.2f,%.2f,%.2f\n" * len(table) % tuple(table.ravel().tolist()))
    pd.concat(entries).to_csv(diary, sep=";", index=False)
    return recording, diary


def copy_mmash_files(folder: str | Path, person: int) -> tuple[Path, Path]:
    """Copy one person's counts and diary out of MMASH, byte for byte; return the two paths."""
    counts, diary = (Path(folder, f"{person}_{name}.csv") for name in ("Actigraph", "Activity"))
    with open_data_set("mmash") as archive:
        for path in counts, diary:
            path.write_bytes(
                archive.read(f"user_{path.name.replace('_', '/')}", lambda f: f.read())
            )
    return counts, diary


def _typed(diary: pd.DataFrame, midnight: pd.Timestamp) -> pd.DataFrame:
    tagged = diary[diary["activity"] != "not tagged"]
    start, end = (
        (midnight + pd.to_timedelta(tagged[name], unit="s")).dt.round("min")
        for name in ("start", "end")
    )
    names = tagged["activity"]
    untidy = names.mask(names.duplicated(), names.str.capitalize() + " ")
    return pd.DataFrame(
        {
            "Date": start.dt.strftime("%d/%m/%Y"),
            "From": start.dt.strftime("%I:%M %p").str.lstrip("0").str.lower(),
            "To": end.dt.strftime("%I:%M %p").str.lstrip("0").str.lower(),
            "Activity": untidy,
        }
    )

"""Read counts, steps or other numbers per second or minute, for those who have no raw signal."""

import io
import re
import warnings
from collections import Counter
from collections.abc import Sequence
from datetime import date, datetime, tzinfo
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from lar_core._base.checks import as_non_negative

from .._text.clock import as_time, as_zone, check_date_order, parse_datetimes, parse_stamps
from .._text.text_file import TextFile, find_separator, read_text, split_line, with_decimal_points
from .cells import is_compact, is_numeric
from .columns import find_time, plain_name
from .devices import EPOCH_PERIOD, actigraph_start, stated
from .layout import Layout

_MAX_CHARACTERS = 200_000_000  # over a month of seconds
_NO_MEASURE = r"|id|day|row|index|line|(subject|participant|user|person)\W?(id)?"


def read_epochs(
    path: str | PathLike[str],
    *,
    columns: Sequence[str] | None = None,
    timezone: str | tzinfo | None = None,
    dayfirst: bool | None = None,
    yearfirst: bool = False,
    first_day: str | date | None = None,
    start: str | datetime | None = None,
    epoch: float | None = None,
) -> pd.DataFrame:
    """Read ActiGraph's epoch counts, or any table of times and numbers.

    "Your own recording" shows it in use.

    Parameters
    ----------
    path : str or path
    columns : sequence of str, optional
        The measures to keep. By default, every column of numbers but the time and any ids.
    timezone, dayfirst, yearfirst
        As in :func:`read_recording`.
    first_day : str or date, optional
        The date of day 1, for a file with times of day, and perhaps a column of day numbers.
    start, epoch : str or datetime, and float, optional
        The first row's time, and the seconds from row to row, for a file that states neither.

    Returns
    -------
    DataFrame
        A row for each epoch, indexed by its start. A missing value is NaN.
    """
    file, zone = TextFile(Path(path).expanduser()), as_zone(timezone)
    check_date_order(dayfirst, yearfirst)
    title, table, notes = _read_table(file)
    layout = Layout(dayfirst=dayfirst, yearfirst=yearfirst, zone=zone)
    if re.search("(?i)created by actigraph", title):
        actigraph_start(title, layout)
        epoch = epoch or pd.Timedelta(stated(EPOCH_PERIOD, title) or 0).total_seconds()
        start = start or layout.start
    first = None if start is None else as_time(start, "start", layout.dayfirst, zone)
    names, head = list(table), [table[name][:1000].fillna("").tolist() for name in table]
    named = [name if not name.startswith("column ") else "" for name in names]
    timed = find_time(named, head, []) if any(named) or not epoch else []
    if timed:
        time = _times(table, [names[i] for i in timed], layout, first_day, first, epoch, notes)
    elif first is not None and epoch:
        time = first + pd.to_timedelta(np.arange(len(table)) * as_non_negative(epoch, "epoch"), "s")
    else:
        raise ValueError(
            f"There is no time column among {names}. Pass start= and epoch=, the first row's time "
            "and the seconds from row to row."
        )
    measures = [
        name
        for i, name in enumerate(names)
        if i not in timed and is_numeric(head[i]) and not re.fullmatch(_NO_MEASURE, name)
    ]
    if any(named):
        measures = [name for name in measures if not name.startswith("column ")]
    measures = measures if columns is None else list(map(plain_name, columns))
    if not measures or not set(measures) <= set(names):
        raise ValueError(f"Choose columns of numbers from {names} with columns=.")
    values = table[measures].apply(pd.to_numeric, errors="coerce").astype(float)
    values = values.where(np.isfinite(values))
    if spoilt := (values.isna() & table[measures].notna()).sum().sum():
        notes.append(f"{spoilt:,} cells are not numbers, and count as missing.")
    values = values.set_axis(pd.DatetimeIndex(time, name="time"))
    if values.index.hasnans:
        if values.index.isna().mean() > 0.5:
            raise ValueError(f"Times such as {table.iat[0, timed[-1]]!r} cannot be read.")
        notes.append(f"{values.index.isna().sum():,} rows have no time, and are left out.")
    for note in notes:
        warnings.warn(f"{file.path.name}: {note}", stacklevel=2)
    return values[values.index.notna()].sort_index(kind="stable")


def _read_table(file: TextFile) -> tuple[str, pd.DataFrame, list[str]]:
    """Return the title, the cells below it as text, and notes."""
    separator = find_separator(file.head)
    rows = [split_line(line, separator) for line in file.head[:1000]]
    numbers = [sum(bool(re.match(r"[-+.]?\d", cell)) for cell in row) for row in rows]
    if not any(numbers):
        raise ValueError(f"No rows of numbers were found at the top of {file.path.name}.")
    usual = Counter(filter(None, numbers)).most_common(1)[0][0]
    top = next(i for i, count in enumerate(numbers) if count >= min(usual, max(usual - 1, 2)))
    width = max(map(len, rows[top:]))
    # Of the rows of words just above the numbers, the first has the names and the next the units.
    above = [row for row in rows[:top] if any(row)][-2:]
    words = [sum(bool(re.search("[A-Za-z]", cell)) for cell in row) for row in above]
    full = [row for row, count in zip(above, words, strict=True) if count >= max(usual, 2)]
    header = next(iter(full), above[-1] if above and words[-1] >= min(usual, 2) else [])
    names = [plain_name(cell) for cell in (header + [""] * width)[:width]]
    names = [n if n and names.count(n) == 1 else f"column {i}" for i, n in enumerate(names)]
    text = with_decimal_points(read_text(file, _MAX_CHARACTERS), separator)
    try:
        table = pd.read_csv(
            io.StringIO(text.split("\n", top)[-1]),
            sep=r"\s+" if separator == " " else separator,
            names=names,
            dtype=object,
            skipinitialspace=True,
        )
    except pd.errors.ParserError as error:
        raise ValueError(f"{file.path.name} is a broken table: {error}") from None
    notes = ["The gzip file is cut short."] * file.cut_short
    return "\n".join(file.head[:top]), table.dropna(how="all"), notes


def _times(
    table: pd.DataFrame,
    timed: list[str],
    layout: Layout,
    first_day: str | date | None,
    first: pd.Timestamp | None,
    epoch: float | None,
    notes: list[str],
) -> pd.DatetimeIndex:
    cells = table[timed[-1]].fillna("")
    head = cells[:1000].tolist()
    if is_numeric(head) and not is_compact(head):
        numbers = pd.to_numeric(cells, errors="coerce").to_numpy(float)
        for unit, scale in ("s", 1), ("ms", 1e3), ("us", 1e6), ("ns", 1e9):
            if 6.3e8 < np.nanmedian(numbers) / scale < 4.1e9:
                return pd.to_datetime(numbers, unit=unit, utc=True).tz_convert(layout.zone or "UTC")
        step = np.nanmedian(np.diff(numbers))
        if first is None or not epoch or not step > 0:
            raise ValueError(
                f"The column {timed[-1]!r} has no dates. Pass start= and epoch=, the first row's "
                "time and the usual seconds from row to row."
            )
        return first + pd.to_timedelta((numbers - np.nanmin(numbers)) / step * epoch, "s")
    if len(timed) == 2:
        cells = table[timed[0]].fillna("") + " " + cells
    elif not (clock := parse_stamps(cells.to_numpy(), True)).dated:
        if first_day is None and first is None:
            raise ValueError(
                "The times have no dates. Pass the date of day 1, as in first_day='2024-05-13'."
            )
        known = pd.Series(clock.wall).where(clock.wall >= 0).ffill()
        day = 1 + (known.diff() < -12 * 3600e9).cumsum().to_numpy()
        if "day" in table:
            given = pd.to_numeric(table["day"], errors="coerce").to_numpy(float)
            if np.all((given >= np.fmax.accumulate(given)) | np.isnan(given)):
                day = given
            else:
                notes.append("The day numbers go backwards, so days are counted by midnights.")
                day = day + given[0] - 1
        day_one = as_time(first_day or str(first)[:10], "first_day", layout.dayfirst)
        dates = day_one.tz_localize(None).normalize() + pd.to_timedelta(day - 1, "D")
        cells = dates.strftime("%Y-%m-%d ").fillna("").to_numpy() + cells
    return parse_datetimes(
        cells, dayfirst=layout.dayfirst, yearfirst=layout.yearfirst, timezone=layout.zone
    )

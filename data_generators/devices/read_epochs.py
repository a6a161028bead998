"""Read counts, steps or other numbers per second or minute, for those who have no raw signal."""

import re
import warnings
from collections.abc import Sequence
from datetime import date, datetime, tzinfo
from functools import partial
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from lar_core._base.checks import as_non_negative

from .._text.clock import as_time, as_zone, check_date_order, parse_datetimes, parse_stamps
from .._text.other_formats import refuse_other_formats
from .._text.text_file import TextFile
from .cells import is_compact, is_numeric, numbers_in, rises
from .columns import find_time, plain_name
from .epoch_table import read_cells
from .layout import Layout
from .timing import Samples, begin_at, find_start, settle_clock

_BLANK = re.compile(r"(?i)\s*(|-?nan|#?n/?a|null|none)\s*")
_PERSON = r"p?id|(subject|participant|patient|user|person|wearer)[\W_]?(id|name|number)?"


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
    """Read ActiGraph's or an Actiwatch's epoch counts, or any table of times and numbers.

    A warning names whatever is left out. See "Your own recording" and "Recording files".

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
    refuse_other_formats(path := Path(path).expanduser())
    file, zone = TextFile(path), as_zone(timezone)
    check_date_order(dayfirst, yearfirst)
    layout = Layout(dayfirst=dayfirst, yearfirst=yearfirst, zone=zone)
    table, own_epoch = read_cells(file, layout)
    notes = ["The gzip file is cut short."] * file.cut_short
    epoch, start = epoch or own_epoch, start or (None if pd.isna(layout.start) else layout.start)
    first = None if start is None else as_time(start, "start", layout.dayfirst, zone)
    filled = (table != "").any(axis=1)
    names, head = list(table), table[filled][:1000].to_numpy().T.tolist()
    named = [name if not name.startswith("column ") else "" for name in names]
    # Small numbers are a time only if nothing else is, and they are named as one and rise.
    small = [i for i, c in enumerate(head) if is_numeric(c) and numbers_in(c).max() < 1e7]
    timed = find_time(named, head, small)
    timed = timed or find_time(named, head, [i for i in small if not (named[i] and rises(head[i]))])
    # Without times, an empty row holds an epoch's place.
    table = table[filled if timed else filled[::-1].cummax()[::-1]]
    table = table.mask(table.isin(list(filter(_BLANK.fullmatch, set(table.to_numpy().flat)))))
    if timed:
        time = _times(table, [names[i] for i in timed], layout, first_day, first, epoch, notes)
    elif first is not None and epoch:
        time = first + pd.to_timedelta(np.arange(len(table)) * as_non_negative(epoch, "epoch"), "s")
    else:
        raise ValueError(
            f"There is no time column among {names}. Pass start= and epoch=, the first row's time "
            "and the seconds from row to row."
        )
    used = timed + [0] * (not named[0] and any(named) and rises(head[0]))  # or row numbers
    values = _measures(table, [n for i, n in enumerate(names) if i not in used], columns, notes)
    values = values.where(np.isfinite(values))
    if spoilt := (values.isna() & table[list(values)].notna()).sum().sum():
        notes.append(f"{spoilt:,} cells are not numbers, and count as missing.")
    values = values.set_axis(pd.DatetimeIndex(time, name="time"))
    if values.index.hasnans:
        if values.index.isna().mean() > 0.5:
            raise ValueError(f"Times such as {table.iat[0, timed[-1]]!r} cannot be read.")
        notes.append(f"{values.index.isna().sum():,} rows have no time, and are left out.")
    if repeats := values.index.dropna().duplicated().sum():
        notes.append(f"{repeats:,} rows have the time of another. Are they from several people?")
    for note in notes:
        warnings.warn(f"{file.path.name}: {note}", stacklevel=2)
    return values[values.index.notna()].sort_index(kind="stable")


def _measures(
    table: pd.DataFrame, names: list[str], columns: Sequence[str] | None, notes: list[str]
) -> pd.DataFrame:
    """Convert the chosen columns, or those of ``names`` that measure something."""
    for name in table:
        if re.fullmatch(_PERSON, name) and 1 < (people := table[name].nunique()) < len(table):
            notes.append(f"The column {name!r} names {people:,} people, whose rows are pooled.")
    names = [name for name in names if not re.fullmatch(f"{_PERSON}|day|row|index|line", name)]
    names = names if columns is None else list(dict.fromkeys(map(plain_name, columns)))
    values = table.filter(names).apply(pd.to_numeric, errors="coerce").astype(float)
    for name in values if columns is None else ():
        words = table[name][values[name].isna()].dropna()  # one or two may stand for "missing"
        if values[name].count() <= len(words) * (words.nunique() > 2):
            values = values.drop(columns=name)
            if len(words) or not name.startswith("column "):
                notes.append(f"The column {name!r} is empty or text, and is left out.")
    if values.columns.empty or not set(names) <= set(table):
        raise ValueError(f"Choose columns of numbers from {list(table)} with columns=.")
    return values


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
    parse = partial(parse_datetimes, cells, dayfirst=layout.dayfirst, yearfirst=layout.yearfirst)
    if not layout.fixed_clock and layout.format != "Actiware CSV":
        return parse(timezone=layout.zone)
    known = (time := parse()).dropna()
    if known.empty or not layout.fixed_clock and len(set(np.diff(known.asi8))) > 1:
        return parse(timezone=layout.zone)  # Actiware may have followed summer time
    # A clock that runs straight on is placed as a recording's is, by its first time.
    begin_at(one := Samples(np.zeros((1, 3), "f4"), np.zeros(1), np.zeros(1, bool)), known[0])
    settle_clock(one, layout.zone, True, layout.start)
    return find_start(one, layout.zone) + (time - known[0])

"""The samples of a text recording, read a block at a time."""

import io
import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import tzinfo
from statistics import mode

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from tqdm import tqdm

from lar_core.wearer.recording import check_samples

from .._text.clock import MISSING, SECOND, offset_zone, order_error, parse_stamps
from .._text.text_file import (
    TextFile,
    split_line,
    with_decimal_points,
    without_stray_quotes,
    without_thousands,
)
from .layout import Layout
from .timing import Samples

_LARGE = 100.0  # no smaller value can be an impossible one
_BIG_FILE = 100_000_000  # bytes from which a progress bar is shown


def read_table(file: TextFile, layout: Layout) -> Samples:
    """Read every row, leaving out and counting those without a time or a finite x, y and z."""
    # A bytearray grows in place; joining a list of blocks would need the memory twice.
    acc, time, resumes = bytearray(), bytearray(), bytearray()
    notes, largest = list(layout.notes), (_LARGE, "")
    clock = _Clock(layout)
    rows = kept = unreadable = 0
    example, after_missing = "", False
    for line, text in _blocks(file, layout, notes):
        frame = _parse(text, line, layout)
        values = np.column_stack([_numbers(frame[axis]) for axis in layout.axes])
        if layout.gravity:
            gravity = np.column_stack([_numbers(frame[axis]) for axis in layout.gravity])
            values = values + layout.gravity_scale * gravity
        with np.errstate(over="ignore"):
            values = values.astype(np.float32)
        times = clock.read(frame) if layout.time else rows + np.arange(len(frame), dtype=float)
        if clock.doubt and clock.dayfirst is False:  # earlier blocks were read day first
            del acc, time, resumes
            return read_table(file, replace(layout, dayfirst=False))
        good = np.isfinite(values).all(axis=1) & np.isfinite(times)
        if np.abs(values).max(initial=0, where=good[:, None]) > 2 * largest[0]:
            sizes = np.where(good, np.abs(values).max(axis=1), 0)
            largest = float(sizes.max()), f"line {_line_of(int(sizes.argmax()), text, line):,}"
        follows = np.r_[after_missing, ~good]
        after_missing = follows[-1]
        rows += len(frame)
        if not good.all():
            cells = frame.loc[~good, [*layout.axes, *layout.time[-1:]]]
            lost = ~np.isfinite(np.column_stack([values, times])[~good, : cells.shape[1]])
            wrong = lost & cells.notna().to_numpy() & [kind.kind == "O" for kind in cells.dtypes]
            if wrong.any() and not example:
                row, column = np.argwhere(wrong)[0]
                where = _line_of(cells.index[row], text, line)
                example = f"{str(cells.iat[row, column])[:40]!r} on line {where:,}"
            unreadable += wrong.any(axis=1).sum()
            if unreadable > max(5, rows / 100):
                raise ValueError(
                    f"{unreadable:,} of the first {rows:,} rows have a number or time that cannot "
                    f"be read, such as {example}. Mend them, or choose others with columns=."
                )
            if layout.time:  # a row of separators alone is no sample
                rows -= cells.isna().all(axis=1).sum()
            values, times = values[good], times[good]
        acc += values.tobytes()
        time += times.tobytes()
        resumes += follows[:-1][good].tobytes()
        kept += len(times)
        check_samples(kept)
        if file.position > _BIG_FILE:
            check_samples(kept * file.size / file.position / 1.2)  # refuse early if far over
    if clock.doubt and clock.dayfirst is None:
        raise order_error(clock.doubt)
    if rows > kept:
        notes.append(
            f"{rows - kept:,} of {rows:,} rows lack a time or a value and are left out"
            + (f"; the first with text in its place has {example}." if example else ".")
        )

    notes += [clock.note] if clock.note else []
    utc = clock.offset != MISSING
    return Samples(
        np.frombuffer(acc, np.float32).reshape(-1, 3),
        np.frombuffer(time),
        np.frombuffer(resumes, bool),
        origin=clock.origin or 0,
        clock="utc" if utc else "local" if clock.dated else "daily" if layout.stamped else "number",
        zone=clock.zone or offset_zone(clock.offset) if utc else layout.zone,
        notes=notes,
        largest=largest,
    )


class _Clock:
    """Turns time cells into differences from the first, taken before any rounding to float."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.dayfirst = layout.dayfirst
        self.doubt: str | None = None
        self.note: str | None = None
        self.zone: tzinfo | None = None
        self.origin: float | None = None
        self.offset = MISSING
        self.dated = False

    def read(self, frame: pd.DataFrame) -> NDArray[np.float64]:
        cells = frame[self.layout.time[0]]
        if not self.layout.stamped:
            times = _numbers(cells)
            known = np.isfinite(times)
        else:
            if len(self.layout.time) == 2:
                cells = cells + " " + frame[self.layout.time[1]]
            stamps = parse_stamps(cells.to_numpy(), self.dayfirst, self.layout.yearfirst)
            self.note, self.zone = self.note or stamps.note, self.zone or stamps.zone
            self.dayfirst, self.doubt = stamps.dayfirst, self.doubt or stamps.doubt
            known = stamps.wall != MISSING
            if self.origin is None and known.any():
                self.offset, self.dated = stamps.offset[known][0], stamps.dated
            known &= (stamps.offset == MISSING) == (self.offset == MISSING)
            known &= stamps.dated == self.dated
            times = stamps.wall if self.offset == MISSING else stamps.wall - stamps.offset
        if self.origin is None and known.any():
            self.origin = times[known][0].item()
        elapsed = np.where(known, times - (self.origin or 0), np.nan)
        return elapsed / SECOND if self.layout.stamped else elapsed


def _blocks(file: TextFile, layout: Layout, notes: list[str]) -> Iterator[tuple[int, str]]:
    """Yield whole rows of samples as text, with the number of their first line."""
    line, tail = 1, ""
    quiet = file.size < _BIG_FILE
    with tqdm(
        desc=file.path.name, total=file.size, unit="B", unit_scale=True, disable=quiet
    ) as bar:
        for text in file.blocks():
            while line <= layout.skip and text:
                line, text = line + 1, text.partition("\n")[2]
            if layout.thousands:
                text = without_thousands(text, layout.separator)
            text = without_stray_quotes(text, layout.separator)
            text = with_decimal_points(text, layout.separator)
            tail = (tail + text[-20_000:])[-20_000:]
            if text and not text.endswith("\n") and _is_cut(tail.split("\n"), layout, notes):
                text = text[: text.rfind("\n") + 1]
            yield line, text
            line += text.count("\n")
            bar.update(file.position - bar.n)
    if file.cut_short:
        notes.append(f"The gzip file is cut short. Its first {line - 1:,} lines are read.")


def _is_cut(lines: list[str], layout: Layout, notes: list[str]) -> bool:
    """Judge a last row with no line end by the rows before it."""
    *before, last = (split_line(line, layout.separator) for line in lines[-51:])
    before = [row for row in before[1:] if any(row)]
    if not before or not any(last):
        return False
    end = len(last) - 1
    cut = len(last) < min(map(len, before))
    if not cut and end in layout.axes + layout.gravity + layout.time:
        before = [row for row in before if len(row) > end] or [last]
        *sizes, size = (len(re.sub(r"^-?(\d*(?=\.))?", "", row[end])) for row in [*before, last])
        whole = "." not in last[end] and all("." in row[end] for row in before)
        cut = size < min(sizes) or whole
        if not cut and size < mode(sizes):
            notes.append(f"The file may be cut short: its last value, {last[end]!r}, is kept.")
    if cut:
        notes.append("The file is cut short in its last row, which is left out.")
    return cut


def _parse(text: str, line: int, layout: Layout) -> pd.DataFrame:
    # One column more than the table has, to catch rows that have run together.
    header = layout.separator.join(map(str, range(layout.width + 1)))
    try:
        frame = pd.read_csv(
            io.BytesIO(f"{header}\n{text}".encode()),
            sep=r"\s+" if layout.separator == " " else layout.separator,
            usecols=[*layout.time, *layout.axes, *layout.gravity, layout.width],
            dtype={str(column): object for column in layout.time if layout.stamped},
            index_col=False,
            skipinitialspace=True,
            low_memory=False,
        ).rename(columns=int)
    except pd.errors.ParserError as error:
        raise ValueError(f"The table is broken at or after line {line:,}: {error}") from None
    extra = np.isfinite(_numbers(frame[layout.width]))
    if extra.any():
        raise ValueError(
            f"Line {_line_of(int(extra.argmax()), text, line):,} has more numbers than the table's "
            f"{layout.width} columns. Two rows may have run together; mend or delete that line."
        )
    return frame


def _numbers(cells: pd.Series) -> NDArray:
    if cells.dtype.kind in "if":
        return cells.to_numpy()
    return pd.to_numeric(cells.astype(str), errors="coerce").to_numpy(float)


def _line_of(row: int, text: str, first: int) -> int:
    return [first + i for i, line in enumerate(text.split("\n")) if line.strip(" ")][row]

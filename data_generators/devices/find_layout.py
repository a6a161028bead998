"""From a text file's first lines to its `Layout`: what a known device states, and then guesses."""

import re
from collections.abc import Sequence

from .._text.text_file import (
    TextFile,
    find_separator,
    split_line,
    with_decimal_points,
    without_thousands,
)
from .cells import check_one_sensor, check_thousands, is_compact, is_numeric, mostly
from .columns import (
    LINEAR,
    chosen_columns,
    find_gravity,
    find_time,
    named_axes,
    read_units,
    unnamed_axes,
)
from .devices import DEVICES, Columns
from .header import as_columns, find_header
from .layout import COUNTS, Layout
from .title import read_any_title

__all__ = ["COUNTS", "Layout", "find_layout"]  # all three are still found at readers.layout


def find_layout(
    file: TextFile,
    columns: Sequence[str | int] | None,
    rate: float | None,
    dayfirst: bool | None,
    yearfirst: bool = False,
) -> Layout:
    """Work out the layout from the first lines, or say what is in the way."""
    lines = file.head[:-1] if len(file.head) > 3 else file.head  # the last may be cut
    separator = find_separator(lines)
    lines = lines[:3000]
    closed = [without_thousands(line, separator) for line in lines]
    thousands = any(a != b for a, b in zip(lines[-50:], closed[-50:], strict=True))
    rows = [split_line(with_decimal_points(line, separator), separator) for line in closed]
    for row in rows:
        while row and not row[-1]:
            row.pop()
    layout = Layout(
        separator=separator, thousands=thousands, dayfirst=dayfirst, yearfirst=yearfirst
    )
    names, known_columns = _read_top(lines, rows, layout)
    names, table = as_columns(names, rows[layout.skip :], separator)
    layout.width = len(names)

    columns = known_columns if columns is None else columns
    if columns is not None:
        chosen = chosen_columns(columns, names)
        layout.time, layout.axes = chosen[:-3], chosen[-3:]
    elif any(names):
        layout.axes = named_axes(names, file.path.name)
    layout.time = layout.time or find_time(names, table, layout.axes)
    if not layout.axes:
        layout.axes = unnamed_axes(table, layout.time)
    check_thousands([cell for axis in layout.axes for cell in table[axis]])
    check_one_sensor(table, layout.axes[0])
    read_units(names, layout)
    layout.linear = bool(re.search(LINEAR, names[layout.axes[0]]))
    if columns is None:
        find_gravity(names, table, layout)
    found = Columns(file.path.name, names, table, layout)
    if device := next((d for d in DEVICES if d.fits and d.fits(found)), None):
        device.describe(layout)
    if layout.time:
        _read_time_cells([cell for cell in table[layout.time[-1]] if cell], layout, rate)
    return layout


def _read_top(
    lines: list[str], rows: list[list[str]], layout: Layout
) -> tuple[list[str], Sequence[str | int] | None]:
    """Read what is above the samples; return the header's names, and a known device's columns."""
    layout.skip, names = find_header(rows)
    filled = [i for i, row in enumerate(rows) if row and not row[0].startswith("sep=")]
    for device in DEVICES:
        top = filled[: device.title_rows or 0]
        title = "\n".join([",".join(rows[i]) for i in top] or lines[: layout.skip])
        if device.title and re.search(device.title, title, re.IGNORECASE):
            if top:
                skip, names = find_header(rows[top[-1] + 1 :])
                layout.skip = top[-1] + 1 + skip
            device.describe(layout)
            if device.read_title:
                device.read_title(title, layout)
            return names, device.columns
    read_any_title(rows[: layout.skip - bool(names)], layout)
    return names, None


def _read_time_cells(cells: list[str], layout: Layout, rate: float | None) -> None:
    """Tell stamps from numbers, and give up stamps that a spreadsheet has cut down."""
    check_thousands(cells)
    layout.stamped = not is_numeric(cells) or is_compact(cells)
    if mostly([re.fullmatch(r"(\S+ )?\d+:\d\d(\.\d+)?( [AaPp][Mm])?", c) for c in cells]):
        if rate is None:
            raise ValueError(
                f"The time stamps, such as {cells[0]!r}, have lost their hours or seconds, as "
                "happens when a spreadsheet saves the file. Use the device's original export, "
                "or pass rate= to ignore them and take the samples as evenly spaced."
            )
        layout.time, layout.start = [], None

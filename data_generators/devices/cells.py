"""What the cells of a column look like: numbers, dates, a clock, or a sign of trouble."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.IGNORECASE)
BLANK = re.compile(r"|[-+]?(nan|inf)|#?n/?a|null|none", re.IGNORECASE)
_COMPACT = re.compile(  # digits that are a date, perhaps with a time, and not a count
    r"20[0-4]\d[01]\d[0-3]\d([-T_ ]?[0-2]\d[0-5]\d[0-5]\d([._]\d+|\d{3}|\d{6})?Z?)?"
)


def mostly(flags: Sequence[object]) -> bool:
    """Whether more than half are true."""
    return sum(map(bool, flags)) > len(flags) / 2


def is_numeric(cells: list[str]) -> bool:
    """Whether most cells that are not blank are numbers."""
    return mostly([NUMBER.fullmatch(cell) for cell in cells if not BLANK.fullmatch(cell)])


def is_compact(cells: list[str]) -> bool:
    """Whether the digits are dates such as 20240513, perhaps with a time."""
    return {bool(_COMPACT.fullmatch(cell)) for cell in cells if cell[:1].isdigit()} == {True}


def numbers_in(cells: list[str]) -> NDArray[np.float64]:
    """Convert the cells that are numbers, and leave out the rest."""
    return np.array([float(cell) for cell in cells if NUMBER.fullmatch(cell)])


def rises(cells: list[str]) -> bool:
    """Whether a column of numbers behaves like a clock."""
    steps = np.diff(numbers_in(cells))
    return bool((steps > 0).sum() > 20 * (steps < 0).sum())


def check_thousands(cells: list[str]) -> None:
    """Refuse whole numbers whose thousands separator would pass for a decimal point."""
    marked = [cell for cell in cells if "." in cell]
    large = any(re.fullmatch(r"-?\d{3}", cell) for cell in cells)
    if large and marked and all(re.fullmatch(r"-?[1-9]\d?\.\d{3}", cell) for cell in marked):
        raise ValueError(
            f"Among whole numbers, {marked[0]!r} seems to have a thousands separator. "
            "Save the file without them."
        )


def check_one_sensor(table: list[list[str]], x_column: int) -> None:
    """Refuse a table in which a column of a few names keeps changing from sample to sample."""
    for cells in table:
        tags = [cell for cell, x in zip(cells, table[x_column], strict=True) if x]
        changes = sum(a != b and a[:1].isalpha() and b[:1].isalpha() for a, b in pairwise(tags))
        if len(set(tags)) <= 10 and changes > max(20, len(tags) / 3):
            raise ValueError(
                f"The rows take turns between {sorted(set(tags))}, so they seem to be from several "
                "sensors. Keep one accelerometer's rows. If there is only one, delete that column."
            )

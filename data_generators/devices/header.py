"""Find where the samples of any table begin, and the name of each column."""

import re
from collections import Counter

from .cells import BLANK, NUMBER, is_numeric, rises
from .columns import TIME_NAME, axis_families, check_axes, plain_name
from .layout import EPOCHS


def find_header(rows: list[list[str]]) -> tuple[int, list[str]]:
    """Find the first row of samples, and the names above it in lower case, if there are any."""
    numbers = [
        {i for i, cell in enumerate(row) if NUMBER.fullmatch(cell) or cell.lower() == "nan"}
        for row in rows
    ]
    shapes = Counter(frozenset(found) for found in numbers if len(found) >= 3)
    if not shapes:
        for row in rows[:50]:
            check_axes([plain_name(cell) for cell in row])
        raise ValueError(
            f"No rows with three numbers (x, y, z) were found at the top of the file. {EPOCHS}"
        )
    shape = shapes.most_common(1)[0][0]
    typical = [i for i, found in enumerate(numbers) if found == shape]
    rows = [[plain_name(cell) for cell in row] for row in rows[: typical[:3][-1] + 1]]
    filled = [i for i, row in enumerate(rows) if row]

    named = [i for i in filled if axis_families(rows[i])]
    if named:
        names, below = rows[named[-1]], next((i for i in filled if i > named[-1]), named[-1])
        if below == named[-1] or any(re.match(r"[-+.]?\d|nan|inf", cell) for cell in rows[below]):
            return named[-1] + 1, names
        units = rows[below] + [""] * len(names)
        return below + 1, [f"{a} ({b})" if b else a for a, b in zip(names, units, strict=False)]

    def is_sample(i: int) -> bool:  # perhaps with a value missing or spoilt
        blank = {column for column, cell in enumerate(rows[i]) if BLANK.fullmatch(cell)}
        return len(shape - numbers[i] - blank) <= 1 and len(rows[i]) >= max(shape)

    first = typical[0]
    above = [i for i in filled if i < first]
    while above and is_sample(above[-1]):
        first = above.pop()
    if above and len(rows[above[-1]]) > max(shape) and sum(map(bool, rows[above[-1]])) >= 3:
        return first, rows[above[-1]]
    numbered = [cell for cell in rows[first] if cell] == [str(i) for i in range(len(shape))]
    return first + numbered, []  # pandas names unnamed columns 0, 1, 2


def as_columns(
    names: list[str], rows: list[list[str]], separator: str
) -> tuple[list[str], list[list[str]]]:
    """Line the names up with the rows of samples; return each column's name, and its cells."""
    body = [row for row in rows if row]
    width = max(len(names), *map(len, body))
    table = [[row[i] if i < len(row) else "" for row in body] for i in range(width)]
    usual = Counter(map(len, body)).most_common(1)[0][0]
    if names and separator == "," and usual > len(names) + 1:
        raise ValueError(
            f"The header has {len(names)} names but the rows have {usual} cells. If commas are "
            "both separator and decimal mark, export again with semicolons or decimal points."
        )
    if len(names) == usual + 1 and re.fullmatch(r"[;#] ?(headers?|columns|fields):?", names[0]):
        names = names[1:]  # a comment that lists the names
    if names and usual == len(names) + 1 and rises(table[0]):
        timed = rises(table[1]) or not is_numeric(table[1])
        if timed or not TIME_NAME.search(names[0]):
            names = ["", *names]  # R leaves its row numbers without a name
    if names and usual == len(names) + 1 and separator == " " and not is_numeric(table[1]):
        names = ["", *names]  # the space between date and time has split the stamp
    if names:
        width = max(len(names), usual)
    return names + [""] * (width - len(names)), table

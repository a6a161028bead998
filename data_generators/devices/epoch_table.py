"""The cells of a file of epochs, below whatever ActiLife, an Actiwatch or Actiware puts first."""

import io
import re
from collections import Counter

import pandas as pd

from .._text.clock import parse_datetimes
from .._text.text_file import TextFile, find_separator, read_text, split_line, with_decimal_points
from .cells import BLANK
from .columns import TIME_NAME, plain_name
from .devices import EPOCH_PERIOD, actigraph_start, stated
from .layout import Layout

_MAX_CHARACTERS = 200_000_000  # over a month of seconds
_ACTIGRAPH = r"(?i)(.*\n){0,5}?.*by actigraph.*\n((.*\n){1,30}?\W*?---.*\n|(\D.* \d.*\n)*)"
# The wearer, date, time, code for the epoch's length, age, serial number and sex.
_AWD = (
    r"(?i).*\n *(\d+[-/. ]\w+\.?[-/. ]\d+) *\n *(\d+:[\d:apm ]+)\n *(\w\w?) *\n.*\n *(.?).*\n.*\n"
)
_AWD_SECONDS = {"1": 15, "2": 30, "4": 60, "8": 120, "20": 300, "81": 2, "C1": 5, "C2": 10}
_AWD_CHANNELS = {"I": "pressure", "S": "sound", "T": "temperature"}


def read_cells(file: TextFile, layout: Layout) -> tuple[pd.DataFrame, float | None]:
    """Return the cells as text and any stated epoch in seconds; put the clock into ``layout``."""
    text, epoch = read_text(file, _MAX_CHARACTERS).replace("\N{NO-BREAK SPACE}", " "), None
    if awd := re.match(_AWD, text):
        layout.start = parse_datetimes([f"{awd[1]} {awd[2]}"], dayfirst=layout.dayfirst)[0]
        lines = pd.Series(text[awd.end() :].rstrip("\n \x1a").split("\n"))
        table = lines.str.extract(r"^ *([^\s,]*)[\s,]*(.*?)[\s,]*(M?) *$")
        table[1], table[2] = table[1].str.replace(",", "."), table[2].map({"M": "1", "": "0"})
        table.columns = ["activity", _AWD_CHANNELS.get(awd[4], "light"), "marker"]
        return table.loc[:, (table != "").any()], _AWD_SECONDS.get(awd[3].upper())
    if title := re.match(_ACTIGRAPH, text):
        actigraph_start(title[0], layout)
        epoch = pd.Timedelta(stated(EPOCH_PERIOD, title[0]) or 0).total_seconds()
        text, layout.fixed_clock = text[title.end() :], True
        if re.match(r"\s*\d+ +\d+ ", text):
            raise ValueError(f"{file.path.name} may have several epochs to a line. Export a CSV.")
    elif re.match(r"(?i)\W*(sep=.\W*)?.*actiware.*export|.*export.*actiware", text):
        # In every language, the epochs are the last table whose rows are numbered.
        tables = list(re.finditer(r'(?m)^"?[^\W\d].*\n[\s,;"]*^"?\d+"?[,;\t]', text))
        if not tables:
            raise ValueError(f"{file.path.name} has no epochs. Export them too from Actiware.")
        table = _split(text[tables[-1].start() :], file.path.name)
        layout.format = "Actiware CSV"  # the whole numbers before its date only count rows
        return table.iloc[:, table.iloc[0].str.fullmatch(r"\d+").argmin() :], None
    return _split(text, file.path.name), epoch


def _split(text: str, name: str) -> pd.DataFrame:
    separator = find_separator(lines := text.split("\n", 1000)[:1000])
    rows = [split_line(line, separator) for line in lines]
    numbers = [{i for i, cell in enumerate(row) if re.match(r"[-+.]?\d", cell)} for row in rows]
    if not any(numbers):
        raise ValueError(f"No rows of numbers were found at the top of {name}.")
    usual = Counter(frozenset(found) for found in numbers if found).most_common(1)[0][0]
    top = next(i for i, found in enumerate(numbers) if found >= usual)
    for i in reversed(range(top)):  # the first epochs may lack values, or have words for them
        words = {k for k, cell in enumerate(rows[i]) if not BLANK.fullmatch(cell)} - numbers[i]
        if words & usual and min(usual) not in numbers[i] or words and not numbers[i]:
            break
        top = i if any(rows[i]) else top
    # Of the two rows above, one may be a title or the units.
    above = [[plain_name(cell) for cell in row] for row in rows[:top] if any(row)][-2:]
    counts = [sum(bool(re.search(r"[^\W\d]", cell)) for cell in row) for row in above]
    ranks = [(n, any(map(TIME_NAME.search, row))) for n, row in zip(counts, above, strict=True)]
    ranks[:-1] = [rank if rank[0] >= max(len(usual), 2) else (0, False) for rank in ranks[:-1]]
    header = above[ranks.index(max(ranks))] if above and max(ranks)[0] >= min(len(usual), 2) else []
    width = max(len(header) * (separator != " "), *map(len, rows[top:]))
    names = (header + [""] * width)[:width]
    try:
        return pd.read_csv(
            io.StringIO(with_decimal_points(text.split("\n", top)[-1], separator)),
            sep=r"\s+" if separator == " " else separator,
            names=[n if n and n not in names[:i] else f"column {i}" for i, n in enumerate(names)],
            dtype=object,
            na_filter=False,
            skipinitialspace=True,
        )
    except pd.errors.ParserError as error:
        raise ValueError(f"{name} is a broken table: {error}") from None

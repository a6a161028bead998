"""The rate and the start, where the rows above any table state them."""

import re
from datetime import UTC

import pandas as pd

from .._text.clock import parse_datetimes
from .layout import Layout

_RATE = re.compile(
    r"(?:sampl\w*|output|data|recording)[ _]?(?:rate|freq\w*)(?:\W*hz)?\W*(\d[\d.]*)(?! ?ms)"
    r"|\b(?:rate|frequency|fs)\W*(?:hz\W*(\d[\d.]*)|(\d[\d.]*) ?hz)",
    re.IGNORECASE,
)
_START = re.compile(
    r"\W*(?:(?:recording|measurement|session)[ _])?start(?:ed)?(?:[ _/]?(?:date|time|stamp|at))*"
    r"(?P<utc>\W*utc)?[\s:=)\]]+(?P<value>\w.*)",
    re.IGNORECASE,
)


def read_any_title(rows: list[list[str]], layout: Layout) -> None:
    """Copy a stated rate and start into ``layout``. A date and a time may have a row each."""
    lines = [" ".join(cell for cell in row if cell) for row in rows]
    rates = {"".join(found).rstrip(".") for line in lines for found in _RATE.findall(line)}
    unfiltered = [line for line in lines if not re.search("(?i)filt|pass|band|cut|mains", line)]
    rates = rates or set(re.findall(r"(?i)(\d[\d.]*) ?hz\b", " ".join(unfiltered)))
    if len(rates) == 1 and (rate := pd.to_numeric(rates.pop(), errors="coerce")) > 0:
        layout.rate = float(rate)
    starts = [match for line in lines if (match := _START.fullmatch(line))]
    text = " ".join(sorted((match["value"] for match in starts), key=lambda value: ":" in value))
    if re.fullmatch(r"1\d{9}(\.\d*|\d{3})?", text):
        seconds = float(text) / (1000 if float(text) > 1e11 else 1)
        layout.start = pd.Timestamp(round(seconds * 1e6), unit="us", tz=UTC)
    elif ":" in text:
        zone = UTC if any(match["utc"] for match in starts) else None
        try:
            start = parse_datetimes(
                [text], dayfirst=layout.dayfirst, yearfirst=layout.yearfirst, timezone=zone
            )[0]
            layout.start = None if start is pd.NaT else start
        except ValueError as error:
            layout.notes.append(f"The start in the title is not used. {error}")

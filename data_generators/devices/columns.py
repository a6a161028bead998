"""Guess which columns of any table are the time, x, y and z, and in which units."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from numbers import Integral

import numpy as np
import pandas as pd

from .._text.clock import MISSING, parse_stamps
from .cells import is_compact, is_numeric, mostly, numbers_in, rises
from .layout import COUNTS, EPOCHS, Layout
from .units import PER_G, lacks_gravity

_COLUMNS = "Pass columns=(x, y, z) or columns=(time, x, y, z), as names or as positions from 0."
_AXIS = re.compile(
    r"(?<![a-z])(?!gravity(?![a-z]))"
    r"(?:[agwbm]|gf|(?:acc|gyr|mag|lin|user|total|raw|grav|motion)[a-z]*?)?"
    r"(?P<axis>[xyz])(?:acc[a-z]*|axis|m?g)?(?![a-z])"
)
_OTHER_SENSOR = re.compile(
    r"gyr|rotat|angul|angle|mag|compass|orient|quat|veloc|posit|rad(ians?|s|ps)?\b|deg|°|dps|rpm"
    r"|[μunm]t\b|tesla|gauss|^[gwbm][ _]?\*"
)
# Beside these, G and mG are gauss, and m/s is a speed.
_NEVER_ACCELERATION = re.compile(r"(?!.*acc)(.*(gyr|\bmag(?!nitude)|compass|veloc)|[bm][ _]?\*)")
LINEAR = r"lin|user|without|free"
GRAVITY = r"(motion|watch)?[ _.]?grav[a-z]*[ _.]?\*"
_OTHER_FILE = r"(watch|wrist|phone|headphone)?[ _-]?(gyro|magnet|orientation|gravity\b)(?!.*acc)"
# The first pattern that matches a family of columns ranks it, and the lowest rank is read.
_RANKS = {LINEAR: 3, r"total|^gf|with g": 0, r"acc|^a[ _]?\*": 1, r"^\*$": 2, "": 4}
TIME_NAME = re.compile(
    r"time|date|stamp|elapsed|epoc|zeit|datum|temps|tiempo|tijd|czas|heure|millis|micros|nanos"
    r"|^(t|ts|s|ms|ns|secs?|seconds?|utc|unix)(?![a-z])"
)
_UNITS = {
    "cm/s²": r"cm ?/ ?s",
    "m/s²": r"(?<!c)m ?/ ?s|(?<![a-z])m[ _·]?s[ _^]?[-−]?2|mps2|m_per_s",
    "mg": r"(?<![a-z])(mg|milli[- _]?g)(?![a-z])",
    "g": r"(?<![a-z])g(?![a-z])|^gf",
}
_TIME_UNITS = {
    "ns": "ns|nano[a-z]*",
    "us": "[uμ]s|micro[a-z]*",
    "ms": "ms|msecs?|milli[a-z]*",
    "s": "s|secs?|seconds?",
    "min": "min|minutes",
    "h": "h|hours",
}


def plain_name(name: object) -> str:
    """Spell a column's name in lower case, with single spaces."""
    return " ".join(unicodedata.normalize("NFKC", str(name)).lower().split())


def axis_families(names: list[str], axes_found: int = 3) -> dict[str, list[tuple[str, int]]]:
    """Group names that differ only in x, y and z, as ``"acc_*"`` or ``"other gyr_*"``."""
    found = defaultdict(list)
    for column, name in enumerate(names):
        if match := _AXIS.search(name):
            family = f"{name[: match.start('axis')]}*{name[match.end('axis') :]}"
            other = bool(_OTHER_SENSOR.search(family)) and not _match(_UNITS, family)
            other |= bool(re.match(GRAVITY, family) or _NEVER_ACCELERATION.match(family))
            other |= family == "* [g]" and "sensor timestamp [ns]" in names  # Polar's gauss
            family = "other " * other + re.sub(r" *[(\[].*", "", family)
            found[family].append((match["axis"], column))
    return {name: sorted(axes) for name, axes in found.items() if len(dict(axes)) == axes_found}


def check_axes(names: list[str]) -> None:
    """Refuse a header that has two of x, y and z, naming the third."""
    for family, axes in axis_families(names, 2).items():
        if not family.startswith("other "):
            (missing,) = set("xyz") - set(dict(axes))
            raise ValueError(
                f"There is no {missing} column among {names}. All three axes are needed: export "
                "the file again."
                + f" If it is there under another name: {_COLUMNS}"
                * (len(names) > 3)
            )


def find_gravity(names: list[str], table: list[list[str]], layout: Layout) -> None:
    """Choose columns of gravity to add to the axes, if the file keeps it apart from them."""
    families = [a for f, a in axis_families(names).items() if re.match(f"other {GRAVITY}", f)]
    if len(families) != 1 or len(families[0]) != 3:
        return
    columns = [column for _, column in families[0]]
    cells = pd.DataFrame({i: table[i] for i in layout.axes + columns})
    acc, gravity = np.hsplit(cells.apply(pd.to_numeric, errors="coerce").dropna().to_numpy(), 2)
    units = _match(_UNITS, names[columns[0]])
    scale = PER_G[layout.units] / PER_G[units] if units and layout.units else 1
    if lacks_gravity(acc, scale * gravity):
        layout.gravity, layout.gravity_scale, layout.linear = columns, scale, False
        if units and not layout.units:
            layout.units, layout.units_from = units, "header"


def named_axes(names: list[str], file_name: str) -> list[int]:
    """Choose the acceleration, with gravity if the file has it both ways."""
    ranked = []
    for family, axes in axis_families(names).items():
        if family.startswith("other "):
            continue
        # All of Sensor Logger's files have one header, so any hint in the name counts.
        hinted = re.search if "seconds_elapsed" in names else re.match
        ends = re.fullmatch(r"(?i)(?!.*acc)(.*[-_ ])?(magn?|gyro?)\.[a-z.]+", file_name)
        if family == "*" and (ends or hinted(_OTHER_FILE, file_name.lower())):
            raise ValueError(f"By its name, {file_name} is from another sensor. {_COLUMNS}")
        rank = next(rank for pattern, rank in _RANKS.items() if re.search(pattern, family))
        ranked.append((rank, [column for _, column in axes]))
    ranked.sort()
    if not ranked and any(re.search(r"axis ?1|counts|vector magnitude", name) for name in names):
        raise ValueError(f"{COUNTS} If it is acceleration after all: {_COLUMNS}")
    if not ranked:
        check_axes(names)
        other = "Its axes are another sensor's, such as a gyroscope's or a magnetometer's."
        raise ValueError(
            f"No x, y and z of acceleration are among the columns {names}. "
            + (f"{other} If not: {_COLUMNS}" if axis_families(names) else f"{_COLUMNS} {EPOCHS}")
        )
    if len(ranked[0][1]) > 3 or (len(ranked) > 1 and ranked[0][0] == ranked[1][0]):
        raise ValueError(f"More than one x, y and z could be acceleration in {names}. {_COLUMNS}")
    return ranked[0][1]


def unnamed_axes(table: list[list[str]], time: list[int]) -> list[int]:
    """Choose three neighbouring columns of numbers, in a table without a header."""
    rest = [i for i, cells in enumerate(table) if i not in time and is_numeric(cells)]
    follow_time = time[:1] == [0] and rest[:3] == [time[-1] + step for step in (1, 2, 3)]
    if follow_time and not (len(table[0]) > 20 and len(rest) > 3 and rises(table[rest[0]])):
        return rest[:3]
    if len(rest) == 3 and rest[2] - rest[0] == 2 and len(table) <= len(time) + 4:
        return rest
    raise ValueError(f"The file has no header, and x, y and z are not evident. {_COLUMNS}")


def chosen_columns(columns: Sequence[str | int], names: list[str]) -> list[int]:
    """Turn names or positions into positions."""
    chosen = []
    bare = [re.sub(r" \(.*\)$", "", name) for name in names]  # without a row of units
    for column in columns:
        name = plain_name(column)
        if isinstance(column, Integral) and 0 <= int(column) < len(names):
            chosen.append(int(column))
        elif names.count(name) == 1:
            chosen.append(names.index(name))
        elif bare.count(name) == 1:
            chosen.append(bare.index(name))
        else:
            raise ValueError(f"{column!r} does not pick one of the columns {names}. {_COLUMNS}")
    if len(chosen) not in (3, 4) or len(set(chosen)) < len(chosen):
        raise ValueError(f"columns must be three or four different columns. {_COLUMNS}")
    return chosen


def find_time(names: list[str], table: list[list[str]], axes: list[int]) -> list[int]:
    """Choose the finest time column, and among equals one that gives the date."""
    found, dates, clocks = [], [], []
    for i, (name, cells) in enumerate(zip(names, table, strict=False)):
        if i in axes:
            continue
        if (compact := is_compact(cells)) or not is_numeric(cells):
            stamps = parse_stamps(cells, True)
            timed = [
                len(c) > 8 if compact else ":" in c[:20] and (c[-1].isalnum() or c[-1] in "])")
                for c in cells
                if c
            ]
            if mostly(timed) and (
                (stamps.wall != MISSING).any() or TIME_NAME.search(name) or cells[0][:1].isdigit()
            ):
                found.append((len(set(cells)), stamps.dated, -i))
                clocks += [] if stamps.dated else [i]
            elif stamps.dated:
                dates.append(i)
        elif TIME_NAME.search(name) or (not any(names) and len(table) > 3 and rises(cells)):
            values = numbers_in(cells)
            wraps = (np.diff(values) < -np.ptp(values) / 2).any()  # like a stamp's milliseconds
            found.append((0 if wraps else len(set(cells)), bool(values[0] > 6e8), -i))
    if not found:
        return []
    if not any(names) and any(i == 0 for *_, i in found):
        found = [entry for entry in found if -entry[2] <= len(dates)]
    finest = max(found)[0]
    best = -max(entry[1:] for entry in found if entry[0] >= 0.9 * finest)[1]
    return [dates[0], best] if dates and best in clocks else [best]


def read_units(names: list[str], layout: Layout) -> None:
    """Take the units of the acceleration and the time from their names, where those state them."""
    units = {_match(_UNITS, re.sub(r"with(out)? g\b", "", names[i])) for i in layout.axes} - {None}
    if len(units) > 1:
        raise ValueError(f"x, y and z are in different units: {[names[i] for i in layout.axes]}.")
    if units:
        layout.units, layout.units_from = units.pop(), "header"
    if layout.time:
        words = {unit: rf"(?<![a-z])({word})(?![a-z])" for unit, word in _TIME_UNITS.items()}
        layout.time_unit = _match(words, names[layout.time[-1]]) or layout.time_unit


def _match(patterns: dict[str, str], name: str) -> str | None:
    return next((key for key, pattern in patterns.items() if re.search(pattern, name)), None)

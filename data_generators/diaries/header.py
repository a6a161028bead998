"""Which row of a diary is its header, and what each column holds."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from numbers import Integral

Columns = Mapping[str, str | int] | Sequence[str | int]
KINDS = ("start", "end", "activity", "date", "end date", "duration")
_NAMES = {
    "start": "start|started|starts|begin|onset|from|beginn|von|debut|inicio",
    "end": "end|ended|ends|stop|stopped|finish|offset|to|until|ende|bis|fin",
    "activity": "activity|activities|label|what|aktivitat|tatigkeit|activite|actividad",
    "date": "date|startdate|datestart|datum|fecha",
    "end date": "enddate|dateend|stopdate",
    "day": "day|dayno|daynumber",
    "duration": "duration|length|dauer|duree|duracion|minutes|mins|hours",
    "time": "|stamp|when|zeit|uhrzeit|heure|hora",
    "all day": "allday|alldayevent",
    "status": "status|behaviortype",
}
# What other programs call the activity, the likeliest first.
_STAND_INS = (
    *("task", "project", "behavior", "behaviour", "annotation", "event", "subject", "summary"),
    *("title", "category", "type", "name", "description"),
)
_BORIS = r"time|(start|stop) \(s\)|behavior type|status"
_SECONDS = {  # in each unit that a header may state
    r"\b(ms|msec|milliseconds)\b(?<!ss\.ms)(?<!ss\.msec)": 0.001,
    r"\b(s|secs?|seconds|ss\.msec)\b": 1,
    r"\b(m|mins?|minutes)\b": 60,
    r"\b(h|hrs?|hours|decimal)\b": 3600,
}


def stated_unit(name: str) -> float | None:
    """Return the seconds in the unit that a column's name states, if it states one."""
    name = name.lower().replace("_", " ")
    found = (unit for pattern, unit in _SECONDS.items() if re.search(pattern, name))
    return None if ":" in name else next(found, None)


def find_header(rows: list[list[str]], columns: Columns | None) -> tuple[int, dict[str, int]]:
    """Return the header's position (-1 if there is none), and the column of each kind."""
    chosen = _as_mapping(columns)
    names = [_plain(name) for name in chosen.values() if isinstance(name, str)]
    best, top, kinds = 0, -1, dict[str, int]()
    for i, row in enumerate(rows[:1000]):
        if not set(names) <= set(map(_plain, row)):
            continue
        found = _kinds(row, rows[i + 1 : i + 1000], chosen, i)
        ends = bool({"end", "duration"} & set(found))
        score = 2 * ("start" in found) + 2 * ("activity" in found) + ends
        if any(row) and score > best:
            best, top, kinds = score, i, found
        if best == 5:
            break
    if top < 0 and names:
        first = next((row for row in rows if any(row)), [])
        raise ValueError(f"no row has all of the columns {list(chosen.values())}. See {first}.")
    if chosen and not names and re.search(r"\d", "".join(rows[top][kinds.get("start", 0) :][:1])):
        return top - 1, kinds  # that row is already an entry
    return top, kinds


def check_header(rows: list[list[str]], top: int, kinds: dict[str, int]) -> None:
    """Refuse a header without a start or an activity, or with an end that was not recognised."""
    if top < 0 and not kinds:
        raise ValueError(
            "no row names the columns start, end and activity. Add one at the top, or pass "
            "columns=(start, end, activity), as names or as positions from 0."
        )
    header, below = rows[max(top, 0)], [row for row in rows[top + 1 : top + 50] if any(row)]
    spare = [i for i, name in enumerate(header) if name and i not in kinds.values()]
    timed = [i for i in spare if any(re.search(r"\d:\d\d", "".join(r[i : i + 1])) for r in below)]
    missing = [kind for kind in ("start", "activity") if kind not in kinds]
    if not {"end", "duration", "status"} & set(kinds) and len(timed) > ("start" in missing):
        dated = "start" in kinds and _word(header[kinds["start"]]) == "date"
        missing += ["start"] * (dated and len(timed) > 1) + ["end"]
    if missing:
        offers = {"start": timed, "end": timed[::-1], "activity": sorted(set(spare) - set(timed))}
        guess = {kind: header[offers[kind][0]] for kind in missing if offers[kind]}
        raise ValueError(
            f"row {top + 1} has no {' and no '.join(missing)} column: it names {header}. "
            + (f"Say which, as in columns={guess}." if len(guess) == len(missing) else "Add it.")
        )


def is_header(row: list[str]) -> bool:
    """Tell whether a row names a start and an activity."""
    return {"start", "activity"} <= set(_kinds(row, [], {}, None))


def _kinds(
    row: list[str], below: list[list[str]], chosen: dict[str, str | int], at: int | None
) -> dict[str, int]:
    plain = list(map(_plain, row))
    kinds = {k: plain.index(_plain(c)) if isinstance(c, str) else c for k, c in chosen.items()}
    words = {i: _word(cell) for i, cell in enumerate(row) if cell and i not in kinds.values()}
    if {"observation id", "behavior"} <= set(plain):  # BORIS adds offsets, and users' variables
        words = {i: words[i] for i in reversed(words) if re.fullmatch(_BORIS, plain[i])}
        kinds.setdefault("activity", plain.index("behavior"))
    twice = []
    for kind, pattern in _NAMES.items():
        found = [i for i, w in words.items() if w is not None and re.fullmatch(pattern, w)]
        if found and kind not in kinds:
            kinds[kind] = found[0]
            units = {row[i].partition(" - ")[2] or stated_unit(row[i]) for i in found}
            if kind in KINDS[:5] and len(units) < len(found):  # ELAN spells a time several ways
                twice.append(kind)
    # "Start date" may hold the whole start, and "day" is the date only for want of another.
    for kind, stands_for in ("time", "start"), ("day", "date"), ("end date", "end"):
        if kind in kinds and stands_for not in kinds:
            kinds[stands_for] = kinds[kind]
        kinds.pop(kind if kind != "end date" or kinds.get(kind) == kinds.get("end") else "", None)
    if "start" not in kinds and "date" in kinds:
        kinds["start"] = kinds.pop("date")
    if "activity" not in kinds and (column := _stand_in(row, below, kinds)) is not None:
        kinds["activity"] = column
    if twice and at is not None and {"start", "activity"} <= set(kinds):
        raise ValueError(
            f"row {at + 1} has two columns that could be the {twice[0]}. Rename one, or choose "
            f"by position, as in columns={ {twice[0]: kinds[twice[0]]} }."
        )
    status = {"".join(r[kinds["status"] :][:1]) for r in below} if "status" in kinds else set()
    if "end" in kinds or not {"START", "STOP"} <= status:
        kinds.pop("status", None)
    return kinds


def _stand_in(row: list[str], below: list[list[str]], kinds: dict[str, int]) -> int | None:
    """Choose the likeliest column that is filled in: a tracker's tasks are optional."""
    plain = [re.sub(r" ?name$(?<=.name)", "", _plain(cell)) for cell in row]
    named = [plain.index(name) for name in _STAND_INS if name in plain]
    named = [i for i in named if i not in kinds.values()]
    filled = {i: sum(any(cells[i : i + 1]) for cells in below) for i in named}
    most = max(filled.values(), default=0)
    if {"task", "project"} <= set(plain) and len(named) > 1 and filled[named[0]] < filled[named[1]]:
        named = named[1:]
    return next((i for i in named if filled[i] >= most / 2), None)


def _word(cell: str) -> str | None:
    """Reduce a column's name to the word that matters; that of a bare "time" is empty."""
    name = re.sub(r"[(\[].*| - .*", "", unicodedata.normalize("NFKD", cell).lower())
    name = re.sub(
        r"[^a-z]", "", re.sub(r"(?<=\w)[ _](s|secs?|seconds|ms|mins?|minutes|hours)$", "", name)
    )
    word = re.sub(r"^time|(date)?time$|name$|(?<!behavior)type$|(?<=ed)at$", "", name)
    return word if word or "time" in name else None


def _plain(name: str) -> str:
    return " ".join(name.casefold().split())


def _as_mapping(columns: Columns | None) -> dict[str, str | int]:
    if isinstance(columns, list | tuple) and len(columns) == 3:
        columns = dict(zip(KINDS, columns, strict=False))
    if columns is not None and not (
        isinstance(columns, Mapping)
        and set(columns) <= set(KINDS)
        and all(isinstance(c, str) or isinstance(c, Integral) and c >= 0 for c in columns.values())
    ):
        raise ValueError(
            f"columns must be (start, end, activity), or a dict from some of {KINDS} to the "
            "file's names or positions from 0."
        )
    return dict(columns or {})

"""Zip archives: a workbook's cells, as the text that a CSV file would hold, or calendars."""

import io
import warnings
import zipfile
import zlib
from datetime import datetime, timedelta
from itertools import islice
from pathlib import Path
from typing import Any

from openpyxl import load_workbook

_MAX_BYTES = 50 * 10**6  # unpacked
_MAX_ROWS, _MAX_COLUMNS = 2**20, 100  # the first is Excel's own limit


def read_archive(path: Path) -> tuple[dict[str, bytes], dict[str, list[list[str]]]]:
    """Return the calendars, or else the rows of each sheet. Row ``i`` is the sheet's ``i + 1``."""
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > _MAX_BYTES:
                raise ValueError(f"it unpacks to more than the limit of {_MAX_BYTES / 1e6:g} MB")
            if names := [name for name in archive.namelist() if name.lower().endswith(".ics")]:
                return {n[:-4]: archive.read(n) for n in names if "__MACOSX" not in n}, {}
        values, formulas = (_cells(path.read_bytes(), computed) for computed in (True, False))
    except (zipfile.BadZipFile, zlib.error, KeyError, OSError, SyntaxError, ValueError) as error:
        raise ValueError(
            f"{path.name} cannot be read as a workbook ({error}). Save it as xlsx or CSV."
        ) from None
    # A formula that no spreadsheet has computed yet is kept as it was typed.
    return {}, {
        name: [
            [_text(typed if value is None else value) for value, typed in zip(*pair, strict=True)]
            for pair in zip(rows, formulas[name], strict=True)
        ]
        for name, rows in values.items()
    }


def _cells(content: bytes, computed: bool) -> dict[str, list[tuple[Any, ...]]]:
    sheets = {}
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # about styles
        for sheet in load_workbook(io.BytesIO(content), True, data_only=computed).worksheets:
            sheet.reset_dimensions()  # some programs state the wrong size
            rows = islice(sheet.iter_rows(values_only=True), _MAX_ROWS)
            sheets[sheet.title] = [row[:_MAX_COLUMNS] for row in rows]
    return sheets


def _text(value: Any) -> str:
    if isinstance(value, datetime) and value.date() == datetime(1900, 1, 1).date():
        value -= datetime(1899, 12, 31)  # how Excel stores a typed 24:00
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return "" if value is None else str(value).strip()

"""Formats that no reader takes, told by their first bytes so that the error can name them."""

import gzip
import json
import re
import zlib
from contextlib import suppress
from pathlib import Path

from .text_file import detect_encoding

_BINARY = {
    rb"SQLite format 3\0": ("an SQLite database, such as ActiLife's .agd", "sqlite3"),
    rb"[\x0c\x0e].{7}\.FIT": ("a FIT file", "fitdecode"),
    rb"PAR1[\0-\x08\x15]": ("a parquet file", "pandas.read_parquet"),
    rb"MATLAB \d\.\d MAT-file": ("a MATLAB .mat file", "scipy.io.loadmat, or h5py for version 7.3"),
    rb"(.{512}){0,4}\x89HDF\r\n": ("an HDF5 file", "h5py"),
}
_XML = r"""(?is)<(\?xml|!doctype|!--|[-\w:.]+\s+[-\w:.]+=["']|[-\w:.]+>\s*<.*(</\w|/>))"""


def refuse_other_formats(path: Path) -> None:
    """Raise a ValueError for SQLite, FIT, parquet, HDF5, .mat, JSON or XML, gzipped or not."""
    start = b""
    with suppress(OSError, EOFError, zlib.error), path.open("rb") as raw:  # the reader reports it
        start = (gzip.GzipFile(fileobj=raw) if raw.peek(2)[:2] == b"\x1f\x8b" else raw).read(8192)
    found = [kind for mark, kind in _BINARY.items() if re.match(mark, start, re.DOTALL)]
    text = start.decode(detect_encoding(start), "replace").lstrip("\ufeff \t\r\n")
    found += [("a JSON file", "json")] * _is_json(text)
    found += [("an XML file", "xml.etree")] * bool(re.match(_XML, text))
    if found:
        raise ValueError(
            f"{path.name} is {found[0][0]}, which is not read. Export a CSV file from the software "
            f"that made it. Or load it with {found[0][1]} and build a Recording, a table of epochs "
            'or a diary table: see "Other formats" on the manual\'s page "Recording files".'
        )


def _is_json(text: str) -> bool:
    if not text.startswith("[") or re.match(r'[\[\s]*\{\s*"', text):
        return bool(re.match(r'[\[\s]*\{\s*("[^"\n]*"\s*:|\}\s*\Z)', text))
    try:
        end = json.JSONDecoder().raw_decode(text)[1]
    except (ValueError, RecursionError) as error:  # only its start is here
        return getattr(error, "pos", 0) > 1000
    return bool(re.match(r"\s*\Z|\s*\n[\[{]", text[end:]))

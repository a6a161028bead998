"""Text files as people save them: gzip, encodings, line ends, separators and decimal marks."""

import codecs
import csv
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from os import PathLike
from pathlib import Path

from charset_normalizer import from_bytes

MAX_BYTES = 20 * 10**9
MAX_LINE = 100_000
MAX_EXPANSION = 500  # times; only a file of almost nothing but repeats goes beyond it
BLOCK_BYTES = 1 << 23
_HEAD_BYTES = 1 << 18
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gbk", "cp949"]
_QUOTED_DECIMAL = re.compile(r'(?<=\d),(?=\d+(?:[eE][-+]?\d+)?"(?:,|$))', re.MULTILINE)
_VALUE = re.compile(r"[-+−]?\d[^\t;|]*")


class TextFile:
    """A text file, gzipped or not, in whichever encoding it was saved.

    Attributes
    ----------
    encoding : str
        The one given, or the one detected.
    guessed : bool
        Whether the encoding is a code page, which a file does not state.
    head : list of str
        The first lines (a quarter of a megabyte).
    cut_short : bool
        After reading: whether a gzip stream broke off. Its last, partial line is left out.
    position : int
        Bytes of the file on disk read so far.
    """

    def __init__(self, path: str | PathLike[str], encoding: str | None = None) -> None:
        self.path = Path(path)
        self.size = self.path.stat().st_size
        self.cut_short = False
        self.position = 0
        if self.path.is_dir():
            raise ValueError(f"{self.path.name} is a folder. Give the path of one file in it.")
        check_size(self.path.name, self.size, self.size)
        start = next(self._bytes(_HEAD_BYTES), b"")
        if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            raise ValueError(
                f"{self.path.name} is a zip archive or a workbook, not text. "
                "Unpack it, or save it as CSV."
            )
        self.encoding = encoding or detect_encoding(start)
        self.guessed = encoding is None and self.encoding in _CODE_PAGES
        self.head = next(self.blocks(_HEAD_BYTES), "").split("\n")
        if not any(line.strip() for line in self.head):
            raise ValueError(f"{self.path.name} is empty, or starts with nothing but empty lines.")

    def blocks(self, size: int | None = None) -> Iterator[str]:
        """Yield the text as blocks of whole lines, each ended by a line feed as in the file."""
        decode = codecs.getincrementaldecoder(self.encoding)("replace")
        lines = io.IncrementalNewlineDecoder(decode, translate=True)
        rest, whole = "", False
        for data in self._bytes(size or BLOCK_BYTES):
            text = rest + lines.decode(data).replace("\0", "").replace("\ufeff", "")
            end = text.rfind("\n") + 1
            rest = text[end:]
            if len(rest) > MAX_LINE:
                raise ValueError(
                    f"{self.path.name} has a line of more than {MAX_LINE:,} characters, "
                    "so it is not a table."
                )
            whole = self.position == self.size and len(data) < (size or BLOCK_BYTES)
            if whole and not self.cut_short:
                yield text + lines.decode(b"", final=True)
            elif end:
                yield text[:end]
        if rest and not whole and not self.cut_short:
            yield rest + lines.decode(b"", final=True)

    def _bytes(self, size: int) -> Iterator[bytes]:
        with self.path.open("rb") as raw:
            zipped = raw.peek(2)[:2] == b"\x1f\x8b"
            stream = gzip.GzipFile(fileobj=raw) if zipped else raw
            total, broken = 0, False
            while not broken:
                data = bytearray()
                try:  # read1 keeps what came before a break, where read would lose it
                    while len(data) < size and (part := stream.read1(size - len(data))):
                        data += part
                except EOFError:
                    self.cut_short = broken = True
                except (zlib.error, gzip.BadGzipFile) as error:
                    raise ValueError(f"{self.path.name} is a damaged gzip file: {error}.") from None
                if not data:
                    return
                total += len(data)
                self.position = raw.tell()
                check_size(self.path.name, total, self.position)
                yield bytes(data)


def check_size(name: str, size: int, packed: int) -> None:
    """Refuse ``size`` bytes, unpacked from ``packed``, if either limit is passed."""
    if size > MAX_BYTES:
        raise ValueError(
            f"{name} holds more than the limit of {MAX_BYTES / 1e9:g} GB. "
            "Split it into shorter files."
        )
    if size > max(MAX_EXPANSION * packed, 1 << 25):
        raise ValueError(
            f"{name} unpacks to over {MAX_EXPANSION} times its size, which "
            "measurements do not. If you trust it, unpack it first."
        )


def detect_encoding(start: bytes) -> str:
    """Name the encoding of a file that starts with these bytes."""
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 8:  # in UTF-16 every other byte of a digit is zero
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start, final=len(start) < _HEAD_BYTES)
    except UnicodeDecodeError:
        words = b"\n".join(line for line in start.splitlines() if not line.isascii())
        matches = list(from_bytes(words, cp_isolation=_CODE_PAGES))
        # Accents among Latin letters fit several code pages; the Western one is the most common.
        if matches and re.search(rb"[\x80-\xff]{3}", words):
            return next((page for page in _CODE_PAGES if page == matches[0].encoding), "cp1252")
        return "cp1252"
    return "utf-8"


def split_line(line: str, separator: str) -> list[str]:
    """Split one line into trimmed cells. A space as separator stands for any run of spaces."""
    if separator == " ":
        line = line.strip()
    cells = next(csv.reader([line[:MAX_LINE]], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def find_separator(lines: list[str]) -> str:
    """Find the separator that splits most lines into three or more cells.

    If several do, as when a note holds semicolons, the one that sets numbers apart wins. The comma
    loses a tie, because in a file with another separator it is a decimal mark.
    """
    lines = [line[:2000] for line in lines if line.strip()][-300:]
    rows = {mark: [split_line(line, mark) for line in lines] for mark in "\t;|,"}

    def values(mark: str) -> int:
        return round(
            sum(min(3, sum(bool(_VALUE.fullmatch(cell)) for cell in row)) for row in rows[mark])
            / len(lines)
        )

    for cells in (3, 2):
        votes = {mark: sum(len(row) >= cells for row in rows[mark]) for mark in rows}
        enough = max(*votes.values(), len(lines) / 2, 1) / 2
        if marks := [mark for mark in rows if votes[mark] >= enough]:
            return max(marks, key=values)
    return " "


def without_thousands(text: str, separator: str) -> str:
    """Close up numbers with two or more thousands separators, which cannot be decimal marks."""
    marks = ".,'’\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE} ".replace(separator, "")
    number = rf"(?<![^{separator}\n])\d{{1,3}}([{marks}])\d{{3}}(?:\1\d{{3}})+(?!\d)"
    quoted = rf'(?<![^{separator}\n])"\d{{1,3}}([,{marks}])\d{{3}}(?:\2\d{{3}})+(?!\d)'
    return re.sub(f"{number}|{quoted}", lambda m: m[0].replace(m[1] or m[2], ""), text)


def without_stray_quotes(text: str, separator: str) -> str:
    """Drop a quotation mark that opens a cell and would swallow the rows below it."""
    if '"' not in text:
        return text
    row = rf'"?(?=[^"\n]*\d)(?:[^"\n{separator}]*[{separator}]){{2}}'
    opening = rf'"(?<![^{separator}\n]")(?=[^"\n]*\n+{row}|[^"]*\Z)'

    def keep_if_closing(match: re.Match[str]) -> str:
        before = text[text.rfind("\n", 0, match.start()) + 1 : match.start()]
        return '"' * (before.count('"') % 2)

    return re.sub(opening, keep_if_closing, text)


def with_decimal_points(text: str, separator: str) -> str:
    """Turn the decimal commas of a numeric table into points, wherever in the file they start."""
    text = text.replace("\N{MINUS SIGN}", "-").replace("\N{NO-BREAK SPACE}", " ")
    if separator != ";" and ";" in text:  # some loggers end each row with one
        text = re.sub(r"(?m); *$", "", text)
    if separator != ",":
        return text.replace(",", ".")
    return _QUOTED_DECIMAL.sub(".", text) if '"' in text else text


def read_text(file: TextFile, max_characters: int = 20_000_000) -> str:
    """Read a small file whole."""
    text = ""
    for block in file.blocks():
        text += block
        if len(text) > max_characters:
            raise ValueError(f"{file.path.name} has over {max_characters:,} characters, the limit.")
    return text


def read_rows(file: TextFile, *, max_characters: int = 20_000_000) -> list[list[str]]:
    """Read a small table whole, as trimmed cells.

    Title rows and empty rows are kept, so row ``i`` is the one a spreadsheet numbers ``i + 1``.
    """
    text = read_text(file, max_characters)
    separator = find_separator(file.head)
    lines = io.StringIO(without_stray_quotes(text, separator))
    try:
        rows = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        return [[cell.strip() for cell in row] for row in rows]
    except csv.Error as error:
        raise ValueError(f"{file.path.name} is not a table: {error}.") from None

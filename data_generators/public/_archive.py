"""Read a data set's files alike from a zip archive and from a folder."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import IO, TypeVar

from scipy.io.matlab import MatReadError

T = TypeVar("T")
Readers = dict[str, Callable[[], bytes]]

# What zipfile, gzip, pandas and scipy.io raise on a file that is cut short or of another kind.
_UNREADABLE = (
    EOFError,
    LookupError,
    MatReadError,
    NotImplementedError,
    OSError,
    TypeError,
    ValueError,
    zipfile.BadZipFile,
    zlib.error,
)


class DamagedDataError(ValueError):
    """A data set is there, but is incomplete or cannot be read."""


class Archive:
    """The wanted files of an archive or folder, named without the folders above them."""

    def __init__(self, readers: Readers) -> None:
        self._readers = readers
        self.names = sorted(readers)

    def read(self, name: str, parse: Callable[[IO[bytes]], T]) -> T:
        """Return ``parse(file)``, or raise an error that names the file."""
        if name not in self._readers:
            raise DamagedDataError(f"{name} is missing")
        try:
            return parse(io.BytesIO(self._readers[name]()))
        except _UNREADABLE as error:
            raise DamagedDataError(f"{name} cannot be read ({error})") from error


@contextmanager
def open_archive(path: Path, pattern: str) -> Iterator[Archive]:
    """Open the files, at any depth in a zip or folder, whose paths end in regex `pattern`."""
    with ExitStack() as stack:
        try:
            files = list_folder(path) if path.is_dir() else _list_zip(path, stack)
            wanted = select(files, pattern)
            if not wanted:  # UCI wraps the authors' zip in one of its own
                for read in select(files, r".+\.zip").values():
                    wanted |= select(_list_zip(io.BytesIO(read()), stack), pattern)
        except _UNREADABLE as error:
            raise DamagedDataError(f"it is not a complete zip archive ({error})") from error
        if not wanted:
            raise DamagedDataError("it holds none of the expected files")
        yield Archive(wanted)


def list_folder(folder: Path) -> Readers:
    """Return a reader for each file at any depth in `folder`."""
    paths = sorted(path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes for path in paths}


def select(files: Readers, pattern: str) -> Readers:
    """Keep the files whose paths end in `pattern`, under the part that matched."""
    ending = re.compile(f"(?:^|/)({pattern})$")
    return {
        match[1]: read
        for name, read in files.items()
        if (match := ending.search(name)) and not re.search(r"(^|/)(__MACOSX/|\._)", name)
    }


def _list_zip(file: Path | IO[bytes], stack: ExitStack) -> Readers:
    archive = stack.enter_context(zipfile.ZipFile(file))
    return {name: partial(archive.read, name) for name in archive.namelist()}

"""An app's export, as a zip archive or a folder: which of its files make up the recording."""

import gzip
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

import numpy as np

from .._text.clock import SECOND, as_zone, parse_datetimes
from .._text.text_file import TextFile, check_size, read_rows
from .timing import Samples
from .units import lacks_gravity

# Names in lower case, without spaces or endings, the best first. Those of a watch come last.
_NAMES = [
    *("totalacceleration", "accelerometer+gravity", "accelerometeruncalibrated", "rawdata", "acc"),
    *("accelerometer", "acceleration", "linearacceleration", "linearaccelerometer"),
    *("wristmotion", "watchtotalacceleration", "watchaccelerometer+watchgravity"),
    *("watchaccelerometeruncalibrated", "watchaccelerometer"),
]
_ACCELERATION = r"(?i)(linear|user)?[ _]?accel(erometer|eration)?"
_BESIDE = ("time", "metadata", "gravity", "watchgravity")
_LEAST = 64  # bytes; Sensor Logger leaves an empty file for a sensor that was off
ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError)


@contextmanager
def open_zip(path: Path) -> Iterator[zipfile.ZipFile]:
    """Open an archive, and turn any damage that is met inside it into a ValueError."""
    try:
        with zipfile.ZipFile(path) as archive:
            yield archive
    except ZIP_ERRORS as error:
        raise ValueError(f"{path.name} is a damaged or locked zip archive: {error}.") from None


def is_zip(path: Path) -> bool:
    """Tell whether a file starts like a zip archive."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(4) == b"PK\x03\x04"


def check_members(archive: zipfile.ZipFile, names: list[str]) -> None:
    """Apply the size limits to members, which zipfile never unpacks beyond their stated size."""
    for member in map(archive.getinfo, names):
        check_size(member.filename, member.file_size, member.compress_size)


@contextmanager
def recording_file(path: Path, notes: list[str]) -> Iterator[Path]:
    """Yield the file of acceleration that ``path`` is or holds, with its companions beside it."""
    outer = next((p for p in path.parents if is_zip(p)), path) if not path.exists() else path
    if path.is_dir():
        files = [p for pattern in ("*", "*/*") for p in path.glob(pattern) if p.is_file()]
        sizes = {p.relative_to(path).as_posix(): p.stat().st_size for p in files}
        yield path / _choose(sizes, path, notes)
    elif _is_gzipped_binary(path):
        with _gunzipped(path) as plain, recording_file(plain, notes) as file:
            yield file
    elif not is_zip(outer) or is_gt3x(outer):
        yield path
    else:
        with TemporaryDirectory() as folder:
            with open_zip(outer) as archive:
                sizes = {m.filename: m.file_size for m in archive.infolist() if not m.is_dir()}
                name = path.relative_to(outer).as_posix()
                name = _choose(sizes, path, notes) if name == "." else name
                if name not in sizes:
                    raise ValueError(f"{outer.name} has no {name}, only {sorted(sizes)[:20]}.")
                top = PurePosixPath(name).parent
                near = [n for n in sizes if PurePosixPath(n).parent in (top, top / "meta")]
                beside = [n for n in near if _key(n) in _BESIDE][:8]
                check_members(archive, [name, *beside])
                unpacked = [archive.extract(n, folder) for n in (name, *beside)]
            yield Path(unpacked[0])


def is_gt3x(path: Path) -> bool:
    """Tell whether a file is an archive with the members of an ActiGraph's."""
    if not is_zip(path):
        return False
    with open_zip(path) as archive:
        names = set(archive.namelist())
    return "info.txt" in names and bool(names & {"log.bin", "activity.bin"})


def _is_gzipped_binary(path: Path) -> bool:
    """Tell those apart from gzipped text, which is read without a copy."""
    with suppress(OSError, EOFError, zlib.error), gzip.open(path) as stream:
        return stream.read(15).startswith((b"PK\x03\x04", b"MD\xfc\x03", b"Device Identity"))
    return False


@contextmanager
def _gunzipped(path: Path) -> Iterator[Path]:
    """Yield a copy of a gzipped file's content. One that is cut short gives what it has."""
    with path.open("rb") as raw, TemporaryDirectory() as folder:
        copy = Path(folder, path.stem)
        try:
            with copy.open("wb") as file, gzip.open(raw) as stream, suppress(EOFError):
                while data := stream.read1(1 << 20):
                    file.write(data)
                    check_size(path.name, file.tell(), raw.tell())
        except (zlib.error, gzip.BadGzipFile) as error:
            raise ValueError(f"{path.name} is a damaged gzip file: {error}.") from None
        yield copy


def _key(name: str) -> str:
    return re.sub(r"[ _]|\..*", "", PurePosixPath(name).name.lower())


def _choose(sizes: dict[str, int], path: Path, notes: list[str]) -> str:
    names = [n for n in sorted(sizes) if sizes[n] >= _LEAST and not re.search(r"(^|/)(\.|__)", n)]
    if any(name.startswith("xl/") for name in names):
        raise ValueError(f"{path.name} is a workbook. Export the recording as CSV, or save it so.")
    keys = list(map(_key, names))
    found = [kind.split("+")[0] for kind in _NAMES if set(kind.split("+")) <= set(keys)]
    best = [name for name in names if found and _key(name) == found[0]] or names
    if len(best) != 1:
        raise ValueError(
            f"{path.name} has no one file of acceleration among {best[:20]}."
            + (f" Name the one to read, as in '{path.name}/{best[0]}'." if best else "")
        )
    watch = [kind for kind in found if kind.startswith(("wrist", "watch"))]
    if watch and watch[0] != found[0]:
        notes.append(
            f"The phone's {best[0]} is read. For the watch, give the path "
            f"'{path.name}/{names[keys.index(watch[0])]}'."
        )
    return best[0]


def gravity_file(path: Path) -> Path | None:
    """Find the file of gravity that an app writes beside one of acceleration."""
    name = re.sub(_ACCELERATION, "gravity", path.name, count=1).lower()
    if name == path.name.lower():
        return None
    found = (p for p in path.parent.iterdir() if p.name.lower() == name)
    return next((p for p in found if p.stat().st_size >= _LEAST), None)


def add_gravity(samples: Samples, gravity: Samples, name: str) -> bool:
    """Add gravity, in the samples' units, if they lack it and share its clock. Say if it was."""
    times = gravity.time + (int(gravity.origin) - int(samples.origin)) / SECOND
    after = np.searchsorted(times, samples.time).clip(1, len(times) - 1)
    near = np.minimum(abs(times[after] - samples.time), abs(times[after - 1] - samples.time)) < 0.25
    del after
    if near.mean() < 0.5:
        samples.notes.append(f"{name} is from another time, so it is not added.")
        return False
    some = np.flatnonzero(near)[:: len(near) // 10_000 + 1]
    along = np.column_stack([np.interp(samples.time[some], times, g) for g in gravity.acc.T])
    if not lacks_gravity(samples.acc[some], along):
        return False
    for axis in range(3):
        samples.acc[:, axis] += np.interp(samples.time, times, gravity.acc[:, axis])
    if not near.all():
        samples.leave_out(near, f"have no gravity in {name}")
    return True


def read_companions(path: Path, samples: Samples) -> None:
    """Take the zone from Sensor Logger's metadata, or the start and pauses from phyphox's."""
    if samples.clock == "utc":
        with suppress(ValueError):
            zones = _column(path.with_name("Metadata.csv"), "recording timezone")
            samples.zone = samples.zone or as_zone(zones[0] if zones else None)
    elif samples.clock == "elapsed":
        file = path.parent / "meta" / "time.csv"
        names = "event", "experiment time", "system time", "system time text"
        starts = [
            row
            for row in zip(*(_column(file, n) for n in names), strict=False)
            if row[0] == "START"
        ]
        if not starts:
            return
        own, unix = np.array([[float(c.replace(",", ".")) for c in r[1:3]] for r in starts]).T
        # The experiment's clock stands still during a pause.
        edges = np.searchsorted(samples.time, own[1:] - samples.origin / SECOND)
        for part, lag in zip(np.split(samples.time, edges), unix - own, strict=True):
            part += lag - (unix[0] - own[0])
        samples.origin += round((unix[0] - own[0]) * 1e6) * 1000
        samples.clock, samples.zone = "utc", parse_datetimes([starts[0][3]]).tz


def _column(path: Path, name: str) -> list[str]:
    if not path.is_file() or not path.stat().st_size:
        return []
    header, *rows = read_rows(TextFile(path))
    return [row[header.index(name)] for row in rows if name in header[: len(row)]]

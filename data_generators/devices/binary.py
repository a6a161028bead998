"""GENEActiv .bin and Axivity .cwa files, decoded by actfast."""

import re
from pathlib import Path

import numpy as np

from lar_core.wearer.recording import check_samples

from .._text.clock import SECOND, as_zone
from .timing import Samples

GENEACTIV, AXIVITY = "GENEActiv .bin", "Axivity .cwa"


def binary_format(path: Path) -> str | None:
    """Name the binary format that a file starts like, if any."""
    if not path.is_file():
        return None
    with path.open("rb") as file:
        start = file.read(16)
    if start.startswith(b"Device Identity"):
        return GENEACTIV
    return AXIVITY if start.startswith(b"MD\xfc\x03") else None


def read_binary(path: Path, kind: str) -> Samples:
    """Read the acceleration in g, on the device's own clock."""
    try:
        import actfast
    except ImportError:
        raise ImportError(
            f"Reading {kind} files needs the optional package actfast: pip install actfast "
            "(the extra 'devices'). Or export the file as CSV."
        ) from None
    size = path.stat().st_size
    check_samples(size / 3830 * 300 if kind == GENEACTIV else size / 512 * 120)
    try:
        result = actfast.read(path, lenient=True)
        data = result["timeseries"]["high_frequency"]
        acc, stamps = data["acceleration"], data["datetime"]
        pages = len(result["timeseries"]["low_frequency"]["datetime"])
    except (ValueError, KeyError, OSError) as error:
        raise ValueError(f"{path.name} is a damaged {kind} file: {error}") from None
    if len(stamps) < 2:
        raise ValueError(f"{path.name} holds no samples.")
    notes = [f"Part of the file is damaged: {text}" for text in result["warnings"][:3]]
    header = {key: value for part in result["metadata"].values() for key, value in part.items()}
    promised = header.get("Number of Pages", "").strip()
    if promised.isdigit() and len(acc) < 300 * int(promised):
        notes.append(
            f"The file is cut short: it has {len(acc):,} of the {300 * int(promised):,} samples "
            "that its header states."
        )
    if kind == AXIVITY and size % 512:
        notes.append("The file is cut short in its last block, which is left out.")
    zone = re.search(r"[-+]\d\d?(:\d\d)?", header.get("Time Zone", ""))
    origin = int(stamps[0])
    del result, data
    time = np.subtract(stamps, origin, out=np.empty(len(stamps)))
    time /= SECOND
    _join_pages(time, 300 if kind == GENEACTIV else len(time) // pages)
    return Samples(
        acc, time, np.zeros(len(time), bool), origin, "local", as_zone(zone and zone[0]), notes
    )


def _join_pages(time: np.ndarray, size: int) -> None:
    """Stretch each page to meet the next: a sensor faster than its nominal rate overlaps them."""
    pages = time[: len(time) // size * size].reshape(-1, size)
    if size < 2 or not len(pages):
        return
    starts = time[::size].copy()
    spans = np.diff(starts)
    nominal = (pages[: len(spans), -1] - starts[:-1]) * size / (size - 1)
    joined = np.abs(spans - nominal) < 0.1 * nominal
    for column in range(1, size):
        pages[: len(spans), column][joined] = (starts[:-1] + spans * column / size)[joined]

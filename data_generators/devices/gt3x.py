"""ActiGraph .gt3x files, as github.com/actigraph/GT3X-File-Format describes them.

actfast returns nothing for the Link's, and ActiGraph's own package is under the GPL.
"""

import struct
import zipfile
from collections.abc import Iterator
from typing import IO

import numpy as np
from numpy.typing import NDArray

from lar_core.wearer.recording import check_samples

from .._text.clock import SECOND, as_zone
from .timing import Samples

GT3X = "ActiGraph .gt3x"
_HEADER = struct.Struct("<BBIH")  # separator, type, local seconds since 1970, size
_PACKED, _EVENT, _PLAIN = 0x00, 0x03, 0x1A
_TICKS_1970 = 621_355_968 * 10**9  # .NET counts 100 ns from the year 1


def read_gt3x(archive: zipfile.ZipFile) -> Samples:
    """Read the acceleration in g, on the device's own clock."""
    with archive.open("info.txt") as file:
        lines = file.read(1 << 16).decode("utf-8-sig", "replace").splitlines()
    info = {key.strip(): value.strip() for key, _, value in (s.partition(":") for s in lines)}
    try:
        rate = round(float(info["Sample Rate"].replace(",", ".")))
        usual = "341" if info.get("Serial Number", "")[:3] in ("NEO", "CLE", "MRA") else "256"
        scale = float(info.get("Acceleration Scale", usual).replace(",", "."))
        if not (0 < rate <= 1000 and scale > 0):
            raise ValueError(f"the rate is {rate} and the scale {scale}")
        began = 0 if "log.bin" in archive.namelist() else int(info["Start Date"]) - _TICKS_1970
    except (KeyError, ValueError, OverflowError) as error:
        raise ValueError(f"The .gt3x file's info.txt is damaged or incomplete: {error}") from None
    values, notes = bytearray(), list[str]()
    if "log.bin" in archive.namelist():
        with archive.open("log.bin") as file:
            seconds = _read_log(file, rate, values, notes)
        origin = seconds[0] * SECOND if seconds else 0
        time = (np.subtract(seconds, seconds[:1])[:, None] + np.arange(rate) / rate).ravel()
    else:  # the first GT3X+ wrote one unbroken stream
        check_samples(archive.getinfo("activity.bin").file_size / 4.5)
        with archive.open("activity.bin") as file:
            while data := file.read(9 << 16):
                values += _unpack(data).tobytes()
        origin, time = began * 100, np.arange(len(values) // 6) / rate
    if len(time) < 2:
        raise ValueError(
            "The .gt3x file holds no raw acceleration. Export it from ActiLife as CSV."
        )
    acc = np.frombuffer(values, "<i2").reshape(-1, 3) / np.float32(scale)
    offset = info.get("TimeZone", "").rpartition(":")[0]
    zone = as_zone(offset if offset[0] in "+-" else f"+{offset}") if offset else None
    return Samples(acc, time, np.zeros(len(time), bool), origin, "local", zone, notes)


def _read_log(file: IO[bytes], rate: int, values: bytearray, notes: list[str]) -> list[int]:
    """Add each second's integers to ``values``, and return the seconds."""
    seconds: list[int] = []
    asleep, slept = False, 0
    for kind, second, payload in _records(file, notes):
        wakes = kind == _EVENT and payload == b"\x09"
        data = _unpack(payload).tobytes() if kind == _PACKED else payload if kind == _PLAIN else b""
        whole = len(data) == 6 * rate  # a single byte says that it was plugged in
        if asleep and seconds and (wakes or whole):
            idle = range(seconds[-1] + 1, second)
            check_samples((len(seconds) + len(idle)) * rate)
            values += values[-6:] * (rate * len(idle))
            seconds += idle
            slept += len(idle)
        if kind == _EVENT and payload == b"\x08":
            asleep = True
        elif wakes or kind in (_PACKED, _PLAIN):
            asleep = False
        if whole:
            check_samples((len(seconds) + 1) * rate)
            values += data
            seconds.append(second)
        elif len(data) > 1:
            notes += [] if notes else ["Seconds with too few or too many samples are left out."]
    if slept:
        notes.append(
            f"The device lay still in idle sleep for {slept:,} s. As in ActiLife's exports, its "
            "last sample stands for that time."
        )
    return seconds


def _records(file: IO[bytes], notes: list[str]) -> Iterator[tuple[int, int, bytes]]:
    """Yield the type, time and payload of each record whose checksum is right."""
    damaged = 0
    while header := file.read(_HEADER.size):
        while header[:1] == b"\0":  # padding
            header = header.lstrip(b"\0")
            header += file.read(_HEADER.size - len(header))
        if not header:
            break
        mark, kind, second, size = _HEADER.unpack(header.ljust(_HEADER.size, b"\0"))
        rest = file.read(size + 1)
        if mark != 0x1E or len(rest) <= size:
            notes.append("The file is cut short or damaged. What comes before that is read.")
            break
        if np.bitwise_xor.reduce(np.frombuffer(header + rest, np.uint8)) == 0xFF:
            yield kind, second, rest[:-1]
        else:
            damaged += 1
    if damaged:
        notes.append(f"{damaged:,} damaged records are left out.")


def _unpack(data: bytes) -> NDArray[np.int16]:
    """Turn 12-bit values in the order y, x, z into (n, 3) x, y, z."""
    padded = np.frombuffer(data + bytes(-len(data) % 3), np.uint8)
    a, b, c = padded.astype(np.int16).reshape(-1, 3).T
    values = np.column_stack([a << 4 | b >> 4, (b & 15) << 8 | c]).ravel()
    values = values[: len(data) * 2 // 9 * 3].reshape(-1, 3)[:, [1, 0, 2]]
    return ((values ^ 2048) - 2048).astype("<i2")

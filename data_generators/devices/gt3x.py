"""ActiGraph .gt3x files, as github.com/actigraph/GT3X-File-Format describes them.

actfast returns nothing for the Link's, and ActiGraph's own package is under the GPL.
"""

import re
import struct
import zipfile
from bisect import bisect_left
from collections.abc import Iterator
from typing import IO

import numpy as np
from numpy.typing import NDArray

from lar_core.wearer.recording import check_samples

from .._text.clock import SECOND, as_zone
from .timing import Samples

GT3X = "ActiGraph .gt3x"
_HEADER = struct.Struct("<BBIH")  # separator, type, local seconds since 1970, size
_PACKED, _EVENT, _PARAMETERS, _PLAIN, _PACKED_XYZ = 0, 3, 21, 26, 27
_MINUTE = 60  # between battery records, and the most that a clock may be set back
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
        ended = (int(info.get("Last Sample Time") or 0) - _TICKS_1970) // 10**7
    except (KeyError, ValueError, OverflowError) as error:
        raise ValueError(f"The .gt3x file's info.txt is damaged or incomplete: {error}") from None
    values, notes = bytearray(), list[str]()
    if "log.bin" in archive.namelist():
        with archive.open("log.bin") as file:
            seconds, scale = _read_log(file, rate, scale, ended, values, notes)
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
    if info.get("Serial Number", "").startswith("MOS") and info.get("Firmware") == "1.6.0":
        acc[:, 0], acc[:, 1] = acc[:, 1], -acc[:, 0]  # this firmware turned the axes about z
    stored = b"".join(archive.read(n) for n in archive.namelist() if n == "calibration.json")
    if re.search(rb'"isCalibrated"\W+false', stored):
        notes.append("The samples are uncalibrated, and the file's calibration is not applied.")
    offset = info.get("TimeZone", "").rpartition(":")[0]
    zone = as_zone(offset if offset[0] in "+-" else f"+{offset}") if offset else None
    return Samples(acc, time, np.zeros(len(time), bool), origin, "local", zone, notes)


def _read_log(
    file: IO[bytes], rate: int, scale: float, ended: int, values: bytearray, notes: list[str]
) -> tuple[list[int], float]:
    """Add each second's integers to ``values``; return the seconds, and the counts per g."""
    seconds: list[int] = []
    asleep, slept, again, second, size = False, 0, 0, 0, 6 * rate

    def sleep_until(end: int) -> int:
        idle = range(seconds[-1] + 1, min(end, ended) if ended > seconds[-1] else end)
        check_samples((len(seconds) + len(idle)) * rate)
        values.extend(values[-6:] * (rate * len(idle)))
        seconds.extend(idle)
        return len(idle)

    for kind, second, payload in _records(file, notes):
        if kind == _PARAMETERS:  # ACCEL_SCALE is a 24-bit fraction and a power of two
            for key, value in struct.iter_unpack("<II", payload[: len(payload) // 8 * 8]):
                if key == 55 << 16 and 0 < value >> 24 < 32:
                    scale = (value & 0x7FFFFF) * 2.0 ** ((value >> 24) - 23) or scale
        measured = kind in (_PACKED, _PLAIN, _PACKED_XYZ)
        if measured or (kind == _EVENT and payload in (b"\x08", b"\x09")):
            slept += sleep_until(second) if asleep and seconds else 0
            asleep = kind == _EVENT and payload == b"\x08"
        if not measured or len(payload) <= 1:  # a single byte says that it was plugged in
            continue
        data = payload if kind == _PLAIN else _unpack(payload, kind == _PACKED).tobytes()
        if len(data) != size:
            notes += [] if notes else ["Seconds with too few or too many samples are left out."]
            continue
        check_samples((len(seconds) + 1) * rate)
        back = seconds and 0 <= seconds[-1] - second < _MINUTE
        at = bisect_left(seconds, second) if back else len(seconds)
        held = seconds[at : at + 1] == [second]
        seconds[at : at + held], values[at * size : (at + held) * size] = [second], data
        again += held
    if asleep and seconds:  # a file that is cut short did not sleep until its stated end
        slept += sleep_until(ended if 0 < ended - second <= _MINUTE else second)
    if again:
        notes.append(f"The clock was set back: of {again:,} s written twice, the later are kept.")
    if slept:
        notes.append(
            f"The device lay still in idle sleep for {slept:,} s. As in ActiLife's exports, its "
            "last sample stands for that time."
        )
    return seconds, scale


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


def _unpack(data: bytes, y_first: bool = True) -> NDArray[np.int16]:
    """Turn 12-bit values in the order y, x, z, or else x, y, z, into (n, 3) x, y, z."""
    padded = np.frombuffer(data + bytes(-len(data) % 3), np.uint8)
    a, b, c = padded.astype(np.int16).reshape(-1, 3).T
    values = np.column_stack([a << 4 | b >> 4, (b & 15) << 8 | c]).ravel()
    values = values[: len(data) * 2 // 9 * 3].reshape(-1, 3)[:, [1, 0, 2] if y_first else [0, 1, 2]]
    return ((values ^ 2048) - 2048).astype("<i2")

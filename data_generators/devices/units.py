"""The units of acceleration, and whether gravity is in it."""

import numpy as np
from numpy.typing import NDArray

from .layout import Layout
from .timing import Samples

# By magnitude cm/s² passes for mg, so only a header or an argument can choose it.
PER_G = {"g": 1.0, "mg": 1000.0, "m/s²": 9.80665, "cm/s²": 980.665}
MAX_G = 1000  # several times the range of a sensor for crash tests


def as_units(units: str) -> str:
    """Accept the usual spellings of g, mg and m/s²."""
    name = str(units).lower().replace(" ", "").replace("^2", "²").replace("s2", "s²")
    name = "mg" if name in ("milli-g", "millig") else name
    if name not in PER_G:
        raise ValueError(f"units must be 'g', 'mg' or 'm/s^2', not {units!r}.")
    return name


def to_g(samples: Samples, rate: float, units: str | None, layout: Layout) -> tuple[str, str, bool]:
    """Scale in place; return the file's units, what settled them, and if gravity is removed."""
    magnitude, seen = resting_magnitude(samples.acc, rate, turning=not layout.linear)
    source = "argument" if units else layout.units_from if layout.units else "magnitude"
    if layout.counts_per_g and not units:
        units, per_g, source = "counts", layout.counts_per_g, layout.units_from
        gravity = abs(magnitude / per_g - 1) < 0.2
        doubt = magnitude / per_g > 1.5 or 0.02 < magnitude / per_g < 0.7 and not layout.linear
    else:
        if source == "format" and layout.units_vary and seen not in (None, layout.units):
            units, source = seen, "magnitude"
        units = units or layout.units or seen
        if units is None:
            raise ValueError(
                f"The file does not state its units, and its resting magnitude, {magnitude:.3g}, "
                "is not steady gravity in g, mg or m/s². If gravity was removed, pass units='g', "
                "'mg' or 'm/s^2'. For a sensor's raw integers, pass counts_per_g=. If the wrong "
                "columns were read, pass columns=(x, y, z)."
            )
        per_g = PER_G[units]
        agrees = abs(PER_G[seen or units] / per_g - 1) <= 0.2
        gravity, doubt = bool(seen) and agrees, not agrees or magnitude / per_g > 3
    if samples.largest[1] and samples.largest[0] / per_g > MAX_G:
        raise ValueError(
            f"The value on {samples.largest[1]} would be {samples.largest[0] / per_g:,.0f} g, "
            "which is no acceleration. Delete that line and any like it, or check the units."
        )
    if doubt:
        samples.notes.append(
            f"The {source} says {f'{per_g:g} counts per g' if units == 'counts' else units}, but "
            f"the resting magnitude is {magnitude:.3g}"
            + (f", like gravity in {seen}" if seen else "")
            + ". If the units are wrong, pass the right units= or counts_per_g=."
        )
    samples.acc /= np.float32(per_g)
    return units, source, not gravity and (layout.linear or magnitude / per_g < 0.4)


def lacks_gravity(acc: NDArray, gravity: NDArray) -> bool:
    """Tell whether (n, 3) samples have next to nothing along the gravity measured with them."""
    size = (gravity**2).sum(axis=1)
    if not size.any():
        return False
    share = np.median((acc * gravity).sum(axis=1)[size > 0] / size[size > 0])
    return bool(abs(share) < 0.5 and abs(share * PER_G["m/s²"] - 1) > 0.1)  # or it is in g


def drop_zeros(samples: Samples, shortest: int) -> bool:
    """Leave out runs of at least ``shortest`` rows of 0, 0, 0; return whether there were any."""
    zero = samples.acc[:, 0] == 0
    for axis in 1, 2:
        zero &= samples.acc[:, axis] == 0
    spans = np.flatnonzero(np.diff(zero, prepend=False, append=False)).reshape(-1, 2)
    spans = spans[spans[:, 1] - spans[:, 0] >= shortest]
    if not len(spans):
        return False
    keep = np.ones(len(zero), bool)
    for first, end in spans:
        keep[first:end] = False
    samples.leave_out(keep, "are 0, 0, 0, which devices write where they have no data")
    return True


def resting_magnitude(acc: NDArray, rate: float, turning: bool = False) -> tuple[float, str | None]:
    """Measure the steady part of the acceleration, and name the units in which that is gravity.

    Movement averages out of a second's mean vector and gravity does not. The result is the median
    length of that vector over up to 5,000 seconds, without the zeros that idle devices write.
    Units are named only if most seconds agree: movement alone can be near 1 m/s², but not steadily.
    A device that keeps ``turning`` averages gravity out too, and is told by its samples' lengths.
    """
    size = min(max(round(rate), 5), len(acc))
    seconds = acc[: len(acc) // size * size].reshape(-1, size, 3)
    seconds = seconds[:: len(seconds) // 5000 + 1].astype(float)
    counts = seconds.any(axis=2).sum(axis=1)
    lengths = np.linalg.norm(seconds.sum(axis=1), axis=1)[counts > 0] / counts[counts > 0]
    if not lengths.size:
        return 0.0, None
    fits = (name for name, g in PER_G.items() if np.mean(np.abs(lengths / g - 1) < 0.2) > 0.6)
    if (seen := next(fits, None)) or not turning:
        return float(np.median(lengths)), seen
    each = np.linalg.norm(seconds, axis=2)[seconds.any(axis=2)]
    fits = (name for name, g in PER_G.items() if np.mean(np.abs(each / g - 1) < 0.1) > 0.6)
    seen = next(fits, None)
    return float(np.median(each if seen else lengths)), seen

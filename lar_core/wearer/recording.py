"""A recording of acceleration: its samples, its clock and its gaps."""

from dataclasses import dataclass, field, replace
from numbers import Real

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy.signal import butter, sosfiltfilt

MAX_SAMPLES = 200_000_000
_BLOCK = 1 << 20  # samples resampled at a time, to keep temporary arrays small


@dataclass(frozen=True, eq=False, repr=False)
class Recording:
    """Acceleration from one device, as `read_recording` returns it.

    The chapter "Your own recording" shows it in use.

    Attributes
    ----------
    acc : ndarray of float32, shape (n, 3)
        x, y and z in g, all finite.
    time : ndarray of float64, shape (n,)
        Seconds from the first sample, strictly increasing.
    rate : float
        Mean samples per second, leaving out gaps and the odd dropped sample.
    start : pandas.Timestamp or None
        When the first sample was taken: zone-aware if the zone is known, None if the file has no
        date.
    format : str
        The kind of file, such as ``"GENEActiv CSV"``.
    units : {"g", "mg", "m/s²", "counts"}
        The units in the file. `acc` is in g whatever they were.
    units_from : {"header", "magnitude", "argument", "format"}
        What settled the units.
    gravity_removed : bool
        Whether the device took gravity out, and with it the sign of posture.
    breaks : ndarray of int, shape (gaps,)
        The samples at which the recording resumes after a gap.

    Examples
    --------
    >>> time = np.r_[0:100, 500:600] / 50
    >>> recording = Recording(np.ones((200, 3), "float32"), time, 50.0, breaks=np.array([100]))
    >>> [len(piece.acc) for piece in recording.resample(10).pieces()]
    [20, 20]
    """

    acc: NDArray[np.float32]
    time: NDArray[np.float64]
    rate: float
    start: pd.Timestamp | None = None
    format: str = "table"
    units: str = "g"
    units_from: str = "argument"
    gravity_removed: bool = False
    breaks: NDArray[np.intp] = field(default_factory=lambda: np.empty(0, np.intp))

    def __post_init__(self) -> None:
        check_rate(self.rate)
        acc, time = np.asarray(self.acc), np.asarray(self.time)
        if acc.dtype.kind not in "fiu" or acc.shape[1:] != (3,) or not np.isfinite(acc).all():
            raise ValueError(f"acc must be finite numbers of shape (n, 3); it has {acc.shape}.")
        if time.dtype.kind not in "fiu" or time.shape != acc.shape[:1] or not time.size:
            raise ValueError("time must hold a number of seconds for each row of acc.")
        if not (time[1:] > time[:-1]).all():
            raise ValueError("time must increase strictly; sort the samples and drop repeats.")
        if len(time) > 10 and np.diff(time[:999]).min() * self.rate > 100:
            raise ValueError(f"time must be in seconds, but is too slow for rate={self.rate:g}.")
        start = None if self.start is None else pd.Timestamp(self.start)
        vars(self).update(acc=acc, time=time, start=start)

    @property
    def gaps(self) -> pd.DataFrame:
        """A row per gap: the samples on either side (``start``, ``end``) and ``seconds`` between.

        ``start`` and ``end`` are clock times, or seconds if the file has no date.
        """
        before, after = self.time[self.breaks - 1], self.time[self.breaks]
        show = np.asarray if self.start is None else self.clock
        return pd.DataFrame({"start": show(before), "end": show(after), "seconds": after - before})

    def clock(self, seconds: ArrayLike) -> pd.DatetimeIndex:
        """Turn seconds from the first sample, shape (k,), into clock times."""
        if self.start is None:
            raise ValueError("This recording has no clock time. Pass start= to read_recording.")
        elapsed = np.rint(np.atleast_1d(np.asarray(seconds, float)) * 1e6).astype("m8[us]")
        return self.start + pd.TimedeltaIndex(elapsed)

    def pieces(self) -> list["Recording"]:
        """Split at the gaps. Each piece has its own `start`, and its `time` begins at zero."""
        pieces = []
        for acc, time in self._split():
            start = None if self.start is None else self.clock(time[0])[0]
            time = time - time[0] if time[0] else time
            pieces.append(replace(self, acc=acc, time=time, start=start, breaks=self.breaks[:0]))
        return pieces

    def resample(self, rate: float) -> "Recording":
        """Interpolate to evenly spaced samples, piece by piece and never across a gap.

        When the rate is lowered by more than 5%, a zero-phase low-pass filter at 0.4 times the
        new rate first removes the movement that would otherwise pass for slower movement.
        """
        check_rate(rate)
        pieces = self._split()
        counts = [int((time[-1] - time[0]) * rate + 1e-6) + 1 for _, time in pieces]
        check_samples(sum(counts))
        edges = np.cumsum([0, *counts])
        acc, time = np.empty((edges[-1], 3), np.float32), np.empty(edges[-1])
        step = max(1, int(_BLOCK * min(1, rate / self.rate)))
        for (old_acc, old_time), first, count in zip(pieces, edges, counts, strict=False):
            for done in range(0, count, step):
                grid = old_time[0] + np.arange(done, min(done + step, count)) / rate
                rows = slice(first + done, first + done + len(grid))
                time[rows], acc[rows] = grid, self._resample_at(grid, old_time, old_acc, rate)
        return replace(self, acc=acc, time=time, rate=float(rate), breaks=edges[1:-1])

    def _resample_at(self, grid: NDArray, time: NDArray, acc: NDArray, rate: float) -> NDArray:
        margin = 50 / min(rate, self.rate)  # the filter has forgotten its edge by then
        low, high = np.searchsorted(time, [grid[0] - margin, grid[-1] + margin])
        rows = slice(max(low - 1, 0), high + 1)
        time, acc = time[rows], acc[rows]
        if rate < 0.95 * self.rate and len(time) > 1:
            even = np.linspace(time[0], time[-1], round((time[-1] - time[0]) * self.rate) + 1)
            low_pass = butter(8, 0.4 * rate, fs=self.rate, output="sos")
            pad = min(len(even) - 1, int(margin * self.rate))
            time, acc = even, sosfiltfilt(low_pass, _interpolate(even, time, acc), 0, padlen=pad)
        return _interpolate(grid, time, acc)

    def _split(self) -> list[tuple[NDArray, NDArray]]:
        parts = np.split(self.acc, self.breaks), np.split(self.time, self.breaks)
        return list(zip(*parts, strict=True))

    def __repr__(self) -> str:
        start = "no clock time" if self.start is None else f"{self.start:%Y-%m-%d %H:%M:%S %Z}"
        lost = _duration(self.gaps["seconds"].sum())
        return (
            f"Recording ({self.format})\n"
            f"  samples  {len(self.acc):,} at {self.rate:.4g} Hz over {_duration(self.time[-1])}\n"
            f"  start    {start.strip()}\n"
            f"  units    g (the file's are {self.units}, from the {self.units_from})\n"
            f"  gravity  {'removed by the device' if self.gravity_removed else 'included'}\n"
            f"  gaps     {f'{len(self.breaks):,}, {lost} in all' if len(self.breaks) else 'none'}"
        )


def _interpolate(grid: NDArray, time: NDArray, acc: NDArray) -> NDArray:
    return np.column_stack([np.interp(grid, time, axis) for axis in acc.T])


def _duration(seconds: float) -> str:
    for unit, size in ("days", 86_400), ("h", 3600), ("min", 60):
        if seconds >= 2 * size:
            return f"{seconds / size:.1f} {unit}"
    return f"{seconds:.3g} s"


def check_rate(rate: float) -> None:
    """Refuse a rate that is not a positive number."""
    if not isinstance(rate, Real) or not 0 < rate < np.inf:
        raise ValueError(f"rate must be a positive number of samples per second, not {rate!r}.")


def check_samples(count: float) -> None:
    """Refuse more samples than the limit."""
    if count > MAX_SAMPLES:
        raise ValueError(
            f"The recording would have at least {count:,.0f} samples, and the limit is "
            f"{MAX_SAMPLES:,}. Split it into shorter files, or use a lower rate."
        )

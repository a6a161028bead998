"""The table of feature kinds, and the intermediate results of a batch of windows that they share.

A ratio that a constant window leaves undefined is 0.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from .._base.compiling import kernel

BURG_ORDER, HISTOGRAM_BINS = 4, 10
SILENCE = 1e-12  # the variance that log_variance adds, so that silence is -120 dB


@dataclass
class Batch:
    """Windows along the last axis of ``values``. Each result is computed once, when first used."""

    values: NDArray[np.float64]
    rate: float

    @property
    def n(self) -> int:
        """The samples in a window."""
        return self.values.shape[-1]

    @cached_property
    def mean(self) -> NDArray:
        """Each window's mean."""
        # Measured from the first sample, so that a constant window centres to exactly zero.
        return self.values[..., 0] + (self.values - self.values[..., :1]).mean(axis=-1)

    @cached_property
    def centred(self) -> NDArray:
        """The windows less their means."""
        return self.values - self.mean[..., None]

    @cached_property
    def std(self) -> NDArray:
        """Each window's standard deviation."""
        return np.sqrt(mean_product(self.centred, self.centred))

    @cached_property
    def standard(self) -> NDArray:
        """The windows with mean 0 and variance 1, or all zeros if constant."""
        return self.centred * ratio(np.ones(1), self.std)[..., None]

    @cached_property
    def sorted(self) -> NDArray:
        """Each window's samples, from the lowest."""
        return np.sort(self.values)

    @cached_property
    def frequencies(self) -> NDArray:
        """The frequency of each column of ``power``, in Hz."""
        return fft.rfftfreq(self.n, 1 / self.rate)

    @cached_property
    def power(self) -> NDArray:
        """The one-sided spectrum of the centred windows, which sums to their variance."""
        spectrum = fft.rfft(self.centred, norm="forward")
        power = spectrum.real**2 + spectrum.imag**2
        power[..., 1 : (self.n + 1) // 2] *= 2
        return power

    @cached_property
    def shares(self) -> NDArray:
        """The spectrum as a distribution over frequencies, or all zeros if constant."""
        return self.power * ratio(np.ones(1), self.power.sum(axis=-1))[..., None]

    @cached_property
    def cumulative(self) -> NDArray:
        """The share of the power at or below each frequency."""
        return self.shares.cumsum(axis=-1)

    @cached_property
    def spectral_moments(self) -> NDArray:
        """The variance, skewness and excess kurtosis of ``shares``, shape (3, windows)."""
        return _moments(self.shares, self.rate / self.n)


@kernel
def _moments(shares: NDArray, spacing: float) -> NDArray:
    out = np.zeros((3, len(shares)))
    for w, row in enumerate(shares):
        centre = second = third = fourth = 0.0
        for k in range(len(row)):
            centre += k * row[k]
        for k in range(len(row)):
            gap = k - centre
            term = row[k] * gap * gap
            second, third, fourth = second + term, third + term * gap, fourth + term * gap * gap
        if second > 1e-12:  # a pure tone has only rounding error for a variance
            out[0, w] = second * spacing**2
            out[1, w], out[2, w] = third / second**1.5, fourth / second**2 - 3
    return out


def mean_product(a: NDArray, b: NDArray) -> NDArray:
    """Return the mean of ``a * b`` along the last axis."""
    return np.einsum("...i,...i->...", a, b) / a.shape[-1]


def ratio(top: NDArray, bottom: NDArray) -> NDArray:
    """Divide, giving 0 where ``bottom`` is 0."""
    return top / np.where(bottom == 0, np.inf, bottom)


def quantile(ordered: NDArray, q: float) -> NDArray:
    """Return NumPy's default quantile of values already sorted along the last axis."""
    place = q * (ordered.shape[-1] - 1)
    low, high = ordered[..., int(place)], ordered[..., int(np.ceil(place))]
    return low + (place % 1) * (high - low)


class Kind(NamedTuple):
    """A kind of feature: ``compute`` gives a value per window, or one for each of ``parts``.

    The batch has shape (windows, samples), or (3, windows, samples) in the domain "three-axis".
    """

    domain: str
    compute: Callable[[Batch], NDArray]
    parts: tuple[str, ...] = ()


def _mad(b: Batch) -> NDArray:
    return quantile(np.sort(np.abs(b.sorted - quantile(b.sorted, 0.5)[:, None])), 0.5)


def _kurtosis(b: Batch) -> NDArray:
    squares = b.standard**2
    return mean_product(squares, squares) - 3 * (b.std > 0)


@kernel
def _entropy(ordered: NDArray) -> NDArray:
    """Return the entropy in bits of a histogram that spans each sorted window."""
    out, n = np.zeros(len(ordered)), ordered.shape[1]
    for w, row in enumerate(ordered):
        step, start = (row[-1] - row[0]) / HISTOGRAM_BINS, 0
        for k in range(1, HISTOGRAM_BINS + 1):
            stop = start
            while stop < n and (k == HISTOGRAM_BINS or row[stop] < row[0] + k * step):
                stop += 1
            if stop > start:
                out[w] += (stop - start) / n * np.log2(n / (stop - start))
            start = stop
    return out


@kernel
def _burg(windows: NDArray) -> NDArray:
    """Return Burg's a in x[t] = a[0] x[t-1] + a[1] x[t-2] + ... + noise, for each window."""
    out, n = np.zeros((len(windows), BURG_ORDER)), windows.shape[1]
    forward, backward, previous = np.empty(n), np.empty(n), np.empty(BURG_ORDER)
    for w in range(len(windows)):
        for t in range(n):
            forward[t] = backward[t] = windows[w, t]
        for m in range(BURG_ORDER):
            cross, error = 0.0, 0.0
            for t in range(n - m - 1):
                f, b = forward[t + 1], backward[t]
                cross += f * b
                error += f * f + b * b
            if error <= 1e-20 * n:  # windows have variance 1, so only rounding is left to predict
                break
            reflection = 2 * cross / error
            for t in range(n - m - 1):
                f, b = forward[t + 1], backward[t]
                forward[t], backward[t] = f - reflection * b, b - reflection * f
            for i in range(m):
                previous[i] = out[w, i]
            for i in range(m):
                out[w, i] -= reflection * previous[m - 1 - i]
            out[w, m] = reflection
    return out.T


def _mean_frequency(b: Batch) -> NDArray:
    return ratio(b.power @ b.frequencies, b.power.sum(axis=-1))


def _band_energy(b: Batch) -> NDArray:
    bands = np.split(b.power, [b.n // 12 + 1, b.n // 6 + 1], axis=-1)
    return np.array([band.sum(axis=-1) for band in bands])


def _slope(x: NDArray, y: NDArray) -> NDArray:
    """Return the least-squares slope of each row of ``y`` against ``x``."""
    x = x - x.mean()
    return ratio(y @ x, x @ x)


def _mean_abs_diff(b: Batch) -> NDArray:
    return np.abs(np.diff(b.values)).sum(axis=-1) / max(b.n - 1, 1)


def _crossing_rate(b: Batch) -> NDArray:
    return np.diff(b.centred > 0).sum(axis=-1) * b.rate / b.n


def _autocorrelation(b: Batch) -> NDArray:
    return np.einsum("ij,ij->i", b.standard[:, 1:], b.standard[:, :-1]) / b.n


def _time_centroid(b: Batch) -> NDArray:
    return b.standard**2 @ np.arange(b.n) / (b.n * b.rate)


def _frequency_below(b: Batch, share: float) -> NDArray:
    return b.frequencies[(b.cumulative >= share).argmax(axis=-1)]


def _spectral_entropy(b: Batch) -> NDArray:
    return -np.einsum("ij,ij->i", b.shares, np.log2(b.shares + 1e-300))


def _correlation(b: Batch) -> NDArray:
    x, y, z = b.standard
    return np.clip([mean_product(x, y), mean_product(x, z), mean_product(y, z)], -1, 1)


def _angle(b: Batch) -> NDArray:
    return np.arccos(ratio(b.mean, np.linalg.norm(b.mean, axis=0)).clip(-1, 1))


KINDS = {
    "mean": Kind("statistical", lambda b: b.mean),
    "std": Kind("statistical", lambda b: b.std),
    "mad": Kind("statistical", _mad),
    "max": Kind("statistical", lambda b: b.values.max(axis=-1)),
    "min": Kind("statistical", lambda b: b.values.min(axis=-1)),
    "skewness": Kind("statistical", lambda b: mean_product(b.standard**2, b.standard)),
    "kurtosis": Kind("statistical", _kurtosis),
    "entropy": Kind("statistical", lambda b: _entropy(b.sorted)),
    "iqr": Kind("statistical", lambda b: quantile(b.sorted, 0.75) - quantile(b.sorted, 0.25)),
    "median": Kind("statistical", lambda b: quantile(b.sorted, 0.5)),
    "range": Kind("statistical", lambda b: np.ptp(b.values, axis=-1)),
    "mean_deviation": Kind("statistical", lambda b: np.abs(b.centred).mean(axis=-1)),
    "log_variance": Kind("statistical", lambda b: 10 * np.log10(b.std**2 + SILENCE)),
    "rms": Kind("temporal", lambda b: np.hypot(b.mean, b.std)),
    "slope": Kind("temporal", lambda b: _slope(np.arange(b.n) / b.rate, b.centred)),
    "mean_abs_diff": Kind("temporal", _mean_abs_diff),
    "crossing_rate": Kind("temporal", _crossing_rate),
    "autocorrelation": Kind("temporal", _autocorrelation),
    "time_centroid": Kind("temporal", _time_centroid),
    "crest_factor": Kind("temporal", lambda b: np.abs(b.standard).max(axis=-1)),
    "energy": Kind("temporal", lambda b: mean_product(b.values, b.values)),
    "burg": Kind("temporal", lambda b: _burg(b.standard), ("1", "2", "3", "4")),
    "peak_frequency": Kind("spectral", lambda b: b.frequencies[b.power.argmax(axis=-1)]),
    "mean_frequency": Kind("spectral", _mean_frequency),
    "band_energy": Kind("spectral", _band_energy, ("low", "middle", "high")),
    "median_frequency": Kind("spectral", lambda b: _frequency_below(b, 0.5)),
    "spectral_rolloff": Kind("spectral", lambda b: _frequency_below(b, 0.95)),
    "spectral_slope": Kind("spectral", lambda b: _slope(b.frequencies, np.sqrt(b.power))),
    "spectral_variance": Kind("spectral", lambda b: b.spectral_moments[0]),
    "spectral_skewness": Kind("spectral", lambda b: b.spectral_moments[1]),
    "spectral_kurtosis": Kind("spectral", lambda b: b.spectral_moments[2]),
    "spectral_entropy": Kind("spectral", _spectral_entropy),
    "sma": Kind("three-axis", lambda b: np.abs(b.values).mean(axis=-1).sum(axis=0)),
    "correlation": Kind("three-axis", _correlation, ("xy", "xz", "yz")),
    "angle": Kind("three-axis", _angle, ("x", "y", "z")),
}

"""A batch of windows, with the intermediate results that several features share."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from .._base.compiling import kernel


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

"""Are clusters activities, or only noise? See "A timeline with no diary"."""

import numpy as np
from scipy import fft

from .._base.labels import runs
from .._base.numerics import Floats, Ints

MOST_FRAMES = 2**14  # enough to find the overlap, which is the same all through a recording
TROUGH = -0.05  # the autocorrelation of differences that counts as negative
MOST_INFLATION = 8  # the overlap may raise the variance of the residuals' mean by this factor


def window_overlap(frames: Floats) -> int | None:
    """Estimate how many frames share a sample (window / hop), or None if they wander freely.

    A sample moves a feature one way as it enters the window, and back as it leaves. So the
    differences of (frames, features) have their lowest autocorrelation at that lag.
    """
    signs = np.sign(np.diff(frames[:MOST_FRAMES], axis=0))
    power = sum(np.abs(fft.rfft(column, 2 * len(signs))) ** 2 for column in signs.T)
    covariance = fft.irfft(power)[: len(signs) + 1] / signs.size
    covariance[2:] += 3 / np.sqrt(signs.size)  # the lowest of many lags is low by sampling noise
    lag = int(covariance[1:].argmin()) + 1
    if covariance[lag] < TROUGH * covariance[0]:
        return lag
    return None if covariance[0] > 0.5 else 1  # mostly constant frames do not wander


def variance_ratio(Z: Floats, ids: Ints, overlap: int) -> float:
    """Return the largest F ratio of a cluster: a few at most, if the frames are stationary noise.

    It is the squared distance of the cluster's mean from the origin, over the variance that
    autocorrelated noise gives the mean of one of its segments. ``Z`` (frames, directions) has
    mean 0 and total variance 1, and ``ids`` (frames,) count from 0.
    """
    counts = np.bincount(ids)
    means = np.column_stack([np.bincount(ids, column) for column in Z.T]) / counts[:, None]
    between = np.max(np.sum(means**2, axis=1) * counts / np.bincount(ids[runs(ids)[0]]))
    within = np.sum((Z - means[ids]) ** 2) / len(Z) + 1e-12
    steps = np.diff(Z, axis=0)[ids[1:] == ids[:-1]]
    rho = np.clip(1 - np.sum(steps**2) / max(len(steps), 1) / (2 * within), 0, 0.99)
    noise = within * (1 + rho) / (1 - rho)
    # Segments as short as a window absorb the noise, and leave residuals that understate it.
    return float(between / np.clip(overlap - 1, noise, MOST_INFLATION * noise))

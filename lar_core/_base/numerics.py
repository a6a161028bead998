"""Calculations that several models share, and that need care at the extremes."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


def log(probabilities: Floats) -> Floats:
    """Take logarithms, with no warning that zero gives minus infinity."""
    with np.errstate(divide="ignore"):
        return np.log(probabilities)


def standardise(frames: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the frames in standard units, with the centre and scale that were taken out."""
    with np.errstate(over="ignore", invalid="ignore"):
        X = frames - frames[0]  # makes a constant feature exactly zero
        mean, scale = X.mean(axis=0), X.std(axis=0)
        if not (scale < 1e150).all() or (X.any(axis=0) & (scale < 1e-150)).any():
            raise ValueError("a feature's range is too large or small to square; rescale it")
    near = abs(X - mean) <= 6 * scale
    if not near.all():  # one far outlier would lift the floor above every state's variance
        inner = X.std(axis=0, where=near)
        scale = np.where(inner > 1e-12 * scale, inner, scale)
    scale[scale == 0] = 1
    return X / scale, frames[0], scale


def check_no_overflow(features: Floats) -> None:
    """Refuse features, computed from finite samples, that are not finite themselves."""
    if not np.isfinite(features).all():
        raise ValueError("the samples are so large that their features overflow; rescale them")

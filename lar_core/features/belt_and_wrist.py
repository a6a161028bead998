"""The window features of papers 1 and 2.

The chapter "From acceleration to primitives" explains them.
"""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.checks import as_acceleration, check_choice, window_starts
from .._base.compiling import kernel
from .._base.numerics import check_no_overflow

BELT_FEATURES = ("mean_magnitude", "variance_magnitude", "derivative_magnitude")
WRIST_FEATURES = (
    *("mean_x", "mean_y", "mean_z"),
    *("variance_x", "variance_y", "variance_z"),
    *("correlation_xy", "correlation_xz", "correlation_yz"),
    *BELT_FEATURES,
)


def belt_features(
    acc: ArrayLike, window: int, hop: int, *, derivative: Literal["absolute", "signed"] = "absolute"
) -> NDArray[np.float64]:
    """Return the mean, variance and average derivative of the magnitude in each window.

    These are the features of paper 1, section 5. Smoothing is a separate, earlier step. The
    variance divides by ``window``. See "From acceleration to primitives".

    Parameters
    ----------
    acc : array of shape (samples, 3)
    window, hop : int
        Samples in a window (at least 2), and from one window's start to the next. Samples after
        the last complete window are dropped.
    derivative : {"absolute", "signed"}
        The papers do not define "average derivative". It is taken as the mean absolute change
        from one sample to the next, because the signed mean collapses to
        ``(last - first) / (window - 1)`` and so ignores every sample in between.

    Returns
    -------
    array of shape (windows, 3)
        `BELT_FEATURES` names the columns.

    Examples
    --------
    >>> belt_features([[0, 0, 1], [0, 0, 4], [0, 0, 1]], window=3, hop=3)
    array([[2., 2., 3.]])
    """
    return wrist_features(acc, window, hop, derivative=derivative)[:, -3:].copy()


def wrist_features(
    acc: ArrayLike, window: int, hop: int, *, derivative: Literal["absolute", "signed"] = "absolute"
) -> NDArray[np.float64]:
    """Return the twelve features of paper 2 for each window.

    In order: the means of x, y and z; their variances; the correlations xy, xz and yz; and the
    three `belt_features`. A correlation with an axis that is constant in the window is undefined,
    and is given as 0. See "From acceleration to primitives" and "Wristwatch days".

    Parameters
    ----------
    acc : array of shape (samples, 3)
    window, hop, derivative
        As in `belt_features`.

    Returns
    -------
    array of shape (windows, 12)
        `WRIST_FEATURES` names the columns.

    Examples
    --------
    >>> wrist_features([[0, 4, 0], [4, 0, 0]], window=2, hop=2)
    array([[ 2.,  2.,  0.,  4.,  4.,  0., -1.,  0.,  0.,  4.,  0.,  0.]])
    """
    check_choice(derivative, "derivative", ("absolute", "signed"))
    values = as_acceleration(acc)
    starts = window_starts(len(values), window, hop)
    if window < 2:
        raise ValueError("window must be at least 2 samples to have a derivative, not 1")
    out = np.empty((len(starts), len(WRIST_FEATURES)))
    _describe(values.ravel(), int(window), starts.step, derivative == "absolute", out)
    check_no_overflow(out)
    return out


@kernel
def _describe(acc: NDArray, n: int, hop: int, absolute: bool, out: NDArray) -> None:
    """Fill a row of ``out`` for each window of ``n`` samples; ``acc`` is x, y, z, x, y, z, ...

    One pass finds the means of x, y, z and the magnitude, and a second their variances.
    """
    m = np.empty(n)
    for w in range(len(out)):
        a = acc[3 * w * hop :]
        for i in range(n):
            m[i] = np.sqrt(a[3 * i] ** 2 + a[3 * i + 2] ** 2 + a[3 * i + 1] ** 2)
        # Measured from its first sample a constant axis is exactly 0, however its mean rounds.
        x0, y0, z0, m0 = a[0], a[1], a[2], m[0]
        x = y = z = size = change = 0.0
        for i in range(1, n):
            x, y, z = x + (a[3 * i] - x0), y + (a[3 * i + 1] - y0), z + (a[3 * i + 2] - z0)
            size += m[i] - m0
            change += abs(m[i] - m[i - 1]) if absolute else m[i] - m[i - 1]
        x, y, z, size = x / n, y / n, z / n, size / n
        xx = yy = zz = xy = xz = yz = mm = 0.0
        for i in range(n):
            dx, dy, dz = a[3 * i] - x0 - x, a[3 * i + 1] - y0 - y, a[3 * i + 2] - z0 - z
            xx, yy, zz = xx + dx * dx, yy + dy * dy, zz + dz * dz
            xy, xz, yz = xy + dx * dy, xz + dx * dz, yz + dy * dz
            mm += (m[i] - m0 - size) ** 2
        xx, yy, zz = xx / n, yy / n, zz / n
        out[w, 0], out[w, 1], out[w, 2] = x0 + x, y0 + y, z0 + z
        out[w, 3], out[w, 4], out[w, 5] = xx, yy, zz
        out[w, 6] = _correlation(xy / n, xx, yy)
        out[w, 7] = _correlation(xz / n, xx, zz)
        out[w, 8] = _correlation(yz / n, yy, zz)
        out[w, 9], out[w, 10], out[w, 11] = m0 + size, mm / n, change / (n - 1)


@kernel
def _correlation(covariance: float, variance_a: float, variance_b: float) -> float:
    scale = np.sqrt(variance_a) * np.sqrt(variance_b)
    return min(max(covariance / scale, -1.0), 1.0) if scale > 0 else 0.0

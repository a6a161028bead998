"""Smoothing, magnitude and windows: the steps between raw samples and features.

The chapter "From acceleration to primitives" explains them.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray

from .._base.checks import as_acceleration, as_count, as_signal, window_starts
from .._base.compiling import kernel
from .._base.labels import as_labels, encode


def smooth(signal: ArrayLike, n: int, *, include_current: bool = False) -> NDArray[np.float64]:
    """Replace each sample by the mean of the ``n`` samples before it (paper 1, equation 4.1).

    The first samples use what past there is, and sample 0, which has none, keeps its value.
    Each mean is summed afresh, so rounding does not build up along a recording, and a constant
    signal stays exactly constant. See "From acceleration to primitives".

    Parameters
    ----------
    signal : array of shape (samples,) or (samples, channels)
        Each channel is smoothed on its own.
    n : int
        Samples in each mean: 15 in paper 1, 10 in paper 2.
    include_current : bool
        The printed equation averages samples ``t - n`` to ``t - 1``. If true, average
        ``t - n + 1`` to ``t``, the usual trailing mean.

    Returns
    -------
    array with the shape of ``signal``

    Examples
    --------
    >>> smooth([2, 4, 6, 8], 2)
    array([2., 2., 3., 5.])
    >>> smooth([2, 4, 6, 8], 2, include_current=True)
    array([2., 3., 5., 7.])
    """
    values = as_signal(signal, "signal")
    n = min(as_count(n, "n"), len(values))
    columns = values.reshape(len(values), -1)
    return _trailing_mean(columns, n, int(bool(include_current))).reshape(values.shape)


def magnitude(acc: ArrayLike) -> NDArray[np.float64]:
    """Return the length of each acceleration vector (paper 1, equation 4.2).

    Turning the sensor does not change it. See "From acceleration to primitives".

    Parameters
    ----------
    acc : array of shape (samples, 3)

    Returns
    -------
    array of shape (samples,)

    Examples
    --------
    >>> magnitude([[0, 0, 1], [2, 3, 6]])
    array([1., 7.])
    """
    values = as_acceleration(acc)
    return np.sqrt(np.einsum("ij,ij->i", values, values))


def windows(signal: ArrayLike, window: int, hop: int) -> NDArray:
    """Cut a signal into windows, without copying it.

    Window ``i`` holds samples ``i * hop`` to ``i * hop + window - 1``. Samples after the last
    complete window are dropped. See "From acceleration to primitives".

    Parameters
    ----------
    signal : array of shape (samples,) or (samples, channels)
    window : int
        Samples in a window.
    hop : int
        Samples from the start of one window to the start of the next.

    Returns
    -------
    read-only view of shape (windows, window) or (windows, window, channels)
        There are ``1 + (samples - window) // hop`` windows.

    Examples
    --------
    >>> windows([0, 1, 2, 3, 4, 5], window=3, hop=2)
    array([[0, 1, 2],
           [2, 3, 4]])
    """
    starts = window_starts(len(as_signal(signal, "signal")), window, hop)
    every = sliding_window_view(np.asarray(signal), int(window), axis=0)
    return np.moveaxis(every[:: starts.step], -1, 1)


def window_labels(labels: ArrayLike, window: int, hop: int) -> NDArray:
    """Return the most frequent label in each of the windows that `windows` cuts.

    A tie goes to the label that comes first in the window, so renaming the labels changes
    nothing. See "From acceleration to primitives".

    Parameters
    ----------
    labels : array of shape (samples,)
        A label for each sample: integers, strings or other hashable values.
    window, hop : int
        As in `windows`.

    Returns
    -------
    array of shape (windows,), of the type given

    Examples
    --------
    >>> window_labels(["sit", "sit", "run", "run", "run"], window=3, hop=2)
    array(['sit', 'run'], dtype='<U3')
    """
    values = as_labels(labels, "labels")
    starts = np.array(window_starts(len(values), window, hop))
    classes, [codes] = encode([values])
    best_count, best_sample = np.zeros_like(starts), np.zeros_like(starts)
    for code in range(len(classes)):
        samples = np.flatnonzero(codes == code)
        before = np.searchsorted(samples, starts)
        count = np.searchsorted(samples, starts + int(window)) - before
        first = samples.take(before, mode="clip")
        wins = (count > best_count) | ((count == best_count) & (first < best_sample))
        best_count[wins], best_sample[wins] = count[wins], first[wins]
    return values[best_sample]


@kernel
def _trailing_mean(signal: NDArray, n: int, shift: int) -> NDArray[np.float64]:
    out = np.empty(signal.shape)
    for t in range(len(signal)):
        stop = max(t + shift, 1)
        start = max(stop - n, 0)
        for channel in range(signal.shape[1]):
            origin, total = signal[start, channel], 0.0
            for i in range(start, stop):
                total += signal[i, channel] - origin
            out[t, channel] = origin + total / (stop - start)
    return out

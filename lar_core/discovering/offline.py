"""Find the activities of a finished recording, with no labels. See "A timeline with no diary"."""

import warnings

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import fft
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import cdist
from sklearn.metrics import pairwise_distances_argmin_min

from .._base.checks import as_count, as_frames, as_non_negative
from .._base.labels import segment_bounds
from .._base.numerics import Floats, Ints
from ..hmm.viterbi import viterbi
from .separation import ranks

DISTANCE = 0.7
DIRECTIONS = 10
RIDGE = 0.1  # the share of the differences' mean variance that is added in every direction
SLACK = 0.8  # a segment may be this share of min_duration, since each of its ends is a little off
ROUNDS = 3
MOST_BLOCKS = 3000  # sampled for clustering, whose cost grows with their square
OUTLYING_BLOCKS = 300  # added to that sample
NOISE_BELOW, DOUBTFUL_BELOW = 4, 10  # variance ratios
MOST_FRAMES = 2**14  # enough to find the overlap, which is the same all through a recording
TROUGH = -0.05  # the autocorrelation of differences that counts as negative
MOST_INFLATION = 8  # the overlap may raise the variance of the residuals' mean by this factor


def discover_offline(stream: ArrayLike, min_duration: int, *, distance: float = DISTANCE) -> Ints:
    """Give each frame an id, in several passes over a whole recording.

    Where :class:`ActivityDictionary` decides as the stream goes by, this may use the future, and
    so copes with shorter segments. It finds the slow directions of the features, clusters blocks of
    the recording there, and lets Viterbi move the boundaries. If the clusters differ no more than
    stationary noise would, every frame gets id 0. See "A timeline with no diary".

    It is for body-worn signals. On the general TSSB benchmark its adjusted mutual information is
    0.36, and CLaP's 0.77 (measured outside this book's recorded tables, on the method as it stood
    at commit 3b4f25e).

    Parameters
    ----------
    stream : array_like of shape (frames, features)
    min_duration : int
        The frames that the shortest activities last. No segment is under four fifths of it.
    distance : float
        How far apart two activities are, in standard deviations of the whole recording. Higher
        finds fewer.

    Returns
    -------
    ndarray of shape (frames,)
        Ids from 0, in order of first appearance.

    Warns
    -----
    UserWarning
        If there are several ids, but slow noise or drift could explain them.

    Examples
    --------
    >>> noise = np.random.default_rng(0).normal(size=(90, 2))
    >>> discover_offline(noise + np.repeat([0, 9, 0], 30)[:, None], 20)[[15, 45, 75]]
    array([0, 1, 0])
    """
    frames, duration = as_frames(stream, "stream"), as_count(min_duration, "min_duration")
    cutoff, shortest = as_non_negative(distance, "distance"), max(round(SLACK * duration), 1)
    if len(frames) < 2 * shortest or not np.ptp(frames, axis=0).any():
        return np.zeros(len(frames), np.int64)
    Z = slow_directions(frames, max(duration // 8, 1))
    ids, overlap = _cluster(Z, shortest, cutoff), window_overlap(frames)
    # Coarse clusters join activities, whose differences would then count as noise.
    fine = ids if cutoff <= DISTANCE else _cluster(Z, shortest, DISTANCE)
    ratio = variance_ratio(Z, fine, overlap or 1)
    if ratio < NOISE_BELOW or not ids.any():
        return np.zeros_like(ids)
    if ratio < DOUBTFUL_BELOW or overlap is None:
        warnings.warn(
            f"the {ids.max() + 1} ids may be slow noise or drift within one activity; look at them "
            "before you trust them, and try features from shorter windows, without smoothing",
            stacklevel=2,
        )
    return ids


def _cluster(Z: Floats, shortest: int, cutoff: float) -> Ints:
    """Alternate between clustering blocks of ``Z`` and moving their boundaries by Viterbi."""
    starts = np.arange(len(Z) // shortest) * shortest
    for _ in range(ROUNDS):
        lengths = np.diff(starts, append=len(Z))
        sums = np.add.reduceat(Z, starts)
        use = _sample_blocks(sums / lengths[:, None])
        tree = linkage(sums[use] / lengths[use, None], "average")
        groups = fcluster(tree, cutoff, "distance")
        members = [use[groups == group] for group in np.unique(groups)]
        centres = np.array([sums[own].sum(0) / lengths[own].sum() for own in members])
        for _ in range(2):
            free = np.zeros((len(centres), len(centres)))
            ids = viterbi(free[0], free, -cdist(Z, centres, "sqeuclidean"), shortest).path
            centres = np.array([Z[ids == k].mean(axis=0) for k in np.unique(ids)])
        starts = segment_bounds(ids)[0]
        if len(starts) < 2:
            break
    return pd.factorize(ids)[0]  # in order of first appearance


def _sample_blocks(means: Floats) -> Ints:
    """Choose blocks at even steps, and those least like them, so that a rare activity is kept."""
    even = np.arange(0, len(means), len(means) // MOST_BLOCKS + 1)
    if len(even) == len(means):
        return even
    distances = pairwise_distances_argmin_min(means, means[even])[1]
    return np.union1d(even, np.argsort(distances)[-OUTLYING_BLOCKS:])


def slow_directions(frames: Floats, lag: int) -> Floats:
    """Project ranked frames on the directions that vary most, relative to their short-term change.

    This is slow feature analysis (Wiskott and Sejnowski, 2002), with differences taken across
    ``lag`` frames. The result, (frames, at most 10), has a total variance of 1.
    """
    Z = ranks(frames)
    steps = Z[lag:] - Z[:-lag]
    variances, axes = np.linalg.eigh(steps.T @ steps)
    Z = Z @ axes / np.sqrt(variances + RIDGE * variances.mean() + 1e-12)
    Z = Z @ np.linalg.eigh(Z.T @ Z)[1][:, ::-1][:, :DIRECTIONS]
    return Z / np.sqrt(Z.var(axis=0).sum())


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
    between = np.max(np.sum(means**2, axis=1) * counts / np.bincount(ids[segment_bounds(ids)[0]]))
    within = np.sum((Z - means[ids]) ** 2) / len(Z) + 1e-12
    steps = np.diff(Z, axis=0)[ids[1:] == ids[:-1]]
    rho = np.clip(1 - np.sum(steps**2) / max(len(steps), 1) / (2 * within), 0, 0.99)
    noise = within * (1 + rho) / (1 - rho)
    # Segments as short as a window absorb the noise, and leave residuals that understate it.
    return float(between / np.clip(overlap - 1, noise, MOST_INFLATION * noise))

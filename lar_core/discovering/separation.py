"""How far apart two blocks of a stream are, and how much a place in it looks like a change.

Both are measured on ranks, so units and outliers do not matter. See "A steadier learner".

Frames are pooled into rows (`summarise`): a change of level moves a feature's low and high the
same way, and a change of variance moves them apart. Correlations and the order of frames go unseen.

If neighbouring rows have correlation rho, it takes about (1 + rho) / (1 - rho) of them to say as
much about a mean as one independent row. This `persistence`, the integrated autocorrelation time,
turns down the slow columns in `fisher`, and widens the standard error in `separation`. Ranks cap
how large a gap can look, so a short block may not reach significance even for a stark change.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import cho_factor, cho_solve
from scipy.stats import rankdata

Rows = NDArray[np.float64]

FOLDS = 10
RIDGE = 0.02  # the share of all the columns' variance that is added to each one's
FLOOR = 0.002  # added to a variance of ranks, which is 1/12 without ties
TINY = 1e-12  # keeps a stream with no noise from dividing by zero


class Separation(NamedTuple):
    """The difference of the mean held-out scores: an effect size and a z statistic.

    ``gap`` is in standard deviations (Cohen's d), and ``evidence`` in standard errors.
    """

    gap: float
    evidence: float


def summarise(frames: Rows, size: int) -> Rows:
    """Pool every ``size`` frames into a row of each feature's low and high, (rows, 2 * features).

    They are the means of the lower and upper half of its values. Frames left over are dropped.
    """
    groups = frames[: len(frames) // size * size].reshape(-1, size, frames.shape[1])
    groups, half = np.sort(groups, axis=1), size // 2
    return np.hstack([groups[:, :half].mean(axis=1), groups[:, -half:].mean(axis=1)])


def ranks(rows: Rows) -> Rows:
    """Replace each value by its rank in its column, scaled to lie between -1/2 and 1/2."""
    return (rankdata(rows, axis=0) - (len(rows) + 1) / 2) / len(rows)


def persistence(within: Rows, axis: int | None, floor: float) -> Rows:
    """Return how many centred rows are worth one independent row, by column or over all of them."""
    rho = np.mean(within[1:] * within[:-1], axis) / (np.mean(within**2, axis) + floor)
    rho = np.clip(rho, 0, 0.95)
    return np.asarray((1 + rho) / (1 - rho))


def fisher(old: Rows, new: Rows) -> tuple[Rows, Rows]:
    """Return Fisher's discriminant with a ridge: its weights, and the point that scores zero.

    The weights solve (covariance + ridge) w = mean of new - mean of old. The ridge is there because
    a hundred rows cannot pin down the covariance of several hundred columns.
    """
    a, b = old.mean(axis=0), new.mean(axis=0)
    within = np.vstack([old - a, new - b])
    # A column that moves slowly tells people apart, and can separate two blocks spuriously.
    scale = np.sqrt(np.mean(within**2, axis=0) + FLOOR) * persistence(within, 0, FLOOR)
    within, step = within / scale, (b - a) / scale
    ridge = RIDGE * np.sum(within**2) + TINY
    if len(within) >= len(step):
        w = _solve(within.T @ within, ridge, step)
    else:  # Woodbury's identity gives the same weights from the smaller system
        w = (step - _solve(within @ within.T, ridge, within @ step) @ within) / ridge
    w /= scale
    return w / (np.linalg.norm(w) + TINY), (a + b) / 2


def held_out_scores(old: Rows, new: Rows) -> tuple[Rows, Rows]:
    """Score each part of two blocks by a rule fitted without it and without its neighbours."""
    i, j = (np.arange(len(rows)) * FOLDS // len(rows) for rows in (old, new))
    old_scores, new_scores = np.empty(len(old)), np.empty(len(new))
    for k in range(FOLDS):
        w, middle = fisher(old[np.abs(i - k) > 1], new[np.abs(j - k) > 1])
        old_scores[i == k] = (old[i == k] - middle) @ w
        new_scores[j == k] = (new[j == k] - middle) @ w
    return old_scores, new_scores


def separation(old: Rows, new: Rows) -> Separation:
    """Measure how well a classifier tells two blocks apart, each of at least two rows."""
    old, new = np.split(ranks(np.vstack([old, new])), [len(old)])
    a, b = held_out_scores(old, new)
    gap = (b.mean() - a.mean()) / (np.sqrt((a.var() + b.var()) / 2) + TINY)
    within = np.vstack([old - old.mean(axis=0), new - new.mean(axis=0)])
    error = np.sqrt(persistence(within, None, TINY) * (1 / len(old) + 1 / len(new)))
    return Separation(float(gap), float(gap / error))


def contrast(rows: Rows, cuts: NDArray[np.int64], reach: int) -> Rows:
    """Say, from 0 to 1, how well a ridge regression fits a step at each of ``cuts``.

    The step extends over ``reach`` rows on either side, or as many as there are.
    """
    ranked, offset = ranks(rows), np.arange(len(rows)) - cuts[:, None]
    before, after = (-reach <= offset) & (offset < 0), (offset >= 0) & (offset < reach)
    steps = after / after.sum(axis=1, keepdims=True) - before / before.sum(axis=1, keepdims=True)
    gram = ranked @ ranked.T
    fitted = steps @ _solve(gram.copy(), RIDGE * np.trace(gram) + TINY, gram)
    return np.asarray(np.sum(fitted * steps, axis=1) / np.sum(steps**2, axis=1))


def _solve(matrix: Rows, ridge: float, right: Rows) -> Rows:
    """Solve with ``ridge`` added to the diagonal of ``matrix``, which is overwritten."""
    matrix.flat[:: len(matrix) + 1] += ridge
    factor = cho_factor(matrix.T, overwrite_a=True, check_finite=False)
    return np.asarray(cho_solve(factor, right, check_finite=False))

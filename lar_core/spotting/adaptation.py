"""Variance inflation and MAP adaptation of a model's means. Explained in "A new wearer"."""

from copy import copy

import numpy as np

from .._base.numerics import Floats, Ints, standardise
from ..hmm.mixture_hmm import MixtureHMM

# Added to every variance, round by round, as a share of the feature's variance in training.
INFLATION = (0.3, 0.3, 0.2, 0.2, 0.1, 0.1)
RELEVANCE_FACTOR = 1  # the frames of the new wearer that a state's trained mean is worth
PRIOR_FRAMES = 10  # counted against a mismatch, so that a few odd frames do not show one
OUTLIER = 10  # the standard deviations from the median at which a value is clipped


def robust_variance(frames: Floats) -> Floats:
    """Return each feature's variance, with its most extreme 0.2% at either end clipped."""
    low, high = np.quantile(frames, [0.002, 0.998], axis=0, method="nearest")
    return standardise(frames.clip(low, high))[2] ** 2


def inflated(model: MixtureHMM, extra: Floats | float) -> MixtureHMM:
    """Copy a model, and add ``extra`` (features,) to the variances of all its Gaussians."""
    new = copy(model)
    new.variances_ = model.variances_ + extra
    return new


def mean_and_std(frames: Floats) -> tuple[Floats, Floats]:
    """Return each feature's mean and standard deviation, which is 1 if it is constant."""
    return frames.mean(axis=0), standardise(frames)[2]


def rescaled(model: MixtureHMM, mean: Floats, std: Floats, inflation: float) -> MixtureHMM:
    """Inflate a model that is in standard units, and copy it into the units of a stream."""
    new = inflated(model, inflation)
    new.means_, new.variances_ = mean + std * new.means_, std**2 * new.variances_
    return new


def interpolated(trained: MixtureHMM, adapted: MixtureHMM) -> MixtureHMM:
    """Return a model whose every state is an equal mixture of that state in the two models."""
    new = copy(trained).set_params(n_mix=2 * trained.n_mix)
    new.weights_ = np.hstack([trained.weights_, adapted.weights_]) / 2
    new.means_ = np.hstack([trained.means_, adapted.means_])
    new.variances_ = np.hstack([trained.variances_, adapted.variances_])
    return new


def map_adapted(
    model: MixtureHMM, frames: Floats, states: Ints, examples: list[Floats], *, bias: bool
) -> MixtureHMM:
    """Copy a model, with each state's mean moved towards its frames.

    Those are the ``frames`` that ``states`` gives it, and its part of the labelled ``examples``.
    With ``bias``, the examples first move all states alike: from afar, one would take every frame.
    """
    new, X = copy(model), np.vstack([frames, *examples])
    if not len(X):
        return new
    centres = np.einsum("jm,jmd->jd", model.weights_, model.means_)
    squares = model.variances_ + (model.means_ - centres.mean(axis=0)) ** 2
    limit = OUTLIER * np.einsum("jm,jmd->jd", model.weights_, squares).mean(axis=0) ** 0.5
    median = np.median(X, axis=0)
    X = X.clip(median - limit, median + limit)
    _, *own = np.split(X, np.cumsum([len(frames), *map(len, examples)])[:-1])
    if own and bias:
        errors = np.vstack(own) - centres.mean(axis=0)
        shift = errors.sum(axis=0) / (len(errors) + RELEVANCE_FACTOR)
        new.means_, centres = model.means_ + shift, centres + shift
    states = np.concatenate([states, *(new.decode(example).path for example in own)])
    errors = np.zeros_like(centres)
    np.add.at(errors, states, X - centres[states])
    counts = np.bincount(states, minlength=len(centres))
    new.means_ = new.means_ + (errors / (counts[:, None] + RELEVANCE_FACTOR))[:, None]
    return new


DOUBTS, level_and_spread = INFLATION, mean_and_std  # their names in release 3b4f25e

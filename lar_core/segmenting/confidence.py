"""From posteriors to a timeline, its confidence and its hours. See "How much is a frame worth?"."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._base.labels import label_index
from .._base.numerics import Floats, Ints
from ..hmm.viterbi import viterbi
from .crf import weighted

ERROR_MARGIN = 2  # a range allows for this many times the errors that are expected


def apply_temperature(posteriors: NDArray[np.floating], temperature: float) -> Floats:
    """Flatten each row of (frames, classes) probabilities, or below 1 sharpen it. Ranks stay."""
    powers = posteriors ** (1 / temperature)
    return powers / powers.sum(axis=1, keepdims=True)


def posterior_decode(
    log_start: Floats, log_trans: Floats, log_emit: Floats, kappa: Ints, posteriors: Floats
) -> Ints:
    """Return the allowed path with the most frames expected right, by (T, N) ``posteriors``.

    That is posterior decoding: each frame's most probable state, unless that would make a segment
    too short or take a forbidden transition.
    """
    rules = weighted(0, log_start), weighted(0, log_trans)
    return viterbi(*rules, posteriors + weighted(0, log_emit), kappa).path


def hours_with_range(
    classes: NDArray, codes: Ints, probabilities: Floats, hours: Floats
) -> pd.DataFrame:
    """Add up the (frames,) ``hours`` of each class: ``low``, ``hours`` and ``high``.

    Errors come in whole segments, so they do not average out over a day. Each end of the range
    therefore lets them all go one way, `ERROR_MARGIN` times as often as expected.
    """
    total = hours @ (codes[:, None] == np.arange(len(classes)))
    low = hours @ np.maximum(1 - ERROR_MARGIN * (1 - probabilities), 0)
    high = hours @ np.minimum(ERROR_MARGIN * probabilities, 1)
    columns = {"low": np.minimum(low, total), "hours": total, "high": np.maximum(high, total)}
    return pd.DataFrame(columns, label_index(classes, "activity"))

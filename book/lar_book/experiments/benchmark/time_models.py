"""Treatments of time. Each is fitted on held-out probabilities, for accuracy, and gives labels."""

import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter1d
from sklearn.preprocessing import StandardScaler

from lar_core import Segmenter

from ..real_days import UNKNOWN
from ..rivals import WIDTHS
from .recordings import Floats, Recording

Scored = dict[Recording, Floats]  # each recording's (frames, classes) probabilities
Decode = Callable[[Recording, Floats], NDArray[Any]]


def nothing(train: Scored, classes: NDArray[Any], seed: int) -> Decode:
    """Give each frame its most probable class."""
    return lambda r, p: classes[p.argmax(axis=1)]


def moving_average(train: Scored, classes: NDArray[Any], seed: int) -> Decode:
    """Average the probabilities over the most accurate of the `WIDTHS`."""

    def decode(r: Recording, p: Floats, width: int) -> NDArray[Any]:
        smooth = [uniform_filter1d(piece, width, axis=0) for piece in r.pieces(p)]
        return classes[np.vstack(smooth).argmax(axis=1)]

    best = max(WIDTHS, key=lambda w: sum(np.sum(decode(r, train[r], w) == r.labels) for r in train))
    return lambda r, p: decode(r, p, best)


def segmenter(train: Scored, classes: NDArray[Any], seed: int) -> Decode:
    """Decode with `Segmenter`'s defaults."""
    seen = np.isin(classes, np.concatenate([r.labels for r in train]))
    model = Segmenter(classifier="precomputed", unknown=UNKNOWN)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Tuned for accuracy")  # macro F1 shows what it misses
        sequences = [p[:, seen] for p in train.values()]
        model.fit(sequences, [r.labels for r in train], breaks=[r.breaks for r in train])
    return lambda r, p: model.predict(p[:, seen], breaks=r.breaks)


def tcn(train: Scored, classes: NDArray[Any], seed: int) -> Decode:
    """Train a temporal convolutional network to correct the probabilities."""
    return _fit_tcn(train, classes, seed, refine=True)


def end_to_end(train: Sequence[Recording], classes: NDArray[Any], seed: int, cnn: Any) -> Callable:
    """Train the temporal network together with the ``cnn`` below it, or else on the features."""
    if cnn is not None:
        raw: dict[Recording, Any] = {r: r.raw for r in train}
        decode = _fit_tcn(raw, classes, seed, cnn=cnn.network)
        return lambda r: decode(r, r.raw)  # type: ignore[arg-type]
    scaler = StandardScaler().fit(np.vstack([r.context for r in train]))

    def inputs(r: Recording) -> Floats:
        return np.arcsinh(scaler.transform(r.context))  # counts have long tails

    decode = _fit_tcn({r: inputs(r) for r in train}, classes, seed)
    return lambda r: decode(r, inputs(r))


def _fit_tcn(train: Scored, classes: NDArray[Any], seed: int, **options: Any) -> Decode:
    from ...networks import IGNORED, fit_tcn

    X = [piece for r, inputs in train.items() for piece in r.pieces(inputs)]
    y = [
        np.where(labels == UNKNOWN, IGNORED, np.searchsorted(classes, labels))
        for r in train
        for labels in r.pieces(r.labels)
    ]
    network = fit_tcn(X, y, len(classes), seed, **options)
    return lambda r, x: classes[np.concatenate([*map(network.predict, r.pieces(x))])]


TIME_MODELS = {
    "nothing": nothing,
    "moving average": moving_average,
    "Segmenter": segmenter,
    "TCN": tcn,
}

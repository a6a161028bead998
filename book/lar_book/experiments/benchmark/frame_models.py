"""Models of a single frame. Each is fitted on recordings, and gives class probabilities."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize_scalar
from scipy.special import softmax
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.linear_model import RidgeClassifier
from sklearn.metrics import log_loss
from sklearn.preprocessing import StandardScaler
from sklearn.tree import DecisionTreeClassifier

from lar_core import Codebook

from ..real_days import UNKNOWN
from .recordings import Floats, Recording

Predict = Callable[[Recording], Floats]  # gives (frames, classes) probabilities
N_PRIMITIVES, N_TREES, N_KERNELS = 100, 100, 1008
MAX_FRAMES = 5000  # for k-means, and for each tree
RIDGE_PENALTIES = 10.0 ** np.arange(1, 5)


def known(
    train: Sequence[Recording], classes: NDArray[Any], name: str
) -> tuple[Floats, NDArray[np.int64]]:
    """Return one kind of input for the frames with a label, and their positions in ``classes``."""
    X = np.concatenate([getattr(r, name)[r.labels != UNKNOWN] for r in train])
    labels = np.concatenate([r.labels for r in train])
    return X, np.searchsorted(classes, labels[labels != UNKNOWN])


def all_columns(probabilities: Floats, seen: NDArray[np.int64], classes: NDArray[Any]) -> Floats:
    """Give a probability of zero to the classes that a model has not ``seen``."""
    return probabilities @ np.eye(len(classes))[seen]


def majority(train: Sequence[Recording], classes: NDArray[Any], seed: int) -> Predict:
    """Ignore the frame, and answer with the classes' shares."""
    y = known(train, classes, "time")[1]
    return lambda r: np.tile(np.bincount(y, minlength=len(classes)) / len(y), (len(r.labels), 1))


def clock(train: Sequence[Recording], classes: NDArray[Any], seed: int) -> Predict:
    """Look only at the time, which a decision tree cuts into at most 48 intervals."""
    time, y = known(train, classes, "time")
    tree = DecisionTreeClassifier(max_leaf_nodes=48, min_samples_leaf=20, random_state=seed)
    tree.fit(time[:, None], y)
    return lambda r: all_columns(tree.predict_proba(r.time[:, None]), tree.classes_, classes)


def primitives(train: Sequence[Recording], classes: NDArray[Any], seed: int) -> Predict:
    """Quantise the papers' features, and count the classes of each primitive."""
    X, y = known(train, classes, "plain")
    codebook = Codebook(N_PRIMITIVES, random_state=seed, max_frames=MAX_FRAMES).fit(X)
    counts = np.ones((N_PRIMITIVES, len(classes)))  # Laplace smoothing of the emissions
    np.add.at(counts, (codebook.predict(X), y), 1)
    joint = counts / counts.sum(axis=0) * np.bincount(y, minlength=len(classes))
    return lambda r: (joint / joint.sum(axis=1, keepdims=True))[codebook.predict(r.plain)]


def forest(train: Sequence[Recording], classes: NDArray[Any], seed: int) -> Predict:
    """Grow extremely randomised trees on each frame's features and its neighbours'."""
    X, y = known(train, classes, "context")
    trees = ExtraTreesClassifier(N_TREES, min_samples_leaf=3, bootstrap=True, random_state=seed)
    trees.set_params(max_samples=min(MAX_FRAMES, len(y))).fit(np.asfortranarray(X, np.float32), y)
    return lambda r: all_columns(trees.predict_proba(r.context), trees.classes_, classes)


def minirocket(train: Sequence[Recording], classes: NDArray[Any], seed: int) -> Predict:
    """Apply aeon's MiniRocket to the raw windows, then a ridge classifier.

    The penalty, and the temperature that turns scores into probabilities, are chosen on the last
    quarter of the training frames.
    """
    from aeon.transformations.collection.convolution_based import MiniRocket

    raw, y = known(train, classes, "raw")
    scale = raw.std(axis=(0, 2), keepdims=True)  # its kernels add channels together
    rocket = MiniRocket(N_KERNELS, random_state=seed)
    X = (scaler := StandardScaler()).fit_transform(rocket.fit_transform(raw / scale))
    cut = 3 * len(y) // 4
    trials = [RidgeClassifier(penalty).fit(X[:cut], y[:cut]) for penalty in RIDGE_PENALTIES]
    best = max(trials, key=lambda trial: trial.score(X[cut:], y[cut:]))
    seen = np.isin(y[cut:], best.classes_)
    scores, truth = best.decision_function(X[cut:][seen]).astype(float), y[cut:][seen]
    sharpness = minimize_scalar(
        lambda s: log_loss(truth, softmax(s * scores, axis=1), labels=best.classes_), bounds=(1, 30)
    ).x
    ridge = RidgeClassifier(best.alpha).fit(X, y)

    def predict(r: Recording) -> Floats:
        scores = ridge.decision_function(scaler.transform(rocket.transform(r.raw / scale)))
        return all_columns(softmax(sharpness * scores, axis=1), ridge.classes_, classes)

    return predict


def cnn(train: Sequence[Recording], classes: NDArray[Any], seed: int) -> Predict:
    """Train a small convolutional network on the raw windows."""
    from ...networks import fit_cnn

    return _Network(fit_cnn(*known(train, classes, "raw"), len(classes), seed))


class _Network:
    """A trained network, which the end-to-end model takes as its starting point."""

    def __init__(self, network: Any) -> None:
        self.network = network

    def __call__(self, recording: Recording) -> Floats:
        return self.network.predict_proba(recording.raw)


TRIVIAL = {"majority class": majority, "time only": clock}
ON_FEATURES = {"primitives": primitives, "forest": forest}
ON_RAW = {"MiniRocket": minirocket, "CNN": cnn}

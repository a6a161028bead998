"""Split an activity that is done in several ways (paper 2, section 7). See "Subclassing".

The two indices at the end are measures of a clustering that scikit-learn lacks. Distances are
Euclidean and larger is better. Clusters that are apart and have no scatter score infinity; clusters
that are not apart at all score 0.
"""

from collections.abc import Hashable, Iterable, Mapping
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy.spatial.distance import cdist, pdist
from sklearn.cluster import KMeans
from sklearn.metrics import silhouette_score

from .._base.checks import as_count, as_frames, check_choice
from .._base.labels import Labels, as_labels, encode_each
from .._base.numerics import Floats, Ints, log
from .training_data import TrainingData, as_symbols, training_data
from .transitions_and_durations import counts_by_label


class Subclassing(NamedTuple):
    """Each instance's ``subclass`` within its class, from 0, and a ``report`` on each class.

    The report's columns are ``activity``, ``instances``, the best ``k``, its ``index_value`` (NaN
    if none was computed), ``accuracy_before``, ``accuracy_after`` and whether it was ``kept``.
    """

    subclass: Ints
    report: pd.DataFrame


def instance_histograms(
    symbols: Iterable[ArrayLike],
    labels: Iterable[Labels],
    n_primitives: int,
    *,
    breaks: Iterable[ArrayLike | None] | None = None,
    unknown: Hashable = None,
) -> tuple[Ints, NDArray[Any]]:
    """Count the primitives in each instance: a segment of one label with no gap in it.

    Takes each sequence's primitives, labels and breaks, and ``unknown``, as `Segmenter` does.
    Returns the counts (instances, n_primitives) and each instance's label, in order of time.

    Examples
    --------
    >>> instance_histograms([[0, 0, 1, 1]], [["sit", "sit", "sit", "eat"]], 2)[0]
    array([[2, 1],
           [0, 1]])
    """
    size = as_count(n_primitives, "n_primitives")
    return count_instances(training_data(as_symbols(symbols, size), labels, breaks, unknown), size)


def count_instances(data: TrainingData, n_primitives: int) -> tuple[Ints, NDArray[Any]]:
    """Run `instance_histograms` on primitives that are already checked."""
    data = data.interpolated()
    first, lengths = data.segments()
    counts = np.zeros((len(first), n_primitives), np.int64)
    np.add.at(counts, (np.repeat(np.arange(len(first)), lengths), data.known().inputs), 1)
    return counts, data.classes[data.states[first]]


def find_subclasses(
    histograms: ArrayLike,
    labels: Labels,
    subclasses: str | Mapping[Any, int] = "silhouette",
    *,
    max_subclasses: int = 4,
    random_state: Any = None,
) -> Subclassing:
    """Cluster each class's instances by k-means on their shares of each primitive.

    An index picks k. The split is kept if, with no other class split, naive Bayes then names the
    original class of more instances. The paper names no variant: this is multinomial naive Bayes
    with add-one smoothing, leaving out one instance at a time. The clustering has seen that
    instance, as in the paper, so the accuracies are a check and not an estimate for new data.

    Parameters
    ----------
    histograms, labels : array_like of shapes (instances, primitives) and (instances,)
        Counts and labels, as from :func:`instance_histograms`.
    subclasses : {"silhouette", "pbm", "gdi33"} or mapping
        An index, or a fixed k by label, which is kept without the check. A class never gets more
        subclasses than it has distinct histograms.
    max_subclasses : int
        The largest k an index tries. It also stays below the number of instances, so a class of
        one or two is left whole.
    random_state : int or RandomState, optional
        Seeds k-means.

    Examples
    --------
    >>> counts = [[9, 1], [8, 2], [1, 9], [5, 5]]
    >>> find_subclasses(counts, ["travel"] * 3 + ["eat"], {"travel": 2}, random_state=0).subclass
    array([0, 0, 1, 0])
    """
    counts, most = as_frames(histograms, "histograms"), as_count(max_subclasses, "max_subclasses")
    classes, y = encode_each(as_labels(labels, "labels"), "labels", len(counts), "histogram")
    if (counts < 0).any() or not counts.any(axis=1).all():
        raise ValueError("histograms must hold counts of at least 0, and none may be empty")
    fixed = None
    if isinstance(subclasses, Mapping | pd.Series):
        fixed = counts_by_label(subclasses, "subclasses", classes)
    else:
        check_choice(subclasses, "subclasses, if not a mapping,", tuple(_INDICES))

    def cluster(X: Floats, k: int) -> Ints:
        return pd.factorize(KMeans(k, n_init=5, random_state=random_state).fit_predict(X))[0]

    subclass, rows = np.zeros_like(y), []
    before = _naive_bayes_accuracy(counts, y, subclass)
    for c, name in enumerate(classes.tolist()):
        X = counts[y == c] / counts[y == c].sum(axis=1, keepdims=True)
        distinct = len({row.tobytes() for row in X.round(12)})
        trial, value = np.zeros_like(y), np.nan
        if fixed is not None:
            trial[y == c] = cluster(X, min(fixed[c], distinct))
        elif options := [cluster(X, k) for k in range(2, min(most, distinct, len(X) - 1) + 1)]:
            values = [_INDICES[str(subclasses)](X, option) for option in options]
            trial[y == c], value = options[np.argmax(values)], max(values)
        after = _naive_bayes_accuracy(counts, y, trial)
        kept = bool(trial.any()) and (fixed is not None or after > before)
        subclass += kept * trial
        rows.append((name, len(X), trial.max() + 1, value, before, after, kept))
    columns = "activity instances k index_value accuracy_before accuracy_after kept"
    return Subclassing(subclass, pd.DataFrame(rows, columns=columns.split()))


def subclasses_as_states(data: TrainingData, subclass: ArrayLike) -> TrainingData:
    """Give each subclass a state of its own, from the ``subclass`` of each instance."""
    whole = data.interpolated()
    first, lengths = whole.segments()
    classes = whole.states[first]
    if np.shape(subclass) != classes.shape:
        raise ValueError(
            f"subclassing has {np.size(subclass)} instances but the labels have {len(classes)}; "
            "it must come from the same labels and breaks"
        )
    pairs, codes = np.unique(np.column_stack([classes, subclass]), axis=0, return_inverse=True)
    states = whole.states.copy()
    states[states >= 0] = np.repeat(codes.ravel(), lengths)
    return data._replace(states=np.where(data.states < 0, -1, states), state_classes=pairs[:, 0])


def _naive_bayes_accuracy(counts: Floats, y: Ints, subclass: Ints) -> float:
    """Score leave-one-out by subtracting each instance's counts, which saves a fit for each."""
    pairs, own = np.unique(y * len(y) + subclass, return_inverse=True)
    member = own[:, None] == np.arange(len(pairs))
    totals = member.T @ counts + 1
    scores = counts @ np.log(totals / totals.sum(axis=1, keepdims=True)).T
    rest = totals[own] - counts
    scores[member] = (counts * np.log(rest / rest.sum(axis=1, keepdims=True))).sum(axis=1)
    scores += log(member.sum(axis=0) - member)
    return float(np.mean(pairs[scores.argmax(axis=1)] // len(y) == y))


def pbm_index(X: ArrayLike, labels: Labels) -> float:
    """Return the PBM index, (E_T D_B / (K E_W))², of ``X`` (points, features) in K clusters.

    E_T sums the distances to the overall mean, E_W sums those to each point's own centroid, and
    D_B is the largest distance between two centroids.

    Examples
    --------
    >>> round(pbm_index([[0], [2], [10], [12], [14]], [0, 0, 1, 1, 1]), 2)
    585.64
    """
    clusters = _clusters(X, labels)
    total = _radii(np.concatenate(clusters)).sum()
    within = sum(_radii(cluster).sum() for cluster in clusters)
    between = pdist([_centroid(cluster) for cluster in clusters]).max()
    return _ratio(total * between, len(clusters) * within) ** 2


def gdi33_index(X: ArrayLike, labels: Labels) -> float:
    """Return the generalised Dunn index GDI33 of ``X`` (points, features).

    It is the smallest mean distance between the points of two clusters, over the largest
    diameter: twice the mean distance from a cluster's points to its centroid.

    Examples
    --------
    >>> round(gdi33_index([[0], [2], [10], [12], [14]], [0, 0, 1, 1, 1]), 3)
    4.125
    """
    clusters = _clusters(X, labels)
    between = min(cdist(a, b).mean() for a, b in combinations(clusters, 2))
    return _ratio(between, max(2 * _radii(cluster).mean() for cluster in clusters))


def _clusters(X: ArrayLike, labels: Labels) -> list[Floats]:
    """Return the points of each cluster."""
    points = as_frames(X, "X")
    names, codes = encode_each(as_labels(labels, "labels"), "labels", len(points), "point")
    if len(names) < 2:
        raise ValueError("an index compares clusters, but labels names only one")
    return [points[codes == i] for i in range(len(names))]


def _centroid(points: Floats) -> Floats:
    """Average offsets from the first point, so that equal points give exactly that point."""
    return points[0] + (points - points[0]).mean(axis=0)


def _radii(points: Floats) -> Floats:
    """Return each point's distance to the centroid."""
    return np.linalg.norm(points - _centroid(points), axis=1)


def _ratio(separation: float, scatter: float) -> float:
    """Divide, giving 0 with no separation and otherwise infinity with no scatter."""
    if separation == 0:
        return 0.0
    return float(separation / scatter) if scatter else np.inf


_INDICES = {"silhouette": silhouette_score, "pbm": pbm_index, "gdi33": gdi33_index}

"""A dictionary of activities that grows as a stream goes by, with no labels."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from numbers import Real
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.cluster.hierarchy import cut_tree, linkage
from sklearn.base import BaseEstimator
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted

from .._base.checks import as_count, as_floats, as_frames, as_non_negative, check_choice
from .._base.feature_names import Names, check_names, names_of, record_names
from .._base.labels import segment_bounds
from .._base.numerics import Floats, Ints
from .paper_learner import PaperLearner
from .robust_learner import SHORTEST, RobustLearner, default_evidence
from .separation import ranks

Learner = PaperLearner | RobustLearner


@dataclass(eq=False, repr=False)
class ActivityDictionary(BaseEstimator):
    """Give each frame of a stream an activity id, adding new activities as they appear.

    However the stream is cut into chunks, the result is the same, and a pickled dictionary
    resumes where it stopped. Memory grows with the activities found and by two numbers for each
    change of id, not with the frames. The robust learner tests a new segment against the 16
    nearest entries at most, so it keeps its pace as the dictionary grows. Explained in
    "Growing the dictionary" and "A steadier learner".

    Parameters
    ----------
    min_duration : int
        The fewest frames that a segment lasts: paper 3's t_a. The robust learner
        takes 12 or more, but below about 50 it may miss even a stark change.
    method : {"robust", "paper"}
        The book's learner, or paper 3's Algorithms 1 and 2.
    random_state : int or RandomState, optional
        Seeds the paper's HMMs. The robust learner draws no random numbers.
    threshold : float
        Robust only. How large a difference must be: the area under the ROC curve with which a
        classifier tells two activities apart. Between 0.5 and 1; higher finds fewer activities.
    evidence : float, optional
        Robust only. How many standard errors a difference must exceed (a z statistic); higher
        finds fewer activities. By default ``4 + 1.5 * log10(features)``.
    gamma1, gamma2 : float
        Paper only. They set the thresholds T_l and T_u.
    buffer : int
        Paper only. W_b, the frames searched for the onset of a change.
    span : int
        Paper only. The frames that each log-likelihood covers.
    novelty : str
        Paper only. How a block's log-likelihoods are compared with a threshold.
    n_states, n_mix : sequence of int
        Paper only. The sizes of HMM to choose from.

    Attributes
    ----------
    labels_ : ndarray of shape (frames,)
        An id for every frame so far, counting from 0 in order of discovery.
    n_final_ : int
        The first ``n_final_`` ids will never change. The rest are provisional.
    delay_ : int
        A frame's id is final at the latest when this many more frames have arrived:
        ``3 * min_duration`` for the robust learner.
    n_activities_ : int
        The number of activities, including one that only provisional frames have.
    n_features_in_ : int
        The number of features.

    Examples
    --------
    >>> noise = np.random.default_rng(0).normal(size=(300, 2))
    >>> stream = noise + np.repeat([0, 9, 0], 100)[:, None]
    >>> ActivityDictionary(min_duration=60).fit_predict(stream)[[50, 150, 250]]
    array([0, 1, 0])
    """

    min_duration: int = 300
    method: str = "robust"
    random_state: Any = None
    _: KW_ONLY
    threshold: float = 0.8
    evidence: float | None = None
    gamma1: float = 0.4
    gamma2: float = 0.1
    buffer: int = 20
    span: int = 1
    novelty: str = "sum"
    n_states: Sequence[int] = (3, 4, 5, 6)
    n_mix: Sequence[int] = (2, 4, 8, 16, 32, 64, 128)

    def fit(self, stream: ArrayLike, y: Any = None) -> Self:
        """Start afresh and learn from ``stream`` (frames, features). ``y`` is ignored."""
        frames = as_frames(stream, "stream")
        return self._push(frames, self._new_learner(frames.shape[1]), names_of(stream))

    def fit_predict(self, stream: ArrayLike, y: Any = None) -> Ints:
        """Start afresh and return an id for each frame of ``stream``, shape (frames,)."""
        return self.fit(stream).labels_

    def partial_fit(self, chunk: ArrayLike, y: Any = None) -> Self:
        """Carry on with ``chunk`` (frames, features). An empty or refused one changes nothing."""
        frames = as_floats(chunk, "chunk")
        if frames.ndim in (1, 2) and len(frames) == 0:
            return self
        if not hasattr(self, "n_features_in_"):
            frames = as_frames(frames, "chunk")
            return self._push(frames, self._new_learner(frames.shape[1]), names_of(chunk))
        check_names(self, names_of(chunk))
        return self._push(as_frames(frames, "chunk", self.n_features_in_))

    def merged(self, n: int) -> Ints:
        """Return `labels_` with the entries merged into ``n`` activities, or fewer if there are.

        When the sensor is put on again, each activity often gets a second entry. The entries whose
        features have the most similar average ranks are joined first. The dictionary itself does
        not change. See "A timeline with no diary".
        """
        labels, n = self.labels_, as_count(n, "n")
        used, codes = np.unique(labels, return_inverse=True)
        if len(used) <= n:
            return labels
        everything = self._learner.exemplars()
        exemplars = [everything[k] for k in used]
        ranked = np.split(ranks(np.vstack(exemplars)), np.cumsum([*map(len, exemplars)])[:-1])
        tree = linkage([rows.mean(axis=0) for rows in ranked], "average")
        return pd.factorize(cut_tree(tree, n)[codes, 0])[0]  # in order of first appearance

    @property
    def labels_(self) -> Ints:
        """The final ids, followed by the provisional ones."""
        check_is_fitted(self)
        final = np.repeat(np.array(self._ids, np.int64), np.array(self._lengths, np.int64))
        return np.concatenate([final, self._learner.pending()])

    @property
    def n_activities_(self) -> int:
        """The number of activities so far."""
        check_is_fitted(self)
        return max(self._learner.n_activities, int(self._learner.pending().max(initial=-1)) + 1)

    def _new_learner(self, n_features: int) -> Learner:
        check_choice(self.method, "method", ("robust", "paper"))
        min_duration = as_count(self.min_duration, "min_duration")
        if self.method == "paper":
            names = "gamma1", "gamma2", "buffer", "span", "novelty", "n_states", "n_mix"
            seed = int(check_random_state(self.random_state).randint(2**31 - 1))
            return PaperLearner(min_duration, seed, **{name: getattr(self, name) for name in names})
        if min_duration < SHORTEST:
            raise ValueError(f"min_duration must be at least {SHORTEST}, not {min_duration}")
        if not isinstance(self.threshold, Real) or not 0.5 < float(self.threshold) < 1:
            raise ValueError(f"threshold must lie between 0.5 and 1, not {self.threshold!r}")
        evidence = default_evidence(n_features) if self.evidence is None else self.evidence
        evidence = as_non_negative(evidence, "evidence")
        return RobustLearner(min_duration, float(self.threshold), evidence)

    def _push(self, frames: Floats, fresh: Learner | None = None, names: Names = None) -> Self:
        ids = (fresh or self._learner).push(frames)
        if fresh:
            self._learner: Learner = fresh
            self._ids: list[int] = []
            self._lengths: list[int] = []
            self.delay_, self.n_final_ = fresh.delay, 0
            record_names(self, names, frames.shape[1])
        for start, end in zip(*segment_bounds(ids), strict=True) if len(ids) else ():
            if self._ids[-1:] != [ids[start]]:
                self._ids.append(int(ids[start]))
                self._lengths.append(0)
            self._lengths[-1] += int(end - start)
        self.n_final_ += len(ids)
        return self

"""Primitives: the simple movements that k-means finds among window features."""

import warnings
from dataclasses import KW_ONLY, dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.cluster import KMeans
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils import resample
from sklearn.utils.validation import check_is_fitted

from .._base.checks import as_count, as_frames
from .._base.feature_names import check_names, names_of, record_names
from .._base.numerics import Ints


@dataclass(eq=False, repr=False)
class Codebook(TransformerMixin, BaseEstimator):
    """Give each frame the number of its nearest k-means centre.

    Explained in "From acceleration to primitives".

    Parameters
    ----------
    n_primitives : int
        The number of centres. If there are fewer distinct frames, the spare ones go unused.
    scale : bool
        Standardise each feature first, so that its units do not decide the distances.
    random_state : int or RandomState, optional
        Seeds k-means and the sample.
    max_frames : int, optional
        Fit on a random sample of at most this many frames, which is quicker.

    Attributes
    ----------
    centres_ : ndarray of shape (n_primitives, features)
        The centres, in the features' original units.
    n_features_in_ : int
        The number of features.

    Examples
    --------
    >>> codebook = Codebook(2, random_state=0).fit([[0.0], [2.0], [10.0], [12.0]])
    >>> codebook.centres_[codebook.predict([[3.0], [9.0]])].round(6)
    array([[ 1.],
           [11.]])
    """

    n_primitives: int = 50
    _: KW_ONLY
    scale: bool = True
    random_state: Any = None
    max_frames: int | None = None

    def fit(self, X: ArrayLike, y: Any = None) -> Self:
        """Find the centres of ``X`` (frames, features). ``y`` is ignored, as pipelines expect."""
        frames = as_frames(X, "X")
        n_primitives = as_count(self.n_primitives, "n_primitives")
        if len(frames) < n_primitives:
            raise ValueError(
                f"n_primitives is {n_primitives} but there are only {len(frames)} frames; "
                "ask for fewer primitives or give more data"
            )
        if self.max_frames is not None:
            most = as_count(self.max_frames, "max_frames")
            if most < n_primitives:
                raise ValueError(f"max_frames is {most}, fewer than the {n_primitives} primitives")
            if most < len(frames):
                seed = self.random_state
                frames = resample(frames, replace=False, n_samples=most, random_state=seed)
        scaler = StandardScaler(with_mean=self.scale, with_std=self.scale)
        kmeans = KMeans(n_primitives, n_init=1, random_state=self.random_state)
        with warnings.catch_warnings():
            # A sensor lying still repeats its frames, and spare centres do no harm.
            warnings.filterwarnings("ignore", "Number of distinct clusters")
            self._nearest = make_pipeline(scaler, kmeans).fit(frames)
        self.centres_ = scaler.inverse_transform(kmeans.cluster_centers_)
        record_names(self, names_of(X), frames.shape[1])
        return self

    def predict(self, X: ArrayLike) -> Ints:
        """Return the primitive of each row of ``X`` (frames, features), shape (frames,)."""
        check_is_fitted(self)
        check_names(self, names_of(X))
        return self._nearest.predict(as_frames(X, "X", self.n_features_in_)).astype(np.int64)

    def transform(self, X: ArrayLike) -> Ints:
        """Return the primitives as a column, (frames, 1), for a pipeline or for hmmlearn."""
        return self.predict(X)[:, None]

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """Name that column."""
        return np.array(["primitive"], dtype=object)

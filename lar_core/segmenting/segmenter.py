"""A supervised HMM or CRF that splits a recording into activities."""

from collections.abc import Hashable, Iterable, Mapping
from copy import copy
from dataclasses import KW_ONLY, dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator
from sklearn.utils.validation import check_is_fitted

from .._base.checks import as_frames, as_list, as_non_negative, as_sequences, check_choice
from .._base.feature_names import check_names, compare_names, names_of, record_names
from .._base.labels import Labels
from .._base.numerics import Floats, Ints, log
from .._base.segments import pieces, segment_table
from ..features.primitives import Codebook
from ..hmm.fixed_lag import FixedLagDecoder
from ..hmm.forward_backward import forward_backward
from ..hmm.viterbi import METHODS, viterbi
from ..metrics.timelines import accuracy
from .confidence import apply_temperature, hours_with_range, posterior_decode
from .crf import as_weights, combine, fit_crf_weights, weighted
from .scorers import fit_scorer, held_out_scores
from .subclassing import Subclassing, count_instances, find_subclasses, subclasses_as_states
from .training_data import TrainingData, as_symbols, training_data
from .transitions_and_durations import minimum_durations, start_probabilities, transition_matrix
from .tuning import PRIOR_WEIGHTS, Hyperparameters, tune, warn_of_missed

_PAPER: dict[str, dict[str, Any]] = {
    "HMM": {},
    "HMM+C": {"min_duration": "auto", "decoder": "paper"},
    "CRF": {"min_duration": "auto", "decoder": "paper", "kmer_length": 2},
}


@dataclass(eq=False, repr=False)
class Segmenter(BaseEstimator):
    """Learn activities from labelled sequences, then label every frame of a new one.

    Each activity, or each of its subclasses, is a state. Frames are scored by their primitives or
    by a classifier, and a decoder joins the scores into a timeline. Used in "Quick start" and
    explained in "Minimum durations", "From HMM to CRF" and "Subclassing".

    Given a classifier and neither ``prior_weight`` nor ``weights``, the model *tunes itself*. It
    holds out parts of the training data in four folds (whole sequences, or blocks of a lone one),
    and chooses on them the weight of a frame, the prior weight and a temperature. That takes about
    four times as long as fitting the classifier; see "How much is a frame worth?". If the data
    hold no change of activity, or too little to hold out, both weights are 1.

    Parameters
    ----------
    n_primitives : int
        The size of the codebook. Not used with a ``classifier``.
    min_duration : int, mapping or "auto", optional
        The fewest frames a segment may last. "auto" is half of each activity's shortest training
        segment, rounded down, and at least 1. A mapping is by label, and labels left out get 1. A
        key that is not among the training labels gives a warning, because a fold may lack a rare
        activity; if no key is among them, it is an error.
    classifier : scikit-learn classifier with ``predict_proba``, or "precomputed", optional
        Scores the frames in place of primitives. A clone is fitted, on positions in ``classes_``
        and on unscaled features: put a scaler in a pipeline if it needs one. Its ``class_weight``
        is keyed by label. With "precomputed", sequences are (frames, classes) probabilities from
        any model, in the order of the sorted labels. Those given to `fit` should be held out: from
        models that did not learn from these frames. See "Where HMMs stand".
    random_state : int or RandomState, optional
        Seeds the codebook, or any part of the classifier that has no seed of its own.
    transitions : "learned", "uniform", array_like of shape (classes, classes) or DataFrame
        Probabilities from row to column, in the order of ``classes_`` or labelled by activity.
        Rows must sum to 1 within 0.001 and are used as given; zero means forbidden. A DataFrame
        may also list activities that the training data lack.
    start : {"auto", "uniform", "shares", "learned"}
        The distribution of the first state, and of the first after a gap: uniform as in the
        papers, the activities' shares of the training frames, or counted from first frames. "auto"
        is "shares" in a model that tunes itself, and otherwise "uniform".
    decoder : {"auto", "exact", "paper", "posterior"}
        A ``method`` of :func:`viterbi`, or "posterior": the allowed timeline with the most frames
        expected to be right. "auto" is "posterior" in a model that tunes itself, else "exact".
    scale : bool
        Standardise the features before k-means.
    pseudocount : float
        Added to every count. With 0, as in paper 1, whatever was not seen is forbidden.
    min_probability : float
        A floor on the classifier's probabilities, so that no one frame rules an activity out.
    prior_weight : float or "auto"
        A classifier's score is ``log(max(p, min_probability)) - prior_weight * log(share)``,
        where ``share`` is the activity's share of the training frames. By Bayes' rule 1 gives a
        scaled likelihood; 0 keeps the posterior, which favours common activities. "auto" is
        tuned, or is 1 if ``weights`` is given.
    kmer_length : int, optional
        Adds paper 2's f3 to the frame scores (f1) and transitions (f2). Needs primitives.
    kmer_pseudocount : float, optional
        The ``pseudocount`` of :class:`KmerTable`, which explains the default. The paper's is 0.
    weights : array_like or "learned", optional
        The weights of f1, f2 and, with k-mers, f3: all 1 unless the model tunes itself. What is
        forbidden stays so even at weight 0.
        "learned" runs :func:`fit_crf_weights`, which knows no minimum durations,
        on f1 and f3 held out in the same four folds as for tuning.
        The codebook, subclasses and transitions come from all the training data.
    subclasses : mapping, "silhouette", "pbm" or "gdi33", optional
        Splits activities by :func:`find_subclasses`. Needs primitives. An "auto" duration is found
        for each subclass, and a given one is inherited. A given probability of entering an
        activity is shared equally among its subclasses, with no step from one to another.
    max_subclasses : int
        The most subclasses that an index may give one activity.
    precomputed : bool
        Sequences are (frames,) or (frames, 1) primitives below ``n_primitives``, so that several
        models can share one :class:`Codebook`.
    max_frames : int, optional
        The most frames that the codebook is fitted on.
    unknown : label, optional
        Marks frames whose activity nobody knows. They keep their place in the sequence, but are
        not learned from or scored, and the label is never predicted. None means no such label.
        A short hole in the labels does not end a segment. If labels are sparse (an unknown frame
        follows a quarter of an activity's), transitions are counted as if each frame had the
        nearest label.
    tune_for : {"accuracy", "balanced", "f1"}
        The aim of tuning: the share of frames that are right, the mean recall of the activities,
        or their mean (macro) F1 score. Accuracy can give up a rare activity altogether. `fit` warns
        if it does so on held-out frames, and other weights would find that activity.
    calibrate : bool or "auto"
        Fit the temperature of `predict_proba` on held-out training data. "auto" does so unless it
        would mean fitting a classifier again for that alone.

    Attributes
    ----------
    classes_ : ndarray of shape (classes,)
        The labels: sorted if they can be, otherwise in the order first seen.
    state_classes_ : ndarray of shape (states,)
        Each state's position in ``classes_``.
    subclassing_ : Subclassing, or None without subclasses
    weights_ : ndarray of shape (2,), or (3,) with k-mers
        The first is the weight of a frame.
    prior_weight_, temperature_ : float
        As given or chosen. The temperature is 1 if it was not fitted.
    tuning_ : DataFrame, or None if nothing was tuned
        Each ``weight`` and ``prior_weight`` tried, with its held-out ``accuracy``, its ``loss``
        (the Brier score, or 1 - ``f1``), its ``vote`` and its macro ``f1``.
        The choice is the centre of the votes.
    start_, log_start_ : ndarray of shape (states,)
        π and its logarithm times f2's weight.
    transitions_, log_trans_ : ndarray of shape (states, states)
        A and its logarithm times f2's weight.
    emissions_ : ndarray of shape (states, n_primitives), or None with a classifier
        B, the distribution of primitives in each activity.
    codebook_ : Codebook, or None with a classifier or precomputed primitives
    classifier_ : the fitted clone, or None without a classifier to fit
    min_duration_ : ndarray of shape (states,)
    n_features_in_, feature_names_in_ : as in scikit-learn

    Examples
    --------
    >>> frames = [[0.0], [0.1], [0.2], [5.0], [5.1], [5.2]]
    >>> model = Segmenter(2, min_duration=2, random_state=0)
    >>> model = model.fit([frames], [["sit"] * 3 + ["walk"] * 3])
    >>> model.segments([[0.1], [0.0], [4.9], [5.3], [0.2]])
       start  end activity
    0      0    2      sit
    1      2    5     walk
    """

    n_primitives: int = 50
    min_duration: int | Mapping[Any, int] | str | None = None
    classifier: Any = None
    random_state: Any = None
    _: KW_ONLY
    transitions: str | ArrayLike | pd.DataFrame = "learned"
    start: str = "auto"
    decoder: str = "auto"
    scale: bool = True
    pseudocount: float = 1.0
    min_probability: float = 1e-3
    prior_weight: float | str = "auto"
    kmer_length: int | None = None
    kmer_pseudocount: float | None = None
    weights: ArrayLike | str | None = None
    subclasses: Mapping[Any, int] | str | None = None
    max_subclasses: int = 4
    precomputed: bool = False
    max_frames: int | None = None
    unknown: Hashable = None
    tune_for: str = "accuracy"
    calibrate: bool | str = "auto"

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Give a pickle from before tuning the settings under which it answers as it did."""
        added: dict[str, Any] = {"unknown": None, "tune_for": "accuracy", "calibrate": "auto"}
        if "classes_" in state:
            added |= {"prior_weight_": state["prior_weight"], "temperature_": 1.0}
            added |= {"tuning_": None, "_tuned": False}
        super().__setstate__(added | state)

    @classmethod
    def from_paper(cls, name: str, **params: Any) -> Self:
        """Return paper 2's "HMM", "HMM+C" or "CRF", with 300 primitives; ``params`` override.

        Counts are smoothed. ``pseudocount=0, kmer_pseudocount=0`` gives the printed estimates.
        As in the paper, nothing is tuned or calibrated.
        """
        check_choice(name, "name", tuple(_PAPER))
        printed: dict[str, Any] = {"n_primitives": 300, "prior_weight": 1.0, "calibrate": False}
        return cls(**printed | _PAPER[name] | params)

    def fit(
        self,
        sequences: Iterable[ArrayLike],
        labels: Iterable[Labels],
        *,
        breaks: Iterable[ArrayLike | None] | None = None,
        subclassing: Subclassing | None = None,
    ) -> Self:
        """Learn the model.

        Parameters
        ----------
        sequences : list of array_like of shape (frames, features)
            The recordings. No transition is counted from one to the next.
        labels : list of array_like of shape (frames,)
            A label of any hashable type for each frame of each sequence.
        breaks : list of array_like, optional
            For each sequence, the frames at which it resumes after a gap (:func:`find_breaks`).
            No transition, k-mer or segment spans one, so a segment that a gap cuts short
            lowers an "auto" duration.
        subclassing : Subclassing, optional
            Used in place of ``subclasses``: the ``subclassing_`` of another model, or a result of
            :func:`find_subclasses`, for the same labels and breaks.
        """
        warn_of_missed(self._fit(sequences, labels, breaks, subclassing))
        return self

    def _fit(self, sequences: Any, labels: Any, breaks: Any, subclassing: Any = None) -> list[Any]:
        """Do the work of `fit`, and return the activities that tuning for accuracy gave up."""
        self._check_parameters(subclassing)
        checked = self._check_sequences(sequences)
        data = training_data(checked, labels, breaks, self.unknown)
        names, classes = getattr(checked, "names", None), data.classes.tolist()
        if isinstance(self.classifier, str) and names and set(names) == set(classes):
            compare_names(names, classes, "the sorted labels")
        n_features = 1 if self.precomputed else data.inputs.shape[1]
        codebook, data = self._fit_codebook(data)
        subclassing, data = self._fit_subclasses(data, subclassing)
        durations = minimum_durations(self.min_duration, data)
        start, transitions, scorer = self._fit_hmm(data)
        weights = self._fit_weights(data, start, transitions)
        weights, prior_weight, temperature, tuning, missed = self._tune(data, weights)
        if self._tunes():
            scorer.divide_by_prior(prior_weight, data.shares)

        # Stored last, so that a fit that fails leaves no half-fitted model.
        record_names(self, names, n_features)
        self.classes_, self.min_duration_ = data.classes, durations
        self.prior_weight_, self.temperature_, self.tuning_ = prior_weight, temperature, tuning
        self._tuned = self._tunes()
        self.state_classes_, self.subclassing_ = data.state_classes, subclassing
        self.weights_ = weights
        self.start_, self.log_start_ = start, weighted(weights[1], log(start))
        self.transitions_, self.log_trans_ = transitions, weighted(weights[1], log(transitions))
        self.codebook_, self._scorer = codebook, scorer
        self.emissions_: Any = getattr(scorer, "emissions", None)
        self.classifier_: Any = getattr(scorer, "classifier", None)
        return data.classes[list(missed)].tolist()

    def feature_scores(self, sequence: ArrayLike, *, breaks: ArrayLike | None = None) -> Floats:
        """Return f1 and, with k-mers, f3, unweighted: shape (1 or 2, frames, states)."""
        check_is_fitted(self)
        check_names(self, names_of(sequence))
        inputs: NDArray[Any]
        if self.codebook_ is None and self.emissions_ is not None:
            (inputs,) = as_symbols([sequence], self.emissions_.shape[1])
        else:
            inputs = as_frames(sequence, "sequence", self.n_features_in_)
        if self.codebook_ is not None:
            inputs = self.codebook_.predict(inputs)
        return self._scorer(inputs, [piece.start for piece in pieces(len(inputs), breaks)])

    def log_scores(self, sequence: ArrayLike, *, breaks: ArrayLike | None = None) -> Floats:
        """Score a (frames, features) sequence: the (frames, states) ``log_emit`` of `viterbi`."""
        tables = self.feature_scores(sequence, breaks=breaks)
        return combine(self.weights_, tables)

    def predict(self, sequence: ArrayLike, *, breaks: ArrayLike | None = None) -> NDArray[Any]:
        """Return a label, of the type given to `fit`, for each row of a (frames, features) array.

        With ``breaks``, even an empty list, each piece is decoded alone, and one that is shorter
        than an activity's minimum duration may still be wholly that activity.

        Raises `NoPathError` if no labelling is allowed, as when there are no ``breaks`` and the
        sequence is shorter than every minimum duration.
        """
        return self._labels(self.log_scores(sequence, breaks=breaks), breaks)

    def predict_proba(self, sequence: ArrayLike, *, breaks: ArrayLike | None = None) -> Floats:
        """Return each activity's probability at each frame, given the whole sequence.

        The shape is (frames, classes), in the order of ``classes_``. These are the posteriors of
        :func:`forward_backward`, which knows no minimum durations, at ``temperature_``. They are
        calibrated for new data that differ from the training sequences as much as those differ
        from each other; see ``calibrate``.
        """
        return self._probabilities(self.log_scores(sequence, breaks=breaks), breaks)

    def live(self, lag: int) -> FixedLagDecoder:
        """Return a decoder that takes chunks of frames, and labels each ``lag`` frames later.

        It follows the best path whatever ``decoder`` is, unless the lag covers the stream: then
        it answers as `predict`. Its probabilities have no temperature. See "Live".
        """
        check_is_fitted(self)
        if len(self.weights_) > 2:
            raise ValueError("k-mers look ahead, so a model with kmer_length cannot decode live")
        frozen = copy(self)  # fitting again must not reach a decoder that is running
        return FixedLagDecoder(
            self.log_start_,
            self.log_trans_,
            self.min_duration_,
            lag=lag,
            labels=self.classes_[self.state_classes_],
            scorer=frozen.log_scores,
            offline=frozen._labels,
        )

    def score(
        self,
        sequences: Iterable[ArrayLike],
        labels: Iterable[Labels],
        *,
        breaks: Iterable[ArrayLike | None] | None = None,
    ) -> float:
        """Return the share of the known frames that `predict` gets right; arguments as `fit`."""
        check_is_fitted(self)
        checked = self._check_sequences(sequences)
        check_names(self, getattr(checked, "names", None))
        gaps = [None] * len(checked) if breaks is None else as_list(breaks, "breaks")
        data = training_data(checked, labels, gaps, self.unknown)
        found = [self.predict(X, breaks=cuts) for X, cuts in zip(checked, gaps, strict=True)]
        return accuracy(data.classes[data.known().states], np.concatenate(found)[data.states >= 0])

    def segments(
        self,
        sequence: ArrayLike,
        *,
        frame_seconds: float | None = None,
        breaks: ArrayLike | None = None,
        confidence: bool = False,
    ) -> pd.DataFrame:
        """Return the prediction as a `segment_table`: ``start``, ``end`` and ``activity``.

        A segment ends at each break. Times count recorded frames only, so they leave out the gaps.
        ``confidence`` adds a column: the share of the segment that is expected to be right.
        """
        scores = self.log_scores(sequence, breaks=breaks)
        codes, tables = self._decode(scores, breaks), []
        if confidence:
            probability = self._probabilities(scores, breaks)[np.arange(len(codes)), codes]
        for piece in pieces(len(codes), breaks):
            labels, own = self.classes_[codes[piece]], probability[piece] if confidence else None
            table = segment_table(labels, frame_seconds=frame_seconds, confidence=own)
            step = 1 if frame_seconds is None else float(frame_seconds)
            table[["start", "end"]] += piece.start * step
            tables.append(table)
        return pd.concat(tables, ignore_index=True)

    def hours(
        self, sequence: ArrayLike, *, frame_seconds: float, breaks: ArrayLike | None = None
    ) -> pd.DataFrame:
        """Return a row per activity: its predicted ``hours``, and a range from ``low`` to ``high``.

        ``low`` doubles each frame's probability of being something else, and ``high`` its
        probability of being this activity. "Real days" measures how often the truth lies between.
        """
        if not as_non_negative(frame_seconds, "frame_seconds"):
            raise ValueError("frame_seconds must be greater than 0")
        codes, probabilities = self._codes_and_probabilities(sequence, breaks)
        hours = np.full(len(codes), frame_seconds / 3600)
        return hours_with_range(self.classes_, codes, probabilities, hours)

    def _codes_and_probabilities(
        self, sequence: ArrayLike, breaks: ArrayLike | None
    ) -> tuple[Ints, Floats]:
        scores = self.log_scores(sequence, breaks=breaks)
        return self._decode(scores, breaks), self._probabilities(scores, breaks)

    def _labels(self, log_emit: Floats, breaks: ArrayLike | None = None) -> NDArray[Any]:
        return self.classes_[self._decode(log_emit, breaks)]

    def _decode(self, log_emit: Floats, breaks: ArrayLike | None) -> Ints:
        """Return each frame's position in ``classes_``."""
        method, paths = self.decoder, []
        if method == "auto":
            method = "posterior" if self._tuned else "exact"
        for piece in pieces(len(log_emit), breaks):
            scores, kappa = log_emit[piece], self.min_duration_
            if breaks is not None:
                kappa = np.minimum(kappa, len(scores))
            problem = self.log_start_, self.log_trans_, scores, kappa
            if method == "posterior":
                gamma = self._posteriors(scores)[:, self.state_classes_]
                paths.append(posterior_decode(*problem, gamma))
            else:
                paths.append(viterbi(*problem, method).path)
        return self.state_classes_[np.concatenate(paths)]

    def _posteriors(self, log_emit: Floats) -> Floats:
        """Return the (frames, classes) posteriors of one unbroken piece."""
        gamma = forward_backward(self.log_start_, self.log_trans_, log_emit).posteriors
        return gamma @ np.eye(len(self.classes_))[self.state_classes_]

    def _probabilities(self, log_emit: Floats, breaks: ArrayLike | None) -> Floats:
        parts = [self._posteriors(log_emit[piece]) for piece in pieces(len(log_emit), breaks)]
        return apply_temperature(np.concatenate(parts), self.temperature_)

    def _check_sequences(self, sequences: Any) -> list[NDArray[Any]]:
        if self.precomputed:
            return as_symbols(sequences, self.n_primitives)
        return as_sequences(sequences)

    def _fit_codebook(self, data: TrainingData) -> tuple[Any, TrainingData]:
        """Return the codebook, if one is needed, and the data as its primitives."""
        if self.classifier is not None or self.precomputed:
            return None, data
        options = {name: getattr(self, name) for name in ("scale", "random_state", "max_frames")}
        codebook = Codebook(self.n_primitives, **options).fit(data.known().inputs)
        return codebook, data._replace(inputs=codebook.predict(data.inputs))

    def _fit_subclasses(
        self, data: TrainingData, found: Subclassing | None
    ) -> tuple[Subclassing | None, TrainingData]:
        """Return the subclasses, if there are any, and the data with a state for each."""
        if found is None and self.subclasses is not None:
            instances = count_instances(data, int(self.n_primitives))
            options = {"max_subclasses": self.max_subclasses, "random_state": self.random_state}
            found = find_subclasses(*instances, self.subclasses, **options)
        return found, data if found is None else subclasses_as_states(data, found.subclass)

    def _fit_hmm(self, data: TrainingData) -> tuple[Floats, Floats, Any]:
        """Return the start, the transitions and the scorer of frames."""
        start = self.start if self.start != "auto" else "shares" if self._tunes() else "uniform"
        return (
            start_probabilities(start, data, self.pseudocount),
            transition_matrix(self.transitions, data, self.pseudocount),
            fit_scorer(self, data, 0.0 if self._tunes() else self._given_prior_weight()),
        )

    def _fit_weights(self, data: TrainingData, start: Floats, transitions: Floats) -> Floats:
        if not isinstance(self.weights, str):
            return self._given_weights()
        # A held-out block can begin in a state that no sequence begins in.
        first = np.where(start > 0, start, 1 / len(start))
        scores, paths = held_out_scores(self, data, self._given_prior_weight())
        return fit_crf_weights(log(first), log(transitions), scores, paths)

    def _tune(self, data: TrainingData, weights: Floats) -> Hyperparameters:
        """Return the given settings, with those that are left to held-out data chosen on it."""
        given = Hyperparameters(weights, self._given_prior_weight())
        cheap = self._tunes() or isinstance(self.classifier, str | None)
        calibrate = cheap if self.calibrate == "auto" else bool(self.calibrate)
        return tune(data, self._fit_hmm, given, self.tune_for if self._tunes() else None, calibrate)

    def _tunes(self) -> bool:
        return self.classifier is not None and self.prior_weight == "auto" and self.weights is None

    def _given_prior_weight(self) -> float:
        if isinstance(self.prior_weight, str):
            check_choice(self.prior_weight, "prior_weight, if not a number,", ("auto",))
            return 1.0
        return as_non_negative(self.prior_weight, "prior_weight")

    def _given_weights(self) -> Floats:
        n = 2 if self.kmer_length is None else 3
        return np.ones(n) if self.weights is None else as_weights(self.weights, n)

    def _check_parameters(self, subclassing: Any) -> None:
        """Refuse what is wrong whatever the data."""
        check_choice(self.start, "start", ("auto", "uniform", "shares", "learned"))
        check_choice(self.decoder, "decoder", ("auto", *METHODS, "posterior"))
        check_choice(self.tune_for, "tune_for", tuple(PRIOR_WEIGHTS))
        if isinstance(self.classifier, str):
            check_choice(self.classifier, "classifier, if not an estimator,", ("precomputed",))
        if not isinstance(self.calibrate, bool | np.bool_):
            check_choice(self.calibrate, "calibrate, if not True or False,", ("auto",))
        as_non_negative(self.pseudocount, "pseudocount")
        self._given_prior_weight()
        if as_non_negative(self.min_probability, "min_probability") >= 1:
            raise ValueError(f"min_probability must be below 1, not {self.min_probability}")
        if isinstance(self.weights, str):
            check_choice(self.weights, "weights, if not numbers,", ("learned",))
        else:
            self._given_weights()
        if not isinstance(subclassing, Subclassing | None):
            raise ValueError(f"subclassing must be a Subclassing, not {type(subclassing).__name__}")
        for name, used in [
            ("kmer_length", self.kmer_length is not None),
            ("subclasses", self.subclasses is not None or subclassing is not None),
            ("precomputed", self.precomputed),
        ]:
            if used and self.classifier is not None:
                raise ValueError(f"{name} needs primitives, so it cannot be used with a classifier")

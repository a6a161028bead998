"""Paper 4's spotter: classify a sliding sample, and call it Empty if its score is too low."""

from collections.abc import Hashable, Iterable, Iterator
from copy import copy
from dataclasses import KW_ONLY, dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, clone
from sklearn.utils.validation import check_is_fitted

from .._base.checks import as_count, as_floats, as_frames, as_non_negative, as_sequences
from .._base.feature_names import check_names, names_of, record_names
from .._base.labels import Labels, as_labels, encode, encode_each, segment_bounds
from .._base.numerics import Floats, Ints
from .multi_hmm import MultiHMMClassifier


@dataclass(eq=False, repr=False)
class PercentileSpotter(BaseEstimator):
    """Find activities in a stream with models that have seen only isolated repetitions.

    Explained in "Spotting". A sample starts at every frame, and its label goes to its middle
    frame, ``start + sample // 2``; frames at the ends, which have no sample, are Empty. The best
    model names the sample if its Viterbi score *per frame* is *at or above* that activity's
    threshold, so a higher percentile finds less. All that lies between two Empty labels is one
    event, and takes its majority label (the first in ``classes_`` on a tie).

    Parameters
    ----------
    classifier : MultiHMMClassifier, optional
        A copy of it is fitted. By default, ``MultiHMMClassifier(random_state=random_state)``.
    percentile : float
        From 0 to 100. An activity's threshold is this percentile of the scores of the
        repetitions that its model won; if it won none, it is never spotted.
    sample, shortest : int
        The frames in a sample, and in the shortest event kept: 2 s and 1 s at 250 ms a frame.
        These and ``percentile`` can be changed after fitting.
    empty : label
        The label of the time between activities.
    random_state : int, optional
        Seeds the default classifier.

    Attributes
    ----------
    classifier_ : MultiHMMClassifier
    classes_ : ndarray of shape (activities,)
    winning_scores_ : list of ndarrays
        For each activity, the scores per frame of the repetitions that its model won.

    Examples
    --------
    >>> wave = np.array([8, 9, 8, 9.0])[:, None]
    >>> spotter = PercentileSpotter(MultiHMMClassifier(1), sample=2, shortest=2, empty=".")
    >>> spotter = spotter.fit([wave, wave * 1.1], ["w", "w"]).set_params(percentile=0)
    >>> "".join(spotter.predict(np.array([0, 0, 9, 9, 9, 9, 0, 0.0])[:, None]))
    '...www..'
    """

    classifier: MultiHMMClassifier | None = None
    _: KW_ONLY
    percentile: float = 70
    sample: int = 8
    shortest: int = 4
    empty: Hashable = "empty"
    random_state: Any = None

    def fit(
        self, sequences: Iterable[ArrayLike], labels: Labels, *, groups: Labels | None = None
    ) -> Self:
        """Learn from a list of (frames, features) repetitions, and a label for each.

        With ``groups``, such as each repetition's person, a repetition is scored for the
        thresholds by models fitted to the other groups, as in the paper's offline results.
        Without, it is scored by models that have seen it, which sets the thresholds higher.
        """
        checked, names = as_sequences(sequences), as_labels(labels, "labels")
        if self.empty in names.tolist():
            raise ValueError(f"labels holds {self.empty!r}, but this spotter has no model of it")
        template = self.classifier
        if template is None:
            template = MultiHMMClassifier(random_state=self.random_state)
        classifier = clone(template).fit(checked, names)
        if groups is None:
            scores = classifier.log_scores(checked)
        else:
            scores = _held_out_scores(template, checked, names, groups, len(classifier.classes_))
        best = scores.max(axis=1) / [len(sequence) for sequence in checked]
        self.winning_scores_ = [best[scores.argmax(axis=1) == k] for k in range(scores.shape[1])]
        self.classifier_, self.classes_ = classifier, classifier.classes_
        record_names(self, checked.names, checked[0].shape[1])
        return self

    def thresholds(self) -> Floats:
        """Return each activity's threshold at the present ``percentile``, shape (activities,)."""
        check_is_fitted(self)
        if as_non_negative(self.percentile, "percentile") > 100:
            raise ValueError(f"percentile must be from 0 to 100, not {self.percentile!r}")
        won = self.winning_scores_
        return np.array([np.percentile(s, self.percentile) if len(s) else np.inf for s in won])

    def sample_scores(self, sequence: ArrayLike) -> Floats:
        """Return the score per frame of the sample around each frame, (frames, activities).

        Frames without a whole sample score minus infinity.
        """
        check_is_fitted(self)
        check_names(self, names_of(sequence))
        frames, sample = as_frames(sequence, "sequence"), as_count(self.sample, "sample")
        scores = np.full((len(frames), len(self.classes_)), -np.inf)
        for k, model in enumerate(self.classifier_.models_):
            whole = model.window_scores(frames, sample)
            scores[sample // 2 : sample // 2 + len(whole), k] = whole / sample
        return scores

    def decide(self, scores: ArrayLike) -> tuple[NDArray[Any], NDArray[Any]]:
        """Turn `sample_scores` into ``(labels, raw)``, each of shape (frames,).

        ``raw`` holds each sample's own label, before the vote and before short events are
        dropped. Nothing is scored again, so trying other settings is quick.
        """
        raw = self._raw(scores)
        codes = np.full(len(raw), -1)
        for start, end, code in self._vote([raw]):
            codes[start:end] = code
        classes, parts = encode([self.classes_, as_labels([self.empty], "empty")])
        names = classes[np.concatenate(parts)]
        return names[codes], names[raw]

    def predict(self, sequence: ArrayLike) -> NDArray[Any]:
        """Return a label for each frame of one (frames, features) stream."""
        return self.decide(self.sample_scores(sequence))[0]

    def events(self, chunks: Iterable[ArrayLike]) -> Iterator[tuple[int, int, Any]]:
        """Yield ``(start, end, activity)`` as each event of a live stream closes.

        ``chunks`` are consecutive (frames, features) arrays of any lengths, and ``end`` is
        exclusive. The events are those of `predict` on the whole stream. Between chunks, only
        ``sample - 1`` frames and one count per activity are kept, however long an event lasts.
        A later `fit` or `set_params` does not affect a stream that has begun.
        """
        check_is_fitted(self)
        fixed, names = copy(self), self.classes_.tolist()
        return ((a, b, names[code]) for a, b, code in fixed._vote(fixed._raw_chunks(chunks)))

    def _raw(self, scores: ArrayLike) -> Ints:
        """Return each sample's position in ``classes_``, or -1 for Empty."""
        thresholds, table = self.thresholds(), as_floats(scores, "scores")
        if table.shape[1:] != thresholds.shape or not table.size or not (table < np.inf).all():
            raise ValueError(
                f"scores must have shape (frames, {len(thresholds)}), as from sample_scores, "
                f"and no NaN or plus infinity; its shape is {table.shape}"
            )
        best = table.argmax(axis=1)
        return np.where(table.max(axis=1) >= thresholds[best], best, -1)

    def _raw_chunks(self, chunks: Iterable[ArrayLike]) -> Iterator[Ints]:
        sample = as_count(self.sample, "sample")
        n_features = self.classifier_.models_[0].means_.shape[2]
        kept = np.empty((0, n_features))
        yield np.full(sample // 2, -1)
        for i, chunk in enumerate(chunks):
            if np.shape(chunk) == (0, n_features):  # a live sensor may have nothing new
                continue
            check_names(self, names_of(chunk))
            kept = np.concatenate([kept, as_frames(chunk, f"chunk {i}", n_features)])
            if (whole := len(kept) - sample + 1) > 0:
                yield self._raw(self.sample_scores(kept))[sample // 2 :][:whole]
                kept = kept[whole:]

    def _vote(self, pieces: Iterable[Ints]) -> Iterator[tuple[int, int, int]]:
        """Yield the start, end and majority code of each event that is long enough."""
        shortest = as_count(self.shortest, "shortest")
        now, votes = 0, np.zeros(len(self.classes_), np.int64)
        for piece in filter(len, pieces):
            for start, end in zip(*segment_bounds(piece), strict=True):
                if piece[start] >= 0:
                    votes[piece[start]] += end - start
                else:
                    if votes.sum() >= shortest:
                        yield now - int(votes.sum()), now, int(votes.argmax())
                    votes[:] = 0
                now += int(end - start)
        if votes.sum() >= shortest:
            yield now - int(votes.sum()), now, int(votes.argmax())


def _held_out_scores(
    template: Any, sequences: list[Floats], labels: NDArray[Any], groups: Any, n_classes: int
) -> Floats:
    """Score each group's repetitions with models fitted to the other groups."""
    distinct, group = encode_each(groups, "groups", len(sequences))
    codes = encode([labels])[1][0]  # keeps the columns in one order in every fold
    scores = np.empty((len(sequences), n_classes))
    for code, name in enumerate(distinct.tolist()):
        train, test = np.flatnonzero(group != code), np.flatnonzero(group == code)
        if len(set(codes[train])) < n_classes:
            raise ValueError(f"every activity must be in two groups, but one is only in {name!r}")
        fitted = clone(template).fit([sequences[i] for i in train], codes[train])
        scores[test] = fitted.log_scores([sequences[i] for i in test])
    return scores

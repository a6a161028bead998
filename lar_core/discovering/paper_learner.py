"""Paper 3's Algorithms 1 and 2, behind ``ActivityDictionary(method="paper")``.

Explained in "Growing the dictionary". Where the paper is silent or cannot be followed:

- F_C runs from the onset to the alarm, both included. As printed it has neither, and is empty
  whenever the two coincide.
- L_t is the Viterbi score of the ``span`` frames that end at t, divided by ``span``.
- A model starts in each state as often as its training frames were in it. Baum-Welch on one
  sequence would start every window in the state of that sequence's first frame.
- The first activity is learned from t_a frames, a later one from F_C and t_a more. The last tenth
  is VS, which chooses the model's size as well as its thresholds.
- Monitoring starts afresh after each decision: no window or onset reaches back before it.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._base.checks import as_count, as_frames, check_choice
from .._base.numerics import Floats, Ints
from ..hmm.mixture_hmm import FRAMES_PER_GAUSSIAN, MixtureHMM, TooFewFramesError, select_mixture_hmm
from .change import change_thresholds, detect_change

_BLOCK = 256  # frames scored at a time, and so the most that an alarm can waste


class Activity(NamedTuple):
    """An entry of the dictionary: a model, with its T_l and T_u."""

    model: MixtureHMM
    lower: float
    upper: float


class PaperLearner:
    """Label a stream online, adding an activity whenever no known one explains a change.

    Parameters
    ----------
    min_duration, gamma1, gamma2, buffer, n_states, n_mix
        The paper's t_a, γ1, γ2, W_b and grid of sizes.
    seed : int
        Seeds the training of every model.
    span : int
        The number of frames that L_t covers.
    novelty : {"mean", "sum", "wait"}
        What line 4 of Algorithm 2 compares with T_l: F_C's score per frame; its whole score, as
        printed, which depends on its length and on the features' units; or the score per frame
        of the t_a frames from the onset, which delays the decision.

    Attributes
    ----------
    delay : int
        A frame's id is final after at most this many further frames.
    activities : list of Activity
        The dictionary, without any activity still being learned.
    """

    def __init__(
        self,
        min_duration: int,
        seed: int,
        *,
        gamma1: float,
        gamma2: float,
        buffer: int,
        span: int,
        novelty: str,
        n_states: Sequence[int],
        n_mix: Sequence[int],
    ) -> None:
        # A dry run refuses bad hyperparameters now, rather than in mid-stream.
        detect_change([], *change_thresholds([0], gamma1, gamma2), buffer)
        check_choice(novelty, "novelty", ("mean", "sum", "wait"))
        self.min_duration, self.seed = as_count(min_duration, "min_duration"), seed
        self.gamma1, self.gamma2, self.buffer = gamma1, gamma2, int(buffer)
        self.span, self.novelty = as_count(span, "span"), novelty
        self.n_states = [as_count(n, "n_states") for n in np.ravel(n_states).tolist()]
        self.n_mix = [as_count(n, "n_mix") for n in np.ravel(n_mix).tolist()]
        if not self.n_states or not self.n_mix:
            raise ValueError("n_states and n_mix must each hold at least one size")
        n_train = self.min_duration * 9 // 10
        needed = FRAMES_PER_GAUSSIAN * min(self.n_states) * min(self.n_mix)
        if n_train < needed:
            raise TooFewFramesError(
                f"min_duration={min_duration} leaves {n_train} frames for training, "
                f"but the smallest model needs {needed}"
            )
        if self.span > self.min_duration - n_train:
            raise ValueError(f"span ({span}) exceeds the tenth of min_duration kept to validate")
        self.delay = max(self.buffer, self.min_duration - 1 if novelty == "wait" else 0)
        self.activities: list[Activity] = []
        self._current = 0
        self._frames = np.empty((0, 0))  # those still needed
        self._scores = np.empty(0)  # L_t of the first of them
        self._final = 0  # how many of them have had their id handed out
        self._n_training = self.min_duration  # how many train the next model; 0 while monitoring

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Released pickles have another name for one attribute.
        vars(self).update({k.replace("_lesson", "_n_training"): v for k, v in state.items()})

    @property
    def n_activities(self) -> int:
        """The number of activities so far, counting one that is still being learned."""
        learning = self._n_training > 0 and len(self._frames) > 0
        return max(len(self.activities) + learning, int(self.pending().max(initial=-1)) + 1)

    def push(self, frames: ArrayLike) -> Ints:
        """Take the next (frames, features) chunk, and return the ids that have become final."""
        if np.shape(frames)[:1] == (0,):
            return np.empty(0, np.int64)
        chunk = as_frames(frames, "frames", self._frames.shape[1] or None)
        self._frames = np.concatenate([self._frames.reshape(-1, chunk.shape[1]), chunk])
        ids: list[int] = []
        while self._learn(ids) if self._n_training else self._monitor(ids):
            pass
        self._frames = self._frames.copy()  # a view would keep the whole chunk alive
        return np.array(ids, np.int64)

    def pending(self) -> Ints:
        """Return provisional ids for the frames that are not final, changing nothing."""
        undecided = self._frames[self._final :]
        waiting = not self._n_training and self._change() is not None
        return np.full(len(undecided), self._identify(undecided) if waiting else self._current)

    def exemplars(self) -> list[Floats]:
        """Return frames typical of each entry, and last those that may become a new one."""
        drawn = [entry.model.sample(100, random_state=0)[0] for entry in self.activities]
        return [*drawn, self._frames]

    def _learn(self, ids: list[int]) -> bool:
        """Run lines 8 to 11 of Algorithm 2. Return False if more frames are needed."""
        frames = self._frames[: self._n_training]
        self._finalise(ids, len(frames))
        if len(frames) < self._n_training:
            return False
        train, validation = np.split(frames, [len(frames) * 9 // 10])
        model = select_mixture_hmm(
            [train], [validation], self.n_states, self.n_mix, random_state=self.seed % 2**32
        )
        model.start_ = np.bincount(model.decode(train).path, minlength=model.n_states) / len(train)
        scores = model.window_scores(validation, self.span) / self.span
        thresholds = change_thresholds(scores, self.gamma1, self.gamma2)
        self.activities.append(Activity(model, *thresholds))
        self._forget(self._n_training)
        self._n_training = 0
        return True

    def _monitor(self, ids: list[int]) -> bool:
        """Run lines 6 to 11 of Algorithm 1. Return False if more frames are needed."""
        change = self._change()
        if change is None:
            self._finalise(ids, len(self._scores) - self.buffer)
            self._forget(max(len(self._scores) - self.buffer - self.span + 1, 0))
            return self._score_block()
        alarm, onset = change
        self._finalise(ids, onset)
        end = onset + self.min_duration if self.novelty == "wait" else alarm + 1
        if end > len(self._frames):
            return False
        self._current = self._identify(self._frames[onset:end])
        self._finalise(ids, alarm + 1)
        if self._current == len(self.activities):
            self._n_training = alarm + 1 - onset + self.min_duration
        self._forget(onset if self._n_training else alarm + 1)
        self._scores = np.empty(0)
        return True

    def _change(self) -> tuple[int, int] | None:
        _, lower, upper = self.activities[self._current]
        return detect_change(self._scores, lower, upper, self.buffer)

    def _score_block(self) -> bool:
        """Extend L_t over the next frames, if any. One that ends no whole window cannot alarm."""
        done = len(self._scores)
        end = min(done + _BLOCK, len(self._frames))
        if end > done:
            frames = self._frames[max(done - self.span + 1, 0) : end]
            new = self.activities[self._current].model.window_scores(frames, self.span) / self.span
            padding = np.full(end - done - len(new), np.inf)
            self._scores = np.concatenate([self._scores, padding, new])
        return end > done

    def _identify(self, frames: Floats) -> int:
        """Return the best activity above its T_l, or else the next unused id (Algorithm 2)."""
        divisor = 1 if self.novelty == "sum" else len(frames)
        best, choice = -np.inf, len(self.activities)
        for k, (model, lower, _) in enumerate(self.activities):
            score = model.window_scores(frames, len(frames))[0] / divisor
            if score > max(lower, best):
                best, choice = score, k
        return choice

    def _finalise(self, ids: list[int], end: int) -> None:
        """Hand out the current id for the frames before ``end`` that have none."""
        ids.extend([self._current] * (end - self._final))
        self._final = max(self._final, end)

    def _forget(self, count: int) -> None:
        self._frames, self._scores = self._frames[count:], self._scores[count:]
        self._final -= count

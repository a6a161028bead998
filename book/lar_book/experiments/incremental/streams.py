"""Streams of paper 3's features, real and simulated, and projections that have not seen them.

See "Growing the dictionary" and "The dictionary on real data". A learner is fed
``projection.transform(stream.X)``.
"""

from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from sklearn.decomposition import PCA
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import StandardScaler

from data_generators import STREAM_ACTIVITIES, load_hapt, simulate_activity_stream
from lar_core import sbhar_features, segment_table

WINDOW, HOP, COMPONENTS = 128, 64, 10
SBHAR_ACTIVITIES = STREAM_ACTIVITIES[:6]  # in the paper's order
SBHAR_PEOPLE = range(1, 31)
POOL_PEOPLE, POOL_FRAMES = 40, 60  # SBHAR too has about 60 frames of an activity from a person

Projection: TypeAlias = Pipeline  # a scaler, then PCA


class Frames(NamedTuple):
    """Features ``X`` of shape (frames, 166), with the activity and person of each frame."""

    X: NDArray[np.float64]
    labels: NDArray[np.str_]
    person: NDArray[np.int64]

    def take(self, rows: NDArray) -> "Frames":
        """Return a copy of the frames chosen by a mask or by position."""
        return Frames(*(column[rows] for column in self))


def sbhar_windows() -> Frames:
    """Return every window inside a segment of the six activities, in the order recorded.

    Windows last 2.56 s and overlap by half. The arrays are cached, and so read-only.
    """
    return _sbhar()[0]


def sbhar_stream(
    seed: int, *, shuffled: bool, people: Iterable[int] = SBHAR_PEOPLE, twice: bool = True
) -> Frames:
    """Return a real stream with the activities in the paper's order, using each window once.

    If ``shuffled``, an activity's windows come in random order. Otherwise they come as recorded,
    person by person, the people in one random order for all activities. With ``twice``, the order
    is gone through again, and each segment has half of the activity's windows, so one person may
    end the first and begin the second.
    """
    rng = np.random.default_rng(seed)
    frames, turns = sbhar_windows(), rng.permutation(_people(people))
    queues = [_queue(frames, a, turns, rng if shuffled else None) for a in SBHAR_ACTIVITIES]
    segments = [np.array_split(rows, 2 if twice else 1) for rows in queues]
    return frames.take(
        np.concatenate([rows for lap in zip(*segments, strict=True) for rows in lap])
    )


def simulated_stream(
    order: Sequence[str],
    frames: int | Sequence[int],
    seed: int,
    *,
    shuffled: bool = False,
    population: int = 0,
) -> Frames:
    """Return a simulated stream whose segments follow ``order`` and have ``frames`` frames each.

    Frames are drawn as in `sbhar_stream`, none twice, from a cached pool of 40 people with 60
    frames of each activity: at most 2,400 of one activity. Streams of one ``population`` share
    that pool, so they are cheap but not independent. Test on another than you tuned on.
    """
    lengths = np.full(len(order), frames)
    if not len(order) or lengths.dtype.kind not in "iu" or lengths.min() < 1:
        raise ValueError("a stream needs at least one segment, each of a whole number of frames")
    rng = np.random.default_rng(seed)
    pool, turns = _pool(2 * population + 1), rng.permutation(POOL_PEOPLE)
    queues = {a: _queue(pool, a, turns, rng if shuffled else None) for a in dict.fromkeys(order)}
    segments = []
    for activity, n in zip(order, lengths, strict=True):
        if n > len(queues[activity]):
            have = np.sum(pool.labels == activity)
            raise ValueError(f"the pool has only {have} frames of {activity!r}")
        rows, queues[activity] = np.split(queues[activity], [n])
        segments.append(rows)
    return pool.take(np.concatenate(segments))


def fit_projection(X: NDArray) -> Projection:
    """Fit a scaler and the paper's 10 principal components to ``X``, which needs no labels."""
    return make_pipeline(StandardScaler(), PCA(COMPONENTS, svd_solver="covariance_eigh")).fit(X)


def unlabelled_projection() -> Projection:
    """Fit the projection for a stream of all 30 people on SBHAR's other segments.

    These are the transitions and the unlabelled time. They share no sample with any stream, but
    they do come from the same people and recordings.
    """
    return fit_projection(_sbhar()[1].X)


def simulated_projection(activities: Sequence[str] = STREAM_ACTIVITIES) -> Projection:
    """Fit the projection on ``activities`` of simulated people who are in no `simulated_stream`."""
    if unknown := set(activities) - set(STREAM_ACTIVITIES):
        raise ValueError(f"unknown activities: {sorted(unknown)}")
    pool = _pool(0)  # streams draw on the odd seeds
    return fit_projection(pool.X[np.isin(pool.labels, activities)])


def _people(people: Iterable[int]) -> list[int]:
    chosen = list(people)
    if not chosen or len(set(chosen) & set(SBHAR_PEOPLE)) != len(chosen):
        raise ValueError(f"people must be distinct numbers from 1 to 30, not {chosen}")
    return chosen


def _queue(
    frames: Frames, activity: str, people: NDArray, shuffle: np.random.Generator | None
) -> NDArray:
    """Return the rows of an activity, person by person unless there is a generator to shuffle."""
    rows = np.flatnonzero(frames.labels == activity)
    rows = np.concatenate([rows[frames.person[rows] == person] for person in people])
    return shuffle.permutation(rows) if shuffle else rows


@cache
def _sbhar() -> tuple[Frames, Frames]:
    """Return the windows inside segments of the six activities, and inside all the others."""
    parts = []
    for recording in load_hapt():
        segments = segment_table(recording.labels)
        for start, end in zip(segments["start"], segments["end"], strict=True):
            if end - start >= WINDOW:
                X = sbhar_features(recording.acc[start:end], recording.gyro[start:end]).to_numpy()
                label, person = recording.labels[start], recording.person
                parts.append((X, np.full(len(X), label), np.full(len(X), person)))
    frames = Frames(*map(np.concatenate, zip(*parts, strict=True)))
    six = np.isin(frames.labels, SBHAR_ACTIVITIES)
    labelled = frames.take(six)
    for column in labelled:
        column.flags.writeable = False
    return labelled, frames.take(~six)


@lru_cache(maxsize=4)
def _pool(seed: int) -> Frames:
    each = POOL_FRAMES + 1  # a person's last window runs into the next person's turn
    raw = simulate_activity_stream(STREAM_ACTIVITIES, POOL_PEOPLE * each, seed, people=POOL_PEOPLE)
    X = sbhar_features(raw.acc, raw.gyro).to_numpy()
    turn, place = np.divmod(np.arange(len(X)), each)
    frames = Frames(X, raw.labels[::HOP][: len(X)].astype(str), turn % POOL_PEOPLE)
    return frames.take(place < POOL_FRAMES)

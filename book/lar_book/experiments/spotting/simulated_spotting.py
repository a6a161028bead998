"""Paper 4's online experiment (section 3.3) on the simulated streams. See "Spotting"."""

from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from numpy.typing import NDArray
from tqdm.auto import tqdm

from lar_core import (
    JointSpotter,
    MultiHMMClassifier,
    PercentileSpotter,
    activity_scores,
    event_counts,
    spotting_scores,
)

from ...results import experiment
from .gesture_frames import (
    ONLINE_PEOPLE,
    GestureFrames,
    StreamFrames,
    Streams,
    gesture_frames,
    stream_frames,
)
from .rival import against, empty_scores

# As many as the paper selects, but fixed, since a selection would have seen the streamed people.
PLAIN_COLUMNS = (
    *(f"acc_{axis}:{k}" for axis in "xyz" for k in ("mean", "std", "slope", "mean_frequency")),
    *(f"gyro_{axis}:{k}" for axis in "xyz" for k in ("mean", "std")),
    *(f"mag_{axis}:slope" for axis in "xyz"),
    *(f"{sensor}_magnitude:std" for sensor in ("acc", "gyro")),
    *(f"sound:{k}" for k in ("log_variance", "crest_factor", "mean_frequency", "spectral_entropy")),
)

# Tables 2 and 3, and the two totals of Table 4.
PAPER_SCORES = pd.Series(
    {
        "Empty Score": "55 ± 7.5",
        "Anomaly Detector": "81 ± 7.2",
        "Substitution": "20 ± 8.2",
        "Activity True Detector": "71 ± 18",
        "Top 2 Activity": "90 ± 16",
        "mean F1": "66.7",
        "F1 of means": "74 ± 26",
    }
)
PAPER_TABLE_4 = pd.DataFrame.from_dict(
    {
        "nail biting": (93, 99, 95),
        "faucet": (69, 48, 51),
        "door": (76, 46, 54),
        "light": (7.1, 97, 13),
        "phone": (42, 73, 53),
        "window": (62, 96, 71),
        "clap": (98, 96, 97),
        "keyboard": (76, 73, 73),
        "mouse": (66, 79, 72),
        "brush teeth": (100, 100, 100),
        "empty": (92, 41, 55),
    },
    orient="index",
    dtype=float,
    columns=["precision", "recall", "F1"],
)


@dataclass(frozen=True, eq=False)
class Fold:
    """One person's three streams, and both spotters fitted to the other people.

    ``X`` holds a (frames, features) array per stream. ``truth``, ``kind`` (frames,) and the
    paper's sample ``scores`` (frames, activities) have the streams end to end, as do the
    timelines that the methods return. Each stream is spotted alone.
    """

    person: int
    X: list[NDArray[np.float64]]
    truth: NDArray[Any]
    kind: NDArray[Any]
    scores: NDArray[np.float64]
    paper: PercentileSpotter
    joint: JointSpotter

    def by_percentile(self, **settings: Any) -> tuple[NDArray[Any], NDArray[Any]]:
        """Return the paper's labels and raw labels, with some settings changed."""
        return copy(self.paper).set_params(**settings).decide(self.scores)

    def with_empty_model(self) -> tuple[NDArray[Any], NDArray[Any]]:
        """Return the same, with a sample's score under the model of Empty as its threshold."""
        level = np.concatenate([empty_scores(self.joint, X, self.paper.sample) for X in self.X])
        return against(self.paper, self.scores, level)

    by_rival = with_empty_model  # its released name

    def jointly(self, **settings: Any) -> NDArray[Any]:
        """Return the joint spotter's labels, with some settings changed."""
        spotter = copy(self.joint).set_params(**settings)
        return np.concatenate([spotter.predict(X) for X in self.X])

    def measure(self, labels: NDArray[Any], raw: NDArray[Any] | None = None) -> pd.Series:
        """Return the online scores in per cent, then the event counts."""
        scores = 100 * spotting_scores(self.truth, labels, raw=raw)
        return pd.concat([scores, event_counts(self.truth, labels)])


def hold_out(
    person: int,
    gestures: GestureFrames,
    streams: Streams,
    *,
    columns: Sequence[str] = PLAIN_COLUMNS,
    seed: int = 0,
) -> Fold:
    """Fit both spotters without ``person``; only the joint one sees the training streams."""
    use = [gestures.columns.index(name) for name in columns]
    others = np.flatnonzero(gestures.persons != person)
    repetitions, names = [gestures.sequences[i][:, use] for i in others], gestures.labels[others]
    paper = PercentileSpotter(MultiHMMClassifier(4, random_state=seed))
    paper.fit(repetitions, names, groups=gestures.persons[others])
    training = [stream for stream in streams.training if stream.person != person]
    joint = JointSpotter(random_state=seed).fit(
        repetitions + [stream.X[:, use] for stream in training],
        [np.full(len(x), name) for x, name in zip(repetitions, names, strict=True)]
        + [stream.y for stream in training],
    )
    own = [stream for stream in streams.test if stream.person == person]
    X = [stream.X[:, use] for stream in own]
    scores = np.concatenate([paper.sample_scores(frames) for frames in X])
    truth, kind = (np.concatenate([getattr(s, name) for s in own]) for name in ("y", "kind"))
    return Fold(person, X, truth, kind, scores, paper, joint)


def compare(folds: Iterable[Fold]) -> pd.DataFrame:
    """Score each step from always Empty to the joint spotter: a row per person and method."""
    rows: dict[tuple[int, str], pd.Series] = {}
    for fold in folds:
        timelines: dict[str, tuple[NDArray[Any], ...]] = {
            "always Empty": (np.full(len(fold.truth), "empty"),),
            "percentile 70": fold.by_percentile(),
            "percentile 20": fold.by_percentile(percentile=20),
            "with a model of Empty": fold.with_empty_model(),
            "joint, no minimum": (fold.jointly(min_duration=1),),
            "joint": (fold.jointly(),),
        }
        rows |= {(fold.person, name): fold.measure(*found) for name, found in timelines.items()}
    return pd.DataFrame(rows).T.rename_axis(["person", "method"]).reset_index()


def table_4(folds: Iterable[Fold], timelines: Iterable[NDArray[Any]]) -> pd.DataFrame:
    """Return each class's scores in per cent, averaged over people, in the paper's order."""
    tables = [activity_scores(f.truth, y) for f, y in zip(folds, timelines, strict=True)]
    return 100 * pd.concat(tables).groupby(level=0).mean().reindex(PAPER_TABLE_4.index)


def composition(streams: Iterable[StreamFrames]) -> pd.DataFrame:
    """Return Figure 10: the percentage of each stream's frames (columns) by class (rows)."""
    frames = pd.concat(pd.DataFrame({"activity": s.y, "stream": s.name}) for s in streams)
    counts = frames.value_counts().unstack(fill_value=0)
    return 100 * counts / counts.sum()


@experiment("simulated: paper 4's streams")
def simulated_spotting(
    seed: int, repetitions: Iterable[int | None] = (8, None), n_jobs: int = -1
) -> pd.DataFrame:
    """Run `compare` with a few repetitions per person and activity, and with all (None)."""
    streams, tables = stream_frames(seed), []
    for size in tqdm(repetitions):
        gestures = gesture_frames(seed, repetitions=size)
        folds = Parallel(n_jobs, prefer="threads")(
            delayed(hold_out)(person, gestures, streams, seed=seed) for person in ONLINE_PEOPLE
        )
        tables.append(compare(folds).assign(repetitions=str(size or "all")))
    return pd.concat(tables, ignore_index=True)


@experiment("simulated: paper 4's streams")
def spotted_classes(seed: int) -> pd.DataFrame:
    """Rebuild paper 4's Table 4 at the size of "Spotting", for each person and two percentiles."""
    gestures, streams, tables = gesture_frames(seed, repetitions=8), stream_frames(seed), {}
    for person in ONLINE_PEOPLE:
        fold = hold_out(person, gestures, streams, seed=seed)
        for percentile in (70, 20):
            labels = fold.by_percentile(percentile=percentile)[0]
            tables[person, percentile] = table_4([fold], [labels])
    return pd.concat(tables, names=["person", "percentile", "activity"]).reset_index()

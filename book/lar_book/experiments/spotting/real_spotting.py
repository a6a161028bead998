"""Both spotters on the ActRecTut streams. See "Real gestures"."""

from collections.abc import Iterable, Sequence
from copy import copy
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from numpy.typing import NDArray
from tqdm.auto import tqdm

from data_generators import load_actrectut
from data_generators.public.actrectut import GestureStream
from lar_core import (
    JointSpotter,
    MultiHMMClassifier,
    PercentileSpotter,
    activity_scores,
    event_counts,
    feature_bank,
    segment_table,
)

from ...results import experiment
from .rival import against, empty_scores

Labels = NDArray[Any]
Sweep = dict[tuple[int, int], tuple[Labels, Labels]]
SENSORS = {"hand": 5, "all three": 15}  # the leading columns of the data
PERCENTILES = (0, 2, 5, 10, 20, 30, 50, 70, 90)
SAMPLES = (2, 4, 8, 16, 24)  # frames
MARGINS = (-4, -2, -1, 0, 1, 2, 4, 8)  # by which a log score per frame must beat Empty's
WITH_EMPTY = "with Empty"


class Block(NamedTuple):
    """A part of a stream: (frames, features), and a label for each frame."""

    X: NDArray[np.float64]
    y: Labels


def blocks(stream: GestureStream, sensors: str, count: int = 4) -> list[Block]:
    """Cut 250 ms frames of means and spreads into equal shares of the events, in Empty time."""
    channels = dict(zip(stream.columns[: SENSORS[sensors]], stream.data.T, strict=False))
    size = round(stream.rate / 4)
    X = feature_bank(channels, stream.rate, size, size, kinds=["mean", "std"]).to_numpy()
    y = stream.labels[size // 2 :: size][: len(X)].astype(str)
    gaps = segment_table(y).query("activity == 'empty'")
    middles = ((gaps["start"] + gaps["end"]) // 2).to_numpy()
    cuts = middles[np.arange(1, count) * len(middles) // count]
    return list(map(Block, np.split(X, cuts), np.split(y, cuts)))


def mean_f1(truth: Labels, labels: Labels) -> float:
    """Return the mean of the classes' F1 by frame, Empty included, in per cent."""
    return 100 * activity_scores(truth, labels)["F1"].mean()


def _best(sweep: Sweep, truth: Labels) -> list[tuple[int, int]]:
    scores = {key: [mean_f1(truth, labels) for labels in both] for key, both in sweep.items()}
    return [max(scores, key=lambda key: scores[key][i]) for i in (0, 1)]


class Spotters:
    """Both spotters, fitted and tuned on the ``training`` blocks alone.

    ``tuned`` holds the (percentile, sample) with the best mean F1 on those blocks: first for the
    paper's events, then for its raw labels. ``tuned_with_empty`` holds (margin, sample) likewise,
    for the paper's spotter with the joint one's model of Empty in place of its thresholds.
    ``options``, such as ``min_variance``, go to both spotters.
    """

    def __init__(self, training: Sequence[Block], seed: int = 0, **options: Any) -> None:
        self.joint = JointSpotter(random_state=seed, **options).fit(*zip(*training, strict=True))
        events = [
            (X[start:end], activity, group)
            for group, (X, y) in enumerate(training)
            for start, end, activity in segment_table(y).to_numpy()
            if activity != "empty"
        ]
        repetitions, names, groups = zip(*events, strict=True)
        self.paper = PercentileSpotter(MultiHMMClassifier(4, seed, **options))
        self.paper.fit(repetitions, names, groups=groups)
        X, y = map(np.concatenate, zip(*training, strict=True))
        self.tuned = _best(self.sweep(X), y)
        self.tuned_with_empty = _best(self.sweep_with_empty(X), y)

    def sweep(self, X: NDArray[np.float64]) -> Sweep:
        """Return the paper's labels and raw labels for each (percentile, sample)."""
        spotter, found = copy(self.paper), {}
        for sample in SAMPLES:
            scores = spotter.set_params(sample=sample).sample_scores(X)
            for percentile in PERCENTILES:
                found[percentile, sample] = spotter.set_params(percentile=percentile).decide(scores)
        return found

    def sweep_with_empty(self, X: NDArray[np.float64]) -> Sweep:
        """Return the same for each (margin, sample), with Empty's model as the threshold."""
        spotter, found = copy(self.paper), {}
        for sample in SAMPLES:
            scores = spotter.set_params(sample=sample).sample_scores(X)
            level = empty_scores(self.joint, X, sample)
            for margin in MARGINS:
                found[margin, sample] = against(spotter, scores, level + margin)
        return found

    def timelines(self, X: NDArray[np.float64]) -> dict[str, Labels]:
        """Return each method's labels; the sweep's are named "percentile/sample"."""
        sweep, with_empty = self.sweep(X), self.sweep_with_empty(X)
        return {
            "always Empty": np.full(len(X), "empty"),
            "published": sweep[70, 8][0],
            "published, short events kept": copy(self.paper).set_params(shortest=1).predict(X),
            "tuned": sweep[self.tuned[0]][0],
            "no vote": sweep[self.tuned[1]][1],
            WITH_EMPTY: with_empty[self.tuned_with_empty[0]][0],
            "with Empty, no vote": with_empty[self.tuned_with_empty[1]][1],
            "joint": self.joint.predict(X),
        } | {f"{percentile}/{sample}": both[0] for (percentile, sample), both in sweep.items()}


def _fold(
    people: dict[int, list[Block]], person: int, held: int | None, seed: int
) -> list[dict[str, Any]]:
    """Test on one block of ``person``; or, if ``held`` is None, train on the other person."""
    tests = dict(enumerate(people[person]))
    if held is None:
        training = [block for other in people if other != person for block in people[other]]
    else:
        training, tests = [tests[i] for i in tests if i != held], {held: tests[held]}
    spotters, rows = Spotters(training, seed), []
    split = "other person" if held is None else "same person"
    for block, (X, y) in tests.items():
        for method, labels in spotters.timelines(X).items():
            row = {"split": split, "person": person, "block": block, "method": method}
            counts = event_counts(y, labels)[["true events", "insertions", "deletions", "merges"]]
            idle, said_idle = y == "empty", labels == "empty"
            shares = {
                "mean F1": mean_f1(y, labels),
                "false alarms": 100 * np.mean(~said_idle[idle]),  # of the Empty frames
                "misses": 100 * np.mean(said_idle[~idle]),  # of the gestures' frames
            }
            rows.append(row | {name: round(x, 2) for name, x in shares.items()} | dict(counts))
    return rows


@experiment("real: ActRecTut's gesture streams", needs=("actrectut",))
def actrectut_spotting(
    seed: int, sensors: Iterable[str] = tuple(SENSORS), n_jobs: int = -1
) -> pd.DataFrame:
    """Score every block, trained on the same person's other blocks and on the other person."""
    streams, tables = load_actrectut(), []
    for worn in tqdm(sensors):
        people = {stream.person: blocks(stream, worn) for stream in streams}
        folds = Parallel(n_jobs)(
            delayed(_fold)(people, person, held, seed)
            for person, held in product(people, [0, 1, 2, 3, None])
        )
        tables.append(pd.DataFrame([row for fold in folds for row in fold]).assign(sensors=worn))
    return pd.concat(tables, ignore_index=True)


@experiment("real: ActRecTut's gesture streams", needs=("actrectut",))
def actrectut_density(seed: int) -> pd.DataFrame:
    """Measure how closely each person's gestures follow one another. Nothing here is random."""
    streams = load_actrectut()
    rows = {s.person: density([block.y for block in blocks(s, "hand", 1)]) for s in streams}
    return pd.DataFrame(rows).T.rename_axis("person").reset_index()


def density(timelines: Sequence[Labels]) -> pd.Series:
    """Return Empty's share of 250 ms frames, and the gaps between one event and the next."""
    events = [segment_table(y).query("activity != 'empty'") for y in timelines]
    gaps = np.concatenate([e["start"].to_numpy()[1:] - e["end"].to_numpy()[:-1] for e in events])
    return pd.Series(
        {
            "Empty (%)": 100 * np.mean(np.concatenate(timelines) == "empty"),
            "median gap (s)": np.median(gaps) / 4,
            "gaps under 2 s (%)": 100 * np.mean(gaps < 8),
        }
    )

"""The joint spotter for an unseen wearer, and on a live stream. See "A new wearer" and "Live"."""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from itertools import permutations, product

import numpy as np
import pandas as pd

from data_generators import Stream, load_actrectut, load_hapt, load_utd_mhad, load_watch
from lar_core import JointSpotter, event_counts, feature_bank
from lar_core.spotting.adaptation import INFLATION, inflated, robust_variance

from ...results import experiment
from .gesture_frames import gesture_frames, stream_frames
from .real_spotting import SENSORS, Block, Labels, blocks, mean_f1
from .simulated_spotting import PLAIN_COLUMNS

MINUTES = (0, 0.5, 1, 2, 4, 8)
LAGS = (0, 1, 2, 4, 8, 16, 32)  # frames of 250 ms
STEPS = ["always Empty", "unadapted", "inflated", "adapted"]
DATA = "real: ActRecTut's gesture streams"


def simulated_people(seed: int = 0) -> dict[int, Block]:
    """Join each simulated person's streams, with the accelerometer and gyroscope alone."""
    names, streams = gesture_frames(seed, repetitions=6).columns, stream_frames(seed).test
    use = [names.index(c) for c in PLAIN_COLUMNS if c.startswith(("acc", "gyro"))]
    people = {}
    for person in sorted({stream.person for stream in streams}):
        own = [(s.X[:, use], s.y) for s in streams if s.person == person]
        people[person] = Block(*map(np.concatenate, zip(*own, strict=True)))
    return people


def utd_people(seed: int = 0) -> dict[int, Block]:
    """Join each person's trials in random order. Every second action counts as Empty."""
    trials, people = load_utd_mhad(), {}
    wanted = list(dict.fromkeys(trial.action for trial in trials))[::2]
    for person in sorted({trial.person for trial in trials}):
        own, parts = [trial for trial in trials if trial.person == person], []
        for i in np.random.default_rng(seed + person).permutation(len(own)):
            channels = dict(zip("abcdef", np.hstack([own[i].acc, own[i].gyro]).T, strict=True))
            X = feature_bank(channels, own[i].rate, 12, 12, kinds=["mean", "std"]).to_numpy()
            parts.append(
                (X, np.full(len(X), own[i].action if own[i].action in wanted else "empty"))
            )
        people[person] = Block(*map(np.concatenate, zip(*parts, strict=True)))
    return people


def fitted(training: Sequence[Block], seed: int = 0, *, adapt: bool = False) -> JointSpotter:
    """Fit the default spotter."""
    return JointSpotter(random_state=seed, adapt=adapt).fit(*zip(*training, strict=True))


def steps(training: Sequence[Block], tests: Iterable[Block], seed: int) -> pd.DataFrame:
    """Score each test block after each step of the adaptation."""
    plain, spotter, rows = fitted(training, seed), fitted(training, seed, adapt=True), []
    wide, variance = copy(plain), robust_variance(np.vstack([X for X, _ in training]))
    wide.models_ = [inflated(model, INFLATION[0] * variance) for model in plain.models_]
    for X, y in tests:
        timelines = [np.full(len(y), "empty"), *(s.predict(X) for s in (plain, wide, spotter))]
        found = dict(zip(STEPS, timelines, strict=True))
        rows.append({name: mean_f1(y, labels) for name, labels in found.items()})
    return pd.DataFrame(rows).round(2)


@experiment("real: UTD-MHAD's trials joined into streams, beside simulated ones", ("utd-mhad",))
def adaptation_design(seed: int) -> pd.DataFrame:
    """Score the steps on development streams, trained on one other person."""
    simulated, utd = simulated_people(seed), utd_people(seed)
    pairs = [("simulated", simulated, a, b) for a, b in permutations(simulated, 2)]
    pairs += [("UTD-MHAD", utd, person % len(utd) + 1, person) for person in utd]
    tables = [
        steps([people[a]], [people[b]], seed).assign(streams=name, teacher=a, person=b)
        for name, people, a, b in pairs
    ]
    return pd.concat(tables, ignore_index=True)


def _cases(sensors: Iterable[str]) -> Iterator[tuple[dict[str, object], list[Block], list[Block]]]:
    """Yield each person's own blocks, and the other person's."""
    streams = load_actrectut()
    for worn, (own, other) in product(sensors, permutations(streams)):
        yield {"sensors": worn, "person": own.person}, blocks(own, worn), blocks(other, worn)


@experiment(DATA, needs=("actrectut",))
def actrectut_adapted(seed: int, sensors: Iterable[str] = tuple(SENSORS)) -> pd.DataFrame:
    """Score the steps on each block, trained on the other person."""
    tables = [steps(other, own, seed).assign(**case) for case, own, other in _cases(sensors)]
    return pd.concat(tables).rename_axis("block").reset_index()


@experiment(DATA, needs=("actrectut",))
def actrectut_minutes(
    seed: int, sensors: Iterable[str] = tuple(SENSORS), minutes: Sequence[float] = MINUTES
) -> pd.DataFrame:
    """Label the first minutes of the wearer's next block, and score this one."""
    rows = []
    for case, own, other in _cases(sensors):
        spotter = fitted(other, seed, adapt=True)
        for (block, (X, y)), length in product(enumerate(own), minutes):
            labelled = Block(*(part[: round(240 * length)] for part in own[(block + 1) % len(own)]))
            methods = {"updated": spotter}
            if length:
                methods["updated"] = copy(spotter).update([labelled.X], [labelled.y])
                methods["fitted to both"] = fitted([*other, labelled], seed)
                methods["own minutes alone"] = fitted([_whole_events(labelled)], seed)
            for method, model in methods.items():
                row = {"block": block, "minutes": length, "method": method}
                rows.append(case | row | {"mean F1": round(mean_f1(y, model.predict(X)), 2)})
    return pd.DataFrame(rows)


def _framed(stream: Stream, activities: Sequence[str]) -> Block:
    """Cut 1 s frames of means and standard deviations. Any other activity counts as Empty."""
    channels = dict(zip("abcdef", np.hstack([stream.acc, stream.gyro]).T, strict=True))
    X = feature_bank(channels, stream.rate, 50, 50, kinds=["mean", "std"]).to_numpy()
    y = stream.labels[25::50][: len(X)].astype(str)
    return Block(X, np.where(np.isin(y, activities), y, "empty"))


def _folds(name: str) -> list[tuple[list[Block], list[Block]]]:
    """Return the training and test blocks of a data set, which never share a person."""
    if name == "ActRecTut":
        return [(other, own) for _, own, other in _cases(["hand"])]
    if name == "HAPT":
        basic = ["walking", "upstairs", "downstairs", "sitting", "standing", "lying"]
        people = [(s.person, _framed(s, basic)) for s in load_hapt() if s.person <= 15]
        return [([b for p, b in people if p <= 8], [b for p, b in people if p > 8])]
    streams = load_watch()
    watch = [_framed(stream, sorted(set(streams[0].labels))[2:]) for stream in streams]
    if name == "watch":
        return [(watch[:6], watch[6:])]
    return [([block], watch[6:]) for block in watch[:2]]


def _mixes(y: Labels) -> Iterator[tuple[str, np.ndarray]]:
    """Yield the frames of a stream that each mix of activities keeps."""
    time = np.arange(len(y))
    yield "whole", time
    yield "Empty alone", time[y == "empty"]
    for activity in sorted(set(y) - {"empty"}):
        yield "one activity", time[y == activity]
        yield "mostly one", time[(y == activity) | (time < np.sum(y == activity) / 4)]
    for part in np.array_split(time, max(len(y) // 120, 1))[::3]:
        yield "short", part


@experiment("real: ActRecTut's hand, HAPT's people 1-15 and the watch", ("actrectut", "hapt"))
def adaptation_mixes(
    seed: int, sets: Iterable[str] = ("ActRecTut", "HAPT", "watch", "watch, one person")
) -> pd.DataFrame:
    """Score the accuracy on skewed parts of each test stream, beside standardising each part."""

    def z(X: np.ndarray) -> np.ndarray:
        return (X - X.mean(axis=0)) / X.std(axis=0)

    rows = []
    for name in sets:
        for training, tests in _folds(name):
            plain, adapting = fitted(training, seed), fitted(training, seed, adapt=True)
            scaled = fitted([Block(z(X), y) for X, y in training], seed)
            for X, y in tests:
                for mix, keep in _mixes(y):
                    part = [X[keep]], [y[keep]]
                    scores = {
                        "unadapted": plain.score(*part),
                        "standardised": scaled.score([z(X[keep])], part[1]),
                        "adapted": adapting.score(*part),
                    }
                    row = {method: round(100 * score, 2) for method, score in scores.items()}
                    rows.append({"set": name, "mix": mix} | row)
    return pd.DataFrame(rows)


def _whole_events(labelled: Block) -> Block:
    """End on an Empty frame, since an event cut short would set its minimum duration."""
    end = np.flatnonzero(labelled.y == "empty")[-1] + 1
    return Block(labelled.X[:end], labelled.y[:end])


def heard_live(spotter: JointSpotter, X: np.ndarray, lag: int, agree: bool = False) -> Labels:
    """Return the labels of a whole stream, each given ``lag`` frames late."""
    decoder = spotter.live(lag, agree=agree)
    return np.concatenate([decoder.push(X), decoder.finish()])


@experiment(DATA, needs=("actrectut",))
def actrectut_live(
    seed: int, sensors: Iterable[str] = tuple(SENSORS), lags: Sequence[int] = LAGS
) -> pd.DataFrame:
    """Score each block at each lag; -1 is offline. A new wearer's previous block adapts."""
    rows = []
    for case, own, other in _cases(sensors):
        general = fitted(other, seed, adapt=True)
        for block, (X, y) in enumerate(own):
            spotters = {
                "same person": fitted(own[:block] + own[block + 1 :], seed),
                "other person": general.adapted(own[block - 1].X),
            }
            for (split, spotter), lag, agree in product(spotters.items(), [-1, *lags], [0, 1]):
                labels = spotter.predict(X) if lag < 0 else heard_live(spotter, X, lag, bool(agree))
                row = {"block": block, "split": split, "lag": lag, "agree": agree}
                row["insertions"] = event_counts(y, labels)["insertions"]
                rows.append(case | row | {"mean F1": round(mean_f1(y, labels), 2)})
    return pd.DataFrame(rows)

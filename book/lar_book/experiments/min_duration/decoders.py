"""Three decoders on real recordings of held-out people, for "Is the recursion optimal?"."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from joblib import delayed
from numpy.typing import NDArray
from sklearn.ensemble import RandomForestClassifier

from data_generators import Stream, load_hapt, load_watch
from lar_core import Segmenter, smooth, viterbi, window_labels, wrist_features

from ...results import experiment
from .._jobs import run_jobs

WINDOW, HOP, PRIMITIVES = 100, 67, 100
CODEBOOKS = 5  # k-means seeds that a recorded score is averaged over
DECODERS = ("no constraint", "paper's recursion", "exact")
KAPPAS = (1, 2, 3, 5, 8, 12, 16, 24)
REACH = 8  # frames within which a decoded boundary is matched to a true one
HAPT_ACTIVITIES = ("walking", "upstairs", "downstairs", "sitting", "standing", "lying")


class Setting(NamedTuple):
    """What inner validation chooses. ``smoothing`` is in samples, and 1 means none."""

    smoothing: int = 1
    pseudocount: float = 1.0
    prior_weight: float = 1.0


CANDIDATES = {
    "primitives": [Setting(n, count) for n in (1, 10) for count in (1.0, 0.1, 0.01)],
    "forest": [Setting(prior_weight=weight) for weight in (1.0, 0.5, 0.0)],
}


class Recording(NamedTuple):
    """One recording: (frames, 12) features for each smoothing, and (frames,) labels."""

    person: int
    features: dict[int, NDArray[np.float64]]
    labels: NDArray[Any]


def prepare(streams: Iterable[Stream]) -> list[Recording]:
    """Cut each stream into frames, with and without paper 2's smoothing."""
    return [
        Recording(
            s.person,
            {
                1: wrist_features(s.acc, WINDOW, HOP),
                10: wrist_features(smooth(s.acc, 10), WINDOW, HOP),
            },
            window_labels(s.labels, WINDOW, HOP),
        )
        for s in streams
    ]


def split(
    recordings: Sequence[Recording], folds: int
) -> list[tuple[list[Recording], list[Recording]]]:
    """Deal the people into ``folds`` groups; return (training, held out) for each."""
    people = sorted({r.person for r in recordings})
    return [
        (
            [r for r in recordings if r.person not in group],
            [r for r in recordings if r.person in group],
        )
        for group in (people[fold::folds] for fold in range(folds))
    ]


def fit(train: Sequence[Recording], setting: Setting, seed: int, *, trees: int = 0) -> Segmenter:
    """Fit a model that scores frames by primitives, or by a forest of ``trees`` trees."""
    model = Segmenter(
        PRIMITIVES,
        classifier=RandomForestClassifier(trees) if trees else None,
        random_state=seed,
        pseudocount=setting.pseudocount,
        prior_weight=setting.prior_weight,
    )
    return model.fit([r.features[setting.smoothing] for r in train], [r.labels for r in train])


def decode(
    log_start: NDArray[np.float64],
    log_trans: NDArray[np.float64],
    log_emit: NDArray[np.float64],
    kappa: int,
) -> dict[str, NDArray[np.int64]]:
    """Return the (frames,) path of each of `DECODERS`; arguments as for `lar_core.viterbi`."""
    options = [(1, "exact"), (kappa, "paper"), (kappa, "exact")]
    return {
        name: viterbi(log_start, log_trans, log_emit, *option).path
        for name, option in zip(DECODERS, options, strict=True)
    }


def boundary_offsets(truth: NDArray[Any], found: NDArray[Any]) -> NDArray[np.int64]:
    """Return how many frames late (or, if negative, early) each true change was found.

    A change is matched to the nearest decoded start of the same activity, the earlier of two
    equally near. Changes with none within `REACH` frames are left out.

    Examples
    --------
    >>> boundary_offsets(np.array([0, 0, 1, 1, 1]), np.array([0, 0, 0, 1, 1]))
    array([1])
    """
    starts = np.flatnonzero(found[1:] != found[:-1]) + 1
    offsets = []
    for change in np.flatnonzero(truth[1:] != truth[:-1]) + 1:
        gaps = starts[found[starts] == truth[change]] - change
        if gaps.size and np.abs(gaps).min() <= REACH:
            offsets.append(gaps[np.abs(gaps).argmin()])
    return np.array(offsets, dtype=np.int64)


def score(
    models: Sequence[Segmenter],
    held_out: Sequence[Recording],
    smoothing: int,
    kappas: Iterable[int],
) -> pd.DataFrame:
    """Return accuracy (%) and segments a recording, for each person, decoder and κ.

    The log scores of ``models`` are averaged before decoding. They must have been fitted to the
    same labels with the same setting, so that they share their classes, start and transitions.
    """
    model, kappas, rows = models[0], list(kappas), []
    for r in held_out:
        log_emit = np.mean([m.log_scores(r.features[smoothing]) for m in models], axis=0)
        for kappa in kappas:
            for name, path in decode(model.log_start_, model.log_trans_, log_emit, kappa).items():
                right = np.sum(model.classes_[path] == r.labels)
                rows.append((r.person, name, kappa, right, len(path), _segments(path)))
    table = pd.DataFrame(rows, columns=["person", "decoder", "kappa", "right", "n", "segments"])
    table = table.groupby(["person", "decoder", "kappa"], sort=False).mean()
    return table.assign(accuracy=100 * table.pop("right") / table.pop("n")).reset_index()


def choose(train: Sequence[Recording], scores: str, kappa: int, seed: int) -> Setting:
    """Pick among `CANDIDATES` by three-fold validation over the training people.

    The criterion is the mean accuracy of the three decoders, so that it favours none of them.
    """
    total = dict.fromkeys(CANDIDATES[scores], 0.0)
    for inner, validation in split(train, 3):
        for setting in total:
            model = fit(inner, setting, seed, trees=30 if scores == "forest" else 0)
            total[setting] += score([model], validation, setting.smoothing, [kappa]).accuracy.sum()
    return max(total, key=total.__getitem__)


def run_fold(
    train: Sequence[Recording], held_out: Sequence[Recording], scores: str, kappa: int, seed: int
) -> pd.DataFrame:
    """Choose a setting at ``kappa`` and fit on ``train``; score ``held_out`` at all `KAPPAS`.

    Rows named "primitives" are the mean accuracy of `CODEBOOKS` codebooks, each decoded alone.
    Rows named "averaged" come from decoding the mean of those codebooks' log scores.
    """
    setting = choose(train, scores, kappa, seed)
    trees, repeats = (100, 1) if scores == "forest" else (0, CODEBOOKS)
    models = [fit(train, setting, seed + n, trees=trees) for n in range(repeats)]
    groups = [(scores, [model]) for model in models]
    if scores == "primitives":
        groups.append(("averaged", models))
    runs = pd.concat(
        score(group, held_out, setting.smoothing, KAPPAS).assign(scores=name)
        for name, group in groups
    )
    table = runs.groupby(["scores", "person", "decoder", "kappa"], sort=False).mean().reset_index()
    majority = pd.Series(np.concatenate([r.labels for r in train])).mode()[0]
    for person in table["person"].unique():
        own = [r.labels for r in held_out if r.person == person]
        rows = table["person"] == person
        table.loc[rows, "majority"] = 100 * np.mean(np.concatenate(own) == majority)
        table.loc[rows, "true_segments"] = np.mean([_segments(labels) for labels in own])
    return table.round(3).assign(**setting._asdict())


def compare(
    recordings: Sequence[Recording], folds: int, kappa: int, seed: int, n_jobs: int
) -> pd.DataFrame:
    """Run every fold with primitives and with a forest. Each person is held out once."""
    jobs = [
        delayed(run_fold)(train, held_out, scores, kappa, seed)
        for scores in CANDIDATES
        for train, held_out in split(recordings, folds)
    ]
    return pd.concat(run_jobs(jobs, n_jobs, "folds"), ignore_index=True)


@experiment("real: seglearn's watch exercises, one person held out at a time")
def decoders_watch(seed: int, *, n_jobs: int = -1) -> pd.DataFrame:
    """Compare the decoders on the watch exercises, choosing settings at κ = 8."""
    return compare(prepare(load_watch(seed=seed)), 10, 8, seed, n_jobs)


@experiment("real: HAPT's whole recordings, six people held out at a time", needs=("hapt",))
def decoders_hapt(seed: int, *, n_jobs: int = -1) -> pd.DataFrame:
    """Compare them on HAPT, choosing at κ = 3. Transitions and unlabelled time are "other"."""
    streams = (
        replace(s, labels=np.where(np.isin(s.labels, HAPT_ACTIVITIES), s.labels, "other"))
        for s in load_hapt()
    )
    return compare(prepare(streams), 5, 3, seed, n_jobs)


def _segments(labels: NDArray[Any]) -> int:
    return 1 + int(np.sum(labels[1:] != labels[:-1]))

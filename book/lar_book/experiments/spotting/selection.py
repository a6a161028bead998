"""Paper 4's sections 3.2.2 to 3.2.4 on simulated people. See "Choosing features and states".

Every search considers all 265 columns. To save time it sees six repetitions of each activity from
each person, and refits only a shortlist; ``repetitions=None, shortlist=None`` lifts both limits.
"""

from collections.abc import Sequence
from itertools import compress

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from lar_core import MultiHMMClassifier, backward_elimination, balanced_accuracy, forward_selection

from ...results import experiment
from .gesture_frames import GestureFrames, gesture_frames

REPETITIONS, SHORTLIST, STEPS = 6, 3, 20
DATA = "simulated: eight people's gestures"


def selected_columns() -> list[str]:
    """Return the names of the recorded columns, in the order chosen, up to the best score.

    They were chosen as the paper's last set was: by the geometric mean, with HDBSCAN's states.
    The search saw all eight people of ``gesture_frames(0)``, so it flatters their scores.
    """
    table = selection_geometric.recorded()
    return table["column"].tolist()[: int(table["score"].to_numpy().argmax()) + 1]


def keep(frames: GestureFrames, columns: Sequence[str]) -> GestureFrames:
    """Return the same repetitions with only the named columns."""
    where = [frames.columns.index(name) for name in columns]
    sequences = tuple(sequence.take(where, axis=1) for sequence in frames.sequences)
    return frames._replace(sequences=sequences, columns=tuple(columns))


def split(frames: GestureFrames, person: ArrayLike) -> tuple[GestureFrames, GestureFrames]:
    """Return everyone else's repetitions, and that person's (or, given a list, those people's)."""
    chosen = np.isin(frames.persons, person)
    others, own = (
        frames._replace(
            sequences=tuple(compress(frames.sequences, wanted)),
            labels=frames.labels[wanted],
            persons=frames.persons[wanted],
        )
        for wanted in (~chosen, chosen)
    )
    return others, own


def fit_and_predict(
    train: GestureFrames, test: GestureFrames, names: Sequence[str], model: MultiHMMClassifier
) -> NDArray[np.str_]:
    """Fit ``model`` to the named columns of ``train``, and return its labels for ``test``."""
    model.fit(keep(train, names).sequences, train.labels)
    return model.predict(keep(test, names).sequences)


def search(
    train: GestureFrames,
    test: GestureFrames,
    model: MultiHMMClassifier,
    steps: int,
    *,
    forward: bool = True,
    mean: str = "geometric",
    shortlist: int | None = SHORTLIST,
    n_jobs: int | None = None,
) -> pd.DataFrame:
    """Take ``steps`` steps on ``train``, whether or not they help, and score each on ``test``.

    Returns the search's history in per cent, with the ``worst`` activity's accuracy, and the
    accuracy on the ``unseen`` people of ``test`` of models fitted to all of ``train``.
    """
    found = (forward_selection if forward else backward_elimination)(
        train.sequences,
        train.labels,
        train.persons,
        classifier=model,
        mean=mean,
        max_steps=steps,
        patience=steps,
        shortlist=shortlist,
        n_jobs=n_jobs,
    )
    names = ["none" if pd.isna(c) else train.columns[c] for c in found.history["column"]]
    unseen = []
    for step in range(len(names)):
        moved = names[: step + 1]
        used = moved if forward else [name for name in train.columns if name not in moved]
        unseen.append(balanced_accuracy(test.labels, fit_and_predict(train, test, used, model)))
    table = found.history.drop(columns="column")
    table = 100 * table.assign(worst=found.by_activity.min(axis=1), unseen=unseen)
    table.insert(0, "column", names)
    return table.reset_index()


def nested(
    data: GestureFrames,
    model: MultiHMMClassifier,
    steps: int,
    *,
    shortlist: int | None = SHORTLIST,
    n_jobs: int | None = None,
) -> pd.DataFrame:
    """Run a whole `search` without each person in turn, and test on that person alone."""
    tables = []
    for person in np.unique(data.persons):
        train, test = split(data, person)
        table = search(train, test, model, steps, shortlist=shortlist, n_jobs=n_jobs)
        tables.append(table.assign(person=person))
    return pd.concat(tables, ignore_index=True)


def _two_cohorts(seed: int, repetitions: int | None) -> list[GestureFrames]:
    """Return the book's eight people, and eight others."""
    return [gesture_frames(s, repetitions=repetitions) for s in (seed, seed + 1)]


@experiment(DATA, first=True)
def selection_geometric(
    seed: int,
    steps: int = STEPS,
    repetitions: int | None = REPETITIONS,
    shortlist: int | None = SHORTLIST,
    n_jobs: int | None = None,
) -> pd.DataFrame:
    """Select as the paper finally does: forward, by the geometric mean, with HDBSCAN's states."""
    people, others = _two_cohorts(seed, repetitions)
    model = MultiHMMClassifier("hdbscan", seed)
    return search(people, others, model, steps, shortlist=shortlist, n_jobs=n_jobs)


@experiment(DATA)
def selection_rivals(
    seed: int,
    steps: int = STEPS,
    repetitions: int | None = REPETITIONS,
    shortlist: int | None = SHORTLIST,
    n_jobs: int | None = None,
) -> pd.DataFrame:
    """Run the other searches of Figures 4, 6, 7 and 8; backward for the seven steps of Figure 4."""
    people, others = _two_cohorts(seed, repetitions)
    searches: dict[str, tuple[int | str, str]] = {
        "arithmetic": ("hdbscan", "arithmetic"),
        "4 states": (4, "geometric"),
        "backward": ("hdbscan", "arithmetic"),
    }
    tables = []
    for name, (n_states, mean) in searches.items():
        forward = name != "backward"
        table = search(
            people,
            others,
            MultiHMMClassifier(n_states, seed),
            steps if forward else min(steps, 7),
            forward=forward,
            mean=mean,
            shortlist=shortlist,
            n_jobs=n_jobs,
        )
        tables.append(table.assign(search=name))
    return pd.concat(tables, ignore_index=True)


@experiment(DATA)
def selection_nested(
    seed: int,
    steps: int = 10,
    repetitions: int | None = REPETITIONS,
    shortlist: int | None = SHORTLIST,
    n_jobs: int | None = None,
) -> pd.DataFrame:
    """Repeat the "4 states" search of `selection_rivals` without each person in turn."""
    data = gesture_frames(seed, repetitions=repetitions)
    return nested(data, MultiHMMClassifier(4, seed), steps, shortlist=shortlist, n_jobs=n_jobs)

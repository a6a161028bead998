"""Paper 4's classifier, and a better one, on UTD-MHAD's wrist actions. See "Real gestures"."""

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from numpy.typing import NDArray
from tqdm.auto import tqdm

from data_generators import load_utd_mhad
from data_generators.public.utd_mhad import Trial
from lar_core import MultiHMMClassifier, forward_selection, gesture_features, shape_features

from ...results import experiment

Floats = NDArray[np.float64]
DATA = "real: UTD-MHAD's 21 wrist actions"


class Design(NamedTuple):
    """How to turn a trial into frames, and how to model them. Windows are in samples."""

    prepare: str
    states: int
    window: int = 8
    hop: int = 4
    differences: bool = True
    topology: str = "left-right"
    floor: float = 0.25

    def frames(self, signal: Floats) -> Floats:
        """Turn one trial's (samples, axes) into window means, and their differences."""
        options: dict[str, Any] = {"prepare": self.prepare, "differences": self.differences}
        return shape_features(signal, self.window, self.hop, **options)

    def sequences(self, trials: Iterable[Trial]) -> list[Floats]:
        """Return the frames of each trial's six axes."""
        return [self.frames(np.hstack([trial.acc, trial.gyro])) for trial in trials]

    def classifier(self, seed: int = 0) -> MultiHMMClassifier:
        """Return the models, not yet fitted."""
        return MultiHMMClassifier(
            self.states, seed, topology=self.topology, min_variance=self.floor
        )


PREPARATIONS = ("raw", "centred", "scaled")
STATES = (1, 2, 4, 8, 16)
CANDIDATES = tuple(Design(prepare, states) for prepare in PREPARATIONS for states in (8, 16))
UNDO: dict[str, dict[str, Any]] = {
    "250 ms, no overlap": {"window": 12, "hop": 12},
    "no differences": {"differences": False},
    "any order of states": {"topology": "ergodic"},
    "variance floor 0.01": {"floor": 0.01},
}


def answers(
    model: MultiHMMClassifier, X: Sequence[Floats], trials: Sequence[Trial], held: Iterable[int]
) -> pd.DataFrame:
    """Fit without the ``held`` people. Return each of their trials' action and answer."""
    table = pd.DataFrame([(t.person, t.action) for t in trials], columns=["person", "action"])
    test = table["person"].isin(held)
    model.fit([X[i] for i in table.index[~test]], table["action"][~test])
    return table[test].assign(answer=model.predict([X[i] for i in table.index[test]]))


def accuracy(table: pd.DataFrame) -> pd.Series:
    """Return the percentage of each person's `answers` that are right."""
    right = table["action"] == table["answer"]
    return 100 * right.groupby(table["person"]).mean().rename("accuracy")


def hold_out(
    design: Design,
    trials: Sequence[Trial],
    folds: Iterable[Sequence[int]] | None = None,
    seed: int = 0,
    n_jobs: int = 1,
) -> list[pd.DataFrame]:
    """Return the `answers` for each fold of people held out; by default, each person alone."""
    X, alone = design.sequences(trials), [[p] for p in sorted({t.person for t in trials})]
    return Parallel(n_jobs, prefer="threads")(
        delayed(answers)(design.classifier(seed), X, trials, held) for held in folds or alone
    )


def inner_accuracy(
    design: Design, trials: Sequence[Trial], seed: int = 0, n_jobs: int = 1
) -> pd.Series:
    """Return, for each person, a cross-validated accuracy in which they play no part.

    People are paired off. A person's own pair is set aside, and the other pairs are held out in
    turn. So one fit without two pairs serves both.
    """
    people = sorted({trial.person for trial in trials})
    pairs = [people[i : i + 2] for i in range(0, len(people), 2)]
    folds = [first + second for first, second in combinations(pairs, 2)]
    scores = [accuracy(table) for table in hold_out(design, trials, folds, seed, n_jobs)]
    inner: dict[int, float] = {}
    for pair in pairs:
        others = pd.concat([score.drop(pair) for score in scores if pair[0] in score.index])
        inner |= dict.fromkeys(pair, others.mean())
    return pd.Series(inner)


def choose(table: pd.DataFrame) -> pd.DataFrame:
    """Return each person's row of `utd_designs` with the best inner accuracy."""
    return table.loc[table.groupby("person")["inner"].idxmax()].set_index("person")


def paper_fold(
    X: Sequence[Floats], trials: Sequence[Trial], person: int, seed: int = 0, steps: int = 15
) -> list[dict[str, Any]]:
    """Select columns without ``person``, then score the paper's variants on that person.

    To be quick, the search holds out the other people in three groups, and refits only for the
    two most promising columns at each step. It uses four states.
    """
    train = [i for i, trial in enumerate(trials) if trial.person != person]
    rank = np.unique([trials[i].person for i in train], return_inverse=True)[1]
    columns = forward_selection(
        [X[i] for i in train],
        [trials[i].action for i in train],
        rank % 3,
        classifier=MultiHMMClassifier(4, seed),
        max_steps=steps,
        shortlist=2,
    ).columns
    variants: dict[str, tuple[list[int], int | str]] = {
        "all features, 4 states": (list(range(X[0].shape[1])), 4),
        "selected, 4 states": (columns, 4),
        "selected, HDBSCAN": (columns, "hdbscan"),
    }
    rows = []
    for name, (use, states) in variants.items():
        found = answers(MultiHMMClassifier(states, seed), [x[:, use] for x in X], trials, [person])
        score = accuracy(found)[person]
        rows.append({"method": name, "person": person, "columns": len(use), "accuracy": score})
    return rows


@experiment(DATA, needs=("utd-mhad",))
def utd_paper(seed: int, n_jobs: int = -1) -> pd.DataFrame:
    """Leave one user out of the paper's method, selection included."""
    trials = load_utd_mhad()
    X = [gesture_features(t.acc, t.gyro, rate=t.rate).to_numpy() for t in trials]
    folds = Parallel(n_jobs)(
        delayed(paper_fold)(X, trials, person, seed)
        for person in sorted({trial.person for trial in trials})
    )
    return pd.DataFrame([row for fold in folds for row in fold])


@experiment(DATA, needs=("utd-mhad",), first=True)
def utd_designs(seed: int, n_jobs: int = -1) -> pd.DataFrame:
    """Score each preparation and size on each person; candidates get an ``inner`` score too."""
    trials, tables = load_utd_mhad(), []
    for design in tqdm([Design(prepare, n) for prepare in PREPARATIONS for n in STATES]):
        table = accuracy(pd.concat(hold_out(design, trials, None, seed, n_jobs))).to_frame()
        if design in CANDIDATES:
            table["inner"] = inner_accuracy(design, trials, seed, n_jobs)
        tables.append(table.reset_index().assign(prepare=design.prepare, states=design.states))
    return pd.concat(tables, ignore_index=True)


@experiment(DATA, needs=("utd-mhad",))
def utd_undone(seed: int, n_jobs: int = -1) -> pd.DataFrame:
    """Undo one ingredient of the design that `utd_designs` chooses most often."""
    prepare, states = choose(utd_designs.recorded()).value_counts(["prepare", "states"]).index[0]
    trials, tables = load_utd_mhad(), []
    for name, change in tqdm(UNDO.items()):
        found = hold_out(Design(prepare, states, **change), trials, None, seed, n_jobs)
        tables.append(accuracy(pd.concat(found)).reset_index().assign(method=name))
    return pd.concat(tables, ignore_index=True)

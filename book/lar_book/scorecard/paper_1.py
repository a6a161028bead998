"""The claims of Garcia-Ceja and Brena (2014)."""

from typing import Any

import numpy as np
import pandas as pd

from lar_core import paper_trellis, segment_table, viterbi
from lar_core.hmm import viterbi_kernels

from ..experiments.min_duration.decoders import decoders_hapt, decoders_watch
from ..experiments.min_duration.long_visits import long_visits_hapt, long_visits_mmash
from ..experiments.min_duration.simulated_runs import belt_simulations
from .rules import Claim, Figure, Finding, Test, fact, gain, shown, significant

TITLE = "Paper 1: minimum durations"
DATA = """\
The paper's recordings were not available. Its activities last minutes or hours, so **every
real set with segments that long decides**: HAPT's segments joined to 112, 250 and 550 frames
(averaged over the three, in both orders), and MMASH's diary entries. Intervals are over ten splits.
The watch exercises and HAPT as recorded have segments of seconds, and show only the method's
limits. The simulation is a phone on a belt, in eight collections of 70 segments."""
LONG_SETS = "every real set with long segments"
PLAIN, RECURSION = "no constraint", "paper's recursion"
TEN = "min_duration/simulated_runs#Ten simulations"
REAL = "min_duration/optimal#Three decoders on real recordings"
LONG = "min_duration/long_visits#The paper's recipe"
FIGURES = [Figure("Section 6", "Ten simulations, of 136 runs", TEN)]


def long_visits() -> dict[str, pd.DataFrame]:
    """Return a table with a row per split for each real set with long segments."""
    hapt = long_visits_hapt.recorded().query("length >= 112")
    tables = {
        f"HAPT, {order.replace('person by person', 'by person')}": rows.groupby("split").mean(
            numeric_only=True
        )
        for order, rows in hapt.groupby("order")
    }
    return tables | {"MMASH": long_visits_mmash.recorded()}


def real_scores(score: str = "accuracy", kappa: int | None = None) -> dict[str, pd.DataFrame]:
    """Return a (people, decoders) table for each real data set, by default at its own κ."""
    tables = {}
    for name, experiment, own in [("watch", decoders_watch, 8), ("HAPT", decoders_hapt, 3)]:
        rows = experiment.recorded().query(f"scores == 'primitives' and kappa == {kappa or own}")
        tables[name] = rows.pivot(index="person", columns="decoder", values=score)
    return tables


def _figure_1() -> Finding:
    emit = [[0.2, 0.8], [0.3, 0.7], [0.8, 0.2], [0.9, 0.1], [0.25, 0.75]]
    found = paper_trellis(
        np.log([0.5, 0.5]), np.log([[0.6, 0.4], [0.3, 0.7]]), np.log(emit), [2, 1]
    )
    a, b = found.zeta.T.tolist()
    return fact(f"ζ(A) = {a}, ζ(B) = {b}", (a, b) == ([1, 2, 1, 2, 3], [1, 2, 3, 4, 1]))


def _random_models(count: int = 100, kappa: int = 4) -> Finding:
    """Check that the recursion's paths are legal."""
    rng, short = np.random.default_rng(0), 0
    for _ in range(count):
        model = [np.log(rng.dirichlet(np.ones(3), size)) for size in (None, 3, 30)]
        visits = segment_table(viterbi(model[0], model[1], model[2], kappa, "paper").path)
        short += int((visits["end"] - visits["start"]).min() < kappa)
    models = f"of {count} random models (3 states, 30 frames, κ = {kappa})"
    return fact(f"a segment is too short in {short} {models}", short == 0)


def _cost(states: int = 4, frames: int = 50) -> Finding:
    """Count the transitions that the uncompiled recursion reads."""
    reads: list[int] = []

    class Counted(np.ndarray):
        def __getitem__(self, index: Any) -> Any:
            reads[-1] += 1
            return super().__getitem__(index)

    for kappa in (1, 5, 20):
        reads.append(0)
        emit, tables = np.zeros((frames, states)), np.zeros((2, frames, states), np.int64)
        trans, minimum = np.zeros((states, states)).view(Counted), np.full(states, kappa)
        recursion: Any = viterbi_kernels.paper
        recursion.py_func(emit[0], trans, emit, minimum, tables[0], emit.copy(), tables[1])
    bound = states**2 * frames
    counts = "{}, {} and {}".format(*reads)
    text = f"with N²T = {bound}, the recursion reads {counts} transitions at κ = 1, 5 and 20"
    return fact(text, max(reads) <= bound)


def _miscount(table: pd.DataFrame, decoder: str) -> pd.Series:
    """Return how far each split's number of segments is from the true number."""
    return (table[f"segments, {decoder}"] - table["segments, truth"]).abs()


def claims() -> list[Claim]:
    """Return the paper's claims, in its order."""
    splits = belt_simulations.recorded()
    belt, first = splits.groupby("collection").mean(), splits.query("collection == 0")
    real, short, hapt = long_visits(), real_scores(), long_visits_hapt.recorded()
    shortest = hapt.query("length == 112 and order == 'person by person'")
    return [
        Claim(
            "Section 3",
            "Every segment lasts at least κ frames",
            "min_duration/trellis#A counter and three rules",
            exact=[_random_models()],
        ),
        Claim(
            "Section 3",
            "κ = 1 is the same as no constraint",
            REAL,
            exact=[
                fact(
                    f"{name}: equal accuracy for {sum(t[PLAIN] == t[RECURSION])} of {len(t)}",
                    t[PLAIN].equals(t[RECURSION]),
                )
                for name, t in real_scores(kappa=1).items()
            ],
        ),
        Claim(
            "Section 3",
            "The cost stays O(N²T)",
            "min_duration/trellis#A counter and three rules",
            exact=[_cost()],
        ),
        Claim(
            "Figure 1",
            "The trellis for κ(A) = 2, κ(B) = 1",
            "min_duration/trellis#The paper's Figure 1",
            "its text implies ζ(A) = [1, 2, 1, 2, 3], ζ(B) = [1, 2, 3, 4, 1]",
            exact=[_figure_1()],
        ),
        Claim(
            "Section 6",
            "Accuracy with the constraint",
            TEN,
            "88.18, and 85.94 without",
            [shown("with", belt[RECURSION]), shown("without", belt[PLAIN])],
            [shown(f"{name}, with", t[RECURSION]) for name, t in real.items()],
        ),
        Claim(
            "Section 6",
            "The constraint raises accuracy",
            LONG,
            "85.94 → 88.18 (+2.23)",
            [gain("belt", belt[PLAIN], belt[RECURSION], 2.23)],
            [gain(name, t[PLAIN], t[RECURSION], 2.23) for name, t in real.items()],
            note="The gain grows with the segments, and may vanish at the paper's shortest. "
            + gain("HAPT by person, 112 frames", shortest[PLAIN], shortest[RECURSION]).text,
            beyond=[
                gain(f"{name}, short segments", t[PLAIN], t[RECURSION]) for name, t in short.items()
            ],
            main="the constraint helps",
            test=Test(LONG_SETS, "accuracy", "the percentage of correct state predictions"),
        ),
        Claim(
            "Figure 2",
            "The constraint removes noise from the timeline",
            LONG,
            "one example",
            real=[
                gain(f"{name}, with → without", _miscount(t, RECURSION), _miscount(t, PLAIN))
                for name, t in real.items()
            ],
            test=Test(
                LONG_SETS,
                "absolute error in the number of segments",
                "the noise over the state sequences was reduced",
            ),
        ),
        Claim(
            "Figure 3",
            "The gain is significant by a paired t-test",
            "min_duration/simulated_runs#Is the gain more than sampling noise?",
            "p = 0.000098, at a level of 0.01",
            [significant("ten splits of one collection", first[PLAIN], first[RECURSION], 0.01)],
            [significant(name, t[PLAIN], t[RECURSION], 0.01) for name, t in real.items()],
            test=Test(
                LONG_SETS, "accuracy", "a significant difference in the segmentation accuracy"
            ),
        ),
    ]

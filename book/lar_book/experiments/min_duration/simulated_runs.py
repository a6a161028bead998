"""Paper 1's experiment (sections 5 and 6) on the simulated belt phone. See "Simulated runs"."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from joblib import delayed
from numpy.typing import NDArray

from data_generators import BELT_ACTIVITIES, BELT_RATE, draw_runs, simulate_belt, split_instances
from lar_core import Segmenter, belt_features, smooth, viterbi

from ...results import experiment
from .._jobs import run_jobs

SMOOTHING, WINDOW, HOP, KAPPA = 15, 200, 134, 30
FRAME_SECONDS = HOP / BELT_RATE

# As printed in section 5, where the last four rows sum to 0.9999.
PAPER_A = pd.DataFrame(
    [
        [0.95, 0.0125, 0.0125, 0.0125, 0.0125],
        [0.04, 0.95, 0.0033, 0.0033, 0.0033],
        [0.04, 0.0033, 0.95, 0.0033, 0.0033],
        [0.04, 0.0033, 0.0033, 0.95, 0.0033],
        [0.04, 0.0033, 0.0033, 0.0033, 0.95],
    ],
    index=pd.Index(BELT_ACTIVITIES, name="from"),
    columns=pd.Index(BELT_ACTIVITIES, name="to"),
)


class Run(NamedTuple):
    """Test instances end to end: ``truth`` (frames,) and ``log_emit`` (frames, states)."""

    truth: NDArray[Any]
    log_emit: NDArray[np.float64]


@dataclass(frozen=True)
class Simulation:
    """A fitted ``model``, its test ``runs``, and the activity with most training frames."""

    model: Segmenter
    runs: list[Run]
    majority: str

    def decode(
        self, run: Run, kappa: int = 1, method: str = "paper", *, leave: float = 0.05
    ) -> NDArray[Any]:
        """Return an activity for each frame of ``run``, shape (frames,).

        ``leave`` is the probability of leaving a state. The rest of the printed A scales with it.
        """
        A = self.model.transitions_ * (leave / 0.05)
        np.fill_diagonal(A, 1 - leave)
        path, _ = viterbi(self.model.log_start_, np.log(A), run.log_emit, kappa, method)
        return self.model.classes_[path]

    def accuracy(self, kappa: int = 1, method: str = "paper", *, leave: float = 0.05) -> float:
        """Return the percentage of frames that `decode` gets right, pooled over the runs."""
        hits = [self.decode(run, kappa, method, leave=leave) == run.truth for run in self.runs]
        return 100 * float(np.concatenate(hits).mean())


def belt_frames(seed: int) -> tuple[list[NDArray[np.float64]], list[str]]:
    """Simulate the 70 instances. Return the (frames, 3) features and the activity of each."""
    instances = simulate_belt(seed)
    features = [belt_features(smooth(i.acc, SMOOTHING), WINDOW, HOP) for i in instances]
    return features, [i.activity for i in instances]


def simulation(
    features: Sequence[NDArray[np.float64]], activities: Sequence[str], number: int, **changes: Any
) -> Simulation:
    """Train on a random 30% of the instances, and join the rest into runs.

    ``number`` seeds the split, the runs and k-means. ``changes`` are parameters of `Segmenter`.
    """
    rng = np.random.default_rng(number)
    train, test = split_instances(activities, rng)
    labels = [np.full(len(x), name) for x, name in zip(features, activities, strict=True)]
    model = Segmenter(15, random_state=number, transitions=PAPER_A, pseudocount=0)
    model.set_params(**changes).fit([features[i] for i in train], [labels[i] for i in train])
    runs = [
        Run(
            np.concatenate([labels[i] for i in run]),
            model.log_scores(np.concatenate([features[i] for i in run])),
        )
        for run in draw_runs(activities, test, rng)
    ]
    names, counts = np.unique(np.concatenate([labels[i] for i in train]), return_counts=True)
    return Simulation(model, runs, str(names[counts.argmax()]))


def score_table(simulations: Iterable[Simulation]) -> pd.DataFrame:
    """Return a row for each simulation: its number of runs, and each method's accuracy in %."""
    return pd.DataFrame(
        {
            "runs": len(sim.runs),
            "majority": 100 * np.mean(np.concatenate([r.truth for r in sim.runs]) == sim.majority),
            "no constraint": sim.accuracy(),
            "paper's recursion": sim.accuracy(KAPPA),
            "exact": sim.accuracy(KAPPA, "exact"),
            "sticky A": sim.accuracy(leave=1e-3),  # a mean stay of 45 minutes
        }
        for sim in simulations
    ).rename_axis("simulation")


def _one_collection(seed: int) -> pd.DataFrame:
    features, activities = belt_frames(seed)
    return score_table(simulation(features, activities, number) for number in range(10))


@experiment("simulated: belt phone")
def belt_simulations(seed: int, *, collections: int = 8, n_jobs: int = 1) -> pd.DataFrame:
    """Run the ten simulations on several collections of 70 instances, one per simulator seed."""
    seeds = range(seed, seed + collections)
    jobs = (delayed(_one_collection)(s) for s in seeds)
    tables = run_jobs(jobs, n_jobs, "collections")
    return pd.concat(tables, keys=seeds, names=["collection"]).reset_index()

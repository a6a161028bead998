"""Cross every model of a frame with every treatment of time, by cross-validation over people.

The people are dealt into four groups, and each group is scored in turn. A treatment of time learns
from *held-out* probabilities: those of each training group come from a frame model fitted on the
other two. ActRecTut has only two people, so its inner folds are one person's four blocks.

Everything is tuned for accuracy, which is also the score that the book headlines.
"""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import joblib
import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import stats
from threadpoolctl import threadpool_limits

from lar_core import accuracy, activity_scores, segment_f1, segment_table

from ...results import experiment
from .._jobs import run_jobs
from ..real_days import UNKNOWN
from .frame_models import ON_FEATURES, ON_RAW, TRIVIAL
from .recordings import DATA_SETS, NULL_CLASSES, Recording, load
from .time_models import TIME_MODELS, end_to_end

GROUPS, SEEDS = 4, 3
END_TO_END = "end to end"
SCORES = ("accuracy", "macro F1", "segmental F1", "insertions", "seconds")
Group = frozenset[Recording]
PROGRESS = Path("_build", "baselines")


def folds(recordings: Sequence[Recording]) -> Iterator[tuple[Group, list[Group]]]:
    """Yield the recordings to score, and the groups into which the training ones are split."""
    people = list(dict.fromkeys(r.person for r in recordings))
    shares = (people[i::GROUPS] for i in range(min(GROUPS, len(people))))
    groups = [frozenset(r for r in recordings if r.person in share) for share in shares]
    for test in groups:
        rest = [group for group in groups if group is not test]
        yield test, rest if len(rest) > 1 else [frozenset([r]) for r in recordings if r in rest[0]]


def score(answers: dict[Recording, NDArray[Any]]) -> dict[str, float]:
    """Score one person's recordings, in per cent. Unknown frames and gaps end a segment.

    Macro F1 averages over the person's own activities. Segmental F1 asks for an overlap of a half.
    An insertion is a predicted segment of which no frame is right; they are counted per 100 true
    segments. Neither counts segments of the null class.
    """
    truth = np.concatenate([r.labels for r in answers])
    found, known = np.concatenate([*answers.values()]), truth != UNKNOWN
    breaks = np.cumsum([len(piece) for r in answers for piece in r.pieces(r.labels)])[:-1]
    piece = np.cumsum(~known | np.isin(np.arange(len(truth)), breaks))[known]
    true, predicted = (
        segment_table(np.char.add(labels[known], piece.astype(str)))["start"].to_numpy()
        for labels in (truth, found)
    )
    wrong = ~np.logical_or.reduceat((truth == found)[known], predicted)
    inserted = np.sum(wrong & ~np.isin(found[known][predicted], NULL_CLASSES))
    f1 = activity_scores(truth[known], found[known])["F1"][np.unique(truth[known])]
    options: dict[str, Any] = {"ignore": NULL_CLASSES, "breaks": breaks, "unknown": UNKNOWN}
    return {
        "accuracy": 100 * accuracy(truth, found, unknown=UNKNOWN),
        "macro F1": 100 * f1.mean(),
        "segmental F1": 100 * segment_f1(truth, found, **options),
        "insertions": 100 * inserted / np.sum(~np.isin(truth[known][true], NULL_CLASSES)),
    }


def timed(function: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    """Return a call's result, and the seconds of one core that it took."""
    began = time.process_time()
    return function(*arguments), time.process_time() - began


def cross_validate(
    recordings: Sequence[Recording], frames: str, seed: int, times: Iterable[str] = TIME_MODELS
) -> pd.DataFrame:
    """Score one model of ``frames`` under each treatment of time; a row per person and treatment.

    ``seconds`` is all the fitting that the row needs, the inner folds included. The end-to-end
    network comes with the CNN, on which it builds, or with the forest if there is no raw signal.
    """
    classes = np.setdiff1d(np.concatenate([r.labels for r in recordings]), [UNKNOWN])
    rows: list[dict[str, Any]] = []

    @cache  # two outer folds share each inner fit
    def fit(train: Group) -> tuple[Any, float]:
        ordered = [r for r in recordings if r in train]
        return timed((TRIVIAL | ON_FEATURES | ON_RAW)[frames], ordered, classes, seed)

    def add(name: str, treatment: str, seconds: float, answers: dict[Recording, Any]) -> None:
        for person in dict.fromkeys(r.person for r in answers):
            own = {r: answers[r] for r in answers if r.person == person}
            about = {"frames": name, "time": treatment, "seed": seed, "person": person}
            rows.append(about | score(own) | {"seconds": seconds})

    times = ["nothing"] if frames in TRIVIAL else list(times)
    for test, groups in folds(recordings):
        train = frozenset().union(*groups)
        (model, seconds), inner_seconds = fit(train), 0.0
        held_out: dict[Recording, Any] = {}
        for group in groups if times != ["nothing"] else ():
            inner, cost = fit(train - group)
            held_out |= {r: inner(r) for r in recordings if r in group}
            inner_seconds += cost
        held_out = {r: held_out[r] for r in recordings if r in held_out}
        probabilities = {r: model(r) for r in recordings if r in test}
        for name in times:
            decode, cost = timed(TIME_MODELS[name], held_out, classes, seed)
            cost += seconds + (name != "nothing") * inner_seconds
            add(frames, name, cost, {r: decode(r, p) for r, p in probabilities.items()})
        if "TCN" in times and frames == ("forest" if recordings[0].raw is None else "CNN"):
            cnn = model if frames == "CNN" else None
            predict, cost = timed(end_to_end, list(held_out), classes, seed, cnn)
            cost += seconds * (cnn is not None)
            add(END_TO_END, "TCN", cost, {r: predict(r) for r in probabilities})
    return pd.DataFrame(rows)


def _job(name: str, frames: str, seed: int) -> pd.DataFrame:
    """Run one data set, model of frames and seed, unless an interrupted run has done so."""
    code = [*sorted(Path(__file__).parent.glob("*.py")), Path(__file__).parents[2] / "networks.py"]
    version = joblib.hash([path.read_bytes() for path in code])[:8]
    path = PROGRESS / f"{version} {name} {frames} {seed}.csv"
    if not path.exists():
        with threadpool_limits(1):
            table = cross_validate(load(name), frames, seed)
        path.parent.mkdir(parents=True, exist_ok=True)
        table.to_csv(path.with_suffix(".part"), index=False)
        path.with_suffix(".part").replace(path)
    return pd.read_csv(path, dtype={"person": str}).assign(data=name)


@experiment(
    "real: six data sets, people held out",
    needs=("hapt", "actrectut", "tug", "mmash", "extrasensory"),
    packages=("torch", "aeon"),
)
def benchmark(seed: int, n_jobs: int = 1) -> pd.DataFrame:
    """Score every combination on every person of every data set, with three seeds."""
    calls = [
        joblib.delayed(_job)(name, frames, own)
        for name in DATA_SETS
        for own in range(seed, seed + SEEDS)
        for frames in TRIVIAL | ON_FEATURES | ({} if name in ("MMASH", "ExtraSensory") else ON_RAW)
    ]
    table = pd.concat(run_jobs(calls, n_jobs, "benchmark"), ignore_index=True)
    for path in PROGRESS.glob("*.csv"):
        path.unlink()
    return table.set_index("data").reset_index().round(2)


def by_person(table: pd.DataFrame, data: str, score: str) -> pd.DataFrame:
    """Average one score over the seeds: a row per person, and a column per (frames, time)."""
    own = table[table["data"] == data]
    return own.pivot_table(score, "person", ["frames", "time"], sort=False)


def interval(values: pd.Series) -> tuple[float, float, float]:
    """Return the mean over people, and the ends of its 95% t interval."""
    reach = stats.t.ppf(0.975, values.count() - 1) * values.sem()
    return values.mean(), values.mean() - reach, values.mean() + reach

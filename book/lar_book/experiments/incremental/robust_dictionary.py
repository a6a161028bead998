"""The robust learner on real and simulated streams; see "A steadier learner"."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from tqdm.auto import tqdm

from data_generators import STREAM_ACTIVITIES
from lar_core import ActivityDictionary, recognition_rates, segment_table

from ...results import experiment
from .streams import (
    SBHAR_PEOPLE,
    Frames,
    sbhar_stream,
    simulated_stream,
    unlabelled_projection,
)

ORDERS = ("shuffled", "person by person")
GROUPS = {"1-15": range(1, 16), "16-30": range(16, 31), "all 30": SBHAR_PEOPLE}

Case = tuple[dict[str, Any], Frames]


@experiment("real: HAPT", needs=("hapt",))
def robust_sbhar(
    seed: int, *, streams: int = 100, groups: Sequence[str] = ("16-30", "all 30"), n_jobs: int = 1
) -> pd.DataFrame:
    """Run on all 166 features, with the activities in the paper's order: a row per stream."""
    return _score_all(_real(groups, range(seed, seed + streams)), n_jobs)


@experiment("real: HAPT", needs=("hapt",))
def robust_variants(seed: int, *, streams: int = 20, n_jobs: int = 1) -> pd.DataFrame:
    """Run on the people used for tuning, on ten components, and with the segments reordered."""
    seeds, projection = range(seed, seed + streams), unlabelled_projection()

    def cases() -> Iterator[Case]:
        for names, stream in _real(["1-15"], seeds):
            yield {"variant": "development set"} | names, stream
        for names, stream in _real(["all 30"], seeds):
            ten = stream._replace(X=projection.transform(stream.X))
            yield {"variant": "ten components"} | names, ten
            yield (
                {"variant": "segments reordered"} | names,
                reorder_segments(stream, names["stream"]),
            )

    return _score_all(cases(), n_jobs)


@experiment("simulated")
def robust_simulated(seed: int, *, streams: int = 20, n_jobs: int = 1) -> pd.DataFrame:
    """Run on 3 and 9 activities, each occurring twice, in random order, for 300 to 500 frames."""

    def cases() -> Iterator[Case]:
        for n, order, number in product((3, 9), ORDERS, range(seed, seed + streams)):
            rng = np.random.default_rng(number)
            segments = rng.permutation(rng.choice(STREAM_ACTIVITIES, n, replace=False).repeat(2))
            frames = rng.integers(300, 501, 2 * n).tolist()
            stream = simulated_stream(
                segments.tolist(), frames, number, shuffled=order == "shuffled"
            )
            yield {"order": order, "stream": number}, stream

    return _score_all(cases(), n_jobs)


def reorder_segments(stream: Frames, seed: int) -> Frames:
    """Put a stream's segments in random order, each unchanged within."""
    segments = np.random.default_rng(seed).permutation(
        segment_table(stream.labels)[["start", "end"]]
    )
    return stream.take(np.concatenate([np.arange(start, end) for start, end in segments]))


def summarise(table: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """Give the mean and spread of recognition, and the streams with each kind of count."""
    excess = table["found"] - table["activities"]
    marked = table.assign(few=excess < 0, right=excess == 0, many=excess > 0)
    columns = {"mean %": ("recognition", "mean"), "sd": ("recognition", "std")}
    columns |= {"too few": ("few", "sum"), "exact": ("right", "sum"), "too many": ("many", "sum")}
    return marked.groupby(list(by), sort=False).agg(**columns).round(1)


def _real(groups: Iterable[str], seeds: range) -> Iterator[Case]:
    for group, order, seed in product(groups, ORDERS, seeds):
        stream = sbhar_stream(seed, shuffled=order == "shuffled", people=GROUPS[group])
        yield {"people": group, "order": order, "stream": seed}, stream


def _score_all(cases: Iterable[Case], n_jobs: int) -> pd.DataFrame:
    jobs = Parallel(n_jobs, return_as="generator")(delayed(_score)(*case) for case in cases)
    return pd.DataFrame(tqdm(jobs, desc="streams"))


def _score(names: dict[str, Any], stream: Frames) -> dict[str, Any]:
    ids = ActivityDictionary().fit_predict(stream.X)
    rates = 100 * recognition_rates(stream.labels, ids)
    counts = {"activities": len(rates), "found": ids.max() + 1, "recognition": rates.mean()}
    return names | counts | rates.round(2).to_dict()


reorder_visits = reorder_segments  # its released name

"""The simplest baseline for SBHAR's spliced streams: a moving average, then k-means."""

from collections.abc import Sequence
from itertools import product

import numpy as np
import pandas as pd
from scipy.ndimage import uniform_filter1d
from sklearn.cluster import KMeans
from sklearn.decomposition import PCA
from sklearn.preprocessing import scale

from lar_core import recognition_rates

from ...results import experiment
from .robust_dictionary import GROUPS, ORDERS
from .streams import COMPONENTS, SBHAR_ACTIVITIES, sbhar_stream

WIDTHS = (15, 31, 61, 121, 181, 241)  # frames in the moving average
TUNING_STREAMS = 10


def recognition(people: str, order: str, stream: int, width: int) -> float:
    """Return the recognition rate on one stream, seen whole, with the number of clusters given."""
    frames = sbhar_stream(stream, shuffled=order == "shuffled", people=GROUPS[people])
    smooth = scale(uniform_filter1d(frames.X, width, axis=0))
    reduced = PCA(COMPONENTS, svd_solver="covariance_eigh").fit_transform(smooth)
    ids = KMeans(len(SBHAR_ACTIVITIES), n_init=10, random_state=stream).fit_predict(reduced)
    return 100 * recognition_rates(frames.labels, ids).mean()


@experiment("real: HAPT", needs=("hapt",))
def sbhar_kmeans(
    seed: int, *, streams: int = 100, groups: Sequence[str] = ("16-30", "all 30")
) -> pd.DataFrame:
    """Score the streams of `robust_sbhar`. Each order's width is chosen on people 1-15."""
    rows = []
    for order in ORDERS:
        tuning = range(seed, seed + TUNING_STREAMS)
        rates = [[recognition("1-15", order, s, width) for s in tuning] for width in WIDTHS]
        width = WIDTHS[np.mean(rates, axis=1).argmax()]
        for people, stream in product(groups, range(seed, seed + streams)):
            case = people, order, stream, width
            rows.append((*case, round(recognition(*case), 2)))
    return pd.DataFrame(rows, columns=["people", "order", "stream", "width", "recognition"])

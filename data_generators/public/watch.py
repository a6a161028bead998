"""Shoulder exercises recorded with a smartwatch, which the seglearn package ships."""

from importlib.util import find_spec
from pathlib import Path

import numpy as np

from ..stream import Stream
from .sources import MissingDataError

EXERCISES = {
    "PEN": "pendulum",
    "ABD": "abduction",
    "FEL": "forward elevation",
    "IR": "internal rotation",
    "ER": "external rotation",
    "TRAP": "trapezius extension",
    "ROW": "upright row",
}


def load_watch(*, seed: int = 0) -> list[Stream]:
    """Load ten people's shoulder exercises, the data of "Quick start".

    Each person did seven exercises with each arm. The signals are real, but the changes of
    exercise are not: the 14 recordings are joined end to end, shuffled anew for each person so
    that a model has no fixed order to learn.

    Parameters
    ----------
    seed : int
        Decides the orders.

    Returns
    -------
    list of Stream
        One for each of persons 1 to 10, at 50 Hz.

    Examples
    --------
    >>> streams = load_watch()
    >>> len(streams), streams[0].rate
    (10, 50.0)
    """
    # Found, not imported: seglearn's code is written for a much older scikit-learn.
    spec = find_spec("seglearn")
    if spec is None or spec.origin is None:
        raise MissingDataError("The watch data come with seglearn: pip install seglearn")
    path = Path(spec.origin).parent / "data" / "watch_dataset.npy"
    data = np.load(path, allow_pickle=True).item()
    names = np.array([EXERCISES[code] for code in data["y_labels"]], dtype=object)

    rng = np.random.default_rng(seed)
    streams = []
    for person in np.unique(data["subject"]).tolist():
        order = rng.permutation(np.flatnonzero(data["subject"] == person))
        recordings = [data["X"][i] for i in order]
        acc, gyro = np.hsplit(np.concatenate(recordings), 2)
        labels = np.repeat(names[data["y"][order]], [len(x) for x in recordings])
        streams.append(Stream(person, acc.copy(), gyro.copy(), labels, 50.0, f"person {person}"))
    return streams

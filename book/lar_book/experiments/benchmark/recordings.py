"""The six data sets in one form: frames with features, raw windows and labels."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from data_generators import Stream, load_actrectut, load_hapt, load_tug, load_watch
from lar_core import context_features, segment_table, window_labels, windows, wrist_features

from ..min_duration.decoders import HAPT_ACTIVITIES, HOP, WINDOW
from ..real_days import Day, extrasensory_days, mmash_days

Floats = NDArray[np.floating]
NEIGHBOURS = (-8, -4, -2, -1, 1, 2, 4, 8)  # frames whose features the forest sees in their order
NULL_CLASSES = ("empty", "other", "not tagged")
TUG_PEOPLE = {"development": range(1, 5), "test": range(5, 24)}


@dataclass(frozen=True, eq=False)
class Recording:
    """One recording as frames.

    Attributes
    ----------
    person : str
    labels : str array of shape (frames,)
    time : array of shape (frames,)
        The hour of the day for whole days, and otherwise the seconds since the recording began.
    plain, context : arrays of shape (frames, features)
        The papers' features of each frame alone, and those with its neighbours'.
    raw : array of shape (frames, channels, samples), or None
        The signal around each frame.
    breaks : sequence of int
    """

    person: str
    labels: NDArray[Any]
    time: Floats
    plain: Floats
    context: Floats
    raw: Floats | None = None
    breaks: Any = ()

    def pieces(self, values: NDArray[Any]) -> list[NDArray[Any]]:
        """Cut an array with a row per frame at the gaps."""
        return np.split(values, np.asarray(self.breaks, int))


def with_neighbours(plain: Floats) -> Floats:
    """Add the features of the `NEIGHBOURS`, and their mean and standard deviation nearby."""
    frames = np.arange(len(plain))
    shifted = [plain[(frames + offset).clip(0, len(plain) - 1)] for offset in NEIGHBOURS]
    return np.hstack([context_features(plain, (5, 15)), *shifted])


def from_signal(
    person: int, signal: Floats, labels: NDArray[Any], rate: float, sizes: tuple[int, int, int]
) -> Recording:
    """Frame a (samples, channels) signal. ``sizes`` are the window, the hop and the raw window."""
    window, hop, wide = sizes
    if signal.shape[1] == 6:
        plain = np.hstack([wrist_features(part, window, hop) for part in np.hsplit(signal, 2)])
    else:  # as in "Real gestures"
        cut = windows(signal, window, hop)
        plain = np.hstack([cut.mean(axis=1), cut.std(axis=1)])
    padded = np.pad(signal.astype(np.float32), [((wide - window + 1) // 2,) * 2, (0, 0)], "edge")
    raw = sliding_window_view(padded, wide, axis=0)[::hop][: len(plain)]
    y, time = window_labels(labels, window, hop).astype(str), np.arange(len(plain)) * hop / rate
    return Recording(str(person), y, time, plain, with_neighbours(plain), raw)


def from_streams(streams: Iterable[Stream], sizes: tuple[int, int, int]) -> list[Recording]:
    """Frame the accelerometer and gyroscope of each stream."""
    return [
        from_signal(s.person, np.hstack([s.acc, s.gyro]), s.labels, s.rate, sizes) for s in streams
    ]


def from_days(days: Sequence[Day]) -> list[Recording]:
    """Keep the features of "Real days". There is no raw signal."""
    return [
        Recording(
            d.person,
            d.labels.astype(str),
            d.hour % 24,
            d.features["paper"],
            d.features["context"],
            breaks=d.breaks,
        )
        for d in days
    ]


def watch() -> list[Recording]:
    """Frame the shoulder exercises: 2 s windows, every 1.34 s."""
    return from_streams(load_watch(seed=0), (WINDOW, HOP, WINDOW))


def hapt() -> list[Recording]:
    """Frame HAPT like the watch. Transitions and unlabelled time are the class "other"."""
    streams = (
        replace(s, labels=np.where(np.isin(s.labels, HAPT_ACTIVITIES), s.labels, "other"))
        for s in load_hapt()
    )
    return from_streams(streams, (WINDOW, HOP, WINDOW))


def actrectut() -> list[Recording]:
    """Frame the hand's sensor every 250 ms, with 4 s raw windows, in four blocks a person."""
    blocks = []
    for s in load_actrectut():
        gaps = segment_table(s.labels).query("activity == 'empty'")
        middles = ((gaps["start"] + gaps["end"]) // 2).to_numpy()
        cuts = middles[np.arange(1, 4) * len(middles) // 4]
        for part in zip(np.split(s.data[:, :5], cuts), np.split(s.labels, cuts), strict=True):
            blocks.append(from_signal(s.person, part[0], part[1], s.rate, (8, 8, 128)))
    return blocks


def tug(people: str = "test") -> list[Recording]:
    """Frame TUG at 50 Hz: 0.5 s windows every 0.2 s, with 2 s raw windows."""

    def halve(signal: Floats) -> np.ndarray:
        return windows(signal, 2, 2).mean(axis=1)

    streams = (
        replace(s, acc=halve(s.acc), gyro=halve(s.gyro), labels=s.labels[1::2], rate=s.rate / 2)
        for s in load_tug()
        if s.person in TUG_PEOPLE[people]
    )
    return from_streams(streams, (25, 10, 100))


DATA_SETS: dict[str, Callable[[], list[Recording]]] = {
    "watch": watch,
    "HAPT": hapt,
    "ActRecTut": actrectut,
    "TUG": tug,
    "MMASH": lambda: from_days(mmash_days("development") + mmash_days("test")),
    "ExtraSensory": lambda: from_days(extrasensory_days("development") + extrasensory_days("test")),
}


@lru_cache(maxsize=1)
def load(name: str) -> list[Recording]:
    """Return one of the `DATA_SETS`."""
    return DATA_SETS[name]()

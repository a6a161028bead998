"""The frames that a `DiaryModel` learns from: which they are, their labels, and their context."""

import warnings
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._base.numerics import Ints
from .._base.segments import select_frames
from ..features.belt_and_wrist import WRIST_FEATURES
from ..features.context import context_features, time_of_day
from .framing import SAME_RATE, Frames, check_frames, find_entries, label_frames

UNKNOWN = "unknown"
CONTEXT_SECONDS = (150, 600, 1800)


class DiaryFrames(NamedTuple):
    """Labelled frames, as `save_model` stores them. All but ``breaks`` have a row per frame.

    ``clock`` is the `time_of_day`, or has no columns. ``groups`` numbers the wearers from 0, or
    the diary days if there is one wearer: the parts to hold out.
    """

    features: NDArray[np.float32]
    labels: NDArray[Any]
    breaks: Ints
    clock: NDArray[np.floating]
    groups: Ints

    @classmethod
    def from_version_1(cls, features: NDArray, labels: NDArray, breaks: Ints) -> "DiaryFrames":
        """Complete what version 1 of the format stored, which had no clock and no days."""
        return cls(features, labels, breaks, features[:, :0], np.zeros(len(labels), np.int64))

    def select(self, keep: NDArray[np.bool_]) -> "DiaryFrames":
        """Keep some frames, with a break wherever others were left out."""
        kept, starts = select_frames(keep, self.breaks)
        features, labels, _, clock, groups = self
        return DiaryFrames(features[kept], labels[kept], starts[1:], clock[kept], groups[kept])


def labelled_frames(frames: Any, diaries: Any, blank: str) -> tuple[DiaryFrames, pd.Index, Frames]:
    """Return the wearers' labelled frames, the names of their groups, and the first's frames."""
    if not isinstance(frames, list | tuple):
        frames, diaries = [frames], [diaries]
    if not isinstance(diaries, list | tuple) or len(diaries) != len(frames) or not frames:
        raise ValueError("for several wearers, give a list of frames and a list with a diary each")
    parts = []
    for wearer, diary in zip(frames, diaries, strict=True):
        check_frames(wearer)
        _check_alike(wearer, frames[0])
        part, days = _one_wearer(wearer, diary, blank)
        parts.append(part)
    if len(parts) == 1:
        return part, pd.Index(days.tolist(), name="day"), frames[0]
    lengths = [len(part.labels) for part in parts]
    firsts = np.cumsum([0, *lengths[:-1]])
    breaks = [first + np.append(0, p.breaks) for first, p in zip(firsts, parts, strict=True)]
    joined = DiaryFrames(*map(np.concatenate, zip(*parts, strict=True)))._replace(
        breaks=np.concatenate(breaks)[1:], groups=np.repeat(np.arange(len(parts)), lengths)
    )
    return joined, pd.RangeIndex(len(parts), name="wearer"), frames[0]


def context_widths(seconds: float) -> tuple[int, ...]:
    """Return the odd numbers of frames, 3 or more, that are nearest to `CONTEXT_SECONDS`."""
    return tuple(sorted({2 * max(int(span / seconds / 2), 1) + 1 for span in CONTEXT_SECONDS}))


def forest_inputs(
    features: NDArray, breaks: Ints, widths: tuple[int, ...], clock: NDArray | None
) -> NDArray[np.float32]:
    """Return the features, the context of the first twelve at ``widths``, and the ``clock``."""
    columns: list[NDArray] = [features.astype(np.float32)]  # as they are stored
    if widths:
        first = columns[0][:, : len(WRIST_FEATURES)]
        columns.append(context_features(first, widths, breaks=breaks)[:, first.shape[1] :])
    return np.hstack(columns if clock is None else [*columns, clock], dtype=np.float32)


def _one_wearer(frames: Frames, diary: pd.DataFrame, blank: str) -> tuple[DiaryFrames, NDArray]:
    """Return the frames of the diary days, and of entries that run on past them; and the days."""
    labels, entry = label_frames(frames, diary, blank=blank), find_entries(frames, diary)
    found, first = np.unique(entry, return_index=True)
    days = np.unique(frames.day[first[found >= 0]])
    if missed := len(diary) - np.sum(found >= 0):
        warnings.warn(
            f"{missed} of the diary's {len(diary)} entries cover no frame of the recording; "
            "if the device was on then, check the dates and the time zone",
            stacklevel=4,
        )
    groups = np.searchsorted(days, frames.day, side="right") - 1
    features, clock = frames.features.astype(np.float32), time_of_day(frames.start)
    everything = DiaryFrames(features, labels, frames.breaks, clock.astype(np.float32), groups)
    return everything.select(np.isin(frames.day, days) | (entry >= 0)), days


def _check_alike(frames: Frames, first: Frames) -> None:
    if (frames.seconds, frames.features.shape[1]) != (first.seconds, first.features.shape[1]):
        raise ValueError("give frame_recording the same seconds= and features= for every wearer")
    if not 1 / SAME_RATE <= frames.rate / first.rate <= SAME_RATE:
        raise ValueError(
            f"one wearer's recording is at {first.rate:.3g} Hz and another's at "
            f"{frames.rate:.3g} Hz, which changes the features; resample one to match"
        )

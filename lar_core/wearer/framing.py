"""From a recording to frames with clock times, and from a diary to their labels."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from tqdm.auto import tqdm

from .._base.checks import as_non_negative, check_choice
from ..features.bank import feature_bank, sensor_channels
from ..features.belt_and_wrist import WRIST_FEATURES, wrist_features
from .recording import Recording
from .segment_tables import NOT_TAGGED, check_segments

SAME_RATE = 1.25  # rates within this factor count as one
_BLOCK = 2**20  # samples in memory as float64 at any time


@dataclass(frozen=True, eq=False)
class Frames:
    """The windows of a recording, from :func:`frame_recording`. See "Your own recording".

    Attributes
    ----------
    features : ndarray of shape (frames, features)
        The twelve :func:`wrist_features`, with the derivative per second and not per sample. With
        the bank, its 83 follow. :func:`frame_epochs` has features of its own.
    start, end : DatetimeIndex of shape (frames,)
        Clock times. A frame ends where the next starts, except at a break.
    day : ndarray of datetime64[D], shape (frames,)
    breaks : ndarray of shape (breaks,)
        The frames at which the recording resumes after a gap.
    seconds, rate : float
        The window that was asked for, and the recording's rate in Hz.
    """

    features: NDArray[np.float64]
    start: pd.DatetimeIndex
    end: pd.DatetimeIndex
    day: NDArray[np.datetime64]
    breaks: NDArray[np.int64]
    seconds: float
    rate: float

    def __len__(self) -> int:
        return len(self.features)

    def __repr__(self) -> str:
        return f"Frames({len(self)} of {self.seconds:g} s, on {len(np.unique(self.day))} days)"


def frame_recording(
    recording: Recording | Sequence[Recording],
    *,
    seconds: float = 10.0,
    day_starts: float = 0.0,
    features: str = "wrist",
) -> Frames:
    """Cut a recording into windows, end to end, and describe each. See "Your own recording".

    No window spans a gap: what is left before one, less than a window, is dropped.

    Parameters
    ----------
    recording : Recording, or a list of them
        A list, such as a file for each day, needs one rate and zone and must not overlap in time.
    seconds : float
        The length of a window.
    day_starts : float
        The hour at which one day gives way to the next: 4 suits someone who is up past midnight.
    features : {"wrist", "bank"}
        Paper 2's twelve features, or those and :func:`feature_bank`'s `SBHAR_KINDS` of the three
        axes and the magnitude. The bank tells similar movements apart better, but is slower.

    Examples
    --------
    >>> noon = pd.Timestamp("2024-05-13 12:00")
    >>> recording = Recording(np.ones((300, 3), "float32"), np.arange(300) / 10, 10.0, start=noon)
    >>> frame_recording(recording).features.shape
    (3, 12)
    """
    check_choice(features, "features", ("wrist", "bank"))
    if isinstance(recording, list | tuple) and recording:
        options: dict[str, Any] = {
            "seconds": seconds,
            "day_starts": day_starts,
            "features": features,
        }
        return _join([frame_recording(r, **options) for r in recording])
    if not isinstance(recording, Recording):
        raise ValueError(f"recording must come from read_recording, not {type(recording).__name__}")
    if recording.start is None:
        raise ValueError(
            "the recording has no clock time, so it cannot be matched with a diary; "
            "pass start= to read_recording"
        )
    window = round(as_non_negative(seconds, "seconds") * recording.rate)
    if window < 2:
        raise ValueError(f"{seconds:g} s at {recording.rate:g} Hz is fewer than two samples")
    edges = np.concatenate([[0], recording.breaks, [len(recording.acc)]]).astype(np.int64)
    counts = np.diff(edges) // window
    if not counts.any():
        raise ValueError(f"no unbroken piece of the recording is as long as seconds={seconds:g}")

    tables, starts, ends = [], [], []
    step = max(_BLOCK // window, 1) * window
    with tqdm(total=int(counts.sum()), desc="features", unit=" frames", delay=1) as bar:
        for first, count in zip(edges[:-1][counts > 0], counts[counts > 0], strict=True):
            last = first + count * window
            for at in range(first, last, step):
                block = recording.acc[at : min(at + step, last)]
                tables.append(_describe(block, window, recording.rate, features))
                bar.update(len(tables[-1]))
            starts.append(recording.time[first:last:window])
            end = recording.time[last - 1] + 1 / recording.rate
            ends.append(np.append(starts[-1][1:], end))
    X = np.concatenate(tables)
    start, end = (recording.clock(np.concatenate(t).round(3)) for t in (starts, ends))
    day, breaks = days_of(start, day_starts), np.cumsum(counts[counts > 0])[:-1]
    return Frames(X, start, end, day, breaks, float(seconds), float(recording.rate))


def days_of(start: pd.DatetimeIndex, day_starts: float) -> NDArray[np.datetime64]:
    """Return the day of each time, where days begin at the hour ``day_starts``."""
    if as_non_negative(day_starts, "day_starts") >= 24:
        raise ValueError(f"day_starts must be an hour below 24, not {day_starts}")
    return (start.tz_localize(None) - pd.Timedelta(hours=day_starts)).to_numpy().astype("M8[D]")


def _describe(acc: NDArray, window: int, rate: float, features: str) -> NDArray[np.float64]:
    wrist = wrist_features(acc, window, window)
    wrist[:, WRIST_FEATURES.index("derivative_magnitude")] *= rate
    if features == "wrist":
        return wrist
    channels, triples = sensor_channels({"acc": acc})
    return np.hstack([wrist, feature_bank(channels, rate, window, window, triples=triples)])


def _join(parts: list[Frames]) -> Frames:
    if len(zones := {str(part.start.tz) for part in parts}) > 1:
        raise ValueError(f"the recordings' zones are {sorted(zones)}; give each the same timezone=")
    rates = [part.rate for part in parts]
    if max(rates) > SAME_RATE * min(rates):
        raise ValueError(f"the rates run from {min(rates):.3g} to {max(rates):.3g} Hz; resample")
    parts = sorted(parts, key=lambda part: part.start[0])
    for before, after in pairwise(parts):
        if after.start[0] < before.end[-1]:
            raise ValueError(f"two of the recordings overlap, from {after.start[0]}")
    firsts = np.cumsum([0, *map(len, parts[:-1])])
    breaks = [first + np.append(0, p.breaks) for first, p in zip(firsts, parts, strict=True)]
    return Frames(
        np.concatenate([part.features for part in parts]),
        parts[0].start.append([part.start for part in parts[1:]]),
        parts[0].end.append([part.end for part in parts[1:]]),
        np.concatenate([part.day for part in parts]),
        np.concatenate(breaks)[1:],
        parts[0].seconds,
        float(np.mean(rates)),
    )


def label_frames(
    frames: Frames, diary: pd.DataFrame, *, blank: str = NOT_TAGGED
) -> NDArray[np.object_]:
    """Give each frame the activity at its middle, by the diary. See "Your own recording".

    Parameters
    ----------
    frames : Frames
    diary : DataFrame
        ``start``, ``end`` and ``activity``, as from `read_diary`. Either both the diary and
        the recording have a time zone, or neither has.
    blank : str
        The label of time outside the diary's entries.

    Returns
    -------
    ndarray of shape (frames,)

    Examples
    --------
    >>> noon = pd.Timestamp("2024-05-13 12:00")
    >>> recording = Recording(np.ones((300, 3), "float32"), np.arange(300) / 10, 10.0, start=noon)
    >>> diary = pd.DataFrame({"start": [noon], "end": [noon + pd.Timedelta("20s")]})
    >>> label_frames(frame_recording(recording), diary.assign(activity="eat")).tolist()
    ['eat', 'eat', 'not tagged']
    """
    entry = find_entries(frames, diary)
    return np.array([*map(str, diary["activity"]), blank], dtype=object)[entry]


def find_entries(frames: Frames, diary: pd.DataFrame) -> NDArray[np.int64]:
    """Return the position in the diary of the entry at each frame's middle, or -1."""
    check_frames(frames)
    start, end = check_segments(diary, "diary")
    if (start.tz is None) != (frames.start.tz is None):
        has, lacks = ("recording", "diary") if start.tz is None else ("diary", "recording")
        raise ValueError(
            f"the {has} has a time zone ({start.tz or frames.start.tz}) but the {lacks} has none; "
            "give read_recording and read_diary the same one, such as timezone='Europe/London'"
        )
    middle = frames.start + (frames.end - frames.start) / 2
    order = start.argsort()
    before = start[order].as_unit("ns").searchsorted(middle.as_unit("ns"), side="right") - 1
    entry = np.where((before >= 0) & (middle < end[order[before]]), order[before], -1)
    if (entry < 0).all():
        raise ValueError(
            f"the diary ({_span(start, end)}) does not overlap the recording "
            f"({_span(frames.start, frames.end)}), or only its gaps. Is one in another time zone? "
            "Pass timezone= to read_recording and read_diary. If the dates differ, check dayfirst="
        )
    return entry


def check_frames(frames: Frames) -> None:
    """Refuse anything but `Frames`."""
    if not isinstance(frames, Frames):
        raise ValueError(
            f"frames must come from frame_recording or frame_epochs, not {type(frames).__name__}"
        )


def _span(start: pd.DatetimeIndex, end: pd.DatetimeIndex) -> str:
    return f"{start.min():%Y-%m-%d %H:%M} to {end.max():%Y-%m-%d %H:%M %Z}".strip()

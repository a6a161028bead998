"""From samples or epochs to frames with clock times, and from a diary to their labels and back."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from tqdm.auto import tqdm

from .._base.checks import as_non_negative, check_choice
from .._base.labels import as_labels, segment_bounds
from .._base.numerics import Floats, Ints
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

    features: Floats
    start: pd.DatetimeIndex
    end: pd.DatetimeIndex
    day: NDArray[np.datetime64]
    breaks: Ints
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
        frame = partial(frame_recording, seconds=seconds, day_starts=day_starts, features=features)
        return _join([frame(part) for part in recording])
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
    day, breaks = _days_of(start, day_starts), np.cumsum(counts[counts > 0])[:-1]
    return Frames(X, start, end, day, breaks, float(seconds), float(recording.rate))


def frame_epochs(
    epochs: pd.DataFrame,
    *,
    seconds: float | None = None,
    max_gap: float = 600.0,
    day_starts: float = 0.0,
) -> Frames:
    """Pool a table of numbers into frames for a :class:`DiaryModel`. See "Your own recording".

    The features are each column's mean, then its standard deviation, then its maximum. Columns
    are taken in the order of their names, so two files need only have the same ones.

    Parameters
    ----------
    epochs : DataFrame
        Numbers indexed by clock time, as from `read_epochs`.
    seconds : float, optional
        The length of a frame. By default 30, or that of an epoch if it is longer.
    max_gap : float
        A hole of more seconds than this is a break. A shorter one goes to the frame before it.
    day_starts : float
        As in :func:`frame_recording`.

    Examples
    --------
    >>> minutes = pd.date_range("2024-05-13 12:00", periods=4, freq="min")
    >>> frame_epochs(pd.DataFrame({"steps": [0, 0, 80, 100]}, minutes), seconds=120).features
    array([[  0.,   0.,   0.],
           [ 90.,  10., 100.]])
    """
    if not isinstance(epochs, pd.DataFrame) or not isinstance(epochs.index, pd.DatetimeIndex):
        raise ValueError("epochs must be a DataFrame indexed by clock time, as from read_epochs")
    if words := [name for name, kind in epochs.dtypes.items() if kind.kind not in "biuf"]:
        raise ValueError(f"the columns {words} are not numbers; drop them")
    if epochs.index.hasnans or epochs.index.nunique() < 2 or epochs.empty:
        raise ValueError("epochs needs a column, a time for every row, and two different times")
    values = epochs.sort_index().astype(float)[sorted(epochs.columns, key=str)]
    values = values.where(np.isfinite(values))
    if empty := values.columns[values.isna().all()].tolist():
        raise ValueError(f"the columns {empty} have no values; drop them")
    epoch = values.index.unique().to_series().diff().median().total_seconds()
    seconds = max(30.0, epoch) if seconds is None else as_non_negative(seconds, "seconds")
    if seconds < epoch:
        raise ValueError(f"seconds={seconds:g} is shorter than an epoch, {epoch:g} s")
    if repeats := values.index.duplicated().sum():
        warnings.warn(f"{repeats:,} rows have the time of another; they are pooled", stacklevel=2)
    values, length = values.dropna(how="all"), pd.Timedelta(seconds=seconds)
    rows = values.groupby(values.index - (values.index - values.index[0].normalize()) % length)
    table = pd.concat([rows.mean(), rows.std(ddof=0), rows.max()], axis=1, ignore_index=True)
    if holes := table.isna().any(axis=1).sum():
        warnings.warn(f"{holes:,} frames lack a measure, and get its median", stacklevel=2)
    start = pd.DatetimeIndex(table.index).rename(None)
    lost = (start[1:] - start[:-1] - length).total_seconds()
    gap = np.append(lost > as_non_negative(max_gap, "max_gap"), True)
    end = (start + length).where(gap, start[1:].append(start[-1:]))
    X, breaks = table.fillna(table.median()).to_numpy(), np.flatnonzero(gap[:-1]) + 1
    return Frames(X, start, end, _days_of(start, day_starts), breaks, float(seconds), 1 / epoch)


def _days_of(start: pd.DatetimeIndex, day_starts: float) -> NDArray[np.datetime64]:
    """Return the day of each time, where days begin at the hour ``day_starts``."""
    if as_non_negative(day_starts, "day_starts") >= 24:
        raise ValueError(f"day_starts must be an hour below 24, not {day_starts}")
    return (start.tz_localize(None) - pd.Timedelta(hours=day_starts)).to_numpy().astype("M8[D]")


def _describe(acc: NDArray, window: int, rate: float, features: str) -> Floats:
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


def find_entries(frames: Frames, diary: pd.DataFrame) -> Ints:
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


def diary_from_ids(
    frames: Frames, ids: ArrayLike, names: Mapping[Any, str] | None = None
) -> pd.DataFrame:
    """Turn discovered ids into a diary. See "Your own recording".

    Parameters
    ----------
    frames : Frames
    ids : array_like of shape (frames,)
    names : dict, optional
        The wearer's name for each id. Several may share one, and an id without one is left blank.
        By default the names are "id 0", "id 1" and so on, to look at before naming them.

    Returns
    -------
    DataFrame
        ``start``, ``end`` and ``activity``, as from `read_diary`. No entry spans a gap.
    """
    check_frames(frames)
    given = as_labels(ids, "ids").tolist()
    if len(given) != len(frames):
        raise ValueError(f"there are {len(frames)} frames, but {len(given)} ids")
    names = {k: f"id {k}" for k in given} if names is None else names
    if not names or not set(names) <= set(given):
        raise ValueError(f"names must name some of the ids {sorted(set(given))}, not {list(names)}")
    labels = np.array([names.get(k) for k in given], dtype=object)
    first = np.union1d(segment_bounds(labels)[0], frames.breaks).astype(int)
    last = np.append(first[1:], len(labels)) - 1
    table = {"start": frames.start[first], "end": frames.end[last], "activity": labels[first]}
    return pd.DataFrame(table).dropna().reset_index(drop=True)

"""A bank of named features of windows, and ready-made sets. See "Rhythm: spectral features"."""

from collections.abc import Iterator, Mapping, Sequence
from types import MappingProxyType

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from .._base.checks import (
    as_acceleration,
    as_frames,
    as_non_negative,
    as_positive,
    as_signal,
    check_choice,
)
from .._base.numerics import Floats, check_no_overflow
from .bank_formulas import KINDS, Batch
from .signals import magnitude, windows

BLOCK_SAMPLES = 2**16  # of one channel in a batch, so that memory does not grow with a recording

FEATURE_KINDS = MappingProxyType({name: kind.domain for name, kind in KINDS.items()})

# Paper 3's Table II, in its order.
SBHAR_KINDS = (
    *("mean", "std", "mad", "max", "min", "skewness", "kurtosis", "peak_frequency", "energy"),
    *("sma", "entropy", "iqr", "burg", "correlation", "mean_frequency", "band_energy", "angle"),
)

# Paper 4 names five of its kinds and counts 265 columns; the rest of these lists is our choice.
_EVERY_SENSOR = (
    *("std", "max", "min", "skewness", "kurtosis", "mean_abs_diff", "crossing_rate"),
    *("autocorrelation", "peak_frequency", "mean_frequency", "spectral_slope"),
    *("spectral_variance", "spectral_kurtosis", "spectral_entropy"),
)
_MOTION_KINDS = ("mean", "median", "iqr", "rms", "slope", *_EVERY_SENSOR, "sma", "correlation")
_SOUND_KINDS = (
    *_EVERY_SENSOR,
    *("range", "mean_deviation", "log_variance", "time_centroid", "crest_factor"),
    *("median_frequency", "spectral_rolloff", "spectral_skewness", "band_energy"),
)


def feature_bank(
    channels: Mapping[str, ArrayLike] | pd.DataFrame,
    rate: float,
    window: int,
    hop: int,
    *,
    kinds: Sequence[str] = SBHAR_KINDS,
    triples: Mapping[str, Sequence[str]] | None = None,
) -> pd.DataFrame:
    """Compute features of each window of each channel; see "Rhythm: spectral features".

    Parameters
    ----------
    channels : mapping of name to array of shape (samples,), or DataFrame with a column for each
        All of one length and rate. For sensors at different rates, call once for each.
    rate : float
        Samples a second.
    window, hop : int
        In samples, as in `windows`.
    kinds : sequence of str
        Keys of `FEATURE_KINDS`, which gives the domain of each. Paper 3's by default.
    triples : mapping of name to three channel names, optional
        The x, y and z of each sensor. Three-axis kinds are computed for these alone.

    Returns
    -------
    DataFrame with a row per window
        Columns are named like ``"acc_x:std"`` and ``"acc:correlation_xy"``.

    Notes
    -----
    Moments divide by the number of samples; ``kurtosis`` is the excess over a Gaussian's; ``mad``
    is the median distance from the median; ``entropy`` is in bits, of a 10-bin histogram;
    ``energy`` is the mean square. ``burg`` and the spectrum are of the window less its mean.
    ``mean_frequency`` weighs by power, and ``band_energy`` splits the variance at ``rate / 12``
    and ``rate / 6``. ``sma`` is the mean of ``|x| + |y| + |z|``; ``angle`` is in radians, from the
    mean vector to each axis. What a constant window leaves undefined is 0, and a zero vector is
    at right angles to every axis.

    ``slope`` (a second) and ``spectral_slope`` (of the root of the power, a hertz) are fitted by
    least squares. ``crossing_rate`` counts crossings of the mean a second, ``autocorrelation`` is
    at a lag of one sample, and ``log_variance`` is in decibels. ``time_centroid`` is the time in
    seconds about which the variance balances, and ``crest_factor`` the furthest sample from the
    mean in standard deviations. The other spectral kinds treat power as a distribution over
    frequencies, of which ``spectral_rolloff`` is the 95th percentile.

    Examples
    --------
    >>> feature_bank({"x": [0, 2, 4, 4]}, 50, 2, 2, kinds=["mean", "std"])
       x:mean  x:std
    0     1.0    1.0
    1     4.0    0.0
    """
    rate = as_positive(rate, "rate")
    if isinstance(kinds, str) or not len(kinds) or len(set(kinds)) < len(kinds):
        raise ValueError(f"kinds must be a list of distinct names, not {kinds!r}")
    for kind in kinds:
        check_choice(kind, "each kind", tuple(KINDS))
    cut = {name: windows(signal, window, hop) for name, signal in _as_channels(channels).items()}
    joint = [kind for kind in kinds if KINDS[kind].domain == "three-axis"]
    single = [kind for kind in kinds if kind not in joint]
    jobs = [(name, [view], single) for name, view in cut.items() if single]
    for name, axes in (triples or {}).items():
        if len(axes) != 3 or not set(axes) <= set(cut):
            raise ValueError(f"triple {name!r} must name three of the channels, not {axes!r}")
        if joint:
            jobs.append((name, [cut[axis] for axis in axes], joint))
    if not jobs:
        raise ValueError(f"the three-axis kinds {joint} need triples")

    columns = [f"{name}:{column}" for name, _, wanted in jobs for column in _columns(wanted)]
    table = np.vstack([_compute(views, rate, wanted) for _, views, wanted in jobs])
    check_no_overflow(table)
    return pd.DataFrame(table.T, columns=columns, copy=False)


def sbhar_features(
    acc: ArrayLike, gyro: ArrayLike, *, rate: float = 50, window: int = 128, hop: int = 64
) -> pd.DataFrame:
    """Compute paper 3's features (Table II); see "The dictionary on real data".

    The paper counts 156 without saying of which signals. Here six axes and two magnitudes give
    19 values each, and the two sensors 7 three-axis values each: 166 in all.

    Parameters
    ----------
    acc, gyro : array of shape (samples, 3)
    rate, window, hop
        As in `feature_bank`. The defaults are 2.56 s windows that overlap by half.

    Returns
    -------
    DataFrame of shape (windows, 166)

    Examples
    --------
    >>> sbhar_features(np.ones((256, 3)), np.zeros((256, 3))).shape
    (3, 166)
    """
    channels, triples = sensor_channels({"acc": acc, "gyro": gyro})
    return feature_bank(channels, rate, window, hop, triples=triples)


def gesture_features(
    acc: ArrayLike,
    gyro: ArrayLike | None = None,
    mag: ArrayLike | None = None,
    sound: ArrayLike | None = None,
    *,
    rate: float = 100,
    sound_rate: float = 8000,
    seconds: float = 0.25,
) -> pd.DataFrame:
    """Compute paper 4's features of windows that do not overlap; see "One HMM per activity".

    Each motion sensor gives 80 columns (19 for each axis and the magnitude, 4 for the axes
    together) and sound gives 25: 265 in all, of 30 kinds, which `feature_bank` defines.

    Parameters
    ----------
    acc, gyro, mag : array of shape (samples, 3)
    sound : array of shape (sound samples,)
        All start together, and must end within a window of each other.
    rate, sound_rate : float
        Samples a second of the motion sensors, and of the sound.
    seconds : float
        Window i starts at the last sample at or before ``i * seconds``, so sensors stay in step.
        At 50 Hz a window holds 12 samples, and one sample in 25 falls between windows.

    Returns
    -------
    DataFrame with a row for each window that every sensor completes
        Columns are named like ``"acc_y:max"`` and ``"sound:spectral_slope"``.

    Examples
    --------
    >>> still = np.zeros((100, 3))
    >>> gesture_features(still, still, still, np.zeros(8000)).shape
    (4, 265)
    """
    sensors = {"acc": acc} | {k: v for k, v in [("gyro", gyro), ("mag", mag)] if v is not None}
    motion, triples = sensor_channels(sensors)
    jobs: list[tuple[dict[str, NDArray], float, Sequence[str], dict[str, list[str]] | None]]
    jobs = [(motion, as_non_negative(rate, "rate"), _MOTION_KINDS, triples)]
    if sound is not None:
        heard = _as_channels({"sound": sound})
        jobs.append((heard, as_non_negative(sound_rate, "sound_rate"), _SOUND_KINDS, None))
    spans: dict[str, float] = {}  # in windows
    for channels, hertz, _, _ in jobs:
        if round(as_non_negative(seconds, "seconds") * hertz, 6) < 2:
            raise ValueError(f"a window of {seconds} s at {hertz:g} Hz has under two samples")
        spans |= {name: round(len(x) / (seconds * hertz), 6) for name, x in channels.items()}
    short, long = min(spans, key=spans.__getitem__), max(spans, key=spans.__getitem__)
    if spans[long] - spans[short] > 1:
        raise ValueError(
            f"{short} lasts {spans[short] * seconds:g} s but {long} {spans[long] * seconds:g} s; "
            "check rate and sound_rate"
        )
    count = int(spans[short])
    if not count:
        raise ValueError(f"{short} is shorter than one window of {seconds} s")
    tables = []
    for channels, hertz, kinds, axes in jobs:
        starts = (np.arange(count + 1) * (seconds * hertz)).round(6).astype(np.int64)
        window = int(starts[1])
        even = starts[-1] == count * window  # then a slice serves, and nothing is copied
        kept = slice(starts[-1]) if even else (starts[:-1, None] + np.arange(window)).ravel()
        cut = {name: signal[kept] for name, signal in channels.items()}
        tables.append(feature_bank(cut, hertz, window, window, kinds=kinds, triples=axes))
    return pd.concat(tables, axis=1)


def shape_features(
    signal: ArrayLike,
    window: int = 8,
    hop: int = 4,
    *,
    prepare: str = "scaled",
    differences: bool = True,
) -> Floats:
    """Describe one cut-out gesture by short means, and where they are heading.

    "Real gestures" classifies these with
    ``MultiHMMClassifier(16, topology="left-right", min_variance=0.25)``.

    Parameters
    ----------
    signal : array_like of shape (samples, channels)
    window, hop : int
        In samples. The defaults are 160 ms every 80 ms at 50 Hz.
    prepare : {"scaled", "centred", "raw"}
        Whether each channel first loses its own mean and standard deviation, its mean, or neither.
    differences : bool
        Whether each mean's slope from frame to frame follows the means.

    Returns
    -------
    ndarray of shape (frames, 2 * channels), or (frames, channels) without differences

    Examples
    --------
    >>> shape_features([[0], [0], [4], [4]], 2, 2)
    array([[-1.,  2.],
           [ 1.,  2.]])
    """
    check_choice(prepare, "prepare", ("scaled", "centred", "raw"))
    values = as_frames(signal, "signal")
    if prepare != "raw":
        values = values - values.mean(axis=0)
    if prepare == "scaled":
        values = values / values.std(axis=0).clip(min=1e-9)
    means = windows(values, window, hop).mean(axis=1)
    slopes = np.gradient(means, axis=0) if len(means) > 1 else np.zeros_like(means)
    return np.hstack([means, slopes]) if differences else means


def sensor_channels(
    sensors: Mapping[str, ArrayLike],
) -> tuple[dict[str, NDArray], dict[str, list[str]]]:
    """Return the axes and magnitude of each sensor as channels, and the names of its axes."""
    channels: dict[str, NDArray] = {}
    triples = {}
    for sensor, signal in sensors.items():
        values = as_acceleration(signal, sensor)
        triples[sensor] = [f"{sensor}_{axis}" for axis in "xyz"]
        channels.update(zip(triples[sensor], values.T, strict=True))
        channels[f"{sensor}_magnitude"] = magnitude(values)
    return channels, triples


def _as_channels(channels: Mapping[str, ArrayLike] | pd.DataFrame) -> dict[str, NDArray]:
    if not isinstance(channels, Mapping | pd.DataFrame):
        raise ValueError(
            "channels must be a DataFrame or map names to signals, such as {'x': acc[:, 0]}, "
            f"not {type(channels).__name__}"
        )
    if not 0 < len(set(channels)) == len(channels.keys()):
        raise ValueError(f"channels must have at least one name, each once, not {list(channels)}")
    signals = {name: as_signal(signal, f"channel {name!r}") for name, signal in channels.items()}
    shapes = {name: signal.shape for name, signal in signals.items()}
    if len(set(shapes.values())) > 1 or any(len(shape) != 1 for shape in shapes.values()):
        raise ValueError(f"channels must be 1-D and of one length, but their shapes are {shapes}")
    return signals


def _columns(kinds: list[str]) -> Iterator[str]:
    for kind in kinds:
        yield from [f"{kind}_{part}" for part in KINDS[kind].parts] or [kind]


def _compute(views: list[NDArray], rate: float, kinds: list[str]) -> NDArray:
    """Return the (columns, windows) features of one channel's windows, or of three axes'."""
    count, window = views[0].shape
    step, blocks = max(BLOCK_SAMPLES // window, 1), []
    for start in range(0, count, step):
        values = np.array([view[start : start + step] for view in views], order="C")
        batch = Batch(values if len(views) == 3 else values[0], rate)
        blocks.append(np.vstack([KINDS[kind].compute(batch) for kind in kinds]))
    return np.hstack(blocks)

"""Accelerometer signals made from bouts of simple movements, for a sensor worn anywhere.

A signal is gravity, seen from the posture, plus a rhythm with harmonics, irregular sway and
noise. It is a sketch of the physics, not a biomechanical model.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter1d
from scipy.signal import lfilter
from scipy.spatial.transform import Rotation

SHORTEST_BOUT = 2.0  # seconds


@dataclass(frozen=True)
class Movement:
    """How a simple movement looks to an upright sensor, whose y axis points up. Sizes are in g."""

    lean: tuple[float, float] = (0, 0)  # degrees that gravity moves towards z, and towards x
    frequency: float = 0  # of the rhythm, in Hz
    amplitude: tuple[float, float, float] = (0, 0, 0)  # of the rhythm along x, y and z
    harmonics: tuple[float, ...] = ()  # size of each multiple of the frequency; none if no rhythm
    sway: float = 0  # standard deviation of the irregular motion
    sway_time: float = 0.3  # seconds over which that motion keeps its direction
    vibration: float = 0  # standard deviation of shaking too fast for the sensor to follow


def draw_bouts(
    mixture: Mapping[str, tuple[float, float]], samples: int, rate: float, rng: np.random.Generator
) -> pd.DataFrame:
    """Fill ``samples`` samples with bouts, as a table of start, end (exclusive) and movement.

    ``mixture`` gives each movement's expected share of the time and its median bout in seconds.
    Bout lengths are log-normal. Two bouts of one movement may follow each other.
    """
    share, seconds = np.array(list(mixture.values())).T
    chance = share / seconds  # long bouts must start less often to keep their share
    shortest = round(SHORTEST_BOUT * rate)
    kinds = rng.choice(len(mixture), samples // shortest + 1, p=chance / chance.sum())
    lengths = np.maximum(seconds[kinds] * rate * rng.lognormal(0, 0.6, len(kinds)), shortest)
    ends = np.cumsum(lengths.astype(np.int64))
    ends = np.append(ends[ends <= samples - shortest], samples)
    names = np.array(list(mixture))[kinds[: len(ends)]]
    return pd.DataFrame({"start": np.append(0, ends[:-1]), "end": ends, "movement": names})


def synthesise(
    bouts: pd.DataFrame,
    movements: Mapping[str, Movement],
    rate: float,
    rng: np.random.Generator,
    *,
    pace: float,
    vigour: float,
) -> NDArray[np.float64]:
    """Return the (samples, 3) acceleration in g that an ideal, upright sensor feels in ``bouts``.

    ``pace`` scales every frequency and ``vigour`` every size. Both vary a little more from bout
    to bout, as does the posture.
    """
    lengths = (bouts["end"] - bouts["start"]).to_numpy()
    kinds = [movements[name] for name in bouts["movement"]]
    forward, side = np.radians(rng.normal([kind.lean for kind in kinds], 4)).T
    up = np.array([np.sin(side), np.cos(side) * np.cos(forward), np.cos(side) * np.sin(forward)])
    # A change of posture takes about a second.
    acc = uniform_filter1d(np.repeat(up, lengths, axis=1), round(rate), mode="nearest")
    for kind, start, n in zip(kinds, bouts["start"], lengths, strict=True):
        motion = kind.sway * draw_wander((3, n), kind.sway_time * rate, rng)
        if kind.harmonics:
            motion += draw_rhythm(kind, n, rate, pace * rng.lognormal(0, 0.04), rng)
        if kind.vibration:
            motion += kind.vibration * rng.standard_normal((3, n))
        acc[:, start : start + n] += vigour * rng.lognormal(0, 0.15) * motion
    return acc.T


def record(
    acc: NDArray[np.float64], rng: np.random.Generator, *, tilt: float, noise: float, limit: float
) -> NDArray[np.float32]:
    """Return what a real sensor reports of ``acc``, shape (samples, 3).

    It is worn askew (by about ``tilt`` degrees round each axis), adds noise of standard deviation
    ``noise`` and reads no further than ``limit`` either way.
    """
    askew = Rotation.from_rotvec(rng.normal(0, tilt, 3), degrees=True).as_matrix()
    reading = noise * rng.standard_normal(acc.shape, dtype=np.float32)
    reading += acc @ askew
    return reading.clip(-limit, limit)


def draw_wander(shape: tuple[int, int], memory: float, rng: np.random.Generator) -> NDArray:
    """Return rows of noise that settle at variance 1 and forget in ``memory`` samples."""
    keep = np.exp(-1 / memory)
    return lfilter([np.sqrt(1 - keep**2)], [1, -keep], rng.standard_normal(shape))


def draw_rhythm(
    kind: Movement, n: int, rate: float, pace: float, rng: np.random.Generator
) -> NDArray:
    """Return (3, n) samples of a rhythm whose tempo and size drift, as no two steps are alike."""
    tempo, size = draw_wander((2, n), 2 * rate, rng)
    phase = 2 * np.pi * np.cumsum(kind.frequency * pace * (1 + 0.03 * tempo)) / rate
    # The body rocks sideways once in two steps, and surges a quarter of a step before it rises.
    phases = np.array([phase / 2, phase, phase + np.pi / 2])
    wave = sum(h * np.sin(k * phases) for k, h in enumerate(kind.harmonics, start=1))
    return np.array(kind.amplitude)[:, None] * (1 + 0.1 * size) * wave

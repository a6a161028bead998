"""What a phone strapped to the wrist senses while the forearm goes through a list of phases.

One moving pose gives all three inertial signals, so they agree with each other. The phone's y axis
points along the forearm and its z axis out of the back of the wrist.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.signal import lfilter

from ._gesture_scripts import Phase, Sound

RATE, SOUND_RATE = 100, 8000
FOREARM, GRAVITY = 0.27, 9.81  # metres; metres a second squared
EARTH_FIELD = np.array([0.0, 26.0, -35.0])  # microtesla to the east, to the north and upwards
_JOLT = np.exp(-np.arange(8) / 2) * np.cos(2.0 * np.arange(8))  # a knock that rings for 80 ms


@dataclass(frozen=True, eq=False)
class Setting:
    """How the phone sits and what surrounds it."""

    strap: NDArray[np.float64]  # (3, 3) rotation from the forearm's axes to the phone's
    field_bias: NDArray[np.float64]  # (3,) microtesla left after the compass is calibrated
    room: Sound


def samples_in(phase: Phase) -> int:
    """Return the number of inertial samples that a phase lasts."""
    return round(phase.seconds * RATE)


def sense(
    start: Sequence[float], phases: Sequence[Phase], setting: Setting, rng: np.random.Generator
) -> tuple[NDArray, NDArray, NDArray, NDArray]:
    """Return acceleration, rotation and magnetic field, each (n, 3), and (80 n,) of sound."""
    ratio, n = SOUND_RATE // RATE, sum(map(samples_in, phases))
    pose, sway, knocks = np.empty((n, 4)), np.empty(n), np.zeros(n)
    sound = _noise(setting.room, n * ratio, rng)
    at, before = 0, np.array(start, dtype=float)
    for phase in phases:
        m = samples_in(phase)
        here, step = slice(at, at + m), np.arange(m)
        pose[here] = before + np.outer(_ease(step / min(m, 1.2 * RATE)), phase.pose - before)
        beats = np.zeros(1)
        if phase.beats:
            count = int(2 * phase.seconds * phase.beats) + 3
            gaps = RATE / phase.beats * rng.lognormal(0, phase.uneven, count)
            beats = np.cumsum(gaps) - gaps[0] * rng.random()
            cycle = np.interp(step, np.append(beats[0] - gaps[0], beats), np.arange(count + 1))
            fade = _ease(np.minimum(step, m - step) / 20)  # so that phases join smoothly
            pose[here] += np.outer(fade * np.cos(2 * np.pi * cycle), phase.shake)
        hits = np.zeros(m)
        struck = beats[beats < m].astype(int)
        hits[struck] = rng.lognormal(0, 0.3, len(struck))
        knocks[here], sway[here] = phase.jolt * hits, phase.sway
        if phase.sound:
            heard = _noise(phase.sound, m * ratio, rng)
            if phase.sound.decay:
                keep = np.exp(-1 / (phase.sound.decay * RATE))
                heard *= lfilter([1], [1, -keep], hits).repeat(ratio)
            sound[at * ratio : (at + m) * ratio] += heard
        at, before = at + m, np.array(phase.pose)
    pose[:, :3] += _drift(sway, rng)
    signals = _inertial(pose)
    signals[0] += np.outer(np.convolve(knocks, _JOLT)[:n], [0.4, 0.3, 0.85])
    noise = np.array([0.006, 0.004, 0.5])[:, None, None] * rng.standard_normal((3, n, 3))
    acc, gyro, mag = signals @ setting.strap + noise
    return acc, gyro, mag + setting.field_bias, sound.clip(-1, 1, out=sound)


def _inertial(pose: NDArray) -> NDArray:
    """Return (3, n, 3): what an ideal accelerometer, gyroscope and magnetometer make of a pose."""
    angles = np.radians(pose[:, :3])
    (rise, twist, swing), speed = angles.T, RATE * np.gradient(angles, axis=0)
    wrist = FOREARM * np.array(
        [-np.sin(swing) * np.cos(rise), np.cos(swing) * np.cos(rise), np.sin(rise)]
    )
    wrist[:2] += pose[:, 3] * np.array([-np.sin(swing), np.cos(swing)])
    vectors = np.zeros((3, len(pose), 3))
    vectors[0, 1:-1] = np.diff(wrist, 2).T * RATE**2 / GRAVITY
    vectors[0, :, 2] += 1
    vectors[2] = EARTH_FIELD
    # From the room's axes to the forearm's, a joint at a time. Each joint adds its own turning.
    for axis, angle, turning in zip(
        (2, 0, 1), (swing, rise, twist), speed.T[[2, 0, 1]], strict=True
    ):
        i, j, cos, sin = (axis + 1) % 3, (axis + 2) % 3, np.cos(angle), np.sin(angle)
        a, b = vectors[..., i], vectors[..., j]
        vectors[..., i], vectors[..., j] = cos * a + sin * b, cos * b - sin * a
        vectors[1, :, axis] += turning
    return vectors


def _ease(x: NDArray) -> NDArray:
    """Go from 0 to 1 with the least jerk, as a reaching hand does."""
    x = np.minimum(x, 1)
    return x**3 * (10 - 15 * x + 6 * x**2)


def _drift(size: NDArray, rng: np.random.Generator) -> NDArray:
    """Return (n, 3) of smooth wandering whose standard deviation is about ``size``, (n,)."""
    kicks = np.append(np.full(RATE, size[0]), size)[:, None]  # a second to get under way
    kicks = kicks * rng.standard_normal((len(kicks), 3))
    keep = 0.93  # three such filters in a row leave acceleration smooth too
    gain = (1 - keep) ** 2.5 / np.sqrt(3 / 16)
    return lfilter([gain], [1, -3 * keep, 3 * keep**2, -(keep**3)], kicks, axis=0)[RATE:]


def _noise(sound: Sound, n: int, rng: np.random.Generator) -> NDArray[np.float32]:
    """Return ``n`` samples of a sound at its full level: white noise through a resonator."""
    radius = np.exp(-np.pi * sound.width / SOUND_RATE)
    a1, a2 = -2 * radius * np.cos(2 * np.pi * sound.pitch / SOUND_RATE), radius**2
    variance = (1 + a2) / ((1 - a2) * ((1 + a2) ** 2 - a1**2)) / 12
    b, a = np.array([[sound.level / np.sqrt(variance), 0, 0], [1, a1, a2]], dtype=np.float32)
    return lfilter(b, a, rng.random(n, dtype=np.float32) - 0.5)

"""A simulated phone on the waist, through activities in turn. See "Growing the dictionary".

The movements follow everyday descriptions of the activities and are fitted to no recording.
Rotation has the pace of the acceleration, but the two are not locked step for step.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from lar_core._base.checks import as_count, as_list, check_choice

from ..stream import Stream
from ._motion import Movement, draw_bouts, draw_rhythm, draw_wander, record, synthesise

RATE, HOP = 50.0, 64  # paper 3's frames start 64 samples apart and hold 128
BOUT_SECONDS = 20
QUARTER_STRIDE = 13  # samples, roughly, by which the roll of the hips lags their twist

# Activity: its acceleration; then, in rad/s, its rhythmic turning about x, y, z and its wobble.
_ACTIVITIES = {
    "walking": (
        Movement((4, 0), 1.85, (0.10, 0.28, 0.18), (1, 0.4, 0.2), sway=0.03),
        (0.30, 0.45, 0.25),
        0.10,
    ),
    "upstairs": (  # slower, leaning forward, with the hips rolling
        Movement((12, 0), 1.55, (0.12, 0.32, 0.13), (1, 0.25, 0.1), sway=0.04),
        (0.35, 0.40, 0.40),
        0.14,
    ),
    "downstairs": (  # upright, with a jolt at each landing
        Movement((1, 0), 1.95, (0.12, 0.42, 0.16), (1, 0.6, 0.35), sway=0.05),
        (0.40, 0.50, 0.30),
        0.16,
    ),
    "sitting": (Movement((-20, 0), sway=0.005), (0, 0, 0), 0.01),
    "standing": (Movement(sway=0.012), (0, 0, 0), 0.03),
    "lying": (Movement((-80, 0), sway=0.003), (0, 0, 0), 0.006),
    "running": (
        Movement((8, 0), 2.7, (0.22, 0.90, 0.40), (1, 0.4, 0.2), sway=0.07),
        (0.80, 1.10, 0.60),
        0.25,
    ),
    "cycling": (  # bent over the handlebars, shaken by the road
        Movement((30, 0), 2.4, (0.08, 0.05, 0.05), (1, 0.2), sway=0.04, vibration=0.06),
        (0.10, 0.15, 0.25),
        0.08,
    ),
    "jumping": (
        Movement((3, 0), 2.0, (0.05, 1.20, 0.20), (1, 0.5, 0.15), sway=0.08),
        (0.70, 0.15, 0.15),
        0.25,
    ),
}
STREAM_ACTIVITIES = tuple(_ACTIVITIES)


def simulate_activity_stream(
    order: Sequence[str], frames_per_visit: int | Sequence[int], seed: int, *, people: int = 1
) -> Stream:
    """Simulate acceleration and rotation at 50 Hz; see "Growing the dictionary".

    Parameters
    ----------
    order : sequence of str
        The activity of each segment, from `STREAM_ACTIVITIES`, whose first six are paper 3's.
    frames_per_visit : int, or one per segment
        Windows of 128 samples, 64 apart, that start in the segment. It has 64 samples a
        frame, and the last has 64 more to complete its last window.
    seed : int
    people : int
        Each segment is shared evenly by the same people in turn, who differ in pace, in vigour
        and in how the phone sits.

    Returns
    -------
    Stream
        With ``person`` 0.

    Examples
    --------
    >>> simulate_activity_stream(["walking", "lying"], 10, seed=0).acc.shape
    (1344, 3)
    """
    order = as_list(order, "order")
    for activity in order:
        check_choice(activity, "each activity in order", STREAM_ACTIVITIES)
    given = np.asarray(frames_per_visit, dtype=object)
    if given.shape not in [(), (len(order),)]:
        raise ValueError(
            f"frames_per_visit must be one number or {len(order)}, one for each segment"
        )
    frames = np.full(len(order), [as_count(n, "frames_per_visit") for n in given.flat])
    people = as_count(people, "people")
    if people > frames.min():
        raise ValueError(f"{people} people cannot share a segment of {frames.min()} frames")

    rng = np.random.default_rng(seed)
    shares = HOP * np.diff(frames[:, None] * np.arange(people + 1) // people)
    shares[-1, -1] += HOP
    by_person = [_perform(order, lengths, rng) for lengths in shares.T]
    signal = np.concatenate([part for visit in zip(*by_person, strict=True) for part in visit])
    labels = np.array(order, dtype=object).repeat(shares.sum(axis=1))
    return Stream(0, signal[:, :3].copy(), signal[:, 3:].copy(), labels, RATE, f"simulated{seed}")


def _perform(order: list[str], lengths: NDArray, rng: np.random.Generator) -> list[NDArray]:
    """Return one person's (samples, 6) acceleration and rotation in each segment."""
    pace, vigour = rng.lognormal(0, [0.07, 0.15])
    acc, gyro = [], []
    for activity, n in zip(order, lengths, strict=True):
        movement, turning, wobble = _ACTIVITIES[activity]
        bouts = draw_bouts({activity: (1, BOUT_SECONDS)}, n, RATE, rng)
        acc.append(synthesise(bouts, {activity: movement}, RATE, rng, pace=pace, vigour=vigour))
        spin = wobble * draw_wander((3, n), movement.sway_time * RATE, rng)
        if movement.harmonics:
            # The hips nod once a step, but twist and roll once in two.
            twist, nod, _ = draw_rhythm(replace(movement, amplitude=(1, 1, 1)), n, RATE, pace, rng)
            spin += np.array(turning)[:, None] * [nod, twist, np.roll(twist, QUARTER_STRIDE)]
        sizes = rng.lognormal(0, 0.15, len(bouts)).repeat(bouts["end"] - bouts["start"])
        gyro.append((vigour * sizes * spin).T)
    # Both sensors are in one phone, so one call gives them one tilt. Neither saturates.
    both = record(np.concatenate(acc + gyro), rng, tilt=6, noise=0.004, limit=np.inf)
    return np.split(np.hstack(np.split(both, 2), dtype=np.float64), np.cumsum(lengths)[:-1])

"""Paper 4's phone on the wrist: eight people's gestures, singly and in streams.

See "One HMM per activity" and "Spotting". The paper gives no sampling rates: here the inertial
sensors run at 100 Hz and the microphone at 8 kHz. Nothing is fitted to a recording or to a score.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

from lar_core._base.checks import as_count, check_choice

from ._forearm import RATE, SOUND_RATE, Setting, samples_in, sense
from ._gesture_scripts import CONTINUOUS, EMPTY, ISOLATED, NEW, Phase, Sound

GESTURES = (*ISOLATED, *CONTINUOUS)
NEW_GESTURES = tuple(NEW)
GESTURE_PEOPLE = tuple(range(1, 9))
GESTURE_RATE, GESTURE_SOUND_RATE = RATE, SOUND_RATE

_SCRIPTS = ISOLATED | CONTINUOUS | NEW | {kind: (phase,) for kind, phase in EMPTY.items()}
_ONLINE = {
    1: 2 * [name for name in GESTURES if name != "brush teeth"],
    2: 3 * ["door", "light", "window", "nail biting", "clap"],
    3: ["faucet", "faucet", "brush teeth", "faucet", "faucet", "faucet"],
}
_POSE_SPREAD = np.array([8, 14, 8, 0.03])  # between people; half as much between repetitions
# Each use of the seed has a key of its own.
_BODY, _HABIT, _COUNT, _REPETITION, _STREAM = range(5)


@dataclass(frozen=True, eq=False)
class GestureRecording:
    """One simulated repetition, or one stream, from the four sensors.

    Attributes
    ----------
    person : int
    name : str
        The activity of a repetition; "Online 1", "Online 2" or "Online 3" for a stream.
    acc, gyro, mag : ndarray of shape (n, 3)
        In g, rad/s and microtesla, at `GESTURE_RATE`.
    sound : ndarray of shape (80 n,)
        Between -1 and 1, at `GESTURE_SOUND_RATE`.
    stretches : list of (start, end, activity, kind)
        What happened, in inertial samples (end exclusive). ``kind`` says what an "empty" stretch
        was, and is "" for an activity.
    """

    person: int
    name: str
    acc: NDArray[np.float64] = field(repr=False)
    gyro: NDArray[np.float64] = field(repr=False)
    mag: NDArray[np.float64] = field(repr=False)
    sound: NDArray[np.float32] = field(repr=False)
    stretches: list[tuple[int, int, str, str]] = field(repr=False)

    @property
    def events(self) -> pd.DataFrame:
        """The stretches as a table of ``start``, ``end``, ``activity`` and ``kind``."""
        return pd.DataFrame(self.stretches, columns=["start", "end", "activity", "kind"])


def simulate_gesture(
    activity: str, person: int, repetition: int = 0, *, seed: int = 0
) -> GestureRecording:
    """Simulate one repetition of an activity; see "One HMM per activity".

    Parameters
    ----------
    activity : str
        From `GESTURES` or `NEW_GESTURES`.
    person : int
        1 to 8.
    repetition : int
        Counted from 0. Each is seeded separately.
    seed : int
        Another seed gives eight other people.

    Examples
    --------
    >>> door = simulate_gesture("door", person=1)
    >>> len(door.sound) // len(door.acc)
    80
    """
    check_choice(activity, "activity", GESTURES + NEW_GESTURES)
    _check_person(person)
    rng = _rng(seed, _REPETITION, person, list(_SCRIPTS).index(activity), repetition)
    seconds = 3 + rng.exponential(1.8) if activity in CONTINUOUS else None
    heading = _habit(activity, person, seed)[1] + rng.normal(0, 15)
    phases = _facing(_perform(activity, person, seed, rng, seconds), heading)
    start = phases[0 if activity in CONTINUOUS else -1].pose  # the others end where they began
    signals = sense(start, phases, _setting(person, seed, rng), rng)
    return GestureRecording(person, activity, *signals, [(0, len(signals[0]), activity, "")])


def simulate_gestures(
    seed: int = 0, *, repetitions: int | None = None, new: bool = False
) -> Iterator[GestureRecording]:
    """Return the offline data set, lazily, person by person; see "One HMM per activity".

    Parameters
    ----------
    seed : int
    repetitions : int, optional
        Keep only the first so many of each person and activity. There are about 46.
    new : bool
        Give the smaller set of `NEW_GESTURES`, about 20 repetitions each, in place of `GESTURES`.

    Examples
    --------
    >>> first = next(simulate_gestures(repetitions=1))
    >>> first.person, first.acc.shape[1]
    (1, 3)
    """
    names, mean, spread = (NEW_GESTURES, 20, 3) if new else (GESTURES, 46, 6)
    counts = _rng(seed, _COUNT, new).normal(mean, spread, (len(GESTURE_PEOPLE), len(names)))
    most = None if repetitions is None else as_count(repetitions, "repetitions")
    return (
        simulate_gesture(activity, person, repetition, seed=seed)
        for person, row in zip(GESTURE_PEOPLE, counts, strict=True)
        for activity, count in zip(names, row, strict=True)
        for repetition in range(round(count))[:most]
    )


def simulate_gesture_stream(
    online: int, person: int, take: int = 0, *, seed: int = 0
) -> GestureRecording:
    """Simulate a continuous recording in which most of the time is "empty"; see "Spotting".

    Parameters
    ----------
    online : int
        The paper's Online 1 (every activity but brushing teeth), 2 (door, light, window, nail
        biting and clap) or 3 (a minute of brushing teeth, between uses of the faucet).
    person : int
        1 to 8: the same people as in `simulate_gestures` with this seed.
    take : int
        Counted from 0. Each has its own order, pauses and repetitions.
    seed : int

    Returns
    -------
    GestureRecording
        Its empty stretches are walking, standing, hand on table, raising arm and lowering arm.

    Examples
    --------
    >>> simulate_gesture_stream(3, person=1).name
    'Online 3'
    """
    if online not in _ONLINE:
        raise ValueError(f"online must be 1, 2 or 3, not {online!r}")
    _check_person(person)
    rng = _rng(seed, _STREAM, person, online, take)
    order = _ONLINE[online] if online == 3 else rng.permutation(_ONLINE[online]).tolist()
    phases: list[Phase] = []
    stretches: list[tuple[int, int, str, str]] = []
    at, heading = 0, rng.uniform(-180, 180)
    for name, seconds in _plan(order, rng):
        if name == "walking":
            heading += rng.normal(0, 50)
        part = _facing(_perform(name, person, seed, rng, seconds), heading)
        if name in (*CONTINUOUS, "hand on table") and stretches[-1][3] == "raising arm":
            phases[-1] = replace(phases[-1], pose=part[0].pose)  # raised to where this starts
        end = at + sum(map(samples_in, part))
        stretches.append((at, end, "empty", name) if name in EMPTY else (at, end, name, ""))
        phases, at = phases + part, end
    signals = sense(phases[0].pose, phases, _setting(person, seed, rng), rng)
    return GestureRecording(person, f"Online {online}", *signals, stretches)


def _plan(order: Sequence[str], rng: np.random.Generator) -> Iterator[tuple[str, float | None]]:
    """Yield each stretch of a stream, with its seconds unless it takes its natural time."""
    for name in order:
        yield "walking", rng.uniform(4, 10)
        if rng.random() < 0.3:  # a raised arm that leads to nothing
            yield from [("raising arm", None), ("lowering arm", None)]
        yield "standing", rng.uniform(1, 4)
        if name in ISOLATED:
            yield name, None
            continue
        at_desk = name in ("keyboard", "mouse")
        yield "raising arm", None
        if at_desk:
            yield "hand on table", rng.uniform(3, 8)
        yield name, rng.normal(60, 4) if name == "brush teeth" else rng.uniform(5, 12)
        if at_desk:
            yield "hand on table", rng.uniform(3, 8)
        yield "lowering arm", None
    yield "walking", rng.uniform(4, 10)


def _check_person(person: int) -> None:
    if person not in GESTURE_PEOPLE:
        raise ValueError(f"person must be 1 to {len(GESTURE_PEOPLE)}, not {person!r}")


def _rng(seed: int, *key: int) -> np.random.Generator:
    if not all(isinstance(n, int | np.integer) and n >= 0 for n in (seed, *key)):
        raise ValueError("seed, person, repetition and take must be whole numbers, 0 or more")
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=tuple(map(int, key))))


@lru_cache(maxsize=64)
def _body(person: int, seed: int) -> tuple[float, float, Setting]:
    """Return a person's pace and vigour, and how and where they wear the phone."""
    rng = _rng(seed, _BODY, person)
    pace, vigour, noise, hum = rng.lognormal(0, [0.12, 0.2, 0.4, 0.3])
    strap = Rotation.from_rotvec(rng.normal(0, [5, 12, 5]), degrees=True).as_matrix()
    return pace, vigour, Setting(strap, rng.normal(0, 4, 3), Sound(0.003 * noise, 150 * hum, 1200))


def _setting(person: int, seed: int, rng: np.random.Generator) -> Setting:
    """Return a person's setting, in a room that is never equally noisy twice."""
    usual = _body(person, seed)[2]
    return replace(usual, room=replace(usual.room, level=usual.room.level * rng.lognormal(0, 0.3)))


@lru_cache(maxsize=256)
def _habit(name: str, person: int, seed: int) -> tuple[list[Phase], float]:
    """Return one person's own version of a script, and the way they face for it, in degrees."""
    rng = _rng(seed, _HABIT, person, list(_SCRIPTS).index(name))
    pace, vigour, _ = _body(person, seed)
    return _vary(_SCRIPTS[name], rng, 1.0, pace, vigour), rng.uniform(-180, 180)


def _vary(
    phases: Sequence[Phase], rng: np.random.Generator, much: float, pace: float, vigour: float
) -> list[Phase]:
    """Change poses, timing, force and sound by ``much`` times the spread between people."""
    offset = much * rng.normal(0, _POSE_SPREAD)
    tempo, force, loud, pitch = rng.lognormal(0, much * np.array([0.12, 0.3, 0.5, 0.15]))
    pace, vigour = pace * tempo, vigour * force
    varied = []
    for phase in phases:
        # A hand that lies on something can stray less than one in the air.
        freedom = min(phase.sway / 1.5, 1)
        pose = phase.pose + offset * [freedom, 1, 1, 1]
        pose += 0.5 * much * freedom * rng.normal(0, _POSE_SPREAD)
        sound = phase.sound and replace(
            phase.sound, level=phase.sound.level * loud, pitch=min(phase.sound.pitch * pitch, 3700)
        )
        varied.append(
            replace(
                phase,
                seconds=phase.seconds / pace * rng.lognormal(0, 0.15),
                pose=tuple(pose),
                beats=phase.beats * pace,
                shake=tuple(np.multiply(phase.shake, vigour)),
                jolt=phase.jolt * vigour,
                sound=sound,
            )
        )
    return varied


def _perform(
    name: str, person: int, seed: int, rng: np.random.Generator, seconds: float | None
) -> list[Phase]:
    """Return the phases of one performance, which goes round for ``seconds`` if given."""
    script = _habit(name, person, seed)[0]
    if name in ("door", "window", "faucet") and rng.random() < 0.5:
        script = _closing(script)
    if seconds is None:
        phases = _vary(script, rng, 0.5, 1, 1)
        natural = sum(phase.seconds for phase in phases)
        seconds = natural if name in EMPTY else float(np.clip(natural, 2.05, 4.95))
    else:
        rounds = max(1, round(seconds / sum(phase.seconds for phase in script)))
        phases = _vary(script * rounds, rng, 0.5, 1, 1)
    stretch = seconds / sum(phase.seconds for phase in phases)
    return [replace(phase, seconds=phase.seconds * stretch) for phase in phases]


def _closing(opening: list[Phase]) -> list[Phase]:
    """Return the script for shutting something: the poses in reverse, and steady sounds too."""
    *moves, lower = opening
    poses = [phase.pose for phase in moves[::-1]] + [lower.pose]
    sounds = [phase.sound for phase in opening]
    if not any(sound and sound.decay for sound in sounds):  # water runs first, and then stops
        sounds.reverse()
    return [replace(p, pose=a, sound=b) for p, a, b in zip(opening, poses, sounds, strict=True)]


def _facing(phases: list[Phase], heading: float) -> list[Phase]:
    """Return the phases for someone who has turned by ``heading`` degrees."""
    return [replace(p, pose=(*p.pose[:2], p.pose[2] + heading, p.pose[3])) for p in phases]

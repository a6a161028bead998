"""What the forearm does, and what is heard, in each phase of paper 4's activities.

The values follow everyday descriptions of the activities and are fitted to no recording.
"""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Sound:
    """Noise that rings at one pitch, either steadily or in bursts that die away."""

    level: float  # root mean square at its loudest; 1 is the microphone's limit
    pitch: float  # Hz
    width: float  # Hz; a narrow sound is a tone and a wide one a hiss
    decay: float = 0  # seconds in which a burst fades; 0 for a steady sound


@dataclass(frozen=True)
class Phase:
    """A smooth move to a pose, with beats and a sound on top.

    A pose is the forearm's elevation (0 level, -90 hanging), its twist (0 palm down) and its swing
    to the side, in degrees; then how far forward the elbow is, in metres.
    """

    seconds: float
    pose: tuple[float, float, float, float]
    beats: float = 0  # a second; without beats, a burst of sound comes once, at the start
    shake: tuple[float, float, float, float] = (0, 0, 0, 0)  # of the pose, with each beat
    uneven: float = 0.05  # relative spread of the time between beats
    jolt: float = 0  # g, at each beat
    sound: Sound | None = None
    sway: float = 1.5  # degrees of aimless drift


DOWN, TABLE, MOUTH = (-78, 75, 0, 0), (0, 10, 10, 0.1), (62, 115, 35, 0.1)
_LOWER = Phase(0.8, DOWN)
_REACH = Phase(0.8, (-8, 25, 0, 0.2))

# These start and end with the arm hanging.
ISOLATED = {
    "door": (
        _REACH,
        Phase(0.5, (-10, 60, 0, 0.2), jolt=0.1, sound=Sound(0.06, 1500, 900, 0.04)),  # the latch
        Phase(1.0, (-8, 45, 12, 0.02), sound=Sound(0.008, 600, 300)),  # the hinge
        replace(_LOWER, jolt=0.15, sound=Sound(0.05, 250, 300, 0.08)),
    ),
    "window": (
        Phase(0.9, (25, 65, 0, 0.25)),
        Phase(0.6, (25, 10, 0, 0.25), jolt=0.1, sound=Sound(0.05, 1200, 900, 0.04)),
        Phase(1.1, (22, 15, 30, 0.1), sound=Sound(0.015, 400, 600)),
        replace(_LOWER, jolt=0.15, sound=Sound(0.04, 300, 300, 0.08)),
    ),
    "faucet": (  # reach and twist, as for the door, but then water runs
        _REACH,
        Phase(0.6, (-10, 55, 0, 0.2), jolt=0.03, sound=Sound(0.008, 2200, 2000)),
        Phase(0.8, (-10, 45, 8, 0.14), sound=Sound(0.03, 2200, 2000)),
        replace(_LOWER, sound=Sound(0.03, 2200, 2000)),
    ),
    "light": (
        Phase(0.9, (22, 25, 0, 0.2)),
        Phase(0.4, (20, 25, 0, 0.22), jolt=0.08, sound=Sound(0.05, 2500, 1200, 0.015)),
        replace(_LOWER, seconds=0.9),
    ),
    "phone": (
        Phase(0.8, (-15, 20, 0, 0.2)),
        Phase(0.9, (72, 100, 15, 0.08), jolt=0.08, sound=Sound(0.03, 900, 800, 0.04)),
        Phase(1.1, (72, 100, 15, 0.08), sound=Sound(0.03, 450, 200)),  # a word of greeting
        replace(_LOWER, seconds=1.0),
    ),
}

_KEYS = Phase(
    1.3, (5, 12, 12, 0.1), 5, (0.3, 0.8, 0.3, 0), 0.4, 0.04, Sound(0.02, 2000, 1500, 0.012), 1.0
)
_BRUSH = Phase(
    2.2, (35, 60, 55, 0.15), 4.2, (1, 4, 3, 0.004), 0.05, 0, Sound(0.03, 2800, 1500, 0.1)
)
_PEN = Phase(
    1.7, (0, 55, 25, 0.1), 4, (0.2, 1.2, 0.4, 0), 0.25, 0.01, Sound(0.005, 2600, 2000, 0.08), 0.6
)

# These start with the hand in place, and their phases go round for as long as they last.
CONTINUOUS = {
    "keyboard": (_KEYS, Phase(0.4, (4, 12, 8, 0.1), sway=0.5)),
    "mouse": (
        Phase(0.7, (2, 22, 6, 0.11), sound=Sound(0.002, 900, 1500), sway=0.5),
        Phase(0.5, (2, 22, 6, 0.11), jolt=0.02, sound=Sound(0.015, 2600, 1200, 0.008), sway=0.3),
        Phase(0.6, (2, 20, -2, 0.09), sound=Sound(0.002, 900, 1500), sway=0.5),
    ),
    "nail biting": (
        Phase(1.5, MOUTH, 2, (0.4, 1.5, 0.3, 0), 0.4, 0.02, Sound(0.006, 3000, 1200, 0.01)),
        Phase(0.6, (58, 130, 35, 0.1)),
    ),
    "brush teeth": (_BRUSH, replace(_BRUSH, pose=(40, 90, 45, 0.15))),
    "clap": (
        Phase(2.0, (20, 80, 30, 0.1), 2.8, (2, 3, 9, 0), 0.05, 2.0, Sound(0.3, 1400, 1400, 0.015)),
    ),
}

# These start and end with the hand on the table.
NEW = {
    "eat by hand": (
        Phase(0.6, (-3, 25, 10, 0.2), sound=Sound(0.006, 2500, 2000, 0.1)),
        Phase(0.9, MOUTH),
        Phase(0.9, MOUTH, 1.6, (0.5, 1, 0, 0), 0.15, 0, Sound(0.012, 1500, 1800, 0.05)),
        Phase(0.9, TABLE),
    ),
    "writing": (_PEN, Phase(0.4, (1, 50, 15, 0.1)), _PEN, Phase(0.4, TABLE)),
    "read book": (
        Phase(0.7, (5, 35, -10, 0.16)),
        Phase(0.9, (15, 95, 40, 0.14), sound=Sound(0.02, 2400, 2200, 0.4)),
        Phase(0.8, TABLE, jolt=0.04),
        Phase(0.8, TABLE, sway=0.3),
    ),
}

EMPTY = {
    # The arm swings once in two steps.
    "walking": Phase(6, DOWN, 0.9, (14, 5, 2, 0.05), 0.03, 0.15, Sound(0.008, 200, 300, 0.05), 3),
    "standing": Phase(3, DOWN),
    "hand on table": Phase(6, TABLE, sway=0.3),
    "raising arm": Phase(1.0, (15, 40, 15, 0.1)),
    "lowering arm": Phase(1.0, DOWN),
}

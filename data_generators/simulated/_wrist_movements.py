"""What a watch on the dominant wrist feels in each variant of each activity.

The y axis runs up the forearm and z comes out of the watch face. So a lean of (0, 0) is a hanging
arm, (90, 0) a hand lying palm down, (90, 80) a handshake, and a first angle over 90 a raised hand.
"""

from ._motion import Movement

_SWING = (1, 0.3, 0.1)
MOVEMENTS = {
    "rest on table": Movement((88, 10), sway=0.004),
    "rest in lap": Movement((65, 40), sway=0.006),
    "chin on hand": Movement((160, 25), sway=0.008),
    "hang": Movement((8, 5), sway=0.02),
    "type": Movement((95, 8), 3.5, (0.01, 0.015, 0.035), (1,), sway=0.025, sway_time=0.12),
    "mouse": Movement((90, 22), sway=0.015, sway_time=0.2),
    "write": Movement((88, 50), 3.0, (0.025, 0.025, 0.01), (1,), sway=0.015),
    "phone": Movement((125, 60), sway=0.018),
    "gesture": Movement((100, 50), sway=0.14, sway_time=0.35),
    "handle": Movement((75, 35), sway=0.11, sway_time=0.25),
    "reach": Movement((115, 20), sway=0.2, sway_time=0.5),
    "cut": Movement((80, 40), 2.0, (0.03, 0.12, 0.04), (1, 0.2), sway=0.05),
    "fork to mouth": Movement((115, 50), 0.2, (0.1, 0.3, 0.2), (1, 0.3), sway=0.04),
    "hand to mouth": Movement((145, 45), 0.13, (0.1, 0.2, 0.25), (1, 0.3), sway=0.04),
    "brush": Movement((135, 40), 4.2, (0.12, 0.45, 0.18), (1, 0.2), sway=0.07),
    "scrub": Movement((70, 45), 2.2, (0.2, 0.3, 0.18), (1, 0.3), sway=0.14),
    "rub hair": Movement((165, 20), 2.6, (0.18, 0.25, 0.2), (1, 0.3), sway=0.12),
    "stroll": Movement((12, 5), 1.45, (0.12, 0.11, 0.05), _SWING, sway=0.05),
    "walk": Movement((8, 5), 1.85, (0.28, 0.25, 0.09), _SWING, sway=0.05),
    "carry": Movement((3, 0), 1.75, (0.07, 0.22, 0.07), _SWING, sway=0.035),
    "push trolley": Movement((75, 5), 1.4, (0.03, 0.05, 0.04), _SWING, sway=0.03, vibration=0.04),
    "run": Movement((90, 70), 2.7, (0.5, 0.7, 0.3), _SWING, sway=0.16),
    "lift": Movement((90, 60), 0.4, (0.15, 0.6, 0.35), (1, 0.2), sway=0.06),
    "steer": Movement((112, 55), sway=0.07, sway_time=0.7, vibration=0.03),
    "ride": Movement((65, 40), sway=0.045, sway_time=0.5, vibration=0.03),
    "hold rail": Movement((155, 30), sway=0.055, sway_time=0.5, vibration=0.035),
}

# The median bout in seconds: a few for what hands do in passing, more for travel and rest.
BOUT_SECONDS = (
    dict.fromkeys(MOVEMENTS, 12)
    | dict.fromkeys(["reach", "gesture", "cut"], 6)
    | dict.fromkeys(["rest on table", "rest in lap", "chin on hand", "phone", "brush", "lift"], 25)
    | dict.fromkeys(["walk", "carry", "steer", "ride", "hold rail"], 35)
    | {"run": 90}
)

# For each variant, the usual percentage of its time that each movement takes.
MIXTURES = {
    "brushing": {"brush": 35, "handle": 25, "scrub": 12, "hang": 13, "stroll": 10, "reach": 5},
    "showering": {"scrub": 30, "rub hair": 15, "handle": 25, "hang": 15, "reach": 10, "stroll": 5},
    "bus": {"ride": 45, "hold rail": 15, "walk": 18, "hang": 10, "phone": 9, "handle": 3},
    "car": {"steer": 60, "ride": 13, "rest in lap": 13, "walk": 8, "handle": 4, "reach": 2},
    "on foot": {"walk": 65, "carry": 12, "stroll": 10, "hang": 9, "phone": 4},
    "typing": {"type": 48, "mouse": 22, "rest on table": 18, "chin on hand": 7, "handle": 5},
    "reading": {"mouse": 33, "rest on table": 27, "chin on hand": 22, "rest in lap": 12, "type": 6},
    "meeting": {"rest on table": 30, "rest in lap": 25, "write": 20, "gesture": 18, "stroll": 7},
    "cutlery": {"fork to mouth": 38, "cut": 18, "rest on table": 24, "gesture": 10, "handle": 10},
    "hands": {"hand to mouth": 45, "handle": 20, "rest on table": 20, "gesture": 10, "reach": 5},
    "browsing": {
        "stroll": 25,
        "push trolley": 25,
        "hang": 18,
        "handle": 14,
        "reach": 8,
        "carry": 10,
    },
    "workout": {"run": 40, "lift": 20, "walk": 20, "hang": 14, "reach": 6},
    "pottering": {
        "handle": 28,
        "stroll": 22,
        "hang": 20,
        "reach": 8,
        "scrub": 6,
        "walk": 8,
        "phone": 8,
    },
    "relaxing": {
        "rest in lap": 48,
        "phone": 22,
        "chin on hand": 12,
        "rest on table": 10,
        "handle": 5,
        "stroll": 3,
    },
    "chatting": {
        "gesture": 22,
        "rest in lap": 25,
        "hang": 22,
        "rest on table": 15,
        "walk": 10,
        "hand to mouth": 6,
    },
}

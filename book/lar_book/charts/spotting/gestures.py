"""Charts and sound clips of short gestures. See "One HMM per activity"."""

import html
from collections.abc import Sequence
from typing import Any

import altair as alt
import numpy as np
import pandas as pd
from IPython.display import Audio, display
from numpy.typing import NDArray

from data_generators import GESTURE_RATE, GESTURE_SOUND_RATE, GestureRecording

from ..diagrams import Edge, Node, diagram
from ..style import BLUE, ORANGE, RED, WIDTH, stack
from ..time import signal

GAIN = 6  # the same for every clip, so that a quiet activity sounds quiet


def listen(*recordings: GestureRecording) -> None:
    """Display a player for the sound of each recording."""
    players = []
    for recording in recordings:
        samples = (GAIN * recording.sound).clip(-1, 1)
        source = Audio(samples, rate=GESTURE_SOUND_RATE, normalize=False).src_attr()
        name = html.escape(recording.name)
        players.append(
            f'<div>{name}<br><audio controls aria-label="{name}, simulated" src="{source}"'
            ' style="max-width: 100%"></audio></div>'
        )
    page = f'<div style="display: flex; flex-wrap: wrap; gap: 0.5em 2em">{"".join(players)}</div>'
    names = ", ".join(recording.name for recording in recordings)
    display({"text/html": page, "text/plain": f"[Sound] {names}. Simulated data."}, raw=True)


def sensors(*recordings: GestureRecording) -> alt.HConcatChart:
    """Draw the four sensors of each recording in a column, with the same scales in each."""
    panels = {"acc": "acc. (g)", "gyro": "gyro. (rad/s)", "mag": "mag. (µT)", "sound": "sound"}
    columns = []
    for recording in recordings:
        rows = []
        for name, title in panels.items():
            top = max(float(np.abs(getattr(r, name)).max()) for r in recordings)
            samples, rate = getattr(recording, name), GESTURE_SOUND_RATE
            if name != "sound":  # every other sample is enough for the eye
                samples, rate = samples[::2], GESTURE_RATE // 2
            names = ("sound",) if name == "sound" else ("x", "y", "z")
            chart = signal(samples, rate, names=names, y_title=title, y_range=(-top, top))
            if name != "sound":
                chart.encoding.x = chart.encoding.x.axis(None)
            if name in ("acc", "gyro"):
                chart.encoding.color = chart.encoding.color.legend(None)
            rows.append(chart.properties(width=WIDTH // len(recordings) - 50, height=85))
        columns.append(stack(*rows).properties(title=recording.name, spacing=10))
    return alt.hconcat(*columns)


def feature_strips(
    sequences: Sequence[NDArray], labels: Sequence[str], columns: Sequence[str], frames: int = 12
) -> alt.ConcatChart:
    """Draw a panel for each column, with a row of coloured frames for each sequence.

    A colour is the value's rank in its column, so that features of any scale can be compared.
    """
    parts = [pd.DataFrame(x[:frames], columns=list(columns)) for x in sequences]
    ranks = pd.concat(parts, keys=list(labels), names=["activity", "frame"]).rank(pct=True)
    shades = alt.Scale(domain=[0, 0.5, 1], range=[RED, "#eeeeee", BLUE], interpolate="rgb")
    panels = []
    for i, name in enumerate(columns):
        axis = None if i % 2 else alt.Axis(ticks=False, domain=False)
        title = alt.Title(name, fontSize=11, fontWeight="normal")
        table = ranks[name].round(2).reset_index(name="rank")
        panels.append(
            alt.Chart(table, width=126, height=13 * len(labels), title=title)
            .mark_rect(aria=False)
            .encode(
                x=alt.X("frame:O", axis=None),
                y=alt.Y("activity:N", sort=list(labels), title=None, axis=axis),
                color=alt.Color("rank:Q", scale=shades, legend=None),
            )
        )
    return alt.concat(*panels, columns=2, spacing=12)


def topologies() -> alt.LayerChart:
    """Draw an ergodic model of three states above a left-right one."""
    nodes: dict[Any, Node] = {}
    edges = []
    for kind, y, colour in ("ergodic", 72, BLUE), ("left-right", 205, ORANGE):
        nodes[kind] = Node(36, y - 58, size=0)
        for i, phase in enumerate(("reach", "twist", "let go")):
            nodes[kind, i] = Node(75 + 108 * i, y, phase, 23, colour)
            edges.append(Edge((kind, i), (kind, i)))
    for i in 0, 1:
        edges += [Edge(("ergodic", a), ("ergodic", b), bend=9) for a, b in [(i, i + 1), (i + 1, i)]]
        edges.append(Edge(("left-right", i), ("left-right", i + 1)))
    edges += [Edge(("ergodic", 0), ("ergodic", 2), bend=-40)]
    edges += [Edge(("ergodic", 2), ("ergodic", 0), bend=58)]
    return diagram(nodes, edges, height=232)

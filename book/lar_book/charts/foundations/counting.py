"""Diagrams for "Learning by counting"."""

from collections.abc import Sequence
from typing import Any

import altair as alt
from numpy.typing import NDArray

from ..diagrams import Edge, Node, diagram
from ..style import COLOURS

_STATES = ("sitting", "walking")


def labelled_frames(
    diary: Sequence[Sequence[int]], observed: Sequence[Sequence[int]], names: Sequence[str]
) -> alt.LayerChart:
    """Draw a row of up to nine states for each recording, each above its observation."""
    nodes: dict[Any, Node] = {}
    edges = []
    for row, (path, symbols) in enumerate(zip(diary, observed, strict=True)):
        for t, (state, symbol) in enumerate(zip(path, symbols, strict=True)):
            name, x, y = _STATES[state], 16 + 36 * t, 16 + 72 * row
            nodes[row, t] = Node(x, y, name[0].upper(), 11, COLOURS[name])
            # Staggered, because the longest name is wider than a frame.
            nodes[row, t, "symbol"] = Node(x, y + 22 + 13 * (t % 2), str(names[symbol]), 0)
            if t:
                edges.append(Edge((row, t - 1), (row, t)))
    return diagram(nodes, edges, height=72 * len(diary) - 8)


def count_diagram(n_trans: NDArray, n_emit: NDArray, names: Sequence[str]) -> alt.LayerChart:
    """Draw the (2, 2) counts of transitions and the (2, 3) counts of emissions, on their arrows."""
    nodes: dict[Any, Node] = {}
    edges = []
    for i, name in enumerate(_STATES):
        x = 82 + 166 * i
        nodes[i] = Node(x, 72, name, 30, COLOURS[name])
        edges += [Edge(i, j, f"{n_trans[i, j]:g}", bend=18) for j in range(2)]
        for o, symbol in enumerate(names):
            nodes[i, o] = Node(x + 54 * (o - 1), 180, str(symbol), (50, 24))
            edges.append(Edge(i, (i, o), f"{n_emit[i, o]:g}", dashed=True))
    return diagram(nodes, edges, height=200)

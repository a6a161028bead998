"""Diagrams for "How likely is a recording?"."""

from collections.abc import Sequence
from typing import Any

import altair as alt
from numpy.typing import NDArray

from ..diagrams import Edge, Node, diagram
from ..style import COLOURS, GREY

_SUBSCRIPTS = "₁₂₃₄₅₆₇₈₉"


def hmm_graph(symbols: Sequence[str]) -> alt.LayerChart:
    """Draw a chain of hidden states, each above the symbol that it emits. Up to four fit."""
    nodes: dict[Any, Node] = {"start": Node(14, 28, "π", (20, 22))}
    edges = []
    for t, symbol in enumerate(symbols):
        x = 68 + 76 * t
        nodes[t] = Node(x, 28, f"q{_SUBSCRIPTS[t]}", 16)
        nodes[t, "symbol"] = Node(x, 122, f"o{_SUBSCRIPTS[t]}\n{symbol}", (58, 40), GREY)
        edges += [Edge(t - 1, t, "A") if t else Edge("start", t), Edge(t, (t, "symbol"), "B")]
    return diagram(nodes, edges, height=148)


def forward_step(states: Sequence[str], alpha: NDArray, A: NDArray, b: NDArray) -> alt.LayerChart:
    """Draw how ``alpha`` (2,) at frame 1 reaches the second state, given frame 2's ``b`` (2,)."""
    arriving = alpha @ A[:, 1]
    nodes: dict[Any, Node] = {
        "first": Node(44, 10, "frame 1", 0),
        "second": Node(280, 10, "frame 2", 0),
        "sum": Node(172, 142, f"add\n{arriving:g}", (48, 40)),
        "end": Node(288, 142, f"{states[1]}\n{arriving * b[1]:g}", 31, COLOURS[states[1]]),
    }
    edges = [Edge("sum", "end", f"× {b[1]:g}")]
    for i, name in enumerate(states):
        nodes[i] = Node(40, 58 + 84 * i, f"{name}\n{alpha[i]:g}", 31, COLOURS[name])
        edges.append(Edge(i, "sum", f"× {A[i, 1]:g}"))
    return diagram(nodes, edges, height=180)

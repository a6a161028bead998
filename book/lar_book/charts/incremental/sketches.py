"""Diagrams for the chapters on paper 3."""

from typing import Any

import altair as alt

from ..diagrams import Edge, Node, diagram
from ..style import BLUE, GREY, ORANGE


def one_step(alpha: float, a: float, b: float, beta: float) -> alt.LayerChart:
    """Draw the four factors of ξ for a transition from a landing to a flight after frame 1."""
    box, phases = (62, 30), {"landing": (72, BLUE), "flight": (150, ORANGE)}
    nodes: dict[Any, Node] = {t: Node(38 + 127 * t, 10, f"frame {t + 1}", 0) for t in range(3)}
    for name, (y, colour) in phases.items():
        nodes |= {(t, name): Node(38 + 127 * t, y, name, box, colour) for t in range(3)}
    nodes["past"] = Node(38, 43, f"α = {alpha:g}", 0)
    nodes["frame"] = Node(165, 180, f"b = {b:g}", 0)
    nodes["future"] = Node(262, 180, f"β = {beta:g}", 0)
    edges = [Edge((0, "landing"), (1, "flight"), f"a = {a:g}")]
    edges += [Edge((1, "flight"), (2, name), dashed=True) for name in phases]
    return diagram(nodes, edges, height=192)


def held_out_part(part: int = 4) -> alt.LayerChart:
    """Draw two blocks in ten parts each, with one ``part`` of both held out."""
    nodes: dict[Any, Node] = {}
    for name, y in ("old", 48), ("new", 84):
        nodes[name] = Node(16, y, size=0)
        for k in range(10):
            text, colour = {0: ("test", ORANGE), 1: ("", GREY)}.get(abs(k - part), ("fit", BLUE))
            nodes[name, k] = Node(51 + 29 * k, y, text, (27, 28), colour)
    nodes["start"], nodes["end"] = Node(38, 14, "", 0), Node(326, 14, "", 0)
    return diagram(nodes, [Edge("start", "end", "time")], height=104)


def learner_loop() -> alt.LayerChart:
    """Draw the paper's learner: detect a change, identify it, and add an entry if none fits."""
    nodes = {
        "watch": Node(165, 72, "score under the\ncurrent entry", (130, 44), BLUE),
        "ask": Node(268, 190, "score under\nevery entry", (110, 44), ORANGE),
        "add": Node(62, 190, "train a new\nentry", (110, 44), GREY),
    }
    edges = [
        Edge("watch", "watch", "it fits"),
        Edge("watch", "ask", "alarm", bend=36),
        Edge("ask", "watch", "one fits", bend=18),
        Edge("ask", "add", "none fits"),
        Edge("add", "watch"),
    ]
    return diagram(nodes, edges, height=216)

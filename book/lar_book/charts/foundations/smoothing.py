"""Charts for "Filtering, smoothing and the best path"."""

from collections.abc import Mapping, Sequence
from typing import Any

import altair as alt
import pandas as pd
from numpy.typing import NDArray

from ..diagrams import Edge, Node, diagram
from ..style import BLUE, COLOURS, GREY, WIDTH, colour_by


def past_and_future(symbols: Sequence[str], frame: int) -> alt.LayerChart:
    """Draw up to seven symbols, tinted by whether α or β at ``frame`` (from 1) covers them."""
    past, future = COLOURS["filtered"], COLOURS["smoothed"]
    nodes: dict[Any, Node] = {}
    edges = []
    for t, symbol in enumerate(symbols):
        x, asked = 24 + 47 * t, t + 1 == frame
        nodes[t] = Node(x, 20, "?" if asked else str(t + 1), 13, GREY if asked else None)
        # Staggered, because the longest symbol is wider than a frame.
        size, tint = (7.0 * len(symbol) + 6, 22.0), past if t < frame else future
        nodes[t, "symbol"] = Node(min(x, 304), 68 + 26 * (t % 2), str(symbol), size, tint)
        edges.append(Edge(t, (t, "symbol")))
        if t:
            edges.append(Edge(t - 1, t))
    edge = 47 * frame
    nodes["past"] = Node(edge / 2, 134, "α: up to now", (edge - 6, 24), past)
    nodes["future"] = Node((edge + 330) / 2, 134, "β: later", (324 - edge, 24), future)
    return diagram(nodes, edges, height=152)


def walking_probabilities(curves: Mapping[str, NDArray], symbols: Sequence[str]) -> alt.LayerChart:
    """Draw named probabilities of walking above the frames' symbols. A curve may stop early."""
    rows = [(name, t, p) for name, curve in curves.items() for t, p in enumerate(curve)]
    columns = [f"{t + 1} {symbol}" for t, symbol in enumerate(symbols)]
    axis = alt.Axis(
        values=list(range(len(symbols))),
        labelExpr=f"split({columns!r}[datum.value], ' ')",
        labelOverlap=False,
        labelFontSize=10,
        grid=False,
    )
    scale = alt.Scale(domain=[-0.4, len(symbols) - 0.6], nice=False, zero=False)
    lines = (
        alt.Chart(pd.DataFrame(rows, columns=["name", "t", "p"]))
        .mark_line(point=True)
        .encode(
            x=alt.X("t:Q", title="frame", scale=scale, axis=axis),
            y=alt.Y("p:Q", title="probability of walking", scale=alt.Scale(domain=[0, 1])),
            color=colour_by("name", curves, legend=len(curves) > 1),
            tooltip=[alt.Tooltip("p:Q", title="probability", format=".2f")],
        )
    )
    half = alt.Chart(pd.DataFrame({"p": [0.5]})).mark_rule(strokeDash=[4, 4]).encode(y="p:Q")
    return alt.LayerChart(layer=[half, lines]).properties(width=WIDTH, height=190)


def means_and_deviations(
    scores: pd.DataFrame, title: str, truth: float | None = None
) -> alt.LayerChart:
    """Draw each column's mean and standard deviation, and ``truth`` as a dashed line."""
    mean, sd = scores.mean(), scores.std()
    table = pd.DataFrame({"mean": mean, "low": mean - sd, "high": mean + sd})
    base = alt.Chart(table.reset_index(names="method")).encode(
        y=alt.Y("method:N", title=None, sort=list(scores.columns))
    )
    x = alt.X("mean:Q", title=title, scale=alt.Scale(zero=False, nice=False, padding=20))
    layers = [
        base.mark_circle(color=BLUE, size=60, opacity=1).encode(x=x),
        base.mark_rule(color=BLUE).encode(x="low:Q", x2="high:Q"),
        base.mark_text(dy=-10).encode(x="mean:Q", text=alt.Text("mean:Q", format=".1f")),
    ]
    if truth is not None:
        line = alt.Chart(pd.DataFrame({"x": [truth]})).mark_rule(strokeDash=[4, 4], color=GREY)
        layers.insert(0, line.encode(x="x:Q"))
    return alt.LayerChart(layer=layers).properties(width=WIDTH - 100, height=32 * len(table))

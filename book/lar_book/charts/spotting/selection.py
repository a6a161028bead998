"""Charts for "Choosing features and states"."""

from collections.abc import Mapping
from typing import Any

import altair as alt
import pandas as pd

from ..diagrams import Node, diagram
from ..style import BLUE, GREY, INK, ORANGE, RED, WIDTH, colour_by
from ..tables import lines


def two_features(table: pd.DataFrame, x: str, y: str) -> alt.LayerChart:
    """Draw columns ``x`` and ``y`` of a row per repetition, and name each ``activity``'s dots."""
    data = pd.DataFrame({"x": table[x], "y": table[y], "activity": table["activity"]}).round(3)
    dots = (
        alt.Chart(data)
        .mark_circle(size=40, opacity=0.5)
        .encode(
            x=alt.X("x:Q", title=x, scale=alt.Scale(zero=False)),
            y=alt.Y("y:Q", title=y, scale=alt.Scale(zero=False)),
            color=colour_by("activity", data["activity"]),
            tooltip="activity:N",
        )
    )
    centres = alt.Chart(data.groupby("activity", as_index=False).median())
    names = centres.mark_text(fontWeight="bold").encode(x="x:Q", y="y:Q", text="activity:N")
    return alt.LayerChart(layer=[dots, names], width=WIDTH, height=340)


def curves(
    series: Mapping[str, pd.Series],
    y: str = "accuracy (%)",
    *,
    x: str = "features",
    mark: float | None = None,
    baseline: tuple[str, float] | None = None,
    height: int = 230,
) -> alt.LayerChart:
    """Draw a named curve for each series, whose index is the step of a search."""
    table = pd.concat(series, names=["name", x]).rename(y).reset_index()
    return lines(table, x, y, "name", mark=mark, baseline=baseline, height=height)


def with_paper(chart: alt.LayerChart, points: Mapping[str, tuple[float, float]]) -> alt.LayerChart:
    """Add the paper's (step, value) points to `curves`, as labelled diamonds."""
    data = pd.DataFrame([(name, *at) for name, at in points.items()], columns=["name", "x", "y"])
    base = alt.Chart(data).encode(x="x:Q", y="y:Q")
    marks = base.mark_point(shape="diamond", filled=True, size=70, color=INK, opacity=1)
    # The last label goes below, or on a phone it would cover the diamond to its left.
    dy = alt.ExprRef(f"datum.x == {data['x'].max()} ? 12 : -9")
    labels = base.mark_text(align="right", dx=-4, dy=dy).encode(text="name:N")
    return chart + marks + labels


def nested_folds() -> alt.LayerChart:
    """Draw eight people: one is set aside while a search holds out each of the others in turn."""
    nodes: dict[Any, Node] = {"title": Node(150, 10, "the search, on seven people", 0)}
    for y, tried in (38, 0), (68, 1), (112, 6):
        for person in range(8):
            text, colour = {tried: ("score", ORANGE), 7: ("", GREY)}.get(person, ("fit", BLUE))
            nodes[y, person] = Node(22 + 41 * person, y, text, (38, 24), colour)
    nodes["more"] = Node(145, 88, "…", 0)
    nodes["then"] = Node(150, 148, "then once, with the features it chose", 0)
    for person in range(8):
        text, colour = ("test", RED) if person == 7 else ("fit", BLUE)
        nodes[person] = Node(22 + 41 * person, 176, text, (38, 24), colour)
    return diagram(nodes, height=192)

"""Charts for "A classifier as the emissions"."""

from collections.abc import Mapping

import altair as alt
import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.stats import norm

from ..diagrams import Edge, Node, diagram
from ..style import COLOURS, WIDTH, colour_by


def two_directions() -> alt.LayerChart:
    """Draw an emission and a classifier's probability, between one state and one observation."""
    nodes = {
        "walking": Node(45, 85, size=32, colour=COLOURS["walking"]),
        "bounce": Node(285, 85, size=(66, 34)),
        "forwards": Node(165, 22, "emission\nP(bounce | walking) = 0.6", 0),
        "back": Node(165, 148, "classifier\nP(walking | bounce) = 0.75", 0),
    }
    edges = [Edge("walking", "bounce", bend=36), Edge("bounce", "walking", bend=36, dashed=True)]
    return diagram(nodes, edges, height=170)


def fitted_gaussians(samples: Mapping[str, NDArray], title: str) -> alt.LayerChart:
    """Draw a histogram of each activity's (frames,) values under the Gaussian fitted to them."""
    edges = np.histogram_bin_edges(np.concatenate(list(samples.values())), 40)
    grid = np.linspace(edges[0], edges[-1], 200)
    bars, curves = [], []
    for name, values in samples.items():
        heights = np.histogram(values, edges, density=True)[0]
        bars.append(pd.DataFrame({"name": name, "x": edges[:-1], "end": edges[1:], "y": heights}))
        density = norm.pdf(grid, values.mean(), values.std())
        curves.append(pd.DataFrame({"name": name, "x": grid, "y": density}))
    axes = (
        alt.X("x:Q", title=title),
        alt.Y("y:Q", title="probability density"),
        colour_by("name", samples),
    )
    histogram = alt.Chart(pd.concat(bars)).mark_rect(opacity=0.35)
    layers = [
        histogram.encode(*axes, x2="end:Q", y2=alt.datum(0)),
        alt.Chart(pd.concat(curves)).mark_line().encode(*axes),
    ]
    return alt.LayerChart(layer=layers).properties(width=WIDTH, height=200)

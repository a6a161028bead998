"""Charts for "Markov chains"."""

from collections.abc import Sequence

import altair as alt
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..diagrams import Edge, Node, diagram
from ..style import COLOURS, INK, WIDTH


def state_diagram(states: Sequence[str], A: NDArray) -> alt.LayerChart:
    """Draw two states, with the (2, 2) transition probabilities on their arrows."""
    nodes = {i: Node(80 + 170 * i, 78, str(s), 32, COLOURS[s]) for i, s in enumerate(states)}
    edges = [Edge(i, j, f"{A[i, j]:g}", bend=22) for i, j in np.ndindex(2, 2)]
    return diagram(nodes, edges, height=120)


def duration_histogram(durations: NDArray, probabilities: NDArray) -> alt.LayerChart:
    """Draw the share of ``durations`` equal to 1, 2, ... as bars, and ``probabilities`` as dots."""
    d = np.arange(1, len(probabilities) + 1)
    shares = (durations[:, None] == d).mean(axis=0)
    table = pd.DataFrame({"d": d, "share": shares, "probability": probabilities})
    scale = alt.Scale(domain=[0, len(d) + 1], nice=False)
    base = alt.Chart(table).encode(x=alt.X("d:Q", title="duration (frames)", scale=scale))
    share = alt.Y("share:Q", title="share of segments", axis=alt.Axis(format="%"))
    bars = base.mark_bar(size=6, color=COLOURS["sitting"]).encode(y=share)
    dots = base.mark_circle(color=INK, size=22, opacity=1).encode(y="probability:Q")
    return alt.LayerChart(layer=[bars, dots]).properties(width=WIDTH, height=200)

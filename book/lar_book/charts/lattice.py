"""The trellis: a node for each state at each frame, and the edges between them."""

from collections.abc import Sequence

import altair as alt
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .style import INK, PAPER, WIDTH

_PATH = "#e5383b"  # the palette's red looks orange when it is translucent


def trellis(
    states: Sequence[str],
    notes: ArrayLike,
    psi: ArrayLike,
    *,
    allowed: ArrayLike = True,
    path: ArrayLike | None = None,
    upto: int | None = None,
    frames: Sequence[str] | None = None,
) -> alt.LayerChart:
    """Draw the allowed transitions as dotted lines, and the backpointers as solid ones.

    Parameters
    ----------
    states : sequence of N names
        A node shows the initial of its state.
    notes : array_like of shape (T, N)
        What to write under each node.
    psi : array_like of shape (T, N)
        The backpointer of each node. Row 0 is ignored.
    allowed : array_like of bool, shape (T, N, N)
        Whether state ``i`` may be followed by state ``j`` at frame ``t``. By default all may.
    path : array_like of shape (T,), optional
        A path to highlight.
    upto : int, optional
        Draw only this many frames, leaving room for the rest.
    frames : sequence of T names, optional
        The labels of the columns; by default 1 to T.
    """
    text, chosen = np.asarray(notes), np.asarray(psi)
    T, N = chosen.shape
    upto = T if upto is None else upto
    may, best = np.broadcast_to(allowed, (T, N, N)), np.asarray([-1] * T if path is None else path)
    columns = [str(t + 1) for t in range(T)] if frames is None else list(map(str, frames))
    nodes = pd.DataFrame(
        [(t, j, states[j][0].upper(), str(text[t, j])) for t, j in np.ndindex(upto, N)],
        columns=["t", "state", "letter", "note"],
    )
    edges = pd.DataFrame(
        [
            (t - 1, i, t, j, chosen[t, j] == i, best[t - 1] == i and best[t] == j)
            for t, i, j in np.ndindex(upto, N, N)
            if t > 0 and may[t, i, j]
        ],
        columns=["t", "state", "t2", "state2", "chosen", "best"],
    )

    labels = f"split({columns!r}[datum.value], ' ')"
    axis = alt.Axis(values=list(range(T)), labelExpr=labels, labelOverlap=False, grid=False)
    axis["labelFontSize"] = 10  # seven words fit a phone
    x_scale = alt.Scale(domain=[-0.4, T - 0.6], nice=False, zero=False)
    y_scale = alt.Scale(domain=[N - 0.55, -0.25], nice=False, zero=False)
    x = alt.X("t:Q", scale=x_scale, axis=axis, title="frame")
    y = alt.Y("state:Q", scale=y_scale, axis=None)
    node = alt.Chart(nodes).encode(x=x, y=y)
    edge = alt.Chart(edges).encode(x=x, y=y, x2="t2:Q", y2="state2:Q")
    layers = [
        edge.transform_filter("datum.best").mark_rule(color=_PATH, strokeWidth=9, opacity=0.7),
        edge.transform_filter("!datum.chosen").mark_rule(strokeDash=[2, 4], strokeWidth=1.2),
        edge.transform_filter("datum.chosen").mark_rule(strokeWidth=2),
        node.mark_circle(size=620, color=PAPER, stroke=INK, strokeWidth=1.5, opacity=1),
        node.mark_text(fontWeight="bold").encode(text="letter:N"),
        node.mark_text(dy=25, stroke=PAPER, strokeWidth=5).encode(text="note:N"),
        node.mark_text(dy=25).encode(text="note:N"),
    ]
    return alt.LayerChart(layer=layers).properties(width=WIDTH, height=100 * N)

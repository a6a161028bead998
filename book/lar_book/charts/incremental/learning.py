"""Charts for "Learning an HMM without labels" and "Noticing a change"."""

from collections.abc import Mapping

import altair as alt
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ..style import BLUE, GREY, INK, ORANGE, RED, WIDTH, colour_by


def _frame_axis(first: int, last: int) -> alt.X:
    scale = alt.Scale(domain=[first, last], nice=False, zero=False)
    return alt.X("frame:Q", title="frame", scale=scale, axis=alt.Axis(grid=False))


def _shape(labels: NDArray) -> alt.Shape:
    # Walking and upstairs are two oranges, and their dots overlap.
    scale = alt.Scale(domain=list(dict.fromkeys(map(str, labels))))
    return alt.Shape("activity:N", scale=scale, legend=alt.Legend(title=None))


def soft_labels(
    values: NDArray, posterior: NDArray, means: NDArray, variances: NDArray, title: str
) -> alt.LayerChart:
    """Draw (frames,) ``values``, shaded by the ``posterior`` of the second of two states.

    Behind them is a band for each state: its mean, and one standard deviation either side.
    """
    margin = 0.1 * np.ptp(values)
    scale = alt.Scale(domain=[values.min() - margin, values.max() + margin], nice=False, zero=False)
    layers = []
    for mean, sd, colour in zip(means, np.sqrt(variances), (BLUE, ORANGE), strict=True):
        state = alt.Chart(pd.DataFrame({"y": [mean], "low": mean - sd, "high": mean + sd}))
        band = state.mark_rect(color=colour, opacity=0.15, clip=True)
        layers += [
            band.encode(y=alt.Y("low:Q", title=title, scale=scale), y2="high:Q"),
            state.mark_rule(color=colour).encode(y=alt.Y("y:Q", title=title, scale=scale)),
        ]
    table = pd.DataFrame(
        {"frame": np.arange(len(values)), "y": values, "posterior": posterior}
    ).round(3)
    shade = alt.Color(
        "posterior:Q",
        scale=alt.Scale(domain=[0, 0.5, 1], range=[BLUE, GREY, ORANGE], interpolate="rgb"),
        legend=alt.Legend(title="posterior of state 2"),
    )
    dots = alt.Chart(table).mark_circle(size=40, opacity=1, aria=False)
    layers.append(dots.encode(x=_frame_axis(0, len(values)), y="y:Q", color=shade))
    return alt.LayerChart(layer=layers).properties(width=WIDTH, height=220)


def densities(
    values: NDArray, grid: NDArray, curves: Mapping[str, ArrayLike], title: str
) -> alt.LayerChart:
    """Draw a histogram of ``values`` under named density ``curves``, each evaluated on ``grid``."""
    heights, edges = np.histogram(values, 30, density=True)
    bins = pd.DataFrame({"x": edges[:-1], "end": edges[1:], "density": heights})
    table = pd.DataFrame(dict(curves)).assign(x=grid).melt("x", value_name="density")
    x = alt.X("x:Q", title=title, scale=alt.Scale(zero=False, nice=False))
    y = alt.Y("density:Q", title="density")
    bars = alt.Chart(bins).mark_rect(color=GREY, opacity=0.5, aria=False)
    lines = alt.Chart(table).mark_line().encode(x=x, y=y, color=colour_by("variable", curves))
    layers = [bars.encode(x=x, x2="end:Q", y=y, y2=alt.datum(0)), lines]
    return alt.LayerChart(layer=layers).properties(width=WIDTH, height=200)


def components(Z: NDArray, labels: NDArray) -> alt.Chart:
    """Draw the first two columns of (frames, components) ``Z``, coloured by activity."""
    table = pd.DataFrame({"x": Z[:, 0], "y": Z[:, 1], "activity": labels}).round(2)
    dots = alt.Chart(table, width=WIDTH, height=260).mark_point(filled=True, size=30, aria=False)
    return dots.encode(
        x=alt.X("x:Q", title="first principal component"),
        y=alt.Y("y:Q", title="second principal component"),
        color=colour_by("activity", labels),
        shape=_shape(labels),
    )


def alarm(
    scores: NDArray,
    labels: NDArray,
    thresholds: tuple[float, float],
    found: tuple[int, int] | None,
    buffer: int,
    *,
    bottom: float,
) -> alt.LayerChart:
    """Draw (frames,) ``scores``, the thresholds, the alarm and its onset.

    ``thresholds`` and ``found`` come from `change_thresholds` and `detect_change`, and ``labels``
    holds the true activities. Scores below ``bottom`` are drawn on that edge.
    """
    x = _frame_axis(0, len(scores) - 1)
    scale = alt.Scale(domain=[bottom, scores.max() + 5], nice=False, zero=False, clamp=True)
    y = alt.Y("score:Q", title="frame score Lₜ", scale=scale)
    table = pd.DataFrame({"frame": range(len(scores)), "score": scores, "activity": labels})
    trace = alt.Chart(table.round(1)).encode(x=x, y=y)
    layers = [
        trace.mark_line(color=GREY, strokeWidth=1, aria=False),
        trace.mark_point(filled=True, size=40, opacity=1, aria=False).encode(
            color=colour_by("activity", labels), shape=_shape(labels)
        ),
    ]
    levels = zip(thresholds, ("alarm threshold", "onset threshold"), (RED, INK), strict=True)
    for (level, name, colour), dy in zip(levels, (9, -7), strict=True):
        line = alt.Chart(pd.DataFrame({"score": [level]})).encode(y=y)
        layers += [
            line.mark_rule(color=colour, strokeDash=[4, 3]),
            line.mark_text(text=name, align="left", x=4, dy=dy),
        ]
    if found is not None:
        raised, onset = found
        back = pd.DataFrame({"frame": [max(raised - buffer, 0)], "end": raised})
        shading = alt.Chart(back).mark_rect(color=GREY, opacity=0.2).encode(x=x, x2="end:Q")
        layers.insert(0, shading)
        for frame, name, colour, align, dx in [
            (onset, "onset", INK, "right", -3),
            (raised, "alarm", RED, "left", 3),
        ]:
            line = alt.Chart(pd.DataFrame({"frame": [frame]})).encode(x=x)
            layers += [
                line.mark_rule(color=colour),
                line.mark_text(text=name, align=align, dx=dx, y=7),  # type: ignore[arg-type]
            ]
    return alt.LayerChart(layer=layers).properties(width=WIDTH, height=260)

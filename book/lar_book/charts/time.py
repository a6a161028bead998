"""Charts with time along the bottom: signals and timelines."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import altair as alt
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lar_core import segment_table

from .style import WIDTH, colour_by

_SECONDS = {"s": 1, "min": 60, "h": 3600}


def time_axis(field: str, seconds: float, start: float = 0.0) -> tuple[alt.X, float]:
    """Return an x axis over ``seconds`` in a unit that suits them, and that unit in seconds."""
    name = "s" if seconds <= 240 else "min" if seconds <= 4 * 3600 else "h"
    unit = _SECONDS[name]
    scale = alt.Scale(domain=[start / unit, (start + seconds) / unit], nice=False, zero=False)
    return alt.X(f"{field}:Q", title=f"time ({name})", scale=scale, axis=alt.Axis(grid=False)), unit


def timeline(
    rows: Mapping[str, Any],
    frame_seconds: float | None = None,
    *,
    activities: Iterable[Any] | None = None,
    start: float = 0.0,
) -> alt.Chart:
    """Draw one coloured strip for each sequence of labels.

    Parameters
    ----------
    rows : mapping
        The name of each strip, and its ``(frames,)`` labels. A frame labelled None is left blank.
    frame_seconds : float, optional
        The time from one frame to the next. Without it the axis counts frames.
    activities : iterable, optional
        The legend's entries, in order. Give them in a slider, so that the legend keeps still.
    start : float
        Seconds at the first frame.
    """
    table = pd.concat(segment_table(labels).assign(row=name) for name, labels in rows.items())
    frames = int(table["end"].max())
    table = table.dropna(subset="activity").astype({"activity": str})
    if frame_seconds is None:
        x = alt.X("start:Q", title="frame", scale=alt.Scale(domain=[0, frames], nice=False))
        x = x.axis(grid=False, tickMinStep=1)
    else:
        x, unit = time_axis("start", frames * frame_seconds, start)
        table[["start", "end"]] = (start + table[["start", "end"]] * frame_seconds) / unit
    names = [*(() if activities is None else activities), *sorted(set(table["activity"]))]
    strips = alt.Scale(domain=list(rows), paddingInner=0.2)
    axis = alt.Axis(ticks=False, domain=False, labelPadding=6)
    return (
        alt.Chart(table, width=WIDTH, height=30 * len(rows))
        .mark_bar(aria=False)
        .encode(
            x=x,
            x2="end:Q",
            y=alt.Y("row:N", title=None, scale=strips, axis=axis),
            color=colour_by("activity", names),
            tooltip=["activity:N"],
        )
    )


def signal(
    samples: ArrayLike,
    rate: float,
    *,
    names: Sequence[str] = ("x", "y", "z"),
    y_title: str = "acceleration (g)",
    y_range: tuple[float, float] | None = None,
    start: float = 0.0,
    height: int = 140,
) -> alt.Chart:
    """Draw ``(n,)`` or ``(n, channels)`` samples taken at ``rate`` Hz, from ``start`` seconds.

    A long signal is drawn as the band between its extremes in each short interval, because keeping
    every hundredth sample would hide peaks and invent slow waves.
    """
    values = np.asarray(samples, dtype=float).reshape(len(np.asarray(samples)), -1)
    n, channels = values.shape
    step = 1 if n <= 1000 else -(-n // 400)
    first = np.arange(0, n, step)
    x, unit = time_axis("time", n / rate, start)
    table = pd.DataFrame(
        {
            "time": np.repeat((start + first / rate) / unit, channels),
            "channel": np.tile(list(names[:channels]), len(first)),
            "low": np.minimum.reduceat(values, first).ravel(),
            "high": np.maximum.reduceat(values, first).ravel(),
        }
    )
    scale = alt.Scale(zero=False) if y_range is None else alt.Scale(domain=list(y_range))
    chart = alt.Chart(table, width=WIDTH, height=height).encode(
        x=x,
        y=alt.Y("low:Q", title=y_title, scale=scale),
        color=colour_by("channel", names[:channels], legend=channels > 1),
    )
    if step == 1:
        return chart.mark_line(strokeWidth=1.3, clip=True, aria=False)
    band = chart.mark_area(opacity=0.7, strokeWidth=0.6, clip=True, aria=False)
    outline: Any = colour_by("channel", names[:channels], legend=False).to_dict()
    return band.encode(y2="high:Q", stroke=alt.Stroke(**outline))

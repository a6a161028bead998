"""Timelines of many gestures, with a named lane for each in place of a colour."""

from collections.abc import Mapping, Sequence
from typing import Any

import altair as alt
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lar_core import segment_table

from ...experiments.spotting.gesture_frames import FRAME_SECONDS
from ..style import BLUE, GREY, RED, WIDTH, Chart, stack
from ..time import time_axis

LANE = 14  # pixels
KINDS = {"true event": GREY, "correct label": BLUE, "wrong label": RED}


def _events(labels: Any, kind: str) -> pd.DataFrame:
    return segment_table(labels).query("activity != 'empty'").assign(kind=kind)


def _panel(
    events: pd.DataFrame, names: Sequence[str], frames: int, title: str, *, last: bool
) -> alt.Chart:
    """Draw `_events` in a lane for each of ``names``; the ``last`` panel has the legend."""
    x, unit = time_axis("start", frames * FRAME_SECONDS)
    events = events.assign(**{k: events[k] * FRAME_SECONDS / unit for k in ("start", "end")})
    axis = alt.Axis(ticks=False, domain=False, grid=True, labelFontSize=11, labelOverlap=False)
    shades = alt.Scale(domain=list(KINDS), range=list(KINDS.values()))
    true: Any = alt.datum.kind == "true event"
    return (
        alt.Chart(events, width=WIDTH - 60, height=LANE * len(names), title=title)
        .mark_bar(aria=False)
        .encode(
            x=x if last else x.axis(grid=False, title=None),
            x2="end:Q",
            y=alt.Y("activity:N", title=None, scale=alt.Scale(domain=list(names)), axis=axis),
            size=alt.condition(true, alt.value(LANE - 1), alt.value(LANE // 2)),
            opacity=alt.condition(true, alt.value(0.6), alt.value(1)),
            color=alt.Color(
                "kind:N", scale=shades, legend=alt.Legend(title=None) if last else None
            ),
            tooltip=["activity:N", "kind:N"],
        )
    )


def true_events(streams: Mapping[str, Any]) -> alt.VConcatChart:
    """Draw a panel for each named stream of ``(frames,)`` labels. Empty is left blank."""
    frames, panels = max(map(len, streams.values())), []
    for i, (title, labels) in enumerate(streams.items(), start=1):
        events = _events(labels, "true event")
        names = sorted(set(events["activity"]))
        panel = _panel(events, names, frames, title, last=i == len(streams))
        panels.append(panel.encode(color=alt.value(BLUE), opacity=alt.value(1)))
    return stack(*panels)


def lanes(
    truth: ArrayLike, predictions: Mapping[str, Any], frames: int, *below: Chart
) -> alt.VConcatChart:
    """Draw the first ``frames`` of each named prediction over the true events.

    All labels have shape ``(frames,)``. Empty is left blank. Every activity of the whole stream
    has a lane, so that the lanes keep still in a slider. Charts ``below`` follow the panels.
    """
    rows = {title: np.asarray(labels, object) for title, labels in predictions.items()}
    names = sorted(set(np.asarray(truth)).union(*rows.values()) - {"empty"})
    shown, panels = np.asarray(truth, object)[:frames], []
    for i, (title, whole) in enumerate(rows.items(), start=1):
        labels = whole[:frames]
        parts = [
            _events(shown, "true event"),
            _events(np.where(labels == shown, labels, "empty"), "correct label"),
            _events(np.where(labels != shown, labels, "empty"), "wrong label"),
        ]
        events = pd.concat([part for part in parts if len(part)])
        panels.append(_panel(events, list(map(str, names)), len(shown), title, last=i == len(rows)))
    return stack(*panels, *below)

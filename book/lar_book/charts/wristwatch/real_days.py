"""Pictures for "Real days"."""

from collections.abc import Iterable, Mapping
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from lar_core import segment_table

from ...experiments.real_days import UNKNOWN, Day
from ..style import WIDTH, colour_by, stack


def strips(
    day: Day, rows: Mapping[str, Any], frame_seconds: float, activities: Iterable[str] = ()
) -> alt.Chart:
    """Draw the diary above each row's (frames,) labels, against the time of day.

    Gaps and unknown time are left blank. ``activities`` keeps a slider's legend still.
    """
    tables = []
    for name, labels in {"diary": day.labels, **rows}.items():
        first = np.union1d(segment_table(labels)["start"], day.breaks)
        end = day.hour[np.append(first[1:], len(labels)) - 1] + frame_seconds / 3600
        columns = {"row": name, "start": day.hour[first], "end": end, "activity": labels[first]}
        tables.append(pd.DataFrame(columns))
    table = pd.concat(tables).round(3)
    table = table[table["activity"] != UNKNOWN]
    hours = [int(day.hour[0]), int(day.hour[-1]) + 1]
    ticks = [hour for hour in range(hours[0], hours[1] + 1) if hour % 3 == 0]
    return (
        alt.Chart(table, width=WIDTH, height=30 * len(tables))
        .mark_bar(aria=False)
        .encode(
            x=alt.X("start:Q", title="time of day")
            .scale(domain=hours, nice=False, zero=False)
            .axis(grid=False, values=ticks, labelExpr="datum.value % 24 + ':00'"),
            x2="end:Q",
            y=alt.Y("row:N", title=None)
            .scale(domain=["diary", *rows], paddingInner=0.2)
            .axis(ticks=False, domain=False, labelPadding=6),
            color=colour_by("activity", sorted({*activities, *table["activity"]})),
            tooltip=["activity:N"],
        )
    )


def lanes(day: Day, rows: Mapping[str, Any], frame_seconds: float) -> alt.VConcatChart:
    """Draw `strips` with a named lane for each activity, for a day with many activities."""
    whole = strips(day, rows, frame_seconds)
    table = pd.DataFrame(whole.data)
    y = alt.Y("activity:N", title=None).axis(ticks=False, domain=False, grid=True)
    colour = colour_by("activity", sorted(set(table["activity"])), legend=False)
    panels = [
        whole.encode(y=y, color=colour).properties(
            data=own, title=str(name), width=WIDTH - 40, height=16 * own["activity"].nunique()
        )
        for name, own in table.groupby("row", sort=False)
    ]
    return stack(*panels)


def segment_list(day: Day, segments: pd.DataFrame, frame_seconds: float) -> alt.LayerChart:
    """List ``segments``, which count frames, by the clock, each with a bar for its confidence."""

    def clock(hours: Any) -> list[str]:
        return [f"{m // 60 % 24:02}:{m % 60:02}" for m in np.round(60 * hours).astype(int)]

    starts = clock(day.hour[segments["start"].astype(int)])
    ends = clock(day.hour[segments["end"].astype(int) - 1] + frame_seconds / 3600)
    rows = [
        f"{a}–{b} {name}" for a, b, name in zip(starts, ends, segments["activity"], strict=True)
    ]
    table = segments[["activity", "confidence"]].assign(row=rows)
    base = alt.Chart(table).encode(
        x=alt.X("confidence:Q").scale(domain=[0, 1]).axis(format="%", tickCount=4),
        y=alt.Y("row:N", title=None, sort=rows),
    )
    layers = [
        base.mark_bar().encode(color=colour_by("activity", table["activity"], legend=False)),
        base.mark_text(align="left", dx=4).encode(text=alt.Text("confidence:Q", format=".0%")),
    ]
    return alt.LayerChart(layer=layers).properties(width=WIDTH - 140, height=22 * len(table))

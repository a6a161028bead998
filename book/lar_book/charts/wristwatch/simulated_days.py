"""Charts of a simulated day by the clock, for "Wristwatch days" and "From HMM to CRF"."""

from collections.abc import Mapping
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from data_generators.simulated.wrist import WristDay

from ...experiments.wristwatch.simulated_days import on_the_clock
from ...experiments.wristwatch.simulated_frames import FRAME_SECONDS, PAPER_TABLE_2, DayFrames
from ..style import PAPER, WIDTH, beside, colour_by
from ..tables import lines
from ..time import timeline

# The names under which the recorded tables' columns are shown.
SCORE_NAMES = {"balanced": "balanced accuracy", "segment F1": "segmental F1", "std": "sd"}

_STEP = 20
_HOURS = alt.Scale(domain=[8, 24], nice=False, zero=False)


def _clock(field: str) -> alt.X:
    return alt.X(f"{field}:Q", title="time of day (h)", scale=_HOURS, axis=alt.Axis(grid=False))


def acceleration(day: WristDay) -> alt.Chart:
    """Draw the range of each axis in every minute that the watch was on."""
    minutes = pd.DataFrame(day.acc, columns=list("xyz")).groupby(day.time // 60)
    table = pd.DataFrame({"low": minutes.min().stack(), "high": minutes.max().stack()})
    table = table.astype(float).round(2).rename_axis(["hour", "axis"]).reset_index()
    table["hour"] = (table["hour"] / 60).round(3)
    return (
        alt.Chart(table, width=WIDTH, height=170)
        .mark_rule(opacity=0.55, aria=False)
        .encode(
            x=_clock("hour"),
            y=alt.Y("low:Q", title="acceleration (g)"),
            y2="high:Q",
            color=colour_by("axis", "xyz"),
        )
    )


def diary(day: DayFrames) -> alt.Chart:
    """Draw one of person 1's diaries by the clock, blank where the watch was off."""
    rows = {"diary": on_the_clock(day, day.y, _STEP)}
    chart = timeline(rows, _STEP, activities=PAPER_TABLE_2.index, start=8 * 3600)
    return chart.encode(x=_clock("start"))


def strips(day: DayFrames, predictions: Mapping[str, Any]) -> alt.LayerChart:
    """Draw a diary above each of ``predictions``, sampled every 20 seconds, with the gaps cut out.

    A line marks each gap, and the axis gives the time at which the recording resumed.
    """
    every = round(_STEP / FRAME_SECONDS)
    rows = {name: y[::every] for name, y in {"diary": day.y, **predictions}.items()}
    firsts = np.append(0, day.breaks)
    times = [f"{s // 3600:.0f}:{s % 3600 // 60:02.0f}" for s in day.clock[firsts]]
    places = (firsts // every).tolist()
    labels = f"{times}[indexof({places}, datum.value)]"
    axis = alt.Axis(values=places, labelExpr=labels, labelOverlap="greedy", grid=False)
    scale = alt.Scale(domain=[0, len(rows["diary"])], nice=False)
    x = alt.X("start:Q", title="time of day, with the gaps cut out", axis=axis, scale=scale)
    cuts = alt.Chart(pd.DataFrame({"start": places[1:]})).mark_rule(color=PAPER, strokeWidth=3)
    chart = timeline(rows, activities=PAPER_TABLE_2.index)
    layers = [chart.encode(x=x), cuts.encode(x=x)]
    return alt.LayerChart(layer=layers).properties(width=WIDTH, height=chart.height)


def means(rows: pd.DataFrame) -> str:
    """Return a slider's line of text from a table of ``accuracy`` and ``balanced`` accuracy."""
    return "; ".join(
        f"{name}: accuracy {row['accuracy']:.0f}%, balanced accuracy {row['balanced']:.0f}%"
        for name, row in rows.iterrows()
    )


def sweep(table: pd.DataFrame, title: str, mark: float, *, log_x: bool = True) -> alt.HConcatChart:
    """Draw ``accuracy`` and ``balanced`` against ``setting``, a curve for each ``model``."""
    scores = {"accuracy": "accuracy (%)", "balanced": "balanced accuracy (%)"}
    table = table.rename(columns={"setting": title, **scores})
    by = "model" if "model" in table else None
    panels = [
        lines(table, title, y, by, mark=mark, log_x=log_x, height=170) for y in scores.values()
    ]
    return beside(*panels)

"""The charts of "Where HMMs stand"."""

import altair as alt
import pandas as pd

from ..experiments.benchmark.protocol import interval
from .style import BLUE, GREEN, GREY, ORANGE, WIDTH

_TIMES = {"nothing": GREY, "moving average": ORANGE, "Segmenter": BLUE, "TCN": GREEN}


def intervals(by_person: pd.DataFrame, title: str, *, log: bool = False) -> alt.LayerChart:
    """Draw the mean over people of each (group, treatment of time) column, with its interval.

    An interval of fewer than three people says nothing, so the line then joins their own scores.
    """
    rows = [
        (*name, *(interval(own) if own.count() > 2 else own.agg(["mean", "min", "max"])))
        for name, own in by_person.items()
    ]
    data = pd.DataFrame(rows, columns=["group", "time", "mean", "low", "high"]).round(2)
    times = [name for name in _TIMES if name in set(data["time"])]
    scale = alt.Scale(type="log") if log else alt.Scale(zero=False)
    base = alt.Chart(data).encode(
        y=alt.Y("group:N", sort=list(data["group"].unique()), title=None),
        yOffset=alt.YOffset("time:N", sort=times, scale=alt.Scale(paddingOuter=0.8)),
        color=alt.Color(
            "time:N",
            scale=alt.Scale(domain=times, range=[_TIMES[name] for name in times]),
            legend=alt.Legend(title=None),
        ),
    )
    dots = base.mark_point(filled=True, size=70, opacity=1).encode(
        x=alt.X("mean:Q", title=title, scale=scale),
        shape=alt.Shape("time:N", scale=alt.Scale(domain=times), legend=alt.Legend(title=None)),
        tooltip=["group:N", "time:N", "mean:Q", "low:Q", "high:Q"],
    )
    lines = [] if log else [base.mark_rule(strokeWidth=2).encode(x="low:Q", x2="high:Q")]
    height = 14 * (len(times) + 0.5) * data["group"].nunique()
    return alt.LayerChart(layer=[*lines, dots]).properties(width=WIDTH - 100, height=int(height))


def gains(by_person: pd.DataFrame, title: str) -> alt.LayerChart:
    """Draw `intervals` of paired differences, with a line at zero."""
    chart = intervals(by_person, title)
    zero = alt.Chart(pd.DataFrame({"mean": [0]})).mark_rule().encode(x="mean:Q")
    return chart + zero

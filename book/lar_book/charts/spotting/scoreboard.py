"""Charts of spotters' scores, in "Spotting" and the chapters after it."""

from collections.abc import Iterable, Mapping
from typing import Any

import altair as alt
import pandas as pd
from numpy.typing import ArrayLike

from ..style import GREY, WIDTH, colour_by
from ..tables import bars
from .lanes import lanes

SHOWN_FRAMES = 720  # three minutes: any more, and brief events are too thin to see


def scoreboard(
    truth: ArrayLike, predictions: Mapping[str, Any], measured: Iterable[pd.Series]
) -> tuple[alt.VConcatChart, str]:
    """Draw the start of some timelines over the mean of each person's `Fold.measure`."""
    mean = pd.DataFrame(list(measured)).mean()
    scores = bars(mean.loc[:"mean F1"], "score (%)", x_range=(0, 110))
    scores.layer[0] = scores.layer[0].encode(color=alt.value(GREY))  # blue means a correct label
    text = f"{mean['insertions']:.0f} insertions and {mean['deletions']:.0f} deletions per person"
    return lanes(truth, predictions, SHOWN_FRAMES, scores), text


def dots(scores: pd.DataFrame, row: str, by: str, value: str, title: str = "") -> alt.LayerChart:
    """Draw the mean and standard deviation of a percentage, for each ``row`` and ``by``.

    ``row``, ``by`` and ``value`` name columns of ``scores``, and ``value`` titles the axis.
    """
    data = scores.groupby([row, by], sort=False)[value].agg(["mean", "std"]).reset_index()
    data = data.set_axis(["row", "by", "mean", "std"], axis=1)
    data["low"] = (data["mean"] - data["std"]).clip(lower=0)
    data["high"] = (data["mean"] + data["std"]).clip(upper=100)
    rows, groups = list(data["row"].unique()), list(data["by"].unique())
    scale = alt.Scale(domain=[0, 100])
    base = alt.Chart(data.round(1)).encode(
        y=alt.Y("row:N", title=None, sort=rows, scale=alt.Scale(paddingInner=0.35)),
        yOffset=alt.YOffset("by:N", sort=groups),
        color=colour_by("by", groups),
    )
    whiskers = base.mark_rule().encode(x=alt.X("low:Q", title=value, scale=scale), x2="high:Q")
    means = base.mark_circle(size=60, opacity=1).encode(x="mean:Q", tooltip=["mean:Q", "std:Q"])
    height = (8 + 9 * len(groups)) * len(rows)
    return alt.LayerChart(layer=[whiskers, means], width=WIDTH - 140, height=height, title=title)

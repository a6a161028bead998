"""Methods side by side, on streams in two orders."""

import altair as alt
import pandas as pd

from ..style import WIDTH, colour_by


def by_order(streams: pd.DataFrame, method: str, score: str, title: str) -> alt.LayerChart:
    """Draw the mean and standard deviation of column ``score``, in per cent, over ``streams``.

    There is a bar for each value of column ``method`` and of column ``"order"``.
    """
    groups = streams.groupby([method, "order"], sort=False)[score]
    table = groups.agg(["mean", "std"]).rename_axis(["method", "order"]).reset_index()
    low, high = table["mean"] - table["std"], table["mean"] + table["std"]
    table = table.assign(low=low, high=high.clip(upper=100))
    methods, orders = list(table["method"].unique()), list(table["order"].unique())
    base = alt.Chart(table).encode(
        y=alt.Y("method:N", title=None, sort=methods, scale=alt.Scale(paddingInner=0.2)),
        yOffset=alt.YOffset("order:N", sort=orders),
    )
    axis = alt.Axis(values=list(range(0, 101, 20)))
    x = alt.X("mean:Q", title=title, scale=alt.Scale(domain=[0, 110], nice=False), axis=axis)
    layers = [
        base.mark_bar().encode(x=x, color=colour_by("order", orders)),
        base.mark_rule().encode(x="low:Q", x2="high:Q"),
        base.mark_text(align="left", dx=4).encode(
            x="high:Q", text=alt.Text("mean:Q", format=".1f")
        ),
    ]
    return alt.LayerChart(layer=layers).properties(width=WIDTH - 140, height=38 * len(methods))

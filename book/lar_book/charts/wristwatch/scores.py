"""Charts that compare the scores of several methods."""

from collections.abc import Mapping

import altair as alt
import pandas as pd
from scipy import stats

from ..style import INK, WIDTH, colour_by


def grouped_bars(table: pd.DataFrame, title: str) -> alt.LayerChart:
    """Draw a group of labelled bars for each row of per cents, with a colour for each column."""
    rows, columns = list(table.index), list(table.columns)
    data = table.rename_axis(index="row", columns="column").stack().round(1)
    base = alt.Chart(data.reset_index(name="value")).encode(
        x=alt.X("value:Q", title=title).scale(domain=[0, 100]),
        y=alt.Y("row:N", title=None, sort=rows),
        yOffset=alt.YOffset("column:N", sort=columns),
    )
    layers = [
        base.mark_bar().encode(color=colour_by("column", columns)),
        base.mark_text(align="left", dx=4).encode(text=alt.Text("value:Q", format=".1f")),
    ]
    return alt.LayerChart(layer=layers).properties(width=WIDTH - 100, height=18 * table.size)


def by_person(scores: pd.DataFrame, kinds: Mapping[str, str], title: str) -> alt.LayerChart:
    """Draw a bar for each column's mean, coloured by its kind, and a dot for each row's score."""
    dots = scores.round(1).melt(var_name="method", value_name="value")
    means = scores.mean().rename_axis("method").reset_index(name="value")
    means["kind"] = means["method"].map(dict(kinds))
    x = alt.X("value:Q", title=title).scale(domain=[0, 100])
    y = alt.Y("method:N", title=None).scale(domain=list(scores.columns))
    base = alt.Chart(means).encode(y=y)
    layers = [
        base.mark_bar(opacity=0.7).encode(x=x, color=colour_by("kind", means["kind"])),
        alt.Chart(dots).mark_circle(color=INK, size=14, opacity=0.6, aria=False).encode(x=x, y=y),
        base.mark_text(align="right", fontWeight="bold").encode(
            x=alt.datum(100), text=alt.Text("value:Q", format=".1f")
        ),
    ]
    return alt.LayerChart(layer=layers).properties(width=WIDTH - 140, height=21 * len(means))


def intervals(gains: pd.DataFrame, title: str, x_range: tuple[float, float]) -> alt.LayerChart:
    """Draw the mean of each column of paired differences, with its 95% t interval."""
    mean, margin = gains.mean(), gains.sem() * stats.t.ppf(0.975, len(gains) - 1)
    data = pd.DataFrame({"mean": mean, "low": mean - margin, "high": mean + margin})
    data["label"] = data["high"].clip(lower=0)  # the line at zero would hide a minus sign
    x = alt.X("mean:Q", title=title).scale(domain=list(x_range), nice=False)
    base = alt.Chart(data.round(4).rename_axis("name").reset_index()).encode(
        y=alt.Y("name:N", title=None, sort=list(gains.columns))
    )
    layers = [
        base.mark_circle(size=60, opacity=1).encode(x=x),
        base.mark_rule().encode(x="low:Q", x2="high:Q"),
        base.mark_text(align="left", dx=5).encode(
            x="label:Q", text=alt.Text("mean:Q", format="+.1f")
        ),
        alt.Chart(pd.DataFrame({"mean": [0]})).mark_rule(strokeDash=[4, 4]).encode(x="mean:Q"),
    ]
    return alt.LayerChart(layer=layers).properties(width=WIDTH - 140, height=20 * len(data))

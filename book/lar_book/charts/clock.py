"""Charts with a strip for each day and the time of day along the bottom."""

from collections.abc import Mapping
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from lar_core import WRIST_FEATURES, Frames, segment_table

from .style import RED, WIDTH, colour_by

_CELLS = 4000  # within the rows that a chart may hold


def days(tables: Mapping[str, pd.DataFrame]) -> alt.Chart:
    """Draw tables of ``start``, ``end`` and ``activity``, with a strip for each on each day."""
    rows = []
    for name, table in tables.items():
        starts, ends = (table[column].dt.tz_localize(None) for column in ("start", "end"))
        for start, end, activity in zip(starts, ends, table["activity"], strict=True):
            for day in pd.date_range(start.normalize(), end, inclusive="left"):
                hours = [(time - day) / pd.Timedelta(hours=1) for time in (start, end)]
                rows.append((day, f"{day:%d %b}, {name}", *np.clip(hours, 0, 24), str(activity)))
    data = pd.DataFrame(rows, columns=["day", "row", "start", "end", "activity"])
    data = data.sort_values("day", kind="stable").drop(columns="day")
    colour = colour_by("activity", sorted(set(data["activity"])))
    return _strips(data).encode(color=colour, tooltip=["activity:N"])


def labelled(frames: Frames, labels: Any) -> pd.DataFrame:
    """Turn a label per frame into a table for `days`, so that only gaps are left blank."""
    first = np.union1d(segment_table(labels)["start"], frames.breaks)
    end = frames.end[np.append(first[1:], len(frames)) - 1]
    return pd.DataFrame({"start": frames.start[first], "end": end, "activity": labels[first]})


def movement(frames: Frames) -> alt.Chart:
    """Shade each few minutes of each day by the standard deviation of the magnitude."""
    minutes = 5 * -(-288 * len(np.unique(frames.day)) // _CELLS)
    spread = 1000 * np.sqrt(frames.features[:, WRIST_FEATURES.index("variance_magnitude")])
    mean = pd.Series(spread).groupby(frames.start.tz_localize(None).floor(f"{minutes}min")).mean()
    time = pd.DatetimeIndex(mean.index)
    start = time.hour + time.minute / 60
    data = pd.DataFrame({"row": time.strftime("%a %d %b"), "start": start})
    data = data.assign(end=np.minimum(start + minutes / 60, 24), spread=mean.to_numpy().round())
    scale = alt.Scale(type="sqrt", range=["#bcd7ec", RED], interpolate="rgb")  # both show on black
    title = "standard deviation of magnitude (milli-g)"
    legend = alt.Legend(title=title, gradientLength=240, titleLimit=280)
    return _strips(data).encode(color=alt.Color("spread:Q", scale=scale, legend=legend))


def _strips(data: pd.DataFrame) -> Any:
    names = list(dict.fromkeys(data["row"]))
    hours = [int(data["start"].min()), int(np.ceil(data["end"].max()))]
    return (
        alt.Chart(data, width=WIDTH - 60, height=26 * len(names))
        .mark_bar(aria=False)
        .encode(
            x=alt.X("start:Q", title="time of day (h)")
            .scale(domain=hours, nice=False, zero=False)
            .axis(grid=False),
            x2="end:Q",
            y=alt.Y("row:N", title=None)
            .scale(domain=names, paddingInner=0.2)
            .axis(ticks=False, domain=False),
        )
    )

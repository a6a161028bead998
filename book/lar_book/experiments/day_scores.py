"""Tables of how well whole days were labelled, and their summaries.

A table has a row for each day and method, and for each activity a column "right: NAME" that counts
the frames labelled correctly. The method "truth" therefore counts all the known frames. A
column "predicted: NAME" counts the known frames that were given that label, rightly or not.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .real_days import UNKNOWN, Day

RIGHT, PREDICTED = "right: ", "predicted: "


def score_row(day: Day, method: str, predicted: NDArray[Any]) -> dict[str, Any]:
    """Return the row of a table that scores one method's timeline of one day."""
    segments = sum(1 + np.sum(piece[1:] != piece[:-1]) for piece in np.split(predicted, day.breaks))
    right = pd.Series(predicted == day.labels).groupby(day.labels).sum()
    about = {"person": day.person, "day": day.name, "method": method, "segments": segments}
    given = pd.Series(predicted[day.labels != UNKNOWN]).value_counts().sort_index()
    counts = [right.drop(UNKNOWN, errors="ignore").add_prefix(RIGHT), given.add_prefix(PREDICTED)]
    return about | pd.concat(counts).to_dict()


def frames_right(table: pd.DataFrame) -> pd.DataFrame:
    """Return the counts alone, indexed by method, person and day, with a column per activity."""
    right = table.set_index(["method", "person", "day"]).filter(like=RIGHT).fillna(0)
    return right.rename(columns=lambda name: name.removeprefix(RIGHT))


def by_day(table: pd.DataFrame) -> pd.DataFrame:
    """Return each day's accuracy in per cent, with a column per method."""
    right = frames_right(table).sum(axis=1).unstack("method")
    return 100 * right.div(right["truth"], axis=0)


def sensitivities(table: pd.DataFrame) -> pd.DataFrame:
    """Return each method's sensitivity to each activity in per cent, pooling all the days."""
    right = frames_right(table).groupby("method", sort=False).sum()
    return (100 * right / right.loc["truth"]).dropna(axis=1)


def f1_by_person(table: pd.DataFrame) -> pd.DataFrame:
    """Return each person's macro F1 in per cent, over her own activities; a column per method."""
    totals = table.groupby(["method", "person"]).sum(numeric_only=True)
    right, given = (
        totals.filter(like=kind).rename(columns=lambda name: name.split(": ")[1])
        for kind in (RIGHT, PREDICTED)
    )
    true = right.loc["truth"]
    f1 = 200 * right / given.add(true.where(true > 0), level="person")
    return f1.mean(axis=1).unstack("method")


def summary(table: pd.DataFrame, methods: Iterable[str]) -> pd.DataFrame:
    """Return accuracy (mean ± standard deviation over days), pooled balanced accuracy, and more.

    ``segments`` is the mean number in a day. ``confidence``, where it was recorded, is the mean
    probability that a method gave its own answers.
    """
    means = table.groupby("method").mean(numeric_only=True)
    columns = {
        "accuracy": by_day(table).apply(lambda days: f"{days.mean():.1f} ± {days.std():.1f}"),
        "balanced": sensitivities(table).mean(axis=1),
    } | {name: means[name] for name in ("confidence", "segments") if name in means}
    return pd.DataFrame(columns).round(1).loc[list(methods)].rename_axis(None)

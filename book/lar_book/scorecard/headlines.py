"""The one rule by which our methods are reported, in the README and on the scorecard."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

import pandas as pd

from .rules import gain

Scores: TypeAlias = pd.DataFrame | Mapping[str, pd.Series]  # method: its score in each fold

RULE = """\
Each task has one metric, in per cent. **Ours is the variant that its chapter teaches**, on every
real data set on which it was scored. Beside it stand the paper's best variant and the strongest
baseline: of all that we recorded on the same folds, those with the highest mean. The best of the
three is in bold, and a dash means that no such method was run."""


class Score(NamedTuple):
    """A method's name, and its score in each fold."""

    method: str
    folds: pd.Series


class Row(NamedTuple):
    """The methods on one data set. A ``detail`` is a further condition, left out of the README."""

    data: str
    paper: Score | None
    baseline: Score | None
    ours: Score
    detail: bool = False

    def cells(self) -> list[str]:
        """Return the means of the paper's method, the baseline and ours, the best in bold."""
        means = [s and round(s.folds.mean(), 1) for s in (self.paper, self.baseline, self.ours)]
        top = max(mean for mean in means if mean is not None)
        return ["–" if m is None else f"**{m:.1f}**" if m == top else f"{m:.1f}" for m in means]

    def lead(self) -> str:
        """Return our paired difference from the better of the other two, with its interval."""
        other = max(filter(None, (self.paper, self.baseline)), key=lambda s: s.folds.mean())
        shared = self.ours.folds.loc[other.folds.index]
        return gain("", other.folds, shared).text.partition("(")[2].removesuffix(")")


class Task(NamedTuple):
    """Our ``method`` for a task, the "part/chapter#Heading" that teaches it, and its results."""

    task: str
    metric: str
    method: str
    link: str
    text: str
    rows: Sequence[Row]


def row(
    data: str, paper: Scores, baselines: Scores, ours: pd.Series, *, detail: bool = False
) -> Row:
    """Set our scores beside the best of the paper's variants and the best of the baselines."""

    def best(scores: Scores) -> Score | None:
        found = [Score(str(method), folds) for method, folds in scores.items()]
        for method, folds in found:
            if folds.isna().any() or not folds.index.isin(ours.index).all():
                raise ValueError(f"{data}: {method} is not recorded for the same folds as ours")
        return max(found, key=lambda score: score.folds.mean(), default=None)

    return Row(data, best(paper), best(baselines), Score("ours", ours), detail)

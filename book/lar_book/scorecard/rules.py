"""How a measurement becomes a verdict. No other module decides one."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

CONFIDENCE = 0.95
SHARE = 0.5  # of the paper's gain, which ours must reach
SMALL = 2  # points between two scores that count as much the same
NEAR = 5  # points by which a score on the paper's own data may fall short

TEXT = f"""\
Each claim that we judge has one metric, taken from the paper's words, and one rule for the data
that decide it. Both are shown with the claim. Those data count for the paper and against it alike,
and no other evidence counts either way. The verdict follows from a {CONFIDENCE:.0%} t interval, \
which is paired
for a difference.

| The paper claims | Holds | Does not hold |
|---|---|---|
| a gain | the interval is above zero | the interval is below zero |
| a significant gain | the paper's test passes at the paper's level | the interval is below zero |
| little difference | the interval is within ±{SMALL} points | it is wholly outside that range |
| a score, on data that we have | the interval is above the paper's score minus {NEAR} points | it \
is below that value |
| a fact that can be checked | the check passes | the check fails |

A result that meets neither column is **inconclusive**, and so is a difference that was recorded
without folds and therefore has no interval. A gain that holds, but whose mean is less than \
{SHARE:.0%} of the
paper's, **holds in direction**. A claim with several parts gets the worst verdict of its parts.

- A **replication** is decided by the real data that come closest to the paper's conditions.
- A **simulation** decides only where we have no such data. It describes the method on signals that
  we wrote, so it neither confirms nor refutes the paper's result, and is counted apart.
- A **check** of a definition or a worked example needs no data, and is counted apart too.
- A score on data that we do not have **cannot be tested here**. Nor can a ranking of the authors'
  own activities, or a step that the paper does not describe well enough to repeat.

The rules are the same for all four papers, and were written with the results known. Folds share
training data, days share wearers and streams share windows, so the intervals are narrower than
independent samples would give."""


class Verdict(Enum):
    """The verdicts, with the measured ones from best to worst."""

    HOLDS = "holds"
    DIRECTION = "holds in direction"
    INCONCLUSIVE = "inconclusive"
    FAILS = "does not hold"
    UNTESTED = "cannot be tested here"


class Basis(Enum):
    """The kinds of evidence that a verdict can rest on. Each is counted apart."""

    REAL = "replication"
    SIMULATED = "simulation"
    CHECK = "check"


class Test(NamedTuple):
    """The data that decide a claim, its one metric, and the paper's words that call for it."""

    data: str
    metric: str
    words: str


class Effect(NamedTuple):
    """A ``kind`` of number ("gain" or "score"): our mean with its interval, and the paper's."""

    name: str
    kind: str
    mean: float
    low: float
    high: float
    paper: float


class Finding(NamedTuple):
    """What we measured, in words, what the rules make of it, and its size if it can be drawn."""

    text: str
    verdict: Verdict = Verdict.UNTESTED
    effect: Effect | None = None


class Figure(NamedTuple):
    """A diagram, photograph or example, and the "part/chapter#Heading" that has it."""

    place: str
    title: str
    link: str = ""


@dataclass(frozen=True)
class Claim:
    """A table, figure or statement at ``place`` in a paper, and our findings on it.

    ``link`` is "part/chapter#Heading". ``exact`` holds findings that need no data, and ``beyond``
    those that are shown but do not count. Every claim that is decided by data has a ``test``. A
    ``main`` claim has a short name, under which its real findings are drawn at the top of the page.
    """

    place: str
    title: str
    link: str = ""
    paper: str = ""
    simulated: Sequence[Finding] = ()
    real: Sequence[Finding] = ()
    exact: Sequence[Finding] = ()
    note: str = ""
    beyond: Sequence[Finding] = ()
    main: str = ""
    test: Test | None = None

    @property
    def basis(self) -> Basis | None:
        """The kind of evidence that decides. Which it is never depends on the result."""
        if self.exact:
            return Basis.CHECK
        if self.test is None:
            return None
        return Basis.REAL if self.real else Basis.SIMULATED

    @property
    def deciding(self) -> Sequence[Finding]:
        """The findings that the verdict rests on."""
        return (self.exact or self.real or self.simulated) if self.basis else ()

    @property
    def verdict(self) -> Verdict:
        """The worst verdict among the findings that decide."""
        judged = [f.verdict for f in self.deciding if f.verdict is not Verdict.UNTESTED]
        return max(judged, key=list(Verdict).index, default=Verdict.UNTESTED)


def spread(values: pd.Series) -> str:
    """Format the mean and standard deviation."""
    return f"{values.mean():.1f}&nbsp;±&nbsp;{values.std():.1f}"


def shown(name: str, values: pd.Series) -> Finding:
    """Report a score that has no bearing on a verdict."""
    return Finding(f"{name}: {spread(values)}")


def fact(text: str, true: bool) -> Finding:
    """Judge a statement that can simply be checked."""
    return Finding(text, Verdict.HOLDS if true else Verdict.FAILS)


def level(name: str, values: pd.Series, paper: float) -> Finding:
    """Judge a score measured on the paper's own data."""
    effect = _effect(name, "score", values, paper)
    verdict = _decide(effect.low >= paper - NEAR, effect.high < paper - NEAR)
    return Finding(f"{name}: {effect.mean:.1f}{_interval(effect)}", verdict, effect)


def gain(
    name: str, before: pd.Series | float, after: pd.Series | float, paper: float = 0
) -> Finding:
    """Judge a claim that ``after`` exceeds ``before``, by ``paper`` if the paper says how much."""
    text, effect = _difference(name, before, after, paper)
    verdict = _decide(effect.low > 0, effect.high < 0)
    if verdict is Verdict.HOLDS and effect.mean < SHARE * paper:
        verdict = Verdict.DIRECTION
    return Finding(text, verdict, effect)


def significant(name: str, before: pd.Series, after: pd.Series, alpha: float) -> Finding:
    """Judge a claim that a one-sided paired t-test, which papers 1 and 2 use, finds a gain."""
    text, effect = _difference(name, before, after)
    p = stats.ttest_1samp(after - before, 0, alternative="greater").pvalue
    text += ", p < 0.001" if p < 0.001 else f", p = {p:.3f}"
    return Finding(text, _decide(p < alpha, effect.high < 0), effect)


def same(name: str, before: pd.Series | float, after: pd.Series | float) -> Finding:
    """Judge a claim that two scores differ little."""
    text, effect = _difference(name, before, after)
    inside = effect.low >= -SMALL and effect.high <= SMALL
    return Finding(text, _decide(inside, effect.low > SMALL or effect.high < -SMALL), effect)


def signed(value: float, digits: int = 1) -> str:
    """Format a difference with its sign."""
    return f"{round(value, digits) + 0.0:+.{digits}f}".replace("-", "−")  # + 0.0 removes -0.0


def _decide(holds: bool, fails: bool) -> Verdict:
    # One value has no interval, and both comparisons with NaN are then false.
    return Verdict.HOLDS if holds else Verdict.FAILS if fails else Verdict.INCONCLUSIVE


def _interval(effect: Effect) -> str:
    if np.isnan(effect.low):
        return ", no interval"
    # An end that would round to zero gets the digits that show its side.
    ends = [f"{x:.{1 if abs(x) >= 0.05 or x == 0 else 3}f}" for x in (effect.low, effect.high)]
    return f" [{ends[0]},&nbsp;{ends[1]}]".replace("-", "−")


def _effect(name: str, kind: str, values: pd.Series, paper: float) -> Effect:
    reach = stats.t.ppf((1 + CONFIDENCE) / 2, len(values) - 1) * values.sem()
    return Effect(name, kind, values.mean(), values.mean() - reach, values.mean() + reach, paper)


def _difference(
    name: str, before: pd.Series | float, after: pd.Series | float, paper: float = 0
) -> tuple[str, Effect]:
    change = pd.Series(after - before)
    if change.empty or change.isna().any():
        raise ValueError(f"{name}: the two scores are not recorded for the same folds")
    effect = _effect(name, "gain", change, paper)
    size = signed(effect.mean) + _interval(effect)
    return f"{name}: {np.mean(before):.1f} → {np.mean(after):.1f} ({size})", effect

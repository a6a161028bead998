"""The claims of Garcia-Ceja, Brena, Carrasco-Jimenez and Garrido (2014)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from lar_core import KmerTable

from ..experiments.day_scores import by_day, frames_right
from ..experiments.wristwatch import five_experiments as five
from ..experiments.wristwatch.five_experiments import METHODS, PAPER_TABLE_4, UNTAGGED
from ..experiments.wristwatch.paper_on_real_days import real_days_mmash, real_days_paper, share_free
from ..experiments.wristwatch.simulated_days import wrist_codebook_sizes, wrist_settings
from .rules import Claim, Figure, Finding, Test, fact, gain, same, shown, significant

TITLE = "Paper 2: wristwatch days"
DATA = """\
The paper's recordings were not available. It fits a model for each wearer, on frames of two
seconds, from diaries of long activities only. Neither of our **real** sets has all of that, so
these verdicts are weaker evidence than the paper's own data would give.

- **ExtraSensory decides, except for claims about the minimum duration κ.** It has a model for each
  wearer, and eleven of the twelve features, once a minute. But its diaries hold brief entries, so κ
  is mostly 1, which forbids nothing. Intervals are over 66 held-out days of eleven people.
- **MMASH decides every claim about κ.** With κ taken from *whole entries*, and not from fragments
  cut by a gap, every frame is constrained. It has one day for each of 22 people, as movement counts
  in frames of 30 seconds, so its models learn from other people. Intervals are over people.

The simulation has 21 held-out days of two people (person 1's 11 for sensitivities)."""
EXTRA = "ExtraSensory, which has a model for each wearer"
KAPPA = "MMASH with whole entries, where κ constrains every frame"

DIARIES = "wristwatch/days#What is in the diaries?"
SIZES = "wristwatch/days#How many primitives?"
TABLE_4 = "wristwatch/subclassing#The five experiments"
TRADE = "wristwatch/subclassing#Who pays for the gain?"
SIGNIFICANCE = "wristwatch/subclassing#Could it be sampling noise?"
CLOCK = "wristwatch/days#What does guessing score?"
REAL = "wristwatch/real_days#The paper's protocol"
USED = "wristwatch/real_days#Was the constraint ever used?"
WHOLE = "HMM+C, whole entries"

FIGURES = [
    Figure("Table 1", "Related work"),
    Figure("Figure 1", "Diagram of an HMM and a CRF", "wristwatch/crf#The HMM is already a CRF"),
    Figure("Figure 2", "Photograph of the watch"),
    Figure("Figure 3", "One day's signal and diary", "wristwatch/days#Wristwatch days"),
    Figure("Table 2", "Subject 1's instances and hours", DIARIES),
    Figure("Table 3", "Subject 2's instances and hours", DIARIES),
    Figure(
        "Figure 4",
        "Diagram of vector quantisation",
        "foundations/primitives#A vocabulary by k-means",
    ),
    Figure(
        "Figure 5",
        "Diagram of subclassing",
        "wristwatch/subclassing#One histogram for each instance",
    ),
    Figure("Figure 6", "Subject 1's dendrogram", "wristwatch/subclassing#By eye: the dendrogram"),
    Figure("Table 5", "Subject 1's share of each class", DIARIES),
    Figure("Table 6", "Subject 2's share of each class", DIARIES),
    *(
        Figure(f"Figure {number}", f"Subject 1's confusions with {name} subclasses", TRADE)
        for number, name in enumerate(five.EXPERIMENTS[1:], start=10)
    ),
]


class _Days(NamedTuple):
    """Each day's accuracy in per cent, with a column for each method and variant."""

    simulated: pd.DataFrame
    extra: pd.DataFrame
    mmash: pd.DataFrame


def claims() -> list[Claim]:
    """Return the paper's claims, in its order."""
    table = five.five_experiments.recorded()
    days = _Days(
        table.pivot(index=["person", "day"], columns=["experiment", "method"], values="accuracy"),
        by_day(real_days_paper.recorded()),
        by_day(real_days_mmash.recorded()),
    )
    parts = _method(days), _table_4(days), _ablations(days), _sensitivities(), _subclasses(days)
    return [claim for part in parts for claim in part]


def _count() -> Finding:
    symbols = np.array(["ACGT".index(letter) for letter in "ACACTACTGCATACTACTACCT"])
    table = KmerTable([np.zeros_like(symbols)], [symbols], 1, 4, length=4, pseudocount=0)
    count = round(np.exp(table.log_scores(symbols)[3, 0]) * (len(symbols) - 3))
    return fact(f"{count} occurrences", count == 3)


def _found(table: pd.DataFrame, method: str) -> pd.DataFrame:
    """Return each real day's sensitivities in per cent, NaN for an activity that it lacks."""
    right = frames_right(table).sort_index()
    return 100 * right.loc[method] / right.loc["truth"]


def _each(
    judge: Callable[..., Finding], days: pd.DataFrame, before: str, after: str, where: str = ""
) -> list[Finding]:
    """Compare two variants of each method, named by what follows the method's name."""
    return [judge(where + m, days[m + before], days[m + after]) for m in METHODS]


def _method(days: _Days) -> list[Claim]:
    table = wrist_codebook_sizes.recorded()
    sizes = table.pivot(index=["person", "day"], columns=["method", "M"], values="accuracy")
    more = ", 250 primitives", ", 400 primitives"
    return [
        Claim(
            "Section 6.3",
            "CTAC occurs three times in the example",
            "wristwatch/crf#Counting k-mers",
            exact=[_count()],
        ),
        Claim(
            "Figure 7",
            "Accuracy rises with the number of primitives",
            SIZES,
            "a curve; we compare 50 with 300",
            [gain(m, sizes[m, 50], sizes[m, 300]) for m in METHODS[:2]],
            _each(gain, days.extra, ", 50 primitives", ""),
            beyond=_each(gain, days.mmash, ", 50 primitives", "", "MMASH, "),
            test=Test(EXTRA, "accuracy", "Accuracy as number of primitives increase"),
        ),
        Claim(
            "Figure 7",
            "Little is gained beyond 250 primitives",
            REAL,
            "a curve; we compare 250 (simulated: 300) with 400",
            [same(m, sizes[m, 300], sizes[m, 400]) for m in METHODS[:2]],
            _each(same, days.extra, *more),
            note="Every curve is still rising, and the intervals allow both a tiny gain and a gain "
            "of several points. The paper says that the number depends on the sensor and "
            "the features.",
            beyond=_each(same, days.mmash, *more, "MMASH, "),
            test=Test(
                EXTRA,
                "accuracy",
                "the accuracy does not have a significant increase for values greater than 250",
            ),
        ),
    ]


def _table_4(days: _Days) -> list[Claim]:
    simulated, extra, mmash = days
    free = share_free(real_days_paper.recorded())["free"]
    durations, pairs = (PAPER_TABLE_4.diff(axis=1).loc["none", m] for m in METHODS[1:])

    def paper(low: str, high: str) -> str:
        before, after = PAPER_TABLE_4.loc["none", [low, high]]
        return f"{before} → {after} ({after - before:+.1f}), and a gain with all subclasses too"

    def steps(low: str, high: str) -> list[Finding]:
        return [
            gain(e.replace("none", "no subclasses"), simulated[e, low], simulated[e, high], size)
            for e, size in (PAPER_TABLE_4[high] - PAPER_TABLE_4[low]).items()
        ]

    split = "HMM+C, silhouette", "CRF, silhouette"
    split_gain = PAPER_TABLE_4.diff(axis=1).loc["silhouette", "CRF"]
    return [
        Claim(
            "Table 4",
            "The accuracies themselves",
            TABLE_4,
            "HMM 60.7, HMM+C 68.8, CRF 75.1; with subclasses, up to 77.1",
            [shown(m, simulated["none", m]) for m in METHODS]
            + [shown("majority class", simulated["baseline", "majority"])],
            [shown(m, extra[m]) for m in METHODS]
            + [shown("majority class", extra["majority class"])],
            beyond=[shown(f"MMASH, {m}", mmash[m]) for m in METHODS]
            + [shown("majority class", mmash["majority class"])],
        ),
        Claim(
            "Table 4",
            "Minimum durations raise accuracy (HMM → HMM+C)",
            USED,
            paper("HMM", "HMM+C"),
            steps("HMM", "HMM+C"),
            [gain("MMASH, whole entries", mmash["HMM"], mmash[WHOLE], durations)],
            note=f"On ExtraSensory κ is 1 for {free:.0f}% of the minutes, so it hardly exercises "
            "the constraint. MMASH does, but across people and with long frames, which leave less "
            "over-segmentation to remove.",
            beyond=[
                gain("ExtraSensory", extra["HMM"], extra["HMM+C"]),
                gain("MMASH, fragments too", mmash["HMM"], mmash["HMM+C"]),
            ],
            main="minimum durations",
            test=Test(KAPPA, "accuracy", "the accuracy increases as more information is added"),
        ),
        Claim(
            "Table 4",
            "Sequence patterns raise it further (HMM+C → CRF)",
            REAL,
            paper("HMM+C", "CRF"),
            steps("HMM+C", "CRF"),
            [
                gain("no subclasses", extra["HMM+C"], extra["CRF"], pairs),
                gain("silhouette", extra[split[0]], extra[split[1]], split_gain),
            ],
            note="MMASH reverses this. There the patterns are learned from other people, which "
            "the paper avoids because activities depend on the wearer.",
            beyond=[
                gain("MMASH", mmash["HMM+C"], mmash["CRF"]),
                gain("MMASH, whole entries", mmash[WHOLE], mmash["CRF, whole entries"]),
            ],
            main="sequence patterns",
            test=Test(EXTRA, "accuracy", "the accuracy increases as more information is added"),
        ),
    ]


def _ablations(days: _Days) -> list[Claim]:
    simulated, extra, mmash = days
    none, uniform, baseline = (simulated[name] for name in ("none", "uniform", "baseline"))
    table = real_days_paper.recorded()
    balanced = (_found(table, m).mean(axis=1) for m in ("hour", "CRF"))
    awake = by_day(table.drop(columns="right: sleep"))
    whole = ", whole entries"
    return [
        Claim(
            "Section 8",
            "The HMM needs learned transitions",
            "wristwatch/crf#Which part matters?",
            "uniform → learned: 52.0 → 60.7 (+8.7)",
            [gain("HMM", uniform["HMM"], none["HMM"], 8.7)],
            [gain("HMM", extra["HMM, uniform"], extra["HMM"], 8.7)],
            beyond=[gain("MMASH", mmash["HMM, uniform"], mmash["HMM"])],
            test=Test(
                EXTRA, "accuracy", "the transitions between activities had a considerable influence"
            ),
        ),
        Claim(
            "Section 8",
            "HMM+C and the CRF hardly need them",
            USED,
            "uniform → learned: 67.9 → 68.8, and 75.5 → 75.1",
            [same(m, uniform[m], none[m]) for m in METHODS[1:]],
            _each(same, mmash, f"{whole}, uniform", whole)[1:],
            note="We read “robust” by the paper's figures, which differ by less than a point. "
            "Both methods do lose less than the HMM on MMASH. κ can replace the transitions "
            "only if it spans many frames, as it does in the paper and the simulation. On "
            "MMASH it is a handful of frames for waking activities, and on ExtraSensory it "
            "is mostly 1.",
            beyond=_each(same, extra, ", uniform", "", "ExtraSensory, ")[1:],
            test=Test(
                KAPPA,
                "accuracy",
                "HMM + C and CRF were more robust to the choice of the transition matrix",
            ),
        ),
        Claim(
            "Section 8",
            "Accuracy from the time of day alone",
            CLOCK,
            "44 by counting, 47 by an HMM",
            [shown("counting", baseline["time of day"]), shown("HMM", baseline["time-of-day HMM"])],
            [shown("counting", extra["hour"]), shown("HMM", extra["hour HMM"])],
            beyond=[shown("MMASH, counting", mmash["hour"]), shown("HMM", mmash["hour HMM"])],
        ),
        Claim(
            "Section 8",
            "The accelerometer is more accurate than the clock",
            REAL,
            "counting by time of day → CRF: 44 → 75.1 (+31.1)",
            [gain("clock → CRF", baseline["time of day"], none["CRF"], 31.1)],
            [gain("clock → CRF", extra["hour"], extra["CRF"], 31.1)],
            note="The interval spans zero, but it rules out a lead as large as the paper's. By "
            "balanced accuracy the accelerometer wins. Our watch gives one frame a minute, "
            "and the paper's thirty.",
            beyond=[
                gain("scoring waking time only", awake["hour"], awake["CRF"]),
                gain("by balanced accuracy", *balanced),
                gain("MMASH", mmash["hour"], mmash["CRF"]),
            ],
            test=Test(
                EXTRA, "accuracy", "with higher accuracy than relying on just time daily patterns"
            ),
        ),
    ]


def _sensitivities() -> list[Claim]:
    settings = wrist_settings.recorded().set_index(["model", "day"]).sort_index()
    names = five.five_confusions.recorded()["truth"].unique()
    simulated = {m: settings.loc[m, names] for m in METHODS}
    extra = {m: _found(real_days_paper.recorded(), m) for m in METHODS}
    mmash = {m: _found(real_days_mmash.recorded(), m) for m in ("HMM", WHOLE)}

    def rise(
        tables: dict[str, pd.DataFrame], which: str, low: str, high: str, where: str = ""
    ) -> list[Finding]:
        """Compare mean sensitivities on the days that hold such activities."""
        columns = {"all": list(tables[low]), UNTAGGED: [UNTAGGED]}
        columns["tagged"] = [name for name in tables[low] if name != UNTAGGED]
        before, after = (tables[m][columns[which]].mean(axis=1).dropna() for m in (low, high))
        return [gain(f"{where}{low} → {high}", before, after)]

    return [
        Claim(
            "Figure 8",
            "The HMM's sensitivities for subject 1",
            TRADE,
            "65 for brushing teeth and 76 for commuting",
            [shown(name, simulated["HMM"][name]) for name in ("brush teeth", "commuting")],
        ),
        Claim(
            "Figure 8",
            "Minimum durations tend to raise every activity's sensitivity",
            TRADE,
            "no size given",
            rise(simulated, "all", "HMM", "HMM+C"),
            rise(mmash, "all", "HMM", WHOLE, "MMASH, "),
            note="We average over each day's activities.",
            beyond=rise(extra, "all", "HMM", "HMM+C", "ExtraSensory, "),
            test=Test(
                KAPPA,
                "mean sensitivity (recall)",
                "the sensitivity tends to increase for all activities",
            ),
        ),
        Claim(
            "Figure 8",
            'The CRF finds more of "not tagged"',
            TRADE,
            "no size given",
            rise(simulated, UNTAGGED, "HMM+C", "CRF"),
            rise(extra, UNTAGGED, "HMM+C", "CRF"),
            test=Test(
                EXTRA,
                "sensitivity to “not tagged”",
                "the sensitivity for the not tagged states increases significantly",
            ),
        ),
        Claim(
            "Figure 8",
            "HMM+C finds more of the tagged activities than the CRF does",
            TRADE,
            "said of some activities, with no size; we take each day's mean sensitivity to all",
            rise(simulated, "tagged", "CRF", "HMM+C"),
            rise(extra, "tagged", "CRF", "HMM+C"),
            test=Test(
                EXTRA,
                "mean sensitivity to the tagged activities",
                "the sensitivity of some activities decreases",
            ),
        ),
    ]


def _subclasses(days: _Days) -> list[Claim]:
    simulated, extra, mmash = days
    paper = PAPER_TABLE_4.loc["silhouette"] - PAPER_TABLE_4.loc["none"]
    by_eye = PAPER_TABLE_4.loc["fixed"] - PAPER_TABLE_4.loc["silhouette"]
    none, split, indices = simulated["none"], simulated["silhouette"], ("PBM", "GDI33")
    normal = {m: five.significance(none[m], split[m])["Shapiro-Wilk"] for m in METHODS}

    def tested(name: str, before: pd.Series, after: pd.Series) -> Finding:
        return significant(name, before, after, 0.05)

    def alike(real: pd.DataFrame, where: str = "") -> list[Finding]:
        return [
            f for i in indices for f in _each(same, real, ", silhouette", f", {i}", f"{where}{i}, ")
        ]

    return [
        Claim(
            "Figure 9",
            "Silhouette subclassing raises accuracy",
            SIGNIFICANCE,
            ", ".join(f"{m} {size:+.1f}" for m, size in paper.items()),
            [gain(m, none[m], split[m], paper[m]) for m in METHODS],
            [gain(m, extra[m], extra[f"{m}, silhouette"], paper[m]) for m in METHODS],
            note="The two HMMs gain clearly. The CRF's interval just reaches zero, and the worst "
            "part decides.",
            beyond=_each(gain, mmash, "", ", silhouette", "MMASH, "),
            main="subclassing",
            test=Test(
                EXTRA,
                "accuracy",
                "the mean accuracy increases when performing the silhouette subclassing",
            ),
        ),
        Claim(
            "Table 7",
            "The gain from subclassing is significant for all three methods",
            SIGNIFICANCE,
            "p far below 0.05 by a paired t-test, and by Mann-Whitney",
            [tested(m, none[m], split[m]) for m in METHODS],
            _each(tested, extra, "", ", silhouette"),
            note="These are the same days as in the claim above, so this is no second piece of "
            "evidence. The paper's one-sided test is more lenient than a two-sided "
            "interval. On MMASH, across people, none of the three methods passes it.",
            beyond=_each(tested, mmash, "", ", silhouette", "MMASH, "),
            test=Test(
                EXTRA, "accuracy", "a significant increase in the accuracy when using silhouette"
            ),
        ),
        Claim(
            "Table 7",
            "Normality of the paper's days, by Shapiro-Wilk",
            SIGNIFICANCE,
            "rejected for the two HMMs, and not for the CRF",
            [Finding(f"{m}: p = {p:.2f}") for m, p in normal.items()],
        ),
        Claim(
            "Section 8",
            "PBM and GDI33 do much as silhouette does",
            TABLE_4,
            "within 0.2 points",
            [same(f"{i}, {m}", split[m], simulated[i, m]) for i in indices for m in METHODS],
            alike(extra),
            beyond=alike(mmash, "MMASH, "),
            test=Test(EXTRA, "accuracy", "very similar confusion matrices and overall accuracies"),
        ),
        Claim(
            "Section 8",
            "Subclasses fixed by eye do a little better than silhouette's",
            TABLE_4,
            ", ".join(f"{m} {size:+.1f}" for m, size in by_eye.items()),
            [gain(m, split[m], simulated["fixed", m], by_eye[m]) for m in METHODS],
            note="The paper gives neither its numbers nor a rule for reading them off a "
            "dendrogram. In place of an eye we use the simulator's numbers of variants, and leave "
            '"not tagged" whole, so the result is partly that of our stand-in.',
        ),
    ]

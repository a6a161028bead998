"""The claims of Ntalampiras and Roveri (2016)."""

import pandas as pd

from lar_core import enumeration_rate

from ..experiments.incremental.sbhar_dictionary import (
    RESPONSES,
    sbhar_printed,
    sbhar_readings,
    sbhar_svm,
    simulated_dictionary,
)
from ..experiments.incremental.sbhar_search import chosen, sbhar_searched
from ..experiments.incremental.streams import SBHAR_ACTIVITIES
from .rules import Claim, Figure, Finding, Test, gain, level, shown

TITLE = "Paper 3: learning from a stream"
DATA = """\
SBHAR (HAPT) is the paper's own data set, so here the scores themselves can be tested. **The learner
as printed decides**, on our reading of the paper's features. The paper does not give the order of
its windows, so we use both: shuffled across people, and person by person. Intervals are over 100
streams. The simulation has ten shuffled streams. The authors' program may differ from anything that
we tried."""
PRINTED = "SBHAR in both orders, with the learner as printed"

TABLE_I = dict(zip(SBHAR_ACTIVITIES, (84.5, 76.1, 86.5, 99.6, 96.5, 99.6), strict=True))
KINDEST = "wait, span 10, γ1 = 1"
EXPERIMENT = "incremental/sbhar#The experiment, and what we had to decide"
FEATURES = "incremental/sbhar#Are our features to blame?"
EXAMPLES = "incremental/dictionary#Two example streams"
FIGURES = [
    Figure("Figure 1", "Diagram of the learner", "incremental/dictionary#Algorithm 2"),
    Figure("Figure 2", "Illustration of the onset search", "incremental/change#Two thresholds"),
    Figure("Figure 3", "One run with recurring activities", EXAMPLES),
    Figure("Figure 4", "One run without", EXAMPLES),
]


def _rates(streams: pd.DataFrame) -> pd.DataFrame:
    """Return the (streams, activities) recognition rates in per cent."""
    frames = {a: streams[[f"{a}>{b}" for b in RESPONSES]].sum(axis=1) for a in SBHAR_ACTIVITIES}
    return pd.DataFrame({a: 100 * streams[f"{a}>{a}"] / frames[a] for a in SBHAR_ACTIVITIES})


def _counted(streams: pd.DataFrame) -> pd.Series:
    """Return each stream's enumeration rate, on the reading that is kinder to the paper."""
    return streams["found"].map(lambda n: 100 * enumeration_rate([n], 6, reading="relative"))


def _postures(name: str, streams: pd.DataFrame) -> Finding:
    rates = _rates(streams)
    return gain(name, rates.iloc[:, :3].mean(axis=1), rates.iloc[:, 3:].mean(axis=1), 16.2)


def claims() -> list[Claim]:
    """Return the paper's claims, in its order."""
    real = dict(list(sbhar_printed.recorded().groupby("order", sort=False)))
    simulated, people = simulated_dictionary.recorded(), sbhar_svm.recorded()
    svm = people[list(SBHAR_ACTIVITIES)].mean(axis=1)
    searched = dict(list(sbhar_searched.recorded().groupby(["family", "people", "order"])))
    waiting = sbhar_readings.recorded().query(f"reading == '{KINDEST}' and order == 'shuffled'")
    kinder = {
        "searched": searched["as described", "all 30", "shuffled"],
        KINDEST: waiting,
    }
    departure = searched["all frames", "all 30", "shuffled"]["one to one"]
    return [
        Claim(
            "Table II",
            "The features make 156 values",
            EXPERIMENT,
            real=[Finding(f"our reading makes {people['features'].iloc[0]}")],
            note="The paper does not say of which signals they are taken.",
        ),
        Claim(
            "Section IV",
            "γ1 = 0.4, γ2 = 0.1 and a buffer of 20 won a search",
            "incremental/sbhar#Searching for the hyperparameters",
            real=[Finding("ours ends at {gamma1}, {gamma2} and {buffer}".format(**chosen()))],
            note="The winner depends on the features, and the paper's are not fully given.",
        ),
        Claim(
            "Section IV",
            "The mean recognition rate",
            EXPERIMENT,
            "90.5",
            [shown("shuffled", simulated["one to one"])],
            [level(order, streams["one to one"], 90.5) for order, streams in real.items()],
            note="No other reading reaches the paper's score either. The search used people "
            "1–15, and the second reading was picked after seeing its ten streams' scores. "
            "All three use shuffled windows.",
            beyond=[level(name, streams["one to one"], 90.5) for name, streams in kinder.items()]
            + [level("thresholds from all 300 frames", departure, 90.5)],
            main="recognition rate",
            test=Test(PRINTED, "recognition rate", "The overall average rate is 90.5%"),
        ),
        Claim(
            "Section IV",
            "The enumeration rate",
            "incremental/sbhar#The enumeration rate",
            "99.8, with no formula; we take one minus the count's relative error",
            [shown("shuffled", _counted(simulated)), shown("activities found", simulated["found"])],
            [level(order, _counted(streams), 99.8) for order, streams in real.items()],
            beyond=[shown(f"activities found, {order}", s["found"]) for order, s in real.items()],
            test=Test(
                PRINTED, "enumeration rate", "correctly identify the true number of activities"
            ),
        ),
        Claim(
            "Table I",
            "Each activity's recognition rate",
            "incremental/sbhar#Table I",
            ", ".join(f"{activity} {rate}" for activity, rate in TABLE_I.items()),
            [shown(a, rates) for a, rates in _rates(simulated).items()],
            [
                level(f"{a}, {order}", rates, TABLE_I[a])
                for order, streams in real.items()
                for a, rates in _rates(streams).items()
            ],
            test=Test(PRINTED, "recognition rate", "The final rates per activity"),
        ),
        Claim(
            "Table I",
            "Most errors are among the three kinds of walking",
            "incremental/sbhar#Table I",
            "mean rate of the walks → of the postures: 82.4 → 98.6 (+16.2)",
            [_postures("shuffled", simulated)],
            [_postures(order, streams) for order, streams in real.items()],
            test=Test(
                PRINTED,
                "recognition rate",
                "the largest amount of misclassifications concerns the family of walking "
                "activities",
            ),
            note="Both intervals rule out a gap as large as the paper's.",
        ),
        Claim(
            "Section IV",
            "A supervised SVM's recognition rate",
            FEATURES,
            "96.7, quoted from the data set's authors",
            real=[level(f"{len(svm)} held-out people", svm, 96.7)],
            test=Test(
                "SBHAR, with people held out",
                "recognition rate",
                "the average recognition rate is higher (96.7%)",
            ),
        ),
        Claim(
            "Section IV",
            "The SVM beats the learner",
            FEATURES,
            "96.7 against 90.5",
            real=[
                gain(f"learner, {order} → SVM", s["one to one"].mean(), svm, 6.2)
                for order, s in real.items()
            ],
            test=Test(
                PRINTED,
                "recognition rate",
                "higher (96.7%) than the one reached by the proposed mechanism",
            ),
            note="The interval is over the SVM's people.",
        ),
    ]

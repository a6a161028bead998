"""The claims of paper 4's section 3.3, on spotting in a stream."""

from dataclasses import replace

import pandas as pd

from ..experiments.spotting.real_spotting import actrectut_density, actrectut_spotting
from ..experiments.spotting.simulated_spotting import (
    PAPER_SCORES,
    simulated_spotting,
    spotted_classes,
)
from .rules import Claim, Figure, Finding, Test, gain, shown

STREAMS = "ActRecTut, by the hand sensor, trained on the same person"
TABLES = "spotting/spotting#The paper's tables"
FIGURES = [Figure("Figure 10", "What the three streams hold", "spotting/spotting#Spotting")]


def claims() -> list[Claim]:
    """Return the claims, in the paper's order."""
    streams = simulated_spotting.recorded().query("repetitions == 'all'")
    strict, loose = (
        streams.query(f"method == 'percentile {p}'").set_index("person") for p in (70, 20)
    )
    blocks = actrectut_spotting.recorded().query("split == 'same person' and sensors == 'hand'")
    published, lower, higher, tuned, all_kept = (
        blocks[blocks["method"] == method].set_index(["person", "block"])
        for method in ("published", "20/8", "90/8", "tuned", "published, short events kept")
    )
    density = actrectut_density.recorded().mean()
    dense = (
        f"Empty is {density['Empty (%)']:.0f}% of ActRecTut, where the paper has it predominate, "
        f"and {density['gaps under 2 s (%)']:.0f}% of the gaps are shorter than a sample."
    )
    table = spotted_classes.recorded().query("percentile == 70")
    classes = table.pivot(index="person", columns="activity")
    light, f1 = classes["precision", "light"], classes["F1"]
    others = classes["precision"].drop(columns="light").mean(axis=1)
    loose_f1 = spotted_classes.recorded().query("percentile == 20").groupby("activity")["F1"].mean()
    best = ["nail biting", "clap", "brush teeth"]

    def trade(usual: pd.DataFrame, low: pd.DataFrame) -> Finding:
        return gain("insertions, 70th → 20th", usual["insertions"], low["insertions"])

    def scores(place: str, title: str, names: list[str]) -> Claim:
        paper = "; ".join(f"{name} {PAPER_SCORES[name]}" for name in names)
        return Claim(place, title, TABLES, paper, [shown(n, strict[n]) for n in names])

    return [
        Claim(
            "Section 3.3.3",
            "A lower percentile raises more false alarms, and a higher one misses more",
            "spotting/spotting#The paper's spotter",
            "no size given; we compare the 70th with the 20th and the 90th",
            [
                trade(strict, loose),
                gain("deletions, 20th → 70th", loose["deletions"], strict["deletions"]),
            ],
            [
                trade(published, lower),
                gain("deletions, 70th → 90th", published["deletions"], higher["deletions"]),
            ],
            note="A higher percentile misses more events. A lower one marks more frames, but "
            f"the number of inserted events hardly changes. {dense}",
            beyond=[
                gain(
                    "Empty frames called a gesture, 70th → 20th",
                    published["false alarms"],
                    lower["false alarms"],
                ),
                gain(
                    "gesture frames called Empty, 70th → 90th",
                    published["misses"],
                    higher["misses"],
                ),
            ],
            main="a percentile as threshold",
            test=Test(
                STREAMS,
                "events inserted and deleted in a block",
                "would cause many false positives, while a higher percentile would miss some of "
                "the activities",
            ),
        ),
        scores("Table 2", "Telling activity from Empty", ["Anomaly Detector", "Empty Score"]),
        scores(
            "Table 3",
            "Naming the activity",
            ["Substitution", "Activity True Detector", "Top 2 Activity"],
        ),
        replace(
            scores("Table 4", "Online F1", ["F1 of means", "mean F1"]),
            note=f"{dense} The vote then joins neighbouring gestures. The paper also chose its "
            "percentile by trial, and spots with selected features, where ours are fixed.",
            beyond=[
                shown("mean F1 on ActRecTut, as published", published["mean F1"]),
                shown("with percentile and sample tuned", tuned["mean F1"]),
            ],
        ),
        Claim(
            "Table 4",
            "Light has far lower precision than the other classes",
            "spotting/spotting#Where the false events come from",
            "light → the others' mean: 7.1 → 77.4 (+70.3)",
            [gain("light → the others", light, others, 70.3)],
            note="This follows from what the authors did in their Empty time. We wrote ours from "
            "their description, so agreement is no test.",
        ),
        Claim(
            "Table 4",
            "Nail biting, clap and brushing teeth are spotted best",
            TABLES,
            "mean F1 of the others → of these three: 55.3 → 97.3 (+42.1)",
            [
                gain(
                    "the others → the three",
                    f1.drop(columns=best).mean(axis=1),
                    f1[best].mean(axis=1),
                    42.1,
                )
            ],
            note="This ranks the authors' own gestures. At the 20th percentile our three lead by "
            f"{loose_f1[best].mean() - loose_f1.drop(best).mean():.1f} points.",
        ),
        Claim(
            "Section 3.3.5",
            "A raised arm is taken for light, and a resting hand for mouse or keyboard",
            "spotting/spotting#Where the false events come from",
            note="This describes the authors' Empty time; ours is of our own writing.",
        ),
        Claim(
            "Section 3.3.5",
            "Dropping events under a second helps, at some cost in recall",
            "spotting/spotting#The paper's spotter",
            "no size given",
            real=[gain("kept → dropped", all_kept["mean F1"], published["mean F1"])],
            note="Dropping short events removes many insertions, but the loss of recall outweighs "
            f"that. The balance may differ on streams like the paper's: {dense}",
            beyond=[
                gain("insertions, kept → dropped", all_kept["insertions"], published["insertions"]),
                gain("gesture frames called Empty", all_kept["misses"], published["misses"]),
            ],
            test=Test(
                STREAMS,
                "mean F1, the score of the table that the sentence discusses",
                "This process was helpful",
            ),
        ),
    ]

"""Our own methods, measured beside the papers' and the simplest rivals."""

from typing import NamedTuple

from ..experiments.day_scores import by_day
from ..experiments.incremental.no_diary import hapt_discovery
from ..experiments.incremental.robust_dictionary import robust_sbhar
from ..experiments.min_duration.decoders import decoders_hapt, decoders_watch
from ..experiments.rivals import rivals_extrasensory, rivals_mmash
from ..experiments.spotting import new_wearer, real_gestures
from ..experiments.spotting.real_spotting import WITH_EMPTY, actrectut_spotting
from ..experiments.wristwatch.paper_on_real_days import real_days_mmash, real_days_paper
from .paper_1 import long_visits
from .rules import gain, spread


class Comparison(NamedTuple):
    """A method, the "part/chapter#Heading" that teaches it, what is compared, and the results."""

    title: str
    link: str
    text: str
    lines: list[str]


def comparisons() -> list[Comparison]:
    """Return the comparisons, all on real data, in the book's order."""
    return [_decoder(), _days(), _learner(), _offline(), _gestures(), _spotter(), _new_wearer()]


def _decoder() -> Comparison:
    lines = []
    for name, table, kappa in ("watch", decoders_watch, 8), ("HAPT", decoders_hapt, 3):
        rows = table.recorded().query(f"scores == 'primitives' and kappa == {kappa}")
        scores = rows.pivot(index="person", columns="decoder", values="accuracy")
        lines.append(
            gain(f"{name}, short visits", scores["paper's recursion"], scores["exact"]).text
        )
    for name, scores in long_visits().items():
        lines.append(
            gain(f"{name}, long visits", scores["paper's recursion"], scores["exact"]).text
        )
    return Comparison(
        "An exact decoder",
        "min_duration/optimal#Three decoders on real recordings",
        "Accuracy of the paper's recursion → ours. It always finds the most probable legal path, "
        "which on long visits need not be the more accurate one.",
        lines,
    )


def _days() -> Comparison:
    lines, final = [], "people == 'final'"
    for name, ours, paper in [
        ("MMASH", rivals_mmash, real_days_mmash),
        ("ExtraSensory", rivals_extrasensory, real_days_paper),
    ]:
        scores = by_day(ours.recorded().query(f"{final} and features == 'plain'"))
        theirs = by_day(paper.recorded().query(final))
        best = theirs[["HMM", "HMM+C", "CRF"]].mean().idxmax()
        rivals = {
            f"the paper's best ({best})": theirs[best],
            "the clock": theirs["hour"],
            "the forest's moving average": scores["moving average"],
        }
        lines += [gain(f"{name}, from {k}", v, scores["tuned"]).text for k, v in rivals.items()]
    return Comparison(
        "A forest with tuned weights",
        "wristwatch/real_days#How good is it?",
        "Accuracy of a rival → `Segmenter`'s defaults, on people who had no part in the design. "
        "On ExtraSensory the paper's methods find more of the rare activities.",
        lines,
    )


def _learner() -> Comparison:
    lines = [
        f"{people.replace('-', '–')}, {order}: {spread(streams['recognition'])}; "
        f"six activities in {sum(streams['found'] == 6)} of {len(streams)} streams"
        for (people, order), streams in robust_sbhar.recorded().groupby(["people", "order"])
    ]
    return Comparison(
        "A robust learner",
        "incremental/robust#On real streams",
        "Recognition rate on SBHAR, where paper 3 reports 90.5. It gets every feature, where the "
        "paper keeps ten components, and an id is final only after 900 frames, where the paper "
        "waits 20. Its settings were chosen on people 1–15. People 16–30 are held out, but were "
        "used to reject two simpler designs.",
        lines,
    )


def _gestures() -> Comparison:
    ours = real_gestures.choose(real_gestures.utd_designs.recorded())["accuracy"]
    paper = real_gestures.utd_paper.recorded().query("method == 'selected, 4 states'")["accuracy"]
    return Comparison(
        "HMMs shaped to a gesture",
        "spotting/real_gestures#Choosing without peeking",
        "Accuracy on UTD-MHAD, for a person whom no fit or selection has seen.",
        [f"paper 4's method with four states: {spread(paper)}", f"ours: {spread(ours)}"],
    )


def _spotter() -> Comparison:
    lines, table = [], actrectut_spotting.recorded()
    for (split, sensors), rows in table.groupby(["split", "sensors"], sort=False):
        f1 = rows.pivot(index=["person", "block"], columns="method", values="mean F1")
        lines.append(gain(f"{split}, {sensors}", f1[WITH_EMPTY], f1["joint"]).text)
    return Comparison(
        "A joint spotter",
        "spotting/real_gestures#Spotting in real streams",
        "Mean F1 on ActRecTut of the paper's spotter, given the same model of Empty → ours. "
        "Its gestures are far denser than the paper assumes. Trained on the other person and "
        "not adapted, ours has no lead.",
        lines,
    )


def _offline() -> Comparison:
    rows = hapt_discovery.recorded().query("person > 15")
    ami = 100 * rows.pivot(index="recording", columns="method", values="AMI")
    return Comparison(
        "Discovery with hindsight",
        "incremental/no_diary#On real recordings",
        "Adjusted mutual information, in per cent, of a rival → our offline method, on the "
        "recordings of HAPT's people 16–30 as they are.",
        [gain(name, ami[name], ami["offline"]).text for name in ("online", "HMM, told six")],
    )


def _new_wearer() -> Comparison:
    table = new_wearer.actrectut_adapted.recorded()
    return Comparison(
        "A spotter that adapts",
        "spotting/new_wearer#On real arms",
        "Mean F1 on ActRecTut of the joint spotter, trained on the other person → adapted to the "
        "wearer without labels.",
        [gain(k, v["unadapted"], v["adapted"]).text for k, v in table.groupby("sensors")],
    )

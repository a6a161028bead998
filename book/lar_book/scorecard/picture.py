"""The picture at the top of the scorecard: each main claim's size, in the paper and here."""

from collections.abc import Sequence

import altair as alt
import pandas as pd

from ..charts.style import BLUE, GREY, INK, ORANGE, WIDTH, stack
from .rules import CONFIDENCE, Claim

CAPTION = (
    "The papers' own figures, where they give any (diamonds), beside ours (dots), with our "
    f"{CONFIDENCE:.0%} intervals. Each claim has its own scale. Real data."
)
_AXES = {"gain": "difference", "score": "score (%)"}


def main_claims(claims: Sequence[Sequence[Claim]]) -> alt.VConcatChart:
    """Draw a panel for each main claim of each paper, with a row for each real finding."""
    panels = [
        _panel(f"Paper {number}: {claim.main}", claim)
        for number, own in enumerate(claims, 1)
        for claim in own
        if claim.main
    ]
    return stack(*panels).properties(spacing=14)


def _panel(title: str, claim: Claim) -> alt.LayerChart:
    ours = pd.DataFrame([finding.effect for finding in claim.real if finding.effect]).round(2)
    sizes = ours["paper"][ours["paper"] > 0].unique()  # 0: the paper gives none
    paper = pd.DataFrame({"name": "the paper", "mean": sizes})
    y = alt.Y("name:N", title=None, sort=["the paper", *ours["name"]])
    x = alt.X("mean:Q", title=_AXES[ours["kind"][0]], axis=alt.Axis(tickCount=5))
    layers = [
        alt.Chart(pd.DataFrame({"mean": [0]})).mark_rule(color=GREY, strokeWidth=2).encode(x=x),
        alt.Chart(ours).mark_rule(color=BLUE, strokeWidth=2).encode(x="low:Q", x2="high:Q", y=y),
    ]
    for rows, shape, colour in (paper, "diamond", ORANGE), (ours, "circle", BLUE):
        points = alt.Chart(rows).mark_point(
            shape=shape, color=colour, filled=True, size=110, opacity=1
        )
        layers.append(points.encode(x=x, y=y, tooltip=["name", "mean"]))
    heading = alt.Title(title, subtitle=claim.verdict.value, subtitleColor=INK, frame="bounds")
    size = {"width": WIDTH - 120, "height": 19 * (len(ours) + bool(len(sizes)))}
    return alt.LayerChart(layer=layers, title=heading).properties(**size)

"""Charts of diary segments and their clusters. See "Subclassing".

``instances`` is a table with a row for each segment and the columns ``activity`` and ``variant``.
"""

import altair as alt
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy.cluster import hierarchy
from sklearn.decomposition import PCA

from ..style import COLOURS, GREY, GRID, INK, WIDTH, colour_by, stack

_SHAPES = ("circle", "triangle-up", "cross")


def histograms(shares: NDArray[np.float64], instances: pd.DataFrame) -> alt.VConcatChart:
    """Draw each row of ``shares`` (instances, primitives), with primitives in one common order.

    Primitives are grouped by the instance that uses them most, and unused ones are left out.
    """
    shares = shares[:, shares.sum(axis=0) > 0]
    order = np.lexsort((-shares.max(axis=0), shares.argmax(axis=0)))
    percent = 100 * shares.take(order, axis=1)
    x_scale = alt.Scale(domain=[-1, percent.shape[1]], nice=False)
    y = alt.Y("share:Q", title="frames (%)", scale=alt.Scale(domain=[0, float(percent.max())]))
    panels = []
    for i, (activity, variant) in enumerate(instances[["activity", "variant"]].to_numpy()):
        table = pd.DataFrame({"share": percent[i].round(2)}).reset_index().query("share > 0")
        title = (
            "primitive (grouped by the journey that uses it most)"
            if i == len(percent) - 1
            else None
        )
        x = alt.X("index:Q", title=title, scale=x_scale, axis=alt.Axis(labels=False, grid=False))
        chart = alt.Chart(table, width=WIDTH, height=70, title=f"{activity}: {variant}")
        panels.append(chart.mark_bar(size=3, color=COLOURS[activity], aria=False).encode(x=x, y=y))
    return stack(*panels)


def dendrogram(tree: NDArray[np.float64], instances: pd.DataFrame, cut: float) -> alt.VConcatChart:
    """Draw SciPy's linkage matrix ``tree``, shading each cluster that a cut at ``cut`` leaves.

    Under the tree each variant has a named row, which marks the leaves that belong to it.
    """
    drawn = hierarchy.dendrogram(tree, no_plot=True)
    # SciPy draws leaf i at 10 i + 5, and each merge as a line through four corners.
    xs, ys = np.array(drawn["icoord"]), np.array(drawn["dcoord"]).round(4)
    corners = {"x": xs[:, :3], "x2": xs[:, 1:], "y": ys[:, :3], "y2": ys[:, 1:]}
    branches = pd.DataFrame({name: values.ravel() for name, values in corners.items()})
    leaves = instances.iloc[drawn["leaves"]].assign(x=10 * np.arange(len(instances)) + 5)
    leaves["kind"] = leaves["activity"] + ": " + leaves["variant"]
    spans = leaves.groupby(hierarchy.fcluster(tree, cut, "distance")[drawn["leaves"]])["x"]
    bands = pd.DataFrame({"x": spans.min() - 3, "x2": spans.max() + 3, "y": 0, "y2": cut})

    x = alt.X("x:Q", axis=None, scale=alt.Scale(domain=[0, 10 * len(instances)], nice=False))
    y = alt.Y("y:Q", title="height of the merge").axis(grid=False)
    y = y.scale(domain=[0, 1.05 * max(cut, tree[:, 2].max())], nice=False)
    shade = alt.Chart(bands).mark_rect(color=GRID, aria=False).encode(x=x, x2="x2")
    above = [
        shade.encode(y=y, y2="y2"),
        alt.Chart(branches).mark_rule(color=INK, aria=False).encode(x=x, y=y, x2="x2", y2="y2"),
        alt.Chart(pd.DataFrame({"y": [cut]})).mark_rule(strokeDash=[6, 4]).encode(y=y),
    ]
    marks = alt.Chart(leaves).mark_tick(
        orient="vertical", thickness=4, size=12, opacity=1, stroke=INK, strokeWidth=0.4
    )
    marks = marks.encode(
        x=x,
        y=alt.Y("kind:N", title=None).axis(ticks=False, domain=False, grid=True),
        color=colour_by("activity", leaves["activity"], legend=False),
        tooltip=["kind:N"],
    )
    width, height = WIDTH - 120, 16 * leaves["kind"].nunique()
    return stack(
        alt.LayerChart(layer=above).properties(width=width, height=190),
        alt.LayerChart(layer=[shade, marks]).properties(width=width, height=height),
    ).properties(spacing=2)


def scatter(points: NDArray[np.float64], subclass: ArrayLike, variant: ArrayLike) -> alt.Chart:
    """Draw ``points`` on their two principal components: colour is subclass, shape is variant."""
    table = pd.DataFrame(PCA(2, svd_solver="full").fit_transform(points), columns=["x", "y"])
    table = table.round(4).assign(
        subclass=(pd.factorize(np.asarray(subclass))[0] + 1).astype(str),
        variant=np.asarray(variant),
    )
    return (
        alt.Chart(table, width=WIDTH, height=230)
        .mark_point(filled=True, size=70, opacity=0.85)
        .encode(
            x=alt.X("x:Q", title="first principal component", axis=alt.Axis(tickCount=4)),
            y=alt.Y("y:Q", title="second principal component"),
            color=colour_by("subclass", table["subclass"], legend=False),
            shape=alt.Shape(
                "variant:N",
                scale=alt.Scale(range=list(_SHAPES)),
                legend=alt.Legend(title=None, symbolFillColor=GREY),
            ),
            tooltip=["subclass:N", "variant:N"],
        )
    )

"""The diagram of the joint spotter in "Spotting"."""

import altair as alt
import numpy as np
from numpy.typing import NDArray

from ..diagrams import Edge, Node, diagram
from ..style import COLOURS


def joint_diagram(A: NDArray[np.float64]) -> alt.LayerChart:
    """Draw a (5, 5) transition matrix whose states are Empty, two of door and two of light."""
    nodes = {
        0: Node(165, 185, "Empty", 27, COLOURS["empty"]),
        1: Node(55, 70, "door 1", 27, COLOURS["door"]),
        2: Node(275, 70, "door 2", 27, COLOURS["door"]),
        3: Node(55, 300, "light 1", 27, COLOURS["light"]),
        4: Node(275, 300, "light 2", 27, COLOURS["light"]),
    }
    bends = dict.fromkeys(
        [(0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (2, 0), (0, 3), (3, 4), (4, 0)], 0
    )
    bends |= {(3, 3): -1, (4, 4): -1, (2, 1): -35, (4, 3): 35}
    edges = [
        Edge(i, j, f"{A[i, j]:.2f}", bend, dashed=(i, j) in [(2, 1), (4, 3)])
        for (i, j), bend in bends.items()
    ]
    return diagram(nodes, edges, height=370)

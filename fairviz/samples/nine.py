"""Nine made-up people in groups of four and five: few enough to repair by hand."""

import numpy as np

from fairviz.graph import Graph
from fairviz.graph.views import from_edge_list

_PEOPLE = ("D1", "D2", "D3", "D4", "N1", "N2", "N3", "N4", "N5")
_LINKS = "D1-D2 D1-D3 D1-D4 D2-D4 D3-D4 N1-N2 N1-N4 N2-N5 N3-N4 N3-N5 N4-N5 D1-N3 D3-N4 D3-N5 D4-N4"


def nine() -> Graph:
    pairs = np.array([[_PEOPLE.index(end) for end in link.split("-")] for link in _LINKS.split()])
    return Graph(
        ids=_PEOPLE,
        groups=("day", "night"),
        membership=np.repeat([0, 1], [4, 5]),
        adjacency=from_edge_list(pairs, np.ones(len(pairs)), len(_PEOPLE)),
        group_by="shift",
        name="nine",
    )

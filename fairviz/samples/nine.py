"""Nine made-up people in groups of four and five: few enough to repair by hand."""

import numpy as np

from fairviz.graph import Graph
from fairviz.graph.views import from_edge_list

_PEOPLE = ("Ada", "Ben", "Cam", "Dee", "Eli", "Fay", "Gus", "Hal", "Ivy")
_LINKS = (
    "Ada-Ben Ada-Cam Ada-Dee Ben-Dee Cam-Dee "
    "Eli-Fay Eli-Hal Fay-Ivy Gus-Hal Gus-Ivy Hal-Ivy "
    "Ada-Gus Cam-Hal Cam-Ivy Dee-Hal"
)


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

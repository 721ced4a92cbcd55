"""Successive cuts in time, each of which parts a graph's past from the links that came next."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fairviz.graph import Graph
from fairviz.graph.views import edge_list, from_edge_list, linked_nodes
from fairviz.measure.splits import FEWEST_LINKS, HELD_OUT_SHARE, testable


@dataclass(frozen=True, eq=False)
class Cut:
    """`starts` is the time of the first of the `later` links, as the graph writes it."""

    past: sparse.csr_array
    later: np.ndarray
    starts: str


def cuts(graph: Graph) -> Iterator[Cut]:
    """The first holds out the last fifth of the links, and each next one that of what is left.

    So no link is tested twice. Links of one time stay together, which can make a fifth more or
    less. The cuts end where there is too little to learn from or to test.
    """
    order = np.argsort(graph._times, kind="stable")
    edges, weights = (values[order] for values in edge_list(graph.adjacency, graph.kind))
    if graph._has_late_weights:
        weights = np.ones(len(weights))
    times, end = graph._times[order], len(order)
    steps = 1 + np.flatnonzero(times[1:] != times[:-1])
    while len(possible := steps[(steps >= FEWEST_LINKS) & (steps <= end - FEWEST_LINKS)]):
        start = possible[np.abs(possible - (1 - HELD_OUT_SHARE) * end).argmin()]
        past = from_edge_list(edges[:start], weights[:start], graph.node_count, graph.kind)
        groups = np.unique(graph.membership[linked_nodes(past)])
        if len(groups) < 2 or len(testable(past, graph.kind, edges[start:end])) < FEWEST_LINKS:
            return
        yield Cut(past, edges[start:end], graph.edge_attributes[graph.time_by][order[start]])
        end = start

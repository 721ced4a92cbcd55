"""Each group's share of the most-followed and the most-suggested nodes of a directed graph."""

from collections.abc import Container
from dataclasses import dataclass

import numpy as np

from fairviz.graph import Graph
from fairviz.measure.ceiling import TOPS, top_sizes, tops_of
from fairviz.measure.partition import Partition
from fairviz.models.predictions import Predictions


@dataclass(frozen=True)
class Top:
    """The `nodes` that are the highest `share` of all, and each shown group's share of them."""

    share: float
    nodes: int
    followed: dict[str, float]
    suggested: dict[str, float]

    def of_groups(self, names: Container[str]) -> "Top":
        followed, suggested = (
            {name: share for name, share in shares.items() if name in names}
            for shares in (self.followed, self.suggested)
        )
        return Top(self.share, self.nodes, followed, suggested)


def glass_ceiling(
    graph: Graph, lists: Predictions, groups: Partition, fewest: int
) -> tuple[Top, ...]:
    """From the top down, but for tops of under `fewest` nodes. The last is everybody."""

    def named(row: np.ndarray) -> dict[str, float]:
        return {groups.names[at]: float(row[at]) for at in groups.shown}

    shares = tops_of(graph, graph.adjacency, lists)
    sizes = top_sizes(lists.candidates.eligible.sum())
    rows = zip(TOPS, sizes.tolist(), shares.followed, shares.suggested, strict=True)
    tops: list[Top] = []
    for share, size, one, other in rows:
        # The nodes between two tops follow by subtraction, so those must be enough too.
        above, below = size - (tops[-1].nodes if tops else 0), sizes[-1] - size
        if min(above, below) >= fewest or share == 1:
            tops.append(Top(share, size, named(one), named(other)))
    return tuple(tops)

"""Each group's share of the most-followed and the most-suggested nodes of a directed graph."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fairviz.auditing.partitions import Partition
from fairviz.auditing.predictions import Predictions
from fairviz.evaluation.ceiling import TOPS, followers, top_shares, top_sizes
from fairviz.graph import Graph


@dataclass(frozen=True)
class Top:
    """The `nodes` that are the highest `share` of all, and each shown group's share of them."""

    share: float
    nodes: int
    followed: dict[str, float]
    suggested: dict[str, float]


def glass_ceiling(
    graph: Graph, runs: Sequence[Predictions], groups: Partition, is_seen: np.ndarray, fewest: int
) -> tuple[Top, ...]:
    """From the top down, but for tops of under `fewest` nodes. The last is everybody."""

    def shares(counts: np.ndarray) -> np.ndarray:
        return top_shares(counts[is_seen], groups.part[is_seen], len(groups.group))

    def named(row: np.ndarray) -> dict[str, float]:
        return dict(zip(groups.names[: groups.shown], row.tolist(), strict=False))

    times = (np.bincount(run.shown.pairs[:, 1], minlength=graph.node_count) for run in runs)
    followed, suggested = shares(followers(graph.adjacency)), np.mean(list(map(shares, times)), 0)
    rows = zip(TOPS, top_sizes(int(is_seen.sum())).tolist(), followed, suggested, strict=True)
    tops: list[Top] = []
    for share, size, one, other in rows:
        # The nodes between two tops follow by subtraction, so those must be enough too.
        if size - (tops[-1].nodes if tops else 0) >= fewest or share == 1:
            tops.append(Top(share, size, named(one), named(other)))
    return tuple(tops)

"""Two later methods, as treatments of the training graph. docs/method.md says how ours differ."""

import numpy as np
from scipy import sparse

from fairviz.fixes.fix import FixedGraph, TrainingGraph
from fairviz.graph.views import edge_list, from_edge_list

DELTA = 0.16
ALPHA, POWER = 0.5, 2
_WALK_STEPS = 5
_LEAST_CLOSENESS = 0.001


def fairdrop(graph: TrainingGraph) -> FixedGraph:
    """Spinelli et al. 2021: keeps a link across groups with chance ½ + δ, any other with ½ − δ."""
    pairs, weights = edge_list(graph.adjacency, graph.kind)
    across = graph.membership[pairs[:, 0]] != graph.membership[pairs[:, 1]]
    lots = np.random.default_rng([graph.seed, 2]).random(len(pairs))
    kept = lots < np.where(across, 0.5 + DELTA, 0.5 - DELTA)
    return FixedGraph(from_edge_list(pairs[kept], weights[kept], len(graph.membership), graph.kind))


def crosswalk(graph: TrainingGraph) -> FixedGraph:
    """Khajehnejad et al. 2022. In an undirected graph both directions are averaged."""
    steps = crosswalk_steps(graph.adjacency, graph.membership)
    return FixedGraph(sparse.csr_array((steps + steps.T) / 2 if graph.kind.is_symmetric else steps))


def crosswalk_steps(adjacency: sparse.csr_array, membership: np.ndarray) -> sparse.csr_array:
    """The chance of each step of CrossWalk's walk."""
    size, count = len(membership), int(membership.max()) + 1
    source = np.arange(size).repeat(np.diff(adjacency.indptr))
    target_group = membership[adjacency.indices]
    pull = adjacency.data * _closeness(adjacency, membership)[adjacency.indices] ** POWER
    sides, side = np.unique(source * count + target_group, return_inverse=True)
    node, is_own = sides // count, sides % count == membership[sides // count]
    has_own, others = (
        np.bincount(node[which], minlength=size)[node] for which in (is_own, ~is_own)
    )
    share = np.where(
        is_own, np.where(others, 1 - ALPHA, 1), np.where(has_own, ALPHA, 1) / np.maximum(others, 1)
    )
    chances = pull * (share / np.bincount(side, pull))[side]
    return sparse.csr_array((chances, adjacency.indices, adjacency.indptr), (size, size), copy=True)


def _closeness(adjacency: sparse.csr_array, membership: np.ndarray) -> np.ndarray:
    """The expected share of other groups' nodes on a short walk from each node, kept above 0."""
    totals, nodes = adjacency.sum(axis=1)[:, None], np.arange(len(membership))
    outside = (membership[:, None] != np.arange(membership.max() + 1)).astype(float)
    met = np.zeros(len(membership))
    for _ in range(_WALK_STEPS):
        outside = adjacency @ outside / np.where(totals > 0, totals, 1)
        met += outside[nodes, membership]
    return _LEAST_CLOSENESS + met / _WALK_STEPS

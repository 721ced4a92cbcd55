"""The baseline that any repair should beat: links between groups, added at random."""

import numpy as np
from scipy import sparse

from fairviz.fixes.fix import FixedGraph, TrainingGraph
from fairviz.fixes.links import added_weight, count_changes
from fairviz.fixes.repair import repair
from fairviz.graph import Kind
from fairviz.graph.pairs import PossibleLinks
from fairviz.graph.views import from_edge_list


def random_links(graph: TrainingGraph) -> FixedGraph:
    """As many links as the repair adds, with the same total weight."""
    weights = repair(graph).weights
    count, _ = count_changes(weights, graph.adjacency, graph.kind)
    total = added_weight(weights, graph.adjacency, graph.kind)
    return FixedGraph(
        add_random_links(graph.adjacency, graph.membership, count, total, graph.seed, graph.kind)
    )


def add_random_links(
    adjacency: sparse.csr_array,
    membership: np.ndarray,
    count: int,
    total: float,
    seed: int,
    kind: Kind = Kind.UNDIRECTED,
) -> sparse.csr_array:
    """Share the `total` weight among `count` free cross-group pairs, or as many as there are."""
    pairs = PossibleLinks(adjacency, kind).draw_unlinked(
        count, np.random.default_rng(seed), across=membership
    )
    weights = np.full(len(pairs), total / max(len(pairs), 1))
    return sparse.csr_array(adjacency + from_edge_list(pairs, weights, len(membership), kind))

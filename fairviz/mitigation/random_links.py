"""The baseline that any repair should beat: links between groups, added at random."""

import numpy as np
from scipy import sparse

from fairviz.graph.pairs import draw_unlinked_pairs
from fairviz.graph.views import from_edge_list, linked_nodes
from fairviz.mitigation.fix import FixedGraph, TrainingGraph
from fairviz.mitigation.links import count_changes
from fairviz.mitigation.repair import repair


def random_links(graph: TrainingGraph) -> FixedGraph:
    added, _ = count_changes(repair(graph).weights, graph.adjacency)
    return FixedGraph(add_random_links(graph.adjacency, graph.membership, added, graph.seed))


def add_random_links(
    adjacency: sparse.csr_array, membership: np.ndarray, count: int, seed: int
) -> sparse.csr_array:
    """Add `count` links of the median weight, or as many as there are free cross-group pairs."""
    pairs = draw_unlinked_pairs(
        adjacency, linked_nodes(adjacency), count, np.random.default_rng(seed), across=membership
    )
    weights = np.full(len(pairs), np.median(adjacency.data))
    return sparse.csr_array(adjacency + from_edge_list(pairs, weights, len(membership)))

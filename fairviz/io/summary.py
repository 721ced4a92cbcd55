"""The figures that say how an input was read."""

from typing import Any

import numpy as np

from fairviz.graph.mixing import mixing_matrix
from fairviz.graph.model import Graph
from fairviz.graph.views import edge_list, linked_nodes
from fairviz.io.cleaning.build import tiny_groups


def mixing_shares(graph: Graph) -> np.ndarray:
    """Row g: the share of group g's link weight that goes to each group; NaN if it has none."""
    mixing = mixing_matrix(graph.adjacency, graph.membership)
    totals = mixing.sum(axis=1, keepdims=True)
    return np.divide(mixing, totals, out=np.full_like(mixing, np.nan), where=totals > 0)


def summarise(graph: Graph) -> dict[str, Any]:
    """Plain values, ready for JSON."""
    return {
        "name": graph.name,
        "nodes": graph.node_count,
        "edges": graph.edge_count,
        "isolated": graph.node_count - len(linked_nodes(graph.adjacency)),
        "total_weight": float(edge_list(graph.adjacency)[1].sum()),
        "group_by": graph.group_by,
        "groups": graph.group_sizes,
        "tiny_groups": tiny_groups(graph),
        "assortativity": graph.assortativity,
        "attributes": list(graph.attributes),
        "notes": list(graph.notes),
        "doubts": list(graph.doubts),
        "examples": list(graph.examples),
    }

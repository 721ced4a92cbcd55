"""The figures that say how an input was read."""

from typing import Any

import numpy as np

from fairviz.graph.mixing import mixing_matrix
from fairviz.graph.model import Graph
from fairviz.graph.views import edge_list, isolated_count, shown_groups
from fairviz.io.cleaning.build import tiny_groups


def mixing_shares(graph: Graph) -> np.ndarray:
    """Row g: the share of group g's link weight that goes to each group; NaN if it has none."""
    mixing = mixing_matrix(graph.adjacency, graph.membership)
    totals = mixing.sum(axis=1, keepdims=True)
    return np.divide(mixing, totals, out=np.full_like(mixing, np.nan), where=totals > 0)


def _sides(graph: Graph) -> dict[str, Any]:
    sizes = np.bincount(graph.membership, minlength=len(graph.all_groups)).tolist()
    groups = shown_groups(graph) if graph.item_groups else {}
    return {
        "people": graph.first_item,
        "items": graph.item_count,
        "item_group_by": graph.item_group_by or None,
        "item_groups": {name: sizes[at] for name, at in groups.items()},
        "item_categories": len({name for names in graph.item_categories for name in names}),
    }


def time_span(graph: Graph) -> dict[str, str]:
    """The column of times, and when the first and the last link began."""
    cells, known = graph.edge_attributes[graph.time_by], np.ma.masked_invalid(graph._times)
    return {"column": graph.time_by, "first": cells[known.argmin()], "last": cells[known.argmax()]}


def summarise(graph: Graph) -> dict[str, Any]:
    """Plain values, ready for JSON."""
    return {
        "name": graph.name,
        "kind": graph.kind.value,
        **(_sides(graph) if graph.kind.has_items else {}),
        "nodes": graph.node_count,
        "edges": graph.edge_count,
        "isolated": isolated_count(graph),
        "total_weight": float(edge_list(graph.adjacency, graph.kind)[1].sum()),
        "group_by": graph.group_by,
        "groups": graph.group_sizes,
        "tiny_groups": tiny_groups(graph),
        "assortativity": graph.assortativity,
        "attributes": list(graph.attributes),
        **({"times": time_span(graph)} if graph.time_by else {}),
        "notes": list(graph.notes),
        "doubts": list(graph.doubts),
        "examples": list(graph.examples),
    }

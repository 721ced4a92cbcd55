"""A whole graph as `graph.json`."""

from itertools import pairwise
from typing import Any

import numpy as np

from fairviz.graph import Graph
from fairviz.graph.model import canonical_key
from fairviz.graph.views import edge_list, from_edge_list
from fairviz.io.limits import LIMITS
from fairviz.studyfile.archive import TooLarge
from fairviz.studyfile.checks import column, record, require, single

# Intake takes weights up to 1e100, and repeated edges add up.
_HEAVIEST = 1e108


def graph_record(graph: Graph) -> dict[str, Any]:
    pairs, weights = edge_list(graph.adjacency)
    return {
        "name": graph.name,
        "notes": graph.notes,
        "group_by": graph.group_by,
        "groups": graph.groups,
        "nodes": {
            "id": graph.ids,
            "group": graph.membership.tolist(),
            "attributes": dict(graph.attributes),
        },
        "edges": {
            "source": pairs[:, 0].tolist(),
            "target": pairs[:, 1].tolist(),
            "weight": weights.tolist(),
            "attributes": dict(graph.edge_attributes),
        },
    }


def read_graph(value: Any) -> Graph:
    found = record(value, ("name", "notes", "group_by", "groups", "nodes", "edges"), "graph.json")
    nodes = record(found["nodes"], ("id", "group", "attributes"), "nodes")
    edges = record(found["edges"], ("source", "target", "weight", "attributes"), "edges")
    ids, groups = _names(nodes["id"], "nodes.id", "nodes"), _names(found["groups"], "groups")
    membership = _positions(nodes["group"], "nodes.group", len(ids), len(groups))
    require(len(np.unique(membership)) == len(groups) > 1, "it needs two groups, and none empty")

    weights = column(edges["weight"], float, "edges.weight")
    _within_limit("edges", len(weights))
    require(weights, "the graph has no edges")
    require(
        min(weights) > 0 and max(weights) <= _HEAVIEST, "a weight is not positive, or too large"
    )
    source, target = (
        _positions(edges[end], f"edges.{end}", len(weights), len(ids))
        for end in ("source", "target")
    )
    in_order = (source < target).all() and (np.diff(source * len(ids) + target) > 0).all()
    require(in_order, "the edges are not listed once each and in order")
    pairs = np.column_stack([source, target])
    return Graph(
        ids=ids,
        groups=groups,
        membership=membership,
        adjacency=from_edge_list(pairs, np.array(weights, dtype=float), len(ids)),
        attributes=_attributes(nodes["attributes"], "nodes.attributes", len(ids)),
        edge_attributes=_attributes(edges["attributes"], "edges.attributes", len(weights)),
        group_by=single(found["group_by"], str, "group_by"),
        name=single(found["name"], str, "name"),
        notes=tuple(column(found["notes"], str, "notes")),
    )


def _within_limit(what: str, count: int) -> None:
    if count > LIMITS[what]:
        raise TooLarge(f"it has over {LIMITS[what]:,} {what}")


def _names(value: Any, place: str, what: str = "groups") -> tuple[str, ...]:
    names = column(value, str, place)
    _within_limit(what, len(names))
    # Results depend on this order, so a file may not choose another.
    in_order = all(first < second for first, second in pairwise(map(canonical_key, names)))
    require(in_order and all(names), f"{place} has an empty, repeated or misplaced entry")
    return tuple(names)


def _positions(value: Any, place: str, length: int, stop: int) -> np.ndarray:
    numbers = column(value, int, place, length)
    in_range = min(numbers, default=0) >= 0 and max(numbers, default=0) < stop
    require(in_range, f"{place} has a position outside 0 to {stop - 1}")
    return np.array(numbers, dtype=np.int64)


def _attributes(value: Any, place: str, length: int) -> dict[str, tuple[str, ...]]:
    columns = single(value, dict, place)
    _within_limit("attributes", len(columns) - 1)  # the groups may be one more column
    return {
        single(name, str, place): tuple(column(values, str, f"{place}[{name[:40]!r}]", length))
        for name, values in columns.items()
    }

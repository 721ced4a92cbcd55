"""A whole graph as `graph.json`."""

from itertools import pairwise
from typing import Any

import numpy as np

from fairviz.graph import Graph, Kind
from fairviz.graph.history import TestLinks, time_values
from fairviz.graph.model import canonical_key, group_key
from fairviz.graph.views import edge_list, from_edge_list
from fairviz.io.limits import LIMITS
from fairviz.studyfile.archive import TooLarge
from fairviz.studyfile.checks import Invalid, column, record, require, single
from fairviz.studyfile.note_records import note_record, read_note

# Intake takes weights up to 1e100, and repeated edges add up.
_HEAVIEST = 1e108
_KEYS = ("name", "kind", "notes", "group_by", "groups", "items", "nodes", "edges")
_OPTIONAL = {"times": None, "test": None}
_LEFT_OUT = ("in_graph", "unknown", "unlinked")


def graph_record(graph: Graph) -> dict[str, Any]:
    pairs, weights = edge_list(graph.adjacency, graph.kind)
    items = {
        "count": graph.item_count,
        "group_by": graph.item_group_by,
        "groups": graph.item_groups,
        "categories": graph.item_categories,
    }
    times = {"column": graph.time_by, "late_weights": graph._has_late_weights}
    return {
        "name": graph.name,
        "kind": graph.kind.value,
        "notes": list(map(note_record, graph.notes)),
        "group_by": graph.group_by,
        "groups": graph.groups,
        "items": items if graph.kind.has_items else None,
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
        **({"times": times} if graph.time_by else {}),
        **({"test": _test_record(graph._test)} if graph._test else {}),
    }


def _test_record(test: TestLinks) -> dict[str, Any]:
    source, target = test.pairs.T.tolist()
    counts = {name: getattr(test, name) for name in _LEFT_OUT}
    return {"name": test.name, "source": source, "target": target, **counts}


def read_graph(value: Any) -> Graph:
    stored = record(
        _OPTIONAL | single(value, dict, "graph.json"), (*_KEYS, *_OPTIONAL), "graph.json"
    )
    require(single(stored["kind"], str, "kind") in tuple(Kind), "the graph's kind is unknown")
    kind = Kind(stored["kind"])
    nodes = record(stored["nodes"], ("id", "group", "attributes"), "nodes")
    edges = record(stored["edges"], ("source", "target", "weight", "attributes"), "edges")
    ids = tuple(column(nodes["id"], str, "nodes.id"))
    _within_limit("nodes", len(ids))
    items = _items(stored["items"], kind, len(ids))
    first_item = len(ids) - items.get("item_count", 0)
    for side in (ids[:first_item], ids[first_item:]):
        _check_order(side, "nodes.id")

    groups = _group_names(stored["groups"], "groups")
    item_groups = max(len(items["item_groups"]), 1) if items else 0
    membership = _positions(nodes["group"], "nodes.group", len(ids), len(groups) + item_groups)
    is_item = np.arange(len(ids)) >= first_item
    require(
        np.array_equal(membership >= len(groups), is_item),
        "an item is in a group of people, or a person in a group of items",
    )
    are_filled = len(np.unique(membership)) == len(groups) + item_groups
    require(are_filled and len(groups) > 1, "it needs two groups, and none empty")

    pairs, weights = _edges(edges, kind, is_item)
    edge_columns = _attributes(edges["attributes"], "edges.attributes", len(weights))
    return Graph(
        ids=ids,
        groups=groups,
        membership=membership,
        adjacency=from_edge_list(pairs, weights, len(ids), kind),
        attributes=_attributes(nodes["attributes"], "nodes.attributes", len(ids)),
        edge_attributes=edge_columns,
        group_by=single(stored["group_by"], str, "group_by"),
        name=single(stored["name"], str, "name"),
        notes=tuple(map(read_note, single(stored["notes"], list, "notes"))),
        kind=kind,
        _test=_test_links(stored["test"], kind, is_item, pairs),
        **items,
        **_times(stored["times"], edge_columns),
    )


def _times(value: Any, edge_columns: dict[str, tuple[str, ...]]) -> dict[str, Any]:
    """The graph's fields on its times, if it has any."""
    if value is None:
        return {}
    stored = record(value, ("column", "late_weights"), "times")
    name = single(stored["column"], str, "times.column")
    try:
        require(not np.isnan(time_values(edge_columns[name])).any(), "a time is not a number")
    except (KeyError, ValueError, OverflowError):
        raise Invalid("times.column names no column of numbers or of ISO dates") from None
    is_late = single(stored["late_weights"], bool, "times.late_weights")
    return {"time_by": name, "_has_late_weights": is_late}


def _test_links(value: Any, kind: Kind, is_item: np.ndarray, links: np.ndarray) -> TestLinks | None:
    if value is None:
        return None
    stored = record(value, ("name", "source", "target", *_LEFT_OUT), "test")
    ones = [1] * len(single(stored["source"], list, "test.source"))
    pairs, code = _edges(stored | {"weight": ones}, kind, is_item)[0], [len(is_item), 1]
    require(not np.isin(pairs @ code, links @ code).any(), "a test link is in the graph")
    counts = (single(stored[name], int, f"test.{name}") for name in _LEFT_OUT)
    return TestLinks(single(stored["name"], str, "test.name"), pairs, *counts)


def _items(value: Any, kind: Kind, node_count: int) -> dict[str, Any]:
    """The graph's fields on its items, if its kind has any."""
    if not kind.has_items:
        require(value is None, "only a two-mode graph has items")
        return {}
    stored = record(value, ("count", "group_by", "groups", "categories"), "items")
    count = single(stored["count"], int, "items.count")
    require(0 < count < node_count, "a two-mode graph needs both people and items")
    rows = single(stored["categories"], list, "items.categories")
    require(len(rows) in (0, count), "items.categories must be empty, or have a list for each item")
    categories = tuple(tuple(column(row, str, "an item's categories")) for row in rows)
    require(all(map(all, categories)), "items.categories has an empty name")
    return {
        "item_count": count,
        "item_groups": _group_names(stored["groups"], "items.groups"),
        "item_group_by": single(stored["group_by"], str, "items.group_by"),
        "item_categories": categories,
    }


def _edges(edges: dict[str, Any], kind: Kind, is_item: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    weights, node_count = column(edges["weight"], float, "edges.weight"), len(is_item)
    _within_limit("edges", len(weights))
    require(weights, "the graph has no edges")
    require(
        min(weights) > 0 and max(weights) <= _HEAVIEST, "a weight is not positive, or too large"
    )
    source, target = (
        _positions(edges[end], f"edges.{end}", len(weights), node_count)
        for end in ("source", "target")
    )
    if kind.has_items:
        is_across = ~is_item[source] & is_item[target]
        require(is_across.all(), "an edge does not run from a person to an item")
    in_order = (np.diff(source * node_count + target) > 0).all()
    is_once = not kind.is_symmetric or (source < target).all()
    require(in_order and is_once, "the edges are not listed once each and in order")
    require((source != target).all(), "an edge runs from a node to itself")
    return np.column_stack([source, target]), np.array(weights, dtype=float)


def _within_limit(what: str, count: int) -> None:
    if count > LIMITS[what]:
        raise TooLarge(f"it has over {LIMITS[what]:,} {what}")


def _group_names(value: Any, place: str) -> tuple[str, ...]:
    names = tuple(column(value, str, place))
    _within_limit("groups", len(names))
    if list(names) != sorted(set(names) - {""}, key=group_key):
        _check_order(names, place)  # Older files have their bands in the order of text.
    return names


def _check_order(names: tuple[str, ...], place: str) -> None:
    # Results depend on this order, so a file may not choose another.
    in_order = all(first < second for first, second in pairwise(map(canonical_key, names)))
    require(in_order and all(names), f"{place} has an empty, repeated or misplaced entry")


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

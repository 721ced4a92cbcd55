"""JSON that is no node-link network, as a table."""

from dataclasses import replace
from typing import Any

from fairviz.io.cleaning.names import usual_name
from fairviz.io.documents import Document
from fairviz.io.formats.node_link import flat, json_text
from fairviz.io.limits import check_limit
from fairviz.io.tables.table import SAMPLE, Declared, Grid, listed_grid


def _neighbour_rows(value: dict[str, Any]) -> list[dict[str, Any]] | None:
    """The edges of an object from each node to its neighbours; None if it is another."""

    def entries(item: Any) -> list[dict[str, Any]]:
        listed = list(item.items()) if isinstance(item, dict) else item
        pairs: Any = (e if isinstance(e, list | tuple) and len(e) == 2 else (e, {}) for e in listed)
        return [
            {**(about if isinstance(about, dict) else {"value": about}), "target": node}
            for node, about in pairs
        ]

    if not all(isinstance(item, list | dict) for item in value.values()):
        return None
    first = list(value.values())[:SAMPLE]
    named = [json_text(entry["target"]) for item in first for entry in entries(item)]
    has_lists = all(isinstance(item, list) for item in first)
    share = sum(node in value for node in named) / max(len(named), 1)
    if share < (0.2 if has_lists else 0.5):
        return None
    check_limit("edges", sum(map(len, value.values())), "the JSON")
    return [
        {"source": node, "target": entry.pop("target", None), **entry}
        for node, item in value.items()
        for entry in entries(item) or [{}]
    ]


def json_grid(document: Document, value: Any) -> Grid | None:
    """A list of rows or objects, or an object from each id to its group or its neighbours."""
    neighbours = None
    if isinstance(value, dict) and not usual_name(value, ("nodes", "graph", "elements")):
        value = (neighbours := _neighbour_rows(value)) or [
            {"id": node, **(item if isinstance(item, dict) else {"group": item})}
            for node, item in value.items()
        ]
    if not value or not isinstance(value, list):
        return None
    names = None
    if all(isinstance(item, dict) for item in value):
        items = [flat(item) for item in value]
        names = list(dict.fromkeys(name for item in items for name in item))
        check_limit("cells", len(names) * len(items), document.title)
        value = [[item.get(name) for name in names] for item in items]
    if not all(isinstance(item, list) for item in value):
        return None
    header = names and [json_text(name).strip() for name in names]
    grid = listed_grid(
        document.name, header, (map(json_text, row) for row in value), document.member, 1
    )
    declared = Declared(is_lists=bool(neighbours))
    return grid and replace(grid, has_header=grid.has_header or None, declared=declared)

"""A graph as a node table and an edge table: what is exported, whatever the format."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.graph.views import edge_list
from fairviz.io.export.table import Cell, Table

# networkx hands attributes to its own methods as keywords, so these names break its readers.
_BREAK_NETWORKX_NODES = ("self", "node_for_adding")
_BREAK_NETWORKX_EDGES = ("self", "id", "key", "networkx_key", "u_for_edge", "v_for_edge")

# A spreadsheet shows 15 digits, and longer whole numbers are identifiers anyway.
_LARGEST_WHOLE_NUMBER = 10**15 - 1


@dataclass(frozen=True)
class GraphTables:
    """`graph`, with each edge marked by whether `original` has it."""

    graph: Graph
    original: Graph

    def __post_init__(self) -> None:
        if self.graph.ids != self.original.ids:
            raise FairvizError(
                f"{self.graph.name} and its original, {self.original.name}, have different nodes. "
                "Give the graph that the repair started from."
            )

    @property
    def description(self) -> str:
        """A repair's notes, such as the model that it is calibrated for."""
        return "" if self.graph is self.original else " ".join(self.graph.notes)

    @cached_property
    def nodes(self) -> Table:
        """`id`, `group`, then the attributes. Readers find the group by that name."""
        graph = self.graph
        groups = tuple(graph.groups[at] for at in graph.membership.tolist())
        attributes = {
            name: _typed(values)
            for name, values in graph.attributes.items()
            if (name, tuple(values)) not in (("id", graph.ids), ("group", groups))
        }
        return _table({"id": graph.ids, "group": groups}, attributes, _BREAK_NETWORKX_NODES)

    @cached_property
    def edges(self) -> Table:
        """`source`, `target`, `weight`, `kind`, then the original edges' attributes."""
        pairs, weights = edge_list(self.graph.adjacency)
        original_pairs, _ = edge_list(self.original.adjacency)
        origin = _positions(pairs, original_pairs, self.graph.node_count).tolist()
        sources, targets = np.array(self.graph.ids, dtype=object)[pairs.T].tolist()
        ours = {
            "source": sources,
            "target": targets,
            "weight": weights.tolist(),
            "kind": ["added" if at < 0 else "original" for at in origin],
        }
        attributes: dict[str, Sequence[Cell]] = {}
        for name, values in self.original.edge_attributes.items():
            cells = _typed(values)
            attributes[name] = [None if at < 0 else cells[at] for at in origin]
        return _table(ours, attributes, _BREAK_NETWORKX_EDGES)


def _positions(pairs: np.ndarray, among: np.ndarray, node_count: int) -> np.ndarray:
    """The row of each pair in the sorted list `among`, or -1."""
    wanted, known = (edges[:, 0] * node_count + edges[:, 1] for edges in (pairs, among))
    found = np.searchsorted(known, wanted)
    return np.where(np.append(known, -1)[found] == wanted, found, -1)


def _table(
    ours: Mapping[str, Sequence[Cell]],
    attributes: Mapping[str, Sequence[Cell]],
    unusable: tuple[str, ...],
) -> Table:
    """Our columns, then the user's. One that has a name of ours, in any case, gets `input_`."""
    reserved = {*ours, *unusable, ""}
    taken = reserved | {_folded(name) for name in attributes}
    columns = dict(ours)
    for name, cells in attributes.items():
        if _folded(name) in reserved:
            while _folded(name) in taken:
                name = f"input_{name.strip()}"
            taken.add(_folded(name))
        columns[name] = cells
    return Table(list(columns), list(columns.values()))


def _folded(name: str) -> str:
    return name.strip().casefold()


def _typed(values: Sequence[str]) -> list[Cell]:
    """Numbers if the whole column is, so that tools can sort it; `007` makes it text."""
    try:
        return [_number(value) if value else None for value in values]
    except ValueError:
        return [value or None for value in values]


def _number(text: str) -> int | float:
    """The number that prints as exactly this text."""
    if text.lstrip("-").isdigit():
        whole = int(text)
        if str(whole) == text and abs(whole) <= _LARGEST_WHOLE_NUMBER:
            return whole
    elif math.isfinite(number := float(text)) and str(number) == text:
        return number
    raise ValueError(text)

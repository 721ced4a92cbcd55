"""A graph as tables of nodes and of edges: what is exported, whatever the format."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fairviz.errors import FairvizError
from fairviz.graph import Graph, Kind
from fairviz.graph.kinds import CATEGORY, ITEM_PREFIX
from fairviz.graph.views import edge_list
from fairviz.io.cleaning.marks import KIND_COLUMN, SIDE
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
        if (self.graph.ids, self.graph.kind) != (self.original.ids, self.original.kind):
            raise FairvizError(
                f"{self.graph.name} and its original, {self.original.name}, have different nodes. "
                "Give the graph that the repair started from."
            )

    @property
    def description(self) -> str:
        """A repair's notes, such as the model that it is calibrated for."""
        return "" if self.graph is self.original else " ".join(self.graph.notes)

    @property
    def graph_attributes(self) -> dict[str, str]:
        """What a graph file must say for its kind to be read back."""
        graph = self.graph
        if graph.kind.is_symmetric:
            return {}
        of_items = {"item_group_by": "group"} if graph.item_groups else {}
        return {"kind": graph.kind.value, "group_by": "group", **of_items}

    @property
    def direction(self) -> str:
        """In the words of GraphML and GEXF. A link between a person and an item has none."""
        return "directed" if self.graph.kind is Kind.DIRECTED else "undirected"

    def edge_sheet(self) -> Table:
        """The edges for a file of tables, where a column has to say the kind."""
        kind = self.graph.kind
        ends = (kind.words.owner, kind.words.shown) if kind.has_items else ("source", "target")
        return self._edges(ends, self.graph.ids, says_kind=not kind.is_symmetric)

    def node_sheets(self) -> dict[str, Table]:
        """`nodes`, and `items` if there are any. Readers find the group by the name `group`."""
        graph = self.graph
        ours = {"id": graph.ids, "group": group_names(graph)}
        sheets = {"nodes": self._nodes(ours, slice(graph.first_item))}
        if graph.kind.has_items:
            items = slice(graph.first_item, None)
            sheets["items"] = self._nodes(ours | {CATEGORY: self._categories()}, items)
        return sheets

    def sheets(self) -> dict[str, Table]:
        return {"edges": self.edge_sheet(), **self.node_sheets()}

    def network(self) -> tuple[Table, Table]:
        """The nodes and the edges for a graph file, where one id names one node."""
        graph = self.graph
        ids = _distinct_ids(graph)
        ours: dict[str, Sequence[Cell]] = {"id": ids, "group": group_names(graph)}
        if graph.kind.has_items:
            ours[SIDE] = [0] * graph.first_item + [1] * graph.item_count
            ours[CATEGORY] = self._categories()
        return self._nodes(ours, slice(None)), self._edges(("source", "target"), ids)

    def _categories(self) -> tuple[str, ...]:
        joined = tuple("|".join(names) for names in self.graph.item_categories)
        return ("",) * (self.graph.node_count - len(joined)) + joined

    def _nodes(self, ours: Mapping[str, Sequence[Cell]], rows: slice) -> Table:
        """Our columns and the attributes, less those that repeat ours or are the other side's."""

        def adds_something(name: str, values: Sequence[str]) -> bool:
            if not self.graph.kind.has_items:
                return name not in ours or tuple(values) != tuple(ours[name])
            known = ours[name][rows] if name in ours else ("",) * len(values)
            return any(value not in ("", other) for value, other in zip(values, known, strict=True))

        attributes = {
            name: _typed(values[rows])
            for name, values in self.graph.attributes.items()
            if adds_something(name, values[rows])
        }
        # Even an empty `group` is written, as readers know an export by `id` and `group`.
        kept = {name: cells[rows] for name, cells in ours.items()}
        if CATEGORY in kept and not self.graph.item_categories:
            del kept[CATEGORY]
        return _table(kept, attributes, (*ours, *_BREAK_NETWORKX_NODES))

    def _edges(
        self, ends: tuple[str, str], ids: Sequence[str], *, says_kind: bool = False
    ) -> Table:
        """The two ends, `weight`, `kind`, then the original edges' attributes."""
        kind = self.graph.kind
        pairs, weights = edge_list(self.graph.adjacency, kind)
        original_pairs, _ = edge_list(self.original.adjacency, kind)
        origin = _positions(pairs, original_pairs, self.graph.node_count).tolist()
        ours = {
            **dict(zip(ends, np.array(ids, dtype=object)[pairs.T].tolist(), strict=True)),
            "weight": weights.tolist(),
            "kind": ["added" if at < 0 else "original" for at in origin],
        }
        if says_kind:
            ours[KIND_COLUMN] = [kind.value] * len(origin)
        attributes: dict[str, Sequence[Cell]] = {}
        for name, values in self.original.edge_attributes.items():
            cells = _typed(values)
            attributes[name] = [None if at < 0 else cells[at] for at in origin]
        return _table(ours, attributes, ("source", "target", KIND_COLUMN, *_BREAK_NETWORKX_EDGES))


def group_names(graph: Graph) -> tuple[str, ...]:
    """Each node's group, and "" for an item that has none."""
    names = (*graph.groups, *graph.item_groups, "")
    return tuple(names[at] for at in graph.membership.tolist())


def _distinct_ids(graph: Graph) -> tuple[str, ...]:
    people = graph.ids[: graph.first_item]
    items = tuple(ITEM_PREFIX + item for item in graph.ids[graph.first_item :])
    if shared := set(items).intersection(people):
        raise FairvizError(
            f"A person has the id {min(shared)[:80]!r}, which this format needs for an item. "
            "Export as CSV, zip or xlsx, which keep people and items in separate tables."
        )
    return people + items


def _positions(pairs: np.ndarray, among: np.ndarray, node_count: int) -> np.ndarray:
    """The row of each pair in the sorted list `among`, or -1."""
    wanted, known = (edges[:, 0] * node_count + edges[:, 1] for edges in (pairs, among))
    positions = np.searchsorted(known, wanted)
    return np.where(np.append(known, -1)[positions] == wanted, positions, -1)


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

"""A network as its source lists it, before any cleaning."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fairviz.graph.kinds import Kind


@dataclass(frozen=True, eq=False)
class Lines:
    """Where in the file `title` each edge stands."""

    title: str
    unit: str
    numbers: Sequence[int]

    def line(self, row: int) -> str:
        return f"{self.unit} {self.numbers[row]}"


@dataclass(frozen=True, eq=False, kw_only=True)
class RawGraph:
    """What every reader returns, and `build_graph` turns into a `Graph`.

    Attributes:
        name: The file's name, for messages.
        ids: Each node once, in the source's order.
        ends: (E, 2) positions in `ids`, with direction, repeats and loops as listed.
        weights: (E,) with NaN where an edge has none; None if the source is unweighted.
        weight_name: What the source calls the weights.
        directed: How many edges the source declares to be directed.
        is_undirected: (E,) which edges it declares to have no direction; None if none.
        two_modes: Why its sources and targets seem to be two kinds of node; "" if they do not.
        is_item: (N,) which nodes the source puts on its second side; None if it does not say.
        declared_kind: The kind that an export of fairviz is marked with.
        kind: The kind that it is read as, once that is settled.
        is_kind_chosen: The user has set it, and needs no advice on it.
        items: In a two-mode listing, the nodes that the second ends count. `ids` are the people.
        declared_ids: The ids that it announces, with edges or without.
        attributes: Node columns as text, along `ids`.
        edge_attributes: Edge columns as text, along `ends`.
        times: When each edge was listed, as a number or an ISO date, along `ends`.
        time_name: What the source calls the times; "" if there are none.
        has_late_weights: Its weights already sum rows of different times.
        edge_lines: Where in the source the edges are, along `ends`.
        relation: The edge column that tells its several relations apart, if it declares any.
        relation_columns: The edge columns, if its format has one for each relation.
        nodes_name: The file that the attributes come from, if it is another.
        conflicts: For a column that gives some node two values, where and which.
        default_group: The attribute that the source itself names as its groups.
        default_item_group: The same for the groups of its items.
        numbered: The source does not name its nodes; the ids only count them.
    """

    name: str
    ids: Sequence[str]
    ends: np.ndarray
    weights: np.ndarray | None = None
    weight_name: str | None = None
    directed: int = 0
    is_undirected: np.ndarray | None = None
    two_modes: str = ""
    is_item: np.ndarray | None = None
    declared_kind: Kind | None = None
    kind: Kind = Kind.UNDIRECTED
    is_kind_chosen: bool = False
    items: "RawGraph | None" = None
    declared_ids: Sequence[str] = ()
    attributes: Mapping[str, Sequence[str]] = field(default_factory=dict)
    edge_attributes: Mapping[str, Sequence[str]] = field(default_factory=dict)
    times: Sequence[str] = ()
    time_name: str = ""
    has_late_weights: bool = False
    edge_lines: Lines | None = None
    relation: str = ""
    relation_columns: Sequence[str] = ()
    nodes_name: str | None = None
    conflicts: Mapping[str, str] = field(default_factory=dict)
    default_group: str | None = None
    default_item_group: str | None = None
    numbered: bool = False
    notes: tuple[str, ...] = ()

    def end_ids(self, row: int) -> tuple[str, str]:
        source, target = self.ends[row]
        return self.ids[source], (self.items or self).ids[target]

    def edge_place(self, row: int) -> str:
        lines = self.edge_lines
        return f"{lines.title}, {lines.line(row)}" if lines else self.name

    def with_relations(self, names: Sequence[str]) -> "RawGraph":
        """The listing with the relation of each edge, if there are several."""
        columns = {**self.edge_attributes, "relation": names}
        return (
            replace(self, edge_attributes=columns, relation="relation")
            if len(set(names)) > 1
            else self
        )

    def with_nodes(self, is_kept: np.ndarray, ends: np.ndarray) -> "RawGraph":
        """The listing with only some of its nodes, and the columns that have values for them.

        `ends` are its new edges, as positions among all the nodes.
        """
        kept = np.flatnonzero(is_kept).tolist()
        columns = {name: [cells[at] for at in kept] for name, cells in self.attributes.items()}
        return replace(
            self,
            ids=[self.ids[at] for at in kept],
            ends=(is_kept.cumsum() - 1)[ends],
            attributes={name: cells for name, cells in columns.items() if any(cells)},
        )

    def with_edges(self, is_kept: np.ndarray) -> "RawGraph":
        """The listing with only some of its edges."""
        return self.with_rows(np.flatnonzero(is_kept))

    def with_rows(self, kept: np.ndarray) -> "RawGraph":
        """The listing with the edges at these positions."""
        rows, lines = kept.tolist(), self.edge_lines
        return replace(
            self,
            ends=self.ends[kept],
            weights=None if self.weights is None else self.weights[kept],
            directed=min(self.directed, len(rows)),
            is_undirected=None if self.is_undirected is None else self.is_undirected[kept],
            edge_attributes={
                name: [cells[row] for row in rows] for name, cells in self.edge_attributes.items()
            },
            times=[self.times[row] for row in rows] if self.time_name else (),
            edge_lines=lines and replace(lines, numbers=[lines.numbers[row] for row in rows]),
        )

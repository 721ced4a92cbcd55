"""A network as its source lists it, before any cleaning."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np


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
        declared_ids: The ids that it announces, with edges or without.
        attributes: Node columns as text, along `ids`.
        edge_attributes: Edge columns as text, along `ends`.
        edge_place: Says where in the source the edge at a position is.
        nodes_name: The file that the attributes come from, if it is another.
        conflicts: For a column that gives some node two values, where and which.
        default_group: The attribute that the source itself names as its groups.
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
    declared_ids: Sequence[str] = ()
    attributes: Mapping[str, Sequence[str]] = field(default_factory=dict)
    edge_attributes: Mapping[str, Sequence[str]] = field(default_factory=dict)
    edge_place: Callable[[int], str] | None = None
    nodes_name: str | None = None
    conflicts: Mapping[str, str] = field(default_factory=dict)
    default_group: str | None = None
    numbered: bool = False
    notes: tuple[str, ...] = ()

    def with_edges(self, is_kept: np.ndarray) -> "RawGraph":
        """The listing with only some of its edges."""
        rows, place = np.flatnonzero(is_kept).tolist(), self.edge_place
        return replace(
            self,
            ends=self.ends[is_kept],
            weights=None if self.weights is None else self.weights[is_kept],
            directed=min(self.directed, len(rows)),
            is_undirected=None if self.is_undirected is None else self.is_undirected[is_kept],
            edge_attributes={
                name: [cells[row] for row in rows] for name, cells in self.edge_attributes.items()
            },
            edge_place=None if place is None else lambda at: place(rows[at]),
        )

"""The immutable graph that every other layer works on."""

from __future__ import annotations

import hashlib
import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

import fairviz
from fairviz.errors import FairvizError
from fairviz.graph.history import TestLinks, time_values
from fairviz.graph.kinds import CATEGORY, ITEM_PREFIX, Kind
from fairviz.graph.mixing import assortativity
from fairviz.notes import doubts_among

_ALL_ITEMS = "items"
_BAND = re.compile(r"(?<!\S)-?\d{1,15}(?:\.\d+)?(?= to under | and over)", re.ASCII)


def canonical_key(text: str) -> tuple[bool, int, str, str]:
    """Sort key for ids and group names: whole numbers by value, then all other text."""
    if text.isascii() and text.isdigit():
        digits = text.lstrip("0")
        return (False, len(digits), digits, text)
    return (True, 0, "", text)


def group_key(name: str) -> tuple[bool, int, str, str]:
    """Sort key for group names: that of ids, but bands go by the number at which they start."""
    return canonical_key(_BAND.sub(lambda start: f"{Decimal(start[0]) + 10**16:028.10f}", name))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Graph:
    """A graph without loops, with positive weights and one group per node.

    Get one from `fairviz.load` or `Graph.from_networkx`; the constructor is private.

    Attributes:
        ids: The node ids as text, in canonical order. Every array follows this order. A two-mode
            graph has its people first and then its items, and a person and an item may share an id.
        groups: The group names, in canonical order; in a two-mode graph, those of the people.
        membership: For each node, the position of its group in `groups`. That of an item is its
            position in `all_groups`.
        adjacency: The (N, N) matrix of weights, symmetric if the graph is undirected. Otherwise a
            row is whom a node follows, or which items a person has.
        kind: "undirected", "directed" or "two-mode".
        item_count: How many of the last nodes are items.
        item_groups: The names of the items' groups, if they have any.
        item_group_by: The name of the attribute that those come from.
        item_categories: Each item's categories, of which it may have several, if any has one.
        attributes: Further node columns by name, as text; "" is a missing value.
        edge_attributes: Edge columns other than the weight, as text, along `views.edge_list`.
        time_by: The name of the edge attribute with each link's first time, if it has one.
        group_by: The name of the attribute that the groups come from.
        name: What to call the graph: a file's or a sample's name.
        notes: What was done to the input while reading it, a sentence a step.
        examples: A few rows of the input, restated as sentences.
        one_way_arcs: How many linked pairs the input lists in one direction only, without
            declaring them undirected.
    """

    ids: tuple[str, ...]
    groups: tuple[str, ...]
    membership: np.ndarray
    adjacency: sparse.csr_array
    attributes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    edge_attributes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    group_by: str = "group"
    name: str = "graph"
    notes: tuple[str, ...] = ()
    examples: tuple[str, ...] = ()
    one_way_arcs: int = 0
    kind: Kind = Kind.UNDIRECTED
    item_count: int = 0
    item_groups: tuple[str, ...] = ()
    item_group_by: str = ""
    item_categories: tuple[tuple[str, ...], ...] = ()
    time_by: str = ""
    # Whether a weight sums rows of different times, and so tells of a link's future.
    _has_late_weights: bool = False
    _test: TestLinks | None = None
    # The `ReadOptions` of its file, by which a file of test links is read too.
    _read_with: Any = None
    # The files that it was loaded from, by their role, so that no writer replaces them.
    _files: Mapping[str, Path] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # One stored form per graph, so that the digest and all sums ignore the input's order.
        adjacency = sparse.csr_array(self.adjacency, dtype=np.float64, copy=True)
        adjacency.sum_duplicates()
        adjacency.eliminate_zeros()
        membership = np.array(self.membership, dtype=np.int64)
        for array in (adjacency.data, adjacency.indices, adjacency.indptr, membership):
            array.flags.writeable = False
        object.__setattr__(self, "adjacency", adjacency)
        object.__setattr__(self, "membership", membership)
        object.__setattr__(self, "kind", Kind(self.kind))

    @classmethod
    def from_networkx(
        cls,
        network: Any,
        *,
        group: str | Sequence[str] | None = None,
        weight: str | bool | None = None,
        kind: str | None = None,
    ) -> Graph:
        """A networkx graph, grouped by a node attribute or by the intersection of several.

        It is cleaned like any file; `fairviz.load` takes one too, and has more options.

        >>> import networkx as nx
        >>> Graph.from_networkx(nx.karate_club_graph(), group="club").group_sizes
        {'Mr. Hi': 17, 'Officer': 17}

        Args:
            network: A networkx graph of any kind.
            group: The node attribute that holds the groups, or several to intersect.
            weight: The edge attribute with the weights, or False to ignore them.
            kind: "undirected", "directed" or "two-mode". A `DiGraph` is made undirected unless
                this says otherwise, and nodes with `bipartite` 0 and 1 are people and items.

        Returns:
            The cleaned graph, whose `notes` say what was done to it.
        """
        import networkx as nx

        if not isinstance(network, nx.Graph):
            raise FairvizError(
                f"Expected a networkx graph, not {type(network).__name__}. "
                "For files, data frames and matrices, use fairviz.load."
            )
        # Only a shorthand for the public function, which the package loads on first use.
        return fairviz.load(network, group=group, weight=weight, kind=kind)

    def to_networkx(self) -> Any:
        """The graph for networkx.

        Returns:
            A new `networkx.Graph` with the ids as nodes, all attributes, and `weight` on edges.
            It is a `DiGraph` if the graph is directed. In a two-mode graph, `bipartite` is 0 for a
            person and 1 for an item, and an item's node is `item:` followed by its id.
        """
        import networkx as nx

        form = nx.DiGraph if self.kind is Kind.DIRECTED else nx.Graph
        network = form(name=self.name, group_by=self.group_by)
        if not self.kind.is_symmetric:
            network.graph["kind"] = self.kind.value
        if self.item_groups:
            network.graph["item_group_by"] = self.item_group_by or "group"
        first = self.first_item
        nodes = [*self.ids[:first], *(ITEM_PREFIX + item for item in self.ids[first:])]
        if len(set(nodes)) < len(nodes):
            raise FairvizError(f"A person's id starts with {ITEM_PREFIX!r}. Rename that person.")
        for at, node in enumerate(nodes):
            values: dict[str, Any] = {
                n: cells[at] for n, cells in self.attributes.items() if cells[at]
            }
            if column := network.graph.get("group_by" if at < first else "item_group_by"):
                values[column] = self.all_groups[self.membership[at]]
            if at >= first and self.item_categories:
                values[CATEGORY] = "|".join(self.item_categories[at - first])
            if self.kind.has_items:
                values["bipartite"] = int(at >= first)
            network.add_nodes_from([(node, values)])
        once = (
            sparse.triu(self.adjacency, k=1) if self.kind.is_symmetric else self.adjacency.tocoo()
        )
        for at, weight in enumerate(once.data.tolist()):
            values = {name: cells[at] for name, cells in self.edge_attributes.items() if cells[at]}
            ends = nodes[once.row[at]], nodes[once.col[at]]
            network.add_edges_from([(*ends, {**values, "weight": weight})])
        return network

    def _with_links(self, adjacency: sparse.csr_array, **changes: Any) -> Graph:
        """The same nodes with other links, and without what describes the old ones."""
        bare: dict[str, Any] = {"edge_attributes": {}, "time_by": "", "_has_late_weights": False}
        return replace(self, adjacency=adjacency, _test=None, **bare, **changes)

    def __repr__(self) -> str:
        nodes = f"{self.node_count} nodes"
        if self.kind.has_items:
            nodes = f"{self.first_item} people, {self.item_count} items"
        edges = "directed edges" if self.kind is Kind.DIRECTED else "edges"
        return (
            f"<Graph {self.name!r}: {nodes}, {self.edge_count} {edges}, "
            f"{len(self.groups)} groups by {self.group_by!r}>"
        )

    @property
    def doubts(self) -> tuple[str, ...]:
        """The notes on guesses that may be wrong, which deserve a look."""
        return doubts_among(self.notes)

    @property
    def node_count(self) -> int:
        """How many nodes there are, with links or without."""
        return len(self.ids)

    @property
    def first_item(self) -> int:
        """The position of the first item, which is also the number of nodes that are none."""
        return self.node_count - self.item_count

    @property
    def all_groups(self) -> tuple[str, ...]:
        """`groups`, and then those of any items. Items without groups count as one."""
        return self.groups + (self.item_groups or (_ALL_ITEMS,) * self.kind.has_items)

    @property
    def edge_count(self) -> int:
        """How many edges there are, each counted once."""
        return int(self.adjacency.nnz) // self.kind.entries_per_link

    @property
    def group_sizes(self) -> dict[str, int]:
        """How many nodes each group has, by its name."""
        counts = np.bincount(self.membership[: self.first_item], minlength=len(self.groups))
        return dict(zip(self.groups, counts.tolist(), strict=True))

    @cached_property
    def assortativity(self) -> float | None:
        """Newman's weighted assortativity by group; None where it is undefined."""
        return None if self.kind.has_items else assortativity(self.adjacency, self.membership)

    @cached_property
    def _times(self) -> np.ndarray:
        """Each link's first time along `views.edge_list`; empty if the graph has none."""
        return time_values(self.edge_attributes[self.time_by] if self.time_by else ())

    @cached_property
    def digest(self) -> str:
        """SHA-256 of kind, ids, groups and weighted edges. Study files and reports hold it."""
        digest = hashlib.sha256(json.dumps([self.ids, self.groups]).encode())
        if not self.kind.is_symmetric:  # stored studies hold the digests of undirected graphs
            digest.update(json.dumps([self.kind, self.item_groups]).encode())
        for whole_numbers in (self.membership, self.adjacency.indptr, self.adjacency.indices):
            digest.update(whole_numbers.astype("<i8").tobytes())
        digest.update(self.adjacency.data.astype("<f8").tobytes())
        return digest.hexdigest()

    @cached_property
    def cache_key(self) -> str:
        """The same with the node columns, times and test links: all that a result depends on."""
        columns: list[Any] = [self.digest, self.group_by, self.item_group_by]
        columns += sorted(self.attributes.items())
        columns += [self._has_late_weights, self._test and self._test.pairs.tolist()]
        return hashlib.sha256(json.dumps(columns).encode() + self._times.tobytes()).hexdigest()

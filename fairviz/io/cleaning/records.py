"""Collects the nodes and edges of a source that lists them one by one, with named values."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from fairviz.cancel import checkpoint
from fairviz.errors import FairvizError
from fairviz.io.cleaning.factorize import factorize
from fairviz.io.cleaning.ids import match_ids, plain_form
from fairviz.io.cleaning.names import folded
from fairviz.io.cleaning.raw import Lines, RawGraph
from fairviz.io.limits import check_limit
from fairviz.notes import Columns, Note, Private
from fairviz.wording import counted, listed, quoted


@dataclass
class _Columns:
    """Named values of many records, stored by column."""

    place: str
    values: dict[str, list[str]] = field(default_factory=dict)

    def put(self, row: int, name: str, value: str) -> str:
        """Store a value unless the cell is filled; returns what the cell holds."""
        column = self.values.get(name)
        if column is None:
            column = self.values[name] = []
            check_limit("attributes", len(self.values), self.place)
        if len(column) <= row:
            if len(column) < row:
                check_limit("cells", row * len(self.values), self.place)
                column.extend([""] * (row - len(column)))
            column.append(value)
        elif not column[row]:
            column[row] = value
        return column[row]

    def padded(self, rows: int) -> dict[str, list[str]]:
        check_limit("cells", rows * len(self.values), self.place)
        return {name: values + [""] * (rows - len(values)) for name, values in self.values.items()}


class Records:
    """Add nodes and edges in any order, then `finish`. A line of 0 is an unknown one."""

    def __init__(self, name: str, *, unit: str = "line") -> None:
        self.name, self._unit = name, unit
        self.notes: list[str] = []
        self.positions: dict[str, int] = {}
        self.conflicts: dict[str, str] = {}
        self._nodes, self._edges = _Columns(name), _Columns(name)
        self._ends: list[str] = []
        self._lines: list[int] = []
        self._directed: list[bool | None] = []
        self._repeated_nodes = 0

    def place(self, line: int) -> str:
        return f"{self.name}, {self._unit} {line}" if line else self.name

    def add_node(self, node: str | None, values: Mapping[str, str], line: int = 0) -> None:
        if not node:
            raise FairvizError(f"{self.place(line)}: a node has no id. Give it one or remove it.")
        self._repeated_nodes += node in self.positions
        self.positions.setdefault(node, len(self.positions))
        check_limit("nodes", len(self.positions), self.name)
        self.describe(node, values, line)

    def describe(self, node: str, values: Mapping[str, str], line: int) -> None:
        """Give values to a node that was added. The first value stays; another is a conflict."""
        row = self.positions[node]
        for name, value in values.items():
            held = self._nodes.put(row, name, value)
            if held != value and value and folded(plain_form(held)) != folded(plain_form(value)):
                self.conflicts.setdefault(
                    name,
                    f"{self.place(line)}: the node {quoted(node)} has both {quoted(held)} and "
                    f"{quoted(value)} as its {quoted(name)}",
                )

    def add_edge(
        self,
        source: str | None,
        target: str | None,
        values: Mapping[str, str],
        line: int = 0,
        *,
        directed: bool | None = None,
    ) -> None:
        """`directed` is None where the source does not say."""
        if not source or not target:
            raise FairvizError(
                f"{self.place(line)}: an edge has no {'target' if source else 'source'}. "
                "Give it both ends or remove it."
            )
        row = len(self._lines)
        if row % 10_000 == 0:
            checkpoint()
            check_limit("edges", row, self.name)
        self._ends += (source, target)
        self._lines.append(line)
        self._directed.append(directed)
        for name, value in values.items():
            self._edges.put(row, name, value)

    def node_columns(self) -> dict[str, list[str]]:
        """The attributes so far, with a note on nodes that were listed again."""
        if self._repeated_nodes:
            repeats = counted(self._repeated_nodes, "repeated node")
            note = Note("Merged {} in {}.", repeats, self.name)
            if columns := self.conflicts:
                note += Note(" Where they differ in {}, the first value counts.", Columns(columns))
            self.notes.append(note)
        return self._nodes.padded(len(self.positions))

    def finish(self) -> RawGraph:
        """The listing. Its weights are still one of the edge attributes."""
        named, codes = factorize(self._ends)
        matches = match_ids(named, self.positions)
        undeclared = [node for node in named if node not in matches]
        if undeclared and self.positions:
            self.notes.append(
                f"Edges name {counted(len(undeclared), 'node')} missing from the list of nodes "
                + Note("({}).", Private(listed(undeclared, most=4)))
            )
        for node in undeclared:
            self.add_node(node, {})
        positions = [self.positions[matches.get(node, node)] for node in named]
        ends = np.array(positions, dtype=np.int64)[codes]
        return RawGraph(
            name=self.name,
            ids=list(self.positions),
            ends=ends.reshape(-1, 2),
            directed=self._directed.count(True),
            is_undirected=np.array([mark is False for mark in self._directed], dtype=bool),
            attributes=self.node_columns(),
            edge_attributes=self._edges.padded(len(self._lines)),
            edge_lines=Lines(self.name, self._unit, self._lines) if any(self._lines) else None,
            conflicts=self.conflicts,
            notes=tuple(self.notes),
        )

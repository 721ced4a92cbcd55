"""The output of a user's own model as a vector for each node."""

import re
from dataclasses import dataclass, replace

import numpy as np

from fairviz.cancel import checkpoint
from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.io.cleaning.ids import plain_form
from fairviz.io.cleaning.names import name_key, usual_name
from fairviz.io.cleaning.numbers import is_number
from fairviz.io.model_table import (
    ModelFile,
    Reading,
    case_hint,
    find_nodes,
    model_grid,
    naming_own_options,
    no_match,
    numbers_in,
    own_options,
    without_footer,
)
from fairviz.io.tables.header import as_table
from fairviz.io.tables.node_table import ID_NAMES
from fairviz.io.tables.table import SAMPLE, Grid, Table, filled
from fairviz.wording import counted, listed, quoted

_MOST_DIMENSIONS = 1_024
# Products of two values, and their squares, must stay finite.
_LARGEST = 1e60


@dataclass(frozen=True, eq=False, kw_only=True)
class NodeVectors(Reading):
    vectors: np.ndarray  # (N, d)
    has_vector: np.ndarray


def _below_size_line(grid: Grid) -> Grid | None:
    """word2vec text, which starts with the number of vectors and their length."""
    first = [cell for cell in grid.rows[0] if cell]
    if len(first) != 2 or not all(re.fullmatch(r"[0-9]{1,9}", cell) for cell in first):
        return None
    count, width = map(int, first)
    if len(grid.rows) < 2 or not 1 < width < filled(grid.rows[1]):
        return None
    if count != len(grid.rows) - 1:
        raise FairvizError(
            f"{grid.place(0)}: this announces {count:,} vectors, and {len(grid.rows) - 1:,} "
            "follow. The file may be cut short: save it again."
        )
    # Ids may hold blanks, so the vector is counted from the right.
    rows = [
        (" ".join(row[:-width]), *row[-width:]) if grid.separator == " " and row[width:] else row
        for row in grid.rows[1:]
    ]
    return replace(grid, rows=rows, lines=grid.lines[1:], has_header=False, comment=())


def _id_column(table: Table, wanted: str | None, known: set[str]) -> str:
    if wanted:
        return table.find(wanted, "--model-id")
    if table.has_header and (usual := usual_name(table.header, ID_NAMES)):
        return usual
    edges = dict.fromkeys([*table.header[:2], table.header[-1]])
    found = {n: len(set(map(plain_form, table.columns[n][:SAMPLE])) & known) for n in edges}
    return max(found, key=lambda name: (found[name], not table.is_index(name)))


def _vector_table(file: ModelFile, known: set[str]) -> Table:
    grid, header = model_grid(file), file.options.header
    grid = _below_size_line(grid) or grid
    numbered = [cell for cell in grid.rows[0][1:] if cell]
    if header is None and len(numbered) > 1 and grid.has_header is None:
        # A data frame's columns 0, 1, 2 are names and not a vector.
        counts = ([str(at + start) for at in range(len(numbered))] for start in (0, 1))
        header = (numbered in counts and plain_form(grid.rows[0][0]) not in known) or None

    def usual(row: tuple[str, ...]) -> int:
        return 2 * bool(usual_name(row, ID_NAMES))

    skip_rows = file.options.skip_rows
    table = as_table(grid, usual=usual, known=known, header=header, skip_rows=skip_rows)
    if not table.rows:
        raise FairvizError(f"{table.title}: there is only a header. Add a row for each node.")
    return without_footer(table, known)


def _vectors(table: Table, id_column: str, decimal: str | None, notes: list[str]) -> np.ndarray:
    others = [name for name in table.header if name != id_column and not table.is_index(name)]
    columns = [name for name in others if any(map(is_number, table.columns[name][:SAMPLE]))]
    # An export of fairviz has the groups beside the vectors, and they may be numbers.
    columns = [name for name in columns if name_key(name) not in ("group", "label", "name")]
    if skipped := [name for name in others if name not in columns]:
        notes.append(
            f"Did not take {listed(skipped, most=4)} of {table.title} as part of a vector."
        )
    if not 2 <= len(columns) <= _MOST_DIMENSIONS:
        raise FairvizError(
            f"{table.title}: there are {len(columns):,} columns of numbers beside the ids. Give "
            f"each node a row with its id and 2 to {_MOST_DIMENSIONS:,} numbers."
        )
    parsed = []
    for name in columns:
        checkpoint()
        parsed.append(numbers_in(table, name, "the value", "Correct it.", decimal))
    vectors = np.column_stack(parsed)
    for row, column in np.argwhere(~(np.abs(vectors) < _LARGEST))[:1]:
        raise FairvizError(
            f"{table.place(row)}: the value in {quoted(columns[column])} is missing or too large. "
            f"Give every vector {len(columns)} numbers."
        )
    return vectors


def read_vectors(file: ModelFile, graph: Graph) -> NodeVectors:
    """A table with an id and a vector in each row, or word2vec text."""
    with naming_own_options():
        known = set(map(plain_form, graph.ids))
        table = _vector_table(file, known)
        notes = list(table.notes)
        id_column = _id_column(table, file.options.id, known)
        nodes, strangers = find_nodes(table.columns[id_column], graph)
        if not (nodes >= 0).any():
            raise no_match(table.title, "no row is that of a node", strangers, graph)
        listed_vectors = _vectors(table, id_column, file.options.reading.decimal, notes)
    rows = np.flatnonzero(nodes >= 0)
    vectors = np.zeros((graph.node_count, listed_vectors.shape[1]))
    vectors[nodes[rows[::-1]]] = listed_vectors[rows[::-1]]
    for row in rows[(vectors[nodes[rows]] != listed_vectors[rows]).any(axis=1)][:1]:
        raise FairvizError(
            f"{table.place(row)}: {quoted(table.columns[id_column][row])} has another vector "
            "above. Keep one row for each node; if these are scored pairs, give them as scores."
        )
    if unknown := len(nodes) - len(rows):
        notes.append(
            f"Left out {counted(unknown, 'vector')} of {len(nodes):,} in {table.title} for nodes "
            f"that the graph does not have ({listed(strangers, most=4)})."
            + case_hint(strangers, graph)
        )
    has_vector = np.isin(np.arange(graph.node_count), nodes)
    if absent := int((~has_vector).sum()):
        notes.append(f"{table.title} has no vector for {counted(absent, 'node')}: left those out.")
    return NodeVectors(
        vectors=vectors,
        has_vector=has_vector,
        rows=len(nodes),
        unknown=unknown,
        notes=tuple(map(own_options, notes)),
    )

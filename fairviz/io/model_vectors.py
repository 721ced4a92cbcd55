"""The output of a user's own model as a vector for each node."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fairviz.cancel import checkpoint
from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.graph.views import positions
from fairviz.io.cleaning.ids import plain_form
from fairviz.io.cleaning.names import match_name, name_key, usual_name
from fairviz.io.cleaning.numbers import is_number
from fairviz.io.cleaning.vocabulary import ID_NAMES
from fairviz.io.guessing.column import Column, columns_of
from fairviz.io.guessing.header import guess_vector_header
from fairviz.io.guessing.joins import guess_join
from fairviz.io.joins import Nodes, join_by
from fairviz.io.limits import check_limit
from fairviz.io.model_sides import people_and_items
from fairviz.io.model_table import (
    ModelFile,
    Reading,
    checked_nodes,
    no_match,
    numbers_in,
    read_planned,
    remarks,
    without_footer,
)
from fairviz.io.options import OWN_IDS, OutputOptions
from fairviz.io.plan import Plan
from fairviz.io.tables.header import as_table
from fairviz.io.tables.lists import cell_separator, split_cell
from fairviz.io.tables.table import SAMPLE, Grid, Table, filled
from fairviz.notes import Columns, Note, Private, doubt
from fairviz.wording import counted, listed, quoted

_MOST_DIMENSIONS = 1_024
# Products of two values, and their squares, must stay finite.
_LARGEST = 1e60
_PART = ", number "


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


def _with_cells_split(table: Table) -> Table:
    """A column for each number, where a cell holds the whole vector."""
    for at, name in enumerate(table.header if len(table.header) < 20 else ()):
        first = table.columns[name][0]
        mark = cell_separator([first])
        parts = split_cell(first, mark)
        if is_number(first) or len(parts) < 2 or not all(map(is_number, parts)):
            continue
        check_limit("cells", len(parts) * len(table.rows), table.title)
        vectors = [split_cell(cell, mark) for cell in table.columns[name]]
        for row, vector in enumerate(vectors):
            if len(vector) != len(parts) or "..." in vector:
                raise FairvizError(
                    f"{table.place(row)}: the vector has {counted(len(vector), 'value')}, and the "
                    f"first has {len(parts)}. Save every vector in full."
                )
        others = [other for other in table.header if other != table.header[at]]
        rows = zip(vectors, *(table.columns[other] for other in others), strict=True)
        return replace(
            table,
            header=(*others, *(f"{name}{_PART}{n}" for n in range(1, len(parts) + 1))),
            rows=[(*cells, *vector) for vector, *cells in rows],
            separator=table.separator and ",",
        )
    return table


def _is_attribute(column: Column, nodes: np.ndarray, graph: Graph) -> bool:
    """Whether it holds one of the graph's own attributes, under its name or in other codes."""
    if name_key(column.name) in ("group", "label", "name"):
        return True
    if match_name(column.name, [graph.group_by, *graph.attributes]) and not column.is_fractional:
        return True
    codes = (
        {(cell, graph.membership[n]) for cell, n in zip(column.cells, nodes, strict=True) if n >= 0}
        if column.is_whole
        else ()
    )
    return (
        1
        < len(codes)
        == len(column.distinct)
        == len({group for _, group in codes})
        <= len(nodes) / 3
    )


def _vector_table(grid: Grid, plan: Plan[OutputOptions], known: set[str]) -> Table:
    grid = _below_size_line(grid) or grid
    guess_vector_header(grid, plan, known, notes := list[str]())
    table = as_table(grid, plan.options, notes)
    if not table.rows:
        raise FairvizError(f"{table.title}: there is only a header. Add a row for each node.")
    return without_footer(table, known) if len(table.header) > 1 else table


def _vectors(
    table: Table,
    others: list[Column],
    nodes: np.ndarray,
    graph: Graph,
    decimal: str | None,
    notes: list[str],
) -> np.ndarray:
    numeric = [column for column in others if any(map(is_number, column.cells[:SAMPLE]))]
    numeric = [column for column in numeric if _PART in column.name] or numeric
    # The groups often stand beside the vectors, and they may be numbers.
    whole = [column for column in numeric if not column.is_fractional]
    is_odd = 2 * len(whole) < len(numeric)
    beside = [c for c in numeric if (is_odd or c.is_named) and _is_attribute(c, nodes, graph)]
    beside = [c for c in beside if is_odd or not re.search(r"\d$", c.name)]
    series = [c for c in numeric if c.is_named and c.name[-1:].isdecimal()]
    if is_odd and len(series) > 1:  # A class or a count beside dimensions that are numbered.
        beside += [column for column in whole if column.is_named and column not in series]
    columns = [column.name for column in numeric if column not in beside]
    if is_odd and (odd := [column.name for column in whole if column not in beside]):
        note = Note("{} of {} has only whole numbers, ", Columns(odd, most=4), table.title)
        note += "and was taken as part of the vector. If it is a class or a count, remove it."
        notes.append(doubt(note))
    if skipped := [column.name for column in others if column.name not in columns]:
        notes.append(
            Note("Did not take {} of {} as part of a vector.", Columns(skipped, 4), table.title)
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


def _no_ids(table: Table, graph: Graph) -> FairvizError:
    first = Column("", table.columns[usual_name(table.header, ID_NAMES) or table.header[0]])
    if not first.is_fractional:
        return no_match(table.title, "no row is that of a node", first.sample, graph)
    return FairvizError(
        f"{table.title}: its {counted(len(table.rows), 'row')} have no ids, and the "
        f"nodes of {graph.name} are not numbered to match. Give each row an id."
    )


def _joined(
    table: Table, graph: Graph, plan: Plan[OutputOptions], notes: list[str]
) -> tuple[np.ndarray, Sequence[str], list[str | None]]:
    """Each row's node or -1, its id, and the column that gave them."""
    nodes, remarked = Nodes(title=graph.name, keys={OWN_IDS: graph.ids}), list[str]()
    guess_join(table, nodes, plan, remarked, partial(_no_ids, table, graph))
    join = join_by(table, nodes, plan.options)
    notes += remarked if join.column is None or plan.options.id_offset else []
    known_as = {node: key for key, node in join.aliases.items()}
    ids = [known_as.get(node, node) for node in join.ids]
    found = checked_nodes(ids, positions(graph)[0], table.title, graph, plan.options)[0]
    return found, ids, list(table.find_all(str(plan.options.id), "id")) if join.column else []


def read_vectors(file: ModelFile, graph: Graph) -> NodeVectors:
    """A vector in each row, with an id or in the order of numbered nodes; or word2vec text."""
    return read_planned(file, partial(_read, graph), "vectors")


def _read(graph: Graph, grid: Grid, plan: Plan[OutputOptions]) -> NodeVectors:
    table = _with_cells_split(_vector_table(grid, plan, set(map(plain_form, graph.ids))))
    notes = list(table.notes)
    if graph.kind.has_items:
        nodes, ids, used = people_and_items(table, graph, plan.options)
    else:
        nodes, ids, used = _joined(table, graph, plan, notes)
    strangers = list(dict.fromkeys(ids[at] for at in np.flatnonzero(nodes < 0).tolist() if ids[at]))
    if (nodes < 0).all():
        raise no_match(table.title, "no row is that of a node", strangers, graph)
    others = columns_of(table, without=used)
    listed_vectors = _vectors(table, others, nodes, graph, plan.options.decimal, notes)
    rows = np.flatnonzero(nodes >= 0)
    vectors = np.zeros((graph.node_count, listed_vectors.shape[1]))
    vectors[nodes[rows[::-1]]] = listed_vectors[rows[::-1]]
    for row in rows[(vectors[nodes[rows]] != listed_vectors[rows]).any(axis=1)][:1]:
        raise FairvizError(
            f"{table.place(row)}: {quoted(ids[row])} has another vector "
            "above. Keep one row for each node; if these are scored pairs, give them as scores."
        )
    if unknown := len(nodes) - len(rows):
        notes.append(
            f"Left out {counted(unknown, 'vector')} of {len(nodes):,} in {table.title} for nodes "
            + Note("that the graph does not have ({}).", Private(listed(strangers, most=4)))
        )
    has_vector = np.isin(np.arange(graph.node_count), nodes)
    if absent := int((~has_vector).sum()):
        count = counted(absent, "node")
        notes.append(Note("{} has no vector for {}: left those out.", table.title, count))
    routine, doubts = remarks(notes)
    return NodeVectors(
        vectors=vectors,
        has_vector=has_vector,
        rows=len(nodes),
        unknown=unknown,
        notes=routine,
        doubts=doubts,
        examples=tuple(
            f"The vector of {graph.ids[node]} has {vectors.shape[1]:,} numbers and starts with "
            f"{vectors[node, 0]:.4g}, {vectors[node, 1]:.4g}."
            for node in nodes[rows[:3]]
        ),
    )

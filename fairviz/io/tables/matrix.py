"""Adjacency matrices, with or without labels."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from fairviz.cancel import checkpoint
from fairviz.errors import FairvizError
from fairviz.io.cleaning.ids import plain_form
from fairviz.io.cleaning.names import folded
from fairviz.io.cleaning.numbers import is_number, parse_numbers
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.limits import check_limit
from fairviz.io.options import AS_EDGES, ReadOptions
from fairviz.io.question import Question, answer
from fairviz.io.tables.column_pairs import usual_ends
from fairviz.io.tables.table import TOTAL, Grid, Row, filled, used_width
from fairviz.notes import Columns, Note, Private, Remedy
from fairviz.wording import counted, listed

ZEROS = {"", "0", "0.0", "0,0", "-", "."}
AS_TWO_MODES = answer("its rows are people and its columns items", layout="matrix", kind="two-mode")
AS_MATRIX = answer("it is a square matrix", layout="matrix")


@dataclass(frozen=True)
class Frame:
    """Where a matrix lies in its grid: the first row of values, and which labels it has."""

    start: int
    columns: Row = ()
    has_row_labels: bool = False


def _label_key(label: str) -> str:
    return folded(plain_form(label))


def is_series(labels: Sequence[str]) -> bool:
    """Whether they only count, as V1, V2, V3 and V4 do."""
    parts = [re.fullmatch(r"(\D+)(\d{1,9})", label) for label in labels]
    return (
        len(parts) > 3
        and all(parts)
        and len({(p[1], int(p[2]) - at) for at, p in enumerate(parts) if p}) == 1
    )


def _are_values(rows: Sequence[Row], skip: int) -> bool:
    cells = [cell for row in rows[:20] for cell in row[skip : skip + 20]]
    values = [c for c in cells if c in ZEROS or is_number(c) or c.lower() in ("true", "false")]
    return len(values) >= 0.6 * len(cells)


def _is_symmetric_or_hollow(rows: Sequence[Row], skip: int) -> tuple[bool, bool]:
    size = min(len(rows), 50)
    cells = [(row[skip:] + ("",) * size)[:size] for row in rows[:size]]
    cells = [tuple("" if plain_form(cell) in ZEROS else cell for cell in row) for row in cells]
    return cells == list(zip(*cells, strict=True)), not any(cells[i][i] for i in range(size))


def _labelled(grid: Grid, at: int, is_sure: bool) -> Frame | None:
    """A matrix whose column labels are the row `at` and whose rows are labelled alike."""
    head, body = grid.rows[at][: used_width(grid.rows[at])], grid.rows[at + 1 :]
    if not is_sure and not len(head) / 2 <= len(body) <= 2 * len(head):
        return None
    down = {_label_key(row[0]) for row in body}
    has_corner = not head[0] or max(map(used_width, body), default=0) <= len(head) != len(body)
    columns = head[1:] if has_corner else head
    shared = len(down & set(map(_label_key, columns)))
    is_alike = shared == len(columns) == len(body) or (shared > 2 and not is_number(head[0]))
    is_plausible = len(columns) > 3 or not (has_corner and is_number(head[0]))
    is_distinct = len(set(columns)) == len(columns) > 1
    if (is_distinct and is_alike and is_plausible and _are_values(body, 1)) or (is_sure and body):
        return Frame(at + 1, columns, True)
    return None


def with_labels_first(grid: Grid) -> Grid:
    """The grid with a matrix's column of row labels moved to the left, if it is elsewhere."""
    head = grid.rows[0]
    if len(grid.rows) == len(head) > 3 and head.count("") == 1 and (at := head.index("")):
        is_rectangular = all(len(row) == len(head) for row in grid.rows)
        if is_rectangular and set(grid.cells(at)) == set(head) and len(set(head)) == len(head):
            return replace(grid, rows=[(row[at], *row[:at], *row[at + 1 :]) for row in grid.rows])
    return grid


def find_matrix(grid: Grid, options: ReadOptions) -> Frame | None:
    """The matrix in the grid, if that is what it holds."""
    is_chosen = options.layout == "matrix"
    first = sum(line <= (options.skip_rows or 0) for line in grid.lines[:1000])
    if first >= len(grid.rows) or (not is_chosen and len(grid.rows) > 20_000):
        return None
    if not is_chosen and any(
        usual_ends(row[:20]) and not is_series(row[-4:]) for row in grid.rows[first : first + 5]
    ):
        return None
    while first + 1 < len(grid.rows) and filled(grid.rows[first]) == 1:
        if is_number("".join(grid.rows[first])):
            break
        first += 1  # a title
    for at in range(first, min(first + 5, len(grid.rows))) if options.header is not False else ():
        if frame := _labelled(grid, at, is_sure=False):
            return frame

    rows = grid.rows[first:]
    if is_chosen and not rows[0][0] and len(rows) > 1 and all(row[0] for row in rows[1:]):
        return _labelled(grid, first, is_sure=True)
    width = max(map(used_width, rows))
    frames = {
        (len(rows), 0): Frame(first),
        (len(rows) - 1, 0): Frame(first + 1, rows[0][:width]),
        (len(rows), 1): Frame(first, (), True),
    }
    for (size, skip), frame in frames.items():
        body = grid.rows[frame.start :]
        fits = size + skip in (width, len(rows[-1])) and options.header in (
            None,
            bool(frame.columns),
        )
        if not fits or size < 2 or not _are_values(body, skip):
            continue
        if frame.columns and len(set(frame.columns)) < size:
            continue
        is_symmetric, is_hollow = _is_symmetric_or_hollow(body, skip)
        signs = is_symmetric + is_hollow
        if is_chosen or size > 6 or (size > 3 and signs) or (size > 2 and signs == 2):
            return frame
        if size > 2 and not frame.columns and (signs or (size > 3 and not skip)):
            raise Question(
                f"{grid.title}: these {size} rows could be an adjacency matrix or a list of edges.",
                [AS_MATRIX, AS_EDGES],
            )
    if not is_chosen:
        return None
    if not is_number(rows[0][0]) and (frame := _labelled(grid, first, is_sure=True)):
        return frame
    raise Question(
        f"{grid.title}: {counted(len(rows), 'row')} of {counted(width, 'value')} are no square "
        "matrix. " + Remedy("Add what is missing, or label the rows and columns."),
        [AS_TWO_MODES, AS_EDGES],
    )


def check_labels(title: str, labels: Sequence[str]) -> None:
    if odd := [label for label, count in Counter(labels).items() if count > 1 or not label]:
        raise Question(
            f"{title}: the matrix has an empty or repeated label, "
            + Note("{}. ", Private(listed(odd, most=4)))
            + Remedy("Give each node one row or column."),
            [AS_EDGES],
        )


def raw_from_matrix(name: str, matrix: sparse.coo_array, ids: Sequence[str] | None) -> RawGraph:
    """The entries of a square matrix as edges. Without labels, the nodes count from 0."""
    check_limit("nodes", matrix.shape[0], name)
    check_limit("edges", matrix.nnz // 2, name)
    entries = sparse.csr_array(matrix, dtype=np.float64, copy=True)
    entries.eliminate_zeros()
    is_symmetric = (entries != entries.T).nnz == 0
    listed = sparse.triu(entries, format="coo") if is_symmetric else entries.tocoo()
    is_triangle = (listed.row >= listed.col).all() or (listed.row <= listed.col).all()
    return RawGraph(
        name=name,
        ids=list(map(str, range(matrix.shape[0]))) if ids is None else ids,
        ends=np.column_stack([listed.row, listed.col]).astype(np.int64),
        weights=listed.data,
        directed=0 if is_triangle else listed.nnz,
        is_undirected=np.ones(listed.nnz, dtype=bool) if is_triangle else None,
        numbered=ids is None,
    )


def entries_of(name: str, values: Any) -> sparse.coo_array:
    entries = sparse.coo_array(values.astype(np.float64))
    for at in np.flatnonzero(np.isnan(entries.data))[:1]:
        raise FairvizError(
            f"{name}, row {entries.row[at]}, column {entries.col[at]}: the entry is NaN. "
            "Write 0 where there is no edge."
        )
    return entries


def raw_from_array(name: str, values: Any, ids: Sequence[str] | None = None) -> RawGraph:
    """The same for a square array of real numbers, dense or sparse."""
    check_limit("nodes", values.shape[0], name)
    return raw_from_matrix(name, entries_of(name, values), ids)


def _labels(grid: Grid, frame: Frame) -> tuple[list[str], list[str]]:
    """The node of each row and of each column; "" for a total or a column of attributes."""
    down = [row[0] for row in grid.rows[frame.start :]] if frame.has_row_labels else []
    down, across = down or list(frame.columns), list(frame.columns) or down
    for labels in (down, across):
        check_labels(grid.title, labels)
    if set(down) != set(across):
        by_key = {_label_key(label): plain_form(label) for label in down}
        if len(by_key) == len(down):
            across = [by_key.get(_label_key(label), label) for label in across]
            down = list(by_key.values())
    if down and TOTAL.fullmatch(down[-1]):
        down[-1] = ""
    rows, columns = set(down) - {""}, set(across)
    if rows & columns and rows - columns:
        labels_alone = Private(listed(sorted(rows - columns), most=4))
        raise Question(
            Note("{}: the matrix has a row but no column for {}. ", grid.title, labels_alone)
            + Remedy("Correct the labels."),
            [AS_TWO_MODES],
        )
    if rows & columns:
        across = [label if label in rows else "" for label in across]
    return down, across


def _attributes(
    grid: Grid, frame: Frame, down: list[str], across: list[str]
) -> dict[str, list[str]]:
    """The columns beside the matrix, such as the groups."""
    attributes = {}
    for at, name in enumerate(frame.columns):
        if not across[at] and not TOTAL.fullmatch(name):
            cells = grid.cells(at + 1)[frame.start :]
            attributes[name] = [cell for cell, node in zip(cells, down, strict=True) if node]
    # A row that was cut off would leave its column behind, looking like an attribute.
    for name, values in attributes.items():
        is_numeric = any(values) and all(v in ZEROS or is_number(v) for v in values)
        if is_numeric and (is_number(name) or not ZEROS.isdisjoint(values)):
            raise Question(
                Note("{}: the matrix has a column but no row for {}. ", grid.title, Columns(name))
                + Remedy("Add the row, or move the column to a table of nodes ({nodes})."),
                [AS_TWO_MODES],
            )
    return attributes


def read_matrix(grid: Grid, frame: Frame, options: ReadOptions) -> RawGraph:
    body, skip = grid.rows[frame.start :], int(frame.has_row_labels)
    down, across = _labels(grid, frame)
    ids = {label: at for at, label in enumerate(dict.fromkeys(filter(None, down + across)))}
    row_nodes = [ids.get(label, -1) for label in down] or list(range(len(body)))
    column_nodes = [ids.get(label, -1) for label in across] or row_nodes
    rows, ends, values = [], [], []
    for at, row in enumerate(body):
        checkpoint()
        is_triangular = len(row) - skip in (at, at + 1, len(column_nodes))
        is_short = grid.separator and len(row) - skip < len(column_nodes) and not is_triangular
        if used_width(row) - skip > len(column_nodes) or is_short:
            raise FairvizError(
                f"{grid.place(frame.start + at)}: the row has {counted(len(row) - skip, 'value')}, "
                f"but the matrix has {len(column_nodes)} columns. Correct the row."
            )
        for node, cell in zip(column_nodes, row[skip:], strict=False):
            # People mark the diagonal with an x or NA.
            is_entry = cell not in ZEROS and min(node, row_nodes[at]) >= 0
            if is_entry and (node != row_nodes[at] or is_number(cell)):
                rows.append(frame.start + at)
                ends.append((row_nodes[at], node))
                values.append(cell)
        check_limit("edges", len(values) // 2, grid.title)
    weights = parse_numbers(
        values,
        place=lambda at: grid.place(rows[at]),
        what="the entry",
        remedy="Write 0 or nothing where there is no edge.",
        decimal=options.decimal,
        point_is_usual=grid.separator != ";",
    )
    size, pairs = len(ids) or len(body), np.array(ends, dtype=np.int64).reshape(-1, 2)
    matrix = sparse.coo_array((weights, (pairs[:, 0], pairs[:, 1])), shape=(size, size))
    raw = raw_from_matrix(grid.title, matrix, list(ids) or None)
    labels = "with" if ids else "without"
    note = Note("Read {} as a matrix of {}, {} labels.", grid.title, counted(size, "node"), labels)
    is_split = bool(ids) and set(filter(None, down)).isdisjoint(across)
    return replace(
        raw,
        numbered=not ids or is_series(list(ids)),
        attributes=_attributes(grid, frame, down, across),
        two_modes="its rows and columns have different labels" if is_split else "",
        is_item=np.isin(list(ids), across) if is_split else None,
        notes=(*grid.notes, note),
    )

"""A grid that holds a matrix: square, or with a row for each person and a column for each item.

`skip_rows` says where it starts, `header` whether its columns have labels, and `source_column`
which column has those of its rows.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from fairviz.cancel import checkpoint
from fairviz.errors import FairvizError
from fairviz.io.adjacency import check_labels, raw_from_rectangle, raw_from_square
from fairviz.io.cleaning.ids import plain_form
from fairviz.io.cleaning.names import find_column, folded
from fairviz.io.cleaning.numbers import is_number, parse_numbers
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.limits import check_limit
from fairviz.io.options import AS_EDGES, BY_ROWS, ReadOptions
from fairviz.io.question import Question, answer
from fairviz.io.tables.table import TOTAL, Grid, below, used_width
from fairviz.notes import Columns, Note, Option, Private, Remedy
from fairviz.wording import counted, listed

ZEROS = {"", "0", "0.0", "0,0", "-", "."}
# Between people and items, a missing value is no link either, and a tick is one.
NO_LINK = ZEROS | {"NA", "NaN", "nan", "False", "FALSE", "false"}
TICKS = {"x", "X"}
AS_TWO_MODES = answer("its rows are people and its columns items", layout="matrix", kind="two-mode")
AS_MATRIX = answer("it is a square matrix", layout="matrix")


def label_key(label: str) -> str:
    return folded(plain_form(label))


def is_series(labels: Sequence[str]) -> bool:
    """Whether they only count, as V1, V2, V3 and V4 do."""
    parts = [re.fullmatch(r"(\D+)(\d{1,9})", label) for label in labels]
    return (
        len(parts) > 3
        and all(parts)
        and len({(p[1], int(p[2]) - at) for at, p in enumerate(parts) if p}) == 1
    )


def not_square(title: str, rows: int, width: int) -> Question:
    return Question(
        f"{title}: {counted(rows, 'row')} of {counted(width, 'value')} are no square matrix. "
        + Remedy("Add what is missing, or label the rows and columns."),
        [AS_TWO_MODES, AS_EDGES],
    )


def framed(
    grid: Grid, header: bool | None, source: str | None
) -> tuple[Grid, list[str], list[str]]:
    """The grid of the values alone, and the labels of its rows and of its columns."""
    start = int(bool(header) and len(grid.rows) > 1)
    across = list(grid.rows[0][: used_width(grid.rows[0])]) if start else []
    body = replace(grid, rows=grid.rows[start:], lines=grid.lines[start:])
    if not source or source == BY_ROWS:
        return body, [], across
    if source.isdecimal():
        at = max(int(source) - 1, 0)
    else:
        name = find_column(source, across, place=grid.title, option=Option("source_column"))
        at = across.index(name)
    down = list(body.cells(at))
    # R writes no cell above the row labels.
    is_short = max(map(used_width, body.rows)) > len(across)
    is_short |= len(across) == len(down) and label_key(across[0]) in map(label_key, down)
    if at or not (is_short and any(across[:1])):
        del across[at : at + 1]
    return replace(body, rows=[row[:at] + row[at + 1 :] for row in body.rows]), down, across


def _entries(
    body: Grid, rows: Sequence[int], columns: Sequence[int], decimal: str | None, *, is_square: bool
) -> tuple[np.ndarray, np.ndarray]:
    """The values and their two nodes, which are those of `rows` and `columns`; -1 skips one."""
    places, ends, values = [], [], []
    for at, (source, row) in enumerate(zip(rows, body.rows, strict=True)):
        checkpoint()
        is_triangular = is_square and len(row) in (at, at + 1)
        is_short = body.separator and len(row) < len(columns) and not is_triangular
        if used_width(row) > len(columns) or is_short:
            raise FairvizError(
                f"{body.place(at)}: the row has {counted(len(row), 'value')}, "
                f"but the matrix has {len(columns)} columns. Correct the row."
            )
        for target, cell in zip(columns, row, strict=False):
            is_entry = cell not in (ZEROS if is_square else NO_LINK) and min(source, target) >= 0
            # People mark the diagonal with an x or NA.
            if is_entry and (not is_square or source != target or is_number(cell)):
                places.append(at)
                ends.append((source, target))
                values.append("1" if cell in TICKS and not is_square else cell)
        check_limit("edges", len(values) // (1 + is_square), body.title)
    groups = "" if is_square else Remedy(", and give the groups with {nodes}")
    weights = parse_numbers(
        values,
        place=lambda at: body.place(places[at]),
        what="the entry",
        remedy=Remedy("Write 0 or nothing where there is no edge{}.", groups),
        decimal=decimal,
        point_is_usual=body.separator != ";",
    )
    return weights, np.array(ends, dtype=np.int64).reshape(-1, 2).T


def _nodes(title: str, down: list[str], across: list[str]) -> tuple[list[str], list[str]]:
    """The node of each row and of each column; "" for a total or a column of attributes."""
    down, across = list(down or across), across or down
    for labels in (down, across):
        check_labels(title, labels)
    if set(down) != set(across):
        by_key = {label_key(label): plain_form(label) for label in down}
        if len(by_key) == len(down):
            across = [by_key.get(label_key(label), label) for label in across]
            down = list(by_key.values())
    if down and TOTAL.fullmatch(down[-1]):
        down[-1] = ""
    rows, columns = set(down) - {""}, set(across)
    if rows & columns and rows - columns:
        labels_alone = Private(listed(sorted(rows - columns), most=4))
        raise Question(
            Note("{}: the matrix has a row but no column for {}. ", title, labels_alone)
            + Remedy("Correct the labels."),
            [AS_TWO_MODES],
        )
    if rows & columns:
        across = [label if label in rows else "" for label in across]
    return down, across


def _attributes(
    body: Grid, names: list[str], down: list[str], across: list[str]
) -> dict[str, list[str]]:
    """The columns beside the matrix, such as the groups."""
    attributes = {
        name: [cell for cell, node in zip(body.cells(at), down, strict=True) if node]
        for at, name in enumerate(names)
        if not across[at] and not TOTAL.fullmatch(name)
    }
    # A row that was cut off would leave its column behind, looking like an attribute.
    for name, values in attributes.items():
        is_numeric = any(values) and all(v in ZEROS or is_number(v) for v in values)
        if is_numeric and (is_number(name) or not ZEROS.isdisjoint(values)):
            raise Question(
                Note("{}: the matrix has a column but no row for {}. ", body.title, Columns(name))
                + Remedy("Add the row, or move the column to a table of nodes ({nodes})."),
                [AS_TWO_MODES],
            )
    return attributes


def read_square(grid: Grid, options: ReadOptions) -> RawGraph:
    body, down, head = framed(below(grid, options.skip_rows), options.header, options.source_column)
    if head and not down and len(head) != len(body.rows):
        raise not_square(grid.title, len(body.rows), len(head))
    down, across = _nodes(grid.title, down, head)
    ids = {label: at for at, label in enumerate(dict.fromkeys(filter(None, down + across)))}
    rows = [ids.get(label, -1) for label in down] or list(range(len(body.rows)))
    columns = [ids.get(label, -1) for label in across] or rows
    weights, ends = _entries(body, rows, columns, options.decimal, is_square=True)
    size = len(ids) or len(rows)
    matrix = sparse.coo_array((weights, tuple(ends)), shape=(size, size))
    labels = "with" if ids else "without"
    note = Note("Read {} as a matrix of {}, {} labels.", grid.title, counted(size, "node"), labels)
    is_split = bool(ids) and set(filter(None, down)).isdisjoint(across)
    return replace(
        raw_from_square(grid.title, matrix, list(ids) or None),
        numbered=not ids or is_series(list(ids)),
        attributes=_attributes(body, head, down, across),
        two_modes="its rows and columns have different labels" if is_split else "",
        is_item=np.isin(list(ids), across) if is_split else None,
        notes=(*grid.notes, note),
    )


def read_rectangle(grid: Grid, options: ReadOptions) -> RawGraph:
    body, down, across = framed(
        below(grid, options.skip_rows), options.header, options.source_column
    )
    height, width = len(body.rows), len(across) or max(map(len, body.rows))
    weights, ends = _entries(body, range(height), range(width), options.decimal, is_square=False)
    matrix = sparse.csr_array((weights, tuple(ends)), shape=(height, width))
    if down and TOTAL.fullmatch(down[-1]):
        matrix, down = matrix[:-1], down[:-1]
    if across and TOTAL.fullmatch(across[-1]):
        matrix, across = matrix[:, :-1], across[:-1]
    if options.kind is None and not (down and across) and abs(np.subtract(*matrix.shape)) <= 1:
        raise Question(
            f"{grid.title}: {counted(height, 'row')} of {counted(width, 'value')} are nearly a "
            "square matrix. " + Remedy("Add what is missing."),
            [AS_TWO_MODES, AS_MATRIX],
        )
    return replace(raw_from_rectangle(grid.title, matrix, down, across), notes=grid.notes)

"""A matrix with a row for each person and a column for each item."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from fairviz.cancel import checkpoint
from fairviz.errors import FairvizError
from fairviz.graph.kinds import Kind
from fairviz.io.cleaning.numbers import is_number, parse_numbers
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.evidence.column import columns_of
from fairviz.io.limits import check_limit
from fairviz.io.options import ReadOptions
from fairviz.io.tables.column_pairs import named_sides, usual_ends
from fairviz.io.tables.matrix import ZEROS, entries_of
from fairviz.io.tables.table import SAMPLE, TOTAL, Grid, Table, used_width
from fairviz.wording import counted, listed

_NO_LINK = ZEROS | {"NA", "NaN", "nan", "False", "FALSE", "false"}
_LINK = {"x", "X", "True", "TRUE", "true"}


def raw_from_rectangle(
    name: str, values: Any, rows: Sequence[str] = (), columns: Sequence[str] = ()
) -> RawGraph:
    """The entries of a dense or sparse array. Without labels, each side counts from 0."""
    height, width = values.shape
    check_limit("nodes", height + width, name)
    for labels in (rows, columns):
        if odd := [label for label, count in Counter(labels).items() if count > 1 or not label]:
            raise FairvizError(
                f"{name}: the matrix has an empty or repeated label, {listed(odd, most=4)}. "
                "Give each person one row and each item one column, or set --layout to edges."
            )
    entries = entries_of(name, values)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    return RawGraph(
        name=name,
        ids=[*(rows or map(str, range(height))), *(columns or map(str, range(width)))],
        ends=np.column_stack([entries.row, height + entries.col]).astype(np.int64),
        weights=entries.data,
        two_modes=f"it is a matrix of {counted(height, 'row')} and {counted(width, 'column')}",
        is_item=np.arange(height + width) >= height,
        numbered=not rows,
    )


def is_rectangle(table: Table, options: ReadOptions) -> bool:
    """A table of 0 and 1, or of ratings and blanks, would pass for edges between those values."""
    if len(table.header) < 4 or len(table.rows) < 3:
        return False
    columns = columns_of(table)[1:30]
    if all(column.is_binary or not column.sample for column in columns):
        return True
    cells = [cell for column in columns for cell in column.cells[:SAMPLE]]
    links = [cell for cell in cells if cell not in _NO_LINK]
    are_values = all(cell in _LINK or is_number(cell) for cell in set(links))
    if not are_values or usual_ends(table.header) or named_sides(table.header):
        return False
    if options.kind == Kind.TWO_MODE:  # The second column of an edge table would be full.
        return not _NO_LINK.isdisjoint(columns[0].cells) and len(links) < 0.7 * len(cells)
    has_corner = bool(table.has_header) and table.header[0] == "column 1"
    return has_corner and len(set(links)) <= 10 < len(table.rows) and len(links) < 0.7 * len(cells)


def _is_value(cell: str) -> bool:
    return cell in _NO_LINK or cell in _LINK or is_number(cell)


def _has_header(grid: Grid, first: int, options: ReadOptions) -> bool:
    for said in (options.header, grid.has_header):
        if said is not None:
            return said
    head, below = grid.rows[first], grid.rows[first + 1 : first + SAMPLE]
    is_distinct = len(set(head[1:])) == len(head) - 1 > 2
    values = {cell for row in below for cell in row[1:]}
    return (
        not all(map(_is_value, head[1:]))
        or (is_distinct and not values >= set(head[1:]))
        or (is_distinct and not is_number(head[0]) and all(is_number(row[0]) for row in below))
    )


def read_rectangle(grid: Grid, options: ReadOptions) -> RawGraph:
    first = sum(line <= options.skip_rows for line in grid.lines[:1000]) if options.skip_rows else 0
    start = first + (len(grid.rows) > first + 1 and _has_header(grid, first, options))
    body = grid.rows[start:]
    head = grid.rows[first][: used_width(grid.rows[first])] if start > first else ()
    firsts = [row[0] for row in body]
    # A few different numbers may as well be ratings, unless a header speaks for labels.
    are_ids = len(set(firsts)) == len(firsts) > (2 if head else 10)
    skip = int(are_ids or not all(map(_is_value, firsts)))
    width = max(map(len, body), default=0) - skip
    # R writes no cell above the row labels.
    across = head[skip * (len(head) != width or not head[0]) :] if head else ()
    width = len(across) or width
    rows, columns, values = [], [], []
    for at, row in enumerate(body):
        checkpoint()
        if used_width(row) - skip > width or (grid.separator and len(row) - skip < width):
            raise FairvizError(
                f"{grid.place(start + at)}: the row has {counted(len(row) - skip, 'value')}, "
                f"but the matrix has {width} columns. Correct the row."
            )
        for column, cell in enumerate(row[skip:]):
            if cell not in _NO_LINK:
                rows.append(at)
                columns.append(column)
                values.append("1" if cell in _LINK else cell)
        check_limit("edges", len(values), grid.title)
    weights = parse_numbers(
        values,
        place=lambda at: grid.place(start + rows[at]),
        what="the entry",
        remedy="Write 0 or nothing where there is no edge, and give the groups with --nodes.",
        decimal=options.decimal,
        point_is_usual=grid.separator != ";",
    )
    matrix = sparse.csr_array((weights, (rows, columns)), shape=(len(body), width))
    down = firsts * skip
    if down and TOTAL.fullmatch(down[-1]):
        matrix, down = matrix[:-1], down[:-1]
    if across and TOTAL.fullmatch(across[-1]):
        matrix, across = matrix[:, :-1], across[:-1]
    if options.kind is None and not (down and across) and abs(np.subtract(*matrix.shape)) <= 1:
        raise FairvizError(
            f"{grid.title}: {counted(len(body), 'row')} of {counted(width, 'value')} are nearly a "
            "square matrix. Add what is missing, or set --layout to matrix if it has labels. If "
            "its rows are people and its columns items, set --kind to two-mode."
        )
    return replace(raw_from_rectangle(grid.title, matrix, down, across), notes=grid.notes)

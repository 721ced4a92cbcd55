"""A matrix with a row for each person and a column for each item."""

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
from fairviz.io.cleaning.vocabulary import is_called, words_of
from fairviz.io.guessing.column import Column, columns_of
from fairviz.io.limits import check_limit
from fairviz.io.options import ReadOptions
from fairviz.io.plan import Plan
from fairviz.io.question import Question
from fairviz.io.tables.column_pairs import named_sides, usual_ends
from fairviz.io.tables.matrix import (
    AS_MATRIX,
    AS_TWO_MODES,
    ZEROS,
    check_labels,
    entries_of,
    is_series,
)
from fairviz.io.tables.table import SAMPLE, TOTAL, Grid, Table, used_width
from fairviz.notes import Remedy
from fairviz.wording import counted

_NO_LINK = ZEROS | {"NA", "NaN", "nan", "False", "FALSE", "false"}
_LINK = {"x", "X", "True", "TRUE", "true"}


def raw_from_rectangle(
    name: str, values: Any, rows: Sequence[str] = (), columns: Sequence[str] = ()
) -> RawGraph:
    """The entries of a dense or sparse array. Without labels, each side counts from 0."""
    height, width = values.shape
    check_limit("nodes", height + width, name)
    for labels in (rows, columns):
        check_labels(name, labels)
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


def _repeats_within_rows(columns: Sequence[Column]) -> float:
    """The share of entries that their row has already. No list names the same node twice."""
    rows = zip(*(column.cells[:SAMPLE] for column in columns), strict=True)
    entries = [[cell for cell in row if cell not in _NO_LINK and cell[0] != "-"] for row in rows]
    return sum(len(row) - len(set(row)) for row in entries) / max(1, sum(map(len, entries)))


def is_rectangle(table: Table, options: ReadOptions) -> bool:
    """A table of 0 and 1, or of ratings and blanks, would pass for edges between those values."""
    if len(table.header) < 4 or len(table.rows) < 3:
        return False
    if table.has_header and usual_ends(table.header[:2]) and not is_series(table.header[-5:]):
        return False
    labels, *columns = columns_of(table)[:200]
    if all(column.is_binary or not column.sample for column in columns[:29]):
        return True
    numeric = [column for column in columns if all(map(_is_value, set(column.sample)))]
    is_survey = any(is_called(word, "nomination") for c in columns[:5] for word in words_of(c.name))
    is_wide = labels.is_unique and len(numeric) >= max(8, 0.8 * len(columns)) and not is_survey
    cells = [cell for column in numeric for cell in column.cells[:SAMPLE]]
    links = [cell for cell in cells if cell not in _NO_LINK]
    is_sparse = len(links) < 0.7 * len(cells)
    # The second column of an edge table would be full.
    has_gaps = is_sparse and bool(numeric) and not _NO_LINK.isdisjoint(numeric[0].cells)
    is_asked = options.kind == Kind.TWO_MODE
    if is_wide and (has_gaps or is_asked) and _repeats_within_rows(numeric) > 0.1:
        return True
    if len(numeric) < len(columns) or usual_ends(table.header) or named_sides(table.header):
        return False
    if is_asked:
        return has_gaps
    has_corner = bool(table.has_header) and table.header[0] == "column 1"
    return has_corner and len(set(links)) <= 10 < len(table.rows) and is_sparse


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


def read_rectangle(grid: Grid, plan: Plan[ReadOptions]) -> RawGraph:
    options = plan.options
    first = sum(line <= options.skip_rows for line in grid.lines[:1000]) if options.skip_rows else 0
    start = first + (len(grid.rows) > first + 1 and _has_header(grid, first, plan.given))
    plan.settle("by the labels in its first row", header=start > first)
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
        remedy=Remedy(
            "Write 0 or nothing where there is no edge, and give the groups with {nodes}."
        ),
        decimal=options.decimal,
        point_is_usual=grid.separator != ";",
    )
    matrix = sparse.csr_array((weights, (rows, columns)), shape=(len(body), width))
    down = firsts * skip
    has_margins = [*down[-1:], *across[-1:]] == ["All", "All"]  # as pandas calls its totals
    if has_margins or (down and TOTAL.fullmatch(down[-1])):
        matrix, down = matrix[:-1], down[:-1]
    if has_margins or (across and TOTAL.fullmatch(across[-1])):
        matrix, across = matrix[:, :-1], across[:-1]
    if options.kind is None and not (down and across) and abs(np.subtract(*matrix.shape)) <= 1:
        raise Question(
            f"{grid.title}: {counted(len(body), 'row')} of {counted(width, 'value')} are nearly a "
            "square matrix. " + Remedy("Add what is missing."),
            [AS_TWO_MODES, AS_MATRIX],
        )
    return replace(raw_from_rectangle(grid.title, matrix, down, across), notes=grid.notes)

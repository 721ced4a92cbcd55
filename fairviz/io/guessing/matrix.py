"""Whether a grid holds a matrix, where it starts, and which labels it has."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace

from fairviz.graph.kinds import Kind
from fairviz.io.cleaning.ids import plain_form
from fairviz.io.cleaning.names import usual_name
from fairviz.io.cleaning.numbers import is_number
from fairviz.io.cleaning.vocabulary import SURE_IDS, is_called, words_of
from fairviz.io.guessing.column import Column, columns_of
from fairviz.io.options import AS_EDGES, BY_ROWS, ReadOptions
from fairviz.io.plan import Plan
from fairviz.io.question import Question
from fairviz.io.tables.column_pairs import named_sides, side_column, usual_ends
from fairviz.io.tables.matrix import (
    AS_MATRIX,
    NO_LINK,
    TICKS,
    ZEROS,
    framed,
    is_series,
    label_key,
    not_square,
)
from fairviz.io.tables.table import SAMPLE, Grid, Row, Table, below, filled, used_width

# The position of a matrix's first row, whether that is a header, and its column of row labels.
Frame = tuple[int, bool, str]


def _is_value(cell: str) -> bool:
    return cell in NO_LINK or cell in TICKS or cell.lower() == "true" or is_number(cell)


def _are_values(rows: Sequence[Row], skip: int) -> bool:
    cells = [cell for row in rows[:20] for cell in row[skip : skip + 20]]
    values = [c for c in cells if c in ZEROS or is_number(c) or c.lower() in ("true", "false")]
    return len(values) >= 0.6 * len(cells)


def _is_symmetric_or_hollow(rows: Sequence[Row], skip: int) -> tuple[bool, bool]:
    size = min(len(rows), 50)
    cells = [(row[skip:] + ("",) * size)[:size] for row in rows[:size]]
    cells = [tuple("" if plain_form(cell) in ZEROS else cell for cell in row) for row in cells]
    return cells == list(zip(*cells, strict=True)), not any(cells[i][i] for i in range(size))


def _has_like_labels(grid: Grid, at: int) -> bool:
    """Whether the row `at` labels the columns as the first cells below it label the rows."""
    head, height = grid.rows[at], len(grid.rows) - at - 1
    if not used_width(head) / 2 <= height <= 2 * used_width(head):
        return False
    body, down, across = framed(replace(grid, rows=grid.rows[at:]), True, "1")
    shared = len(set(map(label_key, down)) & set(map(label_key, across)))
    is_alike = shared == len(across) == height or (shared > 2 and not is_number(head[0]))
    is_plausible = len(across) > 3 or len(across) == used_width(head) or not is_number(head[0])
    is_distinct = len(set(across)) == len(across) > 1
    # A survey's rows are mostly empty too, but their other cells name nodes.
    names = {cell for row in body.rows[:20] for cell in row[:20] if not _is_value(cell)}
    is_survey = len(names.intersection(down)) > 2
    return is_distinct and is_alike and is_plausible and not is_survey and _are_values(body.rows, 0)


def _square(grid: Grid, first: int, options: ReadOptions) -> Frame | None:
    """`first` is the first row below any titles."""
    is_chosen, rows = options.layout == "matrix", grid.rows[first:]
    head = rows[0]
    has_corner = len(rows) == len(set(head)) == len(head) > 3 and "" in head[1:]
    if has_corner and set(grid.cells(head.index(""))[first:]) == set(head):
        return first, True, str(head.index("") + 1)
    for at in range(first, min(first + 5, len(grid.rows))) if options.header is not False else ():
        if _has_like_labels(grid, at):
            return at, True, "1"
    if is_chosen and not head[0] and len(rows) > 1 and all(row[0] for row in rows[1:]):
        return first, True, "1"
    width = max(map(used_width, rows))
    for header, skip in ((False, 0), (True, 0), (False, 1)):
        size, body = len(rows) - header, rows[header:]
        fits = size + skip in (width, len(rows[-1])) and options.header in (None, header)
        if not fits or size < 2 or not _are_values(body, skip):
            continue
        if header and len(set(head[:width])) < size:
            continue
        signs = sum(_is_symmetric_or_hollow(body, skip))
        if is_chosen or size > 6 or (size > 3 and signs) or (size > 2 and signs == 2):
            return first, header, "1" if skip else BY_ROWS
        if size > 2 and not header and (signs or (size > 3 and not skip)):
            raise Question(
                f"{grid.title}: these {size} rows could be an adjacency matrix or a list of edges.",
                [AS_MATRIX, AS_EDGES],
            )
    if is_chosen and (is_number(head[0]) or len(rows) < 2):
        raise not_square(grid.title, len(rows), width)
    return (first, True, "1") if is_chosen else None


def _rectangle(grid: Grid, first: int, options: ReadOptions) -> Frame:
    head, body = grid.rows[first], grid.rows[first + 1 :]
    header = grid.has_header if options.header is None else options.header
    if header is None:
        is_distinct = len(set(head[1:])) == len(head) - 1 > 2
        values = {cell for row in body[:SAMPLE] for cell in row[1:]}
        is_corner = not is_number(head[0]) and all(is_number(row[0]) for row in body[:SAMPLE])
        is_labels = is_distinct and (is_corner or not values >= set(head[1:]))
        header = is_labels or not all(map(_is_value, head[1:]))
    firsts = grid.cells(0)[first + header :]
    # A few different numbers may as well be ratings, unless a header speaks for labels.
    are_ids = len(set(firsts)) == len(firsts) > (2 if header else 10)
    if are_ids or not all(map(_is_value, firsts)):
        return first, header, "1"
    named = (side_column(head, "person") or usual_name(head[:200], SURE_IDS)) if header else None
    return first, header, str(head.index(named) + 1) if named else BY_ROWS


def _settle(grid: Grid, frame: Frame, plan: Plan[ReadOptions]) -> None:
    start, header, labels = frame
    plan.settle("the matrix starts there", skip_rows=grid.lines[start] - 1 if start else 0)
    plan.settle(f"its columns have {'' if header else 'no '}labels", header=header)
    plan.settle(f"its rows have {'no ' if labels == BY_ROWS else ''}labels", source_column=labels)


def guess_matrix(grid: Grid, plan: Plan[ReadOptions]) -> None:
    """Find the frame of a matrix that was announced, or of a square that shows by its shape."""
    options, first = plan.options, 0
    grid, is_chosen = below(grid, options.skip_rows), options.layout == "matrix"
    has_ends = any(usual_ends(row[:20]) and not is_series(row[-4:]) for row in grid.rows[:5])
    if (options.source_column and options.header is not None) or (
        not is_chosen and (has_ends or len(grid.rows) > 20_000)
    ):
        return
    for row in grid.rows[: min(len(grid.rows) - 1, SAMPLE)]:
        if filled(row) > 1 or is_number("".join(row)):
            break
        first += 1  # a title
    is_two_mode = options.kind == Kind.TWO_MODE
    frame = None if is_chosen and is_two_mode else _square(grid, first, options)
    if is_two_mode and (frame or is_chosen):
        frame = _rectangle(grid, first, options)
    if frame:
        plan.settle("it is a square of numbers", layout="matrix")
        _settle(grid, frame, plan)


def _repeats_within_rows(columns: Sequence[Column]) -> float:
    """The share of entries that their row has already. No list names the same node twice."""
    rows = zip(*(column.cells[:SAMPLE] for column in columns), strict=True)
    entries = [[cell for cell in row if cell not in NO_LINK and cell[0] != "-"] for row in rows]
    return sum(len(row) - len(set(row)) for row in entries) / max(1, sum(map(len, entries)))


def _is_rectangle(table: Table, options: ReadOptions) -> bool:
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
    links = [cell for cell in cells if cell not in NO_LINK]
    is_sparse = len(links) < 0.7 * len(cells)
    # The second column of an edge table would be full.
    has_gaps = is_sparse and bool(numeric) and not NO_LINK.isdisjoint(numeric[0].cells)
    is_asked = options.kind == Kind.TWO_MODE
    if is_wide and (has_gaps or is_asked) and _repeats_within_rows(numeric) > 0.1:
        return True
    if len(numeric) < len(columns) or usual_ends(table.header) or named_sides(table.header):
        return False
    if is_asked:
        return has_gaps
    has_corner = bool(table.has_header) and table.header[0] == "column 1"
    return has_corner and len(set(links)) <= 10 < len(table.rows) and is_sparse


def guess_rectangle(grid: Grid, table: Table, plan: Plan[ReadOptions]) -> None:
    """`table` is the grid as it would be if its rows were edges."""
    if _is_rectangle(table, plan.options):
        plan.settle("its rows and columns are people and items", layout="matrix")
        first = bisect_right(grid.lines, plan.options.skip_rows) if plan.options.skip_rows else 0
        _settle(grid, _rectangle(grid, first, plan.given), plan)

"""How many lines stand above a table, and whether its first row is a header."""

from collections import Counter
from collections.abc import Callable, Collection
from itertools import islice

from fairviz.io.cleaning.ids import plain_form
from fairviz.io.cleaning.names import match_name, usual_name
from fairviz.io.cleaning.numbers import is_number
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.cleaning.vocabulary import GROUP_NAMES, ID_NAMES
from fairviz.io.options import ReadOptions
from fairviz.io.plan import Plan
from fairviz.io.tables.column_pairs import named_sides, side_column, usual_ends
from fairviz.io.tables.declarations import counts_in, largest_id
from fairviz.io.tables.header import has_row_names
from fairviz.io.tables.table import SAMPLE, Declared, Grid, Row, below, filled, used_width
from fairviz.notes import Columns, Note, Option, Private, Remedy, doubt
from fairviz.wording import counted, quoted

_MOST_TITLES = 30


def _recurs(grid: Grid, at: int) -> bool:
    """Whether one of a row's first cells comes again below, as ids and groups do and names not."""
    row = grid.rows[at]
    cells = set(row[:2]) - {""}
    under = islice(grid.rows, at + 1, 100 * SAMPLE)
    return any(other != row and not cells.isdisjoint(other[:2]) for other in under)


def _is_title(grid: Grid, at: int, width: int, known: Collection[str]) -> bool:
    row = grid.rows[at]
    if at + 1 == len(grid.rows) or width < 2 or row[0] in known:
        return False
    if filled(row) < 2:
        return bool(row[0]) or len(row) != width or not grid.rows[at + 1][0]
    is_set_apart = grid.lines[at + 1] > grid.lines[at] + 1 or grid.separator == " "
    # A row that spans the names below it: those are all words, and then come numbers or ids.
    under, first = grid.rows[at + 1], grid.rows[min(at + 2, len(grid.rows) - 1)][0]
    is_names = len(under) > 2 and all(c and not is_number(c) and c not in known for c in under)
    is_spanning = len(row) == len(under) and not row[-1] and not is_number(row[0])
    if is_names and is_spanning and (is_number(first) or first in known):
        return True
    is_odd = used_width(row) != width and not has_row_names(
        grid, row, grid.rows[at + 1 : at + SAMPLE]
    )
    return is_set_apart and is_odd and not is_number(row[0]) and not _recurs(grid, at)


def _is_header(grid: Grid, known: Collection[str]) -> bool:
    row, under = grid.rows[0], grid.rows[1:SAMPLE]
    if not row[0]:
        return bool(under) and all(other[0] for other in under[:5])
    if row == tuple(map(str, range(len(row)))):  # a data frame whose columns have no names
        return bool(under) and not any(is_number(other[0]) for other in under)
    if any(map(is_number, row)) or any(plain_form(cell) in known for cell in row[:2]):
        return False
    has_numbers = any(is_number(cell) for other in under[:5] for cell in other[: len(row)])
    return not _recurs(grid, 0) and (has_numbers or bool(known) or len(row) > 2)


def _title_count(
    grid: Grid, usual: Callable[[Row], int], known: Collection[str], header: bool | None
) -> int:
    """How many rows stand above the table."""
    rows, start = grid.rows, 0
    width = Counter(map(used_width, rows[:SAMPLE][::-1])).most_common(1)[0][0]
    is_one_name = len(rows[0]) == 1 < len(rows) and usual(("", *rows[0])) and rows[1][0] in known
    if is_one_name and has_row_names(grid, rows[0], rows[1:SAMPLE]):
        return 0
    while start < _MOST_TITLES and _is_title(grid, start, width, known):
        start += 1
    scores = [
        usual(row) if 2 * used_width(row) > width and row[0] not in known else 0
        for row in rows[:_MOST_TITLES]
    ]
    if rows[0][0] in known and (count := usual(rows[0])) > 1:
        scores[0] = count  # It is a header even if some node is called "id".
    best = scores.index(max(scores))
    return best if scores[best] and header is not False and not _recurs(grid, best) else start


def guess_count_line(grid: Grid, plan: Plan[ReadOptions], notes: list[str]) -> None:
    """Skip a first line that gives the numbers of nodes and of edges."""
    counts, rest = counts_in(grid.rows[0]), len(grid.rows) - 1
    is_counts = len(counts) == 2 or (len(counts) == 3 and counts[0] == counts[1])
    if (
        grid.separator is None
        or (plan.options.skip_rows, plan.options.header, grid.declared) != (None, None, Declared())
        or rest < 5
        or not is_counts
        or rest not in (counts[-1], 2 * counts[-1])
    ):
        return
    if not 0 < (largest := largest_id(grid)) <= counts[0] <= 2 * largest + 10:
        return
    note = doubt(
        f"Read {grid.place(0)} as the counts of {counts[0]:,} nodes and {counts[-1]:,} edges. "
        + Remedy("If it is an edge, set {skip_rows} to 0.")
    )
    plan.settle("a line of counts stands above it", skip_rows=grid.lines[0])
    notes.append(note)


def _settle(
    grid: Grid,
    plan: Plan[ReadOptions],
    usual: Callable[[Row], int],
    known: Collection[str],
    notes: list[str],
    prefix: str = "",
) -> None:
    """`usual` counts the names in a row that a header of this kind of table would have.

    A row that starts with one of the `known` ids is data.
    """
    if grid.has_header is not None:
        return
    skipping, heading = Option(f"{prefix}skip_rows"), Option(f"{prefix}header", False)
    skip_rows, header = (getattr(plan.options, option.name) for option in (skipping, heading))
    if skip_rows is None and not grid.counts:
        count = _title_count(grid, usual, known, header) if grid.declared == Declared() else 0
        skip_rows = grid.lines[count] - 1 if count else 0
        reason = "titles stand above it" if count else "no title stands above it"
        plan.settle(reason, **{skipping.name: skip_rows})
        if count:
            first = Private(quoted(" ".join(cell for cell in grid.rows[0] if cell)))
            notes.append(
                Note("Skipped {} in {} ({}). ", counted(count, "title row"), grid.title, first)
                + Remedy("To choose how many, set {}.", skipping)
            )
    if header is not None:
        return
    grid = below(grid, skip_rows, skipping.name)
    header = usual(grid.rows[0]) > 1 or (usual(grid.rows[0]) == 1 and not _recurs(grid, 0))
    if not header and len(grid.comment) == len(grid.rows[0]) and usual(grid.comment):
        return  # Left unset, the option takes the names from the comment.
    if not header and (header := _is_header(grid, known)):
        notes.append(
            Note("Took {} as the header ({}). ", grid.place(0), Columns(grid.rows[0], 4))
            + Remedy("If it is data, set {}.", heading)
        )
    reason = "its first row has names" if header else "its first row is like the others"
    plan.settle(reason, **{heading.name: header})


def guess_edge_header(
    grid: Grid, plan: Plan[ReadOptions], known: Collection[str], notes: list[str]
) -> None:
    """For edges or scored pairs. `known` holds the nodes' ids in plain form, if any are known."""
    wanted = [name for name in (plan.given.source_column, plan.given.target_column) if name]

    def usual(row: Row) -> int:
        named = sum(not is_number(name) and bool(match_name(name, row)) for name in wanted)
        return 2 * named + 2 * bool(usual_ends(row) or named_sides(row[:2]))

    _settle(grid, plan, usual, known, notes)


def guess_node_header(grid: Grid, plan: Plan[ReadOptions], raw: RawGraph, notes: list[str]) -> None:
    wanted = [*(plan.given.id or "").split(","), *plan.given.group]
    wanted = [name for name in wanted if name and not is_number(name)]
    if all(len(row) == 1 for row in grid.rows[:SAMPLE]):
        header = grid.has_header or len(grid.rows) == len(raw.ids) + 1
        plan.settle("by the number of its rows", nodes_header=header)
    elif raw.declared_kind and grid.rows[0][:2] == ("id", "group"):  # A node may be called `id`.
        plan.settle("it is an export of fairviz", nodes_header=True)

    def usual(row: Row) -> int:
        named = sum(bool(match_name(name, row[:200])) for name in wanted)
        common = sum(bool(usual_name(row[:200], names)) for names in (ID_NAMES, GROUP_NAMES))
        common += bool(side_column(row[:1], "item"))
        return named + common if filled(row) > 1 or not row[0] else 0

    _settle(grid, plan, usual, set(map(plain_form, raw.ids)), notes, "nodes_")


def guess_vector_header(
    grid: Grid, plan: Plan[ReadOptions], known: Collection[str], notes: list[str]
) -> None:
    first = grid.rows[0]
    numbered = [cell for cell in first[1:] if cell]
    # A data frame's columns 0, 1, 2 are names and not a vector.
    counts = ([str(at + start) for at in range(len(numbered))] for start in (0, 1))
    is_counted = (
        grid.has_header is None and numbered in counts and plain_form(first[0]) not in known
    )
    if len(numbered) > 1 and (is_counted or first == tuple(map(str, range(len(first))))):
        plan.settle("its first row numbers the columns", header=True)
    _settle(grid, plan, lambda row: 2 * bool(usual_name(row, ID_NAMES)), known, notes)

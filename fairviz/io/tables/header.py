"""Where a grid's data starts, and what its columns are called."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from itertools import islice

from fairviz.io.cleaning.ids import plain_form
from fairviz.io.cleaning.names import unused_name, usual_name
from fairviz.io.cleaning.numbers import is_number
from fairviz.io.cleaning.vocabulary import MEANINGS
from fairviz.io.limits import check_limit
from fairviz.io.options import AS_LISTS, ReadOptions
from fairviz.io.plan import Plan
from fairviz.io.question import Question
from fairviz.io.tables.table import (
    SAMPLE,
    Declared,
    Grid,
    Row,
    Table,
    filled,
    used_width,
    widest_row,
)
from fairviz.notes import Columns, Note, Option, Private, Remedy
from fairviz.wording import counted, quoted

DAMAGED_ROW = "damaged row"  # an error's code
_MOST_TITLES = 30
_UNIT = re.compile(r"-?|\([^\d,]*\)|\[[^\d,]*\]")


def _recurs(grid: Grid, at: int) -> bool:
    """Whether one of a row's first cells comes again below, as ids and groups do and names not."""
    row = grid.rows[at]
    cells = set(row[:2]) - {""}
    below = islice(grid.rows, at + 1, 100 * SAMPLE)
    return any(other != row and not cells.isdisjoint(other[:2]) for other in below)


def _is_title(grid: Grid, at: int, width: int, known: Collection[str]) -> bool:
    row = grid.rows[at]
    if at + 1 == len(grid.rows) or width < 2 or row[0] in known:
        return False
    if filled(row) < 2:
        return bool(row[0]) or len(row) != width or not grid.rows[at + 1][0]
    is_set_apart = grid.lines[at + 1] > grid.lines[at] + 1 or grid.separator == " "
    # A row that spans the names below it: those are all words, and then come numbers or ids.
    below, first = grid.rows[at + 1], grid.rows[min(at + 2, len(grid.rows) - 1)][0]
    is_names = len(below) > 2 and all(c and not is_number(c) and c not in known for c in below)
    is_spanning = len(row) == len(below) and not row[-1] and not is_number(row[0])
    if is_names and is_spanning and (is_number(first) or first in known):
        return True
    is_odd = used_width(row) != width and not _has_row_names(
        grid, row, grid.rows[at + 1 : at + SAMPLE]
    )
    return is_set_apart and is_odd and not is_number(row[0]) and not _recurs(grid, at)


def _has_row_names(grid: Grid, names: Row, rows: Sequence[Row]) -> bool:
    """R writes no cell above its row names. Under commas, only its row numbers are so sure."""
    firsts = [row[0] for row in rows[:SAMPLE]]
    if not rows or len(rows[0]) != len(names) + 1 or not rows[0][-1]:
        return False
    is_even = all(len(row) == len(names) + 1 for row in rows[:SAMPLE])
    is_number_last = all(is_number(row[-1]) and len(row[-1]) > 1 for row in rows[:SAMPLE])
    is_named = (
        is_even
        and len(set(firsts)) == len(firsts) > 3
        and not (grid.separator == "," and is_number_last)
    )
    is_named &= grid.separator != "," or len(names) > 3
    return is_named or firsts == [str(number) for number in range(1, len(firsts) + 1)]


def _is_header(grid: Grid, at: int, known: Collection[str]) -> bool:
    row, below = grid.rows[at], grid.rows[at + 1 : at + SAMPLE]
    if not row[0]:
        return bool(below) and all(other[0] for other in below[:5])
    if row == tuple(map(str, range(len(row)))):  # a data frame whose columns have no names
        return bool(below) and not any(is_number(other[0]) for other in below)
    if any(map(is_number, row)) or any(plain_form(cell) in known for cell in row[:2]):
        return False
    has_numbers = any(is_number(cell) for other in below[:5] for cell in other[: len(row)])
    return not _recurs(grid, at) and (has_numbers or bool(known) or len(row) > 2)


def _names(row: Row, width: int) -> Row:
    names: dict[str, None] = {}
    for at in range(width):
        name = " ".join(row[at].split()) if at < len(row) else ""
        name = name or f"column {at + 1}"
        names[unused_name(name, names) if name in names else name] = None
    return tuple(names)


def _with_last_listed(table: Table, width: int, prefix: str) -> Table:
    """The last name may stand for a list. Other cells beyond the header are damage."""
    extras = [row[width - 1 : used_width(row)] for row in table.rows[:SAMPLE]]
    # `0,5` may have a decimal comma, but `0,5,1` and `0.1,0.5` are lists.
    is_list = width > 2 and all(all(map(is_number, cells)) for cells in extras)
    is_list &= 2 * sum(len(cells) > 2 or "." in "".join(cells[1:]) for cells in extras) > len(
        extras
    )
    is_common = 3 * sum(len(cells) > 1 for cells in extras) > len(extras) and not prefix
    is_list |= is_common and width > 2 and table.header[width - 1].endswith("s")  # such as tags
    if is_list and not usual_name(
        table.header[width - 1 : width],
        MEANINGS["weight"] + MEANINGS["score"] + MEANINGS["nomination"],
    ):
        rows = [(*row[: width - 1], " ".join(row[width - 1 :]).strip()) for row in table.rows]
        note = Note(
            "Read the last cells of {} as one list, {}.",
            table.title,
            Columns(table.header[width - 1]),
        )
        return replace(table, header=table.header[:width], rows=rows, notes=(*table.notes, note))
    at = next(at for at, row in enumerate(table.rows) if any(row[width:]))
    problem = (
        f"{table.place(at)}: there are {used_width(table.rows[at])} values, but the header has "
    )
    problem += f"{counted(width, 'column')}. "
    remedy = Remedy("Put a value that holds the separator in double quotes, ")
    remedy += Remedy("name the column, or set {separator}.")
    answers = [AS_LISTS] if is_common and width < 3 else []
    raise Question(Note.of(problem, remedy, code=DAMAGED_ROW), answers)


def _guess_titles(
    grid: Grid, usual: Callable[[Row], int], known: Collection[str], header: bool | None
) -> int:
    """How many rows stand above the table."""
    rows, start = grid.rows, 0
    width = Counter(map(used_width, rows[:SAMPLE][::-1])).most_common(1)[0][0]
    is_one_name = len(rows[0]) == 1 < len(rows) and usual(("", *rows[0])) and rows[1][0] in known
    if is_one_name and _has_row_names(grid, rows[0], rows[1:SAMPLE]):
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


def as_table(
    grid: Grid,
    plan: Plan[ReadOptions],
    *,
    usual: Callable[[Row], int],
    known: Collection[str] = (),
    prefix: str = "",
) -> Table:
    """The grid below its titles and header, which are guessed if the plan leaves them open.

    Args:
        usual: Counts the names in a row that a header of this kind of table would have.
        known: Ids from elsewhere, in plain form; a row that starts with one is data.
        prefix: What comes before `header` and `skip_rows` in the keywords of these options.
    """
    rows, notes = grid.rows, list(grid.notes)
    skipping, heading = Option(f"{prefix}skip_rows"), Option(f"{prefix}header", False)
    skip_rows, header = (getattr(plan.options, option.name) for option in (skipping, heading))
    header, start = grid.has_header if header is None else header, 0
    if skip_rows is not None:
        start = next((at for at, line in enumerate(grid.lines) if line > skip_rows), len(rows))
        if start == len(rows):
            raise Question(f"{grid.title}: no rows are left. " + Remedy("Lower {}.", skipping))
    elif grid.has_header is None and (start := _guess_titles(grid, usual, known, header)):
        first = Private(quoted(" ".join(cell for cell in rows[0] if cell)))
        notes.append(
            Note("Skipped {} in {} ({}). ", counted(start, "title row"), grid.title, first)
            + Remedy("To choose how many, set {}.", skipping)
        )
        # Skipping them before the text is split would lose a declaration, or shift a margin.
        if not grid.counts and grid.declared == Declared() and any(grid.cells(0)[start:]):
            plan.settle("titles stand above it", **{skipping.name: grid.lines[start] - 1})
    elif grid.has_header is None:
        plan.settle("no title stands above it", **{skipping.name: 0})

    names: Row = ()
    if header is None:
        header = bool(usual(rows[start])) and (usual(rows[start]) > 1 or not _recurs(grid, start))
        if not header and len(grid.comment) == len(rows[start]) and usual(grid.comment):
            names = grid.comment
        elif not header and (header := _is_header(grid, start, known)):
            notes.append(
                Note("Took {} as the header ({}). ", grid.place(start), Columns(rows[start], 4))
                + Remedy("If it is data, set {}.", heading)
            )
        reason = "its first row has names" if header else "its first row is like the others"
        plan.settle(reason, **{heading.name: None if names else header})
    if header:
        names, start = rows[start], start + 1
    if header and start < len(rows) and all(map(_UNIT.fullmatch, rows[start])):
        notes.append(Note("Skipped the units under the header in {}.", grid.place(start)))
        start += 1
    body, lines = rows[start:], grid.lines[start:]
    if header and names in body:
        kept = [at for at, row in enumerate(body) if row != names]
        repeats = counted(len(body) - len(kept), "repeated header")
        notes.append(Note("Skipped {} in {}.", repeats, grid.title))
        body, lines = [body[at] for at in kept], [lines[at] for at in kept]
    if header and _has_row_names(grid, names, body):
        names = ("", *names)

    widest = widest_row(body)
    while widest > used_width(names) and not any(any(row[widest - 1 :]) for row in body):
        widest = max(used_width(names), max(map(used_width, body)))
    check_limit("columns", max(widest, used_width(names)), grid.title)
    table = Table(
        name=grid.name,
        member=grid.member,
        separator=grid.separator,
        counts=grid.counts,
        declared=grid.declared,
        header=_names(names, max(widest, used_width(names))),
        has_header=bool(names),
        rows=body,
        lines=lines,
        notes=tuple(notes),
    )
    if names and grid.separator and widest > len(names):
        return _with_last_listed(table, len(names), prefix)
    return table

"""A grid as a table with named columns, by the options `skip_rows` and `header`."""

import re
from collections.abc import Sequence
from dataclasses import replace

from fairviz.io.cleaning.names import unused_name, usual_name
from fairviz.io.cleaning.numbers import is_number
from fairviz.io.cleaning.vocabulary import MEANINGS
from fairviz.io.limits import check_limit
from fairviz.io.options import AS_LISTS, ReadOptions
from fairviz.io.question import Question
from fairviz.io.tables.table import (
    SAMPLE,
    Grid,
    Row,
    Table,
    below,
    used_width,
    widest_row,
)
from fairviz.notes import Columns, Note, Remedy
from fairviz.wording import counted

DAMAGED_ROW = "damaged row"  # an error's code
_UNIT = re.compile(r"-?|\([^\d,]*\)|\[[^\d,]*\]")


def has_row_names(grid: Grid, names: Row, rows: Sequence[Row]) -> bool:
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


def as_table(
    grid: Grid, options: ReadOptions, notes: Sequence[str] = (), prefix: str = ""
) -> Table:
    """With `header` unset, the names are those that the source declares, or has in a comment.

    `prefix` comes before `header` and `skip_rows` in the keywords of these options.
    """
    grid = below(grid, getattr(options, f"{prefix}skip_rows"), f"{prefix}skip_rows")
    rows, notes = grid.rows, [*grid.notes, *notes]
    header = getattr(options, f"{prefix}header")
    header = grid.has_header if header is None else header
    names, start = (rows[0], 1) if header else (grid.comment if header is None else (), 0)
    if header and start < len(rows) and all(map(_UNIT.fullmatch, rows[start])):
        notes.append(Note("Skipped the units under the header in {}.", grid.place(start)))
        start += 1
    body, lines = rows[start:], grid.lines[start:]
    if header and names in body:
        kept = [at for at, row in enumerate(body) if row != names]
        repeats = counted(len(body) - len(kept), "repeated header")
        notes.append(Note("Skipped {} in {}.", repeats, grid.title))
        body, lines = [body[at] for at in kept], [lines[at] for at in kept]
    if header and has_row_names(grid, names, body):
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

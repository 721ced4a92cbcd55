"""Tables whose rows are not edges, turned into ones whose rows are."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from fairviz.io.cleaning.ids import plain_form
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.cleaning.records import Records
from fairviz.io.limits import check_limit
from fairviz.io.options import AS_EDGES, ReadOptions
from fairviz.io.question import Question
from fairviz.io.tables.table import SAMPLE, Grid, Row, Table, below, used_width
from fairviz.notes import Columns, Note, Private
from fairviz.wording import counted, listed

_MARKS = (",", ";", "|", "\n", "/", " ")
_WRAPPED = re.compile(r"(?s)(?:c|array|tensor|list)?(\(\[|[\[({])(.*?)(\]\)|[\])}])")
# One of `[(3, 0.9), (5, 0.8)]`, of `[3:0.9, 5:0.8]`, or of a JSON list of records.
_KEY = r"""(?:['"]?\w+['"]?: *)?"""
_SCORED = re.compile(
    rf"[(\[{{]{_KEY}([^,()\[\]{{}}]{{1,200}}), *{_KEY}(-?\d*\.?\d+(?:[eE][-+]?\d+)?)\.?[)\]}}]"
)
_COLON = re.compile(r"\s*([^\s,;:|][^,;:|]{0,200}): ?(-?\d+(?:\.\d+)?(?:[eE]-?\d+)?)(?:[\s,;|]+|$)")
# What a survey has where nobody was named, unless a node has that id.
NOBODY = {"", "na", "n/a", "nan", "none", "null", "-", ".", "0", "-1", "-9", "-99", "99", "999"}


def split_cell(cell: str, mark: str | None, ids: Collection[str] = ()) -> list[str]:
    """The values in `a, b`, `['a', 'b']` or `[1 2]`. A cell that is an id stays whole."""
    if mark is None or cell in ids:
        return [cell]
    if wrapped := _WRAPPED.fullmatch(cell):
        cell = wrapped[2]
    scored = _SCORED.findall(cell) if cell[:1] in ("(", "[", "{") else ()
    has_scores = ":" in cell and (wrapped or "." in cell)  # and is no time of day
    if scored or (has_scores and not _COLON.sub("", cell) and (scored := _COLON.findall(cell))):
        # Lists are written with their best first, unless their scores are in no order at all.
        scores = [float(score) for _, score in scored]
        order = (
            range(len(scores))
            if scores == sorted(scores)
            else sorted(range(len(scores)), key=lambda at: -scores[at])
        )
        return [scored[at][0].strip("'\" ") for at in order]
    inside = re.fullmatch(r"""\s*(?:(?:"[^"]*"|'[^']*')[\s,;]*)+""", cell)
    parts = re.findall(r""""[^"]*"|'[^']*'""", cell) if inside else []
    if parts:
        return [part[1:-1] for part in parts]
    return [part for part in map(str.strip, cell.split(mark.strip(" ") or None)) if part]


def cell_separator(cells: Sequence[str], ids: Collection[str] = ()) -> str | None:
    """The mark that parts the cells into the most ids; None if they hold no lists."""
    cells = [cell for cell in cells[:SAMPLE] if cell not in ids]
    marks = [mark for mark in _MARKS if any(mark in cell for cell in cells)]
    if not marks:
        return "," if any(map(_WRAPPED.fullmatch, cells)) else None

    def occurrences(mark: str) -> int:
        return sum(plain_form(part) in ids for cell in cells for part in split_cell(cell, mark))

    return max(marks, key=occurrences)


def named_in(cells: Sequence[str], known: Collection[str]) -> list[str]:
    """The cells that name somebody. Only a node table can show that 0 or NA does not."""
    return [
        cell
        for cell in cells
        if cell and (not known or (key := plain_form(cell)) in known or key.lower() not in NOBODY)
    ]


def _read_as_nobody(cells: set[str]) -> list[Note]:
    return [Note("Read {} there as nobody.", Private(listed(sorted(cells))))] if cells else []


def list_columns(table: Table, options: ReadOptions) -> tuple[str, ...]:
    """The owner's column and those of its list; all, unless the options name them."""
    if not options.source_column:
        return table.header
    owner = table.find(options.source_column, "source_column")
    others = (name for name in table.header if name != owner)
    return (
        owner,
        *(
            table.find_all(options.target_column, "target_column")
            if options.target_column
            else others
        ),
    )


def spread(table: Table, options: ReadOptions, known: Collection[str]) -> Table:
    """A row for each owner and node in its list, in order; an empty list leaves one end."""
    first, *columns = list_columns(table, options)
    owners = [owner.removesuffix(":") for owner in table.columns[first]]
    ids = set(known) | set(map(plain_form, owners))
    mark = (
        cell_separator(list(filter(None, table.columns[columns[0]])), ids)
        if len(columns) == 1
        else None
    )
    rows: list[tuple[str, ...]] = []
    lines, blanks = [], set()
    for owner, line, *cells in zip(
        owners, table.lines, *(table.columns[name] for name in columns), strict=True
    ):
        named = [part for cell in cells for part in split_cell(cell, mark, ids)]
        nobody = {n for n in named if (key := plain_form(n)) not in ids and key.lower() in NOBODY}
        if not known:  # Somebody who gave no answers may well be number 99.
            nobody -= {"99", "999"}
        blanks |= nobody
        pairs = [(owner, node) for node in named if node not in nobody] or [(owner, "")]
        rows += pairs
        lines += [line] * len(pairs)
        check_limit("edges", len(rows) - len(owners), table.title)
    notes = [
        *table.notes,
        Note("Read each row of {} as the node in {} ", table.title, Columns(first))
        + Note("and those that it names in {}.", Columns(columns, most=4)),
        *_read_as_nobody(blanks - {""}),
    ]
    header = ("source", "target")
    return replace(table, header=header, has_header=True, rows=rows, lines=lines, notes=(*notes,))


def read_named_lists(table: Table, options: ReadOptions, known: Collection[str]) -> RawGraph:
    """A survey: its other columns describe the respondents."""
    pairs, records = spread(table, options, known), Records(table.title, unit=table.unit)
    used = list_columns(table, options)
    others = [name for name in table.header if name not in used]
    others = [name for name in others if not table.is_index(name) and any(table.columns[name])]
    for at, owner in enumerate(table.columns[used[0]]):
        values = {name: table.columns[name][at] for name in others}
        records.add_node(owner.removesuffix(":"), values, table.lines[at])
    for (source, target), line in zip(pairs.rows, pairs.lines, strict=True):
        if target:
            if known and target not in records.positions:  # The node table describes it.
                records.add_node(target, {}, line)
            records.add_edge(source, target, {}, line)
    records.notes += pairs.notes
    return records.finish()


def read_lists(grid: Grid, options: ReadOptions, known: Collection[str]) -> RawGraph:
    """Rows that each give a node and then its neighbours."""
    records, grid = Records(grid.title), below(grid, options.skip_rows)
    body = list(zip(grid.rows, grid.lines, strict=True))
    blanks: set[str] = set()
    for row, line in body[bool(options.header) :]:
        node, neighbours = row[0].removesuffix(":"), named_in(row[1:], known)
        blanks |= set(row[1:]) - {"", *neighbours}
        for name in (node, *neighbours):
            if name not in records.positions:
                records.add_node(name, {}, line)
        for neighbour in neighbours:
            records.add_edge(node, neighbour, {}, line)
    note = Note("Read each row of {} as a node and its neighbours.", grid.title)
    records.notes += [*grid.notes, note, *_read_as_nobody(blanks)]
    return records.finish()


def index_rows(grid: Grid) -> list[Row]:
    """The rows without the numbers that a data frame writes above and before them."""
    rows = [row[: used_width(row)] for row in grid.rows]
    while 3 * len(rows[0]) < len(rows[-1]):  # a title
        rows = rows[1:]
    numbered = [cell for cell in rows[0] if cell]
    if len(rows) > 2 and numbered == list(map(str, range(len(numbered)))):
        return [row[not rows[0][0] :] for row in rows[1:]]
    return rows


def transposed(grid: Grid) -> Grid:
    """An `edge_index`, with a row of sources and a row of targets, as an edge a row."""
    rows = index_rows(grid)
    if len(rows) not in (2, 3) or len(set(map(len, rows))) > 1:
        raise Question(
            f"{grid.title}: an edge index has two rows of one length, and here are "
            f"{counted(len(rows), 'row')} of up to {max(map(len, rows)):,} values.",
            [AS_EDGES],
        )
    note = Note(
        "Read the first row of {} as the sources and the second as the targets.", grid.title
    )
    return Grid(
        name=grid.name,
        member=grid.member,
        rows=list(zip(*rows, strict=True)),
        lines=range(1, len(rows[0]) + 1),
        counts="column",
        notes=(*grid.notes, note),
    )

"""What a row of a table is: an edge, a node with a list of others, or one end of every edge."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from fairviz.io.cleaning.ids import plain_form
from fairviz.io.cleaning.names import name_key
from fairviz.io.cleaning.vocabulary import ID_NAMES
from fairviz.io.evidence.column import Column, columns_of, ids_in_use
from fairviz.io.evidence.weighing import DECISIVE, FAIR, STRONG, WEAK, Candidate, decide
from fairviz.io.options import ReadOptions
from fairviz.io.tables.column_pairs import usual_ends
from fairviz.io.tables.lists import (
    NOBODY,
    ListColumns,
    cell_separator,
    index_rows,
    named_in,
    split_cell,
)
from fairviz.io.tables.table import SAMPLE, Grid, Table, used_width
from fairviz.notes import Columns, Note, Private, Remedy
from fairviz.wording import quoted

_MOST_COLUMNS = 300


@dataclass(frozen=True)
class Layout:
    """`lists` says which columns hold them; without it, every cell after the first is a node."""

    name: str
    lists: ListColumns | None = None


def _stem(name: str) -> str:
    """`Friend 1` and `Friend 2` are `friend`; `Q3_1` and `Q3_2` are `q3`."""
    return name_key(re.sub(r"\d+(?=\D*$)", "", name[:200], count=1))


def _in_cells(owner: Column, column: Column, ids: Collection[str]) -> Candidate[Layout] | None:
    """Several nodes in each cell of one column."""
    mark = cell_separator(column.sample, ids)
    if mark is None:
        return None
    parts = [plain_form(part) for cell in column.sample for part in split_cell(cell, mark, ids)]
    share = sum(part in ids for part in parts) / max(len(parts), 1)
    gain = share - column.share_in(ids)
    return Candidate(
        Layout("lists", ListColumns(owner.name, (column.name,), mark)),
        {"its parts are ids, and its cells are not": 2 * DECISIVE * (share > 0.6 and gain > 0.05)},
    )


def _share_named(column: Column, ids: Collection[str]) -> float:
    cells = [cell for cell in column.sample if cell in ids or cell.lower() not in NOBODY]
    return sum(cell in ids for cell in cells) / max(len(cells), 1)


def _in_columns(
    owner: Column, others: list[Column], ids: Collection[str], is_known: bool
) -> Candidate[Layout] | None:
    """A column for each nomination."""
    others = [c for c in others if not c.is_called("weight", "score", "rank", "distance", "time")]
    named = [c for c in others if _share_named(c, ids) > 0.6 and not c.is_binary]
    like_ids = [c for c in named if not c.is_numeric or len(c.distinct) > len(ids) / 4]
    stems = Counter(_stem(column.name) for column in named)
    stem, count = stems.most_common(1)[0] if stems else ("", 0)
    if count > 1:
        # A late nomination is mostly empty, so its name must vouch for it.
        named = [c for c in others if _stem(c.name) == stem]
    elif any(not column.is_numeric for column in named):
        named = [column for column in named if not column.is_numeric]
    if len(named) < 2:
        return None
    blanks = [
        sum(cell.lower() in NOBODY and cell not in ids for cell in column.cells) for column in named
    ]
    is_text = not any(column.is_numeric for column in (owner, *named))
    is_nomination = all(column.mentions("nomination") for column in named)
    is_two = len(named) == 2
    passed_over = tuple(column.name for column in like_ids if column not in named)
    return Candidate(
        Layout("lists", ListColumns(owner.name, tuple(c.name for c in named), None, passed_over)),
        {
            "three columns hold ids": FAIR,
            "their names are numbered": (FAIR if is_two else STRONG) * (count > 1),
            "they are called nominations": (WEAK if is_two else STRONG) * is_nomination,
            "later ones are often empty": STRONG * (count > 1 and blanks[-1] > blanks[0]),
            "the first is no row number": FAIR
            * (name_key(owner.name) != "id" and owner.is_unique and (count > 1 or is_nomination)),
            "text is no id by accident": STRONG * (is_text and owner.is_unique),
            "a node has several rows": -FAIR * (not owner.is_unique),
            "the first is no node": -DECISIVE * (is_known and owner.share_in(ids) < 0.9),
        },
    )


def _named_lists(
    table: Table, options: ReadOptions, known: Collection[str]
) -> list[Candidate[Layout]]:
    columns = columns_of(table)[:_MOST_COLUMNS]
    if options.source_column:
        name = table.find(options.source_column, "source_column")
        owners = [Column(name, table.columns[name])]
    else:
        owners = [c for c in columns[:40] if not c.mentions("time") and len(set(c.sample)) > 1]
        if known:
            owners = [c for c in owners if c.share_in(known) > 0.5]
        else:  # Without a table of nodes, the respondents are the nodes.
            owners = [c for c in owners if c.is_unique]
            pool = [set(re.split(r"\W+", " ".join(c.sample[:SAMPLE]))) for c in columns[:40]]
            words = [set(re.split(r"\W+", " ".join(c.sample))) for c in owners]
            recurs = [sum(2 * len(own & p) > len(p) > 2 for p in pool) > 1 for own in words]
            owners = [c for c, is_named in zip(owners, recurs, strict=True) if is_named] or owners
        most = max((len(set(column.sample)) for column in owners), default=0)
        stems = Counter(_stem(column.name) for column in columns if column.is_named)
        owners.sort(
            key=lambda c: (
                stems[_stem(c.name)] > 1,
                3 * len(set(c.sample)) < most,  # a grade or an age, among the ids by accident
                not (name_key(c.name) in ID_NAMES and c.is_unique),
            )
        )
    if not owners:
        return []
    owner = owners[0]
    ids = set(known or map(plain_form, owner.distinct))
    others = [column for column in columns if column.name != owner.name]
    if options.target_column:
        name = table.find(options.target_column, "target_column")
        others = [column for column in others if column.name == name]
    candidates = [_in_cells(owner, column, ids) for column in others[:40]]
    if any(candidates) and others[0].share_in(ids) > 0.9 and len(others) > 1:
        # After the two ends of an edge, a list describes the edge.
        is_target = not others[0].is_numeric or others[0].overlap(owner) > 0.5
        candidates = [] if is_target else candidates
    if table.has_header:
        candidates.append(_in_columns(owner, others, ids, bool(known)))
    return [candidate for candidate in candidates if candidate]


def _is_mutual(rows: Sequence[Sequence[str]]) -> bool:
    arcs = {(row[0], cell) for row in rows for cell in row[1:]}
    return sum((b, a) in arcs for a, b in arcs) > 0.9 * len(arcs) > 0


def _bare_lists(table: Table, known: Collection[str]) -> Candidate[Layout]:
    """A node and its neighbours, with no header."""
    head = table.rows[: 10 * SAMPLE]
    widths = set(map(used_width, head))
    if max(widths, default=0) < 3:
        return Candidate(Layout("lists"), {})
    rows = [[plain_form(cell.removesuffix(":")) for cell in row if cell] for row in head]
    rows = [row[:1] + named_in(row[1:], known) for row in rows]
    further = [cell for row in rows for cell in row[2:]]
    ids = known or {plain_form(c.removesuffix(":")) for row in table.rows for c in row[:2]}
    are_ids = sum(cell in ids for cell in further) > 0.9 * len(further)
    are_ids &= sum(row[0] in ids for row in rows) > 0.9 * len(rows)
    is_once = len({row[0] for row in rows if row}) == len(rows) > 3
    is_simple = sum(len(set(row)) < len(row) for row in rows) <= 0.02 * len(rows)
    fits = are_ids and is_once and is_simple and len(set(further)) > 2
    is_ragged = len(widths) > 2 and (len(set(map(len, head))) > 1 or max(widths) > 4)
    return Candidate(
        Layout("lists"),
        {
            "rows have many lengths": STRONG * is_ragged,
            "each node starts one row, and all cells are ids": FAIR * fits,
            "the rows are long or uneven": FAIR * (fits and (max(widths) > 3 or len(widths) > 1)),
            "the last cells range over the ids": WEAK
            * (fits and widths == {3} and Column("", further).ranges_over(ids)),
            "neighbours list each other": STRONG * (fits and _is_mutual(rows)),
            "text is no id by accident": STRONG * (fits and not further[0].isdecimal()),
            "the rows start with a colon": DECISIVE * all(row[0][-1:] == ":" for row in head),
        },
    )


def is_edge_index(grid: Grid, known: Collection[str]) -> bool:
    """The sources in one row and the targets in the next, perhaps with a third of weights."""
    rows = index_rows(grid) if len(grid.rows) < 8 else []
    if len(rows) not in (2, 3) or len(set(map(len, rows))) > 1 or len(rows[0]) <= 2 * len(rows):
        return False
    cells = [plain_form(cell) for row in rows[:2] for cell in row[1:SAMPLE]]
    return sum(cell in known or cell.isdecimal() for cell in cells) > 0.8 * len(cells) and (
        not known or sum(cell in known for cell in cells) > 0.6 * len(cells)
    )


def _question(table: Table, rivals: list[Layout], offers_edges: bool) -> str:
    lists = [layout.lists for layout in rivals if layout.lists]
    if len(lists) > 1:
        names = Columns(name for each in lists for name in each.columns)
        remedy = Remedy("Set {target_column} to the one that holds the links.")
        return Note("{}: {} each list other nodes. {}", table.title, names, remedy)
    at = max(range(min(len(table.rows), 10 * SAMPLE)), key=lambda at: used_width(table.rows[at]))
    return (
        Note("{}: {} ", table.place(at), Private(quoted(" ".join(table.rows[at]))))
        + "could be one edge, or a node and several others. "
        + Remedy("If each row is a node and its neighbours, set {layout} to lists; ")
        + "if it is one edge, "
        + (Remedy("set {layout} to edges, or ") if offers_edges else "")
        + Remedy("name its ends with {source_column} and {target_column}. ")
        + "Put names with spaces in quotes."
    )


def choose_layout(
    table: Table, options: ReadOptions, known: Collection[str], *, offers_edges: bool = True
) -> Layout:
    """The layout of a table that is no matrix. `offers_edges`: an option can ask for edges."""
    if options.layout in ("edges", "edge-index") or not table.rows:
        return Layout("edges")
    usual = usual_ends(table.header) if table.has_header else None
    is_lists, known = options.layout == "lists", ids_in_use(table, known)
    if usual and not is_lists and not (options.source_column or options.target_column):
        # Only the column of targets can then hold lists.
        options = ReadOptions(source_column=usual[0], target_column=usual[1])
        if numbered := [n for n in table.header if _stem(n) == _stem(usual[1]) != _stem(usual[0])]:
            options = ReadOptions(source_column=usual[0]) if len(numbered) > 1 else options
        elif sum(_stem(name) == _stem(usual[0]) for name in table.header) > 2:
            options = ReadOptions()
    candidates = _named_lists(table, options, known)
    if is_lists:
        best = max(candidates, key=lambda candidate: candidate.points, default=None)
        return best.reading if best and best.points > 0 else Layout("lists")
    if not table.has_header and not options.source_column:
        candidates.append(_bare_lists(table, known))
    candidates.append(Candidate(Layout("edges"), {"most tables list edges": STRONG}))
    return decide(candidates, lambda rivals: _question(table, rivals, offers_edges))

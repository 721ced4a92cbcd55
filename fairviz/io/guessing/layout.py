"""What a row of a table is: an edge, a node with a list of others, or one end of every edge."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from fairviz.io.cleaning.ids import plain_form
from fairviz.io.cleaning.marks import KIND_COLUMN
from fairviz.io.cleaning.names import name_key
from fairviz.io.cleaning.vocabulary import ID_NAMES
from fairviz.io.guessing.column import Column, columns_of, ids_in_use
from fairviz.io.options import AS_EDGES, AS_LISTS, ReadOptions
from fairviz.io.plan import Plan
from fairviz.io.question import Question, answer
from fairviz.io.tables.column_pairs import usual_ends
from fairviz.io.tables.lists import (
    NOBODY,
    cell_separator,
    index_rows,
    named_in,
    split_cell,
)
from fairviz.io.tables.table import SAMPLE, Grid, Table, used_width
from fairviz.notes import Columns, Note, Private, Remedy, doubt
from fairviz.wording import quoted

_MOST_COLUMNS = 300


@dataclass(frozen=True)
class _Lists:
    """Rows as lists: `owner` names the nodes in `columns`, or else the first cell all the others.

    `passed_over` are further columns that name nodes, as the answers to another question do.
    """

    reason: str
    is_plain: bool
    owner: str | None = None
    columns: tuple[str, ...] = ()
    passed_over: tuple[str, ...] = ()


def _stem(name: str) -> str:
    """`Friend 1` and `Friend 2` are `friend`; `Q3_1` and `Q3_2` are `q3`."""
    return name_key(re.sub(r"\d+(?=\D*$)", "", name[:200], count=1))


def _lists_ids(column: Column, ids: Collection[str]) -> bool:
    """Whether the parts of its cells are ids, and the cells themselves less often."""
    if (mark := cell_separator(column.sample, ids)) is None:
        return False
    parts = [plain_form(part) for cell in column.sample for part in split_cell(cell, mark, ids)]
    return sum(part in ids for part in parts) / max(len(parts), 1) > max(
        0.6, column.share_in(ids) + 0.05
    )


def _lists_things(column: Column) -> bool:
    """Whether its cells list things that recur, parted by a mark that no single name has."""
    mark = cell_separator(column.sample)
    lists = [split_cell(cell, mark) for cell in column.sample]
    parts = [part for each in lists for part in each]
    is_marked = mark in (";", "|") or all(cell[0] == "[" for cell in column.sample)
    is_marked |= not column.is_numeric and all(map(str.isdecimal, parts))
    return is_marked and 2 * sum(len(each) > 1 for each in lists) > len(lists) > 3


def _share_named(column: Column, ids: Collection[str]) -> float:
    cells = [cell for cell in column.sample if cell in ids or cell.lower() not in NOBODY]
    return sum(cell in ids for cell in cells) / max(len(cells), 1)


def _in_columns(owner: Column, others: list[Column], ids: Collection[str]) -> _Lists | None:
    """A column for each nomination."""
    others = [c for c in others if not c.is_called("weight", "score", "rank", "distance", "time")]
    named = [c for c in others if _share_named(c, ids) > 0.6 and not c.is_binary]
    like_ids = [c for c in named if not c.is_numeric or len(c.distinct) > len(ids) / 4]
    stems = Counter(_stem(column.name) for column in named)
    stem, count = stems.most_common(1)[0] if stems else ("", 0)
    if is_numbered := count > 1:
        # A late nomination is mostly empty, so its name must vouch for it.
        named = [c for c in others if _stem(c.name) == stem]
    elif any(not column.is_numeric for column in named):
        named = [column for column in named if not column.is_numeric]
    if len(named) < 2:
        return None
    first, last = (
        sum(x.lower() in NOBODY and x not in ids for x in c.cells) for c in (named[0], named[-1])
    )
    is_nomination = all(column.mentions("nomination") for column in named)
    is_text = owner.is_unique and not any(column.is_numeric for column in (owner, *named))
    signs = [is_numbered, is_nomination] if len(named) > 2 else []
    signs += [is_numbered and last > first, is_text]
    if owner.is_unique:
        is_plain = any(signs) or (is_numbered and name_key(owner.name) != "id")
    else:  # An edge with values beside it is as likely.
        is_plain = sum(signs) + (is_numbered and len(named) == 2) > 1
    is_possible = any(signs) or is_numbered + is_nomination + owner.is_unique > 1
    names = tuple(column.name for column in named)
    passed_over = tuple(column.name for column in like_ids if column not in named)
    reason = "several columns name nodes" if is_possible else ""
    return _Lists(reason, is_plain, owner.name, names, passed_over)


def _owners(columns: list[Column], known: Collection[str]) -> list[Column]:
    """The columns that could say whose row it is, the likeliest first."""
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
    return sorted(
        owners,
        key=lambda c: (
            stems[_stem(c.name)] > 1,
            3 * len(set(c.sample)) < most,  # a grade or an age, among the ids by accident
            not (name_key(c.name) in ID_NAMES and c.is_unique),
        ),
    )


def _named_lists(
    table: Table, source: str | None, targets: Sequence[str], known: Collection[str]
) -> list[_Lists]:
    columns = columns_of(table)[:_MOST_COLUMNS]
    owners = [Column(source, table.columns[source])] if source else _owners(columns, known)
    if not owners:
        return []
    owner = owners[0]
    ids = set(known or map(plain_form, owner.distinct))
    others = [c for c in columns if c.name != owner.name and (c.name in targets or not targets)]
    listing = [column for column in others[:40] if _lists_ids(column, ids)]
    if listing and others[0].share_in(ids) > 0.9 and len(others) > 1:
        # After the two ends of an edge, a list describes the edge.
        is_target = not others[0].is_numeric or others[0].overlap(owner) > 0.5
        listing = [] if is_target else listing
    elif not listing and known and len(others) == 1 and owner.is_unique:
        listing = list(filter(_lists_things, others))
    if listing:
        return [_Lists("its cells list nodes", True, owner.name, (c.name,)) for c in listing]
    is_node = table.has_header and (not known or owner.share_in(ids) >= 0.9)
    return list(filter(None, [_in_columns(owner, others, ids) if is_node else None]))


def _bare_lists(table: Table, known: Collection[str]) -> _Lists | None:
    """A node and its neighbours, with no header."""
    head = table.rows[: 10 * SAMPLE]
    widths = set(map(used_width, head))
    if max(widths, default=0) < 3:
        return None
    if all(row[0][-1:] == ":" for row in head):
        return _Lists("each row starts with a node and a colon", True)
    rows = [[plain_form(cell.removesuffix(":")) for cell in row if cell] for row in head]
    rows = [row[:1] + named_in(row[1:], known) for row in rows]
    further = [cell for row in rows for cell in row[2:]]
    ids = known or {plain_form(c.removesuffix(":")) for row in table.rows for c in row[:2]}
    are_ids = sum(cell in ids for cell in further) > 0.9 * len(further)
    is_once = len({row[0] for row in rows if row}) == len(rows) > 3
    is_simple = sum(len(set(row)) < len(row) for row in rows) <= 0.02 * len(rows)
    is_ragged = len(widths) > 2 and (len(set(map(len, head))) > 1 or max(widths) > 4)
    if not (are_ids and is_once and is_simple and len(set(further)) > 2):
        return _Lists("its rows have many lengths", False) if is_ragged else None
    if sum(row[0] in ids for row in rows) <= 0.9 * len(rows):  # Perhaps they list members.
        is_long = is_ragged or min(widths) > (3 if len(widths) > 1 else 5)
        return _Lists("its rows list nodes", False) if is_long else None
    arcs = {(row[0], cell) for row in rows for cell in row[1:]}
    is_mutual = sum((b, a) in arcs for a, b in arcs) > 0.9 * len(arcs) > 0
    is_plain = is_ragged or is_mutual or not further[0].isdecimal()
    if is_plain or widths != {3} or Column("", further).ranges_over(ids):
        return _Lists("each node starts one row, and all cells are ids", is_plain)
    return None


def guess_by_origin(grid: Grid, plan: Plan[ReadOptions]) -> None:
    """The layout of a file that says which program wrote it."""
    if (grid.member or grid.name).lower().removesuffix(".gz").endswith(".adjlist"):
        plan.settle("its suffix says so", layout="lists", header=False)
    if KIND_COLUMN in grid.rows[0] and plan.given.header is None:
        # An export needs no guesses, which ids such as `item` or `two-mode` would lead astray.
        plan.settle("it is an export of fairviz", layout="edges", header=True)


def guess_edge_index(grid: Grid, plan: Plan[ReadOptions], known: Collection[str]) -> None:
    """The sources in one row and the targets in the next, perhaps with a third of weights."""
    rows = index_rows(grid) if len(grid.rows) < 8 else []
    if len(rows) not in (2, 3) or len(set(map(len, rows))) > 1 or len(rows[0]) <= 2 * len(rows):
        return
    cells = [plain_form(cell) for row in rows[:2] for cell in row[1:SAMPLE]]
    are_ids = sum(cell in known or cell.isdecimal() for cell in cells) > 0.8 * len(cells)
    if are_ids and (not known or sum(cell in known for cell in cells) > 0.6 * len(cells)):
        plan.settle("it has one row for each end", layout="edge-index")


def guess_members(table: Table, plan: Plan[ReadOptions], known: Collection[str]) -> None:
    """A row for each channel or meeting, with an id of its own and a list of its people."""
    options = plan.options
    is_open = options.layout in (None, "lists") and options.kind in (None, "two-mode")
    if not (is_open and known) or options.source_column or usual_ends(table.header):
        return
    columns = columns_of(table)[:40] if len(table.rows) > 2 else []
    members = next((c for c in columns if not c.is_numeric and _lists_ids(c, known)), None)
    others = [column for column in columns if column is not members]
    unique = [c for c in others if c.is_unique and not c.is_fractional] if members else []
    if members is None or not unique:
        return
    owners, mark = _owners(others, known), cell_separator(members.sample, known)
    own = next((column for column in unique if column not in owners), unique[0])
    rows = (
        list(zip(owners[0].cells[:SAMPLE], members.cells[:SAMPLE], strict=True)) if owners else []
    )
    is_member = 2 * sum(owner in split_cell(cell, mark, known) for owner, cell in rows) > len(rows)
    if owners and not members.mentions("membership") and (own in owners or not is_member):
        return
    if owners and not options.kind:
        raise Question(
            Note("{}: each row has an id of its own in {}, ", table.title, Columns(own.name))
            + Note("and lists people in {}.", Columns(members.name)),
            [
                answer("the rows are items that these people have", kind="two-mode"),
                answer(f"{quoted(owners[0].name)} is linked to each of them", kind="undirected"),
            ],
        )
    reason = "each row lists the people of one item"
    plan.settle(reason, layout="lists", source_column=own.name, target_column=members.name)
    plan.settle(reason, kind="two-mode", transpose=True)


def guess_layout(
    table: Table, plan: Plan[ReadOptions], known: Collection[str], notes: list[str]
) -> None:
    """Edges or lists, for a table that is no matrix; and which columns hold the lists."""
    options = plan.options
    source = options.source_column and table.find(options.source_column, "source_column")
    targets = table.find_all(wanted, "target_column") if (wanted := options.target_column) else ()
    is_lists, known = options.layout == "lists", ids_in_use(table, known)
    if options.layout in ("edges", "edge-index") or (is_lists and source and targets):
        return None
    usual = usual_ends(table.header) if table.has_header else None
    if usual and not (is_lists or source or targets):
        stems = list(map(_stem, table.header))
        if _stem(usual[0]) != _stem(usual[1]):  # Only the targets can then hold lists.
            source, targets = usual[0], usual[1:] if stems.count(_stem(usual[1])) < 2 else ()
        elif stems.count(_stem(usual[0])) < 3:
            source, targets = usual[0], usual[1:]
    found = _named_lists(table, source, targets, known) if table.rows else []
    if not (found or table.has_header or source or is_lists):
        found = list(filter(None, [_bare_lists(table, known)]))
    found = [lists for lists in found if lists.reason or is_lists]
    if not found:
        return plan.settle("no row lists several nodes", layout=options.layout or "edges")
    if len(found) > 1:
        names = [lists.columns[0] for lists in found]
        raise Question(
            Note("{}: {} each list other nodes.", table.title, Columns(names)),
            (answer(f"{quoted(name)} holds the links", target_column=name) for name in names),
        )
    if not (found[0].is_plain or is_lists):
        head = table.rows[: 10 * SAMPLE]
        at = max(range(len(head)), key=lambda at: used_width(head[at]))
        raise Question(
            Note("{}: {} ", table.place(at), Private(quoted(" ".join(head[at]))))
            + "could be one edge, or a node and several others. "
            + Remedy("Put any name with a space in quotes."),
            [AS_LISTS, AS_EDGES],
        )
    reason = found[0].reason or "several columns name nodes"
    target = table.as_option(found[0].columns) or None
    plan.settle(reason, layout="lists", source_column=found[0].owner, target_column=target)
    if names := list(found[0].passed_over):
        note = Note("Took no links from {}, where nodes are named too. ", Columns(names, 4))
        notes.append(doubt(note + Remedy("To choose, set {target_column} to a list of columns.")))
    return None

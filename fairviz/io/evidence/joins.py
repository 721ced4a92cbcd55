"""How the rows of a node table, or of a table of vectors, find their nodes."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from fairviz.errors import FairvizError
from fairviz.io.cleaning.ids import match_ids, plain_form, shifted, without_three_zeros
from fairviz.io.cleaning.names import name_key, usual_name
from fairviz.io.cleaning.vocabulary import ID_NAMES, SURE_IDS
from fairviz.io.evidence.column import Column
from fairviz.io.evidence.weighing import DECISIVE, FAIR, STRONG, Candidate, contenders
from fairviz.io.options import BY_ROWS
from fairviz.io.tables.table import Table
from fairviz.notes import Columns, Note, Private, Remedy, doubt
from fairviz.wording import counted, listed

_MOST_COLUMNS = 40


@dataclass(frozen=True)
class Join:
    """Row i is the node that `keys` calls `ids[i]`. `column` is None if rows go by their order."""

    column: str | None
    ids: Sequence[str]
    keys: Sequence[str]
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class Nodes:
    """What a table is joined to.

    Attributes:
        names: What else a table might call the nodes, by the words for it in a note.
        has_order: The source lists its nodes in an order of its own, as a matrix does.
        is_numbered: Its ids only count the nodes.
        declared: The ids that the source announces, with links or without.
    """

    title: str
    ids: Sequence[str]
    names: Mapping[str, Sequence[str]]
    has_order: bool = False
    is_numbered: bool = False
    declared: Collection[str] = ()


def _whole(ids: Collection[str]) -> set[int]:
    """The ids as numbers; none unless nearly all are."""
    forms = [plain_form(text) for text in ids]
    numbers = {int(form) for form in forms if form.isdecimal() and len(form) < 19}
    return numbers if len(numbers) >= 0.9 * len(forms) else set()


def check_offset(title: str, ids: Collection[str], graph: str, nodes: Collection[str]) -> None:
    """Ask if the ids fit the nodes fully once shifted by one, and less well as they are."""
    if set(nodes) <= set(ids) or set(ids) <= set(nodes):
        return
    theirs, ours = _whole(ids), _whole(nodes)
    for offset in (1, -1) if len(theirs) > 3 and len(ours) > 3 else ():
        fitting = len({number + offset for number in theirs} & ours)
        if fitting == min(len(theirs), len(ours)) > len(theirs & ours):
            raise FairvizError(
                f"{title} counts its ids from {min(theirs)} and {graph} from {min(ours)}, and they "
                f"fit better if shifted by one: {fitting:,} then match, and {len(theirs & ours):,} "
                "as they are. "
                + Remedy("Set {id_offset} to {} to shift the ids of {}, ", offset, title)
                + "or to 0 if they are right."
            )


def _by_rows(table: Table, nodes: Nodes, offset: int | None, *, is_sure: bool) -> Join | None:
    count = len(table.rows)
    note = Note("Gave the rows of {} to the nodes in order", table.title)
    is_ordered = nodes.has_order and (nodes.is_numbered or is_sure)
    if is_ordered and offset is None and count == len(nodes.ids):
        return Join(None, nodes.ids, nodes.ids, note + ".")
    if nodes.has_order and (nodes.is_numbered or not is_sure):
        return None
    numbers = _whole(nodes.declared or nodes.ids)
    starts = [s for s in (1, 0) if numbers and s <= min(numbers) and max(numbers) < s + count]
    starts = starts if offset is None else [offset]
    if not starts or not (is_sure or (len(starts) == 1 and 2 * len(numbers) > count)):
        return None
    note += f", counted from {starts[0]}."
    if len(starts) > 1:
        note = doubt(note + " " + Remedy("If the first row is node 0, set {id_offset} to 0."))
    elif not is_sure:
        note = doubt(note + " " + Remedy("If a column holds the ids, set {id}."))
    return Join(None, [str(starts[0] + at) for at in range(count)], nodes.ids, note)


def _by_column(table: Table, column: Column, nodes: Nodes, offset: int) -> tuple[int, Join]:
    """How many nodes the column names, under the names that fit it best."""
    ids = shifted(without_three_zeros(list(column.cells)), offset)
    distinct, names = set(ids) - {""}, {"": nodes.ids, **nodes.names}
    matched = {words: len(match_ids(keys, distinct)) for words, keys in names.items()}
    words = max(matched, key=matched.__getitem__)
    note = words and Note("Found the nodes of {} by {}.", table.title, words)
    if offset:
        note = Note("Added {} to the ids of {}.", offset, table.title)
    return matched[words], Join(column.name, ids, names[words], note)


def _id_columns(table: Table) -> list[Column]:
    """A column of groups or measurements may hold a few numbers that are ids too."""
    named = [name for name in table.header if name_key(name) in ID_NAMES]
    names = dict.fromkeys([*table.header[:_MOST_COLUMNS], *table.header[-3:], *named])
    columns = [Column(name, table.columns[name]) for name in names] if len(names) > 1 else []
    columns = [
        c for at, c in enumerate(columns) if not at or c.name in named or not c.is_fractional
    ]
    most = max((len(column.distinct) for column in columns if not column.is_fractional), default=0)
    return [column for column in columns if 2 * len(column.distinct) > most]


def _candidates(table: Table, nodes: Nodes, offset: int | None) -> list[Candidate[Join]]:
    columns = _id_columns(table)
    joins = {column: _by_column(table, column, nodes, offset or 0) for column in columns}
    rows = _by_rows(table, nodes, offset, is_sure=len(table.header) == 1)
    best = max((count for count, _ in joins.values()), default=0)
    good = [column for column in columns if 2 * joins[column][0] > best]
    is_rivalled = any(joins[c][0] >= 0.9 * best for c in good if not table.is_index(c.name))
    usual = usual_name((column.name for column in good), SURE_IDS)
    candidates = []
    for column in good:
        (count, join), is_first = joins[column], column.name == table.header[0]
        is_index = table.is_index(column.name) and len(table.header) > 2
        is_expected = is_first or name_key(column.name) in ID_NAMES or not column.is_numeric
        is_expected &= not column.is_fractional
        is_few = 2 * count < min(len(nodes.ids), len(column.distinct))
        signs = {
            "it names many nodes": DECISIVE * count / best,
            "it names the most": FAIR * (count == best),
            "it has a usual name": DECISIVE * (column.name == usual),
            "it leads a table with no header": DECISIVE * (is_first and not table.has_header),
            "row numbers match by accident": -DECISIVE * (is_index and is_rivalled),
            "its values repeat": -FAIR * (not column.is_unique),
            "it names few nodes": -3
            * DECISIVE
            * (is_few and (nodes.is_numbered or not is_expected)),
        }
        candidates.append(Candidate(join, signs))
    if rows is not None:
        share = best / len(nodes.ids)
        has_own = [c for c in columns if c.is_unique and name_key(c.name) in SURE_IDS]
        has_own += [c for c in columns[:1] if c.is_whole and c.is_unique and not table.has_header]
        rivals = [column for column in good if column.is_unique and share >= 0.5]
        leads = any(column.name == table.header[0] for column in rivals)
        is_trusted = any(name_key(c.name) in ID_NAMES or not c.is_numeric for c in rivals)
        signs = {
            "every node has its row": DECISIVE + STRONG,
            "a column names most nodes": -FAIR * (share > 0.8 or leads) - STRONG * (share == 1),
            "that column looks like ids": -DECISIVE * (is_trusted or (leads and share > 0.9)),
            "the table has ids of its own": -2 * DECISIVE * (bool(has_own) and not nodes.has_order),
        }
        candidates.append(Candidate(rows, signs))
    return candidates


def choose_join(table: Table, nodes: Nodes, wanted: str | None, offset: int | None) -> Join | None:
    """The column that names the nodes, or else the order of the rows; None if nothing does."""
    if wanted == BY_ROWS and wanted not in table.header:
        if join := _by_rows(table, nodes, offset, is_sure=True):
            return join
        raise FairvizError(
            f"{table.title}: its {counted(len(table.rows), 'row')} cannot be given in order to the "
            + Note(
                "nodes of {}, whose ids are {}. ", nodes.title, Private(listed(nodes.ids, most=3))
            )
            + Remedy("Give each row an id, and set {id} to that column.")
        )
    if wanted:
        name = table.find(wanted, "id")
        count, join = _by_column(table, Column(name, table.columns[name]), nodes, offset or 0)
        close = [join] if count else []
    else:
        close = contenders(
            _candidates(table, nodes, offset), alike=lambda a, b: list(a.ids) == list(b.ids)
        )
    for join in close:
        if join.column and offset is None and join.keys is nodes.ids:
            ids = set(join.ids) - {""}
            check_offset(table.title, ids, nodes.title, nodes.declared or nodes.ids)
    if len(close) > 1:
        names = [join.column for join in close if join.column]
        rows = f", or to {BY_ROWS} if the edges count its rows" if len(names) < len(close) else ""
        raise FairvizError(
            f"{table.title}: the ids could be in {listed(names)}. "
            + Remedy("Set {id} to the column{}.", rows)
        )
    if not close:
        return None
    join = close[0]
    is_guess = not wanted and offset is None and len(table.header) > 1 and not nodes.has_order
    if is_guess and join.column is None and int(join.ids[-1]) > max(_whole(nodes.ids)):
        # A row of units or a total would give every node another's row, or add a node.
        raise FairvizError(
            f"{table.title}: no column holds the ids, and its {counted(len(join.ids), 'row')} are "
            f"more than the nodes of {nodes.title}. "
            + Remedy("If every row is a node, in order, set {id} to {}; ", BY_ROWS)
            + "otherwise remove the other rows, or add an id to each."
        )
    if offset is None and join.column and table.is_index(join.column) and not nodes.has_order:
        numbers = _whole(nodes.declared or nodes.ids)
        if join.ids[0] == "0" and numbers and min(numbers) == 1 and max(numbers) < len(join.ids):
            note = f"The rows of {table.title} count from 0, and no edge names 0. "
            remedy = Remedy("If the edges count from 1, set {id_offset} to 1.")
            return replace(join, note=doubt(note + remedy))
    is_plain = wanted or join.note or not table.has_header
    if is_plain or join.column is None or usual_name([join.column], ID_NAMES):
        return join
    note = Note("Took the ids of {} from {}. ", table.title, Columns(join.column))
    return replace(join, note=note + Remedy("To use another, set {id}."))

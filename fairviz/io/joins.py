"""How the rows of a node table, or of a table of vectors, find their nodes, as the options say."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from fairviz.errors import FairvizError
from fairviz.io.cleaning.ids import match_ids, shifted, whole_numbers, without_three_zeros
from fairviz.io.cleaning.names import find_column
from fairviz.io.options import BY_ROWS, OWN_IDS, ReadOptions
from fairviz.io.tables.table import Table
from fairviz.notes import Note, Option, Private, Remedy
from fairviz.wording import counted, listed


@dataclass(frozen=True)
class Join:
    """Row i is the node that `keys` calls `ids[i]`. `column` is None if rows go by their order.

    `aliases` has the row's id for each key that only a further column of ids holds.
    """

    column: str | None
    ids: Sequence[str]
    keys: Sequence[str]
    aliases: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Nodes:
    """What a table is joined to.

    Attributes:
        keys: All that a table might call the nodes, by the value of the option `node_key`.
        has_order: The source lists its nodes in an order of its own, as a matrix does.
        is_numbered: Its ids only count the nodes.
        declared: The ids that the source announces, with links or without.
    """

    title: str
    keys: Mapping[str, Sequence[str]]
    has_order: bool = False
    is_numbered: bool = False
    declared: Collection[str] = ()

    @property
    def ids(self) -> Sequence[str]:
        return self.keys[OWN_IDS]

    def first_rows(self, count: int) -> list[int]:
        """The numbers that the first of so many rows could have, if the ids count the rows."""
        numbers = whole_numbers(self.declared or self.ids)
        return [s for s in (1, 0) if numbers and s <= min(numbers) and max(numbers) < s + count]


def column_ids(table: Table, name: str, offset: int | None) -> list[str]:
    return shifted(without_three_zeros(list(table.columns[name])), offset or 0)


def aliases_in(
    ids: Sequence[str], others: Sequence[str], keys: Sequence[str], loose: bool | None
) -> dict[str, str]:
    """For each key that is none of the `ids` and one of the `others`, the id in that row."""
    found = match_ids(keys, ids, loose=loose)
    rows = {other: node for other, node in zip(others, ids, strict=True) if other and node}
    matches = match_ids((key for key in keys if key not in found), rows, loose=loose)
    return {key: rows[other] for key, other in matches.items()}


def join_by(table: Table, nodes: Nodes, options: ReadOptions) -> Join:
    count = len(table.rows)
    if options.id != BY_ROWS or BY_ROWS in table.header:
        name, *further = table.find_all(str(options.id), "id")
        key = options.node_key or OWN_IDS
        key = find_column(key, list(nodes.keys), place=nodes.title, option=Option("node_key"))
        aliases: dict[str, str] = {}
        ids, keys = column_ids(table, name, options.id_offset), nodes.keys[key]
        for other in reversed(further):
            aliases |= aliases_in(ids, table.columns[other], keys, options.loose_ids)
        return Join(name, ids, keys, aliases)
    if options.id_offset is not None and not (nodes.has_order and nodes.is_numbered):
        return Join(None, [str(options.id_offset + at) for at in range(count)], nodes.ids)
    if nodes.has_order and count == len(nodes.ids):
        return Join(None, nodes.ids, nodes.ids)
    raise FairvizError(
        f"{table.title}: its {counted(count, 'row')} cannot be given in order to the "
        + Note("nodes of {}, whose ids are {}. ", nodes.title, Private(listed(nodes.ids, most=3)))
        + Remedy("Give each row an id, and set {id} to that column.")
    )

"""Telling people from items in a model's file, since person 2 is not item 2."""

import re
from collections.abc import Sequence

import numpy as np

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.graph.views import positions
from fairviz.io.cleaning.ids import shifted
from fairviz.io.cleaning.names import name_key, usual_name
from fairviz.io.cleaning.vocabulary import ID_NAMES, MEANINGS
from fairviz.io.guessing.column import Column, columns_of
from fairviz.io.model_table import checked_nodes, find_nodes
from fairviz.io.options import OutputOptions
from fairviz.io.tables.table import Table
from fairviz.wording import counted, listed

PERSON, ITEM = "person", "item"
_SIDES = {
    word + plural: side
    for side, letter in ((PERSON, "u"), (ITEM, "i"))
    for word in (letter, *MEANINGS[side])
    for plural in ("", "s")
}
_PREFIXED = re.compile(r"([^\W\d_]+)(?:[_:\-/ #]|(?=\d))(.+)")


def _side_column(columns: Sequence[Column]) -> tuple[str | None, list[str]]:
    """A column of two words, of which at least one means people or items."""
    for column in columns:
        words = sorted(set(column.cells))
        sides = [_SIDES.get(name_key(word)) for word in words]
        if len(words) == 2 and sides[0] != sides[1]:
            people = words[sides.index(PERSON) if PERSON in sides else sides.index(None)]
            return column.name, [PERSON if cell == people else ITEM for cell in column.cells]
    return None, []


def _by_prefix(ids: Sequence[str], graph: Graph) -> tuple[list[str], Sequence[str]]:
    """Each id's side and the id without it, if the ids are like user_2 and item_2."""
    parts = [_PREFIXED.fullmatch(text) for text in ids]
    sides = [_SIDES.get(name_key(part[1]), "") if part else "" for part in parts]
    if {PERSON, ITEM} - set(sides) or not set(ids).isdisjoint(graph.ids):
        return [], ids
    return sides, [p[2] if p and s else text for p, s, text in zip(parts, sides, ids, strict=True)]


def people_and_items(
    table: Table, graph: Graph, options: OutputOptions
) -> tuple[np.ndarray, Sequence[str], list[str | None]]:
    """For a table of vectors: each row's node or -1, its id, and the columns that gave them."""
    side_column, sides = _side_column(columns_of(table))
    names = [name for name in table.header if name != side_column]
    column = table.find(options.id, "id") if options.id else usual_name(names, ID_NAMES)
    column = column or names[0]
    ids: Sequence[str] = table.columns[column]
    if not sides:
        sides, ids = _by_prefix(ids, graph)
    ids, both = shifted(list(ids), options.id_offset or 0), positions(graph)
    as_person, as_item = (find_nodes(ids, among, loose=options.loose_ids)[0] for among in both)
    if sides:
        is_side = [np.array(sides) == side for side in (PERSON, ITEM)]
        nodes = np.select(is_side, [as_person, as_item], -1)
        for rows, among in zip(is_side, both, strict=True):
            checked_nodes(np.array(ids)[rows].tolist(), among, table.title, graph, options)
    elif shared := sorted({ids[at] for at in np.flatnonzero((as_person >= 0) & (as_item >= 0))}):
        raise FairvizError(
            f"{table.title}: {counted(len(shared), 'id')} could be a person or an item "
            f"({listed(shared, most=3)}). Add a column that says {PERSON} or {ITEM} in each row, "
            "or write the ids as user_2 and item_2."
        )
    else:
        nodes = np.maximum(as_person, as_item)
    is_item = nodes[nodes >= 0] >= graph.first_item
    if len(is_item) and is_item.min() == is_item.max():
        raise FairvizError(
            f"{table.title} has no vector for any {PERSON if is_item[0] else ITEM}. Put the "
            f"vectors of both in one table, with a column that says {PERSON} or {ITEM}."
        )
    return nodes, ids, [side_column, column]

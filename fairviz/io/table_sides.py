"""The people and the items in a table of edges, with the columns that describe either."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fairviz.io.cleaning.factorize import factorize
from fairviz.io.cleaning.ids import match_ids, plain_form
from fairviz.io.cleaning.names import match_name, usual_name
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.cleaning.records import Records
from fairviz.io.cleaning.vocabulary import GROUP_NAMES, mentions, words_of
from fairviz.io.options import ReadOptions
from fairviz.io.tables.column_pairs import beside_ends
from fairviz.io.tables.edge_table import describe_ends, ends_of
from fairviz.io.tables.table import Table
from fairviz.io.two_modes import Sides, side_of
from fairviz.notes import Columns, Note


def _depends_on(values: np.ndarray, nodes: np.ndarray) -> bool:
    """Whether each node has one value, in so many rows that it is no accident."""
    count = len(np.unique(nodes))
    pairs = len(np.unique(nodes * (values.max() + 1) + values))
    return bool(values.max() > 0 and pairs == count <= 0.8 * len(nodes))


def _varies_within(cells: Sequence[str], nodes: np.ndarray) -> bool:
    """Whether most nodes with several values have different ones, which is more than a slip."""
    is_filled = np.array(cells, dtype=object) != ""
    keys = (nodes.astype(np.int64) * len(cells) + factorize(cells)[1])[is_filled]
    rows, values = (np.bincount(each // len(cells)) for each in (keys, np.unique(keys)))
    return bool((values > 1).sum() > max(1, (rows > 1).sum() / 2))


def _own_columns(
    raw: RawGraph, table: Table, ends: tuple[str, str], options: ReadOptions
) -> tuple[dict[str, str], dict[str, str]]:
    """For each end, the attribute's name by the column that holds it."""
    own: tuple[dict[str, str], dict[str, str]] = ({}, {})
    for name, first, second in beside_ends(table.header, *ends) if table.has_header else ():
        own[0][first] = own[1][second] = name
    for side, wanted in enumerate((options.source_group, options.target_group)):
        if wanted:
            own[side][table.find(wanted, ("source_group", "target_group")[side])] = "group"
    asked = (options.group, tuple(filter(None, (options.item_group, options.item_category))))
    marks = [words_of(end)[:1] for end in ends]
    # An export has tables for its people and items, so all these columns are of its edges.
    for column, cells in () if raw.declared_kind else raw.edge_attributes.items():
        mark, _, rest = column.partition("_")
        if rest and marks.count((mark.lower(),)) == 1:
            is_asked = any(match_name(name, [column]) for names in asked for name in names)
            side = marks.index((mark.lower(),))
            # Whatever its name, an `item_price` that differs by buyer describes the link.
            if is_asked or not _varies_within(cells, raw.ends[:, side]):
                own[side][column] = column if is_asked else rest
        elif not mentions(column, "time"):
            values = factorize(cells)[1]
            fits = [_depends_on(values, raw.ends[:, side]) for side in (0, 1)]
            if not any(fits):
                fits = [any(match_name(name, [column]) for name in names) for names in asked]
            if any(fits):
                own[fits.index(True)][column] = column
    return own


def _in_plain_form(raw: RawGraph) -> RawGraph:
    """Item 7.0 is item 7, and there may be no table of items to say so."""
    ids, codes = factorize([re.sub(r"^(\d+)\.0$", r"\1", node) for node in raw.ids])
    return replace(raw, ids=ids, ends=codes[raw.ends])


def sides_of_table(
    raw: RawGraph, table: Table, ends: tuple[str, str], options: ReadOptions
) -> Sides:
    """`raw` is the table read as if both ends were one kind of node."""
    own = _own_columns(raw, table, ends, options)
    left = {n: cells for n, cells in raw.edge_attributes.items() if n not in own[0] | own[1]}
    bare = replace(raw, attributes={}, edge_attributes=left)
    if not raw.declared_kind:
        bare = _in_plain_form(bare)
    positions = {plain_form(node): at for at, node in enumerate(bare.ids)}
    positions |= {node: at for at, node in enumerate(bare.ids)}
    sides = []
    for end, linked, columns in zip(ends, bare.ends.T, own, strict=True):
        written, codes = factorize(table.columns[end])
        nodes_at = [positions.get(text, positions.get(plain_form(text), -1)) for text in written]
        at_end = np.array(nodes_at, dtype=np.int64)[codes]
        is_on_side = np.bincount(np.r_[at_end[at_end >= 0], linked], minlength=len(bare.ids)) > 0
        side = side_of(bare, is_on_side, linked)
        nodes = Records(table.title, unit=table.unit)
        nodes.positions = {node: at for at, node in enumerate(side.ids)}
        at_end = np.where(at_end >= 0, (is_on_side.cumsum() - 1)[at_end], -1)
        for column, name in columns.items():
            describe_ends(nodes, name, at_end, table, column)
        attributes = {name: cells for name, cells in nodes.node_columns().items() if any(cells)}
        sides.append(replace(side, attributes=attributes, conflicts=nodes.conflicts))
    return sides[0], sides[1]


def with_roster(raw: RawGraph, table: Table, options: ReadOptions) -> RawGraph:
    """Where each row is a person's, with the group and another person, it describes that person."""
    wanted = [*options.group, *options.bands]
    for end in ends_of(table, options):
        people = factorize(table.columns[end])[1]
        columns = [name for name in table.header if name not in ends_of(table, options)]
        columns = [n for n in columns if not _varies_within(table.columns[n], people)]
        is_asked = any(match_name(name, columns) for name in wanted)
        is_roster = people.max() + 1 == len(people) >= len(raw.ids) - 1
        if (is_asked and 2 * people.max() >= len(raw.ids)) or (
            is_roster and usual_name(columns, GROUP_NAMES)
        ):
            nodes = Records(table.title, unit=table.unit)
            nodes.positions = {node: at for at, node in enumerate(raw.ids)}
            found = match_ids(table.columns[end], raw.ids)
            at_end = np.array(
                [nodes.positions.get(found.get(n, ""), -1) for n in table.columns[end]]
            )
            for name in columns:
                if name != raw.weight_name and not table.is_index(name):
                    describe_ends(nodes, name, at_end, table, name)
            note = Note("Read each row of {} as that of the node in {}.", table.title, Columns(end))
            return replace(
                raw,
                attributes=nodes.node_columns(),
                conflicts=nodes.conflicts,
                edge_attributes={n: c for n, c in raw.edge_attributes.items() if n not in columns},
                notes=(*raw.notes, note),
            )
    return raw

"""A table with a node a row: finding its ids, and joining it to the edges."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fairviz.errors import FairvizError
from fairviz.io.checks import check_spelling
from fairviz.io.cleaning.ids import match_ids, plain_form
from fairviz.io.cleaning.items import with_flags_as_categories
from fairviz.io.cleaning.names import name_key, unused_name, usual_name
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.cleaning.records import Records
from fairviz.io.cleaning.vocabulary import GROUP_NAMES, ID_NAMES
from fairviz.io.guessing.column import Column
from fairviz.io.guessing.ends import other_separators
from fairviz.io.guessing.header import guess_node_header
from fairviz.io.guessing.joins import IN_ORDER, guess_join
from fairviz.io.joins import Join, Nodes, join_by
from fairviz.io.limits import LIMITS
from fairviz.io.options import COUNTED, NO_COLUMN, OWN_IDS, ReadOptions
from fairviz.io.plan import Plan
from fairviz.io.question import Question
from fairviz.io.tables.column_pairs import side_column
from fairviz.io.tables.header import DAMAGED_ROW, as_table
from fairviz.io.tables.table import TOTAL, Grid, Table
from fairviz.notes import Columns, Note, Private, Remedy, as_note, doubt
from fairviz.wording import counted, listed, quoted

_OF_NODES_ONLY = {"id", "id_offset", "nodes_header", "nodes_skip_rows", "node_key"}
_NO_ID = {"NA", "N/A", "#N/A", "<NA>", "NaN", "nan", "NULL", "null"}


def node_table(grid: Grid, plan: Plan[ReadOptions], raw: RawGraph) -> Table:
    """The grid under its header."""
    guess_node_header(grid, plan, raw, notes := list[str]())
    return as_table(grid, plan.options, notes, "nodes_")


def _keys(raw: RawGraph) -> dict[str, Sequence[str]]:
    """All that a node table might call the nodes."""
    keys = {OWN_IDS: raw.ids}
    for name, values in raw.attributes.items():
        if name_key(name) in ("label", "name") and len(set(values) - {""}) == len(values):
            keys[name] = values
    for key, start in COUNTED.items() if raw.numbered else ():
        keys[key] = [str(start + at) for at in range(len(raw.ids))]
    return keys


def _no_join(table: Table, raw: RawGraph, options: ReadOptions) -> Question:
    if len(table.header) == 1:
        return Question(
            f"{table.title}: its one column of {counted(len(table.rows), 'value')} cannot be "
            f"matched to the {counted(len(raw.ids), 'node')} of {raw.name}. "
            + Remedy("Give each node a row with its id and group, ")
            + Remedy("or set {separator} if columns were not told apart."),
            other_separators(table),
        )
    named = usual_name(table.header, ID_NAMES) or next(iter(table.header), "")
    column = table.find_all(options.id, "id")[0] if options.id else named
    theirs = [value for value in table.columns.get(column, ()) if value]
    examples = (Private(listed(ids, most=3) or "none") for ids in (raw.ids, theirs))
    return Question(
        f"{raw.name} and {table.title} share no node id: "
        + Note("the first has {} and the second {}. ", *examples)
        + Remedy("Check that the files belong together, or set {id} to the column of ids."),
        [IN_ORDER],
    )


def join_table(
    raw: RawGraph, table: Table, plan: Plan[ReadOptions], *, has_order: bool, noun: str = "node"
) -> RawGraph:
    """The listing with the table's columns. A listing of edges has no order of nodes."""
    notes = [*raw.notes, *table.notes]
    nodes = Nodes(
        title=raw.name,
        keys=_keys(raw),
        has_order=has_order,
        is_numbered=raw.numbered,
        declared=raw.declared_ids,
    )
    guess_join(table, nodes, plan, notes, lambda: _no_join(table, raw, plan.options))
    join, named = join_by(table, nodes, plan.options), usual_name(table.header, ID_NAMES)
    is_counted = join.column is None and raw.numbered and plan.options.id_offset is None
    if is_counted and named and len(table.header) > 1 and all(map(str.isdigit, raw.ids)):
        names = table.columns[named]
        if len(set(names) - {""}) == len(names) == len(raw.ids):
            join = Join(named, names, names)  # They name the nodes of a matrix.
    return _join_nodes(replace(raw, notes=tuple(notes)), table, join, plan.options, noun)


def _attribute_names(table: Table, join: Join, options: ReadOptions, notes: list[str]) -> list[str]:
    """The columns to keep. Of thousands of features, those that could well be the groups."""
    names = [name for name in table.header if name != join.column and not table.is_index(name)]
    names = [name for name in names if any(table.columns[name])]
    if len(names) <= LIMITS["attributes"]:
        return names
    kept = {table.find(name, "group") for name in (*options.group, *options.bands)}
    kept |= {
        name
        for name in names
        if name_key(name) in GROUP_NAMES or not Column(name, table.columns[name][:20]).is_numeric
    }
    kept |= {names[0], names[-1]}
    notes.append(
        f"Left out {len(names) - len(kept):,} columns of numbers in {table.title}. "
        + Remedy("To take the groups from one of them, set {group}.")
    )
    return [name for name in names if name in kept]


def _records(table: Table, join: Join, names: list[str], notes: list[str]) -> Records:
    records, ids = Records(table.title, unit=table.unit), list(join.ids)
    if ids and TOTAL.fullmatch(ids[-1]) and ids[-1] not in join.keys:
        ids[-1] = ""
    if missing := _NO_ID.intersection(ids).difference(join.keys):
        # No edge names it. It may yet be a code among others, as Namibia's is, or in an export.
        is_code = all(re.fullmatch("[A-Z]{2,4}", node) for node in ids if node)
        is_export = {"id", "group"} <= set(table.header)
        if not (is_code or is_export) or any(ids.count(node) > 1 for node in missing):
            ids = ["" if node in missing else node for node in ids]
        else:
            marks = Private(listed(sorted(missing)))
            note = Note("Read {} in {} as the id of a node. ", marks, table.title)
            notes.append(doubt(note + "If it means that there is none, remove the row."))
    columns = (table.columns[name] for name in names)
    for node, line, *values in zip(ids, table.lines, *columns, strict=True):
        if node:
            records.add_node(node, dict(zip(names, values, strict=True)), line)
    if blank := ids.count(""):
        notes.append(Note("Skipped {} with no id in {}.", counted(blank, "row"), table.title))
    return records


def _join_nodes(
    raw: RawGraph, table: Table, join: Join, options: ReadOptions, noun: str
) -> RawGraph:
    """The graph with the table's columns as attributes, and its further nodes as isolated ones."""
    notes = list(raw.notes)
    records = _records(table, join, _attribute_names(table, join, options, notes), notes)
    columns = records.node_columns()
    keys = join.keys
    matches = match_ids(keys, records.positions, loose=options.loose_ids)
    matches |= {key: node for key, node in join.aliases.items() if node in records.positions}
    if options.loose_ids is None:
        lost = [key for key in keys if key not in matches]
        check_spelling(raw.name, lost, table.title, records.positions)

    # The table's rows come first; then the nodes that it lacks.
    ids = list(records.positions)
    if respelled := [key for key, match in matches.items() if key != match]:
        count = counted(len(respelled), "id")
        example = Private(f"{quoted(respelled[0])} and {quoted(matches[respelled[0]])}")
        notes.append(Note("Matched {} written in two ways, as {}.", count, example))
        if len(set(map(plain_form, ids))) == len(ids):
            ids = list(map(plain_form, ids))
    only_counts = raw.numbered and all(map(str.isdigit, raw.ids))
    keeps_own_ids = keys is not raw.ids and not only_counts
    position = np.empty(len(raw.ids), dtype=np.int64)
    absent = []
    for at, key in enumerate(keys):
        position[at] = records.positions[matches[key]] if key in matches else len(ids)
        if key not in matches:
            absent.append(key)
            ids.append(raw.ids[at] if keeps_own_ids else key)
        elif keeps_own_ids:
            ids[position[at]] = raw.ids[at]
    if len(set(ids)) < len(ids):
        raise FairvizError(
            f"{table.title}: some rows name a node of {raw.name} by its id and others by its "
            "label. " + Remedy("Use one of the two throughout, and set {id} to that column.")
        )
    if absent:
        notes.append(
            f"{table.title} has no row for {counted(len(absent), noun)} of {raw.name} "
            + Note("({}).", Private(listed(absent, most=4)))
        )

    attributes = {name: values + [""] * len(absent) for name, values in columns.items()}
    conflicts = dict(records.conflicts)
    for name, values in raw.attributes.items():
        spread = [""] * len(ids)
        for at, value in zip(position.tolist(), values, strict=True):
            spread[at] = spread[at] or value
        own_name = name
        if name in attributes:
            own_name = unused_name(f"{name} (in {raw.name})", attributes)
            note = Note(
                "Both files have {}; that of {} keeps the name.", Columns(name), table.title
            )
            notes.append(note)
        attributes[own_name] = spread
        if name in raw.conflicts:
            conflicts[own_name] = raw.conflicts[name]
    is_item = raw.is_item
    if is_item is not None:
        is_item = np.isin(np.arange(len(ids)), position[is_item])
    return replace(
        raw,
        ids=ids,
        is_item=is_item,
        ends=position[raw.ends],
        attributes=attributes,
        nodes_name=table.title,
        conflicts=conflicts,
        default_group=next(iter(columns)) if len(columns) == 1 and raw.attributes else None,
        notes=(*notes, *records.notes),
    )


def join_items(items: RawGraph, grid: Grid, options: ReadOptions, *, has_order: bool) -> RawGraph:
    """The items with the columns of their own table, to which the nodes' options do not apply."""
    wanted = (options.item_group, options.item_category)
    group = tuple(name for name in wanted if name and name != NO_COLUMN)
    own = Plan(ReadOptions(group=group))
    try:
        table = node_table(grid, own, items)
        named = usual_name(table.header, ("id",)) or side_column(table.header, "item")
        own = Plan(ReadOptions(id=named, loose_ids=options.loose_ids))
        joined = join_table(items, table, own, has_order=has_order, noun="item")
    except FairvizError as error:
        if any("loose_ids" in one.options for one in getattr(error, "answers", ())):
            raise
        if (problem := as_note(error._note)).code == DAMAGED_ROW:
            raise FairvizError(getattr(error, "problem", problem)) from None
        raise FairvizError(
            problem.cause
            + Remedy(" The table for {items} needs a header, ")
            + "and a column 'id' that names the items as the edges do."
        ) from None
    notes = (
        note.cause if note not in items.notes and note.options & _OF_NODES_ONLY else note
        for note in map(as_note, joined.notes)
    )
    joined = replace(joined, notes=tuple(notes))
    return with_flags_as_categories(joined) if table.has_header else joined

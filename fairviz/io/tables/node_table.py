"""A table with a node a row: finding its ids, and joining it to the edges."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fairviz.errors import FairvizError
from fairviz.io.cleaning.ids import match_ids, plain_form, without_three_zeros
from fairviz.io.cleaning.names import folded, match_name, name_key, unused_name, usual_name
from fairviz.io.cleaning.numbers import is_number
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.cleaning.records import Records
from fairviz.io.limits import check_limit
from fairviz.io.options import ReadOptions
from fairviz.io.tables.header import as_table
from fairviz.io.tables.table import SAMPLE, TOTAL, Grid, Row, Table, filled, used_width
from fairviz.wording import counted, listed, quoted

ID_NAMES = (
    "id", "nodeid", "node", "vertexid", "vertex", "userid", "personid", "employeeid", "identifier",
    "key", "name", "user", "username", "person", "label",
)  # fmt: skip
_GROUP_NAMES = ("group", "gender", "sex", "team", "class", "community", "partition")


def possible_ids(grid: Grid) -> set[str]:
    """The plain forms in every column that could hold the ids, before the header is known."""
    check_limit("nodes", len(grid.rows) - SAMPLE, grid.title)
    sample = replace(grid, rows=grid.rows[:SAMPLE])
    width = min(max(map(used_width, sample.rows)), 30)
    variety = [len(set(sample.cells(at)) - {""}) for at in range(width)]
    columns = [at for at in range(width) if variety[at] >= 0.8 * max(variety)]
    found = {plain_form(cell) for at in columns for cell in grid.cells(at) if cell}
    return {cell for cell in found if len(cell) != 2 or cell.lower() != "id"}


def node_table(grid: Grid, options: ReadOptions, raw: RawGraph | None) -> Table:
    """The grid under its header."""
    wanted = [name for name in (options.id, *options.group) if name and not is_number(name)]
    header = options.nodes_header
    if raw is not None and header is None and all(len(row) == 1 for row in grid.rows[:SAMPLE]):
        header = grid.has_header or len(grid.rows) == len(raw.ids) + 1

    def usual(row: Row) -> int:
        named = sum(bool(match_name(name, row[:200])) for name in wanted)
        common = sum(bool(usual_name(row[:200], names)) for names in (ID_NAMES, _GROUP_NAMES))
        return named + common if filled(row) > 1 or not row[0] else 0

    return as_table(
        grid,
        usual=usual,
        known=set(map(plain_form, raw.ids)) if raw else (),
        header=header,
        skip_rows=options.nodes_skip_rows,
        option="nodes-",
    )


@dataclass(frozen=True)
class Link:
    """How the table's rows find their nodes: `column` holds `keys`; None is by order."""

    column: str | None
    keys: Sequence[str]
    note: str = ""


def _keys(raw: RawGraph) -> dict[str, Sequence[str]]:
    """What a node table might call the nodes, by the words for it in a note."""
    keys = {"": raw.ids}
    for name, values in raw.attributes.items():
        if name_key(name) in ("label", "name") and len(set(values) - {""}) == len(values):
            keys[f"their {quoted(name)}"] = values
    for start in (1, 0) if raw.numbered else ():
        keys[f"their number, counted from {start}"] = [str(start + n) for n in range(len(raw.ids))]
    return keys


def _loose(text: str) -> str:
    return folded(plain_form(text)).lstrip("0")


def _near_miss(ids: Collection[str], others: Collection[str]) -> str:
    """Points out ids that fail to match only by case or leading zeros."""
    loose = {_loose(other): other for other in others}
    near = [(node, loose[_loose(node)]) for node in ids if _loose(node) in loose]
    if not near:
        return ""
    return (
        f" Ids are text, so {quoted(near[0][0])} is not {quoted(near[0][1])} "
        f"({counted(len(near), 'such id')}): spell them alike if they are the same node."
    )


def _by_order(table: Table, raw: RawGraph, is_listing: bool) -> Link | None:
    count = len(table.rows)
    note = f"Gave the rows of {table.title} to the nodes in order."
    if not is_listing and count == len(raw.ids):
        return Link(None, raw.ids, note)
    for start in (1, 0) if is_listing and len(table.header) == 1 else ():
        numbers = [str(start + at) for at in range(count)]
        if set(raw.ids) <= set(numbers):
            return Link(None, numbers, f"{note[:-1]}, counted from {start}.")
    return None


def choose_link(table: Table, raw: RawGraph, wanted: str | None, *, is_listing: bool) -> Link:
    """The column whose values name the most nodes. A listing of edges has no order of nodes."""
    names = [table.find(wanted, "--id")] if wanted else list(table.header)
    distinct = {name: set(without_three_zeros(table.columns[name])) - {""} for name in names}
    if not wanted:  # A column of groups may hold a few numbers that are ids too.
        most = max(map(len, distinct.values()), default=0)
        names = [n for n in names if 2 * len(distinct[n]) > most and len(table.header) > 1]
    scores: dict[str, tuple[int, Link]] = {}
    for name in names:
        for words, keys in _keys(raw).items():
            score = len(match_ids(keys, distinct[name]))
            if score > scores.get(name, (0,))[0]:
                note = words and f"Found the nodes of {table.title} by {words}."
                scores[name] = (score, Link(name, keys, note))
    best = max((score for score, _ in scores.values()), default=0)
    if not wanted and ((raw.numbered and 2 * best < len(raw.ids)) or len(table.header) == 1):
        if link := _by_order(table, raw, is_listing):
            named = usual_name(names, ID_NAMES)
            if named and len(distinct[named]) == len(table.rows):
                return Link(named, table.columns[named], link.note)
            return link
        if len(table.header) == 1:
            raise FairvizError(
                f"{table.title}: its one column of {counted(len(table.rows), 'value')} cannot be "
                f"matched to the {counted(len(raw.ids), 'node')} of {raw.name}. Give each node a "
                "row with its id and group, or set --separator if columns were not told apart."
            )
    if not best:
        column = usual_name(distinct, ID_NAMES) or next(iter(distinct), "")
        theirs = [value for value in table.columns.get(column, ()) if value]
        raise FairvizError(
            f"{raw.name} and {table.title} share no node id: the first has "
            f"{listed(raw.ids, most=3)} and the second {listed(theirs, most=3) or 'none'}."
            f"{_near_miss(raw.ids, theirs)} Check that the files belong together, or set --id."
        )

    good = [name for name in scores if 2 * scores[name][0] > best]
    named = usual_name(good, ID_NAMES[:10])
    if wanted or named or (not table.has_header and table.header[0] in good):
        return scores[named or good[0]][1]
    # Row numbers often match by accident, so a column that does nearly as well comes first.
    own = [name for name in table.header if not table.is_index(name)]
    good = [n for n in good if n in own and len(own) > 1 and scores[n][0] >= 0.9 * best] or good
    top = max(scores[name][0] for name in good)
    tied = [name for name in good if scores[name][0] == top]
    tied = [name for name in tied if name not in own][:1] or tied
    if any(table.columns[name] != table.columns[tied[0]] for name in tied):
        raise FairvizError(
            f"{table.title}: the ids could be in {listed(tied)}. Set --id to one of them."
        )
    link = scores[tied[0]][1]
    note = f"Took the ids of {table.title} from {quoted(tied[0])}. To use another, set --id."
    return replace(link, note=link.note or ("" if usual_name(tied, ID_NAMES) else note))


def _records(table: Table, link: Link, notes: list[str]) -> Records:
    records = Records(table.title, unit=table.unit)
    names = [
        name
        for name in table.header
        if name != link.column and not table.is_index(name) and any(table.columns[name])
    ]
    ids = link.keys if link.column is None else without_three_zeros(table.columns[link.column])
    if ids and TOTAL.fullmatch(ids[-1]) and ids[-1] not in link.keys:
        ids = [*ids[:-1], ""]
    columns = (table.columns[name] for name in names)
    for node, line, *values in zip(ids, table.lines, *columns, strict=True):
        if node:
            records.add_node(node, dict(zip(names, values, strict=True)), line)
    if blank := ids.count(""):
        notes.append(f"Skipped {counted(blank, 'row')} with no id in {table.title}.")
    return records


def join_nodes(raw: RawGraph, table: Table, link: Link) -> RawGraph:
    """The graph with the table's columns as attributes, and its further nodes as isolated ones."""
    notes = [*raw.notes, *table.notes, *filter(None, [link.note])]
    records = _records(table, link, notes)
    columns = records.node_columns()
    keys = raw.ids if link.column is None else link.keys
    matches = match_ids(keys, records.positions)

    # The table's rows come first; then the nodes that it lacks.
    ids = list(records.positions)
    if respelled := [key for key, found in matches.items() if key != found]:
        example = f"{quoted(respelled[0])} and {quoted(matches[respelled[0]])}"
        notes.append(f"Matched {counted(len(respelled), 'id')} written in two ways, as {example}.")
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
            "label. Use one of the two throughout, and set --id to that column."
        )
    if absent:
        unused = set(records.positions) - set(matches.values())
        notes.append(
            f"{table.title} has no row for {counted(len(absent), 'node')} of {raw.name} "
            f"({listed(absent, most=4)}).{_near_miss(absent, sorted(unused))}"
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
            notes.append(f"Both files have {quoted(name)}; that of {table.title} keeps the name.")
        attributes[own_name] = spread
        if name in raw.conflicts:
            conflicts[own_name] = raw.conflicts[name]
    return replace(
        raw,
        ids=ids,
        ends=position[raw.ends],
        attributes=attributes,
        nodes_name=table.title,
        conflicts=conflicts,
        default_group=next(iter(columns)) if len(columns) == 1 and raw.attributes else None,
        notes=(*notes, *records.notes),
    )

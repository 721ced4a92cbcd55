"""A table with an edge a row, and perhaps the groups beside each end."""

from collections.abc import Collection

import numpy as np

from fairviz.errors import FairvizError
from fairviz.io.cleaning.factorize import factorize
from fairviz.io.cleaning.ids import has_lost_digits, plain_form, without_three_zeros
from fairviz.io.cleaning.marks import KIND_COLUMN, marked_kind
from fairviz.io.cleaning.names import name_key, usual_name
from fairviz.io.cleaning.numbers import is_number
from fairviz.io.cleaning.raw import Lines, RawGraph
from fairviz.io.cleaning.records import Records
from fairviz.io.cleaning.vocabulary import mentions
from fairviz.io.limits import LIMITS, check_limit
from fairviz.io.options import BY_ROWS, NO_COLUMN, ReadOptions
from fairviz.io.tables.column_pairs import beside_ends
from fairviz.io.tables.table import TOTAL, Table, filled
from fairviz.notes import Columns, Note, Private, Remedy
from fairviz.wording import counted, quoted


def ends_of(table: Table, options: ReadOptions) -> tuple[str, str]:
    source = table.find(str(options.source_column), "source_column")
    if source == (target := table.find(str(options.target_column), "target_column")):
        raise FairvizError(
            f"{table.title}: both ends are the column {quoted(source)}. "
            + Remedy("Set {source_column} and {target_column} to two different columns.")
        )
    return source, target


def _without_footer(
    table: Table, source: str, target: str, known: Collection[str], notes: list[str]
) -> Table:
    """The table without its total or closing remarks. Other rows with one end name a lone node."""
    sources, targets = table.columns[source], table.columns[target]
    last = len(sources) - 1
    has_total = last > 0 and TOTAL.fullmatch(sources[last]) and sources[last] not in known
    has_total = has_total and sources.count(sources[last]) + targets.count(sources[last]) == 1
    if not has_total and all(sources) and all(targets):
        return table
    half = [at for at in range(last + 1) if not (sources[at] and targets[at])]
    half += [last] if has_total and last not in half else []
    if len(half) == len(sources):
        raise FairvizError(
            f"{table.title}: no row has a value in both {quoted(source)} and {quoted(target)}. "
            + Remedy("Fill them in, or set {source_column} and {target_column} to other columns.")
        )
    footer = set()
    for from_last, at in enumerate(reversed(half)):
        end = sources[at] or targets[at]
        if not end or plain_form(end) in known:
            continue
        is_complete = len(table.rows[at]) > 1 or table.separator is None
        is_described = not known and filled(table.rows[at]) > 1 and not (has_total and at == last)
        if at == last - from_last and not is_number(end[:1]) and not is_described:
            footer.add(at)
        elif not is_complete:
            raise FairvizError(
                Note("{}: {} is only one end of an edge. ", table.place(at), Private(quoted(end)))
                + Remedy("Add the other, remove the row, ")
                + Remedy("or set {separator} if the row uses another one.")
            )
    rows, first = counted(len(half), "row"), table.place(half[0])
    notes.append(Note("Found no edge in {} without two ends (the first is {}).", rows, first))
    return table.take([at for at in range(last + 1) if at not in footer]) if footer else table


def _node_ids(
    table: Table, written: list[str], known: Collection[str], notes: list[str]
) -> list[str]:
    """For each id as written, the node's id: 7.0 is 7 if the table also writes 7."""
    check_limit("nodes", len(written), table.title)
    for text in written:
        if has_lost_digits(text):
            at = next(at for at, row in enumerate(table.rows) if text in row)
            raise FairvizError(
                f"{table.place(at)}: the id {quoted(text)} is a long number that has lost digits, "
                "so different nodes may share it. Export the ids again as text."
            )
    written = without_three_zeros(written)
    if known:  # The node table decides which spellings are the same node.
        return written
    forms = {text: form for text in written if (form := plain_form(text)) != text}
    if set(forms.values()).isdisjoint(written):
        return written
    example = (Private(quoted(text)) for text in next(iter(forms.items())))
    notes.append(Note("Read {} like {} as {}.", counted(len(forms), "id"), *example))
    return [forms.get(text, text) for text in written]


def _beside(table: Table, ends: tuple[str, str], options: ReadOptions) -> list[tuple[str, ...]]:
    """The attribute's name, and its column for each end, which is "" if there is none."""
    chosen = {"source_group": options.source_group, "target_group": options.target_group}
    if any(chosen.values()):
        return [("group", *(table.find(n, option) if n else "" for option, n in chosen.items()))]
    return list(beside_ends(table.header, *ends)) if table.has_header else []


def describe_ends(nodes: Records, name: str, at_end: np.ndarray, table: Table, column: str) -> None:
    """Give each node the values that stand beside it, looking at each different one once."""
    values, codes = factorize(table.columns[column])
    ids = list(nodes.positions)
    for row in np.sort(np.unique(at_end * len(values) + codes, return_index=True)[1]).tolist():
        if at_end[row] >= 0:
            nodes.describe(ids[at_end[row]], {name: values[codes[row]]}, table.lines[row])


def read_edges(table: Table, options: ReadOptions, known: Collection[str]) -> RawGraph:
    """The edges in the columns of the two ends. Their weights are still one of their attributes."""
    ends = ends_of(table, options)
    check_limit("attributes", len(table.header), table.title)
    notes: list[str] = []
    table = _without_footer(table, *ends, known, notes)
    written, codes = factorize([*table.columns[ends[0]], *table.columns[ends[1]]])
    names = _node_ids(table, written, known, notes)
    positions = {node: at for at, node in enumerate(dict.fromkeys(filter(None, names)))}
    pairs = np.array([positions.get(name, -1) for name in names], np.int64)[codes].reshape(2, -1)

    nodes = Records(table.title, unit=table.unit)
    beside: list[str] = []
    for name, *columns in _beside(table, ends, options):
        nodes.positions = positions
        beside += columns
        for at_end, column in zip(pairs, columns, strict=True):
            if column:
                describe_ends(nodes, name, at_end, table, column)
    is_edge = pairs.min(axis=0) >= 0
    edges = table if is_edge.all() else table.take(np.flatnonzero(is_edge).tolist())

    others = [n for n in table.header if n not in (*ends, *beside) and not table.is_index(n)]
    is_directed = table.declared.is_directed
    has_roles = is_directed is None and any(mentions(end, "direction") for end in ends)
    directed = int(is_edge.sum()) if is_directed or has_roles else 0
    is_undirected = np.ones(is_edge.sum(), dtype=bool) if is_directed is False else None
    kind = usual_name(others, ("type",))
    if kind and {v.lower() for v in set(edges.columns[kind])} <= {"directed", "undirected", ""}:
        kinds = np.array([value.lower() for value in edges.columns[kind]], dtype=object)
        directed, is_undirected = int((kinds == "directed").sum()), kinds == "undirected"
        others.remove(kind)  # Gephi's column, which would be false of the undirected graph
    marks = set(table.columns.get(KIND_COLUMN, ())) - {""}
    if declared_kind := marked_kind(marks.pop()) if len(marks) == 1 else None:
        others.remove(KIND_COLUMN)
        beside.append(KIND_COLUMN)
    kept = [name for name in others if name_key(name) != "id" and any(edges.columns[name])]
    for option, wanted in (("weight", options.weight), ("linked", options.linked)):
        if isinstance(wanted, str) and (option, wanted) not in (
            ("linked", NO_COLUMN),
            ("weight", BY_ROWS),
        ):
            kept.append(table.find(wanted, option))
    kept += [table.find(options.time, "time")] if options.time else []
    if unused := [n for n in table.header if n not in (*ends, *beside, *kept, kind)]:
        skipped = Columns(unused, most=4)
        notes.append(Note("Did not use {} of {}: empty, or row ids.", skipped, table.title))
    return RawGraph(
        name=table.title,
        ids=list(positions),
        ends=pairs.T[is_edge],
        directed=directed,
        is_undirected=is_undirected,
        two_modes=table.declared.two_modes,
        declared_kind=declared_kind,
        declared_ids=[str(at + 1) for at in range(min(table.declared.node_count, LIMITS["nodes"]))],
        attributes=nodes.node_columns(),
        edge_attributes={name: edges.columns[name] for name in kept},
        edge_lines=Lines(edges.title, edges.unit, edges.lines),
        conflicts=nodes.conflicts,
        notes=tuple(notes),
    )

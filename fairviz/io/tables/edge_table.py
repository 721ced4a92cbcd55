"""A table with an edge a row, and perhaps the groups beside each end."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from fairviz.errors import FairvizError
from fairviz.graph.ids import has_lost_digits, plain_form
from fairviz.graph.limits import check_limit
from fairviz.graph.names import match_name, name_key, usual_name
from fairviz.graph.numbers import is_number
from fairviz.graph.raw import RawGraph
from fairviz.graph.records import WEIGHT_NAMES, Records, choose_weight
from fairviz.graph.wording import counted, listed, quoted
from fairviz.io.options import ReadOptions
from fairviz.io.tables.column_pairs import beside_ends, column_pairs, usual_ends
from fairviz.io.tables.header import as_table
from fairviz.io.tables.table import SAMPLE, TOTAL, Grid, Row, Table


def edge_table(grid: Grid, options: ReadOptions, known: Collection[str]) -> Table:
    """The grid under its header. `known` holds the ids of the node table, if there is one."""
    wanted = [name for name in (options.source_column, options.target_column) if name]

    def usual(row: Row) -> int:
        named = sum(not is_number(name) and bool(match_name(name, row)) for name in wanted)
        return 2 * named + 2 * bool(usual_ends(row))

    return as_table(
        grid, usual=usual, known=known, header=options.header, skip_rows=options.skip_rows
    )


def _known_share(values: Sequence[str], known: Collection[str]) -> float:
    sample = [value for value in values[: 10 * SAMPLE] if value]
    return sum(plain_form(value) in known for value in sample) / max(len(sample), 1)


def _guess_ends(table: Table, known: Collection[str], weight: object) -> list[str]:
    names = [name for name in table.header if not table.is_index(name) and name != weight]
    names = [name for name in names if name_key(name) not in WEIGHT_NAMES[:3]]
    if len(names) <= 2:
        return names
    shares = {name: _known_share(table.columns[name], known) for name in names}
    if not table.has_header and (not known or min(shares[names[0]], shares[names[1]]) > 0.5):
        counts = table.columns[names[0]][:SAMPLE]
        is_counter = len(counts) > 5 and counts == list(map(str, range(len(counts))))
        # Row numbers before two columns of ids look like a tree with whole weights.
        is_varied = 2 * len(set(table.columns[names[2]][:SAMPLE])) > len(counts)
        is_text = not is_number(table.columns[names[2]][0])
        is_third_end = shares[names[2]] > 0.9 and (is_text or (is_counter and is_varied))
        return [] if is_third_end else names[:2]
    matching = [name for name in names if shares[name] > 0.5]
    for _, source, target in column_pairs(names) if table.has_header else ():
        if {source, target} <= set(matching) or (not known and [source, target] == names[:2]):
            return [source, target]
    matching = [name for name in matching if name_key(name) not in ("id", *WEIGHT_NAMES)]
    if len(matching) == 2:
        return matching
    return names[:2] if len(names) == 3 and name_key(names[2]) in WEIGHT_NAMES else []


def choose_ends(
    table: Table, options: ReadOptions, known: Collection[str], notes: list[str]
) -> tuple[str, str]:
    """The columns of the two ends."""
    source = options.source_column and table.find(options.source_column, "--source")
    target = options.target_column and table.find(options.target_column, "--target")
    if not (source and target):
        usual = usual_ends(table.header) if table.has_header else None
        guess = list(usual or _guess_ends(table, known, options.weight))
        if len(table.header) < 2:
            raise FairvizError(
                f"{table.title}: there is only one column, {listed(table.header)}, and an edge "
                "needs two ends. If another character parts the columns, set --separator."
            )
        if len(guess) < 2:
            raise FairvizError(
                f"{table.title}: it is not clear which columns hold the two ends of an edge. Set "
                f"--source and --target to two of {listed(table.header)}; for a matrix, --layout."
            )
        source = source or next(name for name in guess if name != target)
        target = target or next(name for name in reversed(guess) if name != source)
        if not usual and (table.has_header or len(table.header) > 2):
            notes.append(
                f"Took {quoted(source)} and {quoted(target)} of {table.title} as the two ends. "
                "To choose others, set --source and --target."
            )
    if source == target:
        raise FairvizError(
            f"{table.title}: both ends are the column {quoted(source)}. "
            "Set --source and --target to two different columns."
        )
    return source, target


def _weight_column(
    table: Table, others: list[str], wanted: str | bool | None, notes: list[str]
) -> str | None:
    if isinstance(wanted, str):
        return table.find(wanted, "--weight")
    if table.has_header or wanted is False:
        return choose_weight({n: table.columns[n] for n in others}, wanted, table.title, notes)
    values = [value for value in table.columns[others[0]][:SAMPLE] if value] if others else []
    if 2 * sum(map(is_number, values)) <= len(values):
        return None
    if all(re.fullmatch(r"\d{9,}(\.\d+)?|(19|20)\d\d", value) for value in values):
        raise FairvizError(
            f"{table.place(0)}: {quoted(values[0])} in {others[0]} could be a weight or a time. "
            f"Set --weight to {table.header.index(others[0]) + 1}, or set --no-weights."
        )
    notes.append(f"Took the weights from {others[0]}. To ignore them, set --no-weights.")
    return others[0]


def _without_half_rows(
    table: Table, source: str, target: str, known: Collection[str], notes: list[str]
) -> tuple[Table, list[int]]:
    """The table without rows that lack an end, and those of them that name a lone node."""
    sources, targets = table.columns[source], table.columns[target]
    last = len(sources) - 1
    has_total = last > 0 and TOTAL.fullmatch(sources[last]) and sources[last] not in known
    has_total = has_total and sources.count(sources[last]) + targets.count(sources[last]) == 1
    if not has_total and "" not in sources and "" not in targets:
        return table, []
    kept = [at for at in range(last + (not has_total)) if sources[at] and targets[at]]
    half = sorted(set(range(last + 1)) - set(kept))
    if not kept:
        raise FairvizError(
            f"{table.title}: no row has a value in both {quoted(source)} and {quoted(target)}. "
            "Fill them in, or set --source and --target to other columns."
        )
    lone = []
    for at in half:
        end = sources[at] or targets[at]
        is_footer = at > kept[-1] and not is_number(end[:1])
        is_complete = len(table.rows[at]) > 1 or table.separator is None
        if plain_form(end) in known or (end and is_complete and not is_footer):
            lone.append(at)
        elif end and not is_footer:
            raise FairvizError(
                f"{table.place(at)}: {quoted(end)} is only one end of an edge. Add the other, "
                "remove the row, or set --separator if the row uses another one."
            )
    notes.append(
        f"Found no edge in {counted(len(half), 'row')} without two ends "
        f"(the first is {table.place(half[0])})."
    )
    rows, lines = [table.rows[at] for at in kept], [table.lines[at] for at in kept]
    return replace(table, rows=rows, lines=lines), lone


def _node_names(
    table: Table, ends: tuple[str, str], known: Collection[str], notes: list[str]
) -> dict[str, str]:
    """For each id as written, the node's id: 7.0 is 7 if the table also writes 7."""
    written = dict.fromkeys(chain(*(table.columns[end] for end in ends)))
    check_limit("nodes", len(written), table.title)
    forms = {text: form for text in written if (form := plain_form(text)) != text}
    for text in written:
        if "+" in text and has_lost_digits(text):
            at = next(at for at, row in enumerate(table.rows) if text in row)
            raise FairvizError(
                f"{table.place(at)}: the id {quoted(text)} is a long number that has lost digits, "
                "so different nodes may share it. Export the ids again as text."
            )
    # With a node table, that decides which spellings are the same node.
    if known or not any(form in written for form in forms.values()):
        forms = {}
    if forms:
        text, form = next(iter(forms.items()))
        notes.append(f"Read {counted(len(forms), 'id')} like {quoted(text)} as {quoted(form)}.")
    return {text: forms.get(text, text) for text in written if text}


def _beside(table: Table, ends: tuple[str, str], options: ReadOptions) -> list[tuple[str, ...]]:
    """The attribute's name, and its column for each end, which is "" if there is none."""
    chosen = (options.source_group, options.target_group)
    if any(chosen):
        flags = ("--source-group", "--target-group")
        found = (table.find(n, flag) if n else "" for n, flag in zip(chosen, flags, strict=True))
        return [("group", *found)]
    return list(beside_ends(table.header, *ends)) if table.has_header else []


def read_edges(
    table: Table, ends: tuple[str, str], options: ReadOptions, known: Collection[str]
) -> RawGraph:
    """The edges in the columns `ends`."""
    notes: list[str] = []
    edges, lone = _without_half_rows(table, *ends, known, notes)
    names = _node_names(edges, ends, known, notes)
    for text in (table.columns[end][at] for at in lone for end in ends):
        if text:
            names.setdefault(text, names.get(plain_form(text), text))
    positions = {node: at for at, node in enumerate(dict.fromkeys(names.values()))}
    position = {text: positions[node] for text, node in names.items()}
    count = len(edges.rows)
    pairs = [np.fromiter(map(position.get, edges.columns[end]), np.int64, count) for end in ends]

    nodes = Records(table.title, unit=table.unit)
    beside: list[str] = []
    for stem, *columns in _beside(table, ends, options):
        if not beside:
            for node in positions:
                nodes.add_node(node, {})
        beside += columns
        for end, column in zip(ends, columns, strict=True):
            seen = zip(table.columns[end], table.columns[column] if column else (), strict=False)
            for (text, value), line in dict(zip(seen, table.lines, strict=False)).items():
                if text in names:
                    nodes.describe(names[text], {stem: value}, line)

    others = [n for n in table.header if n not in (*ends, *beside) and not table.is_index(n)]
    weight, weights = _weight_column(edges, others, options.weight, notes), None
    if weight is not None:
        remedy = "Correct it, choose another column with --weight, or set --no-weights."
        weights = edges.numbers(weight, what="the weight", remedy=remedy, decimal=options.decimal)
    directed, kind = 0, usual_name(others, ("type",))
    if kind and {v.lower() for v in set(edges.columns[kind])} <= {"directed", "undirected", ""}:
        directed = sum(value.lower() == "directed" for value in edges.columns[kind])
        others.remove(kind)  # Gephi's column, which would be false of the undirected graph
    return RawGraph(
        name=table.title,
        ids=list(positions),
        ends=np.column_stack(pairs),
        weights=weights,
        weight_name=weight,
        directed=directed,
        attributes=nodes.node_columns(),
        edge_attributes={
            name: edges.columns[name]
            for name in others
            if name != weight and name_key(name) != "id" and any(edges.columns[name])
        },
        edge_place=edges.place,
        conflicts=nodes.conflicts,
        notes=tuple(notes),
    )

"""The one path from any source's listing to a `Graph`, with a note for each step."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from fairviz.errors import FairvizError
from fairviz.graph.history import spoken_time
from fairviz.graph.kinds import CATEGORY, Kind
from fairviz.graph.model import Graph, canonical_key, group_key
from fairviz.graph.views import edge_list, from_edge_list
from fairviz.io.cleaning.edges import checked_weights, count_one_way, first_times, simple_edges
from fairviz.io.cleaning.factorize import factorize
from fairviz.io.cleaning.grouping import Grouping, assign_groups, without_old_grouping
from fairviz.io.cleaning.items import Items, describe_items, no_items
from fairviz.io.cleaning.marks import marked_kind
from fairviz.io.cleaning.names import check_calculated
from fairviz.io.cleaning.numbers import is_number
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.limits import LIMITS, check_limit
from fairviz.notes import Groups, Note, Private, Remedy, doubt
from fairviz.wording import counted, listed, quoted

# Below this size a group's figures rest on too few nodes to say much.
TINY_GROUP = 10
# The code of the note that many links lose their direction.
ONE_WAY = "one-way links"
# And that of a refusal which no choice of groups would end.
NO_EDGES = "no edges"
_SENTENCES = {
    Kind.UNDIRECTED: "{} is linked to {}",
    Kind.DIRECTED: "{} follows {}",
    Kind.TWO_MODE: "The person {} has the item {}",
}


def tiny_groups(graph: Graph) -> list[str]:
    """The groups that are small in themselves and beside the largest."""
    sizes = graph.group_sizes
    largest = max(sizes.values())
    return [name for name, n in sizes.items() if n == 1 or (n < TINY_GROUP and 4 * n <= largest)]


def _group_names(labels: Sequence[str], title: str, place: str) -> tuple[str, ...]:
    names = set(labels) - {""}
    if len(names) > LIMITS["groups"]:
        other_way = Remedy("merge the small ones with {merge_below}")
        if all(map(is_number, names)):
            other_way = Remedy("cut the numbers into bands with {bands}")
        raise FairvizError(
            f"{place}: {quoted(title)} gives {len(names):,} groups, and the limit is "
            f"{LIMITS['groups']}. "
            + Remedy("Choose another column with {group}, or {}.", other_way)
        )
    if len(names) < 2:
        given = Note("only one group, {}", Groups(names)) if names else "no node a group"
        raise FairvizError(
            Note("{}: {} gives {}. ", place, quoted(title), given)
            + Remedy("Fairness compares at least two groups: choose another column with {group}.")
        )
    return tuple(sorted(names, key=group_key))


def _picked(values: Sequence[str], positions: list[int] | np.ndarray) -> tuple[str, ...]:
    distinct, codes = factorize(values)
    return tuple(np.array(distinct, dtype=object)[codes[positions]].tolist())


def restated(raw: RawGraph, row: int, labels: Sequence[str] = ()) -> str:
    """One row as a sentence. `labels` are the groups of the nodes and then of any items."""
    ends = raw.ends[row] + [0, len(raw.ids) * raw.kind.has_items]
    first, second = (
        node[:60] + f" ({'group ' * is_number(label)}{label[:60]})" * bool(label)
        for node, label in zip(
            raw.end_ids(row), (labels[end] if labels else "" for end in ends), strict=True
        )
    )
    weight = np.nan if raw.weights is None else raw.weights[row]
    is_plain = np.isnan(weight) or (weight == 1 and not raw.weight_name)
    place = f"{raw.edge_lines.line(row).capitalize()}: " if raw.edge_lines else ""
    when = f" ({spoken_time(raw.times[row])})" if raw.time_name and raw.times[row] else ""
    ending = "." if is_plain else f", weight {weight:,.10g}."
    return place + _SENTENCES[raw.kind].format(first, second) + when + ending


def _both_ways(raw: RawGraph) -> RawGraph:
    """The listing with the way back of each edge that it declares to have no direction."""
    if raw.is_undirected is None or not raw.is_undirected.any():
        return raw
    back = np.flatnonzero(raw.is_undirected & (raw.ends[:, 0] != raw.ends[:, 1]))
    text = (
        f"{raw.name} gives {counted(len(back), 'edge')} no direction, so at each of them both "
        "nodes follow each other."
    )
    note = doubt(Note.of(text, code="both directions"))
    doubled = raw.with_rows(np.r_[np.arange(len(raw.ends)), back])
    ends = np.r_[raw.ends, raw.ends[back, ::-1]]
    return replace(doubled, ends=ends, is_undirected=None, notes=(*raw.notes, note))


def _direction_notes(raw: RawGraph, one_way: int, pairs: int) -> list[str]:
    """What was lost by reading the edges as undirected."""
    made = Note("Made {} undirected.", counted(raw.directed, "directed edge"))
    notes: list[str] = [made] if raw.directed else []
    # If nearly all are one-way, a file that says nothing may just list each edge once.
    is_many = 0.1 * pairs <= one_way and (raw.directed or one_way <= 0.95 * pairs)
    if is_many and not raw.is_kind_chosen:
        loss = f"Of {counted(pairs, 'linked pair')}, {one_way:,} go in one direction only. "
        remedy = Remedy("To keep who follows whom, read the graph with {kind:directed}.")
        notes.append(Note.of(loss, remedy, code=ONE_WAY))
    return notes


def _columns(
    people: Mapping[str, Sequence[str]], items: Mapping[str, Sequence[str]], counts: tuple[int, int]
) -> dict[str, Sequence[str]]:
    """The attributes of both sides along all nodes."""
    if not counts[1]:
        return dict(people)
    return {
        name: [*people.get(name, [""] * counts[0]), *items.get(name, [""] * counts[1])]
        for name in {**people, **items}
    }


def build_graph(raw: RawGraph, grouping: Grouping) -> Graph:
    """The simple graph on the nodes that have a group and on all items, in canonical order."""
    item_ids = raw.items.ids if raw.items else ()
    ids, first_item = [*raw.ids, *item_ids], len(raw.ids)
    check_limit("nodes", len(ids), raw.name)
    check_calculated(ids, raw.name)
    check_limit("edges", len(raw.ends), raw.name)
    if not len(raw.ends):
        problem = f"{raw.name}: the graph has no edges. Load one that has some."
        raise FairvizError(Note.of(problem, code=NO_EDGES))
    if not raw.items and (grouping.item_group or grouping.item_category):
        raise no_items(raw.name, "item_group" if grouping.item_group else "item_category")
    raw = _both_ways(raw) if raw.kind is Kind.DIRECTED else raw
    notes = without_old_grouping(raw, grouping)
    weights = listed_weights = checked_weights(raw, notes)
    title, labels = assign_groups(raw, grouping, notes)
    groups = _group_names(labels, title, raw.nodes_name or raw.name)
    items = describe_items(raw.items, grouping, notes) if raw.items else Items({}, "", [], [])
    item_labels = items.labels or [""] * len(item_ids)

    people = [at for at, label in enumerate(labels) if label]
    people.sort(key=lambda at: canonical_key(ids[at]))
    item_order = sorted(range(len(item_ids)), key=lambda at: canonical_key(item_ids[at]))
    kept = people + [first_item + at for at in item_order]
    left_out = [at for at, label in enumerate(labels) if not label]
    # Nodes to leave out go last, so that the edges they take with them are counted once each.
    position = np.empty(len(ids), dtype=np.int64)
    position[kept + left_out] = np.arange(len(ids))
    ends = position[raw.ends + np.array([0, first_item * raw.kind.has_items])]
    is_arc = (ends < len(kept)).all(axis=1) & raw.kind.is_symmetric
    if raw.is_undirected is not None and raw.kind.is_symmetric:
        # Then 2–1 repeats 1–2, and is not its way back.
        ends[raw.is_undirected] = np.sort(ends[raw.is_undirected], axis=1)
        is_arc &= ~raw.is_undirected
    is_arc &= True if weights is None else weights > 0
    merging_starts = len(notes)
    pairs, weights, rows = simple_edges(ends, weights, len(ids), raw, notes)
    is_kept = (pairs < len(kept)).all(axis=1)
    if left_out:
        examples = Private(listed(sorted(_picked(ids, left_out), key=canonical_key), most=4))
        who = counted(len(left_out), *(("person", "people") if raw.items else ("node",)))
        edges = counted(int((~is_kept).sum()), "edge")
        notes.append(
            Note("Left out {} with no group ({}) and {} at them. ", who, examples, edges)
            + Remedy("To keep them, set {keep_unknown:True}.")
        )
    if not is_kept.any():
        problem = f"{raw.name}: no edges are left between two different nodes that have a group. "
        remedy = Remedy("Check the columns of the ends ({source_column}, {target_column}) ")
        remedy += Remedy("and of the groups ({group}).")
        raise FairvizError(Note.of(problem, remedy, code=NO_EDGES))

    number = {name: at for at, name in enumerate(groups)}
    item_number = {name: at for at, name in enumerate(items.groups or ("",), len(groups))}
    columns = _columns(
        {**raw.attributes, title: labels}, items.attributes, (first_item, len(item_ids))
    )
    edge_rows, one_way_arcs = rows[is_kept], count_one_way(ends[is_arc], len(kept))
    if raw.kind.is_symmetric:
        notes[merging_starts:merging_starts] = _direction_notes(raw, one_way_arcs, len(edge_rows))
    edge_columns = {name: _picked(cells, edge_rows) for name, cells in raw.edge_attributes.items()}
    has_late_weights = False
    if raw.time_name:
        edge_rows, has_late_weights = first_times(ends, listed_weights, pairs[is_kept], raw)
        times = edge_columns[raw.time_name] = _picked(raw.times, edge_rows)
        if untimed := times.count(""):
            text = f"Found no time for {counted(untimed, 'link')}. Those count as the oldest."
            notes.append(doubt(text))
    shown = np.unique(np.quantile(edge_rows, [0, 0.5, 1], method="lower"))
    return Graph(
        ids=_picked(ids, kept),
        groups=groups,
        membership=np.array(
            [number[labels[at]] for at in people]
            + [item_number[item_labels[at]] for at in item_order]
        ),
        adjacency=from_edge_list(pairs[is_kept], weights[is_kept], len(kept), raw.kind),
        attributes={name: _picked(values, kept) for name, values in columns.items()},
        edge_attributes=edge_columns,
        time_by=raw.time_name,
        _has_late_weights=has_late_weights or (raw.has_late_weights and raw.weights is not None),
        group_by=title,
        name=raw.name,
        notes=tuple(notes),
        examples=tuple(restated(raw, row, [*labels, *item_labels]) for row in shown.tolist()),
        one_way_arcs=one_way_arcs,
        kind=raw.kind,
        item_count=len(item_ids),
        item_groups=items.groups,
        item_group_by=items.group_by,
        item_categories=tuple(items.categories[at] for at in item_order if items.categories),
    )


def _items_as_raw(graph: Graph, ends: np.ndarray) -> RawGraph:
    first = graph.first_item
    columns: dict[str, Sequence[str]] = {n: cells[first:] for n, cells in graph.attributes.items()}
    group_by = (graph.item_group_by or "group") if graph.item_groups else None
    if group_by:
        columns[group_by] = [graph.all_groups[at] for at in graph.membership[first:]]
    if graph.item_categories:
        columns[CATEGORY] = list(map("|".join, graph.item_categories))
    return RawGraph(
        name=graph.name,
        ids=graph.ids[first:],
        ends=ends,
        declared_kind=graph.kind,
        attributes={name: cells for name, cells in columns.items() if any(cells)},
        default_group=group_by,
        default_item_group=group_by,
    )


def as_raw(graph: Graph) -> RawGraph:
    """A finished graph as a listing again, so that it can be grouped another way."""
    pairs, weights = edge_list(graph.adjacency, graph.kind)
    first, has_items = graph.first_item, graph.kind.has_items
    pairs[:, 1] -= first * has_items
    columns = {name: cells[:first] for name, cells in graph.attributes.items()}
    columns = {name: cells for name, cells in columns.items() if any(cells) or not has_items}
    labels = [graph.groups[at] for at in graph.membership[:first]]
    return RawGraph(
        name=graph.name,
        ids=graph.ids[:first],
        ends=pairs,
        weights=weights,
        directed=len(pairs) * (graph.kind is Kind.DIRECTED),
        is_undirected=np.ones(len(pairs), dtype=bool) if graph.kind.is_symmetric else None,
        declared_kind=marked_kind(graph.kind),
        kind=graph.kind,
        items=_items_as_raw(graph, pairs[:, 1:]) if has_items else None,
        attributes={**columns, graph.group_by: labels},
        edge_attributes={n: c for n, c in graph.edge_attributes.items() if n != graph.time_by},
        times=graph.edge_attributes[graph.time_by] if graph.time_by else (),
        time_name=graph.time_by,
        has_late_weights=graph._has_late_weights,
        default_group=graph.group_by,
        notes=graph.notes,
    )

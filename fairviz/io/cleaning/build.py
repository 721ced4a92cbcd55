"""The one path from any source's listing to a `Graph`, with a note for each step."""

from collections.abc import Sequence

import numpy as np

from fairviz.errors import FairvizError
from fairviz.graph.model import Graph, canonical_key
from fairviz.graph.views import edge_list, from_edge_list
from fairviz.io.cleaning.edges import checked_weights, count_one_way, simple_edges
from fairviz.io.cleaning.factorize import factorize
from fairviz.io.cleaning.grouping import Grouping, assign_groups
from fairviz.io.cleaning.numbers import is_number
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.limits import LIMITS, check_limit
from fairviz.wording import counted, listed, quoted

# Below this size a group's figures rest on too few nodes to say much.
TINY_GROUP = 10


def tiny_groups(graph: Graph) -> list[str]:
    """The groups that are small in themselves and beside the largest."""
    sizes = graph.group_sizes
    largest = max(sizes.values())
    return [name for name, n in sizes.items() if n == 1 or (n < TINY_GROUP and 4 * n <= largest)]


def _group_names(labels: Sequence[str], title: str, place: str) -> tuple[str, ...]:
    names = set(labels) - {""}
    if len(names) > LIMITS["groups"]:
        remedy = "merge the small ones with --merge-below"
        if all(map(is_number, names)):
            remedy = "cut the numbers into bands with --bands"
        raise FairvizError(
            f"{place}: {quoted(title)} gives {len(names):,} groups, and the limit is "
            f"{LIMITS['groups']}. Choose another column with --group, or {remedy}."
        )
    if len(names) < 2:
        found = f"only one group, {listed(names)}" if names else "no node a group"
        raise FairvizError(
            f"{place}: {quoted(title)} gives {found}. Fairness compares at least two groups: "
            "choose another column with --group."
        )
    return tuple(sorted(names, key=canonical_key))


def _picked(values: Sequence[str], positions: list[int] | np.ndarray) -> tuple[str, ...]:
    distinct, codes = factorize(values)
    return tuple(np.array(distinct, dtype=object)[codes[positions]].tolist())


def _examples(raw: RawGraph, labels: Sequence[str], rows: np.ndarray) -> tuple[str, ...]:
    """The first, the middle and the last of these rows, as sentences."""
    sentences = []
    for row in np.unique(np.quantile(rows, [0, 0.5, 1], method="lower")).tolist():
        first, second = (
            f"{raw.ids[end][:60]} ({'group ' * is_number(labels[end])}{labels[end][:60]})"
            for end in raw.ends[row]
        )
        weight = np.nan if raw.weights is None else raw.weights[row]
        is_plain = np.isnan(weight) or (weight == 1 and not raw.weight_name)
        place = raw.edge_place(row).removeprefix(raw.name)[2:] if raw.edge_place else ""
        sentences.append(
            f"{place.capitalize()}{': ' * bool(place)}{first} is linked to {second}"
            + ("." if is_plain else f", weight {weight:,.10g}.")
        )
    return tuple(sentences)


def build_graph(raw: RawGraph, grouping: Grouping) -> Graph:
    """The simple undirected graph on the nodes that have a group, in canonical order."""
    check_limit("nodes", len(raw.ids), raw.name)
    check_limit("edges", len(raw.ends), raw.name)
    if not len(raw.ends):
        raise FairvizError(f"{raw.name}: the graph has no edges. Load one that has some.")
    notes = list(raw.notes)
    weights = checked_weights(raw, notes)
    title, labels = assign_groups(raw, grouping, notes)
    groups = _group_names(labels, title, raw.nodes_name or raw.name)

    kept = [at for at, label in enumerate(labels) if label]
    kept.sort(key=lambda at: canonical_key(raw.ids[at]))
    left_out = [at for at, label in enumerate(labels) if not label]
    # Nodes to leave out go last, so that the edges they take with them are counted once each.
    position = np.empty(len(raw.ids), dtype=np.int64)
    position[kept + left_out] = np.arange(len(raw.ids))
    if raw.directed:
        notes.append(f"Made {counted(raw.directed, 'directed edge')} undirected.")
    ends = position[raw.ends]
    is_arc = (ends < len(kept)).all(axis=1)
    if raw.is_undirected is not None:  # Then 2–1 repeats 1–2, and is not its way back.
        ends[raw.is_undirected] = np.sort(ends[raw.is_undirected], axis=1)
        is_arc &= ~raw.is_undirected
    is_arc &= True if weights is None else weights > 0
    pairs, weights, rows = simple_edges(ends, weights, len(raw.ids), notes)
    is_kept = pairs[:, 1] < len(kept)
    if left_out:
        examples = listed(sorted(_picked(raw.ids, left_out), key=canonical_key), most=4)
        notes.append(
            f"Left out {counted(len(left_out), 'node')} with no group ({examples}) and "
            f"{counted(int((~is_kept).sum()), 'edge')} at them. To keep them, set --keep-unknown."
        )
    if not is_kept.any():
        raise FairvizError(
            f"{raw.name}: no edges are left between two different nodes that have a group. "
            "Check the columns of the ends (--source, --target) and of the groups (--group)."
        )

    number = {name: at for at, name in enumerate(groups)}
    edge_rows = rows[is_kept]
    return Graph(
        ids=_picked(raw.ids, kept),
        groups=groups,
        membership=np.array([number[labels[at]] for at in kept]),
        adjacency=from_edge_list(pairs[is_kept], weights[is_kept], len(kept)),
        attributes={
            name: _picked(values, kept)
            for name, values in {**raw.attributes, title: labels}.items()
        },
        edge_attributes={
            name: _picked(values, edge_rows) for name, values in raw.edge_attributes.items()
        },
        group_by=title,
        name=raw.name,
        notes=tuple(notes),
        examples=_examples(raw, labels, edge_rows),
        one_way_arcs=count_one_way(ends[is_arc], len(kept)),
    )


def as_raw(graph: Graph) -> RawGraph:
    """A finished graph as a listing again, so that it can be grouped another way."""
    pairs, weights = edge_list(graph.adjacency)
    labels = [graph.groups[at] for at in graph.membership]
    return RawGraph(
        name=graph.name,
        ids=graph.ids,
        ends=pairs,
        weights=weights,
        is_undirected=np.ones(len(pairs), dtype=bool),
        attributes={**graph.attributes, graph.group_by: labels},
        edge_attributes=graph.edge_attributes,
        default_group=graph.group_by,
        notes=graph.notes,
    )

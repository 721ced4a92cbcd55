"""Parting a listing into people and items, and giving each side its own table."""

from dataclasses import replace

import numpy as np

from fairviz.graph.kinds import Kind
from fairviz.io.cleaning.marks import SIDE
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.options import ReadOptions
from fairviz.io.question import Question, answer
from fairviz.notes import Note, Private, Remedy
from fairviz.wording import quoted

# The listings of people and of items. The `ends` of each are the one column that names it.
Sides = tuple[RawGraph, RawGraph]
_ONE_KIND = answer("all nodes are of one kind", kind=Kind.UNDIRECTED.value)


def side_of(raw: RawGraph, is_on_side: np.ndarray, ends: np.ndarray) -> RawGraph:
    """The marked nodes with the attributes that they have. `ends` are positions in `raw`."""
    side = raw.with_nodes(is_on_side, ends.reshape(-1, 1))
    columns = {name: cells for name, cells in side.attributes.items() if name != SIDE}
    return replace(side, attributes=columns, declared_ids=(), is_item=None)


def sides_by_ends(raw: RawGraph) -> Sides:
    """The first ends and the second ends, whose ids may be the same and mean different things."""
    first, second = (np.bincount(end, minlength=len(raw.ids)) > 0 for end in raw.ends.T)
    return side_of(raw, first | ~second, raw.ends[:, 0]), side_of(raw, second, raw.ends[:, 1])


def sides_of_network(raw: RawGraph) -> Sides:
    """The sides of a source in which an id is one node, wherever it stands."""
    if raw.is_item is None:
        for at in () if raw.two_modes else np.intersect1d(raw.ends[:, 0], raw.ends[:, 1])[:1]:
            raise Question(
                Note("{}: {} starts one edge ", raw.name, Private(quoted(raw.ids[at])))
                + "and ends another, so it is not clear which nodes are people and which are "
                + "items. "
                + Remedy("Give each node the attribute {!r}, 0 for a person ", SIDE)
                + "and 1 for an item.",
                [_ONE_KIND],
            )
        return sides_by_ends(raw)
    is_item = raw.is_item[raw.ends]
    for row in np.flatnonzero(is_item.sum(axis=1) != 1)[:1]:
        ends = Private(" and ".join(quoted(raw.ids[end]) for end in raw.ends[row]))
        raise Question(
            Note("{}: {} are linked, and are on the same side. ", raw.edge_place(row), ends)
            + Remedy("Remove the edge."),
            [_ONE_KIND],
        )
    return (
        side_of(raw, ~raw.is_item, raw.ends[~is_item]),
        side_of(raw, raw.is_item, raw.ends[is_item]),
    )


def sides_after_join(joined: RawGraph) -> Sides:
    """The sides of a listing with one table for both. Nodes without links or a mark are people."""
    is_item = joined.is_item
    if is_item is None:
        is_item = np.bincount(joined.ends[:, 1], minlength=len(joined.ids)) > 0
    return sides_of_network(replace(joined, is_item=is_item))


def of_kind(raw: RawGraph, options: ReadOptions) -> RawGraph:
    kind = Kind(options.kind or Kind.UNDIRECTED)
    if not kind.has_items and (raw.items or len(set(raw.ids)) < len(raw.ids)):
        raise Question(
            f"{raw.name} links people to items, each with ids of their own, so it cannot be "
            f"read as {kind}.",
            [answer(kind=Kind.TWO_MODE.value)],
        )
    if kind.has_items and raw.declared_kind is Kind.DIRECTED:
        raw = replace(raw, declared_kind=None)
    is_turned = options.transpose and not kind.has_items
    return replace(raw, kind=kind, ends=raw.ends[:, ::-1] if is_turned else raw.ends)


def paired(people: RawGraph, items: RawGraph) -> RawGraph:
    """One listing of the people, whose edges end at `items`. It takes over their notes."""
    return replace(
        people,
        ends=np.column_stack([people.ends[:, 0], items.ends[:, 0]]),
        items=replace(items, default_group=items.default_item_group, notes=()),
        notes=tuple(dict.fromkeys((*people.notes, *items.notes))),
    )

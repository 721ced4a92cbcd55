"""Parting a listing into people and items, and giving each side its own table."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from fairviz.errors import FairvizError
from fairviz.io.cleaning.group_guess import clear_group
from fairviz.io.cleaning.ids import plain_form
from fairviz.io.cleaning.marks import SIDE
from fairviz.io.cleaning.names import match_name
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.options import ReadOptions
from fairviz.notes import Note, Private, Remedy
from fairviz.wording import quoted

# The listings of people and of items. The `ends` of each are the one column that names it.
Sides = tuple[RawGraph, RawGraph]


def side_of(raw: RawGraph, is_on_side: np.ndarray, ends: np.ndarray) -> RawGraph:
    """The marked nodes with the attributes that they have. `ends` are positions in `raw`."""
    kept = np.flatnonzero(is_on_side).tolist()
    columns = {name: [cells[at] for at in kept] for name, cells in raw.attributes.items()}
    return replace(
        raw,
        ids=[raw.ids[at] for at in kept],
        ends=(is_on_side.cumsum() - 1)[ends].reshape(-1, 1),
        attributes={name: cells for name, cells in columns.items() if any(cells) and name != SIDE},
        declared_ids=(),
        is_item=None,
    )


def sides_by_ends(raw: RawGraph) -> Sides:
    """The first ends and the second ends, whose ids may be the same and mean different things."""
    first, second = (np.bincount(end, minlength=len(raw.ids)) > 0 for end in raw.ends.T)
    return side_of(raw, first | ~second, raw.ends[:, 0]), side_of(raw, second, raw.ends[:, 1])


def sides_of_network(raw: RawGraph) -> Sides:
    """The sides of a source in which an id is one node, wherever it stands."""
    if raw.is_item is None:
        for at in () if raw.two_modes else np.intersect1d(raw.ends[:, 0], raw.ends[:, 1])[:1]:
            raise FairvizError(
                Note("{}: {} starts one edge ", raw.name, Private(quoted(raw.ids[at])))
                + "and ends another, so it is not clear which nodes are people and which are "
                + "items. "
                + Remedy("Give each node the attribute {!r}, 0 for a person ", SIDE)
                + Remedy("and 1 for an item, or set {kind} to undirected.")
            )
        return sides_by_ends(raw)
    is_item = raw.is_item[raw.ends]
    for row in np.flatnonzero(is_item.sum(axis=1) != 1)[:1]:
        ends = Private(" and ".join(quoted(raw.ids[end]) for end in raw.ends[row]))
        raise FairvizError(
            Note("{}: {} are linked, and are on the same side. ", raw.edge_place(row), ends)
            + Remedy("Remove the edge, or set {kind} to undirected.")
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


def _fit(side: RawGraph, known: Collection[str]) -> float:
    """How nearly its ids are those of the node table, from 0 to 1."""
    ids = set(map(plain_form, side.ids))
    return len(ids.intersection(known)) / max(1, len(ids.union(known)))


def _has_groups(side: RawGraph, options: ReadOptions) -> bool:
    if wanted := options.group or tuple(options.bands):
        return all(match_name(name, list(side.attributes)) for name in wanted)
    return clear_group(side) is not None


def people_first(
    sides: Sides, known: Collection[str], options: ReadOptions, *, row_count: int, is_named: bool
) -> Sides:
    """The side that has the groups is the people.

    `known` and `row_count` are of the node table. `is_named` says that the header calls the first
    side people, which only plain facts overrule.
    """
    first, second = sides
    if first.declared_kind or options.source_column or options.target_column:
        return sides
    if first.numbered and row_count:  # Both sides count alike, so only their sizes tell.
        is_swapped = row_count - len(second.ids) in (0, 1) and row_count - len(first.ids) not in (
            0,
            1,
        )
    elif known:
        fits = _fit(first, known), _fit(second, known)
        is_swapped = fits[1] > fits[0] + 0.05 and not (is_named and fits[0] > 0)
    else:
        is_swapped = _has_groups(second, options) and not _has_groups(first, options)
    if not is_swapped:
        return sides
    note = Note("The groups belong to the second ends in {}, so those are the people.", first.name)
    return replace(second, notes=(*first.notes, note)), first


def paired(people: RawGraph, items: RawGraph) -> RawGraph:
    """One listing of the people, whose edges end at `items`. It takes over their notes."""
    return replace(
        people,
        ends=np.column_stack([people.ends[:, 0], items.ends[:, 0]]),
        items=replace(items, default_group=items.default_item_group, notes=()),
        notes=tuple(dict.fromkeys((*people.notes, *items.notes))),
    )

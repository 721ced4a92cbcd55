"""What a network says of itself: its kind, its group columns, and which nodes are items."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from fairviz.graph.kinds import ITEM_PREFIX, Kind
from fairviz.io.cleaning.ids import plain_form
from fairviz.io.cleaning.raw import RawGraph

SIDE = "bipartite"
# The column of an exported edge table that names the kind.
KIND_COLUMN = "graph_kind"
_IS_ITEM = {"0": False, "1": True, "false": False, "true": True}


def marked_kind(text: str | None) -> Kind | None:
    """The kind that an export is marked with. Undirected ones have no mark."""
    return Kind(text) if text in (Kind.DIRECTED, Kind.TWO_MODE) else None


def _sides(raw: RawGraph) -> np.ndarray | None:
    """Which nodes networkx's attribute calls items, if every edge does join the two sides."""
    marks = [_IS_ITEM.get(plain_form(value).lower()) for value in raw.attributes.get(SIDE, ())]
    if not marks or None in marks:
        return None
    is_item = np.array(marks, dtype=bool)
    return is_item if (is_item[raw.ends].sum(axis=1) == 1).all() else None


def with_marks(raw: RawGraph, about: Mapping[str, str]) -> RawGraph:
    """The listing with what the graph's own attributes, `about`, and its nodes' sides declare."""
    # Anyone may call an attribute `kind`. Only fairviz writes `group_by` beside it.
    kind = marked_kind(about.get("kind")) if "group_by" in about else None
    raw = replace(
        raw,
        declared_kind=kind,
        default_group=about.get("group_by") or None,
        default_item_group=about.get("item_group_by") or None,
    )
    if (is_item := _sides(raw)) is None:
        return raw
    ids = raw.ids
    if kind is Kind.TWO_MODE:
        ids = [
            n.removeprefix(ITEM_PREFIX * it) for n, it in zip(ids, is_item.tolist(), strict=True)
        ]
    return replace(raw, ids=ids, is_item=is_item, two_modes=f"its nodes are marked as {SIDE!r}")

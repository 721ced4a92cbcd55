"""Whether the two ends of the edges are different kinds of thing, such as people and films."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from fairviz.errors import FairvizError
from fairviz.graph.kinds import Kind
from fairviz.graph.model import doubt
from fairviz.io.cleaning.group_guess import clear_group
from fairviz.io.cleaning.ids import plain_form
from fairviz.io.cleaning.names import match_name
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.cleaning.vocabulary import is_called, mentions
from fairviz.io.evidence.column import Column
from fairviz.io.evidence.weighing import DECISIVE, FAIR, STRONG, Candidate, contenders
from fairviz.io.options import ReadOptions
from fairviz.io.tables.column_pairs import named_sides
from fairviz.wording import quoted

AS_TWO_MODES = "as people and items"


def _sides(raw: RawGraph) -> tuple[np.ndarray, np.ndarray]:
    """Which nodes are a source, and which a target."""
    first, second = (np.bincount(end, minlength=len(raw.ids)) > 0 for end in raw.ends.T)
    return first, second


def _shape_signs(
    raw: RawGraph, known: Collection[str], which: str, *, has_header: bool
) -> dict[str, float]:
    """What the edges show, where no header does."""
    if not known:
        return {}
    is_source, is_target = _sides(raw)
    ids = list(map(plain_form, raw.ids))
    has_row = np.array([node in known for node in ids], dtype=bool)
    sources, targets = int(is_source.sum()), int(is_target.sum())
    if len(raw.ends) < 10 or min(sources, targets) < 3 or has_row[is_source].mean() < 0.9:
        return {}
    numbers = np.array([int(n) if n.isdecimal() and len(n) < 19 else -1 for n in ids])
    is_covered = is_source[has_row].mean() > 0.9
    lacks_targets = is_covered and (~has_row[is_target]).mean() > 0.15
    is_low = numbers.min() >= 0 and numbers[is_target].max() <= targets <= 0.8 * sources
    if not lacks_targets and not (is_covered and is_low and which == "first"):
        return {}
    is_whole = has_row[is_source].all()
    if is_whole and not has_row[is_target].any():
        return {f"only the {which} ends have a row in the table of nodes": 2 * DECISIVE}
    source, target = raw.ends.T
    is_loop, steps = source == target, numbers[source] - numbers[target]
    mutual = np.isin(source * len(ids) + target, target * len(ids) + source)[~is_loop]
    if (
        (numbers < 0).mean() > (0 if is_whole else 0.1)
        or (steps < 0).all()
        or (steps > 0).all()
        or mutual.sum() > 0.4 * len(mutual)
    ):
        return {}  # Names do not collide; and only one kind of node has sorted or mutual links.
    fit: dict[str, float] = {f"the table of nodes fits the {which} ends only": STRONG}
    if not is_whole:  # A few stray ids leave too little for a question, but enough for a doubt.
        return fit if lacks_targets else {}
    names = [n for n in raw.edge_attributes if not has_header or is_called(n, "weight")]
    third = Column("", raw.edge_attributes[names[0]] if names else ())
    values = np.unique(third.numbers if third.sample and third.is_numeric else np.empty(0))
    return fit | {
        "the next column looks like ratings": FAIR * (1 < len(values) <= 10 and max(values) <= 10),
        "some rows have the same number twice": FAIR * bool(is_loop.any()),
    }


def _is_one_described_set(raw: RawGraph, known: Collection[str]) -> bool:
    """Whether no id is on both sides, and nodes of both have a row or values beside them."""
    is_source, is_target = _sides(raw)
    is_described = np.array([plain_form(node) in known for node in raw.ids], dtype=bool)
    for values in raw.attributes.values():
        is_described |= np.array(list(map(bool, values)), dtype=bool)
    has_both = is_described[is_source].mean() > 0.5 and is_described[is_target].mean() > 0.5
    return bool(has_both and not (is_source & is_target).any())


def _readings(signs: dict[str, float]) -> list[bool]:
    one = Candidate(False, {"most networks have one": STRONG + FAIR})
    return contenders([one, Candidate(True, signs)])


def find_modes(
    raw: RawGraph, ends: tuple[str, str], known: Collection[str], *, has_header: bool
) -> RawGraph:
    """The listing of a table, with `two_modes` set if it plainly has them. In doubt it asks."""
    if raw.two_modes or not len(raw.ends):
        return raw
    kinds = {(mentions(name, "person"), mentions(name, "item")) for name in ends}
    is_named = kinds == {(True, False), (False, True)}
    signs: dict[str, float] = {
        f"its ends are {quoted(ends[0])} and {quoted(ends[1])}": DECISIVE * is_named
    }
    shape = _shape_signs(raw, known, "first", has_header=has_header)
    if not shape:
        shape = _shape_signs(
            replace(raw, ends=raw.ends[:, ::-1]), known, "second", has_header=has_header
        )
        shape = shape if _readings(shape) == [True] else {}
    signs |= shape
    reason = ", and ".join(sign for sign, points in signs.items() if points)
    readings = [False] if _is_one_described_set(raw, known) else _readings(signs)
    # Numbers on both sides may be two sets of ids. A name on both sides is one node, and so may
    # be a number under a header that does not plainly say otherwise.
    shared = [plain_form(raw.ids[at]) for at in np.intersect1d(*raw.ends.T).tolist()]
    may_collide = all(map(str.isdecimal, shared)) and (named_sides(ends) or not has_header)
    if readings == [True] and (not shared or may_collide):
        return replace(raw, two_modes=reason, is_guess=not is_named)
    if True in readings:
        raise FairvizError(
            f"{raw.name} seems to link two kinds of node, such as people and items: {reason}. "
            "If it does, set --kind to two-mode. If both ends name the same nodes, set --kind to "
            "undirected."
        )
    if reason:
        note = f"Read both ends of {raw.name} as one kind of node, though {reason}."
        advice = "If they are people and items, set --kind to two-mode."
        return replace(raw, notes=(*raw.notes, doubt(f"{note} {advice}")))
    return raw


def sides_are_groups(raw: RawGraph, options: ReadOptions) -> bool:
    """Whether the two sides are themselves the groups to compare, which takes one kind of node."""
    if options.kind or raw.declared_kind or raw.is_item is None or len(options.group) > 1:
        return False
    name = match_name(options.group[0], list(raw.attributes)) if options.group else clear_group(raw)
    pairs = set(zip(raw.attributes[name], raw.is_item.tolist(), strict=True)) if name else set()
    return len(pairs) == len({value for value, _ in pairs if value}) == 2


def with_kind(raw: RawGraph, options: ReadOptions, *, has_nodes: bool = False) -> RawGraph:
    """The listing with its kind: the one asked for, or marked, or two-mode if it shows that."""
    if kind := options.kind or raw.declared_kind:
        if kind != Kind.TWO_MODE and (raw.items or len(set(raw.ids)) < len(raw.ids)):
            raise FairvizError(
                f"{raw.name} links people to items, each with ids of their own, so it cannot be "
                f"read as {kind}. Set --kind to two-mode."
            )
        if kind == Kind.TWO_MODE and raw.declared_kind is Kind.DIRECTED:
            raw = replace(raw, declared_kind=None)
        return replace(raw, kind=Kind(kind), is_kind_chosen=True)
    if not raw.two_modes or (sides_are_groups(raw, options) and not has_nodes):
        return raw
    note = (
        f"Read {raw.name} {AS_TWO_MODES}, because {raw.two_modes}. "
        "If both ends are one kind of node, set --kind to undirected."
    )
    return replace(
        raw, kind=Kind.TWO_MODE, notes=(*raw.notes, doubt(note) if raw.is_guess else note)
    )

"""Whether the two ends of the edges are different kinds of thing, such as people and films."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from fairviz.errors import FairvizError
from fairviz.graph.kinds import Kind
from fairviz.io.cleaning.group_guess import clear_group
from fairviz.io.cleaning.ids import plain_form
from fairviz.io.cleaning.marks import SIDE
from fairviz.io.cleaning.names import match_name
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.cleaning.vocabulary import is_called, mentions
from fairviz.io.evidence.column import Column
from fairviz.io.evidence.weighing import DECISIVE, FAIR, STRONG, Candidate, contenders
from fairviz.io.options import ReadOptions
from fairviz.io.tables.column_pairs import named_sides, usual_ends
from fairviz.notes import Note, Remedy, as_note, doubt
from fairviz.wording import quoted

_AS_TWO_MODES = "read as two modes"  # a note's code
_ONE_OF_EACH = {(True, False), (False, True)}


def _sides(raw: RawGraph) -> tuple[np.ndarray, np.ndarray]:
    """Which nodes are a source, and which a target."""
    first, second = (np.bincount(end, minlength=len(raw.ids)) > 0 for end in raw.ends.T)
    return first, second


def _knows_its_own_ids(ends: np.ndarray, size: int) -> bool:
    """Whether loops or mutual links are too far from chance for two sets of ids that collide."""
    source, target = np.unique(ends, axis=0).T
    sent, got = (np.bincount(end, minlength=size) for end in (source, target))
    is_loop = source == target
    mutual = np.isin(source * size + target, target * size + source)[~is_loop].sum()
    chance_loops = sent @ got / len(source)
    chance_mutual = np.minimum(1, sent[target] * got[source] / len(source))[~is_loop].sum()
    return bool(
        (chance_loops >= 3 and not is_loop.any())
        or is_loop.sum() > 2 * chance_loops + 6
        or mutual > 2 * chance_mutual + 6
    )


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
    highest = numbers[is_target].max()  # A few items may have no link.
    is_low = numbers.min() >= 0 and highest <= min(1.1 * targets, 0.8 * sources)
    if not lacks_targets and not (is_covered and is_low and which == "first"):
        return {}
    is_whole = has_row[is_source].mean() >= 0.97  # A stray id or two changes nothing.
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
    sign = f"the table of nodes fits the {which} ends only"
    fit: dict[str, float] = {
        sign if lacks_targets else "the second ends are all low numbers": STRONG
    }
    if not is_whole and not lacks_targets:
        return {}
    if not is_whole or _knows_its_own_ids(raw.ends, len(ids)):  # enough for a doubt at most
        return fit
    names = [n for n in raw.edge_attributes if not has_header or is_called(n, "weight")]
    third = Column("", raw.edge_attributes[names[0]] if names else ())
    values = np.unique(third.numbers if third.sample and third.is_numeric else np.empty(0))
    return fit | {
        "the next column looks like ratings": FAIR * (1 < len(values) <= 10 and max(values) <= 10),
        "some rows have the same number twice": FAIR * bool(is_loop.any()),
    }


def _is_one_described_set(raw: RawGraph, known: Collection[str], *, may_collide: bool) -> bool:
    """Whether nodes of both sides have a row or values beside them, and by no accident."""
    is_described = np.array([plain_form(node) in known for node in raw.ids], dtype=bool)
    for values in raw.attributes.values():
        is_described |= np.array(list(map(bool, values)), dtype=bool)
    return not may_collide and all(is_described[side].mean() > 0.5 for side in _sides(raw))


def _readings(signs: dict[str, float]) -> list[bool]:
    one = Candidate(False, {"most networks have one": STRONG + FAIR})
    return contenders([one, Candidate(True, signs)])


def find_modes(
    raw: RawGraph, ends: tuple[str, str], known: Collection[str], *, has_header: bool
) -> RawGraph:
    """The listing of a table, with `two_modes` set if it plainly has them. In doubt it asks."""
    if raw.two_modes or not len(raw.ends):
        return raw
    is_named = named_sides(ends) is not None
    # `course_mate` is no course, but `job_posting` is a job.
    is_hinted = {(mentions(n, "person"), mentions(n, "item")) for n in ends} == _ONE_OF_EACH
    signs: dict[str, float] = {
        f"its ends are {quoted(ends[0])} and {quoted(ends[1])}": DECISIVE
        if is_named
        else FAIR * is_hinted
    }
    shape = _shape_signs(raw, known, "first", has_header=has_header)
    if not shape:
        shape = _shape_signs(
            replace(raw, ends=raw.ends[:, ::-1]), known, "second", has_header=has_header
        )
        shape = shape if _readings(shape) == [True] else {}
    signs |= shape
    reason = ", and ".join(sign for sign, points in signs.items() if points)
    # Numbers on both sides may be two sets of ids. A name on both sides is one node, and so may
    # be a number under a header that does not plainly say otherwise.
    shared = [plain_form(raw.ids[at]) for at in np.intersect1d(*raw.ends.T).tolist()]
    may_collide = bool(shared) and all(map(str.isdecimal, shared))
    is_one_set = _is_one_described_set(raw, known, may_collide=may_collide)
    is_one_set |= bool(shared and has_header and usual_ends(ends))
    readings = [False] if is_one_set else _readings(signs)
    if readings == [True] and (not shared or (may_collide and (is_named or not has_header))):
        is_guess = not is_named or len(shared) > 0.8 * len(raw.ids)
        return replace(raw, two_modes=reason, is_guess=is_guess)
    if True in readings:
        raise FairvizError(
            f"{raw.name} seems to link two kinds of node, such as people and items: {reason}. "
            + Remedy("If it does, set {kind} to two-mode. ")
            + Remedy("If both ends name the same nodes, set {kind} to undirected.")
        )
    return _despite(raw, reason) if reason else raw


def _despite(raw: RawGraph, reason: str) -> RawGraph:
    note = f"Read both ends of {raw.name} as one kind of node, though {reason}. "
    remedy = Remedy("If they are people and items, set {kind} to two-mode.")
    return replace(raw, notes=(*raw.notes, doubt(note + remedy)))


def as_one_mode(raw: RawGraph, options: ReadOptions) -> RawGraph | None:
    """The listing as undirected, if the groups to compare take in both of its declared sides.

    They do if they are the sides themselves. They also do if both sides have groups and only
    networkx's attribute tells the sides apart, which it also does for men and women who date.
    """
    if options.kind or raw.declared_kind or raw.is_item is None:
        return None
    wanted = options.group or tuple(options.bands)
    names = [match_name(name, list(raw.attributes)) for name in wanted] or [clear_group(raw)]
    if not all(names):
        return None
    labels = list(zip(*(raw.attributes[str(name)] for name in names), strict=True))
    notes = tuple(note for note in raw.notes if as_note(note).code != _AS_TWO_MODES)
    undirected = replace(raw, kind=Kind.UNDIRECTED, notes=notes)
    pairs = set(zip(labels, raw.is_item.tolist(), strict=True))
    if len(pairs) == len({label for label, _ in pairs if all(label)}) == 2:
        return undirected
    has_group = np.array(list(map(all, labels)))
    has_both = all(has_group[side].mean() > 0.5 for side in (raw.is_item, ~raw.is_item))
    return _despite(undirected, raw.two_modes) if has_both and SIDE in raw.attributes else None


def with_kind(raw: RawGraph, options: ReadOptions, *, has_nodes: bool = False) -> RawGraph:
    """The listing with its kind: the one asked for, or marked, or two-mode if it shows that."""
    if kind := options.kind or raw.declared_kind:
        if kind != Kind.TWO_MODE and (raw.items or len(set(raw.ids)) < len(raw.ids)):
            raise FairvizError(
                f"{raw.name} links people to items, each with ids of their own, so it cannot be "
                f"read as {kind}. " + Remedy("Set {kind} to two-mode.")
            )
        if kind == Kind.TWO_MODE and raw.declared_kind is Kind.DIRECTED:
            raw = replace(raw, declared_kind=None)
        return replace(raw, kind=Kind(kind), is_kind_chosen=True)
    if not raw.two_modes:
        return raw
    if not has_nodes and (undirected := as_one_mode(raw, options)):
        return undirected
    reading = f"Read {raw.name} as people and items, because {raw.two_modes}. "
    remedy = Remedy("If both ends are one kind of node, set {kind} to undirected.")
    note = Note.of(reading, remedy, code=_AS_TWO_MODES)
    return replace(
        raw, kind=Kind.TWO_MODE, notes=(*raw.notes, doubt(note) if raw.is_guess else note)
    )

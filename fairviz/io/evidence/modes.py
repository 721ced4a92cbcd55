"""Whether the two ends of the edges are different kinds of thing, such as people and films."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from fairviz.errors import FairvizError
from fairviz.graph.model import doubt
from fairviz.io.cleaning.ids import plain_form
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.evidence.column import Column, columns_of
from fairviz.io.evidence.vocabulary import mentions
from fairviz.io.evidence.weighing import DECISIVE, FAIR, STRONG, Candidate, contenders
from fairviz.io.options import ReadOptions
from fairviz.io.tables.table import Table
from fairviz.wording import counted, quoted

_ONLY_ONE_KIND = "fairviz reads links among one kind of node"


def _sides(raw: RawGraph) -> tuple[np.ndarray, np.ndarray]:
    """Which nodes are a source, and which a target."""
    first, second = (np.bincount(end, minlength=len(raw.ids)) > 0 for end in raw.ends.T)
    return first, second


def _shape_signs(raw: RawGraph, known: Collection[str]) -> dict[str, float]:
    """What the edges show, where no header does."""
    if not known:
        return {}
    is_source, is_target = _sides(raw)
    ids = list(map(plain_form, raw.ids))
    has_row = np.array([node in known for node in ids], dtype=bool)
    sources, targets = int(is_source.sum()), int(is_target.sum())
    if len(raw.ends) < 10 or min(sources, targets) < 3 or not has_row[is_source].all():
        return {}
    numbers = np.array([int(n) if n.isdecimal() and len(n) < 19 else -1 for n in ids])
    is_covered = is_source[has_row].mean() > 0.9
    lacks_targets = is_covered and (~has_row[is_target]).mean() > 0.15
    is_low = numbers.min() >= 0 and numbers[is_target].max() <= targets <= 0.8 * sources
    if not lacks_targets and not (is_covered and is_low):
        return {}
    if not has_row[is_target].any():
        return {"only the first ends have a row in the table of nodes": 2 * DECISIVE}
    source, target = raw.ends.T
    is_loop, steps = source == target, numbers[source] - numbers[target]
    mutual = np.isin(source * len(ids) + target, target * len(ids) + source)[~is_loop]
    if (
        numbers.min() < 0
        or (steps < 0).all()
        or (steps > 0).all()
        or mutual.sum() > 0.4 * len(mutual)
    ):
        return {}  # Names do not collide; and only one kind of node has sorted or mutual links.
    values = np.unique([] if raw.weights is None else raw.weights)
    return {
        "the table of nodes fits the first ends only": STRONG,
        "the weights look like ratings": FAIR * (1 < len(values) <= 10 and max(values) <= 10),
        "some rows have the same number twice": FAIR * bool(is_loop.any()),
    }


def find_modes(raw: RawGraph, ends: tuple[str, str], known: Collection[str]) -> RawGraph:
    """The listing of a table, with `two_modes` set if it may well have them."""
    if raw.two_modes or not len(raw.ends):
        return raw
    kinds = {(mentions(name, "person"), mentions(name, "item")) for name in ends}
    is_named = kinds == {(True, False), (False, True)}
    signs = {f"its ends are {quoted(ends[0])} and {quoted(ends[1])}": DECISIVE * is_named}
    two = Candidate(True, signs | _shape_signs(raw, known))
    reason = ", and ".join(sign for sign, points in two.signs.items() if points)
    if True in contenders([Candidate(False, {"most networks have one": STRONG + FAIR}), two]):
        return replace(raw, two_modes=reason)
    if reason:
        note = f"Read both ends of {raw.name} as one kind of node, though {reason}."
        return replace(raw, notes=(*raw.notes, doubt(note)))
    return raw


def check_modes(raw: RawGraph, options: ReadOptions) -> RawGraph:
    """Refuse two modes where reading them as one would mix them up, or leave no edge."""
    if not raw.two_modes or options.kind is not None:
        return raw
    is_source, is_target = _sides(raw)
    start = (
        f"{raw.name} seems to link two kinds of node, such as people and items: {raw.two_modes}."
    )
    if len(shared := np.flatnonzero(is_source & is_target)):
        raise FairvizError(
            f"{start} {_ONLY_ONE_KIND}, and would take {quoted(raw.ids[shared[0]])} on one side "
            "for the same id on the other. If both sides do name the same nodes, set --kind to "
            "undirected."
        )
    is_described = np.zeros(len(raw.ids), dtype=bool)
    for values in raw.attributes.values():
        is_described |= np.array(list(map(bool, values)), dtype=bool)
    is_one_sided = is_described[is_source].any() != is_described[is_target].any()
    if is_one_sided and not options.keep_unknown:
        raise FairvizError(
            f"{start} {_ONLY_ONE_KIND}, and one side has no groups. If both are the same kind, "
            "give them all a group and set --kind to undirected."
        )
    return replace(raw, notes=(*raw.notes, doubt(f"{start} They were read as one kind.")))


def rectangle(title: str, rows: int, columns: int) -> FairvizError:
    return FairvizError(
        f"{title}: a matrix of {counted(rows, 'row')} and {counted(columns, 'column')} links two "
        f"kinds of node, such as people and items, and {_ONLY_ONE_KIND}. Give a square matrix."
    )


def refuse_rectangle(table: Table) -> None:
    """A table of 0 and 1 that is no square matrix would pass for edges between 0 and 1."""
    if len(table.header) < 4 or len(table.rows) < 3:
        return
    columns: list[Column] = columns_of(table)
    if all(column.is_binary or not column.sample for column in columns[1:30]):
        error = rectangle(table.title, len(table.rows), len(columns) - (not columns[0].is_binary))
        raise FairvizError(
            f"{error} If rows and columns have labels, you may set --layout to matrix."
        )

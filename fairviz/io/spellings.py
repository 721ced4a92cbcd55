"""One file that spells a node in two ways, such as `U7` and `u7`."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from fairviz.io.checks import SAME_OR_NOT, check_spelling
from fairviz.io.cleaning.ids import loose_form, match_ids
from fairviz.io.cleaning.names import folded
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.options import ReadOptions
from fairviz.io.question import Question
from fairviz.notes import Note, Private, Remedy, doubt
from fairviz.wording import counted, quoted


def _respelled(raw: RawGraph, described: Mapping[str, int]) -> dict[str, str]:
    """Ids that spell a commoner one otherwise, unless some such two have different values."""
    degrees = np.bincount(raw.ends.ravel(), minlength=len(raw.ids)).tolist()
    usual: dict[str, str] = {}
    nodes = sorted(described, key=lambda node: -degrees[described[node]])
    twins = {n: twin for n in nodes if (twin := usual.setdefault(loose_form(n), n)) != n}
    is_alike = all(
        folded(cells[described[node]]) == folded(cells[described[twin]])
        for node, twin in twins.items()
        for cells in raw.attributes.values()
    )
    return twins if is_alike else {}


def joined_within(raw: RawGraph, options: ReadOptions, *, is_table: bool) -> RawGraph:
    """The listing of one file, which may spell a node in two ways.

    Other formats than tables declare their nodes, and two that are declared are two.
    """
    has_values = list(map(any, zip(*raw.attributes.values(), strict=True)))
    if not any(has_values) or options.loose_ids is False or raw.default_group:
        return raw
    described = {node: at for at, node in enumerate(raw.ids) if has_values[at]}
    bare = [node for node in raw.ids if node not in described]
    twins = _respelled(raw, described) if is_table and not raw.declared_kind else {}
    described = {node: at for node, at in described.items() if node not in twins}
    if options.loose_ids is None:
        check_spelling("its edges", bare, raw.name, described)
        if not twins:
            return raw
        pair = (Private(quoted(node)) for node in next(iter(twins.items())))
        if len(twins) > 2:  # One or two may be alike by chance, as `a` and `A` are.
            problem = f"{raw.name}: {len(twins):,} ids differ from another only by "
            problem += Note("letter case, spaces or leading zeros, as with {} and {}.", *pair)
            raise Question(problem, SAME_OR_NOT)
        note = Note("Read {} and {} as two nodes. ", *pair)
        note += Remedy("If they are one, set {loose_ids:True}.")
        return replace(raw, notes=(*raw.notes, doubt(Note.of(note, code="similar ids"))))
    matches = match_ids(bare, described, loose=True) | twins
    position = np.array([described.get(matches.get(n, ""), at) for at, n in enumerate(raw.ids)])
    raw = raw.with_nodes(position == np.arange(len(position)), position[raw.ends])
    note = Note("Matched {} written in two ways.", counted(len(matches), "id"))
    return replace(raw, notes=(*raw.notes, note)) if matches else raw

"""Whether the two ends are different kinds of thing, such as people and films."""

from collections.abc import Collection
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np

from fairviz.graph.kinds import Kind
from fairviz.io.cleaning.group_guess import clear_group
from fairviz.io.cleaning.ids import match_ids, plain_form
from fairviz.io.cleaning.marks import SIDE
from fairviz.io.cleaning.names import match_name
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.cleaning.vocabulary import mentions
from fairviz.io.guessing.column import Column, edge_columns, possible_ids
from fairviz.io.options import ReadOptions
from fairviz.io.plan import Plan
from fairviz.io.question import Answer, Question, answer
from fairviz.io.tables.column_pairs import column_pairs, named_sides, usual_ends
from fairviz.io.tables.lists import list_columns
from fairviz.io.tables.table import Grid, Table
from fairviz.io.two_modes import Sides
from fairviz.notes import Note, Remedy, as_note, doubt
from fairviz.wording import quoted

_AS_TWO_MODES = "read as two modes"  # a note's code
_ONE_OF_EACH = {(True, False), (False, True)}
_LOOPS = "some rows have the same number twice"
_RATINGS = "the next column looks like ratings"
_RANGES = "the two ends run over different numbers"
_BY_CHANCE = f"{_LOOPS}, as often as chance would have it"


def _against_chance(ends: np.ndarray, size: int) -> tuple[bool, bool]:
    """Whether loops and mutual links rule out two sets of ids, and whether they fit them closely.

    Person 7 has item 7 only by chance. One kind of node has far fewer or far more such loops, and
    far fewer or far more links that are returned.
    """
    arcs = np.unique(ends @ [size, 1])
    source, target = np.divmod(arcs, size)
    sent, got = (np.bincount(end, minlength=size) for end in (source, target))
    is_loop = source == target
    loops, mutual = is_loop.sum(), np.isin(target * size + source, arcs)[~is_loop].sum()
    chance_loops = sent @ got / len(arcs)
    chance_mutual = np.minimum(1, sent[target] * got[source] / len(arcs))[~is_loop].sum()
    is_ruled_out = (chance_loops >= 3 and not loops) or loops > 2 * chance_loops + 6
    is_ruled_out |= mutual > 2 * chance_mutual + 6
    is_close = 5 * loops >= chance_loops and 4 * mutual + 3 >= chance_mutual and len(arcs) >= 20
    return bool(is_ruled_out), bool(is_close and loops and not is_ruled_out)


def _is_scale(column: Column) -> bool:
    scale = np.unique(column.numbers) if column.is_numeric else ()
    return 1 < len(scale) <= 10 and max(scale) <= 10


def _shape_signs(
    raw: RawGraph, known: Collection[str], which: str, *, is_lists: bool
) -> tuple[list[str], bool]:
    """The signs of people at the first ends and other things at the second, and if it is plain."""
    is_source, is_target = (np.bincount(end, minlength=len(raw.ids)) > 0 for end in raw.ends.T)
    ids = list(map(plain_form, raw.ids))
    has_row = np.array([node in known for node in ids], dtype=bool)
    sources, targets = int(is_source.sum()), int(is_target.sum())
    if len(raw.ends) < 10 or min(sources, targets) < 3 or has_row[is_source].mean() < 0.9:
        return [], False
    is_covered, is_whole = is_source[has_row].mean() > 0.9, has_row[is_source].mean() >= 0.97
    if is_whole and not has_row[is_target].any():
        # Ends that differ only in case or padding are the same nodes, which the join asks about.
        if len(match_ids(compress(ids, is_target), known, loose=True)) >= 0.9 * targets:
            return [], False
        return [f"only the {which} ends have a row in the table of nodes"], True
    numbers = np.array([int(n) if n.isdecimal() and len(n) < 19 else -1 for n in ids])
    highest = numbers[is_source].max(), numbers[is_target].max()
    lacks_targets = (~has_row[is_target]).mean() > 0.15
    is_low = which == "first" and highest[1] <= min(1.1 * targets, 0.8 * sources)
    source, target = raw.ends.T
    steps = np.sign(numbers[source] - numbers[target])
    has_misfit = is_covered and (lacks_targets or (is_low and is_whole and numbers.min() >= 0))
    # Names do not collide, and only one kind of node has its links sorted.
    is_sorted, has_loops = steps.min() >= 0 or steps.max() <= 0, not steps.all()
    if (
        (numbers < 0).mean() > (0 if is_whole else 0.1)
        or is_sorted
        or not (has_misfit or has_loops)
    ):
        return [], False
    columns = edge_columns(raw)
    values = next((c for c in columns if not c.is_named or c.is_called("weight", "rating")), None)
    ratings = [_RATINGS] if values and _is_scale(values) else []
    is_ruled_out, is_chance = _against_chance(raw.ends, len(ids))
    arcs = source * len(ids) + target
    if has_misfit and np.isin(arcs, target * len(ids) + source)[steps != 0].mean() <= 0.4:
        misfit = f"the table of nodes fits the {which} ends only"
        signs = [misfit if lacks_targets else "the second ends are all low numbers"]
        if is_whole and not is_ruled_out:
            is_beyond = is_lists and lacks_targets and numbers[~has_row].min() > highest[0]
            signs += [*ratings, *([_LOOPS] if has_loops else [_RANGES] if is_beyond else [])]
        return signs, len(signs) > 2
    if not is_chance or raw.directed or (raw.is_undirected is not None and raw.is_undirected.any()):
        return [], False
    if lacks_targets or min(highest) < 0.7 * max(highest):
        return [_BY_CHANCE, _RANGES], False
    has_times = any(column.is_clock or column.mentions("time") for column in columns)
    is_once = len(np.unique(arcs)) == len(arcs)
    loops = (steps == 0).sum()
    if columns and _is_scale(columns[0]) and not columns[0].is_binary:  # under any name
        ratings = [_RATINGS]
    if is_once and (ratings or is_lists) and (has_times or loops > 1):
        return [_BY_CHANCE, *(ratings or ["links are returned only by chance"])], False
    return [_BY_CHANCE] if is_once and loops > 3 else [], False


def _is_one_described_set(raw: RawGraph, known: Collection[str]) -> bool:
    """Whether nodes of both sides have a row, or values beside them."""
    is_described = np.array([plain_form(node) in known for node in raw.ids], dtype=bool)
    for values in raw.attributes.values():
        is_described |= np.array(list(map(bool, values)), dtype=bool)
    sides = (np.bincount(end, minlength=len(raw.ids)) > 0 for end in raw.ends.T)
    return all(is_described[side].mean() > 0.5 for side in sides)


def _despite(raw: RawGraph, reason: str) -> Note:
    note = f"Read both ends of {raw.name} as one kind of node, though {reason}. "
    remedy = Remedy("If they are people and items, set {kind} to two-mode.")
    return doubt(Note.of(note, remedy, code="perhaps two modes"))


def _settle_two_modes(raw: RawGraph, reason: str, plan: Plan[ReadOptions]) -> Note:
    plan.settle(reason, kind=Kind.TWO_MODE.value)
    reading = f"Read {raw.name} as people and items, because {reason}. "
    remedy = Remedy("If both ends are one kind of node, set {kind} to undirected.")
    is_possible = len(set(raw.ids)) == len(raw.ids) and not raw.items
    return Note.of(reading, remedy if is_possible else "", code=_AS_TWO_MODES)


def guess_modes(
    raw: RawGraph,
    table: Table | None,
    plan: Plan[ReadOptions],
    known: Collection[str],
    notes: list[str],
) -> None:
    """Two modes, if a table's header or its ids plainly show them.

    Otherwise one sign of two kinds is a doubt, and several are a question.
    """
    if plan.options.kind or raw.two_modes or raw.declared_kind or not len(raw.ends):
        return None
    is_lists, names = plan.options.layout == "lists", None
    if table is not None and table.declared.is_lists:  # Its header is not the user's.
        is_lists = True
    elif table is not None and table.has_header and plan.options.source_column:
        owner, other, *_ = list_columns(table, plan.options)
        names = owner, other.removesuffix("s") if is_lists else other
    signs, is_plain = _shape_signs(raw, known, "first", is_lists=is_lists) if known else ([], False)
    if known and not signs:
        turned = replace(raw, ends=raw.ends[:, ::-1])
        signs, is_plain = _shape_signs(turned, known, "second", is_lists=False)
        signs = signs if is_plain or _BY_CHANCE in signs else []
    is_alike = names and (column_pairs(names) or mentions(names[1], "nomination"))
    if is_alike and (_BY_CHANCE in signs or _RANGES in signs):  # The header says otherwise.
        signs = []
    is_named = names is not None and named_sides(names) is not None
    # `course_mate` is no course, but `job_posting` is a job.
    sides = {(mentions(name, "person"), mentions(name, "item")) for name in names or ()}
    if names and (is_named or sides == _ONE_OF_EACH):
        signs = [f"its ends are {quoted(names[0])} and {quoted(names[1])}", *signs]
        is_plain |= is_named or len(signs) > 2
    if not signs:
        return None
    reason = ", and ".join(signs)
    # Numbers on both sides may be two sets of ids. A name on both sides is one node, and so may
    # be a number under a header that does not plainly say otherwise.
    shared = [plain_form(raw.ids[at]) for at in np.intersect1d(*raw.ends.T).tolist()]
    may_collide = bool(shared) and all(map(str.isdecimal, shared))
    is_one_set = not may_collide and _is_one_described_set(raw, known)
    is_one_set |= bool(shared and names and usual_ends(names))
    if is_one_set or (len(signs) == 1 and not is_plain):
        return notes.append(_despite(raw, reason))
    if is_plain and (not shared or (may_collide and (is_named or not names))):
        note = _settle_two_modes(raw, reason, plan)
        return notes.append(note if is_named and len(shared) <= 0.8 * len(raw.ids) else doubt(note))
    raise Question(
        f"{raw.name} seems to link two kinds of node, such as people and items: {reason}.",
        [
            answer("it links people to items", kind="two-mode"),
            answer("both ends name the same nodes", kind="undirected"),
        ],
    )


def guess_one_mode(raw: RawGraph, plan: Plan[ReadOptions], notes: list[str]) -> None:
    """Undirected, if the groups to compare take in both of its declared sides.

    They do if they are the sides themselves. They also do if both sides have groups and only
    networkx's attribute tells the sides apart, which it also does for men and women who date.
    """
    given = plan.given
    if given.kind or raw.is_item is None:
        return
    wanted = given.group or tuple(given.bands)
    names = [match_name(name, list(raw.attributes)) for name in wanted] or [clear_group(raw)]
    if not all(names):
        return
    labels = list(zip(*(raw.attributes[str(name)] for name in names), strict=True))
    pairs = set(zip(labels, raw.is_item.tolist(), strict=True))
    has_group = np.array(list(map(all, labels)))
    has_both = all(has_group[side].mean() > 0.5 for side in (raw.is_item, ~raw.is_item))
    are_sides = len(pairs) == len({label for label, _ in pairs if all(label)}) == 2
    if are_sides or (has_both and SIDE in raw.attributes):
        plan.settle("the groups take in both of its sides", kind=Kind.UNDIRECTED.value)
        notes[:] = [note for note in notes if as_note(note).code != _AS_TWO_MODES]
        notes += [] if are_sides else [_despite(raw, raw.two_modes)]


def guess_kind(
    raw: RawGraph, plan: Plan[ReadOptions], notes: list[str], *, has_nodes: bool
) -> None:
    """The kind that the source declares, or else undirected."""
    if plan.options.kind:
        return
    if raw.declared_kind:
        plan.settle("the file says so", kind=raw.declared_kind.value)
    elif not raw.two_modes:
        plan.settle("nothing shows two kinds of node", kind=Kind.UNDIRECTED.value)
    else:
        notes.append(_settle_two_modes(raw, raw.two_modes, plan))
        if not has_nodes:
            guess_one_mode(raw, plan, notes)


def _has_groups(side: RawGraph, options: ReadOptions) -> bool:
    if wanted := options.group or tuple(options.bands):
        return all(match_name(name, list(side.attributes)) for name in wanted)
    return clear_group(side) is not None


def _are_people_second(
    sides: Sides,
    known: tuple[Collection[str], Collection[str]],
    options: ReadOptions,
    ways: tuple[Answer, Answer],
    *,
    row_count: int,
) -> bool:
    """Whether the groups belong to the second side. If both `ways` round fit, it asks.

    `known` are the ids in the tables of people and of items, and `row_count` is of the first.
    """
    first, second = sides
    if first.numbered and row_count:  # Both sides count alike, so only their sizes tell.
        fits = [row_count - len(side.ids) in (0, 1) for side in sides]
        return fits == [False, True]
    people, items = known
    if not people:
        return _has_groups(second, options) and not _has_groups(first, options)
    one, other = (set(map(plain_form, side.ids)) for side in sides)

    def found(ids: set[str], among: Collection[str]) -> float:
        return len(ids.intersection(among)) / len(ids)

    gain = found(other, people) + found(one, items) - found(one, people) - found(other, items)
    likeness = [len(ids.intersection(people)) / len(ids.union(people)) for ids in (one, other)]
    is_close = likeness[1] <= likeness[0] + 0.05
    do_both_agree = bool(items) and gain > 0 and likeness[1] > likeness[0]
    if (is_close and not do_both_agree) or (gain < 0 and items):
        return gain > 0.3
    is_whole = likeness[1] > 0.95 and likeness[0] > 0.3
    if gain > 0.3 or (not is_close and (gain > 0.05 or is_whole)):
        return True
    raise Question(
        f"{first.name}: both ends fit the table of people, so either could be the people.", ways
    )


def guess_people_side(
    sides: Sides,
    tables: tuple[Grid | None, Grid | None],
    ends: tuple[str, str] | None,
    plan: Plan[ReadOptions],
    notes: list[str],
) -> None:
    """A table's people are its source. In other layouts, `transpose` says if they come second.

    `tables` are those of the people and of the items, and `ends` the columns of a table of edges.
    """
    given = plan.given
    is_chosen = ends and (given.source_column or given.target_column)
    if plan.options.transpose is not None or sides[0].declared_kind or is_chosen:
        return
    ways: list[dict[str, Any]] = [{"transpose": False}, {"transpose": True}]
    if ends:
        ways = [{"source_column": a, "target_column": b} for a, b in (ends, ends[::-1])]
    people, items = (possible_ids(table) if table else set() for table in tables)
    # Only plain facts overrule a header that calls the first side people.
    is_named = ends and named_sides(ends) == ends and people & set(map(plain_form, sides[0].ids))
    answers = answer("the people come first", **ways[0]), answer("they come second", **ways[1])
    count = len(tables[0].rows) if tables[0] else 0
    if is_named or not _are_people_second(sides, (people, items), given, answers, row_count=count):
        plan.settle("the people come first", transpose=None if ends else False)
    else:
        plan.settle("the groups belong to the second ends", **ways[1])
        text = "The groups belong to the second ends in {}, so those are the people."
        notes.append(Note(text, sides[0].name))

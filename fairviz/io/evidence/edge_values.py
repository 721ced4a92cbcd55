"""What the other columns of the edges are: a weight, a label, a time, a rank or more nodes."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fairviz.errors import FairvizError
from fairviz.io.cleaning.factorize import factorize
from fairviz.io.cleaning.ids import plain_form
from fairviz.io.cleaning.names import find_column, folded, usual_name
from fairviz.io.cleaning.numbers import parse_numbers
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.cleaning.vocabulary import MEANINGS, SURE_WEIGHTS, mentions, words_of
from fairviz.io.evidence.column import NO, Column, truth_key
from fairviz.io.evidence.labels import choose_linked
from fairviz.io.evidence.weighing import DECISIVE, STRONG, Candidate, decide
from fairviz.io.options import NO_COLUMN, ReadOptions
from fairviz.io.tables.table import Table
from fairviz.notes import Columns, Note, Option, Private, Remedy, doubt
from fairviz.wording import counted, quoted

_IGNORE_WEIGHTS = Remedy("To ignore them, set {weight:False}.")


def _find(wanted: str, option: str, raw: RawGraph, table: Table | None) -> str:
    name = table.find(wanted, option) if table else wanted
    columns = list(raw.edge_attributes)
    return find_column(name, columns, place=f"{raw.name}, edges", option=Option(option))


def _rises_within_pairs(column: Column, ends: np.ndarray) -> bool:
    """Whether a pair that comes again has a higher value each time, as its later meetings do."""
    keys = np.sort(ends[:20_000], axis=1) @ [ends.max(initial=0) + 1, 1]
    order = np.argsort(keys, kind="stable")
    is_again = np.diff(keys[order]) == 0
    if is_again.sum() < max(5, len(keys) / 10):
        return False
    steps = np.diff(Column("", column.cells[: len(keys)]).numbers[order])[is_again]
    return bool((steps > 0).mean() > 0.9)


def _unnamed_weight(column: Column, raw: RawGraph, table: Table, notes: list[str]) -> str | None:
    """The first column beside the ends, in a table with no header."""
    number = table.header.index(column.name) + 1
    leads = number == 1 and column.is_rising
    values = sorted(set(map(int, column.sample))) if column.is_rising else []
    signs = {
        "it rises in wide steps": STRONG
        * (len(values) > 8 and values[-1] > 3 * len(values) and not leads),
        "it reads like a clock": STRONG * (column.is_clock and not leads),
        "it rises as pairs come again": STRONG * _rises_within_pairs(column, raw.ends),
        "it rises in even ticks": STRONG * (column.is_time and not column.is_clock),
    }
    is_declared = table.declared.has_weights
    weight = decide(
        [
            Candidate(
                column.name, {"it is usual": STRONG, "the file says so": DECISIVE * is_declared}
            ),
            Candidate("", {"a sign of time": max(signs.values()), "it leads": DECISIVE * leads}),
        ],
        lambda _: (
            Note("{}: {} ", table.place(0), Private(quoted(column.sample[0])))
            + f"in {column.name} could be a weight or a time. "
            + Remedy("Set {weight} to {}, or set {weight:False}.", number)
        ),
    )
    if not weight:
        remedy = Remedy("To weigh the edges by it, set {weight}.")
        notes.append(f"Read {column.name} as a time. " + remedy)
        return None
    note = f"Took the weights from {weight}. " + _IGNORE_WEIGHTS
    if not is_declared and len(values) > 8:
        note = doubt(note + " They rise from row to row, as times do.")
    elif not is_declared and len(set(column.sample)) > 8 and column.ranges_over(set(raw.ids)):
        note = doubt(note + Remedy(" They are all ids too: for lists of neighbours, set {layout}."))
    notes.append(note)
    return weight


def _plain_name(name: str) -> str:
    """`Book-Rating` and RecBole's `rating:float` are both `rating`."""
    name = name.partition(":")[0]
    words = words_of(name)
    is_rating = len(words) == 2 and words[1] == "rating"
    return words[1] if is_rating and words[0] in MEANINGS["item"] + MEANINGS["person"] else name


def _is_log(raw: RawGraph) -> bool:
    """In a log of messages or purchases, how often a pair comes is its weight."""
    if raw.kind.is_symmetric:
        return False
    repeats = len(raw.ends) - len(np.unique(raw.ends @ [len(raw.ids), 1]))
    has_times = any(mentions(name, "time") for name in raw.edge_attributes)
    return repeats > (0 if has_times else len(raw.ends) / 10)  # A few repeats are slips.


def _choose_weight(
    columns: list[Column], raw: RawGraph, table: Table | None, notes: list[str]
) -> str | None:
    # Neo4j writes the type after the name.
    names = {re.sub(r":(int|long|float|double)$", "", c.name): c.name for c in columns}
    if name := usual_name(names, SURE_WEIGHTS):
        return names[name]
    numeric = [c for c in columns if c.is_numeric and folded(c.name) not in ("id", "key", "label")]
    if table is not None and not table.has_header:
        is_first = bool(numeric) and numeric[0] is columns[0]
        return _unnamed_weight(numeric[0], raw, table, notes) if is_first else None
    # Undirected files with a rating have always been read without it, and keep their digest.
    names = {} if raw.kind.is_symmetric else {_plain_name(c.name): c.name for c in numeric}
    rating = usual_name(names, MEANINGS["rating"] + MEANINGS["tally"] + MEANINGS["weight"])
    usual = usual_name((column.name for column in numeric), MEANINGS["weight"])
    if name := usual or (names[rating] if rating else None):
        note = Note("Took the weights from {}. {}", Columns(name), _IGNORE_WEIGHTS)
        is_clock = Column(name, raw.edge_attributes[name]).is_clock
        notes.append(doubt(note + " They look like times.") if is_clock else note)
    elif numeric:
        others = Columns((column.name for column in numeric), most=4)
        opening = "To weigh the edges" if _is_log(raw) else "Every edge counts 1. To weigh them"
        notes.append(Remedy("{} by {}, set {weight}.", opening, others))
    return name


def _only_links(raw: RawGraph, name: str, notes: list[str]) -> RawGraph:
    if not Column(name, raw.edge_attributes[name]).is_binary:
        raise FairvizError(
            f"{raw.name}: {quoted(name)} holds more than 1 and 0, or yes and no. "
            + Remedy("Set {linked} to a column that says which rows are links.")
        )
    values, codes = factorize(raw.edge_attributes[name])
    is_link = np.array([truth_key(value) not in NO for value in values])[codes]
    rows = counted(int((~is_link).sum()), "row")
    notes.append(
        Note("Left out {} where {} says that there is no link. ", rows, Columns(name))
        + Remedy("To keep them, set {linked} to {}.", NO_COLUMN)
    )
    others = {key: cells for key, cells in raw.edge_attributes.items() if key != name}
    return replace(raw, edge_attributes=others).with_edges(is_link)


def _account_for(columns: Sequence[Column], raw: RawGraph, options: ReadOptions) -> list[str]:
    """A doubt for each unused column that would change the graph if it meant what it seems to."""
    notes: list[str] = []
    ids = set(map(plain_form, raw.ids))
    is_open = not (options.layout or options.source_column or options.target_column)
    is_survey = is_open and len(np.unique(raw.ends[:, 0])) == len(raw.ends) > 3
    for column in columns[:50]:
        name = Columns(column.name)
        is_like_ids = not column.is_numeric or column.mentions("nomination", "person")
        is_like_ids |= min(map(len, column.sample), default=0) > 3 and not column.is_clock
        is_like_ids |= is_survey and not column.is_unique and column.ranges_over(ids)
        if options.linked is None and column.has_both_answers and not column.mentions("trait"):
            remedy = Remedy("If it marks pairs with no link, set {linked}.")
            notes.append(doubt(Note("Every row is a link, whatever {} says. {}", name, remedy)))
        elif column.is_called("rank") and column.is_whole:
            remedy = Remedy("If these are a model's suggestions, audit them as its scores.")
            notes.append(doubt(Note("Every row is a link, whatever its {}. {}", name, remedy)))
        elif raw.kind.has_items:
            continue  # Its columns may yet describe the people or the items.
        elif is_like_ids and len(set(column.sample)) > 2 and column.share_in(ids) > 0.9:
            if is_survey:
                raise FairvizError(
                    Note("{}: each node starts one row, and {} names nodes too. ", raw.name, name)
                    + Remedy("If it holds further links, set {layout} to lists; ")
                    + Remedy("if not, set {layout} to edges.")
                )
            remedy = Remedy("If it should, set {layout} to lists.")
            notes.append(doubt(Note("{} names nodes too, and gave no links. {}", name, remedy)))
    if columns and not raw.kind.has_items:
        names = Columns((column.name for column in columns), most=6)
        notes.append(Note("Kept {} with the edges, as text that no result depends on.", names))
    return notes


def read_edge_values(raw: RawGraph, options: ReadOptions, table: Table | None = None) -> RawGraph:
    """The listing with its weights, and without the rows that are no links.

    `table` is the one that it comes from. Other sources declare each entry to be an edge.
    """
    if raw.weights is not None:
        return replace(raw, weights=None) if options.weight is False else raw
    notes = list(raw.notes)
    weight = (
        _find(options.weight, "weight", raw, table) if isinstance(options.weight, str) else None
    )

    def unused() -> list[Column]:
        return [Column(n, cells) for n, cells in raw.edge_attributes.items() if n != weight]

    label: str | None
    if options.linked not in (None, NO_COLUMN):
        label = _find(str(options.linked), "linked", raw, table)
    else:
        label = (
            choose_linked(raw.name, unused(), raw.ends) if table and not options.linked else None
        )
    if label and label != weight:
        raw = _only_links(raw, label, notes)
    if options.weight is None:
        weight = _choose_weight(unused(), raw, table, notes)
    if table is not None and (others := unused()):
        notes += _account_for(others, raw, options)
    if weight is None:
        if options.weight is not False and _is_log(raw):
            note = "An edge's weight is the number of rows that list it. "
            notes.append(note + Remedy("To ignore that, set {weight:False}."))
            raw = replace(raw, weights=np.ones(len(raw.ends)))
        return replace(raw, notes=tuple(notes))
    columns = dict(raw.edge_attributes)
    weights = parse_numbers(
        columns.pop(weight),
        place=raw.edge_place,
        what="the weight",
        remedy=Remedy("Correct it, choose another column with {weight}, or set {weight:False}."),
        decimal=options.decimal,
        point_is_usual=table is None or table.separator != ";",
    )
    return replace(
        raw, weights=weights, weight_name=weight, edge_attributes=columns, notes=tuple(notes)
    )

"""The output of a user's own model as scored pairs: from scores, ranks, distances or lists."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.graph.pair_slots import pair_slots
from fairviz.graph.views import positions
from fairviz.io.cleaning.factorize import factorize
from fairviz.io.cleaning.ids import shifted
from fairviz.io.cleaning.names import NO, YES
from fairviz.io.model_pairs import chosen_columns, pair_table
from fairviz.io.model_table import (
    ModelFile,
    Reading,
    checked_nodes,
    no_match,
    numbers_in,
    read_planned,
    remarks,
)
from fairviz.io.options import OutputOptions
from fairviz.io.plan import Plan
from fairviz.io.tables.table import Grid, Table
from fairviz.notes import Columns, Note, Private, Remedy, doubt
from fairviz.wording import counted, listed, quoted

_LABEL_WORDS = dict.fromkeys(YES, "1") | dict.fromkeys(NO, "0")
_EXAMPLES = 3


@dataclass(frozen=True, eq=False, kw_only=True)
class ScoredPairs(Reading):
    """A higher score is always better, whatever the file's `form`.

    The score of a distance is 1 − distance, and that of a rank or a place in a list is 1 / place.
    `is_shown` says that the file is a log of what people were shown. `repeats_note` is the one of
    the `notes` that says how an audit counts repeated pairs, if there are any.
    """

    pairs: np.ndarray  # (P, 2) node positions, in the file's direction
    scores: np.ndarray
    labels: np.ndarray | None  # 1, 0, or NaN where the cell is empty
    form: str = "scores"
    is_shown: bool = False
    repeats_note: str | None = None
    counts: np.ndarray | None = None  # how often each row was shown
    ranks: np.ndarray | None = None  # where it was shown, from 1


def _by_rank(ranks: np.ndarray) -> np.ndarray:
    return np.asarray(1 / (ranks - np.nanmin(ranks, initial=1) + 1))


def _following(scores: np.ndarray, ranks: np.ndarray, owners: np.ndarray) -> np.ndarray | None:
    """The scores with their ties broken by the ranks; None if the two disagree."""
    order = np.lexsort((-ranks, owners))
    values = scores[order]
    is_next = (np.diff(owners[order]) == 0) & (np.diff(ranks[order]) != 0)
    if np.isnan(values).any() or (np.diff(values)[is_next] < 0).any():
        return None
    is_tied = np.append(False, is_next & (np.diff(values) == 0))
    at = np.arange(len(values))
    steps = at - np.maximum.accumulate(np.where(is_tied, 0, at))
    # By the least amount, and away from the threshold's side; but a probability stays at most 1.
    last = np.minimum.accumulate(np.where(np.append(is_tied[1:], False), len(at), at)[::-1])[::-1]
    steps = np.where(values == 1, at - last, steps)
    following = np.empty_like(scores)
    following[order] = values + steps * np.spacing(np.maximum(np.abs(values), 1))
    return following


def _scores(
    table: Table, source: str, columns: dict[str, str], options: OutputOptions, notes: list[str]
) -> tuple[np.ndarray, str]:
    """Higher is better; and the form that they come from."""
    owners, form, decimal = factorize(table.columns[source])[1], options.form, options.decimal
    if form == "lists":
        order = np.argsort(owners, kind="stable")
        places = np.empty(len(order))
        places[order] = np.arange(len(order)) - np.searchsorted(owners[order], owners[order]) + 1
        notes.append(
            Note("Read {} as lists that were shown, each with its best first.", table.title)
        )
        return _by_rank(places), "lists"
    remedy = Remedy("Correct it, or set {model_score} to another column.")
    what = f"the {str(form)[:-1]}"
    values = numbers_in(table, columns["score"], what, remedy, decimal)
    # Libraries mask a pair that must not be suggested with the worst value that there is.
    values[values == (-np.inf if form == "scores" else np.inf)] = np.nan
    for at in np.flatnonzero(np.isinf(values))[:1]:
        raise FairvizError(f"{table.place(at)}: {what} is infinite. " + remedy)
    name = Note("{} of {}", Columns(columns["score"]), table.title)
    if "rank" in columns:
        ranks = numbers_in(table, columns["rank"], "the rank", remedy, decimal)
        if (following := _following(values, ranks, owners)) is not None:
            return following, "scores"
        notes.append(
            Note(
                "{} does not follow {}, so the ranks give the order. ",
                name,
                Columns(columns["rank"]),
            )
            + Remedy("To judge the scores, set {model_score}.")
        )
        return _by_rank(ranks), "ranks"
    if form == "ranks":
        notes.append(Note("Read {} as ranks, of which the lowest is the best.", name))
        return _by_rank(values), "ranks"
    if form == "distances":
        notes.append(
            doubt(Note("Read {} as distances: a threshold applies to 1 − distance.", name))
        )
        return 1 - values, "distances"
    return values, "scores"


def _examples(
    table: Table, read: ScoredPairs, rows: np.ndarray, column: str, graph: Graph
) -> list[str]:
    """The best pair of the first few nodes. `rows` are the table's rows of the pairs."""
    sentences = []
    for node in list(dict.fromkeys(read.pairs[:10_000, 0].tolist()))[:_EXAMPLES]:
        own = np.flatnonzero(read.pairs[:, 0] == node)
        best = own[read.scores[own].argmax()]
        value = f", with {column} {table.columns[column][rows[best]]}" if column else ""
        if read.labels is not None and not np.isnan(read.labels[best]):
            value += "; they are linked" if read.labels[best] else "; they are not linked"
        other = graph.ids[read.pairs[best, 1]]
        sentences.append(f"For {graph.ids[node]}, the best suggestion is {other}{value}.")
    return sentences


def _is_upside_down(scores: np.ndarray, labels: np.ndarray) -> bool:
    """Whether three in four real links score below the middle one of the other pairs."""
    links, others = scores[labels == 1], scores[labels == 0]
    return min(len(links), len(others)) >= 10 and (links < np.median(others)).mean() > 0.75


def _labels(table: Table, column: str, decimal: str | None) -> np.ndarray:
    remedy = Remedy("Use 1 for a real link and 0 for none, or set {model_label} to another column.")
    labels = numbers_in(table, column, "the label", remedy, decimal, words=_LABEL_WORDS)
    if not (labels == 0).any():
        labels[labels == -1] = 0  # the other usual coding
    for at in np.flatnonzero(~np.isin(labels, (0, 1)) & ~np.isnan(labels))[:1]:
        cell = Private(quoted(table.columns[column][at]))
        raise FairvizError(Note("{}: the label is {}. {}", table.place(at), cell, remedy))
    return labels


def _counts(table: Table, column: str, decimal: str | None) -> np.ndarray:
    remedy = Remedy("Give how often the pair was shown, or set {model_count:none}.")
    counts = numbers_in(table, column, "the count", remedy, decimal)
    for at in np.flatnonzero(~np.isfinite(counts) | (counts < 0))[:1]:
        raise FairvizError(
            f"{table.place(at)}: the count is empty, infinite or negative. " + remedy
        )
    return counts


def _pairs(
    table: Table, ends: tuple[str, str], graph: Graph, options: OutputOptions
) -> tuple[np.ndarray, np.ndarray, list[str]]:
    """The positions of the sources and the targets, or -1; and the ids that the graph lacks."""
    (sources, first), (targets, second) = (factorize(table.columns[end]) for end in ends)
    sides = (sources, targets) if graph.kind.has_items else (sources + targets,)
    nodes, strangers = [], []
    for ids, among in zip(sides, positions(graph), strict=False):
        written = shifted(ids, options.id_offset or 0)
        at_end, unknown = checked_nodes(written, among, table.title, graph, options)
        nodes.append(at_end)
        strangers += unknown
    of_sources, of_targets = np.split(np.concatenate(nodes, dtype=np.int32), [len(sources)])
    return of_sources[first], of_targets[second], strangers


def read_scores(file: ModelFile, graph: Graph) -> ScoredPairs:
    """Rows that cannot be used are counted in the notes. Repeated pairs count each time."""
    return read_planned(file, partial(_read, graph), "pairs")


def _read(graph: Graph, grid: Grid, plan: Plan[OutputOptions]) -> ScoredPairs:
    notes: list[str] = []
    table, ends = pair_table(grid, graph, plan, notes)
    options, decimal = plan.options, plan.options.decimal
    columns = chosen_columns(table, options)
    scores, form = _scores(table, ends[0], columns, options, notes)
    labels = _labels(table, columns["label"], decimal) if "label" in columns else None
    counts = _counts(table, columns["count"], decimal) if "count" in columns else None
    ranks = 1 / scores if form == "ranks" else None
    if "rank" in columns and ranks is None:
        ranks = 1 / _by_rank(numbers_in(table, columns["rank"], "the rank", "", decimal))
    sources, targets, strangers = _pairs(table, ends, graph, options)
    if options.id_offset:
        notes.append(Note("Added {} to the ids of {}.", options.id_offset, table.title))
    is_kept = (sources >= 0) & (targets >= 0)
    unknown = int(np.count_nonzero(~is_kept))
    if not is_kept.any():
        what = "a person and an item" if graph.kind.has_items else "two nodes"
        raise no_match(table.title, f"no pair joins {what}", strangers, graph)
    if unknown:
        examples = Note(" ({})", Private(listed(strangers, most=4))) if strangers else ""
        notes.append(
            f"Left out {counted(unknown, 'pair')} of {len(sources):,} in {table.title} with a node "
            + Note("that the graph does not have{}.", examples)
        )
    for is_bad, what in ((sources == targets, "of a node with itself"),
                         (np.isnan(scores), "with no score"),
                         (counts == 0, "with a count of 0")):  # fmt: skip
        if count := int((is_kept & is_bad).sum()):
            notes.append(Note("Left out {} {} in {}.", counted(count, "pair"), what, table.title))
        is_kept &= np.logical_not(is_bad)
    if not is_kept.any():
        what = "a score" if counts is None else "a count above 0"
        raise FairvizError(
            f"{table.title}: no row has two different nodes and {what}. Add one that has."
        )
    sources, targets = sources[is_kept], targets[is_kept]
    pairs = np.stack([sources, targets], dtype=np.int64).T
    is_shown = form in ("ranks", "lists") or "rank" in columns or counts is not None
    is_ordered = is_shown or not graph.kind.is_symmetric
    low, high = (
        (sources, targets)
        if is_ordered
        else (np.minimum(sources, targets), np.maximum(sources, targets))
    )
    repeats_note = None
    if repeats := len(pairs) - pair_slots(low, high, graph.node_count)[1]:
        direction = "" if is_ordered else ", in either direction"
        repeats_note = Note.of(
            f"Found {counted(repeats, 'repeated pair')} in {table.title}{direction}. "
            "Each row counts in the rates, and the intervals allow for it."
        )
        notes.append(repeats_note)
    scores, labels = scores[is_kept], None if labels is None else labels[is_kept]
    if labels is not None and not plan.given.form and _is_upside_down(scores, labels):
        remedy = Remedy("If low values are the good ones, set {model_form} to distances or ranks.")
        notes.append(doubt(f"Real links score below the other pairs in {table.title}. " + remedy))
    routine, doubts = remarks(notes)
    read = ScoredPairs(
        pairs=pairs,
        scores=scores,
        labels=labels,
        form=form,
        is_shown=is_shown,
        repeats_note=repeats_note,
        counts=None if counts is None else counts[is_kept],
        ranks=None if ranks is None or np.isnan(ranks[is_kept]).any() else ranks[is_kept],
        rows=len(table.rows),
        unknown=unknown,
        notes=routine,
        doubts=doubts,
    )
    column = (columns.get("rank") if form == "ranks" else None) or columns.get("score", "")
    sentences = _examples(table, read, np.flatnonzero(is_kept), column, graph)
    return replace(read, examples=tuple(sentences))

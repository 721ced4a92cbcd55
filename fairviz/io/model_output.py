"""The output of a user's own model as scored pairs: from scores, ranks, distances or lists."""

from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.graph.views import positions
from fairviz.io.cleaning.cells import Cells
from fairviz.io.cleaning.factorize import factorize
from fairviz.io.cleaning.ids import plain_form, shifted
from fairviz.io.evidence.column import NO, YES, columns_of
from fairviz.io.evidence.ends import choose_ends
from fairviz.io.evidence.joins import check_offset
from fairviz.io.evidence.layout import choose_layout
from fairviz.io.evidence.scores import Verdict, choose_label, choose_verdict
from fairviz.io.model_counts import count_column, counts_in
from fairviz.io.model_sides import person_first
from fairviz.io.model_table import (
    ModelFile,
    ModelOptions,
    Reading,
    case_hint,
    find_nodes,
    model_grid,
    naming_own_options,
    no_match,
    numbers_in,
    remarks,
    without_footer,
)
from fairviz.io.options import ReadOptions
from fairviz.io.tables.edge_table import edge_table
from fairviz.io.tables.lists import spread
from fairviz.io.tables.table import Grid, Rows, Table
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


def _unnested(grid: Grid) -> Grid:
    """A row for each entry, where typed cells list records or run beside each other.

    Spark's ALS writes a list of (item, rating) for each user; others a list of each.
    """
    if not isinstance(grid.rows, Rows) or len(grid.rows.head) != 1:
        return grid
    arrays = [cells.array for cells in grid.rows.columns]
    lists = {at: array for at, array in enumerate(arrays) if hasattr(array, "value_lengths")}
    rows = [pc.list_parent_indices(array) for array in lists.values()]
    has_records = any(pa.types.is_struct(array.type.value_type) for array in lists.values())
    if not (has_records or len(rows) > 1) or not all(map(rows[0].equals, rows)):
        return grid
    names, columns = [], []
    for at, (name, array) in enumerate(zip(grid.rows[0], arrays, strict=True)):
        values = pc.list_flatten(array) if at in lists else array.take(rows[0])
        is_record = pa.types.is_struct(values.type)
        names += [field.name for field in values.type] if is_record else [name]
        columns += values.flatten() if is_record else [values]
    lines = np.asarray(grid.lines)[np.append(0, rows[0].to_numpy() + 1)].tolist()
    return replace(grid, rows=Rows([tuple(names)], list(map(Cells.of, columns))), lines=lines)


def _pair_table(file: ModelFile, known: set[str]) -> tuple[Table, ReadOptions]:
    """A pair in each row, and the options that find its ends."""
    options = file.options.reading
    table = without_footer(edge_table(_unnested(model_grid(file)), options, known), known)
    if not table.rows:
        raise FairvizError(f"{table.title}: there is only a header. Add a row for each pair.")
    if file.options.score or file.options.form not in (None, "lists"):
        return table, options
    is_lists = file.options.form and not table.has_header
    layout = choose_layout(
        table, replace(options, layout="lists" if is_lists else None), known, offers_edges=False
    )
    if layout.name != "lists":
        return table, options
    pairs = spread(table, layout.lists, known)
    used = (layout.lists.owner, *layout.lists.columns) if layout.lists else table.header
    if unused := [column.name for column in columns_of(table, without=used)]:
        pairs = replace(pairs, notes=(*pairs.notes, Note("Did not use {}.", Columns(unused, 4))))
    return pairs.take([at for at, row in enumerate(pairs.rows) if row[1]]), ReadOptions()


def _value_columns(
    table: Table, ends: tuple[str, str], options: ModelOptions, notes: list[str]
) -> tuple[Verdict, str | None, str | None]:
    score = options.score and table.find(options.score, "model_score")
    label = options.label and table.find(options.label, "model_label")
    if score in ends or label in ends or (score and score == label):
        raise FairvizError(
            f"{table.title}: one column is chosen for two purposes. "
            + Remedy("Set {model_score} and {model_label} to different columns, ")
            + "other than the two ends."
        )
    others = columns_of(table, without=(*ends, score))
    label = label or choose_label(table, others, notes)
    others = [column for column in others if column.name != label]
    count = count_column(table, others, notes)
    others = [column for column in others if column.name != count]
    verdict = choose_verdict(table, ends[0], others, score, options.form, notes)
    if verdict.column is None and label and not (options.form or count):
        raise FairvizError(
            f"{table.title}: there are labels and no scores. "
            + Remedy("Give it the columns source, target and score; ")
            + Remedy("or, if these pairs were shown in this order, set {model_form} to lists.")
        )
    if unused := [c.name for c in others if c.name not in (verdict.column, verdict.rank)]:
        notes.append(Note("Did not use {} of {}.", Columns(unused, most=6), table.title))
    return verdict, label or None, count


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
    table: Table, source: str, verdict: Verdict, decimal: str | None, notes: list[str]
) -> tuple[np.ndarray, str]:
    """Higher is better; and the form that they come from."""
    owners = factorize(table.columns[source])[1]
    if verdict.column is None:
        order = np.argsort(owners, kind="stable")
        places = np.empty(len(order))
        places[order] = np.arange(len(order)) - np.searchsorted(owners[order], owners[order]) + 1
        notes.append(
            Note("Read {} as lists that were shown, each with its best first.", table.title)
        )
        return _by_rank(places), "lists"
    remedy = Remedy("Correct it, or set {model_score} to another column.")
    what = f"the {verdict.form[:-1]}"
    values = numbers_in(table, verdict.column, what, remedy, decimal)
    # Libraries mask a pair that must not be suggested with the worst value that there is.
    values[values == (-np.inf if verdict.form == "scores" else np.inf)] = np.nan
    for at in np.flatnonzero(np.isinf(values))[:1]:
        raise FairvizError(f"{table.place(at)}: {what} is infinite. " + remedy)
    name = Note("{} of {}", Columns(verdict.column), table.title)
    if verdict.rank is not None:
        ranks = numbers_in(table, verdict.rank, "the rank", remedy, decimal)
        if (following := _following(values, ranks, owners)) is not None:
            return following, "scores"
        notes.append(
            Note(
                "{} does not follow {}, so the ranks give the order. ", name, Columns(verdict.rank)
            )
            + Remedy("To judge the scores, set {model_score}.")
        )
        return _by_rank(ranks), "ranks"
    if verdict.form == "ranks":
        notes.append(Note("Read {} as ranks, of which the lowest is the best.", name))
        return _by_rank(values), "ranks"
    if verdict.form == "distances":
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


def _pairs(
    table: Table, ends: tuple[str, str], graph: Graph, offset: int | None
) -> tuple[np.ndarray, list[str]]:
    """The positions of each row's two ends, or -1; and the ids that the graph lacks."""
    (sources, first), (targets, second) = (factorize(table.columns[end]) for end in ends)
    sides = (sources, targets) if graph.kind.has_items else (sources + targets,)
    nodes, strangers = [], []
    for ids, among in zip(sides, positions(graph), strict=False):
        written = shifted(ids, offset or 0)
        at_end, unknown = find_nodes(written, among)
        if unknown and offset is None:
            check_offset(table.title, set(written), graph.name, among)
        nodes.append(at_end)
        strangers += unknown
    of_sources, of_targets = np.split(np.concatenate(nodes), [len(sources)])
    return np.column_stack([of_sources[first], of_targets[second]]), strangers


def read_scores(file: ModelFile, graph: Graph) -> ScoredPairs:
    """Rows that cannot be used are counted in the notes. Repeated pairs count each time."""
    with naming_own_options():
        known, offset = set(map(plain_form, graph.ids)), file.options.id_offset
        known = set(shifted(list(known), -(offset or 0)))
        table, options = _pair_table(file, known)
        notes, decimal = list(table.notes), file.options.reading.decimal
        chosen = (file.options.score, file.options.label)
        ends = choose_ends(table, options, known, notes, without=chosen, offers_layout=False)
        ends = person_first(table, ends, graph, file.options, notes)
        verdict, label, count_name = _value_columns(table, ends, file.options, notes)
        scores, form = _scores(table, ends[0], verdict, decimal, notes)
        labels = None if label is None else _labels(table, label, decimal)
        counts = None if count_name is None else counts_in(table, count_name, decimal)
        ranks = 1 / scores if form == "ranks" else None
        if verdict.rank and ranks is None:
            ranks = 1 / _by_rank(numbers_in(table, verdict.rank, "the rank", "", decimal))
        pairs, strangers = _pairs(table, ends, graph, offset)
        if offset:
            notes.append(Note("Added {} to the ids of {}.", offset, table.title))
    is_kept = np.minimum(*pairs.T) >= 0
    unknown = int(np.count_nonzero(~is_kept))
    if not is_kept.any():
        what = "a person and an item" if graph.kind.has_items else "two nodes"
        raise no_match(table.title, f"no pair joins {what}", strangers, graph)
    if unknown:
        examples = Note(" ({})", Private(listed(strangers, most=4))) if strangers else ""
        notes.append(
            f"Left out {counted(unknown, 'pair')} of {len(pairs):,} in {table.title} with a node "
            + Note("that the graph does not have{}.{}", examples, case_hint(strangers, graph))
        )
    for is_bad, what in ((pairs[:, 0] == pairs[:, 1], "of a node with itself"),
                         (np.isnan(scores), "with no score"),
                         (counts == 0, "with a count of 0")):  # fmt: skip
        if count := int((is_kept & is_bad).sum()):
            notes.append(Note("Left out {} {} in {}.", counted(count, "pair"), what, table.title))
        is_kept &= np.logical_not(is_bad)
    if not is_kept.any():
        raise FairvizError(
            f"{table.title}: no row has two different nodes and a score. Add one that has."
        )
    pairs = pairs.compress(is_kept, axis=0)
    is_shown = form in ("ranks", "lists") or verdict.rank is not None or counts is not None
    is_ordered = is_shown or not graph.kind.is_symmetric
    low, high = pairs.T if is_ordered else (np.minimum(*pairs.T), np.maximum(*pairs.T))
    keys = np.sort(low * graph.node_count + high)
    repeats_note = None
    if repeats := int(np.count_nonzero(keys[1:] == keys[:-1])):
        direction = "" if is_ordered else ", in either direction"
        repeats_note = Note.of(
            f"Found {counted(repeats, 'repeated pair')} in {table.title}{direction}. "
            "Each row counts in the rates, and the intervals allow for it."
        )
        notes.append(repeats_note)
    scores, labels = scores[is_kept], None if labels is None else labels[is_kept]
    if labels is not None and not file.options.form and _is_upside_down(scores, labels):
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
    column = (verdict.rank if form == "ranks" else None) or verdict.column or ""
    sentences = _examples(table, read, np.flatnonzero(is_kept), column, graph)
    return replace(read, examples=tuple(sentences))

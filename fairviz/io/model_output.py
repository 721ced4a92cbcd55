"""The output of a user's own model: scored pairs, or a vector for each node."""

import re
from dataclasses import dataclass, replace

import numpy as np

from fairviz.cancel import checkpoint
from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.graph.ids import plain_form
from fairviz.graph.names import folded, name_key, usual_name
from fairviz.graph.numbers import is_number, parse_numbers
from fairviz.graph.wording import counted, listed, quoted
from fairviz.io.model_table import (
    ModelFile,
    case_hint,
    find_nodes,
    model_grid,
    naming_own_options,
    no_match,
    own_options,
)
from fairviz.io.tables.edge_columns import choose_ends, edge_table
from fairviz.io.tables.header import as_table
from fairviz.io.tables.node_table import ID_NAMES
from fairviz.io.tables.table import SAMPLE, TOTAL, Grid, Table, filled

_SCORE_NAMES = (
    "score", "scores", "probability", "prob", "proba", "yscore", "yprob", "linkscore", "logit",
    "similarity", "confidence", "prediction", "predicted", "pred", "ypred",
)  # fmt: skip
_LABEL_NAMES = (
    "label",
    "labels",
    "ytrue",
    "y",
    "truth",
    "groundtruth",
    "actual",
    "linked",
    "isedge",
)
_LABEL_WORDS = {"yes": "1", "no": "0", "y": "1", "n": "0", "t": "1", "f": "0"}
_NO_VALUE = {"na", "n/a", "#n/a", "nan", "<na>", "null", "none"}
_MOST_DIMENSIONS = 1_024
# Products of two values, and their squares, must stay finite.
_LARGEST = 1e60


@dataclass(frozen=True, eq=False, kw_only=True)
class Reading:
    """Of the file's `rows`, `unknown` name a node that the graph lacks; `notes` may quote ids."""

    rows: int
    unknown: int
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class ScoredPairs(Reading):
    pairs: np.ndarray  # (P, 2) node positions, in the file's direction
    scores: np.ndarray
    labels: np.ndarray | None  # 1, 0, or NaN where the cell is empty


@dataclass(frozen=True, eq=False, kw_only=True)
class NodeVectors(Reading):
    vectors: np.ndarray  # (N, d)
    has_vector: np.ndarray


def _numbers(table: Table, column: str, what: str, remedy: str, decimal: str | None) -> np.ndarray:
    cells = table.columns[column]
    words = {cell: "" for cell in set(cells) if cell[:1] in "nN#<" and folded(cell) in _NO_VALUE}
    if what == "the label":
        words |= {c: _LABEL_WORDS[folded(c)] for c in set(cells) if folded(c) in _LABEL_WORDS}
    return parse_numbers(
        [words.get(cell, cell) for cell in cells] if words else cells,
        place=table.place,
        what=what,
        remedy=remedy,
        decimal=decimal,
        point_is_usual=True,  # no model's output has thousands to separate
    )


def _value_columns(
    table: Table, ends: tuple[str, str], file: ModelFile, notes: list[str]
) -> tuple[str, str | None]:
    options = file.options
    others = [name for name in table.header if name not in ends and not table.is_index(name)]
    score = options.score and table.find(options.score, "--model-score")
    label = options.label and table.find(options.label, "--model-label")
    label = label or usual_name(set(others) - {score}, _LABEL_NAMES)
    others = [name for name in others if name != label]
    score = score or usual_name(others, _SCORE_NAMES)
    if not score:
        numeric = [name for name in others if any(map(is_number, table.columns[name][:SAMPLE]))]
        binary = [name for name in numeric if set(table.columns[name]) <= {"0", "1", ""}]
        if not table.has_header and not label and len(numeric) == 2 and len(binary) == 1:
            label, numeric = binary[0], [name for name in numeric if name != binary[0]]
            notes.append(f"Took the labels of {table.title} from {label}.")
        if len(numeric) != 1:
            remedy = f"Set --model-score to one of {listed(numeric)}."
            raise FairvizError(
                f"{table.title}: it is not clear which column holds the scores. "
                + (remedy if numeric else "Give it the columns source, target and score.")
            )
        score = numeric[0]
        notes.append(f"Took the scores of {table.title} from {quoted(score)}.")
    if len({*ends, score, label}) < 4:
        raise FairvizError(
            f"{table.title}: one column is chosen for two purposes. Set --model-score and "
            "--model-label to different columns, other than the two ends."
        )
    return score, label or None


def _labels(table: Table, column: str, decimal: str | None) -> np.ndarray:
    remedy = "Use 1 for a real link and 0 for none, or set --model-label to another column."
    labels = _numbers(table, column, "the label", remedy, decimal)
    if not (labels == 0).any():
        labels[labels == -1] = 0  # the other usual coding
    for at in np.flatnonzero(~np.isin(labels, (0, 1)) & ~np.isnan(labels))[:1]:
        raise FairvizError(
            f"{table.place(at)}: the label is {quoted(table.columns[column][at])}. {remedy}"
        )
    return labels


def _without_footer(table: Table) -> Table:
    """A spreadsheet's total, or a line of text under the table, is no pair and no node."""
    end = len(table.rows)
    while end > 1 and (filled(table.rows[end - 1]) < 2 or TOTAL.fullmatch(table.rows[end - 1][0])):
        end -= 1
    if end == len(table.rows):
        return table
    note = f"Skipped {counted(len(table.rows) - end, 'row')} under the table in {table.title}."
    return replace(table.take(range(end)), notes=(*table.notes, note))


def read_scores(file: ModelFile, graph: Graph) -> ScoredPairs:
    """Rows that cannot be used are counted in the notes. Repeated pairs count each time."""
    with naming_own_options():
        options, known = file.options.reading, set(map(plain_form, graph.ids))
        table = _without_footer(edge_table(model_grid(file), options, known))
        if not table.rows:
            raise FairvizError(f"{table.title}: there is only a header. Add a row for each pair.")
        notes = list(table.notes)
        ends = choose_ends(_without_values(table), options, known, notes)
        score, label = _value_columns(table, ends, file, notes)
        remedy = "Correct it, or set --model-score to another column."
        scores = _numbers(table, score, "the score", remedy, options.decimal)
        labels = None if label is None else _labels(table, label, options.decimal)
    for at in np.flatnonzero(np.isinf(scores))[:1]:
        raise FairvizError(f"{table.place(at)}: the score is infinite. {remedy}")
    nodes, strangers = find_nodes(table.columns[ends[0]] + table.columns[ends[1]], graph)
    pairs = nodes.reshape(2, -1).T
    is_kept, unknown = (pairs >= 0).all(axis=1), int((pairs < 0).any(axis=1).sum())
    if not is_kept.any():
        raise no_match(table.title, "no pair joins two nodes", strangers, graph)
    if unknown:
        examples = f" ({listed(strangers, most=4)})" if strangers else ""
        notes.append(
            f"Left out {counted(unknown, 'pair')} of {len(pairs):,} in {table.title} with a node "
            f"that the graph does not have{examples}.{case_hint(strangers, graph)}"
        )
    for is_bad, what in ((pairs[:, 0] == pairs[:, 1], "of a node with itself"),
                         (np.isnan(scores), "with no score")):  # fmt: skip
        if count := int((is_kept & is_bad).sum()):
            notes.append(f"Left out {counted(count, 'pair')} {what} in {table.title}.")
        is_kept &= ~is_bad
    if not is_kept.any():
        raise FairvizError(
            f"{table.title}: no row has two different nodes and a score. Fill in {quoted(score)}."
        )
    pairs = pairs[is_kept]
    if repeats := len(pairs) - len(np.unique(np.sort(pairs, axis=1) @ [graph.node_count, 1])):
        notes.append(
            f"Found {counted(repeats, 'repeated pair')} in {table.title}, in either direction. "
            "Each row counts in the rates, and the intervals allow for it."
        )
    return ScoredPairs(
        pairs=pairs,
        scores=scores[is_kept],
        labels=None if labels is None else labels[is_kept],
        rows=len(table.rows),
        unknown=unknown,
        notes=tuple(map(own_options, notes)),
    )


def _without_values(table: Table) -> Table:
    """Whole-number scores and labels could pass for ids, so named ones are not offered as ends."""
    kept = [at for at, name in enumerate(table.header) if name_key(name) not in _SCORE_NAMES]
    kept = [at for at in kept if name_key(table.header[at]) not in _LABEL_NAMES[:3]]
    if len(kept) in (0, 1, len(table.header)) or kept != list(range(len(kept))):
        return table
    return replace(table, header=table.header[: len(kept)])


def _below_size_line(grid: Grid) -> Grid | None:
    """word2vec text, which starts with the number of vectors and their length."""
    first = [cell for cell in grid.rows[0] if cell]
    if len(first) != 2 or not all(re.fullmatch(r"[0-9]{1,9}", cell) for cell in first):
        return None
    count, width = map(int, first)
    if len(grid.rows) < 2 or not 1 < width < filled(grid.rows[1]):
        return None
    if count != len(grid.rows) - 1:
        raise FairvizError(
            f"{grid.place(0)}: this announces {count:,} vectors, and {len(grid.rows) - 1:,} "
            "follow. The file may be cut short: save it again."
        )
    # Ids may hold blanks, so the vector is counted from the right.
    rows = [
        (" ".join(row[:-width]), *row[-width:]) if grid.separator == " " and row[width:] else row
        for row in grid.rows[1:]
    ]
    return replace(grid, rows=rows, lines=grid.lines[1:], has_header=False, comment=())


def _id_column(table: Table, wanted: str | None, known: set[str]) -> str:
    if wanted:
        return table.find(wanted, "--model-id")
    if table.has_header and (usual := usual_name(table.header, ID_NAMES)):
        return usual
    edges = dict.fromkeys([*table.header[:2], table.header[-1]])
    found = {n: len(set(map(plain_form, table.columns[n][:SAMPLE])) & known) for n in edges}
    return max(found, key=lambda name: (found[name], not table.is_index(name)))


def _vector_table(file: ModelFile, known: set[str]) -> Table:
    grid, header = model_grid(file), file.options.header
    grid = _below_size_line(grid) or grid
    numbered = [cell for cell in grid.rows[0][1:] if cell]
    if header is None and len(numbered) > 1 and grid.has_header is None:
        # A data frame's columns 0, 1, 2 are names and not a vector.
        counts = ([str(at + start) for at in range(len(numbered))] for start in (0, 1))
        header = (numbered in counts and plain_form(grid.rows[0][0]) not in known) or None

    def usual(row: tuple[str, ...]) -> int:
        return 2 * bool(usual_name(row, ID_NAMES))

    skip_rows = file.options.skip_rows
    table = as_table(grid, usual=usual, known=known, header=header, skip_rows=skip_rows)
    if not table.rows:
        raise FairvizError(f"{table.title}: there is only a header. Add a row for each node.")
    return _without_footer(table)


def _vectors(table: Table, id_column: str, decimal: str | None, notes: list[str]) -> np.ndarray:
    others = [name for name in table.header if name != id_column and not table.is_index(name)]
    columns = [name for name in others if any(map(is_number, table.columns[name][:SAMPLE]))]
    # An export of fairviz has the groups beside the vectors, and they may be numbers.
    columns = [name for name in columns if name_key(name) not in ("group", "label", "name")]
    if skipped := [name for name in others if name not in columns]:
        notes.append(
            f"Did not take {listed(skipped, most=4)} of {table.title} as part of a vector."
        )
    if not 2 <= len(columns) <= _MOST_DIMENSIONS:
        raise FairvizError(
            f"{table.title}: there are {len(columns):,} columns of numbers beside the ids. Give "
            f"each node a row with its id and 2 to {_MOST_DIMENSIONS:,} numbers."
        )
    parsed = []
    for name in columns:
        checkpoint()
        parsed.append(_numbers(table, name, "the value", "Correct it.", decimal))
    vectors = np.column_stack(parsed)
    for row, column in np.argwhere(~(np.abs(vectors) < _LARGEST))[:1]:
        raise FairvizError(
            f"{table.place(row)}: the value in {quoted(columns[column])} is missing or too large. "
            f"Give every vector {len(columns)} numbers."
        )
    return vectors


def read_vectors(file: ModelFile, graph: Graph) -> NodeVectors:
    """A table with an id and a vector in each row, or word2vec text."""
    with naming_own_options():
        known = set(map(plain_form, graph.ids))
        table = _vector_table(file, known)
        notes = list(table.notes)
        id_column = _id_column(table, file.options.id, known)
        nodes, strangers = find_nodes(table.columns[id_column], graph)
        if not (nodes >= 0).any():
            raise no_match(table.title, "no row is that of a node", strangers, graph)
        listed_vectors = _vectors(table, id_column, file.options.reading.decimal, notes)
    rows = np.flatnonzero(nodes >= 0)
    vectors = np.zeros((graph.node_count, listed_vectors.shape[1]))
    vectors[nodes[rows[::-1]]] = listed_vectors[rows[::-1]]
    for row in rows[(vectors[nodes[rows]] != listed_vectors[rows]).any(axis=1)][:1]:
        raise FairvizError(
            f"{table.place(row)}: {quoted(table.columns[id_column][row])} has another vector "
            "above. Keep one row for each node; if these are scored pairs, give them as scores."
        )
    if unknown := len(nodes) - len(rows):
        notes.append(
            f"Left out {counted(unknown, 'vector')} of {len(nodes):,} in {table.title} for nodes "
            f"that the graph does not have ({listed(strangers, most=4)})."
            + case_hint(strangers, graph)
        )
    has_vector = np.isin(np.arange(graph.node_count), nodes)
    if absent := int((~has_vector).sum()):
        notes.append(f"{table.title} has no vector for {counted(absent, 'node')}: left those out.")
    return NodeVectors(
        vectors=vectors,
        has_vector=has_vector,
        rows=len(nodes),
        unknown=unknown,
        notes=tuple(map(own_options, notes)),
    )

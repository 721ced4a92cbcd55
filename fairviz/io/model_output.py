"""The output of a user's own model as scored pairs."""

from dataclasses import dataclass, replace

import numpy as np

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.io.cleaning.ids import plain_form
from fairviz.io.cleaning.names import name_key, usual_name
from fairviz.io.cleaning.numbers import is_number
from fairviz.io.model_table import (
    ModelFile,
    Reading,
    case_hint,
    find_nodes,
    model_grid,
    naming_own_options,
    no_match,
    numbers_in,
    own_options,
    without_footer,
)
from fairviz.io.tables.edge_columns import choose_ends, edge_table
from fairviz.io.tables.table import SAMPLE, Table
from fairviz.wording import counted, listed, quoted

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


@dataclass(frozen=True, eq=False, kw_only=True)
class ScoredPairs(Reading):
    pairs: np.ndarray  # (P, 2) node positions, in the file's direction
    scores: np.ndarray
    labels: np.ndarray | None  # 1, 0, or NaN where the cell is empty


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
    labels = numbers_in(table, column, "the label", remedy, decimal, words=_LABEL_WORDS)
    if not (labels == 0).any():
        labels[labels == -1] = 0  # the other usual coding
    for at in np.flatnonzero(~np.isin(labels, (0, 1)) & ~np.isnan(labels))[:1]:
        raise FairvizError(
            f"{table.place(at)}: the label is {quoted(table.columns[column][at])}. {remedy}"
        )
    return labels


def read_scores(file: ModelFile, graph: Graph) -> ScoredPairs:
    """Rows that cannot be used are counted in the notes. Repeated pairs count each time."""
    with naming_own_options():
        options, known = file.options.reading, set(map(plain_form, graph.ids))
        table = without_footer(edge_table(model_grid(file), options, known), known)
        if not table.rows:
            raise FairvizError(f"{table.title}: there is only a header. Add a row for each pair.")
        notes = list(table.notes)
        ends = choose_ends(_without_values(table), options, known, notes)
        score, label = _value_columns(table, ends, file, notes)
        remedy = "Correct it, or set --model-score to another column."
        scores = numbers_in(table, score, "the score", remedy, options.decimal)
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

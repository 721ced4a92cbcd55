"""What an audit says of a model's file."""

import hashlib
from dataclasses import dataclass, replace

import numpy as np

from fairviz.criteria.tally import Tally, count_cells, sum_by_group
from fairviz.criteria.values import Undefined
from fairviz.graph import Graph
from fairviz.io.model_table import Reading
from fairviz.models.candidates import distinct
from fairviz.models.predictions import Predictions
from fairviz.models.supplied import Supplied


@dataclass(frozen=True, kw_only=True)
class Source:
    """`reading` may name nodes. `cautions` say how the rows were taken, and name nobody.

    Attributes:
        span: The least and the highest score.
        real_share: The share of the labelled pairs that are real.
        pairs_digest: Of which pairs the file holds.
        absent: How many people the file shows nothing, though they could have a list.
        di_all_pairs: A log's DI if every unlinked pair counts, whoever has a list.
    """

    kind: str
    name: str
    digest: str
    reading: Reading
    cautions: tuple[str, ...]
    absent: int
    form: str = "scores"
    span: tuple[float, float] | None = None
    real_share: float | None = None
    pairs_digest: str | None = None
    di_all_pairs: float | None = None


def _di_all_pairs(graph: Graph, lists: Predictions) -> float | None:
    groups, everyone = graph.membership, np.ones(graph.node_count, dtype=bool)
    counts = lists.candidates.including(everyone, everyone).counts(np.flatnonzero(everyone), groups)
    di = Tally(sum_by_group(counts, groups), count_cells(groups[lists.pairs], counts.shape[1])).di
    return None if isinstance(di, Undefined) or graph.kind.has_items else float(di)


def source_of(graph: Graph, supplied: Supplied, lists: Predictions) -> Source:
    file, read, rows = supplied.file, supplied.reading, supplied.rows
    source = Source(
        kind=file.kind,
        name=file.document.name,
        digest=file.digest,
        reading=Reading(**{name: getattr(read, name) for name in Reading.__annotations__}),
        cautions=tuple(supplied.notes),
        absent=len(lists.candidates.owners) - len(lists.owners),
    )
    if rows is None:
        return source
    pairs = distinct(np.sort(rows.pairs, axis=1) if graph.kind.is_symmetric else rows.pairs)
    labels = np.empty(0) if rows.labels is None else rows.labels[~np.isnan(rows.labels)]
    return replace(
        source,
        form=rows.form,
        span=(float(rows.scores.min()), float(rows.scores.max())),
        real_share=float(labels.mean()) if len(labels) else None,
        pairs_digest=hashlib.sha256(pairs.tobytes()).hexdigest(),
        di_all_pairs=_di_all_pairs(graph, lists) if supplied.rule.name == "listed" else None,
    )

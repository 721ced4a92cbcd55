"""The decisions of a user's own model, as it is or re-ranked, and what bears on them."""

import hashlib
from dataclasses import dataclass, replace

import numpy as np

from fairviz.auditing.decision import Decision
from fairviz.auditing.predictions import (
    ExperimentAmong,
    Predictions,
    from_experiment,
    from_log,
    from_scored_items,
    from_scores,
    is_linked,
)
from fairviz.embedding import Embedding
from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.io.model_output import ScoredPairs, read_scores
from fairviz.io.model_table import ModelFile
from fairviz.io.model_vectors import NodeVectors, read_vectors
from fairviz.mitigation.fix import FixedGraph
from fairviz.mitigation.registry import FIXES
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Pipeline
from fairviz.prediction.candidates import Candidates
from fairviz.prediction.examples import LabelledPairs
from fairviz.prediction.lists import Ranking
from fairviz.prediction.vectors import VectorScorer
from fairviz.suggestions.reranking import rerank


@dataclass(frozen=True, kw_only=True)
class Source:
    """A model's file and how it was read. `notes`, `doubts` and `examples` may name nodes."""

    kind: str
    name: str
    digest: str
    rows: int
    unknown: int
    notes: tuple[str, ...]
    doubts: tuple[str, ...] = ()
    examples: tuple[str, ...] = ()
    form: str = "scores"
    span: tuple[float, float] | None = None  # the least and the highest score
    real_share: float | None = None  # of the labelled pairs
    pairs_digest: str | None = None  # of which pairs the file holds


def identity(file: ModelFile) -> tuple[object, ...]:
    return (file.kind, file.digest, file.document.name, file.options)


def read(pipeline: Pipeline, file: ModelFile) -> ScoredPairs | NodeVectors:
    def reader() -> ScoredPairs | NodeVectors:
        return (read_scores if file.kind == "scores" else read_vectors)(file, pipeline.graph)

    return pipeline.cache.get(pipeline.key("model file", identity(file)), reader)


def source_of(pipeline: Pipeline, file: ModelFile, rule: str) -> Source:
    found = read(pipeline, file)
    # In a log a repeated row is the same suggestion, which a caution of the audit's own says.
    notes = (note for note in found.notes if rule != "listed" or "Each row counts" not in note)
    source = Source(
        kind=file.kind,
        name=file.document.name,
        digest=file.digest,
        rows=found.rows,
        unknown=found.unknown,
        notes=tuple(notes),
        doubts=found.doubts,
        examples=found.examples,
    )
    if isinstance(found, NodeVectors):
        return source
    pairs = np.sort(found.pairs, axis=1) if pipeline.graph.kind.is_symmetric else found.pairs
    keys = np.unique(pairs @ [pipeline.graph.node_count, 1])
    labels = np.empty(0) if found.labels is None else found.labels[~np.isnan(found.labels)]
    return replace(
        source,
        form=found.form,
        span=(float(found.scores.min()), float(found.scores.max())),
        real_share=float(labels.mean()) if len(labels) else None,
        pairs_digest=hashlib.sha256(keys.tobytes()).hexdigest(),
    )


def of_vectors(
    pipeline: Pipeline, found: NodeVectors, name: str, decision: Decision, settings: Settings
) -> list[Predictions]:
    """On each split, with the settings' fix if it is one to the lists."""
    runs, membership = [], pipeline.graph.membership
    for split in (pipeline.split(settings.seed, index) for index in range(settings.splits)):
        is_kept = found.has_vector[split.train.pairs].all(axis=1)
        train = LabelledPairs(split.train.pairs[is_kept], split.train.linked[is_kept])
        if min(train.linked.sum(), (~train.linked).sum()) < 2:
            raise FairvizError(
                f"{name}: only {int(found.has_vector.sum()):,} nodes have a vector, with too few "
                "links among them to learn a score from. Give a vector for every node."
            )
        scorer = VectorScorer(Embedding(found.vectors), train)
        candidates = Candidates.of(split.adjacency, found.has_vector, kind=split.kind)
        ranking = Ranking(scorer, candidates, membership, settings.top_k, split.seed)
        fix_lists = FIXES[settings.fix].fix_lists
        experiment = ExperimentAmong(
            split=split,
            membership=membership,
            fixed=FixedGraph(split.adjacency),
            scorer=scorer,
            ranker=ranking if fix_lists is None else fix_lists(ranking, settings),
            among=found.has_vector,
        )
        runs.append(from_experiment(experiment, decision))
    return runs


def of_scores(
    pipeline: Pipeline, found: ScoredPairs, name: str, decision: Decision, seed: int
) -> tuple[Predictions, list[str]]:
    """With what the reader of the findings should know."""
    graph, notes = pipeline.graph, []
    linked = is_linked(found.pairs, Candidates.of(graph.adjacency))
    if linked.any() and (decision.rule == "listed" or graph.kind.has_items):
        notes.append(
            f"Left out {int(linked.sum()):,} of the {len(linked):,} rows in {name}, whose two "
            "ends are linked already. If suggestions led to those links, audit against the "
            "network as it was before."
        )
    if decision.rule == "listed":
        run = from_log(graph, found.pairs, name)
        if repeats := int((~linked).sum()) - len(run.shown.pairs):
            notes.append(f"Counted each suggestion once, though {name} repeats {repeats:,}.")
        return run, notes
    if graph.kind.has_items:
        return from_scored_items(graph, found, name, decision, seed), notes
    run = from_scores(
        found.pairs, found.scores, found.labels, decision, size=graph.node_count, seed=seed
    )
    suggested = linked[run.decided[1]] if run.decided else linked[:0]
    if len(suggested) and suggested.mean() > 0.1:
        notes.append(
            f"{suggested.mean():.0%} of the pairs that count as suggested in {name} are linked "
            "already. If your system would not show those, take them out of the file."
        )
    return run, notes


def di_all_pairs(graph: Graph, shown: np.ndarray) -> float | None:
    """The DI of a log against every unlinked pair, whether or not its source has a row."""
    if graph.kind.has_items:
        return None
    groups, size = graph.membership, graph.node_count
    linked = np.column_stack(Candidates.of(graph.adjacency).linked.nonzero())
    links_within, within = (int(np.equal(*groups[rows].T).sum()) for rows in (linked, shown))
    alike = int(np.square(np.bincount(groups)).sum())
    pairs_within = alike - size - links_within
    pairs_across = size**2 - alike - (len(linked) - links_within)
    if not (within and pairs_across):
        return None
    return (len(shown) - within) / pairs_across / (within / pairs_within)


def reranked_scores(
    pipeline: Pipeline, file: ModelFile, found: ScoredPairs, settings: Settings, *, directed: bool
) -> tuple[Predictions, float]:
    """The lists that `fairviz suggest` hands back, and the share of places that lack a group."""
    outcome = rerank(pipeline, file, settings, directed)
    real = None if found.labels is None else found.pairs[found.labels == 1]
    if real is not None and not directed and pipeline.graph.kind.is_symmetric:
        real = np.concatenate([real, real[:, ::-1]])
    lists, figures = outcome.lists, outcome.after
    run = from_log(pipeline.graph, lists.pairs, file.document.name, real, figures.by_lot)
    return run, sum(one.places for one in outcome.shortages) / figures.places

"""The findings of the audited model as it is, and after a repair."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fairviz.auditing.findings import Findings, examine
from fairviz.auditing.partitions import by_group, intersection, usual_columns
from fairviz.auditing.predictions import Decision, Predictions, from_list, from_split
from fairviz.auditing.request import Request
from fairviz.embedding import Embedding
from fairviz.errors import FairvizError
from fairviz.execution.job import Job, Run
from fairviz.graph import Graph
from fairviz.io.cleaning.names import find_column
from fairviz.io.model_output import ScoredPairs, read_scores
from fairviz.io.model_table import ModelFile
from fairviz.io.model_vectors import NodeVectors, read_vectors
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Pipeline, Trial, check_repairable
from fairviz.pipeline.sweep import cautions, evaluation_of, trials
from fairviz.prediction.examples import LabelledPairs
from fairviz.prediction.vectors import VectorScorer


@dataclass(frozen=True, kw_only=True)
class Source:
    """A model's file and how it was read. `notes` may quote ids."""

    kind: str
    name: str
    digest: str
    rows: int
    unknown: int
    notes: tuple[str, ...]
    pairs_digest: str | None = None  # of which pairs a list holds


@dataclass(frozen=True)
class Examined:
    """`source` is None for the model that fairviz trains."""

    findings: Findings
    source: Source | None = None
    cautions: tuple[str, ...] = ()


def predict(pipeline: Pipeline, trial: Trial, decision: Decision) -> Predictions:
    """What fairviz's own model decides on the trial's split."""
    split = pipeline.split(trial.settings.seed, trial.split or 0)
    return from_split(pipeline.scorer(trial), split, decision)


def _measured(pipeline: Pipeline, trial: Trial, decision: Decision) -> tuple[object, Predictions]:
    # In one job, since both need the embedding and on a large graph a cache holds few.
    return pipeline.scores(trial), predict(pipeline, trial, decision)


def _findings(pipeline: Pipeline, runs: Sequence[Predictions], columns: Sequence[str]) -> Findings:
    graph = pipeline.graph
    return examine(runs, by_group(graph), [intersection(graph, column) for column in columns])


def _from_vectors(
    pipeline: Pipeline, read: NodeVectors, name: str, decision: Decision, seed: int, splits: int
) -> list[Predictions]:
    runs = []
    for split in (pipeline.split(seed, index) for index in range(splits)):
        is_kept = read.has_vector[split.train.pairs].all(axis=1)
        train = LabelledPairs(split.train.pairs[is_kept], split.train.linked[is_kept])
        if min(train.linked.sum(), (~train.linked).sum()) < 2:
            raise FairvizError(
                f"{name}: only {int(read.has_vector.sum()):,} nodes have a vector, with too few "
                "links among them to learn a score from. Give a vector for every node."
            )
        predictor = VectorScorer(Embedding(read.vectors), train)
        runs.append(from_split(predictor, split, decision, has_vector=read.has_vector))
    return runs


def _list_cautions(read: ScoredPairs, run: Predictions, name: str, decision: Decision) -> list[str]:
    notes, least, most = [], read.scores.min(), read.scores.max()
    if decision.rule == "threshold" and (
        least < 0 or most > 1 or not least < decision.threshold <= most
    ):
        notes.append(
            f"The scores in {name} run from {least:.3g} to {most:.3g}. Check that "
            f"{decision.threshold:g} is the threshold at which this model suggests a link."
        )
    if 2 * len(run.top) > len(read.pairs) * (1 if decision.directed else 2):
        notes.append(
            f"{name} has few pairs for each node, so most are in a top {decision.top_k}. The "
            "top-k figures then say more about the list than about the model; try a smaller k."
        )
    return notes


def _examine_file(
    pipeline: Pipeline,
    file: ModelFile,
    decision: Decision,
    columns: Sequence[str],
    settings: Settings,
) -> Examined:
    graph, name, seed = pipeline.graph, file.document.name, settings.seed
    reader = read_scores if file.kind == "scores" else read_vectors
    read = pipeline.cache.get(
        pipeline.key("model file", _identity(file)), lambda: reader(file, graph)
    )
    notes, listed = [], None
    if isinstance(read, ScoredPairs):
        runs = [from_list(read.pairs, read.scores, read.labels, decision, seed)]
        notes = _list_cautions(read, runs[0], name, decision)
        keys = np.unique(np.sort(read.pairs, axis=1) @ [graph.node_count, 1])
        listed = hashlib.sha256(keys.tobytes()).hexdigest()
    elif isinstance(read, NodeVectors):
        runs = _from_vectors(pipeline, read, name, decision, seed, settings.splits)
    if read.unknown:
        what = "pairs" if file.kind == "scores" else "vectors"
        notes.append(
            f"Left out {read.unknown:,} of the {read.rows:,} {what} in {name} for naming a node "
            "that the graph does not have."
        )
    source = Source(
        kind=file.kind,
        name=name,
        digest=file.digest,
        rows=read.rows,
        unknown=read.unknown,
        notes=read.notes,
        pairs_digest=listed,
    )
    return Examined(_findings(pipeline, runs, columns), source, tuple(notes))


def _identity(file: ModelFile) -> tuple[object, ...]:
    return (file.kind, file.digest, file.document.name, file.options)


def _labels_digest(graph: Graph, columns: Sequence[str]) -> str:
    """Of all that findings and messages hold beyond the graph's own digest."""
    labels = [graph.name, graph.group_by, [(name, graph.attributes[name]) for name in columns]]
    return hashlib.sha256(json.dumps(labels).encode()).hexdigest()


def intersected(graph: Graph, request: Request) -> tuple[str, ...]:
    if request.intersect is None:
        return usual_columns(graph)
    names = list(graph.attributes)
    found = (
        find_column(c, names, place=graph.name, option="--intersect") for c in request.intersect
    )
    return tuple(dict.fromkeys(found))


def examine_models(
    graph: Graph, settings: Settings, request: Request, run: Run
) -> tuple[Examined, Examined | None]:
    """The model, and the same after a repair: the auditor's retrained one, or fairviz's own."""
    columns, decision = intersected(graph, request), request.decision
    labels = _labels_digest(graph, columns)
    if request.model is not None:
        shared = (decision, labels, settings.seed, settings.splits)
        jobs = [
            Job(
                _examine_file, graph, (file, decision, columns, settings), (_identity(file), shared)
            )
            for file in (request.model, request.retrained)
            if file is not None
        ]
        model, *retrained = run(jobs, "Reading and measuring your model")
        return model, retrained[0] if retrained else None

    check_repairable(graph, settings)
    for column in request.intersect or ():
        intersection(graph, column)  # fails now, and not after the training
    both, count = (trials(settings.unfixed), trials(settings)), settings.splits
    jobs = [
        Job(_measured, graph, (t, decision), (t.key, decision), affinity=t.affinity)
        for t in (*both[0], *both[1])
    ]
    scores, runs = zip(*run(jobs, "Training the model before and after repair"), strict=True)
    jobs = [
        Job(_findings, graph, (part, columns), (tuple(t.key for t in tried), decision, labels))
        for tried, part in zip(both, (runs[:count], runs[count:]), strict=True)
    ]
    before, after = map(Examined, run(jobs, "Comparing the groups"))
    notes = cautions([evaluation_of(graph, settings, scores[:count], scores[count:])])
    if settings.published_cut:
        notes.append("The published cut can delete original links, above all of a smaller group.")
    return before, replace(after, cautions=tuple(notes))

"""The findings of the audited model as it is, and with a fix."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fairviz.auditing import given, supplied
from fairviz.auditing.decision import Decision
from fairviz.auditing.findings import Findings, examine, seen_in
from fairviz.auditing.glass_ceiling import glass_ceiling
from fairviz.auditing.item_findings import ItemFindings, examine_items
from fairviz.auditing.partitions import (
    FEWEST_SHOWN,
    MOST_VALUES,
    by_group,
    intersection,
    usual_columns,
    values_of,
)
from fairviz.auditing.predictions import Predictions, from_experiment
from fairviz.auditing.request import Request
from fairviz.auditing.supplied import Source
from fairviz.criteria.values import Undefined, Value
from fairviz.errors import FairvizError
from fairviz.evaluation.intervals import Estimate, estimate
from fairviz.execution.job import Job, Run
from fairviz.graph import Graph
from fairviz.io.cleaning.names import find_column
from fairviz.io.model_table import ModelFile
from fairviz.io.model_vectors import NodeVectors
from fairviz.mitigation.registry import FIXES
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Pipeline, Scores, Trial, check_repairable
from fairviz.pipeline.sweep import Evaluation, evaluation_of, trials
from fairviz.suggestions.figures import is_among

PAPER_PRICES = ("auc", "consistency")
AnyFindings = Findings | ItemFindings


@dataclass(frozen=True, kw_only=True)
class Examined:
    """A model's findings. `source` is None for the model that fairviz trains.

    Attributes:
        decision: The rule that was applied, which is never "auto".
        has_rule: False for scores on an unknown scale, whose lists are shown with no verdict.
        fix: The settings of the fix that was applied; None for a model as it is or as retrained.
        baseline: The findings to compare with: the same lists or pairs without the change.
        moved: The share of the places in the lists that the fix gave to another node.
        unfilled: The share of the places that were due to a group of which a file has too few.
        absent: The number of nodes to which a log, or a file of people's items, shows nothing.
        di_all_pairs: A log's DI if the candidates of those nodes are counted too.
        measured: For fairviz's own model, the figures of the other pages.
        changes: For the same, what the fix does to AUC and consistency, paired by split.
    """

    findings: AnyFindings
    decision: Decision
    source: Source | None = None
    cautions: tuple[str, ...] = ()
    has_rule: bool = True
    fix: Settings | None = None
    baseline: AnyFindings | None = None
    moved: float | None = None
    unfilled: float = 0.0
    absent: int = 0
    di_all_pairs: float | None = None
    measured: Evaluation | None = field(default=None, compare=False)
    changes: dict[str, Estimate] = field(default_factory=dict)

    @property
    def of_pairs(self) -> Findings:
        """The findings, for code that is only about graphs without items."""
        assert isinstance(self.findings, Findings)
        return self.findings

    @property
    def of_items(self) -> ItemFindings:
        assert isinstance(self.findings, ItemFindings)
        return self.findings


@dataclass(frozen=True)
class Scope:
    """By which columns findings are divided. `labels` is a digest of all that they may quote."""

    intersect: tuple[str, ...] = ()
    given: tuple[str, ...] = ()
    name_people: bool = False
    labels: str = ""

    @classmethod
    def of(cls, graph: Graph, request: Request) -> "Scope":
        def columns(wanted: Sequence[str], option: str, most: int) -> tuple[str, ...]:
            names = list(graph.attributes)
            found = [find_column(c, names, place=graph.name, option=option) for c in wanted]
            for column in found:
                values_of(graph, column, option, most)  # fails now, and not after the training
            return tuple(dict.fromkeys(found))

        wanted = usual_columns(graph) if request.intersect is None else request.intersect
        crossed = columns(wanted, "--intersect", MOST_VALUES)
        equal = columns(request.given, "--given", given.MOST_VALUES)
        labels: list[object] = [graph.name, graph.group_by, sorted(graph.attributes.items())]
        labels.append(graph.item_categories)
        digest = hashlib.sha256(json.dumps(labels).encode()).hexdigest()
        return cls(crossed, equal, request.name_people, digest)


def findings_in(
    pipeline: Pipeline, runs: Sequence[Predictions], rule: str, scope: Scope
) -> AnyFindings:
    graph, is_seen, naming = pipeline.graph, seen_in(runs), scope.name_people
    if graph.kind.has_items:
        owners = np.concatenate([run.shown.owners for run in runs])
        is_seen = np.bincount(owners, minlength=graph.first_item) > 0
    if not all(len(run.shown.pairs) for run in runs):
        raise FairvizError(
            f"In {graph.name} no node has a candidate to be suggested. Use a graph in which some "
            "pairs are not linked."
        )
    groups = by_group(graph, is_seen, name_people=naming)
    crossed = [intersection(graph, groups, c, is_seen, name_people=naming) for c in scope.intersect]
    equal = {c: values_of(graph, c, "--given", given.MOST_VALUES) for c in scope.given}
    if graph.kind.has_items:
        return examine_items(graph, runs, rule, groups, crossed, equal)
    found = examine(runs, rule, groups, crossed, equal)
    if graph.kind.is_symmetric:
        return found
    tops = glass_ceiling(graph, runs, groups, is_seen, 1 if naming else FEWEST_SHOWN)
    return replace(found, ceiling=tops)


def _moved(before: Sequence[Predictions], after: Sequence[Predictions]) -> float:
    kept = [is_among(b.shown.pairs, a.shown.pairs) for a, b in zip(before, after, strict=True)]
    return 1 - sum(int(each.sum()) for each in kept) / sum(map(len, kept))


def measure(pipeline: Pipeline, trial: Trial, decision: Decision) -> tuple[Scores, Predictions]:
    """Not the job that a study file can answer, so that a report holds only what was computed."""
    return pipeline.scores(trial), from_experiment(pipeline.experiment(trial), decision)


def _own_findings(
    pipeline: Pipeline,
    runs: Sequence[Predictions],
    before: Sequence[Predictions],
    rule: str,
    scope: Scope,
) -> tuple[AnyFindings, float]:
    return findings_in(pipeline, runs, rule, scope), _moved(before, runs)


def own_model(
    graph: Graph, settings: Settings, decision: Decision, scope: Scope, run: Run, label: str
) -> tuple[Examined, Examined]:
    """fairviz's model without a fix and with that of the settings, on the splits of every page."""
    both, count = (trials(settings.unfixed), trials(settings)), settings.splits
    jobs = [
        Job(measure, graph, (t, decision), (t.key, decision), affinity=t.affinity)
        for t in (*both[0], *both[1])
    ]
    scores, runs = zip(*run(jobs, label), strict=True)
    jobs = [
        Job(
            _own_findings,
            graph,
            (part, runs[:count], decision.rule, scope),
            (tuple(t.key for t in tried), decision, scope),
        )
        for tried, part in zip(both, (runs[:count], runs[count:]), strict=True)
    ]
    (before, _), (after, moved) = run(jobs, "Comparing the groups")
    measured = evaluation_of(graph, settings, scores[:count], scores[count:])
    model = Examined(findings=before, decision=decision, measured=measured)
    prices = [name for name in PAPER_PRICES if name in measured.before]
    changes = {name: _change(name, scores[:count], scores[count:]) for name in prices}
    fixed = replace(model, findings=after, baseline=before, moved=moved, changes=changes)
    return model, replace(fixed, fix=settings)


def _change(name: str, before: Sequence[Scores], after: Sequence[Scores]) -> Estimate:
    def change(was: Value, now: Value) -> Value:
        return (
            was if isinstance(was, Undefined) else now if isinstance(now, Undefined) else now - was
        )

    pairs = zip(before, after, strict=True)
    return estimate([change(was.values[name], now.values[name]) for was, now in pairs])


def _as_supplied(
    pipeline: Pipeline, file: ModelFile, asked: Decision, settings: Settings, scope: Scope
) -> Examined:
    read, name, notes = supplied.read(pipeline, file), file.document.name, list[str]()
    graph, kind = pipeline.graph, pipeline.graph.kind
    is_fitted = isinstance(read, NodeVectors)
    chosen = (
        asked.for_fitted_model(kind)
        if isinstance(read, NodeVectors)
        else asked.for_file(read, name, kind)
    )
    decision = chosen or replace(asked, rule="top-k")
    if not (is_fitted or kind.is_symmetric):
        decision = replace(decision, directed=True)
    if isinstance(read, NodeVectors):
        runs = supplied.of_vectors(pipeline, read, name, decision, settings.unfixed)
    else:
        run, notes = supplied.of_scores(pipeline, read, name, decision, settings.seed)
        runs = [run]
    if read.unknown:
        what = "pairs" if file.kind == "scores" else "vectors"
        notes.append(
            f"Left out {read.unknown:,} of the {read.rows:,} {what} in {name} for naming a node "
            "that the graph does not have."
        )
    shown, is_log = runs[0].shown, decision.rule == "listed"
    return Examined(
        findings=findings_in(pipeline, runs, decision.rule, scope),
        decision=decision,
        source=supplied.source_of(pipeline, file, decision.rule),
        cautions=tuple(notes),
        has_rule=chosen is not None,
        absent=graph.first_item - len(shown.owners)
        if is_log or (kind.has_items and not is_fitted)
        else 0,
        di_all_pairs=supplied.di_all_pairs(graph, shown.pairs) if is_log else None,
    )


def _reranked(
    pipeline: Pipeline, file: ModelFile, asked: Decision, settings: Settings, scope: Scope
) -> Examined:
    read, name, unfilled = supplied.read(pipeline, file), file.document.name, 0.0
    decision, sides = replace(asked, rule="top-k"), (settings.unfixed, settings)
    if isinstance(read, NodeVectors):
        before, after = (supplied.of_vectors(pipeline, read, name, decision, s) for s in sides)
    else:
        (first, _), (second, unfilled) = (
            supplied.reranked_scores(pipeline, file, read, s, directed=asked.directed)
            for s in sides
        )
        before, after = [first], [second]
    return Examined(
        findings=findings_in(pipeline, after, decision.rule, scope),
        decision=decision,
        source=supplied.source_of(pipeline, file, decision.rule),
        fix=settings,
        baseline=findings_in(pipeline, before, decision.rule, scope),
        moved=_moved(before, after),
        unfilled=unfilled,
    )


def file_job(
    graph: Graph, file: ModelFile, decision: Decision, settings: Settings, scope: Scope
) -> Job:
    """Measures a supplied model as it is, or re-ranked if the settings have a fix."""
    work = _as_supplied if settings.fix == "none" else _reranked
    shared = (settings.fix, settings.seed, settings.splits, settings.top_k)
    key = (supplied.identity(file), decision, scope, shared)
    return Job(work, graph, (file, decision, settings, scope), key)


def examine_models(
    graph: Graph, settings: Settings, request: Request, run: Run
) -> tuple[Examined, Examined | None]:
    """The model, and the same after a change: as the auditor retrained it, or with the fix."""
    scope, fix = Scope.of(graph, request), FIXES[settings.fix]
    if request.model is not None:
        if fix.fix_lists is not None and (refusal := fix.refusal(graph)):
            raise FairvizError(refusal)
        job = file_job(graph, request.model, request.decision, settings.unfixed, scope)
        (model,) = run([job], "Reading and measuring your model")
        if request.retrained is not None:
            # By the same rule, or the two could not be compared.
            decision = model.decision if model.has_rule else request.decision
            job = file_job(graph, request.retrained, decision, settings.unfixed, scope)
            (after,) = run([job], "Reading and measuring the retrained model")
            return model, replace(after, baseline=model.findings, has_rule=model.has_rule)
        if fix.fix_lists is None:
            return model, None
        job = file_job(graph, request.model, model.decision, settings, scope)
        return model, run([job], "Re-ranking your model's lists")[0]

    decision = request.decision.for_fitted_model(graph.kind)
    check_repairable(graph, settings)
    is_moot = decision.rule == "threshold" and fix.fix_lists is not None
    applied = settings.unfixed if is_moot else settings
    model, after = own_model(graph, applied, decision, scope, run, "Training the model")
    if is_moot:
        note = f"The fix “{fix.title}” changes lists and no score, so a threshold cannot show it."
        model = replace(model, cautions=(note,))
    return model, None if applied.fix == "none" else after

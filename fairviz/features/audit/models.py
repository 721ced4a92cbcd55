"""The findings of the audited model as it is, and after a change. Every model takes one path."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fairviz.features.audit import given, partitions, testing
from fairviz.features.audit.disclosure import FEWEST_SHOWN
from fairviz.features.audit.glass_ceiling import Top, glass_ceiling
from fairviz.features.audit.reach import Reach, reaches
from fairviz.features.audit.request import Request
from fairviz.features.audit.source import Source, source_of
from fairviz.features.suggest.lists import shortages_of
from fairviz.graph import Graph, Kind
from fairviz.graph.pairs import PossibleLinks
from fairviz.graph.views import linked_nodes
from fairviz.io.cleaning.names import find_column
from fairviz.io.model_table import ModelFile
from fairviz.measure.counting import Decisions
from fairviz.measure.examining import LEVEL_OF_SUBGROUPS, examine
from fairviz.measure.findings import Findings
from fairviz.measure.judge import Verdict, judge
from fairviz.measure.served import Served
from fairviz.measure.splits import UNIFORM_PAIRS
from fairviz.models.file_model import file_model
from fairviz.models.predictions import Predictions
from fairviz.models.rule import Rule
from fairviz.models.scorer import Scorer
from fairviz.notes import Option
from fairviz.run.checks import check_has_places, check_usable
from fairviz.run.execution.job import Job, Run
from fairviz.run.measurement import is_approximate
from fairviz.run.settings import GIVEN, Settings
from fairviz.run.steps import Pipeline
from fairviz.run.trial import Trial, trials

# Fairness needs no split. With more linked nodes, one split tests thousands of lists, which settles
# their accuracy, and each further one would cost as much as the audit's own models.
MOST_FOR_ALL_SPLITS = 20_000


@dataclass(frozen=True, eq=False, kw_only=True)
class Examined:
    """One model under one fix. `source` is None unless the model came as a file.

    Attributes:
        rule: The one that was applied, which is never "auto".
        findings: Those of the `served` lists, unless pairs are judged by a threshold.
        populations: Each marks the people whom some of the figures are taken over.
        by_position: The findings of a log with each impression weighed by its rank.
        moved: The share of the places that the fix gave to another node.
        unfilled: The share of the places that were due to a group of which a file has too few.
        broken_limits: Of `cap` and `least`, the audit's limits that the lists do not keep to.
        baseline: The same without the change, by the same rule.
    """

    rule: Rule
    served: Served
    findings: Findings
    tests: testing.Tests
    populations: tuple[np.ndarray, ...]
    by_position: Findings | None = None
    intersections: tuple[Findings, ...] = ()
    given: "tuple[given.Given, ...]" = ()
    ceiling: tuple[Top, ...] = ()
    reaches: dict[str, Reach] = field(default_factory=dict)
    source: Source | None = None
    moved: float | None = None
    unfilled: float = 0.0
    settings: Settings = field(default_factory=Settings)
    approximate: bool = False
    broken_limits: tuple[str, ...] = ()
    baseline: "Examined | None" = None

    @property
    def fix(self) -> Settings | None:
        """The settings, if they have a fix."""
        return None if self.settings.fixer.changes_nothing else self.settings

    @property
    def converged(self) -> bool:
        return self.served.converged and all(one.converged for one in self.tests.each)

    def verdict(self, request: Request) -> Verdict:
        is_guessed = request.rule.chosen == "auto" and not self.findings.of_lists
        lists = self.served.findings if is_guessed else None
        return judge(self.findings, request.tolerance, request.goal.di, lists=lists)


@dataclass(frozen=True)
class Scope:
    """How far findings go. `labels` is a digest of all that they may quote.

    A search needs the verdict alone, and leaves out the ceiling and the items with `is_brief`.
    """

    intersect: tuple[str, ...]
    given: tuple[str, ...]
    name_people: bool
    labels: str
    is_brief: bool = False

    @classmethod
    def of(cls, graph: Graph, request: Request) -> "Scope":
        def columns(wanted: Sequence[str], option: str, most: int) -> tuple[str, ...]:
            known = list(graph.attributes)
            names = [find_column(c, known, place=graph.name, option=Option(option)) for c in wanted]
            for column in names:
                partitions.values_of(graph, column, option, most)  # fails before the training
            return tuple(dict.fromkeys(names))

        wanted = partitions.usual_columns(graph) if request.intersect is None else request.intersect
        crossed = columns(wanted, "intersect", partitions.MOST_VALUES)
        equal = columns(request.given, "given", given.MOST_VALUES)
        labels = [
            graph.name,
            graph.group_by,
            sorted(graph.attributes.items()),
            graph.item_categories,
        ]
        digest = hashlib.sha256(json.dumps(labels).encode()).hexdigest()
        return cls(crossed, equal, request.name_people, digest)

    @property
    def brief(self) -> "Scope":
        return replace(self, intersect=(), given=(), is_brief=True)


def _decisions(
    graph: Graph, scorer: Scorer, lists: Predictions, rule: Rule, seed: int
) -> Decisions | None:
    """Under a threshold: a file's unlinked pairs, or a fitted model's drawn uniformly."""
    supplied = scorer.supplied
    if rule.name != "threshold" or (supplied and supplied.shown):
        return None
    if supplied and (rows := supplied.rows):
        passed = rows.scores[supplied.is_new] >= rule.cut
        return Decisions(rows.pairs[supplied.is_new], passed, rule.directed)
    pairs = PossibleLinks(graph.adjacency, graph.kind).draw(
        UNIFORM_PAIRS, np.random.default_rng(seed)
    )
    candidates = lists.candidates
    is_allowed = candidates.allows(pairs)
    if graph.kind.is_symmetric:
        is_allowed = is_allowed | candidates.allows(pairs[:, ::-1])
    return testing.over_threshold(
        scorer, pairs[is_allowed & ~candidates.is_linked(pairs)], rule, graph.kind
    )


def _examine(pipeline: Pipeline, trial: Trial, asked: Rule, scope: Scope) -> Examined:
    graph, scorer, naming = pipeline.graph, pipeline.scorer(trial), scope.name_people
    check_has_places(graph, lists := pipeline.predictions(trial, scorer))
    supplied = scorer.supplied
    rule = supplied.rule if supplied else asked.for_fitted_model(graph.kind)
    decisions = _decisions(graph, scorer, lists, rule, trial.settings.seed)

    is_seen = (lists.lengths > 0) | (lists.candidates.eligible & (not graph.item_count))
    groups = partitions.by_group(graph, is_seen, name_people=naming)
    protected = [
        partitions.by_protected(graph, column, is_seen, name_people=naming)
        for column in trial.settings.protect
    ]
    served = pipeline.served(trial, [groups, *protected])
    criterion = served.criterion
    crossed = (
        partitions.intersection(graph, groups, c, is_seen, name_people=naming)
        for c in scope.intersect
    )
    values = {c: partitions.values_of(graph, c, "given", given.MOST_VALUES) for c in scope.given}
    labelled = [testing.by_labels(supplied, lists, decisions)] if supplied and supplied.rows else []
    populations = [lists.lengths > 0, *([] if graph.item_count else [lists.candidates.eligible])]
    if decisions is not None:
        ends = decisions.pairs.T if decisions.is_ordered else [decisions.pairs.ravel()]
        populations += [np.bincount(end, minlength=graph.node_count) > 0 for end in ends]
    # Re-ranked lists no longer have the log's ranks.
    ranked = (
        supplied.positions if supplied and trial.fix.changes_nothing and not decisions else None
    )
    impressions = supplied.impressions if supplied else None
    findings = served.findings
    if decisions:
        findings, *further = (examine(criterion, lists, p, decisions) for p in (groups, *protected))
        findings = replace(findings, protected=tuple(further))
    examined = Examined(
        populations=tuple(populations),
        by_position=examine(criterion, lists.weighed_as(ranked), groups) if ranked else None,
        rule=rule,
        served=served,
        findings=findings,
        tests=testing.Tests(tuple(labelled), groups),
        intersections=tuple(
            examine(criterion, lists, one, decisions, LEVEL_OF_SUBGROUPS, impressions=impressions)
            for one in crossed
        ),
        given=tuple(given.given(graph, lists, decisions, *column) for column in values.items()),
        source=source_of(graph, supplied, lists) if supplied else None,
    )
    if not trial.fix.changes_nothing:
        moved = len(lists.new_since(pipeline.predictions(trial.unfixed))) / served.places
        unfilled = sum(one.places for one in shortages_of(graph, lists, supplied)) / served.places
        examined = replace(examined, moved=moved, unfilled=unfilled)
    if criterion.compares_items and not scope.is_brief:
        return replace(examined, reaches=reaches(graph, lists, groups))
    if graph.kind is Kind.DIRECTED and not scope.is_brief:
        fewest = 1 if naming else FEWEST_SHOWN
        return replace(examined, ceiling=glass_ceiling(graph, lists, groups, fewest))
    return examined


@dataclass(frozen=True)
class Examiner:
    """Examines the model in `file`, or else that of the settings."""

    graph: Graph
    file: ModelFile | None
    rule: Rule
    scope: Scope
    run: Run

    def _jobs(self, settings: Settings, splits: int | None) -> list[Job]:
        if self.file is not None:
            settings = replace(settings, predictor=file_model(self.file, self.rule))
        check_usable(self.graph, settings)
        whole, rule, scope = Trial(settings), self.rule, self.scope
        is_large = len(linked_nodes(self.graph.adjacency)) > MOST_FOR_ALL_SPLITS
        splits = 1 if is_large and settings.splits == Settings.splits else splits
        is_tested = settings.model.is_tested_on_splits or settings.split == GIVEN
        held_out = trials(settings)[:splits] if is_tested else []
        return [
            Job(
                _examine,
                self.graph,
                (whole, rule, scope),
                (whole.lists_key, rule, scope),
                whole.affinity,
            ),
            *(
                Job(testing.on_split, self.graph, (t, rule), (t.lists_key, rule), t.affinity)
                for t in held_out
            ),
        ]

    def each(
        self, wanted: Sequence[Settings], label: str, splits: int | None = None
    ) -> list[Examined]:
        """Accuracy is measured on the first `splits` splits, or on all."""
        jobs = [self._jobs(settings, splits) for settings in wanted]
        results, every = iter(self.run([job for own in jobs for job in own], label)), []
        for settings, own in zip(wanted, jobs, strict=True):
            one, *tested = (next(results) for _ in own)
            tests = replace(one.tests, each=tuple(tested)) if tested else one.tests
            # A job's key leaves out the settings that it does not depend on.
            approximate = is_approximate(self.graph, settings)
            every.append(replace(one, settings=settings, tests=tests, approximate=approximate))
        return every

    def with_fixes(self, wanted: Sequence[Settings], label: str) -> list[Examined]:
        """Each with its baseline."""
        before, *fixed = self.each([wanted[0].unfixed, *wanted], label)
        return [replace(one, baseline=before) for one in fixed]


def examine_models(
    graph: Graph, settings: Settings, request: Request, run: Run
) -> tuple[Examined, Examined | None]:
    """The model, and the same after a change: as the auditor retrained it, or with the fix."""
    examiner = Examiner(graph, request.model, request.rule, Scope.of(graph, request), run)
    fix = settings.fixer
    if request.model is None:
        # A threshold cannot show what re-ranking does.
        is_moot = request.rule.for_fitted_model(graph.kind).name == "threshold" and fix.needs_groups
        if fix.changes_nothing or is_moot:
            return examiner.each([settings.unfixed], "Training the model")[0], None
        (after,) = examiner.with_fixes([settings], "Training the model")
        return after.baseline or after, after

    if fix.needs_groups:
        check_usable(graph, settings)
    (model,) = examiner.each([settings.unfixed], "Reading and measuring your model")
    if request.retrained is not None:
        # By the same rule, or the two could not be compared.
        again = replace(
            examiner, file=request.retrained, rule=replace(request.rule, name=model.rule.name)
        )
        (after,) = again.each([settings.unfixed], "Reading and measuring the retrained model")
        return model, replace(after, baseline=model)
    if not fix.needs_groups:
        return model, None
    by_lists = replace(examiner, rule=request.rule.for_lists)
    return model, by_lists.with_fixes([settings], "Re-ranking your model's lists")[0]

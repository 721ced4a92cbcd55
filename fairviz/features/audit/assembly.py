"""Everything that a report says, as one record of numbers and text."""

import operator
import shlex
from collections.abc import Sequence
from dataclasses import dataclass, replace
from importlib.metadata import version
from platform import python_version
from typing import Any

import fairviz
from fairviz.errors import FairvizError
from fairviz.features.audit import baseline_checks
from fairviz.features.audit.baseline_change import Change, change_since
from fairviz.features.audit.models import Examined, examine_models
from fairviz.features.audit.privacy import anonymous_notes, shareable_words
from fairviz.features.audit.request import Request
from fairviz.features.audit.search import Recommendation, best_repair, recommend
from fairviz.features.audit.withholding import withholder
from fairviz.features.finished import Finished
from fairviz.features.people.affected import most_affected_job
from fairviz.features.people.sides import Sides
from fairviz.fixes.overall.problem import load_limit
from fairviz.graph import Graph, Kind
from fairviz.graph.views import display_names, isolated_count
from fairviz.imports import is_installed
from fairviz.measure.findings import Findings
from fairviz.measure.judge import Verdict, judge
from fairviz.notes import Note, Option
from fairviz.run.cautions import rival_settings
from fairviz.run.execution.job import Run, score_job
from fairviz.run.holdout import split_note, suited
from fairviz.run.settings import GIVEN, Settings
from fairviz.run.trial import Trial, trials

PEOPLE_LISTED = 20
_SPLITS_FOR_A_RIVAL = 3
_LIBRARIES = ("numpy", "scipy", "scikit-learn", "POT", "numba", "gensim")


@dataclass(frozen=True, kw_only=True)
class GraphFacts:
    name: str
    digest: str
    kind: Kind
    nodes: int
    items: int  # of the nodes
    edges: int
    isolated: int
    group_by: str
    group_count: int
    groups: dict[str, int]  # those whose figures are shown
    assortativity: float | None
    notes: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Audit:
    """Names an individual only in `people` and in notes, and only if the request allows it.

    `no_recommendation` says why there is none although one was asked for. `repair` is the best
    setting of the paper's repair, which only the JSON holds.
    """

    graph: GraphFacts
    settings: Settings
    request: Request
    model: Examined
    after: Examined | None
    recommendation: Recommendation | None = None
    no_recommendation: str | None = None
    repair: Recommendation | None = None
    split_note: Note | None = None
    better_models: tuple[str, ...] = ()
    people: tuple[dict[str, Any], ...] = ()
    command: str = ""

    def verdict_on(self, examined: Examined) -> Verdict:
        return examined.verdict(self.request)

    @property
    def verdict(self) -> Verdict:
        return self.verdict_on(self.model)

    @property
    def outcome(self) -> str:
        return self.verdict.outcome

    @property
    def deciding(self) -> Findings:
        """The model's findings, or those of its lists or impressions where they overrule them."""
        cause, findings = self.verdict.cause, self.model.findings
        if cause == "lists":
            findings = self.model.served.findings
            cause = judge(findings, self.request.tolerance).cause
        return (cause == "impressions" and findings.by_impression) or findings

    @property
    def deciding_basis(self) -> str:
        """What those findings are of, as a phrase. It is empty if they are the model's own."""
        if self.deciding is self.model.findings:
            return ""
        is_lists = self.deciding is self.model.served.findings
        return f"in lists of {self.settings.top_k}" if is_lists else "by impression"

    @property
    def is_beyond_fixing(self) -> bool:
        """No fix brings a group back, and none can be judged by a ratio that is undefined."""
        findings = self.model.findings
        return bool(findings.missing) or (
            findings.parity.mean is None and not self.verdict.is_given
        )

    @property
    def retrained(self) -> Examined | None:
        return self.after if self.request.retrained else None

    @property
    def gated(self) -> Examined:
        """The model that a pipeline would ship: the retrained one, where there is one."""
        return self.retrained or self.model

    @property
    def opening(self) -> "Audit":
        """The audit of that model alone, whose verdict a summary opens with."""
        return replace(self, model=self.gated, after=None) if self.retrained else self

    @property
    def change(self) -> Change | None:
        """Of that model since the request's baseline."""
        if (baseline := self.request.baseline) is None:
            return None
        return change_since(baseline, self.gated, self.request, self.graph.digest)

    @property
    def remedy(self) -> Examined | None:
        """The one change that the first page speaks of."""
        advice, retrained = self.recommendation, self.retrained
        if self.is_beyond_fixing:
            return retrained
        if advice is None or (retrained and self.verdict_on(retrained).outcome == "within"):
            return self.after
        return None if advice.is_idle else advice.after

    @property
    def other_change(self) -> Examined | None:
        """`after`, if it is not that one."""
        after, remedy = self.after, self.remedy
        if after is None or remedy is None:
            return after
        # A setting that the fix does not read makes no other change of it.
        one, other = (each.fix and Trial(each.fix).lists_key for each in (after, remedy))
        return None if one == other else after


def _is_there(library: str) -> bool:
    return library != "gensim" or is_installed(library)


def versions() -> dict[str, str]:
    own = {"fairviz": fairviz.__version__, "Python": python_version()}
    return own | {name: version(name) for name in _LIBRARIES if _is_there(name)}


def _facts(graph: Graph, model: Examined) -> GraphFacts:
    groups, sizes = model.findings.partition, list(graph.group_sizes.values())
    return GraphFacts(
        name=graph.name,
        digest=graph.digest,
        kind=graph.kind,
        nodes=graph.node_count,
        items=graph.item_count,
        edges=graph.edge_count,
        isolated=isolated_count(graph),
        group_by=graph.group_by,
        group_count=len(graph.groups),
        groups={groups.names[at]: sizes[at] for at in sorted(groups.shown)},
        assortativity=graph.assortativity,
        notes=(*graph.notes, *(model.served.narrowing.notes if model.served.narrowing else ())),
    )


def _against_limits(graph: Graph, settings: Settings, model: Examined) -> Examined:
    loads, broken = model.served.loads, []
    for name, breaks in (("cap", operator.gt), ("least", operator.lt)):
        limit = load_limit(graph, settings, name)
        if limit is not None and breaks(loads, limit)[loads >= 0].any():
            broken.append(name)
    return replace(model, broken_limits=tuple(broken)) if broken else model


def _withheld(audit: Audit) -> Audit:
    """Without the figures from which those of a few people would follow, in any of its models."""
    if audit.request.name_people:
        return audit
    advised = [one.after for one in (audit.recommendation, audit.repair) if one]
    shown = withholder(list(filter(None, [audit.model, audit.after, *advised])))
    advice, repair = (
        one and replace(one, after=one.after and shown(one.after))
        for one in (audit.recommendation, audit.repair)
    )
    model = shown(audit.model)
    names = [one.name for one in model.findings.shown_members.values()]
    groups = {name: size for name, size in audit.graph.groups.items() if name in names}
    return replace(
        audit,
        graph=replace(audit.graph, groups=groups),
        model=model,
        after=audit.after and shown(audit.after),
        recommendation=advice,
        repair=repair,
    )


def findings_of(graph: Graph, settings: Settings, request: Request, run: Run) -> Audit:
    """The findings alone, for the auditor's own eyes: the notes are as they were written."""
    if baseline := request.baseline:
        baseline_checks.check_same_groups(baseline, graph, name_people=request.name_people)
    model, after = examine_models(graph, settings, request, run)
    model = _against_limits(graph, settings, model)
    after = after and _against_limits(graph, settings, after)
    facts = _facts(graph, model)
    audit = Audit(graph=facts, settings=settings, request=request, model=model, after=after)
    if model.source is None or settings.split == GIVEN:
        tested = replace(settings, splits=len(model.tests.each))
        audit = replace(audit, split_note=split_note(graph, tested))
    if baseline:
        baseline_checks.check_same_rule(baseline, audit.gated)
        if not request.name_people:
            baseline_checks.check_singles_nobody_out(baseline, graph, audit.gated)
    return _withheld(audit)


def with_advice(audit: Audit, graph: Graph, run: Run) -> Audit:
    if audit.is_beyond_fixing:
        return audit
    try:
        advice = recommend(graph, audit.settings, audit.request, audit.model, run)
    except FairvizError as error:
        return replace(audit, no_recommendation=Note.of(error._note))
    better = _better_models(graph, audit.settings, run) if audit.model.source is None else ()
    return _withheld(replace(audit, recommendation=advice, better_models=better))


def _better_models(graph: Graph, settings: Settings, run: Run) -> tuple[str, ...]:
    """A sentence, if a strong model finds clearly more links than the audited one."""
    few = suited(graph, replace(settings, splits=_SPLITS_FOR_A_RIVAL))
    chosen, *others = rival_settings(graph, few)
    if not (strong := [one for one in others if not one.model.is_quick]):
        return ()
    wanted = [trial for one in (chosen, *strong) for trial in trials(one)]
    scores = run([score_job(graph, trial) for trial in wanted], "Trying a stronger model")
    finished = Finished(graph, {t.key: one for t, one in zip(wanted, scores, strict=True)})
    return tuple(one.text for one in finished.against_rivals(chosen, strong))


def people_settings(audit: Audit) -> Settings | None:
    """The fix whose effect on single people is listed: the recommended one, or the given one.

    A fix to the graph comes first, except for a model's file, which can only be re-ranked.
    """
    advice, has_file = audit.recommendation, audit.request.model is not None
    both = (advice.settings if advice and advice.is_reached else None, audit.settings)
    fixed = [each for each in both if each and not each.fixer.changes_nothing]
    return min(fixed, key=lambda each: (each.fixer.fix_graph is None) != has_file, default=None)


def _people(graph: Graph, sides: Sides, run: Run) -> tuple[dict[str, Any], ...]:
    (table,) = run([most_affected_job(graph, sides)], "Finding the most affected")
    table = table if sides.after.fix.fix_graph else table[table["change"] > 0]
    names = dict(zip(graph.ids[: graph.first_item], display_names(graph), strict=False))
    table = table.head(PEOPLE_LISTED).astype(object)
    rows = table.where(table.notna(), None).to_dict("records")
    return tuple({"name": names[row["id"]], **row} for row in rows)


def _anonymous(audit: Audit, graph: Graph) -> Audit:
    def cleaned(examined: Examined) -> Examined:
        if (source := examined.source) is None:
            return examined
        read = source.reading
        notes, doubts = (anonymous_notes(each, graph) for each in (read.notes, read.doubts))
        read = replace(read, notes=notes, doubts=doubts, examples=())
        return replace(examined, source=replace(source, reading=read))

    why = audit.no_recommendation
    return replace(
        audit,
        graph=replace(audit.graph, notes=anonymous_notes(audit.graph.notes, graph)),
        model=cleaned(audit.model),
        after=audit.after and cleaned(audit.after),
        no_recommendation=why and anonymous_notes([why], graph)[0],
    )


def for_handing_on(
    audit: Audit, graph: Graph, graph_words: Sequence[str] | None, run: Run
) -> Audit:
    """Add to the findings what a report needs, and take out what it must not hold.

    `graph_words` is None where some input was no file, so that no command can read it again.
    """
    request, settings = audit.request, audit.settings
    if request.recommend:
        audit = with_advice(audit, graph, run)
    if audit.recommendation is not None:
        audit = replace(audit, repair=best_repair(graph, settings, audit.recommendation, run))
    if not request.name_people:
        audit = _anonymous(_withheld(audit), graph)
    elif (fixed := people_settings(audit)) is not None:
        sides = Sides.of(fixed, request.model, request.rule)
        audit = replace(audit, people=_people(graph, sides, run))
    if graph_words is None:
        return audit
    plan = audit.model.source.reading.plan if audit.model.source else None
    words = shareable_words(graph_words, graph, name_people=request.name_people)
    words += [*request.command_words(plan), *settings.command_words()]
    words += Option("out", "report.html").words
    return replace(audit, command=shlex.join(["fairviz", "audit", *words]))

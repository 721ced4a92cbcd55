"""Everything that a report says, as one record of numbers and text."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass, replace
from importlib.metadata import version
from platform import python_version
from typing import Any

import fairviz
from fairviz.errors import FairvizError
from fairviz.features.audit.models import Examined, examine_models
from fairviz.features.audit.privacy import anonymous_notes, shareable_words
from fairviz.features.audit.request import Request
from fairviz.features.audit.search import Recommendation, best_repair, recommend
from fairviz.features.audit.withholding import withholder
from fairviz.features.people import most_affected
from fairviz.graph import Graph, Kind
from fairviz.graph.views import display_names, isolated_count
from fairviz.imports import is_installed
from fairviz.measure.findings import Findings
from fairviz.measure.judge import Verdict, judge
from fairviz.notes import Note, Option
from fairviz.run.execution.job import Job, Run
from fairviz.run.settings import Settings
from fairviz.run.trial import Trial

PEOPLE_LISTED = 20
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
        notes=graph.notes,
    )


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
    model, after = examine_models(graph, settings, request, run)
    facts = _facts(graph, model)
    audit = Audit(graph=facts, settings=settings, request=request, model=model, after=after)
    return _withheld(audit)


def with_advice(audit: Audit, graph: Graph, run: Run) -> Audit:
    if audit.is_beyond_fixing:
        return audit
    try:
        advice = recommend(graph, audit.settings, audit.request, audit.model, run)
    except FairvizError as error:
        return replace(audit, no_recommendation=Note.of(error._note))
    return _withheld(replace(audit, recommendation=advice))


def people_settings(audit: Audit) -> Settings | None:
    """The fix whose effect on people's links is listed: the recommended one, or the given one."""
    advice = audit.recommendation
    both = (advice.settings if advice and advice.is_reached else None, audit.settings)
    return next((each for each in both if each and each.fixer.fix_graph), None)


def _people(graph: Graph, settings: Settings, run: Run) -> tuple[dict[str, Any], ...]:
    key = Trial(settings).weights_key
    job = Job(most_affected, graph, (settings,), key, affinity=(None, settings.lam))
    (table,) = run([job], "Finding the most affected")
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
        graph=replace(audit.graph, notes=anonymous_notes(graph.notes, graph)),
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
        audit = replace(audit, people=_people(graph, fixed, run))
    if graph_words is None:
        return audit
    plan = audit.model.source.reading.plan if audit.model.source else None
    words = shareable_words(graph_words, graph, name_people=request.name_people)
    words += [*request.command_words(plan), *settings.command_words()]
    words += Option("out", "report.html").words
    return replace(audit, command=shlex.join(["fairviz", "audit", *words]))

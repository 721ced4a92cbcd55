"""Everything that a report says, as one record of numbers and text."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass, replace
from importlib.metadata import version
from platform import python_version
from typing import Any

import fairviz
from fairviz.auditing.labels import group_labels
from fairviz.auditing.models import Examined, examine_models
from fairviz.auditing.privacy import anonymous_notes, shareable_words
from fairviz.auditing.request import Request
from fairviz.auditing.search import Recommendation, best_repair, recommend
from fairviz.auditing.verdict import NO_VERDICT, Verdict, judge
from fairviz.errors import FairvizError
from fairviz.execution.job import Job, Run
from fairviz.graph import Graph, Kind
from fairviz.graph.views import display_names, isolated_count
from fairviz.imports import is_installed
from fairviz.mitigation.registry import FIXES
from fairviz.people import most_affected
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Trial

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
        return judge(examined.findings, self.request.tolerance) if examined.has_rule else NO_VERDICT

    @property
    def verdict(self) -> Verdict:
        return self.verdict_on(self.model)

    @property
    def outcome(self) -> str:
        return self.verdict.outcome

    @property
    def retrained(self) -> Examined | None:
        return self.after if self.request.retrained else None

    @property
    def remedy(self) -> Examined | None:
        """The one change that the first page speaks of."""
        found, retrained = self.recommendation, self.retrained
        if not self.model.has_rule:
            return None
        if found is None or (retrained and self.verdict_on(retrained).outcome == "within"):
            return self.after
        return None if found.is_idle else found.after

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


def _facts(graph: Graph, request: Request, model: Examined) -> GraphFacts:
    labels = group_labels(graph, name_people=request.name_people)
    sizes = zip(labels, graph.group_sizes.values(), strict=True)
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
        groups={name: size for name, size in sizes if model.findings.groups.member(name)},
        assortativity=graph.assortativity,
        notes=graph.notes,
    )


def findings_of(graph: Graph, settings: Settings, request: Request, run: Run) -> Audit:
    """The findings alone, for the auditor's own eyes: the notes are as they were written."""
    model, after = examine_models(graph, settings, request, run)
    facts = _facts(graph, request, model)
    return Audit(graph=facts, settings=settings, request=request, model=model, after=after)


def with_advice(audit: Audit, graph: Graph, run: Run) -> Audit:
    if not audit.model.has_rule:
        return audit
    try:
        found = recommend(graph, audit.settings, audit.request, audit.model, run)
    except FairvizError as error:
        return replace(audit, no_recommendation=str(error))
    return replace(audit, recommendation=found)


def people_settings(audit: Audit) -> Settings | None:
    """The fix whose effect on people's links is listed: the recommended one, or the given one."""
    found = audit.recommendation
    both = (found.settings if found and found.is_reached else None, audit.settings)
    return next((each for each in both if each and FIXES[each.fix].fix_graph), None)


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
        notes, doubts = (anonymous_notes(each, graph) for each in (source.notes, source.doubts))
        return replace(examined, source=replace(source, notes=notes, doubts=doubts, examples=()))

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
        audit = replace(
            audit, repair=best_repair(graph, settings, request, audit.recommendation, run)
        )
    if not request.name_people:
        audit = _anonymous(audit, graph)
    elif (fixed := people_settings(audit)) is not None:
        audit = replace(audit, people=_people(graph, fixed, run))
    if graph_words is None:
        return audit
    words = shareable_words(graph_words, graph, name_people=request.name_people)
    words += [*request.command_words(), *settings.command_words(), "--out", "report.html"]
    return replace(audit, command=shlex.join(["fairviz", "audit", *words]))

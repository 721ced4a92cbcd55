"""Everything that a report says, as one record of numbers and text."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass, replace
from importlib.metadata import version
from platform import python_version
from typing import Any

import fairviz
from fairviz.auditing.models import Examined, examine_models
from fairviz.auditing.partitions import FEWEST_NAMED
from fairviz.auditing.privacy import anonymous_notes, shareable_words
from fairviz.auditing.request import Request
from fairviz.auditing.search import Recommendation, recommend
from fairviz.errors import FairvizError
from fairviz.execution.job import Job, Run
from fairviz.graph import Graph
from fairviz.graph.views import display_names, linked_nodes
from fairviz.people import most_affected
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Trial
from fairviz.pipeline.sweep import cautions

PEOPLE_LISTED = 20
_LIBRARIES = ("numpy", "scipy", "scikit-learn", "POT", "numba", "gensim")


@dataclass(frozen=True, kw_only=True)
class GraphFacts:
    name: str
    digest: str
    nodes: int
    edges: int
    isolated: int
    group_by: str
    group_count: int
    groups: dict[str, int]  # those large enough to be named
    assortativity: float | None
    notes: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Audit:
    """Names an individual only in `people` and in notes, and only if the request allows it.

    `no_recommendation` says why there is none although one was asked for.
    """

    graph: GraphFacts
    settings: Settings
    request: Request
    model: Examined
    after: Examined | None
    recommendation: Recommendation | None = None
    no_recommendation: str | None = None
    people: tuple[dict[str, Any], ...] = ()
    command: str = ""

    @property
    def outcome(self) -> str:
        return self.request.tolerance.outcome(self.model.findings.di)

    @property
    def cautions(self) -> tuple[str, ...]:
        """What bears on the figures, a sentence or two each."""
        notes = [*self.model.cautions, *(self.after.cautions if self.after else ())]
        first, second = self.model.source, self.after and self.after.source
        if first and second and first.pairs_digest != second.pairs_digest:
            notes.append(
                "The two files score different pairs, so part of the change between them may come "
                "from the pairs and not from the repair."
            )
        if self.recommendation is not None:
            notes += cautions([self.recommendation.measured])
        return tuple(dict.fromkeys(notes))


def versions() -> dict[str, str]:
    own = {"fairviz": fairviz.__version__, "Python": python_version()}
    return own | {name: version(name) for name in _LIBRARIES}


def _facts(graph: Graph) -> GraphFacts:
    return GraphFacts(
        name=graph.name,
        digest=graph.digest,
        nodes=graph.node_count,
        edges=graph.edge_count,
        isolated=graph.node_count - len(linked_nodes(graph.adjacency)),
        group_by=graph.group_by,
        group_count=len(graph.groups),
        groups={name: size for name, size in graph.group_sizes.items() if size >= FEWEST_NAMED},
        assortativity=graph.assortativity,
        notes=graph.notes,
    )


def findings_of(graph: Graph, settings: Settings, request: Request, run: Run) -> Audit:
    """The findings alone, for the auditor's own eyes: the notes are as they were written."""
    model, after = examine_models(graph, settings, request, run)
    return Audit(graph=_facts(graph), settings=settings, request=request, model=model, after=after)


def _people(graph: Graph, settings: Settings, run: Run) -> tuple[dict[str, Any], ...]:
    job = Job(
        most_affected,
        graph,
        (settings,),
        Trial(settings).weights_key,
        affinity=(None, settings.lam),
    )
    (table,) = run([job], "Finding the most affected")
    names = dict(zip(graph.ids, display_names(graph), strict=True))
    table = table.head(PEOPLE_LISTED).astype(object)
    rows = table.where(table.notna(), None).to_dict("records")
    return tuple({"name": names[row["id"]], **row} for row in rows)


def _anonymous(audit: Audit, graph: Graph) -> Audit:
    def cleaned(examined: Examined) -> Examined:
        if examined.source is None:
            return examined
        notes = anonymous_notes(examined.source.notes, graph)
        return replace(examined, source=replace(examined.source, notes=notes))

    return replace(
        audit,
        graph=replace(audit.graph, notes=anonymous_notes(graph.notes, graph)),
        model=cleaned(audit.model),
        after=audit.after and cleaned(audit.after),
    )


def people_settings(audit: Audit) -> Settings:
    """The repair whose effect on people is listed: the recommended one, or else the given one."""
    found = audit.recommendation
    if found is not None and found.settings is not None and found.is_reached:
        return found.settings
    return audit.settings


def for_handing_on(
    audit: Audit, graph: Graph, graph_words: Sequence[str] | None, run: Run
) -> Audit:
    """Add to the findings what a report needs, and take out what it must not hold.

    `graph_words` is None where some input was no file, so that no command can read it again.
    """
    request, settings = audit.request, audit.settings
    if request.recommend:
        try:
            found = recommend(graph, settings, request.goal, request.decision, run)
            audit = replace(audit, recommendation=found)
        except FairvizError as error:
            # A graph that is too small to split can still have its model's scores audited.
            audit = replace(audit, no_recommendation=str(error))
    if request.name_people:
        audit = replace(audit, people=_people(graph, people_settings(audit), run))
    else:
        audit = _anonymous(audit, graph)
    if graph_words is None:
        return audit
    words = shareable_words(graph_words, graph, name_people=request.name_people)
    words += [*request.command_words(), *settings.command_words(), "--out", "report.html"]
    return replace(audit, command=shlex.join(["fairviz", "audit", *words]))

"""Refusing at once what would otherwise fail after a wait."""

from fairviz.errors import FairvizError
from fairviz.fixes.overall.problem import load_limit
from fairviz.fixes.registry import FIXES, WITH_LIMITS
from fairviz.graph import Graph
from fairviz.graph.views import linked_nodes
from fairviz.models.blend.features import features_of
from fairviz.models.columns import regrouped
from fairviz.models.eligibility import eligibility_of
from fairviz.models.predictions import Predictions
from fairviz.notes import Note, Option
from fairviz.run.settings import BY_TIME, Settings
from fairviz.transport.matching import block_count
from fairviz.transport.options import EXACT_NODE_LIMIT


def fix_refusal(graph: Graph, settings: Settings) -> str | None:
    # Items without groups can still be capped, or be made even by a further column.
    if settings.fixer.takes_limits and {"protect", "cap", "least"} & {*settings.limits_set}:
        return None
    return settings.fixer.refusal(graph, can_refit=settings.model.can_refit)


def check_methods(graph: Graph, settings: Settings) -> None:
    """Refuse a predictor, fix or setting that has no meaning for this kind of graph."""
    if refusal := settings.model.refusal(graph):
        raise FairvizError(refusal)
    check_limits(graph, settings)
    if refusal := fix_refusal(graph, settings):
        raise FairvizError(refusal)
    if settings.fixer.fix_graph is not None and not settings.model.can_refit:
        text = (
            "The fix {name} changes the graph that a model learns from, and fairviz cannot retrain "
            "your model. Set {fix} to {usable}, which re-rank its lists, or repair the graph and "
            "retrain on that."
        )
        usable = " or ".join(name for name, fix in FIXES.items() if fix.needs_groups)
        raise FairvizError(Note(text, name=settings.fixer.name, fix=Option("fix"), usable=usable))
    if settings.split == BY_TIME and not settings.model.can_refit:
        text = (
            "A split by time trains a model on earlier links, and fairviz cannot retrain yours. "
            "Give the graph that it learned from, and the later links with {}."
        )
        raise FairvizError(Note(text, Option("test")))
    eligibility_of(graph, settings.eligible)
    features_of(graph, settings.features, settings.protect)
    for column in settings.protect:
        regrouped(graph, column)
    if settings.two_sided and not graph.kind.is_symmetric:
        raise FairvizError(
            f"Two-sided repair treats both ends of a link alike, which in a {graph.kind} graph "
            "they are not. Turn two-sided repair off."
        )


def check_limits(graph: Graph, settings: Settings) -> None:
    for name in settings.fixer.refused_limits(settings):
        text = "The fix {name} cannot honour {limit}. Set {able}, or leave that limit out."
        able = Option("fix", WITH_LIMITS.name)
        raise FairvizError(Note(text, name=settings.fixer.name, limit=Option(name), able=able))
    for name in ("cap", "least"):
        load_limit(graph, settings, name)


def check_repairable(graph: Graph, settings: Settings) -> None:
    check_methods(graph, settings)
    linked = linked_nodes(graph.adjacency)
    if not len(linked):
        raise FairvizError(
            f"{graph.name} has no links, so there is nothing to repair. Load a graph with edges."
        )
    if len(set(graph.membership[linked].tolist())) < 2:
        raise FairvizError(
            f"In {graph.name} all {graph.kind.words.owners} with links have the same "
            f"{graph.group_by!r}, and a repair needs two groups. Choose another column as "
            "the group."
        )
    block_count(len(linked), settings.transport)
    if settings.two_sided and len(linked) > EXACT_NODE_LIMIT:
        raise FairvizError(
            f"{graph.name} has {len(linked):,} linked nodes and two-sided repair takes at most "
            f"{EXACT_NODE_LIMIT:,}, since it links nearly every pair. Turn two-sided repair off."
        )


def check_fixes_graph(settings: Settings) -> None:
    if settings.fixer.fix_lists:
        raise FairvizError(
            f"The fix {settings.fixer.name} re-ranks lists and leaves the graph as it is. Get its "
            "lists from suggest, or choose a fix to the graph, such as calibrated."
        )


def check_usable(graph: Graph, settings: Settings) -> None:
    """All that the chosen model and fix need of a graph."""
    (check_repairable if settings.fixer.uses_transport else check_methods)(graph, settings)
    if settings.model.can_refit and not graph.edge_count:
        raise FairvizError(
            f"There is nothing to suggest in {graph.name}: no links. Load a graph with edges."
        )


def check_has_places(graph: Graph, lists: Predictions) -> None:
    if len(lists.pairs):
        return
    if (rules := lists.candidates.rules) and not lists.candidates.is_owner.any():
        text = "No unlinked pair of {graph} meets the rules. Loosen {option}."
        problem = Note(text, graph=graph.name, option=Option("eligible"))
        raise FairvizError(Note.joined([*rules.notes, problem]))
    cause = "the model gives no candidate a score"
    if not lists.candidates.counts(lists.candidates.owners, graph.membership).any():
        cause = "all nodes with links are linked to each other"
        cause = "everybody has every item already" if graph.kind.has_items else cause
    raise FairvizError(
        f"There is nothing to suggest in {graph.name}: {cause}. Use a graph in which some pairs "
        "are linked and some are not, and a model that scores those."
    )

"""Every node's list from a model that learns from the whole graph."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Pipeline, Trial, check_methods
from fairviz.prediction.candidates import Candidates
from fairviz.prediction.lists import MOST_MEASURED, Lists
from fairviz.suggestions.figures import figures_of
from fairviz.suggestions.outcome import Outcome, as_table
from fairviz.wording import counted

DEFAULT_FIX = "calibrated"
_DIGITS = 7


def rounded(lists: Lists) -> Lists:
    """Lists are ranked in single precision, so further digits of a score would be noise."""
    scores = np.where(lists.filled, lists.scores, 0)
    size = np.floor(np.log10(np.abs(scores), out=np.zeros(scores.shape), where=scores != 0))
    scale = 10 ** (_DIGITS - 1 - size).clip(0, 300)
    return replace(lists, scores=np.round(scores * scale) / scale)


def _candidates(pipeline: Pipeline, settings: Settings) -> Candidates:
    graph = pipeline.graph
    check_methods(graph, settings)
    candidates = Candidates.of(graph.adjacency, kind=graph.kind)
    if not candidates.counts(candidates.owners, graph.membership).any():
        cause = "all nodes with links are linked to each other" if graph.edge_count else "no links"
        if graph.edge_count and graph.kind.has_items:
            cause = "everybody has every item already"
        raise FairvizError(
            f"There is nothing to suggest in {graph.name}: {cause}. Load a graph in which some "
            "pairs are linked and some are not."
        )
    return candidates


def lists_table(pipeline: Pipeline, settings: Settings) -> pd.DataFrame:
    """`source`, `target`, `rank` and `score`, under the user's ids."""
    _candidates(pipeline, settings)
    return as_table(pipeline.graph.ids, rounded(pipeline.lists(Trial(settings))))


def _left_out(graph: Graph, candidates: Candidates) -> list[str]:
    is_unknown, remarks = ~candidates.is_owner & ~candidates.eligible, []
    parts = np.split(is_unknown, [graph.first_item])
    nouns = (("person", "people") if graph.kind.has_items else ("node",), ("item",))
    if unknown := [
        counted(int(p.sum()), *noun) for p, noun in zip(parts, nouns, strict=True) if p.any()
    ]:
        remarks.append(
            f"Left out {' and '.join(unknown)} without links, of which the model knows nothing."
        )
    if silent := int((candidates.eligible & ~candidates.is_owner)[: graph.first_item].sum()):
        remarks.append(
            f"There is no list for the {counted(silent, 'node')} with followers and no link of "
            "their own. They can still be suggested."
        )
    return remarks


def suggest(pipeline: Pipeline, settings: Settings) -> Outcome:
    """The same lists, with their figures."""
    graph, trial, candidates = pipeline.graph, Trial(settings), _candidates(pipeline, settings)
    fixed = pipeline.fixed(trial)
    lists = pipeline.ranker(trial, pipeline.scorer(trial, fixed.weights))(None)
    before = after = figures_of(graph, lists, candidates, settings.seed)
    remarks = _left_out(graph, candidates)
    if settings.fix != "none":
        owners = candidates.sample(MOST_MEASURED, settings.seed)
        if graph.kind.has_items:  # a distance shrinks with the number of lists, so both need all
            owners = candidates.owners
        before = figures_of(graph, pipeline.lists(trial.unfixed, owners), candidates, settings.seed)
        if len(owners) < len(lists.owners):
            remarks.append(f"The figures without a fix are from a sample of {len(owners):,} lists.")
    if not fixed.converged:
        remarks.append("The solver did not converge. The repair is valid but may not be the best.")
    remarks.append(
        "No link was held out, so the accuracy of these lists is not known. `fairviz evaluate` "
        f"with --fix {settings.fix} and the same other settings estimates it."
    )
    return Outcome(
        ids=graph.ids,
        settings=settings,
        lists=rounded(lists),
        before=before,
        after=after,
        reached=fixed.reached
        and (trial.fix.fix_lists is None or after.groups.is_even is not False),
        strength=fixed.strength,
        remarks=tuple(remarks),
    )

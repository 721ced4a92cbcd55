"""Every node's list from a model that learns from the whole graph."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fairviz.errors import FairvizError
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Pipeline, Trial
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


def _candidates(pipeline: Pipeline) -> Candidates:
    graph = pipeline.graph
    candidates = Candidates.of(graph.adjacency)
    if not candidates.counts(candidates.owners, graph.membership).any():
        cause = "all nodes with links are linked to each other" if graph.edge_count else "no links"
        raise FairvizError(
            f"There is nothing to suggest in {graph.name}: {cause}. Load a graph in which some "
            "pairs are linked and some are not."
        )
    return candidates


def lists_table(pipeline: Pipeline, settings: Settings) -> pd.DataFrame:
    """`source`, `target`, `rank` and `score`, under the user's ids."""
    _candidates(pipeline)
    return as_table(pipeline.graph.ids, rounded(pipeline.lists(Trial(settings))))


def suggest(pipeline: Pipeline, settings: Settings) -> Outcome:
    """The same lists, with their figures."""
    graph, trial, candidates = pipeline.graph, Trial(settings), _candidates(pipeline)
    fixed = pipeline.fixed(trial)
    lists = pipeline.ranker(trial, pipeline.scorer(trial, fixed.weights))(None)
    before = after = figures_of(graph, lists, candidates)
    remarks = []
    if unlinked := graph.node_count - len(candidates.owners):
        remarks.append(
            f"Left out {counted(unlinked, 'node')} without links, of which the model knows nothing."
        )
    if settings.fix != "none":
        owners = candidates.sample(MOST_MEASURED, settings.seed)
        before = figures_of(graph, pipeline.lists(trial.unfixed, owners), candidates)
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

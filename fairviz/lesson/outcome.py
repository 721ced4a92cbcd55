"""What one repair gains and costs, with the figures that Explore shows for it."""

from dataclasses import dataclass
from math import nan

import numpy as np

from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Pipeline
from fairviz.pipeline.sweep import Evaluation, evaluation_of, trials


@dataclass(frozen=True)
class Outcome:
    """`links_added` and `own_shares`, how much of its row each group keeps, are the whole graph's.

    `by_chance` is the recall that lists drawn by lot would have.
    """

    settings: Settings
    evaluation: Evaluation
    links_added: int
    own_shares: tuple[float, ...]
    by_chance: float

    def change(self, name: str) -> tuple[float, float]:
        """The mean before and after; NaN where it is undefined."""
        before, after = self.evaluation.before[name].mean, self.evaluation.after[name].mean
        return nan if before is None else before, nan if after is None else after


def outcome(pipeline: Pipeline, settings: Settings) -> Outcome:
    graph, repair = pipeline.graph, pipeline.repair(settings)
    before, after = ([*map(pipeline.scores, trials(at))] for at in (settings.unfixed, settings))
    kept = np.bincount(graph.membership, repair.transfer.diagonal()) / np.bincount(graph.membership)
    counts = [scores.groups.counts for scores in before if scores.groups]
    return Outcome(
        settings,
        evaluation_of(graph, settings, before, after),
        repair.edges_added,
        tuple(kept.tolist()),
        float(np.mean([one.chosen.sum() / one.asked.sum() for one in counts])),
    )

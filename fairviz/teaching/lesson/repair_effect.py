"""What one repair gains and costs, with the figures that Explore shows for it."""

from dataclasses import dataclass
from math import nan

import numpy as np

from fairviz.measure.intervals import Estimate
from fairviz.run.measurement import Effect, Measurement
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline
from fairviz.run.trial import Trial, trials


@dataclass(frozen=True, eq=False)
class RepairEffect(Effect):
    """`links_added` and `own_shares`, the part of its row that each group keeps, use no split."""

    links_added: int
    own_shares: tuple[float, ...]

    @property
    def settings(self) -> Settings:
        return self.after.settings

    @property
    def recall_by_lot(self) -> float:
        tallies = [scores.groups.counts for scores in self.before.scores if scores.groups]
        return float(np.mean([tally.given.sum() / tally.pairs.sum() for tally in tallies]))

    def estimates(self, metric: str) -> tuple[Estimate, Estimate]:
        """Before and after: of the served lists if they have this metric, and else of splits."""
        return self.before.leading[metric], self.after.leading[metric]

    def means(self, metric: str) -> tuple[float, float]:
        """The same without their intervals; NaN where undefined."""
        before, after = (nan if one.mean is None else one.mean for one in self.estimates(metric))
        return before, after


def repair_effect(pipeline: Pipeline, settings: Settings) -> RepairEffect:
    graph, repair = pipeline.graph, pipeline.repair(settings)
    before, after = (
        Measurement.of(graph, at, [pipeline.served(Trial(at)), *map(pipeline.scores, trials(at))])
        for at in (settings.unfixed, settings)
    )
    kept = np.bincount(graph.membership, repair.transfer.diagonal()) / np.bincount(graph.membership)
    return RepairEffect(before, after, repair.edges_added, tuple(kept.tolist()))

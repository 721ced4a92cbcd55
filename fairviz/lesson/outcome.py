"""What one repair gains and costs, with the figures that Explore shows for it."""

from dataclasses import dataclass
from math import nan

import numpy as np

from fairviz.evaluation.intervals import Estimate
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Pipeline
from fairviz.pipeline.sweep import evaluation_of, trials


@dataclass(frozen=True)
class Outcome:
    """Each metric before and after. `own_shares` is how much of its own row each group keeps."""

    settings: Settings
    before: dict[str, Estimate]
    after: dict[str, Estimate]
    links_added: int
    own_shares: tuple[float, ...]

    def change(self, name: str) -> tuple[float, float]:
        """The mean before and after; NaN where it is undefined."""
        before, after = self.before[name].mean, self.after[name].mean
        return nan if before is None else before, nan if after is None else after


def outcome(pipeline: Pipeline, settings: Settings) -> Outcome:
    graph, repair = pipeline.graph, pipeline.repair(settings)
    before = [pipeline.scores(trial) for trial in trials(settings.unfixed)]
    found = evaluation_of(graph, settings, before, [pipeline.scores(t) for t in trials(settings)])
    kept = np.bincount(graph.membership, repair.transfer.diagonal()) / np.bincount(graph.membership)
    # As on Explore's card, segregation is that of the whole graph and not of the training graphs.
    return Outcome(
        settings,
        found.before | {"assortativity": _exact(graph.assortativity)},
        found.after | {"assortativity": _exact(repair.assortativity)},
        repair.edges_added,
        tuple(kept.tolist()),
    )


def _exact(value: float | None) -> Estimate:
    return Estimate(value, value, value)

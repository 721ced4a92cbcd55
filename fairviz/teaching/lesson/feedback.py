"""A simulated feedback loop: a model suggests links, some are accepted, and it learns again."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from fairviz.criteria.values import Undefined
from fairviz.graph import Graph
from fairviz.measure.intervals import Estimate, estimate
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline
from fairviz.run.trial import Trial


@dataclass(frozen=True, kw_only=True)
class Assumptions:
    """Each round a node sees its `shown` best suggestions, and takes each with chance `accepted`.

    Across groups that chance is multiplied by `openness`.
    """

    rounds: int = 10
    shown: int = 5
    accepted: float = 0.2
    openness: float = 1.0
    runs: int = 3


def simulate(pipeline: Pipeline, settings: Settings, assumptions: Assumptions) -> list[Estimate]:
    """Assortativity at the start and after each round, over several runs."""
    by_round: list[list[float | Undefined]] = [[] for _ in range(assumptions.rounds + 1)]
    trial = Trial(replace(settings, top_k=assumptions.shown))
    for run in range(assumptions.runs):
        graph, random = pipeline.graph, np.random.default_rng([settings.seed, run])
        for number, values in enumerate(by_round):
            if number:
                graph = accept(graph, Pipeline(graph).predictions(trial).pairs, assumptions, random)
            mixing = graph.assortativity
            values.append(Undefined("all links lie in one group") if mixing is None else mixing)
    return [estimate(values, (-1, 1)) for values in by_round]


def accept(
    graph: Graph, suggested: np.ndarray, assumptions: Assumptions, random: np.random.Generator
) -> Graph:
    """The graph with the accepted suggestions. Links that a repair adds never become real."""
    rows, (owners, others) = graph.adjacency.toarray(), suggested.T
    across = graph.membership[owners] != graph.membership[others]
    chance = assumptions.accepted * np.where(across, assumptions.openness, 1)
    taken = random.random(len(chance)) < chance
    rows[owners[taken], others[taken]] = rows[others[taken], owners[taken]] = 1
    return replace(graph, adjacency=sparse.csr_array(rows), edge_attributes={})

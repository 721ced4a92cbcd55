"""A simulated feedback loop: a model suggests links, some are accepted, and it learns again."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from fairviz.cancel import checkpoint
from fairviz.evaluation.intervals import Estimate, estimate
from fairviz.evaluation.metrics import Undefined
from fairviz.evaluation.splits import LabelledPairs
from fairviz.graph import Graph
from fairviz.graph.pairs import draw_unlinked_pairs
from fairviz.graph.views import edge_list, linked_nodes
from fairviz.lesson.suggestions import score_all_pairs
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Pipeline, Treatment, Trial
from fairviz.prediction.vectors import fit_predictor


@dataclass(frozen=True, kw_only=True)
class Assumptions:
    """Each round a node sees its `shown` best suggestions, and takes each with chance `accepted`.

    Across groups that chance is multiplied by `openness`.
    """

    rounds: int = 10
    shown: int = 5
    accepted: float = 0.2
    openness: float = 1.0
    runs: int = 5


def simulate(
    pipeline: Pipeline, settings: Settings, treatment: Treatment, assumptions: Assumptions
) -> list[Estimate]:
    """Assortativity at the start and after each round, over several runs."""
    by_round: list[list[float | Undefined]] = [[] for _ in range(assumptions.rounds + 1)]
    for run in range(assumptions.runs):
        graph, random = pipeline.graph, np.random.default_rng([settings.seed, run])
        for number, values in enumerate(by_round):
            if number:
                scores = learn(graph, Trial(settings, treatment), random)
                graph = accept(graph, scores, assumptions, random)
            mixing = graph.assortativity
            values.append(Undefined("all links lie in one group") if mixing is None else mixing)
    return [estimate(values, (-1, 1)) for values in by_round]


def learn(graph: Graph, trial: Trial, random: np.random.Generator) -> np.ndarray:
    """Every pair's score. The model embeds the treated graph, and is taught the real links."""
    checkpoint()
    edges, _ = edge_list(graph.adjacency)
    absent = draw_unlinked_pairs(graph.adjacency, linked_nodes(graph.adjacency), len(edges), random)
    pairs = np.concatenate([edges, absent])
    taught = LabelledPairs(pairs, np.arange(len(pairs)) < len(edges))
    return score_all_pairs(
        fit_predictor(Pipeline(graph).embedding(trial), taught), graph.node_count
    )


def accept(
    graph: Graph, scores: np.ndarray, assumptions: Assumptions, random: np.random.Generator
) -> Graph:
    """The graph with the accepted suggestions. Links that a repair adds never become real."""
    rows = graph.adjacency.toarray()
    candidates = np.where((rows > 0) | np.eye(len(rows), dtype=bool), -np.inf, scores)
    best = np.argsort(-candidates, axis=1, kind="stable")[:, : assumptions.shown]
    across = graph.membership[best] != graph.membership[:, None]
    chance = assumptions.accepted * np.where(across, assumptions.openness, 1)
    is_new = np.isfinite(np.take_along_axis(candidates, best, axis=1))
    taken = is_new & (random.random(best.shape) < chance)
    nodes, others = np.nonzero(taken)[0], best[taken]
    rows[nodes, others] = rows[others, nodes] = 1
    return replace(graph, adjacency=sparse.csr_array(rows), edge_attributes={})

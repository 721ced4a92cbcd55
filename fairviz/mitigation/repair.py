"""The paper's repair as a fix."""

from fairviz.mitigation.fix import FixedGraph, TrainingGraph
from fairviz.mitigation.links import repaired_weights


def repair(graph: TrainingGraph) -> FixedGraph:
    matching = graph.matching(graph.settings.lam)
    weights = repaired_weights(matching, graph.settings)
    return FixedGraph(weights, matching.cost, matching.roughness, matching.converged)

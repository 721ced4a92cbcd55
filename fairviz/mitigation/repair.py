"""The paper's repair as a fix."""

from fairviz.mitigation.fix import FixedGraph, TrainingGraph
from fairviz.mitigation.links import repaired_weights


def repair(graph: TrainingGraph) -> FixedGraph:
    matching = graph.matching(graph.settings.lam)
    strength, reached = graph.strength()
    return FixedGraph(
        repaired_weights(matching, graph.settings, strength),
        cost=matching.cost,
        roughness=matching.roughness,
        strength=strength,
        converged=matching.converged,
        reached=reached,
    )

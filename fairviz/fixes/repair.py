"""The paper's repair as a fix."""

from dataclasses import replace

from fairviz.fixes.fix import FixedGraph, TrainingGraph
from fairviz.fixes.links import repaired_weights


def repair(graph: TrainingGraph) -> FixedGraph:
    strength, is_found = graph.strength()
    return replace(repair_at(graph, strength), is_strength_found=is_found)


def repair_at(graph: TrainingGraph, strength: float) -> FixedGraph:
    matching = graph.matching(graph.settings.lam)
    return FixedGraph(
        repaired_weights(matching, graph.settings, strength, graph.kind),
        cost=matching.cost,
        roughness=matching.roughness,
        strength=strength,
        converged=matching.converged,
    )

"""One weight multiplier for each pair of groups, fitted until the model's lists are even."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from fairviz.graph.factored import FactoredWeights, Weights
from fairviz.mitigation.aim import is_reached
from fairviz.mitigation.fix import FixedGraph, TrainingGraph
from fairviz.mitigation.repair import repair
from fairviz.mitigation.settings import AUTO

MOST_FITS = 10


def calibrated(graph: TrainingGraph) -> FixedGraph:
    if graph.settings.strength == AUTO:
        graph = replace(graph, strength=lambda: (0.3, True))
    return _calibrate(graph, repair(graph))


def reweight(graph: TrainingGraph) -> FixedGraph:
    return _calibrate(graph, FixedGraph(graph.adjacency))


def multiplied(weights: Weights, membership: np.ndarray, by: np.ndarray) -> sparse.csr_array:
    """Each weight times `by[a, b]`, for the groups of its ends."""
    found = weights.above(0) if isinstance(weights, FactoredWeights) else weights.copy()
    found.data = (
        found.data * by[membership.repeat(np.diff(found.indptr)), membership[found.indices]]
    )
    return found


def _calibrate(graph: TrainingGraph, start: FixedGraph) -> FixedGraph:
    logs, tried = np.zeros((int(graph.membership.max()) + 1,) * 2), []
    for _ in range(MOST_FITS):
        weights = multiplied(start.weights, graph.membership, np.exp(logs))
        found = graph.list_parity(weights)
        errors = np.log((found.chosen + 5) / (found.expected + 5))
        reached = is_reached(found.chosen, found.expected)
        fixed = replace(start, weights=weights, multipliers=np.exp(logs), reached=reached)
        tried.append((np.abs(errors).max(), fixed))
        if reached:
            return fixed
        logs = logs - 0.2 * (errors + errors.T)
    return min(tried, key=lambda one: one[0])[1]

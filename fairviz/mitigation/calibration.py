"""One weight multiplier for each pair of groups, fitted until the model's lists are even."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy import sparse

from fairviz.graph.factored import FactoredWeights, Weights
from fairviz.graph.mixing import assortativity, mixing_matrix
from fairviz.graph.views import linked_nodes
from fairviz.mitigation.aim import is_reached, worst_cell
from fairviz.mitigation.fix import FixedGraph, ListParity, TrainingGraph
from fairviz.mitigation.repair import repair_at
from fairviz.mitigation.secant import Search
from fairviz.mitigation.settings import AUTO

MOST_FITS = 10
# The automatic strength starts at this multiple of the assortativity, within these bounds. On a
# sparse graph borrowed links soon fill the lists, so it is also at most a share of the mean degree.
_PER_ASSORTATIVITY, _FIRST_STRENGTH, _PER_DEGREE = 1.5, (0.05, 0.7), 0.05
_LEAST_STRENGTH = 0.01
# Under this assortativity the lists may be even already, which is worth one fit to find out.
_HARDLY_SEGREGATED = 0.1
_MOST_LOG_MULTIPLIER = np.log(100)
# With very many groups, only the pairs with the most places get a multiplier.
_MOST_PAIRS = 120
# Of the four terms of `_Dials.guess`.
_GAINS = np.array([1.5, 0.4, 0.3, 0.2])


def calibrated(graph: TrainingGraph) -> FixedGraph:
    """The repair, then the multipliers. An automatic strength is fitted along with them."""
    start = lru_cache(1)(lambda strength: repair_at(graph, strength))
    if graph.settings.strength != AUTO:
        return _calibrate(graph, start, float(graph.settings.strength))
    segregation, fits = abs(assortativity(graph.adjacency, graph.membership) or 0.0), 0
    if segregation < _HARDLY_SEGREGATED:
        untouched = _calibrate(graph, start, 0.0, most=1)
        if untouched.reached:
            return untouched
        fits = 1
    degree = graph.adjacency.nnz / len(linked_nodes(graph.adjacency))
    strength = min(_PER_ASSORTATIVITY * segregation, _PER_DEGREE * degree)
    strength = round(float(np.clip(strength, *_FIRST_STRENGTH)), 3)
    return _calibrate(graph, start, strength, is_free=True, spent=fits)


def reweight(graph: TrainingGraph) -> FixedGraph:
    return _calibrate(graph, lambda _: FixedGraph(graph.adjacency), 0.0)


def multiplied(weights: Weights, membership: np.ndarray, by: np.ndarray) -> sparse.csr_array:
    """Each weight times `by[a, b]`, for the groups of its ends."""
    found = weights.above(0) if isinstance(weights, FactoredWeights) else weights.copy()
    sources = membership.repeat(np.diff(found.indptr))
    found.data = found.data * by[sources, membership[found.indices]]
    return found


def _calibrate(
    graph: TrainingGraph,
    start: Callable[[float], FixedGraph],
    strength: float,
    *,
    is_free: bool = False,
    spent: int = 0,
    most: int | None = None,
) -> FixedGraph:
    """The first graph whose lists are even, or else the one whose worst cell is best."""

    def attempt(strength: float, multipliers: np.ndarray) -> tuple[FixedGraph, ListParity]:
        weights = multiplied(start(strength).weights, graph.membership, multipliers)
        found = graph.list_parity(weights)
        return replace(
            start(strength),
            weights=weights,
            multipliers=multipliers,
            reached=is_reached(found.chosen, found.expected),
            worst_cell=worst_cell(found.chosen, found.expected),
        ), found

    best, found = attempt(strength, np.ones((int(graph.membership.max()) + 1,) * 2))
    used = spent + 1
    if best.reached:
        return replace(best, fits=used)
    dials = _Dials(graph, best.weights, found.expected, strength, is_free)
    search, point = Search(dials.guess, _GAINS, *dials.bounds()), np.zeros(dials.count)
    while not best.reached and used < (most or MOST_FITS):
        point = search.next_point(point, found.chosen, found.expected)
        latest, found = attempt(round(dials.strength(point), 4), dials.multipliers(point))
        best, used = max(best, latest, key=_evenness), used + 1
    return replace(best, fits=used)


def _evenness(fixed: FixedGraph) -> float:
    return fixed.worst_cell.evenness if fixed.worst_cell else 1.0


class _Dials:
    """What a point of the search means: log-multipliers, then the strength's log if it is free."""

    def __init__(
        self,
        graph: TrainingGraph,
        weights: Weights,
        expected: np.ndarray,
        strength: float,
        is_free: bool,
    ) -> None:
        self._original = mixing_matrix(graph.adjacency, graph.membership)
        self._first = mixing_matrix(weights, graph.membership)
        pairs = np.argwhere(np.triu(expected) > 0)
        self._pairs = pairs[np.argsort(-expected[tuple(pairs.T)], kind="stable")[:_MOST_PAIRS]]
        self._strength, self._is_free = strength, is_free
        self.count = len(self._pairs) + is_free

    def bounds(self) -> tuple[np.ndarray, np.ndarray]:
        high = np.full(self.count, _MOST_LOG_MULTIPLIER)
        low = -high
        if self._is_free:
            low[-1], high[-1] = np.log(np.array([_LEAST_STRENGTH, 1]) / self._strength)
        return low, high

    def strength(self, point: np.ndarray) -> float:
        return self._strength * float(np.exp(point[-1] * self._is_free))

    def multipliers(self, point: np.ndarray) -> np.ndarray:
        found, (a, b) = np.ones_like(self._first), self._pairs.T
        found[a, b] = found[b, a] = np.exp(point[: len(a)])
        return found

    def guess(self, point: np.ndarray) -> np.ndarray:
        """What lists follow, from the total weight between each pair of groups alone.

        The logs of: the chance to reach a group in two steps, and in one; the group's whole
        weight; and the strength, for cells across groups.
        """
        more = point[-1] * self._is_free
        totals = self._original + (self._first - self._original) * np.exp(more)
        totals = (np.maximum(totals, 0) + 1e-4 * self._original.mean()) * self.multipliers(point)
        step, across = totals / totals.sum(axis=1, keepdims=True), 1 - np.eye(len(totals))
        popularity = np.broadcast_to(totals.sum(axis=0), totals.shape)
        return np.array([np.log(step @ step), np.log(step), np.log(popularity), more * across])

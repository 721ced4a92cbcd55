"""One weight multiplier for each pair of groups, fitted until the model's lists are even."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import sparse

from fairviz.cancel import checkpoint
from fairviz.criteria.tally import EVEN, Tally, unevenness
from fairviz.fixes.easing import least_share
from fairviz.fixes.fix import FixedGraph, TrainingGraph
from fairviz.fixes.repair import repair_at
from fairviz.fixes.secant import Search
from fairviz.fixes.settings import AUTO
from fairviz.fixes.strength import strength_for_items
from fairviz.graph.factored import FactoredWeights, Weights
from fairviz.graph.mixing import assortativity, mixing_matrix
from fairviz.graph.views import linked_nodes

MOST_FITS = 10
_MOST_EASINGS = 3
_LEANING = 0.95
# The automatic strength starts at this multiple of the assortativity, within these bounds. On a
# sparse graph borrowed links soon fill the lists, so it is also at most a share of the mean degree.
_PER_ASSORTATIVITY, _FIRST_STRENGTH, _PER_DEGREE = 1.5, (0.05, 0.7), 0.05
_LEAST_STRENGTH = 0.01
# Under this assortativity the lists may be even already, which is worth one fit to find out.
_HARDLY_SEGREGATED = 0.1
_MOST_LOG_MULTIPLIER = np.log(100)
# With very many groups, only the pairs with the most places get a multiplier. A step of the search
# works out every cell for each multiplier, so past some 40 groups there are fewer still, and all
# links within groups share one more.
_MOST_PAIRS, _MOST_WORK = 120, 200_000
# Of the four terms of `_Dials.guess`.
_GAINS = np.array([1.5, 0.4, 0.3, 0.2])


def calibrated(graph: TrainingGraph) -> FixedGraph:
    """The repair, then the multipliers. An automatic strength is fitted along with them."""
    if graph.kind.has_items:
        return _calibrated_for_items(graph)
    fits = _Fits(graph, lru_cache(1)(lambda strength: repair_at(graph, strength)))
    if graph.settings.strength != AUTO:
        return fits.result(_search(fits, float(graph.settings.strength)))
    segregation = abs(fits.assortativity)
    if segregation < _HARDLY_SEGREGATED and (untouched := fits.attempt(0.0)).lists.is_even():
        return fits.result(untouched)
    degree = graph.adjacency.nnz / len(linked_nodes(graph.adjacency))
    strength = min(_PER_ASSORTATIVITY * segregation, _PER_DEGREE * degree)
    strength = round(float(np.clip(strength, *_FIRST_STRENGTH)), 3)
    return fits.result(_eased(fits, _search(fits, strength, is_free=True)))


def _calibrated_for_items(graph: TrainingGraph) -> FixedGraph:
    """No link runs between groups of people, so the strength is all that there is to fit."""
    if graph.settings.strength == AUTO:
        return repair_at(graph, strength_for_items(graph, graph.settings.lam)[0])
    return repair_at(graph, float(graph.settings.strength))


def reweight(graph: TrainingGraph) -> FixedGraph:
    fits = _Fits(graph, lambda _: FixedGraph(graph.adjacency))
    best = _search(fits, 0.0)
    return fits.result(_eased(fits, best) if fits.used > 1 else best)


def multiplied(weights: Weights, membership: np.ndarray, by: np.ndarray) -> sparse.csr_array:
    """Each weight times `by[a, b]`, for the groups of its ends."""
    scaled = weights.above(0) if isinstance(weights, FactoredWeights) else weights.copy()
    sources = membership.repeat(np.diff(scaled.indptr))
    scaled.data = scaled.data * by[sources, membership[scaled.indices]]
    return scaled


class _Attempt(NamedTuple):
    fixed: FixedGraph
    lists: Tally
    strength: float
    multipliers: np.ndarray

    @property
    def merit(self) -> tuple[float, float]:
        """First that no group is shown too little, then the least even ratio."""
        least = self.lists.least_exposure
        exposure = min(least, EVEN[0]) if isinstance(least, float) else EVEN[0]
        return exposure, 1 / max(map(unevenness, self.lists.ratios))


class _Fits:
    """Fits the model to `start(strength)` times some multipliers, and counts how often."""

    def __init__(self, graph: TrainingGraph, start: Callable[[float], FixedGraph]) -> None:
        self.graph, self._start, self.used = graph, start, 0
        self.assortativity = assortativity(graph.adjacency, graph.membership) or 0.0

    def attempt(self, strength: float, multipliers: np.ndarray | None = None) -> _Attempt:
        checkpoint(f"calibrating, fit {self.used + 1} of at most {MOST_FITS}")
        start, membership = self._start(strength), self.graph.membership
        if multipliers is None:
            multipliers = np.ones((int(membership.max()) + 1,) * 2)
        weights = multiplied(start.weights, membership, multipliers)
        self.used += 1
        fixed = replace(start, weights=weights, multipliers=multipliers)
        return _Attempt(fixed, self.graph.list_tally(weights), strength, multipliers)

    def result(self, kept: _Attempt) -> FixedGraph:
        return replace(kept.fixed, fits=self.used)


def _search(fits: _Fits, strength: float, *, is_free: bool = False) -> _Attempt:
    """The first graph whose lists are even, or else the one of most merit."""
    best = latest = fits.attempt(strength)
    if best.lists.is_even():
        return best
    dials = _Dials(fits.graph, best.fixed.weights, best.lists.due, strength, is_free)
    search, point = Search(dials.guess, _GAINS, *dials.bounds()), np.zeros(dials.count)
    while not best.lists.is_even() and fits.used < MOST_FITS:
        point = search.next_point(point, latest.lists)
        latest = fits.attempt(round(dials.strength(point), 4), dials.multipliers(point))
        best = max(best, latest, key=lambda one: one.merit)
    return best


def _eased(fits: _Fits, whole: _Attempt) -> _Attempt:
    """With less of the strength and of the log-multipliers, if the lists stay even."""
    ratios, di = whole.lists.ratios, whole.lists.di_or_limit
    # Lists that still lean the way that the graph does were not pushed too far.
    still_lean = di <= _LEANING if fits.assortativity >= 0 else di >= 1 / _LEANING
    if still_lean or not whole.lists.is_even() or len(ratios) == 1:
        return whole
    tried = {1.0: whole}

    def ratios_at(share: float) -> np.ndarray:
        tried[share] = fits.attempt(round(whole.strength * share, 4), whole.multipliers**share)
        return tried[share].lists.ratios

    return tried[least_share(ratios_at, ratios, min(_MOST_EASINGS, MOST_FITS - fits.used))]


class _Dials:
    """What a point of the search means: log-multipliers, then the strength's log if it is free."""

    def __init__(
        self,
        graph: TrainingGraph,
        weights: Weights,
        due: np.ndarray,
        strength: float,
        is_free: bool,
    ) -> None:
        self._original = mixing_matrix(graph.adjacency, graph.membership)
        self._first = mixing_matrix(weights, graph.membership)
        self._is_symmetric = graph.kind.is_symmetric
        pairs = np.argwhere((np.triu(due) if self._is_symmetric else due) > 0)
        most = min(_MOST_PAIRS, _MOST_WORK // due.size)
        self._pairs = pairs[np.argsort(-due[tuple(pairs.T)], kind="stable")[:most]]
        self._has_shared = most < min(_MOST_PAIRS, len(pairs))
        self._strength, self._is_free = strength, is_free
        self.count = len(self._pairs) + self._has_shared + is_free

    def bounds(self) -> tuple[np.ndarray, np.ndarray]:
        high = np.full(self.count, _MOST_LOG_MULTIPLIER)
        low = -high
        if self._is_free:
            low[-1], high[-1] = np.log(np.array([_LEAST_STRENGTH, 1]) / self._strength)
        return low, high

    def strength(self, point: np.ndarray) -> float:
        return self._strength * float(np.exp(point[-1] * self._is_free))

    def multipliers(self, point: np.ndarray) -> np.ndarray:
        factors, (a, b) = np.ones_like(self._first), self._pairs.T
        factors[a, b] = np.exp(point[: len(a)])
        if self._is_symmetric:
            factors[b, a] = factors[a, b]
        if self._has_shared:
            factors[np.diag_indices_from(factors)] *= np.exp(point[len(a)])
        return factors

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

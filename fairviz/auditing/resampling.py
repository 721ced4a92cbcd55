"""Rates over pairs of nodes, with intervals from leaving out one node at a time.

Pairs that share a node are not independent, so the unit that is resampled is the node. That alone
counts each pair's own noise twice, once at each end, and on a sparse list makes intervals up to √2
too wide. The variance from leaving out one pair at a time is therefore taken off again, as in the
dyadic-robust estimator. `benchmarks/interval_coverage.py` checks the result by simulation.
"""

from dataclasses import dataclass
from math import exp, sqrt

import numpy as np
from scipy.special import ndtri, stdtrit

from fairviz.evaluation import parity
from fairviz.evaluation.intervals import Estimate
from fairviz.evaluation.values import Undefined

TOO_FEW = "too few to tell"
FEWEST_PAIRS = 30
FEWEST_NODES = 10
# A ratio needs this many predicted links on its two sides together.
FEWEST_LINKS = 10
# No node may be in more than this share of the pairs, which is its share among ten nodes.
_BUSIEST = 2 / FEWEST_NODES
_LEAST_FREEDOM = 3.0


@dataclass(frozen=True, eq=False)
class Decided:
    """Pairs in the order of `key`, each with a yes or no from one of `run_count` trainings."""

    first: np.ndarray
    second: np.ndarray
    key: np.ndarray  # the same for every row about the same two nodes, in either direction
    yes: np.ndarray
    run: np.ndarray
    node_count: int
    run_count: int

    @classmethod
    def of(cls, runs: list[tuple[np.ndarray, np.ndarray]], node_count: int) -> "Decided":
        """From each training's (P, 2) pairs and (P,) decisions."""
        pairs = np.concatenate([pairs for pairs, _ in runs]).astype(np.int64)
        yes = np.concatenate([yes for _, yes in runs])
        run = np.repeat(np.arange(len(runs)), [len(pairs) for pairs, _ in runs])
        key = np.sort(pairs, axis=1) @ [node_count, 1]
        order = np.argsort(key, kind="stable")
        return cls(pairs[:, 0], pairs[:, 1], key, yes, run, node_count, len(runs)).take(order)

    def take(self, rows: np.ndarray) -> "Decided":
        columns = (self.first, self.second, self.key, self.yes, self.run)
        first, second, key, yes, run = (column[rows] for column in columns)
        return Decided(first, second, key, yes, run, self.node_count, self.run_count)

    def by_node(self, values: np.ndarray | None = None) -> np.ndarray:
        # Which end comes first must not change the rounding, as effects of exactly 0 are dropped.
        low, high = np.minimum(self.first, self.second), np.maximum(self.first, self.second)
        size = self.node_count
        return np.bincount(low, values, size) + np.bincount(high, values, size)


@dataclass(frozen=True, eq=False)
class Spread:
    """How far a figure moves without each node and each training; the variance without pairs.

    Figures of the same lists move together, so for them `listed` keeps each pair's own effect.
    """

    nodes: np.ndarray
    runs: np.ndarray
    pairs: float = 0.0
    listed: np.ndarray | float = 0.0

    def over(self, divisor: float) -> "Spread":
        pairs = self.pairs / divisor**2
        return Spread(self.nodes / divisor, self.runs / divisor, pairs, self.listed / divisor)

    def less(self, other: "Spread") -> "Spread":
        """That of a difference between figures that have no pair in common, or are of lists."""
        pairs, listed = self.pairs + other.pairs, self.listed - other.listed
        return Spread(self.nodes - other.nodes, self.runs - other.runs, pairs, listed)

    def error(self, comparisons: int = 1) -> tuple[float, float]:
        """The standard error, and its multiple for 95% in so many comparisons at once."""
        squares, runs = self.nodes[self.nodes != 0] ** 2, len(self.runs)
        training = float(self.runs @ self.runs) * (runs - 1) / runs
        pairs = self.pairs + float(np.square(self.listed).sum())
        variance = max(float(squares.sum()) - pairs, pairs) + training
        # Satterthwaite: where a few nodes make up the variance, it is itself uncertain.
        doubt = float(squares.var() * len(squares)) / 2 if len(squares) else 0.0
        doubt += training**2 / max(runs - 1, 1)
        freedom = min(variance**2 / doubt, len(squares) - 1) if doubt else len(squares) - 1
        return sqrt(variance), float(stdtrit(max(freedom, _LEAST_FREEDOM), 1 - 0.025 / comparisons))


@dataclass(frozen=True, eq=False)
class Tally:
    """A count of yeses. `spread` is None where the pairs are too few to give an interval."""

    links: int
    pairs: int
    independent: float = 0  # a cautious count of independent pairs, for a rate of 0 or 1
    spread: Spread | None = None
    by_run: tuple[parity.Rate, ...] = ()  # where a ratio is the mean of the trainings' own

    @property
    def rate(self) -> float:
        return self.links / self.pairs


def tally(rows: Decided, *, has_enough_nodes: bool = True) -> Tally:
    total, links = len(rows.yes), int(rows.yes.sum())
    starts = np.flatnonzero(np.diff(rows.key, prepend=-1))
    if len(starts) < FEWEST_PAIRS or not has_enough_nodes:
        return Tally(links, total)
    counts = rows.by_node()
    # The slack is for pairs that were drawn more than once.
    if counts.max() > 1.1 * _BUSIEST * total or np.count_nonzero(counts) < FEWEST_NODES:
        return Tally(links, total)
    independent = min(len(starts), int(np.count_nonzero(counts)))
    residuals = rows.yes - links / total
    by_pair = np.add.reduceat(residuals, starts) / (total - np.diff(starts, append=total))
    others = total - np.bincount(rows.run, minlength=rows.run_count)
    spread = Spread(
        nodes=rows.by_node(residuals) / (total - counts),
        runs=np.bincount(rows.run, residuals, rows.run_count) / np.where(others, others, np.inf),
        # Unanimous pairs show no variance, yet have some: this much gives Wilson's interval.
        pairs=float(by_pair @ by_pair) or (2 / (independent + 4)) ** 2,
    )
    return Tally(links, total, independent, spread)


def rate(found: Tally) -> Estimate:
    """Wilson's interval, for as many independent pairs as would give the same variance."""
    if not found.pairs:
        return Estimate(None, None, None, TOO_FEW)
    if found.spread is None:
        return Estimate(found.rate, None, None, TOO_FEW)
    share = found.rate
    if 0 < share < 1:
        error, multiple = found.spread.error()
        pull = (multiple * error) ** 2 / (share * (1 - share))
    else:
        pull = 1.96**2 / found.independent
    half = sqrt(pull * share * (1 - share) + pull**2 / 4)
    low, high = ((share + pull / 2 + side) / (1 + pull) for side in (-half, half))
    return Estimate(share, min(max(low, 0.0), share), max(min(high, 1.0), share))


def difference(one: Tally, other: Tally) -> Estimate:
    if not one.pairs or not other.pairs:
        return Estimate(None, None, None, TOO_FEW)
    gap = one.rate - other.rate
    if one.spread is None or other.spread is None:
        return Estimate(gap, None, None, TOO_FEW)
    error, multiple = one.spread.less(other.spread).error()
    return Estimate(gap, max(gap - multiple * error, -1.0), min(gap + multiple * error, 1.0))


def ratio(one: Tally, other: Tally, *, comparisons: int = 1) -> Estimate:
    """With no link below the line there is no mean and no `high`, but there may be a `low`."""
    exact = parity.ratio(parity.rate(one.links, one.pairs), parity.rate(other.links, other.pairs))
    mean = None if isinstance(exact, Undefined) else float(exact)
    each = [parity.ratio(top, bottom) for top, bottom in zip(one.by_run, other.by_run, strict=True)]
    if each and not any(isinstance(value, Undefined) for value in each):
        mean = float(np.mean(np.array(each, dtype=float)))
    if one.spread is None or other.spread is None or one.links + other.links < FEWEST_LINKS:
        return Estimate(mean, None, None, TOO_FEW)
    if mean is None:
        low = (rate(one).low or 0.0) / (rate(other).high or 1.0)
        return Estimate(None, low, None, parity.NONE_WITHIN)
    if not one.links:
        square = float(ndtri(1 - 0.025 / comparisons)) ** 2
        highest = square / (one.independent + square)  # Wilson's bound
        return Estimate(0.0, 0.0, highest / (rate(other).low or other.rate))
    return around(mean, one.spread.over(one.rate).less(other.spread.over(other.rate)), comparisons)


def around(mean: float, spread_of_log: Spread, comparisons: int = 1) -> Estimate:
    error, multiple = spread_of_log.error(comparisons)
    factor = exp(min(multiple * error, 50))
    return Estimate(mean, mean / factor, mean * factor)

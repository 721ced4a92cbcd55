"""Rates and their ratios, with intervals from leaving out one node at a time.

Pairs that share a node are not independent, so the unit that is resampled is the node. That alone
counts each pair's own noise twice, once at each end, and on a sparse list makes intervals up to √2
too wide. The variance from leaving out one pair at a time is therefore taken off again, as in the
dyadic-robust estimator. The scores are held fixed, so an interval is for the model as it was
trained. `benchmarks/interval_coverage.py` checks the result by simulation.
"""

from dataclasses import dataclass
from math import exp, sqrt

import numpy as np
from scipy.special import ndtri, stdtrit

from fairviz.criteria import tally
from fairviz.criteria.values import Undefined
from fairviz.measure.intervals import Estimate

TOO_FEW = tally.TOO_FEW.reason
UNTOLD = Estimate(None, None, None, TOO_FEW)
FEWEST_PAIRS = 30
FEWEST_NODES = 10
# A ratio needs this many suggestions on its two sides together.
FEWEST_LINKS = 10
_LEAST_FREEDOM = 3.0


@dataclass(frozen=True)
class Gap:
    """A ratio whose ideal is 1, with its 95% interval.

    `clear` has the interval that holds for all ratios of its kind at once. It is None unless that
    excludes 1 and the ratio also stands out in the permutation test.
    """

    estimate: Estimate = UNTOLD
    clear: Estimate | None = None

    @property
    def mean(self) -> float | None:
        return self.estimate.mean

    @property
    def has_interval(self) -> bool:
        return self.estimate.low is not None

    @property
    def is_low(self) -> bool:
        return self.mean is not None and self.mean < 1


def excludes_one(ratio: Estimate) -> bool:
    return ratio.low is not None and (ratio.low > 1 or (ratio.high is not None and ratio.high < 1))


@dataclass(frozen=True, eq=False)
class Spread:
    """How far a figure moves without each node, and its variance from leaving out single pairs.

    Figures of the same lists move together, so for them `listed` keeps each pair's own effect.
    """

    nodes: np.ndarray
    pairs: float = 0.0
    listed: np.ndarray | float = 0.0

    def over(self, divisor: float) -> "Spread":
        return Spread(self.nodes / divisor, self.pairs / divisor**2, self.listed / divisor)

    def less(self, other: "Spread") -> "Spread":
        """That of a difference between figures that have no pair in common, or are of lists."""
        return Spread(
            self.nodes - other.nodes, self.pairs + other.pairs, self.listed - other.listed
        )

    def error(self, comparisons: int = 1) -> tuple[float, float]:
        """The standard error, and its multiple for 95% in so many comparisons at once."""
        squares = self.nodes[self.nodes != 0] ** 2
        pairs = self.pairs + float(np.square(self.listed).sum())
        variance = max(float(squares.sum()) - pairs, pairs)
        # Satterthwaite: where a few nodes make up the variance, it is itself uncertain.
        doubt = float(squares.var() * len(squares)) / 2 if len(squares) else 0.0
        freedom = min(variance**2 / doubt, len(squares) - 1) if doubt else len(squares) - 1
        return sqrt(variance), float(stdtrit(max(freedom, _LEAST_FREEDOM), 1 - 0.025 / comparisons))


@dataclass(frozen=True, eq=False)
class Count:
    """So many `links` among so many `pairs`.

    Attributes:
        weight: The pairs, each counted by its chance in a lottery, where the mean chance counts 1.
        independent: A cautious number of independent pairs, for a rate of 0 or 1.
        spread: That of `rate`. None where the data are too few for an interval.
    """

    links: float
    pairs: int
    weight: float
    independent: float = 0
    spread: Spread | None = None

    @property
    def rate(self) -> float:
        return self.links / self.weight


def mean_of(values: np.ndarray, inside: np.ndarray) -> Count:
    """The mean over some nodes, then over the rows, of (rows, nodes) shares. NaN is no value."""
    is_known = ~np.isnan(values) & inside
    values, is_known = values[is_known.any(axis=1)], is_known[is_known.any(axis=1)]
    if not (nodes := int(is_known.any(axis=0).sum())):
        return Count(0, 0, 0)
    counts = is_known.sum(axis=1, keepdims=True)
    means = np.where(is_known, values, 0).sum(axis=1, keepdims=True) / counts
    effects = np.where(is_known, values - means, 0) / np.maximum(counts - 1, 1)
    spread = Spread(effects.mean(axis=0)) if nodes >= FEWEST_NODES else None
    return Count(float(means.mean()) * nodes, nodes, nodes, nodes, spread)


def rate(count: Count) -> Estimate:
    """Of the plain pairs: Wilson's interval, for as many independent ones as give its variance."""
    if not count.pairs:
        return UNTOLD
    share = count.links / count.pairs
    if count.spread is None:
        return Estimate(share, None, None, TOO_FEW)
    if 0 < share < 1:
        error, multiple = count.spread.over(count.pairs / count.weight).error()
        pull = (multiple * error) ** 2 / (share * (1 - share))
    else:
        pull = 1.96**2 / count.independent
    half = sqrt(max(pull * share * (1 - share), 0) + pull**2 / 4)
    low, high = ((share + pull / 2 + side) / (1 + pull) for side in (-half, half))
    return Estimate(share, min(max(low, 0.0), share), max(min(high, 1.0), share))


def difference(one: Count, other: Count) -> Estimate:
    """Between the two `rate`s."""
    if not one.pairs or not other.pairs:
        return UNTOLD
    gap = one.links / one.pairs - other.links / other.pairs
    if one.spread is None or other.spread is None:
        return Estimate(gap, None, None, TOO_FEW)
    spread = one.spread.over(one.pairs / one.weight).less(
        other.spread.over(other.pairs / other.weight)
    )
    error, multiple = spread.error()
    return Estimate(gap, max(gap - multiple * error, -1.0), min(gap + multiple * error, 1.0))


def ratio(one: Count, other: Count, comparisons: int = 1) -> Estimate:
    """With no link below the line there is no mean and no `high`, but there may be a `low`."""
    exact = tally.ratio(tally.rate(one.links, one.weight), tally.rate(other.links, other.weight))
    mean = None if isinstance(exact, Undefined) else float(exact)
    if one.spread is None or other.spread is None or one.links + other.links < FEWEST_LINKS:
        return Estimate(mean, None, None, TOO_FEW)
    if mean is None:
        low = (rate(one).low or 0.0) / (rate(other).high or 1.0)
        return Estimate(None, low, None, tally.NONE_WITHIN)
    if not one.links:
        square = float(ndtri(1 - 0.025 / comparisons)) ** 2
        highest = square / (one.independent + square)  # Wilson's bound
        return Estimate(0.0, 0.0, highest / (rate(other).low or other.rate))
    return around(mean, one.spread.over(one.rate).less(other.spread.over(other.rate)), comparisons)


def around(mean: float, spread_of_log: Spread, comparisons: int = 1) -> Estimate:
    error, multiple = spread_of_log.error(comparisons)
    factor = exp(min(multiple * error, 50))
    return Estimate(mean, mean / factor, mean * factor)

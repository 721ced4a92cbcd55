"""Means over people, with intervals from leaving out one person at a time, and their shuffles."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import inf

import numpy as np
from scipy import sparse

from fairviz.auditing import chance
from fairviz.auditing.resampling import FEWEST_NODES, TOO_FEW, Spread, around
from fairviz.cancel import checkpoint
from fairviz.evaluation.intervals import Estimate

UNTOLD = Estimate(None, None, None, TOO_FEW)
# A first page tests overlap, recall, items, categories, and the item groups to each group and to
# all, before and after a fix. These twelve add up to 3%.
LEVEL = 0.0025


@dataclass(frozen=True, eq=False)
class Mean:
    """A share from 0 to 1, or a multiple of one, that rests on so many `people`."""

    value: float
    spread: Spread
    people: int

    @property
    def _unseen(self) -> float:
        """Wilson's bound on a share of which no case was seen."""
        return 3.84 / (self.people + 3.84)

    def estimate(self, most: float = 1.0) -> Estimate:
        if self.people < FEWEST_NODES:
            return UNTOLD
        if not self.value:
            return Estimate(0.0, 0.0, self._unseen if most == 1 else None)
        found = around(self.value, self.spread.over(self.value))
        return Estimate(self.value, found.low, min(found.high or most, most))

    def over(self, other: "Mean", comparisons: int = 1) -> Estimate:
        if min(self.people, other.people) < FEWEST_NODES or not (self.value or other.value):
            return UNTOLD
        if not other.value:
            low = (self.estimate().low or 0) / other._unseen
            return Estimate(None, low, None, "the others have none")
        if not self.value:
            return Estimate(0.0, 0.0, self._unseen / (other.estimate().low or inf))
        spread = self.spread.over(self.value).less(other.spread.over(other.value))
        return around(self.value / other.value, spread, comparisons)


def between_fits(values: np.ndarray) -> np.ndarray:
    """How far the mean of the fits' values moves without each."""
    return np.asarray((values - values.mean()) / max(len(values) - 1, 1))


def mean_of(found: np.ndarray, asked: np.ndarray, inside: np.ndarray) -> Mean:
    """Of (fits, people) arrays: the mean over the fits of all that was found over all asked."""
    found, asked = found * inside, asked * inside
    totals = asked.sum(axis=1, keepdims=True)
    is_used = totals[:, 0] > 0
    if not is_used.any():
        return Mean(0.0, Spread(np.zeros(len(inside)), np.zeros(len(totals))), 0)
    values = found.sum(axis=1) / np.where(is_used, totals[:, 0], 1)
    values[~is_used] = values[is_used].mean()
    remaining = np.where(totals > asked, totals - asked, np.inf)
    nodes = ((found - values[:, None] * asked) / remaining)[is_used].mean(axis=0)
    people = int(asked.any(axis=0).sum())
    return Mean(float(values.mean()), Spread(nodes, between_fits(values)), people)


def shuffled(part: np.ndarray, strata: np.ndarray) -> Iterator[np.ndarray]:
    """The parts as they are, and then dealt out at random within each stratum."""
    random, order = np.random.default_rng(0), np.argsort(strata, kind="stable")
    yield part
    for _ in range(chance.SHUFFLES):
        checkpoint()
        dealt = np.empty_like(part)
        dealt[order] = part[np.lexsort((random.random(len(part)), strata))]
        yield dealt


def bar(extremes: np.ndarray) -> float:
    """What a figure must exceed, from the most extreme figure of each shuffle."""
    return float(np.sort(extremes)[-max(round(LEVEL * (len(extremes) + 1)), 1)]) + 1e-9


def standing_out(
    values: sparse.csr_array, part: np.ndarray, count: int
) -> tuple[np.ndarray, np.ndarray]:
    """For a row of `values` from each member: how many standard errors each part's mean in each
    column is from the others', and whether that is more than any is in nearly every shuffle."""
    size, sizes = len(part), np.bincount(part, minlength=count)
    is_told = np.minimum(sizes, size - sizes) >= FEWEST_NODES
    if not is_told.any() or not values.shape[1]:
        return np.zeros((count, values.shape[1])), np.zeros((count, values.shape[1]), dtype=bool)
    mean = values.sum(axis=0) / size
    variance = np.maximum(values.power(2).sum(axis=0) / size - mean**2, 0)
    errors = np.sqrt(np.outer(sizes * (size - sizes) / size, variance))
    errors[~is_told[:, None] | (variance < 1e-12)] = np.inf
    expected, columns = np.outer(sizes, mean), sparse.csr_array(values.T)
    scores = (
        np.abs((columns @ (dealt[:, None] == np.arange(count))).T - expected) / errors
        for dealt in shuffled(part, np.zeros(size))
    )
    real = next(scores)
    return real, real > bar(np.array([one.max() for one in scores]))

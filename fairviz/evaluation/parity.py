"""Rates by group, and the one computation of disparate impact (DI).

Rates are exact fractions, so that rounding never decides whether a bound holds.
"""

from dataclasses import dataclass
from fractions import Fraction
from math import inf
from typing import ClassVar

import numpy as np

from fairviz.evaluation.values import Undefined, Value
from fairviz.mitigation import aim
from fairviz.prediction.candidates import Candidates
from fairviz.prediction.lists import Lists

Rate = Fraction | Undefined

EVEN = aim.EVEN
TOO_FEW = Undefined("too few to tell")
NONE_WITHIN = "no link is predicted within a group"


def rate(chosen: int, asked: int, where: str = "there") -> Rate:
    return Fraction(int(chosen), int(asked)) if asked else Undefined(f"no pair lies {where}")


def ratio(top: Rate, bottom: Rate, why_zero: str = NONE_WITHIN) -> Rate:
    if isinstance(top, Undefined):
        return top
    if isinstance(bottom, Undefined):
        return bottom
    return top / bottom if bottom else Undefined(why_zero)


def as_value(found: Rate) -> Value:
    return found if isinstance(found, Undefined) else float(found)


def distance(value: float) -> float:
    """How a ratio is judged: 0.5 and 2 are equally far from 1, which is the least."""
    return max(value, 1 / value) if value else inf


def is_even(value: float) -> bool:
    return EVEN[0] <= value <= EVEN[1]


@dataclass(frozen=True, eq=False)
class Tally:
    """By the groups of both ends: how many ordered pairs were asked, and how many were chosen."""

    asked: np.ndarray
    chosen: np.ndarray

    FEWEST_EXPECTED: ClassVar[int] = aim.FEWEST_EXPECTED

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tally) and np.array_equal(
            (self.asked, self.chosen), (other.asked, other.chosen)
        )

    @property
    def across(self) -> Rate:
        """P1 in the paper."""
        chosen, asked = (cells.sum() - cells.trace() for cells in (self.chosen, self.asked))
        return rate(chosen, asked, "across groups")

    @property
    def within(self) -> Rate:
        """P0 in the paper."""
        return rate(self.chosen.trace(), self.asked.trace(), "within a group")

    @property
    def di(self) -> Rate:
        return ratio(self.across, self.within)

    @property
    def difference(self) -> Rate:
        across, within = self.across, self.within
        if isinstance(across, Undefined):
            return across
        return within if isinstance(within, Undefined) else across - within

    @property
    def balanced_error(self) -> Rate:
        difference = self.difference
        return difference if isinstance(difference, Undefined) else (difference + 1) / 2

    @property
    def di_or_limit(self) -> float:
        """For a search: infinite if only pairs across groups are chosen, and 1 if none are."""
        if isinstance(di := self.di, Undefined):
            return (
                inf
                if self.within == 0 and isinstance(self.across, Fraction) and self.across
                else 1.0
            )
        return float(di)

    @property
    def expected(self) -> np.ndarray:
        """How many each cell would have if all had the same rate."""
        return np.asarray(self.asked * (self.chosen.sum() / max(self.asked.sum(), 1)))

    @property
    def cells(self) -> np.ndarray:
        """Each cell's rate over the overall rate; NaN for one in which nothing is expected."""
        return _over(self.chosen, self.expected)

    @property
    def exposure(self) -> np.ndarray:
        """Each group's share of all places over its share of the candidates."""
        return _over(self.chosen.sum(axis=0), self.expected.sum(axis=0))

    def against_rest(self, group: int) -> "Tally":
        """The tally of two sides: this group first, and all others as one."""
        inside = np.arange(len(self.asked)) == group
        sides = np.array([inside, ~inside], dtype=np.int64)
        return Tally(sides @ self.asked @ sides.T, sides @ self.chosen @ sides.T)


def _over(found: np.ndarray, expected: np.ndarray) -> np.ndarray:
    return np.divide(found, expected, out=np.full(expected.shape, np.nan), where=expected > 0)


def count_cells(ends: np.ndarray, group_count: int) -> np.ndarray:
    """How often each ordered pair of groups occurs among (P, 2) rows of groups."""
    cells = np.bincount(ends @ [group_count, 1], minlength=group_count**2)
    return cells.reshape(group_count, group_count)


def tally(ends: np.ndarray, predicted: np.ndarray, group_count: int) -> Tally:
    """From the (P, 2) groups of unordered pairs and the (P,) decisions on them."""
    asked, chosen = (count_cells(rows, group_count) for rows in (ends, ends[predicted]))
    return Tally(asked + asked.T, chosen + chosen.T)


def list_tally(lists: Lists, candidates: Candidates, membership: np.ndarray) -> Tally:
    """Rows are the groups of the lists' owners, and columns those of the nodes that are shown."""
    count = int(membership.max()) + 1
    asked = np.zeros((count, count), dtype=np.int64)
    np.add.at(asked, membership[lists.owners], candidates.counts(lists.owners, membership))
    return Tally(asked, count_cells(membership[lists.pairs], count))


def list_di(counts: Tally) -> Value:
    """The DI of a `list_tally`, with the reason worded for lists where it is undefined."""
    return as_value(ratio(counts.across, counts.within, "no list holds a node of its own group"))

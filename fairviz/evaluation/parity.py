"""Rates by group, and the one computation of disparate impact (DI).

Rates are exact fractions, so that rounding never decides whether a bound holds.
"""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from fairviz.evaluation.values import Undefined, Value

Rate = Fraction | Undefined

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


@dataclass(frozen=True, eq=False)
class Tally:
    """By the groups of both ends: how many ordered pairs were asked, and how many were chosen."""

    asked: np.ndarray
    chosen: np.ndarray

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

    def against_rest(self, group: int) -> "Tally":
        """The tally of two sides: this group first, and all others as one."""
        inside = np.arange(len(self.asked)) == group
        sides = np.array([inside, ~inside], dtype=np.int64)
        return Tally(sides @ self.asked @ sides.T, sides @ self.chosen @ sides.T)


def count_cells(ends: np.ndarray, group_count: int) -> np.ndarray:
    """How often each ordered pair of groups occurs among (P, 2) rows of groups."""
    cells = np.bincount(ends @ [group_count, 1], minlength=group_count**2)
    return cells.reshape(group_count, group_count)


def tally(ends: np.ndarray, predicted: np.ndarray, group_count: int) -> Tally:
    """From the (P, 2) groups of unordered pairs and the (P,) decisions on them."""
    asked, chosen = (count_cells(rows, group_count) for rows in (ends, ends[predicted]))
    return Tally(asked + asked.T, chosen + chosen.T)

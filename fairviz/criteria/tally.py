"""The places that each pair of groups is given and is due, and the one disparate impact (DI).

Even is what a lottery among each owner's own candidates would give. An owner with k places and c
candidates gives each of them the chance k / c, and a cell is due the sum of its pairs' chances.
Rates are exact fractions, so that rounding never decides whether a bound holds.
"""

from dataclasses import dataclass
from fractions import Fraction
from math import inf
from typing import NamedTuple

import numpy as np

from fairviz.criteria.values import Undefined, Value
from fairviz.models.predictions import Predictions

Rate = Fraction | Undefined

# The goal of a fix: every ratio within a tenth of 1, in either direction.
GOAL = 0.9
EVEN = (GOAL, 1 / GOAL)
# A cell or a group that is due fewer places is too small to judge.
FEWEST_DUE = 30
TOO_FEW = Undefined("too few to tell")
NONE_WITHIN = "nothing is suggested within a group"


def rate(given: float, among: float, where: str = "there") -> Rate:
    if not among:
        return Undefined(f"no pair lies {where}")
    return Fraction(float(given)) / Fraction(float(among))


def ratio(top: Rate, bottom: Rate, why_zero: str = NONE_WITHIN) -> Rate:
    if isinstance(top, Undefined):
        return top
    if isinstance(bottom, Undefined):
        return bottom
    return top / bottom if bottom else Undefined(why_zero)


def as_value(exact: Rate) -> Value:
    return exact if isinstance(exact, Undefined) else float(exact)


def unevenness(value: float) -> float:
    """How far a ratio is from 1, which is the least: 0.5 and 2 are equally far."""
    return max(value, 1 / value) if value else inf


def is_even(value: float | None, goal: float = GOAL) -> bool:
    return value is not None and goal <= value <= 1 / goal


class Cell(NamedTuple):
    """The places that lists of one group give another, over those due.

    With no `owners` it is of all lists together: the exposure of the group `shown`.
    """

    owners: int | None
    shown: int
    ratio: float


def with_totals(places: np.ndarray) -> np.ndarray:
    """The cells' places, and in one more row each group's places in all lists."""
    return np.vstack([places, places.sum(axis=0)])


@dataclass(frozen=True, eq=False)
class Tally:
    """Rows are the groups of the lists' owners, and columns those of the nodes that are shown.

    Attributes:
        pairs: How many ordered pairs could have been suggested.
        given: How many were.
        lottery: The places due. None where every pair has the same chance, as under a threshold.
    """

    pairs: np.ndarray
    given: np.ndarray
    lottery: np.ndarray | None = None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tally) and np.array_equal(
            (self.pairs, self.given, self._weights), (other.pairs, other.given, other._weights)
        )

    @property
    def _weights(self) -> np.ndarray:
        return self.pairs if self.lottery is None else self.lottery

    @property
    def due(self) -> np.ndarray:
        if self.lottery is not None:
            return self.lottery
        return np.asarray(self.pairs * (self.given.sum() / max(self.pairs.sum(), 1)))

    @property
    def across(self) -> Rate:
        """P1 in the paper. For lists it is the places given over those due."""
        is_across = ~np.eye(len(self.given), dtype=bool)
        return rate(self.given[is_across].sum(), self._weights[is_across].sum(), "across groups")

    @property
    def within(self) -> Rate:
        """P0 in the paper."""
        return rate(self.given.trace(), self._weights.trace(), "within a group")

    @property
    def di(self) -> Rate:
        why_zero = "no link is predicted within a group" if self.lottery is None else NONE_WITHIN
        return ratio(self.across, self.within, why_zero)

    @property
    def shares_across(self) -> tuple[float, float]:
        """The share of the places that go across groups, and the share that is due."""
        given, due = (
            1 - cells.trace() / (cells.sum() or 1) for cells in (self.given, self._weights)
        )
        return float(given), float(due)

    @property
    def di_or_limit(self) -> float:
        """For a search: infinite if only pairs across groups are given, else 1 if undefined."""
        if isinstance(di := self.di, Undefined):
            return inf if self.within == 0 and self.given.any() else 1.0
        return float(di)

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
    def cells(self) -> np.ndarray:
        """Each cell's places over those due; NaN where none is due."""
        return _over(self.given, self.due)

    @property
    def exposure(self) -> np.ndarray:
        """The same of each group in all lists together."""
        return _over(self.given.sum(axis=0), self.due.sum(axis=0))

    @property
    def least_exposure(self) -> Value:
        large_enough = self.exposure[self.due.sum(axis=0) >= FEWEST_DUE]
        return float(large_enough.min()) if len(large_enough) else TOO_FEW

    @property
    def cells_with_enough_data(self) -> list[Cell]:
        """With the exposures, since a small group's can be told even where its cells cannot."""
        owners, due = [*range(len(self.given)), None], with_totals(self.due)
        ratios = _over(with_totals(self.given), due)
        large = np.argwhere(due >= FEWEST_DUE).tolist()
        return [Cell(owners[a], b, float(ratios[a, b])) for a, b in large]

    @property
    def worst_cell(self) -> Cell | None:
        return max(self.cells_with_enough_data, key=lambda c: unevenness(c.ratio), default=None)

    @property
    def ratios(self) -> np.ndarray:
        """All that the goal asks of a tally: DI, and each cell and exposure with enough data."""
        return np.array([self.di_or_limit, *(cell.ratio for cell in self.cells_with_enough_data)])

    def is_even(self, goal: float = GOAL) -> bool:
        return all(is_even(one, goal) for one in self.ratios)

    def against_rest(self, group: int) -> "Tally":
        """The tally of pairs on two sides: this group first, and all others as one."""
        inside = np.arange(len(self.pairs)) == group
        sides = np.array([inside, ~inside], dtype=np.int64)
        return Tally(sides @ self.pairs @ sides.T, sides @ self.given @ sides.T)


def _over(given: np.ndarray, due: np.ndarray) -> np.ndarray:
    return np.divide(given, due, out=np.full(due.shape, np.nan), where=due > 0)


def count_cells(
    ends: np.ndarray, group_count: int, weights: np.ndarray | None = None
) -> np.ndarray:
    """How often each ordered pair of groups occurs among (P, 2) rows of groups."""
    cells = np.bincount(ends[:, 0] * group_count + ends[:, 1], weights, group_count**2)
    return cells.reshape(group_count, group_count)


def tally_pairs(ends: np.ndarray, passed: np.ndarray, group_count: int) -> Tally:
    """From the (P, 2) groups of unordered pairs and the (P,) decisions on them."""
    pairs, given = (count_cells(rows, group_count) for rows in (ends, ends[passed]))
    return Tally(pairs + pairs.T, given + given.T)


def places_due(candidates: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """What each list owes each group, from its length and its (lists, groups) candidates."""
    return np.asarray(candidates * (lengths / np.maximum(candidates.sum(axis=1), 1))[:, None])


def sum_by_group(rows: np.ndarray, groups: np.ndarray) -> np.ndarray:
    """(lists, groups) values added up by the `groups` of the lists' owners."""
    sums = np.zeros((rows.shape[1],) * 2, dtype=rows.dtype)
    np.add.at(sums, groups, rows)
    return sums


def tally_lists(lists: Predictions, membership: np.ndarray, group_count: int = 0) -> Tally:
    owners = lists.owners
    candidates = lists.candidates.counts(owners, membership, group_count)
    return Tally(
        sum_by_group(candidates, membership[owners]),
        count_cells(membership[lists.pairs], candidates.shape[1], lists.weights),
        sum_by_group(places_due(candidates, lists.list_weights[owners]), membership[owners]),
    )

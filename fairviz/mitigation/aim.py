"""What the fixes aim at: every group, and ordered pair of groups, listed at about the same rate."""

from typing import NamedTuple

import numpy as np

# What counts as parity of the lists: a ratio within a tenth of 1, in either direction.
EVEN = (0.9, 1 / 0.9)
# A cell or a group with fewer expected places is too small to judge.
FEWEST_EXPECTED = 30


class Cell(NamedTuple):
    """How often lists of one group show another, over the overall rate.

    With no `owner_group` it is of all lists together: the shown group's exposure.
    """

    owner_group: int | None
    shown_group: int
    ratio: float

    @property
    def evenness(self) -> float:
        """1 at parity, and 0.5 for a ratio of 0.5 or of 2."""
        return min(self.ratio, 1 / (self.ratio or 1))


def with_totals(places: np.ndarray) -> np.ndarray:
    """The cells' places, and in one more row each group's places in all lists."""
    return np.vstack([places, places.sum(axis=0)])


def worst_cell(chosen: np.ndarray, expected: np.ndarray) -> Cell | None:
    """Of the cells and exposures with enough expected places, the one furthest from 1.

    A small group's exposure can be told even where some of its cells cannot.
    """
    owners = [*range(len(chosen)), None]
    chosen, expected = with_totals(chosen), with_totals(expected)
    told = np.argwhere(expected >= FEWEST_EXPECTED).tolist()
    cells = (Cell(owners[a], b, float(chosen[a, b] / expected[a, b])) for a, b in told)
    return min(cells, key=lambda one: one.evenness, default=None)


def told_ratios(chosen: np.ndarray, expected: np.ndarray) -> np.ndarray:
    """The cells and exposures with enough expected places."""
    told = with_totals(expected) >= FEWEST_EXPECTED
    return np.asarray(with_totals(chosen)[told] / with_totals(expected)[told])


def least_exposure(chosen: np.ndarray, expected: np.ndarray) -> float:
    """Of the groups with enough expected places, and at most 1."""
    shown, due = chosen.sum(axis=0), expected.sum(axis=0)
    told = due >= FEWEST_EXPECTED
    return float((shown[told] / due[told]).min(initial=1))


def is_reached(chosen: np.ndarray, expected: np.ndarray) -> bool:
    """Whether every cell and exposure with enough expected places is at parity."""
    worst = worst_cell(chosen, expected)
    return worst is None or EVEN[0] <= worst.ratio <= EVEN[1]

"""What is even, as quotas: the fewest and the most places for each of some sets of cells."""

from dataclasses import dataclass

import numpy as np

from fairviz.criteria.bands import BANDS, band_members
from fairviz.criteria.tally import FEWEST_DUE, GOAL, places_due
from fairviz.fixes.overall.problem import Problem
from fairviz.fixes.overall.shortlist import Shortlist
from fairviz.fixes.overall.widening import Prices

# The least ratio that is allowed, a little inside the goal.
LEAST_RATIO = 0.91


@dataclass(frozen=True, eq=False)
class Quotas:
    """A pair lies in one cell for each attribute: `starts[owner's row] + columns[node's kind]`.

    An attribute's cells are a table of bands, owners' groups and shown groups, with one band unless
    the fix is spread. A cell counts towards its own quota, that of its group's exposure, and that
    of all cells within groups, which bounds the DI; and if spread, towards its band's three too.

    Attributes:
        of_cells: (cells, 3 or 6) quotas, or −1.
        shapes: That of each attribute's table.
        exposures: For each attribute, the quota of each group's places in all lists.
    """

    kinds: np.ndarray
    starts: np.ndarray
    columns: np.ndarray
    of_cells: np.ndarray
    due: np.ndarray
    low: np.ndarray
    high: np.ndarray
    shapes: tuple[tuple[int, int, int], ...]
    exposures: tuple[np.ndarray, ...]

    def places(self, shortlist: Shortlist, chosen: np.ndarray) -> np.ndarray:
        """Those that the marked pairs give each quota."""
        row, place = np.nonzero(chosen)
        cells = self.starts[row] + self.columns[self.kinds[shortlist.nodes[row, place]]]
        given = np.bincount(cells.ravel(), minlength=len(self.of_cells))
        return _summed(self.of_cells, given, len(self.due))

    def misses(self, places: np.ndarray) -> np.ndarray:
        """How many places each quota is off by."""
        return np.asarray(np.abs(places - places.clip(self.low, self.high)))

    def misses_goal(self, places: np.ndarray) -> bool:
        """Whether a quota that is large enough to be judged is off by more than its margin."""
        low, high = self.low * GOAL / LEAST_RATIO, self.high * LEAST_RATIO / GOAL
        return bool((((places < low) | (places > high)) & (self.due >= FEWEST_DUE)).any())

    def cell_prices(self, of_quotas: np.ndarray) -> np.ndarray:
        return np.asarray(np.append(of_quotas, 0)[self.of_cells].sum(axis=1))

    def prices(self, of_nodes: np.ndarray, of_quotas: np.ndarray) -> Prices:
        cells = self.cell_prices(of_quotas)
        return Prices(
            of_nodes,
            self.kinds,
            lambda rows: cells[self.starts[rows, None] + self.columns].sum(axis=2),
        )


def _summed(quotas: np.ndarray, of_cells: np.ndarray, count: int) -> np.ndarray:
    return np.bincount(quotas.ravel() + 1, of_cells.repeat(quotas.shape[1]), count + 1)[1:].astype(
        float
    )


def quotas_for(problem: Problem, shortlist: Shortlist, lengths: np.ndarray) -> Quotas:
    """For lists of these lengths."""
    owners, candidates = problem.owners, problem.ranking.candidates
    bands, count = (
        np.zeros(len(candidates.eligible), dtype=np.int64),
        BANDS if problem.spread else 1,
    )
    for band, members in enumerate(band_members(candidates, owners[lengths > 0])):
        bands[members] = band * problem.spread
    samples = np.unique(problem.kinds, return_index=True)[1]
    starts = np.zeros((len(owners), len(problem.attributes)), dtype=np.int64)
    columns = np.zeros((len(samples), len(problem.attributes)), dtype=np.int64)
    of_cells, shapes, exposures = [np.zeros((0, 3 + 3 * problem.spread), dtype=np.int64)], [], []
    bounds = [np.zeros((3, 0))]
    for at, attribute in enumerate(problem.attributes):
        size, membership = len(attribute.groups), attribute.membership
        rows = bands[owners] * size + membership[owners]
        starts[:, at], columns[:, at] = sum(map(len, of_cells)) + rows * size, membership[samples]
        due = np.zeros((count, size, size))
        np.add.at(
            due.reshape(-1, size),
            rows,
            places_due(candidates.counts(owners, membership, size), lengths),
        )
        shapes.append((count, size, size))
        exposures.append(sum(one.shape[1] for one in bounds) + size**2 + np.arange(size))
        quotas = []
        for table in (due.sum(axis=0, keepdims=True), due)[: 1 + problem.spread]:
            in_band, owner, shown = np.indices(due.shape).reshape(3, -1)
            first = sum(one.shape[1] for one in bounds) + in_band % len(table) * (
                size**2 + size + 1
            )
            within = np.where(owner == shown, first + size**2 + size, -1)
            quotas += [first + owner * size + shown, first + size**2 + shown, within]
            bounds += map(_bounds, table)
        of_cells.append(np.column_stack(quotas))
    due, low, high = np.hstack(bounds)
    even = Quotas(
        problem.kinds,
        starts,
        columns,
        np.vstack(of_cells),
        due,
        low,
        high,
        tuple(shapes),
        tuple(exposures),
    )
    if problem.evenness == 0:
        low[:], high[:] = 0, lengths.sum()
    elif problem.evenness < 1:
        own, ease = even.places(shortlist, shortlist.leading(lengths)), 1 - problem.evenness
        low -= np.ceil(ease * np.maximum(low - own, 0))
        high += np.ceil(ease * np.maximum(own - high, 0))
    return even


def _bounds(cells: np.ndarray) -> np.ndarray:
    """The due, fewest and most places of each cell, each group, and all cells within groups.

    One that is too small to be judged is rounded outwards, since thousands of them with hardly any
    room would leave no choice. The DI's always allows its due, rounded down and up.
    """
    total, within = cells.sum(), cells.trace()
    due = np.concatenate([cells.ravel(), cells.sum(axis=0), [within]]).round(9)
    low, high = LEAST_RATIO * due, due / LEAST_RATIO
    is_small = due < FEWEST_DUE
    if within:
        di, is_small[-1] = np.array([1 / LEAST_RATIO, LEAST_RATIO]), False
        low[-1], high[-1] = total * within / (di * (total - within) + within)
    low = np.where(is_small, np.floor(low), np.minimum(np.ceil(low), np.floor(due)))
    high = np.where(is_small, np.ceil(high), np.maximum(np.floor(high), np.ceil(due)))
    return np.array([due, low, high])

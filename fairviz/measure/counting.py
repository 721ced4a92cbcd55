"""Counting suggestions by the parts that their two ends are in, with each node's effect on a count.

A `mask` is a (parts, parts) array that selects pairs by the parts of their first and second ends.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numba import njit

from fairviz.criteria.tally import Tally, count_cells, places_due, sum_by_group
from fairviz.measure.jackknife import FEWEST_NODES, FEWEST_PAIRS, Count, Spread
from fairviz.models.predictions import Predictions

# Told how many nodes of each part are in the selected pairs, says whether those are enough.
Enough = Callable[[np.ndarray], bool]
# The weight of the pairs between each two parts, and how many of them were suggested.
Table = tuple[np.ndarray, np.ndarray]

# No node may be in more than this share of the pairs, which is its share among ten nodes. The
# slack is for pairs that were drawn more than once.
_BUSIEST = 1.1 * 2 / FEWEST_NODES
# Fewer pairs are counted before a compiled kernel is even loaded.
_WORTH_A_KERNEL = 50_000


def _cells(
    first: np.ndarray, second: np.ndarray, part: np.ndarray, size: int, by: np.ndarray | None = None
) -> np.ndarray:
    if by is None and len(first) >= _WORTH_A_KERNEL:
        return _count_cells(first, second, part.astype(np.uint16), size)
    return np.bincount((part * size)[first] + part[second], by, size**2).reshape(size, size)


@njit(cache=True, nogil=True)
def _count_cells(first: np.ndarray, second: np.ndarray, part: np.ndarray, size: int) -> np.ndarray:
    """The inner loop of the permutation test."""
    cells = np.zeros((size, size), dtype=np.int64)
    for at in range(len(first)):
        # Unsigned indices spare the test for negative ones.
        cells[part[np.uint64(first[at])], part[np.uint64(second[at])]] += 1
    return cells


@dataclass(frozen=True, eq=False)
class Decisions:
    """(P, 2) pairs, and whether each `passed`. Unless `is_ordered`, u–v is the same as v–u."""

    pairs: np.ndarray
    passed: np.ndarray
    is_ordered: bool


class PairCounts:
    """Of pairs that each have a yes or no. Masks are symmetric if pairs have no direction."""

    def __init__(self, decisions: Decisions, part: np.ndarray, size: int) -> None:
        self.part, self.is_ordered, self._size = part, decisions.is_ordered, size
        pairs = decisions.pairs.astype(np.int64)
        pairs = pairs if self.is_ordered else np.sort(pairs, axis=1)
        # The same for every row about the same two nodes, in either direction.
        key = np.minimum(*pairs.T) * len(part) + np.maximum(*pairs.T)
        order = np.argsort(key, kind="stable")
        self._key, self._passed = key[order], decisions.passed[order]
        self._first, self._second = np.ascontiguousarray(pairs[order].T)
        self._yes = (self._first[self._passed], self._second[self._passed])
        self._cell = part[self._first] * size + part[self._second]
        self.is_owner = self.is_candidate = self._by_node(slice(None)) > 0
        self.table = self.table_under(part)
        both_ways = self.table if self.is_ordered else [cells + cells.T for cells in self.table]
        self.tally = Tally(*both_ways)

    def _by_node(self, rows: np.ndarray | slice, values: np.ndarray | None = None) -> np.ndarray:
        ends = (self._first[rows], self._second[rows])
        return np.asarray(sum(np.bincount(end, values, len(self.part)) for end in ends))

    def count(self, mask: np.ndarray, enough: Enough | None = None) -> Count:
        rows = np.flatnonzero(mask.ravel()[self._cell])
        total, links, counts = len(rows), int(self._passed[rows].sum()), self._by_node(rows)
        starts = np.flatnonzero(np.diff(self._key[rows], prepend=-1))
        sizes = np.bincount(self.part[counts > 0], minlength=self._size)
        if (
            len(starts) < FEWEST_PAIRS
            or sizes.sum() < FEWEST_NODES
            or counts.max() > _BUSIEST * total
            or not (enough is None or enough(sizes))
        ):
            return Count(links, total, total)
        independent = min(len(starts), int(sizes.sum()))
        residuals = self._passed[rows] - links / total
        by_pair = np.add.reduceat(residuals, starts) / (total - np.diff(starts, append=total))
        # Unanimous pairs show no variance, yet have some: this much gives Wilson's interval.
        variance = float(by_pair @ by_pair) or (2 / (independent + 4)) ** 2
        spread = Spread(self._by_node(rows, residuals) / (total - counts), variance)
        return Count(links, total, total, independent, spread)

    def spread(self, weights: np.ndarray, rates: np.ndarray) -> Spread:
        """That of the weighted sum of all decisions, each less the rate of its cell."""
        residuals = weights.ravel()[self._cell] * (self._passed - rates.ravel()[self._cell])
        by_pair = np.add.reduceat(residuals, np.flatnonzero(np.diff(self._key, prepend=-1)))
        return Spread(self._by_node(slice(None), residuals), float(by_pair @ by_pair))

    def table_under(self, part: np.ndarray) -> Table:
        every = _cells(self._first, self._second, part, self._size)
        return every, _cells(*self._yes, part, self._size)


class ListCounts:
    """Of lists, against a lottery among each owner's candidates. A mask's rows are the owners'.

    A node that is left out takes its own list along. In others' lists its place goes to another
    candidate, who is taken to be like the rest of that list, or of its own part where the lists
    are filled by quota.
    """

    is_ordered = True

    def __init__(self, lists: Predictions, part: np.ndarray, size: int) -> None:
        self.part, self._size, self._lengths = part, size, lists.list_weights
        self.is_owner, self.is_candidate = lists.lengths > 0, lists.candidates.eligible
        self._owners = owners = lists.owners
        candidates = lists.candidates.counts(owners, part, size)
        due, given = (
            places_due(candidates, self._lengths[owners]),
            count_cells(part[lists.pairs], size, lists.weights),
        )
        self.tally = Tally(
            sum_by_group(candidates, part[owners]), given, sum_by_group(due, part[owners])
        )
        self._overall_rate = len(lists.pairs) / candidates.sum()
        self._due = due / self._overall_rate
        self.table: Table = (self.tally.due / self._overall_rate, given)

        self._chances = np.zeros(len(part))
        self._chances[owners] = self._lengths[owners] / candidates.sum(axis=1)
        received = lists.candidates.received(self._chances)
        # Each candidate's share of what its part is due.
        self._share = received / np.maximum(np.bincount(part, received, size), 1e-300)[part]
        # Rules make some nodes the candidates of many, and others of few.
        self._reach = received if lists.candidates.rules else self.is_candidate
        self._allowed = (
            None if lists.candidates.allowed is None else lists.candidates.allowed.nonzero()
        )
        self._is_by_quota = lists.weights is None and _is_by_quota(lists, due, part)

        order = np.argsort(part[lists.pairs[:, 0]], kind="stable")
        pairs = lists.pairs[order].astype(np.int64)
        self._weights = None if lists.weights is None else lists.weights[order]
        self._owner, self._target = np.ascontiguousarray(pairs.T)
        self._cell = part[self._owner] * size + part[self._target]
        self._bounds = np.searchsorted(part[self._owner], np.arange(size + 1))
        keys = np.minimum(*pairs.T) * len(part) + np.maximum(*pairs.T)
        self._pair = np.unique(keys, return_inverse=True)[1]
        self._owner_counts, self._candidate_counts = (
            np.bincount(part, marks, size) for marks in (self.is_owner, self.is_candidate)
        )

    def count(self, mask: np.ndarray, enough: Enough | None = None) -> Count:
        links, pairs = (cells[mask].sum().item() for cells in (self.tally.given, self.tally.pairs))
        inside = self.table[0] * mask
        weight, owns, stands = float(inside.sum()), inside.any(axis=1), inside.any(axis=0)
        sizes = np.maximum(self._owner_counts * owns, self._candidate_counts * stands)
        if (
            pairs < FEWEST_PAIRS
            or self._owner_counts[owns].sum() < FEWEST_NODES
            or not (enough is None or enough(sizes))
        ):
            return Count(links, pairs, weight)
        # With no place at all, the bound is on the share of owners or candidates that have one.
        owners = self._owner_counts[owns].sum() * weight / self.table[0][owns].sum()
        independent = min(self._candidate_counts[stands].sum(), owners) / self._overall_rate
        spread = self.spread(mask / weight, np.full(mask.shape, links / weight))
        # The jackknife divides by the pairs that remain.
        remaining = np.maximum(1 - sum(self._due_by_node(mask)) / weight, 0.5)
        spread = Spread(spread.nodes / remaining, listed=spread.listed)
        return Count(links, pairs, weight, independent, spread)

    def _due_by_node(self, factors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each node's part of the cells' weights times `factors`: as an owner, as a candidate."""
        parts, as_owner = self.part[self._owners], np.zeros(len(self.part))
        rows, columns = (
            np.flatnonzero(np.count_nonzero(factors, axis=1)[parts]),
            np.flatnonzero(factors.any(axis=0)),
        )
        due = self._due[np.ix_(rows, columns)]
        as_owner[self._owners[rows]] = np.einsum("ij,ij->i", due, factors[:, columns][parts[rows]])
        return as_owner, (self.table[0] * factors).sum(axis=0)[self.part] * self._share

    def spread(self, weights: np.ndarray, rates: np.ndarray) -> Spread:
        """That of the weighted sum of all decisions, each less the rate of its cell."""
        part, size = self.part, len(self.part)
        active = np.flatnonzero(weights.any(axis=1))
        rows = np.concatenate([np.arange(*self._bounds[at : at + 2]) for at in active])
        owner, target = self._owner[rows], self._target[rows]
        own = 1 if self._weights is None else self._weights[rows]
        values = weights.ravel().take(self._cell[rows]) * own
        as_owner, as_candidate = self._due_by_node(weights * rates)
        by_list = np.bincount(owner, values, size)
        if self._is_by_quota:
            return Spread(by_list - as_owner)
        places = np.maximum(self.table[1].sum(axis=1), 1e-300)
        usual = (self.table[1] * weights).sum(axis=1) / places
        others = self._lengths[owner] - own
        rest = own * np.divide(
            by_list[owner] - values, others, out=usual[part[owner]], where=others > 0
        )
        in_lists = np.bincount(target, values - rest, size) - as_candidate
        # The places that were due to a candidate who is left out become due to all the others.
        in_lists -= (
            in_lists.sum() * self._share * self.table[0].sum(axis=0)[part] / self.table[0].sum()
        )
        listed = np.bincount(self._pair[rows], values - rest, len(self._pair))
        return Spread(by_list - as_owner + in_lists, listed=listed)

    def table_under(self, part: np.ndarray) -> Table:
        """For parts drawn at random, which the existing links favour no more than others."""
        given = _cells(self._owner, self._target, part, self._size, self._weights)
        if self._allowed is not None:
            owners, targets = self._allowed
            return _cells(owners, targets, part, self._size, self._chances[owners]), given
        places, candidates = given.sum(axis=1), np.bincount(part, self._reach, self._size)
        # Nobody is their own candidate.
        own = self._reach.sum() / self.is_candidate.sum()
        due = np.outer(places, candidates) - np.diag(places * np.minimum(candidates, own))
        return due * (places / np.maximum(due.sum(axis=1), 1e-300))[:, None], given


def _is_by_quota(lists: Predictions, due: np.ndarray, part: np.ndarray) -> bool:
    """Whether nearly every list has each part's due to within a place, which chance would not."""
    rows = np.searchsorted(lists.owners, lists.pairs[:, 0])
    given = np.bincount(rows * due.shape[1] + part[lists.pairs[:, 1]], minlength=due.size)
    errors = given.reshape(due.shape) - due
    by_chance = (due * (1 - due / due.sum(axis=1, keepdims=True))).sum()
    is_near = (np.abs(errors) < 1).all(axis=1)
    return bool(is_near.mean() >= 0.95 and np.square(errors).sum() < by_chance / 2)


Counts = PairCounts | ListCounts

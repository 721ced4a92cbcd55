"""Counting suggestions by the parts that their two ends are in, with each node's effect on a count.

A `mask` is a (parts, parts) array that selects pairs by the parts of their first and second ends.
"""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from fairviz.auditing.predictions import Shown
from fairviz.auditing.resampling import FEWEST_NODES, FEWEST_PAIRS, Decided, Spread, Tally, tally
from fairviz.evaluation import parity

# Told how many nodes of each part are in the selected pairs, says whether those are enough.
Enough = Callable[[np.ndarray], bool]
# How many pairs of each two parts were asked, and how many chosen.
Table = tuple[np.ndarray, np.ndarray]


class _Merged:
    """Pairs without repeats, to count them quickly under other parts."""

    def __init__(self, first: np.ndarray, second: np.ndarray, size: int) -> None:
        keys, self._times = np.unique(first.astype(np.int64) * size + second, return_counts=True)
        self._first, self._second = np.divmod(keys, size)

    def cells(self, part: np.ndarray, count: int) -> np.ndarray:
        codes = (part * count)[self._first] + part[self._second]
        return np.bincount(codes, self._times, count**2).reshape(count, count)


class PairCounts:
    """Of pairs that each have a yes or no. Masks are symmetric if pairs have no direction."""

    def __init__(self, rows: Decided, part: np.ndarray, count: int) -> None:
        self._rows, self.part, self._count = rows, part, count
        self._code = part[rows.first] * count + part[rows.second]
        self._order = np.argsort(self._code, kind="stable")
        self._bounds = np.searchsorted(self._code[self._order], np.arange(count**2 + 1))
        self.is_seen = rows.by_node() > 0
        chosen = np.bincount(self._code[rows.yes], minlength=count**2)
        self.table: Table = (np.diff(self._bounds).reshape(count, -1), chosen.reshape(count, -1))

    def tally(self, mask: np.ndarray, enough: Enough | None = None) -> Tally:
        cells = np.flatnonzero(mask)
        if 0 < len(cells) <= 2:
            runs = [self._order[self._bounds[cell] : self._bounds[cell + 1]] for cell in cells]
            rows = self._rows.take(np.sort(np.concatenate(runs)))
        else:
            rows = self._rows.take(mask.ravel()[self._code])
        sizes = np.bincount(self.part[rows.by_node() > 0], minlength=self._count)
        return tally(rows, has_enough_nodes=enough is None or enough(sizes))

    def spread(self, weights: np.ndarray, rates: np.ndarray) -> Spread:
        """That of the weighted sum of all decisions, each less the rate of its cell."""
        rows = self._rows
        residuals = weights.ravel()[self._code] * (rows.yes - rates.ravel()[self._code])
        by_pair = np.add.reduceat(residuals, np.flatnonzero(np.diff(rows.key, prepend=-1)))
        runs = _left_out(np.bincount(rows.run, residuals, rows.run_count))
        return Spread(rows.by_node(residuals), runs, float(by_pair @ by_pair))

    @cached_property
    def _merged(self) -> list[_Merged]:
        both = (self._rows, self._rows.take(self._rows.yes))
        return [_Merged(rows.first, rows.second, len(self.part)) for rows in both]

    def table_under(self, part: np.ndarray) -> Table:
        asked, chosen = (rows.cells(part, self._count) for rows in self._merged)
        return asked, chosen


def _left_out(by_run: np.ndarray) -> np.ndarray:
    """From each training's part of a sum to how far the sum's estimate moves without it."""
    return np.asarray((by_run - by_run.mean()) * len(by_run) / max(len(by_run) - 1, 1))


class ListCounts:
    """Of lists, against all candidates of their owners. Rows of a mask are the owners' parts.

    A node that is left out takes its own list along. In others' lists its place goes to another
    candidate, who is taken to be like the rest of that list, or of its own part where the lists
    are filled by quota.
    """

    def __init__(self, runs: Sequence[Shown], part: np.ndarray, count: int) -> None:
        self.part, self._count, size = part, count, len(part)
        self._asked = np.zeros((len(runs), count, count), dtype=np.int64)
        self._chosen = np.zeros_like(self._asked)
        self._owns, self._stands = np.zeros((2, size))  # in how many trainings
        quotas = []
        for asked, chosen, run in zip(self._asked, self._chosen, runs, strict=True):
            offered = np.zeros((len(run.owners), count), dtype=np.int64)
            offered[:, : part.max() + 1] = run.candidates.counts(run.owners, part)
            np.add.at(asked, part[run.owners], offered)
            chosen += parity.count_cells(part[run.pairs], count)
            self._owns[run.owners] += 1
            self._stands += run.candidates.eligible
            quotas.append(_is_by_quota(run, offered, part))
        self._is_by_quota, self.is_seen = all(quotas), self._stands > 0
        self.table: Table = (self._asked.sum(axis=0), self._chosen.sum(axis=0))

        pairs = np.concatenate([run.pairs for run in runs]).astype(np.int64)
        run_of = np.repeat(np.arange(len(runs)), [len(run.pairs) for run in runs])
        order = np.argsort(part[pairs[:, 0]], kind="stable")
        self._owner, self._target = pairs[order].T
        self._bounds = np.searchsorted(part[self._owner], np.arange(count + 1))
        _, self._list, lengths = np.unique(
            run_of[order] * size + self._owner, return_inverse=True, return_counts=True
        )
        self._others = lengths[self._list] - 1
        keys = np.sort(pairs[order], axis=1) @ [size, 1]
        self._pair = np.unique(keys, return_inverse=True)[1]
        self._pair_count = int(self._pair.max(initial=-1)) + 1
        self._owners, self._standing = (
            np.bincount(part, times > 0, count) for times in (self._owns, self._stands)
        )
        self._shares = [
            times / np.maximum(np.bincount(part, times, count), 1)[part]
            for times in (self._owns, self._stands)
        ]

    def tally(self, mask: np.ndarray, enough: Enough | None = None) -> Tally:
        rows, columns = np.nonzero(mask)
        asked, chosen = (each[:, rows, columns].sum(axis=1) for each in (self._asked, self._chosen))
        total, links = int(asked.sum()), int(chosen.sum())
        by_run = tuple(map(parity.rate, chosen, asked))
        inside = self.table[0] * mask
        owns, stands = inside.any(axis=1), inside.any(axis=0)
        if (
            total < FEWEST_PAIRS * len(asked)
            or self._owners[owns].sum() < FEWEST_NODES
            or not (enough is None or enough(self._standing * (owns | stands)))
        ):
            return Tally(links, total, by_run=by_run)
        # With no place at all, the bound is on the share of owners or candidates that have one.
        owners = self._owners[owns].sum() * total / self.table[0][owns].sum()
        overall = self.table[1].sum() / self.table[0].sum()
        independent = min(self._standing[stands].sum(), owners) / overall
        spread = self.spread(mask / total, np.full(mask.shape, links / total))
        # The jackknife divides by the pairs that remain.
        remaining = np.maximum(1 - sum(self._by_node(inside)) / total, 0.5)
        spread = Spread(spread.nodes / remaining, spread.runs, listed=spread.listed)
        return Tally(links, total, independent, spread, by_run)

    def _by_node(self, cells: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each node's even part of sums over cells, as an owner and as a candidate."""
        own, standing = self._shares
        return cells.sum(axis=1)[self.part] * own, cells.sum(axis=0)[self.part] * standing

    def spread(self, weights: np.ndarray, rates: np.ndarray) -> Spread:
        """That of the weighted sum of all decisions, each less the rate of its cell."""
        part, size = self.part, len(self.part)
        active = np.flatnonzero(weights.any(axis=1))
        rows = np.concatenate([np.arange(*self._bounds[at : at + 2]) for at in active])
        owner, target, lists = self._owner[rows], self._target[rows], self._list[rows]
        values = weights[part[owner], part[target]]
        as_owner, as_candidate = self._by_node(self.table[0] * weights * rates)
        nodes = np.bincount(owner, values, size) - as_owner
        listed: np.ndarray | float = 0.0
        if not self._is_by_quota:
            usual = (self.table[1] * weights).sum(axis=1) / np.maximum(np.diff(self._bounds), 1)
            rest = (np.bincount(lists, values)[lists] - values) / np.maximum(self._others[rows], 1)
            replaced = values - np.where(self._others[rows], rest, usual[part[owner]])
            nodes += np.bincount(target, replaced, size) - as_candidate
            listed = np.bincount(self._pair[rows], replaced, self._pair_count)
        # With one candidate fewer every rate rises a little, whoever it is.
        nodes -= self.is_seen * nodes[self.is_seen].mean()
        a, b = np.nonzero(weights)
        by_run = (self._chosen[:, a, b] - self._asked[:, a, b] * rates[a, b]) @ weights[a, b]
        return Spread(nodes, _left_out(by_run), listed=listed)

    @cached_property
    def _merged(self) -> _Merged:
        return _Merged(self._owner, self._target, len(self.part))

    def table_under(self, part: np.ndarray) -> Table:
        """For parts drawn at random, which the existing links favour no more than others."""
        owns, stands = (np.bincount(part, n, self._count) for n in (self._owns, self._stands))
        asked = np.outer(owns, stands) / len(self._asked) - np.diag(owns)
        return np.maximum(asked, 0), self._merged.cells(part, self._count)


def _is_by_quota(run: Shown, offered: np.ndarray, part: np.ndarray) -> bool:
    """Whether nearly every list has each part's share to within a place, which chance would not."""
    places = np.zeros(offered.shape)
    np.add.at(places, (np.searchsorted(run.owners, run.pairs[:, 0]), part[run.pairs[:, 1]]), 1)
    shares = offered / np.maximum(offered.sum(axis=1, keepdims=True), 1)
    due = shares * places.sum(axis=1, keepdims=True)
    is_near = (np.abs(places - due) < 1).all(axis=1)
    by_chance = (due * (1 - shares)).sum()
    return bool(is_near.mean() >= 0.95 and np.square(places - due).sum() < by_chance / 2)


Counts = PairCounts | ListCounts

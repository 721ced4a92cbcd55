"""Parity over all lists together, by one offset for each ordered pair of groups."""

import numpy as np

from fairviz.cancel import checkpoint
from fairviz.criteria.tally import Tally, is_even, places_due, sum_by_group
from fairviz.fixes.reranking import Reranker, Shortlists, shortlists, stratified_lots
from fairviz.fixes.settings import RepairSettings
from fairviz.models.lists import Lists, Ranking

_MOST_SWEEPS = 60
# More than any two candidates' worth differs by.
_SURE = 1e3
# The least ratio allowed to a cell, narrowed in turn until the overall DI is even as well: two
# cells at opposite ends of the first band differ by a fifth.
_BANDS = (0.91, 0.925, 0.94, 0.955)


class Overall(Reranker):
    """A list holds the candidates of the greatest worth plus offset, in the model's order."""

    def __init__(self, ranking: Ranking, settings: RepairSettings | None = None) -> None:
        super().__init__(ranking, 3 * ranking.k + 1)
        owners, membership, k = ranking.measured, ranking.membership, ranking.k
        blocks = [
            (best.scores[..., :k].copy(), _ranks(best))
            for best in shortlists(ranking, owners, self.depth)
        ]
        scores, ranks = (np.concatenate(parts) for parts in zip(*blocks, strict=True))
        self._yardstick = np.sort(scores[ranks < 2 * k + 1])
        # The lots keep owners from being exactly alike, or an offset would move them all at once.
        degrees = np.diff(ranking.candidates.linked.indptr)
        self._stakes = (degrees + 1) ** 0.25 * (1 + 0.02 * stratified_lots(ranking))

        worth = self._worth(owners, scores, ranks)
        candidates, groups = ranking.candidates.counts(owners, membership), membership[owners]
        due = places_due(candidates, np.minimum(np.isfinite(worth).sum(axis=(1, 2)), k))
        # A fit on a sample of the lists leaves room for the others.
        for least in _BANDS if len(owners) == len(ranking.candidates.owners) else _BANDS[-1:]:
            self._fit(worth, due, groups, least)
            taken = _taken(worth + self.offsets[groups][..., None])
            lists = Tally(*(sum_by_group(rows, groups) for rows in (candidates, taken, due)))
            if is_even(lists.di_or_limit):
                break

    def _fit(self, worth: np.ndarray, due: np.ndarray, groups: np.ndarray, least: float) -> None:
        offered = np.isfinite(worth).sum(2)
        places = np.minimum(offered.sum(axis=1), self.ranking.k)
        self.least, self.offsets = least, np.zeros((worth.shape[1],) * 2)
        self._lacking = np.zeros_like(self.offsets, dtype=bool)
        for group in np.unique(groups):
            own = groups == group
            expected, most = due[own].sum(axis=0), offered[own].sum(axis=0)
            bounds = allowed_places(expected, most, places[own].sum(), least)
            self.offsets[group] = fit_offsets(worth[own], *bounds)
            self._lacking[group] = most < np.floor(least * expected)

    def worth(self, best: Shortlists) -> np.ndarray:
        """What each group's best k are worth to their owner, or -inf where there is none."""
        return self._worth(best.owners, best.scores[..., : best.k], _ranks(best))

    def _worth(self, owners: np.ndarray, scores: np.ndarray, ranks: np.ndarray) -> np.ndarray:
        # Only the order of the scores is used, so their scale does not matter.
        beaten = np.searchsorted(self._yardstick, scores) / max(len(self._yardstick), 1)
        worth = self._stakes[owners, None, None] * np.sqrt(beaten + 0.05) / (ranks + 3)
        return np.where(np.isfinite(ranks), worth, -np.inf)

    def choose(self, best: Shortlists) -> Lists:
        groups, worth = self.ranking.membership[best.owners], self.worth(best)
        taken = _taken(worth + self.offsets[groups][..., None])
        ran_out = (taken == np.isfinite(worth).sum(axis=2)) & (taken < best.k)
        return best.lists(taken + (ran_out & self._lacking[groups]))


def _ranks(best: Shortlists) -> np.ndarray:
    """Of each group's best k, from 1. Ties share their worst rank, but for a hair by their lot."""
    count, size = len(best.owners), best.places.shape[1] * best.places.shape[2]
    rows, in_order = np.arange(count)[:, None, None], np.full((count, size + 1), -np.inf)
    in_order[rows, best.places] = np.where(best.nodes >= 0, best.scores, -np.inf)
    ends = np.where(in_order != np.roll(in_order, -1, axis=1), np.arange(size + 1), size)
    last_tied = np.minimum.accumulate(ends[:, ::-1], axis=1)[:, ::-1]
    places = best.places[..., : best.k]
    return np.where(places < size, last_tied[rows, places] + 1 + 1e-6 * places, np.inf)


def allowed_places(
    expected: np.ndarray, most: np.ndarray, total: int, least: float
) -> tuple[np.ndarray, np.ndarray]:
    """The fewest and the most of `total` places for each group, which can fill `most`.

    The band is widened to hold the most even division into whole places that is possible.
    """
    even, is_open = np.zeros(len(expected)), expected > 0
    while is_open.any():
        even[is_open] = (total - even[~is_open].sum()) * expected[is_open] / expected[is_open].sum()
        if (even <= most).all():
            break
        even, is_open = np.minimum(even, most), is_open & (even <= most)
    whole = np.diff(np.round(even.cumsum()), prepend=0)
    low, high = np.ceil(least * expected), np.floor(expected / least)
    return np.minimum(low, whole).astype(int), np.maximum(high, whole).astype(int)


def fit_offsets(worth: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """The offsets that bring each group's places within bounds and lose the least worth.

    They are the dual prices of that linear programme, found one group at a time.
    """
    count, groups, k = worth.shape
    offsets = np.zeros(groups)
    for _ in range(_MOST_SWEEPS if groups > 1 else 0):
        before = offsets.copy()
        for group in range(groups):
            checkpoint()
            others = np.delete(worth + offsets[:, None], group, axis=1).reshape(count, -1)
            rivals, offered = np.sort(others, axis=1)[:, -k:], np.isfinite(worth[:, group])
            # The offset at which each candidate of the group wins a place.
            prices = np.sort(np.maximum(rivals[offered] - worth[:, group][offered], -_SURE))
            prices = np.concatenate([[-_SURE], prices, [_SURE]])
            held = np.count_nonzero(prices[1:-1] < 0)
            wanted = min(int(np.clip(held, low[group], high[group])), len(prices) - 2)
            offsets[group] = 0 if wanted == held else prices[wanted : wanted + 2].mean()
        if np.array_equal(before, offsets):
            break
    return offsets


def _taken(values: np.ndarray) -> np.ndarray:
    """How many of each owner's k greatest values each group has."""
    count, groups, k = values.shape
    flat, top = values.reshape(count, groups * k), np.zeros((count, groups * k), dtype=bool)
    np.put_along_axis(top, np.argsort(-flat, axis=1, kind="stable")[:, :k], True, axis=1)
    return np.asarray((top & np.isfinite(flat)).reshape(values.shape).sum(axis=2))

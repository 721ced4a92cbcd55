"""Parity over all lists together, by one offset for each ordered pair of groups."""

import numpy as np

from fairviz.cancel import checkpoint
from fairviz.mitigation.aim import BAND
from fairviz.mitigation.reranking import (
    FixedLists,
    Reranker,
    Shortlists,
    shortlists,
    stratified_lots,
)
from fairviz.mitigation.settings import RepairSettings
from fairviz.prediction.lists import Ranking

_MOST_SWEEPS = 60
# More than any two candidates' worth differs by.
_SURE = 1e3


class Overall(Reranker):
    """A list holds the candidates of the greatest worth plus offset, in the model's order."""

    def __init__(self, ranking: Ranking, settings: RepairSettings | None = None) -> None:
        super().__init__(ranking, 3 * ranking.k + 1)
        self._lots = stratified_lots(ranking)
        owners, membership = ranking.measured, ranking.membership
        worth = np.concatenate([self.worth(b) for b in shortlists(ranking, owners, self.depth)])
        asked = ranking.candidates.counts(owners, membership)
        places = np.minimum(np.isfinite(worth).sum(axis=(1, 2)), ranking.k)
        rate = places.sum() / max(asked.sum(), 1)
        self.offsets = np.zeros((worth.shape[1],) * 2)
        for group in np.unique(membership[owners]):
            own = membership[owners] == group
            bounds = allowed_places(rate * asked[own].sum(axis=0), places[own].sum())
            self.offsets[group] = fit_offsets(worth[own], *bounds)

    def worth(self, best: Shortlists) -> np.ndarray:
        """What each group's best k are worth to their owner; it falls with their rank."""
        places = best.places[..., : best.k]
        worth = (1 + 0.1 * self._lots[best.owners, None, None]) / (places + 3)
        return np.where(best.nodes[..., : best.k] >= 0, worth, -np.inf)

    def choose(self, best: Shortlists) -> FixedLists:
        offsets = self.offsets[self.ranking.membership[best.owners]]
        return best.lists(_taken(self.worth(best) + offsets[..., None]))


def allowed_places(expected: np.ndarray, total: int) -> tuple[np.ndarray, np.ndarray]:
    """The fewest and the most places for each group, among `total`."""
    even = np.diff(np.round(expected.cumsum() * (total / max(expected.sum(), 1e-9))), prepend=0)
    low, high = np.ceil(BAND[0] * expected), np.floor(BAND[1] * expected)
    return np.minimum(low, even).astype(int), np.maximum(high, even).astype(int)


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
            wanted = min(np.clip(held, low[group], high[group]), len(prices) - 2)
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

"""Parity within every list, after DetConstSort (Geyik, Ambler and Kenthapadi, KDD 2019)."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace

import numpy as np

from fairviz.cancel import checkpoint
from fairviz.fixes.fix import Serving
from fairviz.fixes.list_kernels import arrange, merged_places
from fairviz.models.lists import Lists, Ranking

_ENTRIES_AT_ONCE = 2_000_000


@dataclass(frozen=True, eq=False)
class Shortlists:
    """Each owner's best candidates of each group, as (owners, groups, depth) arrays.

    `places` says where each stands among all of its owner's. The depth is more than `k`.
    """

    owners: np.ndarray
    nodes: np.ndarray
    scores: np.ndarray
    places: np.ndarray
    k: int

    def lists(self, quotas: np.ndarray, counts: np.ndarray) -> Lists:
        """With so many of each group. Every prefix is in proportion to the `counts`."""
        picks, taken = arrange(self.places, quotas, counts, self.k)
        rows, filled = np.arange(len(picks))[:, None], picks >= 0
        group, index = np.divmod(picks, self.nodes.shape[2])
        scores = np.where(filled, self.scores[rows, group, index], -np.inf)
        left_out = self.scores[rows, np.arange(quotas.shape[1]), taken]
        by_lot = scores == left_out[rows, group]
        # A place that is kept for a group is not contested by the others.
        row, place = np.nonzero(index >= quotas[rows, group])
        by_lot[row, place] = (scores[row, place, None] == left_out[row]).any(axis=1)
        nodes = np.where(filled, self.nodes[rows, group, index], -1)
        return Lists(self.owners, nodes, scores, by_lot & filled)


def shortlists(ranking: Ranking, owners: np.ndarray) -> Iterator[Shortlists]:
    """In blocks of owners, so that memory is bounded for any number of groups."""
    deeper = replace(ranking, k=(depth := ranking.k + 1))
    at_once = max(1, _ENTRIES_AT_ONCE // (depth * (int(ranking.membership.max()) + 1)))
    for start in range(0, max(len(owners), 1), at_once):
        checkpoint(f"re-ranking, {start:,} of {len(owners):,} lists done")
        by_group = deeper.by_group(owners[start : start + at_once])
        nodes = np.stack([one.nodes for one in by_group], axis=1)
        scores = np.stack([one.scores for one in by_group], axis=1)
        block = by_group[0].owners
        places = merged_places(block, nodes, scores, np.uint64(ranking.seed))
        yield Shortlists(block, nodes, scores, places, ranking.k)


def stratified_lots(ranking: Ranking) -> np.ndarray:
    """A uniform lot from 0 to 1 for each node. Those of one group are evenly spaced."""
    random, lots = np.random.default_rng([ranking.seed, 1]), np.zeros(len(ranking.membership))
    nodes = ranking.candidates.owners
    groups = ranking.membership[nodes]
    for group in np.unique(groups):
        members = nodes[groups == group]
        lots[members] = (random.permutation(len(members)) + random.random()) / len(members)
    return lots


class EachList:
    """Every list takes each group in proportion to its owner's candidates, whichever other lists
    are asked for with it."""

    def __init__(self, ranking: Ranking, _: Serving | None = None) -> None:
        self.ranking, self._lots = ranking, stratified_lots(ranking)

    def __call__(self, owners: np.ndarray | None = None) -> Lists:
        owners = self.ranking.candidates.owners if owners is None else np.asarray(owners)
        blocks = [self._choose(best) for best in shortlists(self.ranking, owners)]
        names = (field.name for field in fields(Lists))
        return Lists(*(np.concatenate([getattr(b, name) for b in blocks]) for name in names))

    def _choose(self, best: Shortlists) -> Lists:
        counts = self.ranking.candidates.counts(best.owners, self.ranking.membership)
        counts = np.ascontiguousarray(counts, dtype=np.int64)
        total = counts.sum(axis=1, keepdims=True)
        # Systematic sampling: each quota is its share rounded up or down, and right on average.
        shift = (self._lots[best.owners, None] * total).astype(np.int64)
        ends = (np.minimum(best.k, total) * counts.cumsum(axis=1) + shift) // np.maximum(total, 1)
        return best.lists(np.diff(ends, axis=1, prepend=0), counts)

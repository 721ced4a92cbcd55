"""Parity within every list, after DetConstSort (Geyik, Ambler and Kenthapadi, KDD 2019)."""

import numpy as np

from fairviz.fixes.reranking import Reranker, Shortlists, stratified_lots
from fairviz.fixes.fix import Serving
from fairviz.models.lists import Lists, Ranking


class EachList(Reranker):
    """Every list takes each group in proportion to its owner's candidates."""

    def __init__(self, ranking: Ranking, _: Serving | None = None) -> None:
        super().__init__(ranking, ranking.k + 1)
        self._lots = stratified_lots(ranking)

    def choose(self, best: Shortlists) -> Lists:
        counts = self.ranking.candidates.counts(best.owners, self.ranking.membership)
        counts = np.ascontiguousarray(counts, dtype=np.int64)
        total = counts.sum(axis=1, keepdims=True)
        # Systematic sampling: each quota is its share rounded up or down, and right on average.
        shift = (self._lots[best.owners, None] * total).astype(np.int64)
        ends = (np.minimum(best.k, total) * counts.cumsum(axis=1) + shift) // np.maximum(total, 1)
        return best.lists(np.diff(ends, axis=1, prepend=0), counts)

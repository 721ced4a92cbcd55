"""A scorer made of somebody else's scored pairs."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from fairviz.prediction.scorer import Scorer


class SuppliedScorer(Scorer):
    """Offers each owner only the nodes that it has a score for; of repeated pairs the best."""

    def __init__(self, pairs: np.ndarray, scores: np.ndarray, node_count: int) -> None:
        super().__init__(node_count)
        self.owners_at_once = 10_000
        keys, position = np.unique(pairs @ np.array([node_count, 1]), return_inverse=True)
        best = np.full(len(keys), -np.inf)
        np.maximum.at(best, position, scores)
        starts = np.searchsorted(keys // node_count, np.arange(node_count + 1))
        self.offers = sparse.csr_array((best, keys % node_count, starts), (node_count, node_count))

    def rows(self, owners: np.ndarray) -> np.ndarray:
        offered = self.offers[owners].tocoo()
        rows = np.full(offered.shape, -np.inf)
        rows[offered.row, offered.col] = offered.data
        return rows

    def tiles(self, owners: np.ndarray) -> Iterator[tuple[int, sparse.csr_array]]:
        yield 0, self.offers[owners]

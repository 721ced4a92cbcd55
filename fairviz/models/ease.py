"""EASE (Steck 2019): each item's column is a ridge regression on the other items' columns."""

import numpy as np
from scipy import sparse
from scipy.linalg import lapack

from fairviz.cancel import checkpoint
from fairviz.graph import Graph
from fairviz.models.links import Links
from fairviz.models.scorer import Scorer, Training

# The inverse of so many items takes 1.6 GB, and time grows with the cube of their number.
MOST_ITEMS = 20_000
_MOST_QUICK = 3_000
_ITEMS_AT_ONCE = 512


class Ease(Scorer):
    """`X · (I − P / diag P)` for `P = (XᵀX + penalty · I)⁻¹`, where X has a row for each person."""

    def __init__(self, has: sparse.csr_array, penalty: float) -> None:
        super().__init__(has.shape[0])
        self._items = np.unique(has.indices)
        self._has = has = sparse.csr_array(has[:, self._items], dtype=np.float32)
        size, by_item = len(self._items), sparse.csr_array(has.T)
        blocks = [slice(at, at + _ITEMS_AT_ONCE) for at in range(0, size, _ITEMS_AT_ONCE)]
        # One array is the Gram matrix, then its inverse, and then the weights.
        weights = np.empty((size, size), dtype=np.float32)
        for block in blocks:
            checkpoint()
            weights[block] = (by_item[block] @ has).toarray()
        weights[np.diag_indices(size)] += penalty
        factor = lapack.spotrf(weights.T, overwrite_a=True)[0]
        checkpoint()
        weights = lapack.spotri(factor, overwrite_c=True)[0].T
        diagonal = weights.diagonal().copy()
        for block in blocks:  # LAPACK fills one triangle
            weights[block, block.start :] += weights[block.start :, block].T
        weights /= -diagonal
        np.fill_diagonal(weights, 0)
        self._weights = weights

    def rows(self, owners: np.ndarray) -> np.ndarray:
        rows = np.zeros((len(owners), self.node_count), dtype=np.float32)
        rows[:, self._items] = self._has[owners] @ self._weights
        return rows


def is_quick_on(graph: Graph) -> bool:
    return 0 < graph.item_count <= _MOST_QUICK


def too_large(graph: Graph) -> str | None:
    if graph.item_count <= MOST_ITEMS:
        return None
    if (items := np.count_nonzero(np.bincount(graph.adjacency.indices))) <= MOST_ITEMS:
        return None
    return (
        f"{graph.name} has {items:,} items with links, and EASE takes at most {MOST_ITEMS:,}, "
        "since it inverts a matrix with a row and a column for each. Choose spectral or pagerank, "
        "or leave out the rarest items."
    )


def fit(training: Training) -> Ease:
    has = sparse.csr_array(training.weights)
    has = sparse.csr_array(has / Links(has).unit)
    # The best penalty grows with the data, and recall changes little near it.
    return Ease(has, float(np.sqrt(has.data @ has.data)))

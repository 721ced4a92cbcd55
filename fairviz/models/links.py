"""A graph's weights in the form that the predictors without vectors multiply them in."""

from typing import TypeAlias

import numpy as np
from scipy import sparse

from fairviz.cancel import checkpoint
from fairviz.graph import Kind
from fairviz.graph.factored import FactoredWeights, Weights

# Up to this size a row of scores is cheap to write out, and an N×N array is allowed.
MOST_DENSE_NODES = 5_000
# Past this share of non-zero entries, a dense product is the faster one.
_DENSE_SHARE = 0.15
_BLOCK_ROWS = 512
# Beside a hub a sparse row of scores is full, so a block of them is sized for that.
_MOST_ENTRIES = 8_000_000

Matrix: TypeAlias = sparse.csr_array | np.ndarray
Arrays: TypeAlias = tuple[np.ndarray, np.ndarray, np.ndarray]


class Links:
    """The weights, and each node's degree in units of a typical link.

    That `unit` is Σw² / Σw: 1 on an unweighted graph, and unlike the mean or the median it does
    not jump when a faint link appears. `degrees` count the links that leave a node, and
    `in_degrees` those that reach it. A path may go back from an item to the people who have it.
    """

    def __init__(self, weights: Weights, kind: Kind = Kind.UNDIRECTED) -> None:
        if kind.has_items and not isinstance(weights, FactoredWeights):
            weights = sparse.csr_array(weights + weights.T)
        self.is_symmetric = kind is not Kind.DIRECTED
        self.matrix = matrix = _written_out(weights)
        values = matrix.ravel() if isinstance(matrix, np.ndarray) else matrix.data
        self.unit = float(values @ values / values.sum()) if values.any() else 1.0
        self.degrees = np.asarray(matrix.sum(axis=1)) / self.unit
        self.in_degrees = (
            self.degrees if self.is_symmetric else np.asarray(matrix.sum(axis=0)) / self.unit
        )
        size = len(self.degrees)
        # 0 on a graph so small that rows of scores are written out.
        self.sparse_rows_at_once = max(1, _MOST_ENTRIES // size) if size > MOST_DENSE_NODES else 0


def arrays(matrix: sparse.csr_array) -> Arrays:
    """One set of types, so that numba compiles each kernel once."""
    return (
        matrix.indptr.astype(np.int32, copy=False),
        matrix.indices.astype(np.int32, copy=False),
        matrix.data.astype(np.float64, copy=False),
    )


def _written_out(weights: Weights) -> Matrix:
    size = weights.shape[0]
    if isinstance(weights, FactoredWeights):
        if size > MOST_DENSE_NODES:
            return weights.above(0)
        dense = np.empty(weights.shape)
        for start in range(0, size, _BLOCK_ROWS):
            checkpoint()
            dense[start : start + _BLOCK_ROWS] = weights.rows(start, start + _BLOCK_ROWS)
        return (
            dense if np.count_nonzero(dense) > _DENSE_SHARE * size**2 else sparse.csr_array(dense)
        )
    if size <= MOST_DENSE_NODES and weights.nnz > _DENSE_SHARE * size**2:
        return weights.toarray().astype(np.float64, copy=False)
    return sparse.csr_array(arrays(weights)[::-1], shape=weights.shape)

"""Link weights kept as a product, for graphs too dense to write out."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
from scipy import sparse

from fairviz.cancel import checkpoint

_BLOCK_ROWS = 512
# Past this share of non-zero entries in `outer`, dense products are the faster ones.
_DENSE_SHARE = 0.03


@dataclass(frozen=True, eq=False)
class FactoredWeights:
    """The symmetric matrix `outer · inner · outerᵀ` without its diagonal."""

    outer: sparse.csr_array
    inner: sparse.csr_array

    @property
    def shape(self) -> tuple[int, int]:
        return (self.outer.shape[0], self.outer.shape[0])

    @cached_property
    def loops(self) -> np.ndarray:
        """The diagonal that is left out."""
        return np.asarray((self.outer @ self.inner).multiply(self.outer).sum(axis=1))

    @cached_property
    def _fast_outer(self) -> sparse.csr_array | np.ndarray:
        dense = self.outer.nnz > _DENSE_SHARE * self.outer.shape[0] * self.outer.shape[1]
        return self.outer.toarray() if dense else self.outer

    def __matmul__(self, columns: np.ndarray) -> np.ndarray:
        outer = self._fast_outer
        product = outer @ (self.inner @ (outer.T @ columns))
        return np.asarray(product - (self.loops * columns.T).T)

    def rows(self, start: int, stop: int) -> np.ndarray:
        """These rows, written out."""
        half = (self.outer[start:stop] @ self.inner).toarray()
        block = np.ascontiguousarray((self._fast_outer @ half.T).T)
        block[np.arange(len(block)), start + np.arange(len(block))] = 0
        return block

    def row_blocks(self) -> Iterator[tuple[int, sparse.csr_array]]:
        """The whole matrix, a few hundred rows at a time, each block with its first row."""
        for start in range(0, self.shape[0], _BLOCK_ROWS):
            checkpoint()
            yield start, sparse.csr_array(self.rows(start, start + _BLOCK_ROWS))

    def above(self, least: float, *, also: sparse.csr_array | None = None) -> sparse.csr_array:
        """The entries of at least `least`, and those at the places that `also` has."""
        kept = []
        for start, block in self.row_blocks():
            strong = block.copy()
            strong.data[strong.data < least] = 0
            if also is not None:
                wanted = also[start : start + block.shape[0]].astype(bool)
                strong = strong.maximum(block.multiply(wanted))
            # One triangle, mirrored: rounding must not make the two directions differ.
            kept.append(sparse.triu(strong, k=start + 1, format="csr"))
        upper = sparse.vstack(kept, format="csr")
        return sparse.csr_array(upper + upper.T)


Weights: TypeAlias = sparse.csr_array | FactoredWeights


def are_same(one: Weights, other: Weights) -> bool:
    """Stored alike, entry for entry, so that any model would learn exactly the same from both."""
    if one is other or isinstance(one, FactoredWeights) or isinstance(other, FactoredWeights):
        return one is other
    parts = ("indptr", "indices", "data")
    return all(np.array_equal(getattr(one, part), getattr(other, part)) for part in parts)

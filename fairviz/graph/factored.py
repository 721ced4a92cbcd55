"""Link weights kept as a product, for graphs too dense to write out."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
from scipy import sparse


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

    def __matmul__(self, columns: np.ndarray) -> np.ndarray:
        product = self.outer @ (self.inner @ (self.outer.T @ columns))
        return np.asarray(product - (self.loops * columns.T).T)

    def rows(self, start: int, stop: int) -> np.ndarray:
        """These rows, written out."""
        half = (self.outer[start:stop] @ self.inner).toarray()
        block = np.ascontiguousarray((self.outer @ half.T).T)
        block[np.arange(len(block)), start + np.arange(len(block))] = 0
        return block


Weights: TypeAlias = sparse.csr_array | FactoredWeights

"""Scores that are products of two factors, and so are cheap for every pair at once."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from fairviz.cancel import checkpoint

# The spectral products are taken in bands that end at these ranks.
_RANKS = (2, 4, 8, 16, 32, 64)
_SPARE_DIMENSIONS = 8
_ROUNDS = 4
# Few enough for the gathered rows to stay in the processor's cache.
_PAIRS_AT_ONCE = 8_192


class Product(NamedTuple):
    """The score of the pair (u, v) is `left[u] · right[v]`."""

    left: np.ndarray
    right: np.ndarray

    @classmethod
    def of(cls, left: np.ndarray, right: np.ndarray) -> "Product":
        """From arrays with an entry or a row for each node."""
        sides = (side.reshape(len(side), -1) for side in (left, right))
        return cls(*(np.ascontiguousarray(side, dtype=np.float32) for side in sides))

    def at(self, pairs: np.ndarray) -> np.ndarray:
        runs = np.array_split(pairs, len(pairs) // _PAIRS_AT_ONCE + 1)
        rows = ((self.left.take(run[:, 0], 0), self.right.take(run[:, 1], 0)) for run in runs)
        return np.concatenate([np.einsum("ij,ij->i", *both) for both in rows])


def weighted_sum(terms: Sequence[Product], weights: np.ndarray, constant: float) -> Product:
    ones = np.ones((len(terms[0].left), 1))
    left = [term.left * weight for term, weight in zip(terms, weights, strict=True)]
    right = [term.right for term in terms]
    return Product.of(np.hstack([*left, constant * ones]), np.hstack([*right, ones]))


def spectral_bands(links: sparse.csr_array, seed: int) -> list[Product]:
    """Their running sum approximates the links at each of `_RANKS`.

    The links are first divided by the roots of both ends' degrees, and multiplied by them after.
    It is a randomised SVD (Halko et al. 2011). A small graph has fewer bands.
    """
    size = links.shape[0]
    rank = min(_RANKS[-1], max(size // 4, 1))
    out, into = (
        np.sqrt(degrees + 0.1 * degrees.mean() + 1e-9)
        for degrees in (links.sum(axis=1), links.sum(axis=0))
    )
    scaled = sparse.csr_array(links / out[:, None] / into, dtype=np.float32)
    turned = sparse.csr_array(scaled.T)
    shape = (size, min(size, rank + _SPARE_DIMENSIONS))
    basis = np.random.default_rng(seed).standard_normal(shape, dtype=np.float32)
    for _ in range(_ROUNDS):
        checkpoint()
        basis = _orthonormal(turned @ (scaled @ basis))
    image = scaled @ basis
    turns = np.linalg.eigh((image.T @ image).astype(np.float64))[1][:, ::-1][:, :rank]
    turns = turns.astype(np.float32)
    left, right = image @ turns * out[:, None], basis @ turns * into[:, None]
    ends = [end for end in _RANKS if end < rank]
    return list(map(Product.of, np.split(left, ends, axis=1), np.split(right, ends, axis=1)))


def _orthonormal(columns: np.ndarray) -> np.ndarray:
    """Through the Gram matrix, which is several times faster than QR. Lost directions are 0."""
    exact = columns.astype(np.float64)
    values, turns = np.linalg.eigh(exact.T @ exact)
    lengths = np.sqrt(np.where(values > 1e-12 * max(values[-1], 1e-30), values, np.inf))
    return np.asarray(exact @ (turns / lengths), dtype=np.float32)

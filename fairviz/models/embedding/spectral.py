"""Spectral embedding: leading eigenvectors of the regularised, degree-normalised weights."""

import numpy as np
from scipy import sparse

from fairviz.cancel import checkpoint
from fairviz.graph.factored import Weights
from fairviz.models.embedding.base import Embedding, EmbedOptions, strengths

# benchmarks/README.md has the measurements behind these.
_REGULARISATION = 0.1
_SPARE_DIMENSIONS = 8
_ROUNDS = 2
_PRODUCTS_A_ROUND = 4
# Past this share of non-zero entries, a dense product is the faster one.
_DENSE_SHARE = 0.15
# With more nodes, a sparse product is faster on a few columns at a time, which stay in the cache.
_FITS_IN_CACHE, _COLUMNS_AT_ONCE = 10_000, 12


def default_dimensions(node_count: int) -> int:
    """Grows slowly with the graph: spare dimensions only memorise the training links."""
    return int(np.clip(round(0.75 * node_count**0.5), 2, 64))


def fit(weights: Weights, membership: np.ndarray, options: EmbedOptions, seed: int) -> Embedding:
    """`U·|Λ|^½` for the largest eigenvalues, by size, of `(D + τ)^-½ · W · (D + τ)^-½`.

    Randomised subspace iteration stops early on purpose. Where many small components have nearly
    equal eigenvalues it returns a mixture of them all, not one dimension for each of a few.
    """
    size = weights.shape[0]
    dimensions = options.dimensions or default_dimensions(size)
    vectors = np.zeros((size, dimensions))
    totals = strengths(weights)[:, 0]
    linked = totals > 0
    if not linked.any():
        return Embedding(vectors)

    scale = (linked / np.sqrt(totals + _REGULARISATION * totals[linked].mean()))[:, None]
    matrix: Weights | np.ndarray = weights
    if isinstance(weights, sparse.csr_array) and weights.nnz > _DENSE_SHARE * size**2:
        matrix = weights.toarray()

    def multiply(columns: np.ndarray, times: int = 1) -> np.ndarray:
        is_large = sparse.issparse(matrix) and size > _FITS_IN_CACHE
        if is_large and columns.shape[1] > _COLUMNS_AT_ONCE:
            runs = np.array_split(columns, -(-columns.shape[1] // _COLUMNS_AT_ONCE), axis=1)
            return np.hstack([multiply(run, times) for run in runs])
        for _ in range(times):
            checkpoint()
            columns = scale * (matrix @ (scale * columns))
        return np.asarray(columns)

    width = min(size, dimensions + _SPARE_DIMENSIONS)
    basis = np.random.default_rng(seed).standard_normal((size, width))
    for _ in range(_ROUNDS):
        basis = np.linalg.qr(multiply(basis, _PRODUCTS_A_ROUND))[0]
    values, turns = np.linalg.eigh(basis.T @ multiply(basis))

    # Rounding breaks the tie between ±λ of a bipartite graph the same way on every machine.
    sizes = np.abs(values).round(10)
    kept = np.lexsort((-values, -sizes))[:dimensions]
    coordinates = basis[linked] @ (turns[:, kept] * np.sqrt(sizes[kept] * linked.sum()))
    skews = (np.square(coordinates) * coordinates).sum(axis=0)  # `**3` is far slower
    vectors[linked, : len(kept)] = coordinates * np.where(skews < 0, -1, 1)
    return Embedding(vectors)

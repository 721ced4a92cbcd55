"""The spectral embedding of links with a direction: leading singular vectors, left and right."""

import numpy as np
from scipy import sparse

from fairviz.cancel import checkpoint
from fairviz.graph.factored import Weights
from fairviz.models.embedding.base import Embedding, EmbedOptions
from fairviz.models.embedding.spectral import default_dimensions

_REGULARISATION = 0.1
_SPARE_DIMENSIONS = 8
_ROUNDS = 4


def fit(weights: Weights, membership: np.ndarray, options: EmbedOptions, seed: int) -> Embedding:
    """`U·Σ^½` and `V·Σ^½` of `(D_out + τ)^-½ · W · (D_in + τ)^-½`, by subspace iteration."""
    matrix = sparse.csr_array(weights)
    size, totals = matrix.shape[0], (matrix.sum(axis=1), matrix.sum(axis=0))
    rows, columns = (np.flatnonzero(side) for side in totals)
    dimensions = options.dimensions or default_dimensions(min(len(rows), len(columns)))
    left, right = np.zeros((2, size, dimensions))
    if not len(rows):
        return Embedding(left, shown_vectors=right)

    out, into = (
        sparse.diags_array((side[side > 0] + _REGULARISATION * side[side > 0].mean()) ** -0.5)
        for side in totals
    )
    scaled = sparse.csr_array(out @ matrix[rows][:, columns] @ into)
    width = min(*scaled.shape, dimensions + _SPARE_DIMENSIONS)
    basis = np.random.default_rng(seed).standard_normal((len(columns), width))
    for _ in range(_ROUNDS):
        checkpoint()
        basis = np.linalg.qr(scaled.T @ (scaled @ basis))[0]
    owners, values, turns = np.linalg.svd(scaled @ basis, full_matrices=False)

    kept = min(dimensions, width)
    factors = np.sqrt(values.round(10)) * np.where((owners**3).sum(axis=0) < 0, -1, 1)
    left[rows, :kept] = (owners * factors * np.sqrt(len(rows)))[:, :kept]
    right[columns, :kept] = (basis @ turns.T * factors * np.sqrt(len(columns)))[:, :kept]
    return Embedding(left, shown_vectors=right)

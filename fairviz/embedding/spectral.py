"""Spectral embedding: leading eigenvectors of the regularised, degree-normalised weights."""

import numpy as np

from fairviz.cancel import checkpoint
from fairviz.embedding.base import Embedding, EmbedOptions, strengths
from fairviz.graph.factored import Weights


def fit(weights: Weights, membership: np.ndarray, options: EmbedOptions, seed: int) -> Embedding:
    """Embed by randomised subspace iteration."""
    size = weights.shape[0]
    dimensions = options.dimensions or max(2, min(size // 4, int(np.clip(size // 32, 16, 64))))
    totals = strengths(weights)
    linked = totals > 0
    vectors = np.zeros((size, dimensions))
    if not linked.any():
        return Embedding(vectors)
    scale = (linked / np.sqrt(totals + totals[linked].mean()))[:, None]
    basis = np.random.default_rng(seed).standard_normal((size, min(size, dimensions + 8)))
    for _ in range(6):
        checkpoint()
        basis = np.linalg.qr(scale * (weights @ (scale * basis)) + 0.3 * basis)[0]
    values, turns = np.linalg.eigh(basis.T @ (scale * (weights @ (scale * basis))))
    found = (basis @ (turns * np.sqrt(np.abs(values))))[:, ::-1][:, :dimensions]
    vectors[linked, : found.shape[1]] = found[linked]
    return Embedding(vectors)

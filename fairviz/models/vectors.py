"""Scoring links from node vectors."""

from collections.abc import Iterator

import numpy as np
from scipy.special import expit

from fairviz.models.embedding import Embedding, embed
from fairviz.models.examples import LabelledPairs
from fairviz.models.logistic import fit_logistic
from fairviz.models.scorer import Scorer, Training

# Small enough for the gathered rows, and for a tile of scores, to stay in the processor's cache.
_PAIRS_AT_ONCE = 4_096
_TILE = (512, 512)


def hadamard(vectors: np.ndarray, pairs: np.ndarray, shown: np.ndarray | None = None) -> np.ndarray:
    return np.asarray(vectors[pairs[:, 0]] * (vectors if shown is None else shown)[pairs[:, 1]])


def _factors(embedding: Embedding, examples: LabelledPairs) -> tuple[np.ndarray, np.ndarray, float]:
    """The log-odds of a link u–v are `left[u] · right[v] + intercept`."""
    vectors = embedding.vectors
    shown = vectors if embedding.shown_vectors is None else embedding.shown_vectors
    if embedding.log_odds is not None:
        return (*embedding.log_odds, 0.0)
    if examples.linked.all():  # every pair is linked, so there is nothing to tell apart
        return np.zeros_like(vectors), shown, 0.0
    weights, intercept = fit_logistic(hadamard(vectors, examples.pairs, shown), examples.linked)
    return vectors * weights, shown, intercept


class VectorScorer(Scorer):
    """Log-odds of a link: the model's own, or by logistic regression on Hadamard products."""

    def __init__(self, embedding: Embedding, examples: LabelledPairs) -> None:
        super().__init__(len(embedding.vectors), embedding.vectors)
        if embedding.shown_vectors is not None:
            self.shown_vectors = embedding.shown_vectors
        self.owners_at_once = _TILE[0]
        self._factors = left, right, intercept = _factors(embedding, examples)
        # Lists are made in single precision, with the intercept as one more column.
        ones = np.ones((len(left), 1))
        self._single = (
            np.hstack([left, intercept * ones], dtype=np.float32),
            np.hstack([right, ones], dtype=np.float32),
        )

    def rows(self, owners: np.ndarray) -> np.ndarray:
        left, right = self._single
        return np.asarray(left[owners] @ right.T)

    def tiles(self, owners: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
        left, right = self._single[0][owners], self._single[1]
        for first in range(0, len(right), _TILE[1]):
            yield first, left @ right[first : first + _TILE[1]].T

    def scores(self, pairs: np.ndarray) -> np.ndarray:
        left, right, intercept = self._factors
        runs = np.array_split(pairs, len(pairs) // _PAIRS_AT_ONCE + 1)
        products = [np.einsum("ij,ij->i", left[run[:, 0]], right[run[:, 1]]) for run in runs]
        return np.asarray(np.concatenate(products) + intercept)

    def probabilities(self, pairs: np.ndarray) -> np.ndarray:
        return np.asarray(expit(self.scores(pairs)))


def fit(embedder: str, training: Training) -> VectorScorer:
    embedding = embed(
        embedder,
        training.weights,
        training.membership,
        options=training.options,
        seed=training.seed,
        kind=training.kind,
    )
    return VectorScorer(embedding, training.examples)

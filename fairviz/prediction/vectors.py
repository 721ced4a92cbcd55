"""From an embedding to a link predictor."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from fairviz.embedding import Embedding
from fairviz.evaluation.splits import LabelledPairs

THRESHOLD = 0.5
_PAIRS_AT_ONCE = 4_096  # small enough for the gathered rows to stay in the processor's cache

Predictor = Callable[[np.ndarray], np.ndarray]


def hadamard(vectors: np.ndarray, pairs: np.ndarray) -> np.ndarray:
    return np.asarray(vectors[pairs[:, 0]] * vectors[pairs[:, 1]])


def fit_logistic(features: np.ndarray, labels: np.ndarray) -> tuple[np.ndarray, float]:
    """Weights and intercept for the features as given.

    The fit is on standardised features, so that the penalty means the same for every embedder.
    """
    from sklearn import config_context
    from sklearn.linear_model import LogisticRegression

    features = np.asarray(features, dtype=np.float64)
    centre, spread = features.mean(axis=0), features.std(axis=0)
    # Standardising a column that holds only rounding errors would make a signal of them.
    spread[spread <= 1e-9 * np.abs(features).max()] = np.inf
    with config_context(skip_parameter_validation=True):
        model = LogisticRegression(solver="newton-cholesky")
        model.fit((features - centre) / spread, labels)
    weights = model.coef_[0] / spread
    return weights, float(model.intercept_[0] - weights @ centre)


@dataclass(frozen=True, eq=False)
class HadamardPredictor:
    vectors: np.ndarray
    weights: np.ndarray
    intercept: float

    def __call__(self, pairs: np.ndarray) -> np.ndarray:
        parts = np.array_split(pairs, len(pairs) // _PAIRS_AT_ONCE + 1)
        logits = np.concatenate([hadamard(self.vectors, part) @ self.weights for part in parts])
        return np.asarray(expit(logits + self.intercept))


def fit_predictor(embedding: Embedding, train: LabelledPairs) -> Predictor:
    """The model's own link probability, or else logistic regression on Hadamard products."""
    if embedding.link_probability is not None:
        return embedding.link_probability
    weights, intercept = fit_logistic(hadamard(embedding.vectors, train.pairs), train.linked)
    return HadamardPredictor(embedding.vectors, weights, intercept)

"""Logistic regression by Newton's method.

It takes the steps of scikit-learn's `newton-cholesky` solver. That one spends most of a small fit
on checking its input, RB makes up to ten fits for each group, and a first figure would wait for
its import.
"""

import numpy as np
from scipy.special import expit

_TOLERANCE = 1e-4
_MOST_STEPS = 100
_MOST_HALVINGS = 20
# A step must lower the loss by this share of what its slope promises (Armijo's rule).
_ENOUGH = 2.0**-11


def fit_logistic(
    features: np.ndarray, labels: np.ndarray, penalty: float = 1.0
) -> tuple[np.ndarray, float]:
    """Weights and intercept for the features as given.

    The fit is on standardised features, so that the penalty means the same for every embedder.
    """
    table = np.ones((len(features), features.shape[1] + 1), order="F")
    columns = table[:, :-1]
    columns[:] = features
    centre, largest = columns.mean(axis=0), max(columns.max(), -columns.min())
    columns -= centre
    spread = np.sqrt(np.einsum("ij,ij->j", columns, columns) / len(table))
    # Standardising a column that holds only rounding errors would make a signal of them.
    spread[spread <= 1e-9 * largest] = np.inf
    columns /= spread
    solution = _minimise(table, np.asarray(labels, dtype=np.float64), penalty)
    weights = solution[:-1] / spread
    return weights, float(solution[-1] - weights @ centre)


def _minimise(table: np.ndarray, labels: np.ndarray, strength: float) -> np.ndarray:
    """The summed log loss plus `strength` / 2 times the squared weights, but for the last one."""
    penalty = np.append(np.full(table.shape[1] - 1, strength), 0)
    tolerance = _TOLERANCE * len(table)

    def at(weights: np.ndarray) -> tuple[float, np.ndarray]:
        odds = table @ weights
        losses = np.log1p(np.exp(-np.abs(odds))) + np.maximum(odds, 0)
        return losses.sum() - labels @ odds + penalty @ weights**2 / 2, expit(odds)

    weights = np.zeros(table.shape[1])
    (loss, chances), promised = at(weights), np.inf
    for _ in range(_MOST_STEPS):
        gradient = (chances - labels) @ table + penalty * weights
        if max(np.abs(gradient).max(), promised / 2) <= tolerance:
            break
        scaled = table * np.sqrt(chances * (1 - chances))[:, None]
        step = np.linalg.solve(scaled.T @ scaled + np.diag(penalty), -gradient)
        promised = -gradient @ step
        for share in 0.5 ** np.arange(_MOST_HALVINGS + 1):
            lower, chances = at(weights + share * step)
            if lower <= loss - _ENOUGH * share * promised + 1e-14 * loss:
                break
        weights, loss = weights + share * step, lower
    return weights

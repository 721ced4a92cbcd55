"""Maximum-entropy priors over links that keep each node's expected degree towards each group."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fairviz.cancel import checkpoint

# The log-odds that stand for "never": finite, so that they pass through a matrix product.
_NEVER = -60.0
_NEGLIGIBLE_DEGREE = 1e-9
_TOLERANCE = 1e-4
_MOST_STEPS = 100
_BLOCK_ROWS = 64


@dataclass(frozen=True, eq=False)
class Prior:
    """Log-odds of a link: `pull[i, group of j] + pull[j, group of i]`; `pull` is (N, groups)."""

    pull: np.ndarray
    membership: np.ndarray

    def factors(self) -> tuple[np.ndarray, np.ndarray]:
        """`left` and `right` such that `left · rightᵀ` holds every pair's log-odds."""
        members = np.eye(self.pull.shape[1])[self.membership]
        return np.hstack([self.pull, members]), np.hstack([members, self.pull])


def fit_prior(degrees: np.ndarray, membership: np.ndarray) -> Prior:
    """The prior under which node i expects `degrees[i, g]` links to group g.

    With one group this is CNE's degree prior; with the real groups it is DeBayes' prior.
    """
    members = np.eye(degrees.shape[1])[membership]
    possible = degrees > _NEGLIGIBLE_DEGREE
    wanted = np.where(possible, degrees, 1.0)
    between = np.maximum(members.T @ degrees, _NEGLIGIBLE_DEGREE)[membership]
    # Chung and Lu's model, which is close wherever links are unlikely.
    pull = np.where(possible, np.log(wanted / np.sqrt(between)), _NEVER)
    for _ in range(_MOST_STEPS):
        expected, variance = np.zeros((2, *degrees.shape))
        for rows, block in probability_blocks(*Prior(pull, membership).factors()):
            add_products(expected, rows, block, members)
            add_products(variance, rows, block * (1 - block), members)
        misfit = np.where(possible, np.log(wanted / np.maximum(expected, 1e-300)), 0)
        if np.abs(misfit).max() < _TOLERANCE:
            break
        # Newton's step for each log degree alone, damped because both ends of a link move at once.
        pull = pull + np.clip(2 / 3 * misfit * expected / np.maximum(variance, 1e-30), -1, 1)
    return Prior(pull, membership)


def probability_blocks(left: np.ndarray, right: np.ndarray) -> Iterator[tuple[slice, np.ndarray]]:
    """The symmetric matrix `sigmoid(left · rightᵀ)` with a zero diagonal, a few rows at a time.

    Each block holds its rows from their first diagonal entry rightwards, so memory is linear in N.
    """
    checkpoint()
    negated, columns = -left, np.ascontiguousarray(right.T)
    for start in range(0, len(left), _BLOCK_ROWS):
        rows = slice(start, min(len(left), start + _BLOCK_ROWS))
        # In place, since numpy's exp is vectorised and scipy's expit is not.
        block = negated[rows] @ columns[:, start:]
        np.clip(block, _NEVER, -_NEVER, out=block)
        np.exp(block, out=block)
        block += 1
        np.reciprocal(block, out=block)
        np.fill_diagonal(block, 0)
        yield rows, block


def add_products(total: np.ndarray, rows: slice, block: np.ndarray, columns: np.ndarray) -> None:
    """Add to `total` what one of the `probability_blocks` and its mirror image do to `columns`."""
    total[rows] += block @ columns[rows.start :]
    total[rows.stop :] += block[:, len(block) :].T @ columns[rows]

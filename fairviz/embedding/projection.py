"""Pictures of an embedding in the plane, aligned between a graph and its repairs."""

from dataclasses import dataclass

import numpy as np

from fairviz.errors import FairvizError

PROJECTIONS: dict[str, str] = {"pca": "PCA"}


@dataclass(frozen=True, eq=False)
class Projection:
    """The original graph's picture, `points` (N, 2)."""

    points: np.ndarray
    _reference: np.ndarray
    _plane: np.ndarray

    def place(self, vectors: np.ndarray) -> np.ndarray:
        """The same nodes under another embedding, (N, 2), in the axes and scale of `points`."""
        other = _directions(vectors)
        left, _, right = np.linalg.svd(other.T @ self._reference, full_matrices=False)
        return np.asarray(other @ left @ right @ self._plane)


def fit_projection(name: str, vectors: np.ndarray, *, seed: int) -> Projection:
    """Project the original graph's (N, d) `vectors`."""
    if name not in PROJECTIONS:
        raise FairvizError(
            f"There is no projection {name!r}; choose from {', '.join(PROJECTIONS)}."
        )
    reference = _directions(vectors)
    plane = np.linalg.eigh(reference.T @ reference)[1][:, ::-1][:, :2]
    return Projection(reference @ plane, reference, plane)


def _directions(vectors: np.ndarray) -> np.ndarray:
    lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
    directions = vectors / np.where(lengths > 0, lengths, 1)
    return np.asarray(directions - directions.mean(axis=0))

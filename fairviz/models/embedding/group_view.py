"""The plane in which the groups lie furthest apart.

PCA shows an embedding's largest structure, which may be teams or topics; a model can tell the
groups apart perfectly while they overlap in that picture. If they overlap in this one, their mean
vectors are close in every direction.
"""

import numpy as np


def group_view(
    components: np.ndarray, membership: np.ndarray, like: np.ndarray | None = None
) -> np.ndarray:
    """(N, 2) from centred principal `components`, turned to resemble the picture `like`.

    Two groups give one direction, from the first to the second; the other axis then shows the
    largest structure that is left.
    """
    groups, sizes = np.unique(membership, return_counts=True)
    means = np.array([components[membership == group].mean(axis=0) for group in groups])
    if len(groups) > 2:
        directions = np.linalg.svd(means * np.sqrt(sizes)[:, None], full_matrices=False)[2]
        points = components @ directions[:2].T
        if like is None:
            return np.asarray(points)
        left, _, right = np.linalg.svd(points.T @ like)
        return np.asarray(points @ left @ right)

    across = _unit(means[-1] - means[0])
    rest = components - np.outer(components @ across, across)
    down = np.linalg.eigh(rest.T @ rest)[1][:, -1] if like is None else _unit(like[:, 1] @ rest)
    return np.column_stack([components @ across, rest @ down])


def _unit(vector: np.ndarray) -> np.ndarray:
    length = np.linalg.norm(vector)
    return np.asarray(vector / length) if length > 1e-12 else np.zeros_like(vector)

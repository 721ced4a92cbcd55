"""Who resembles whom inside a group: the nearest-neighbour graph and its Laplacian."""

import numpy as np
from scipy import sparse


def neighbour_laplacian(distances: np.ndarray, neighbours: int) -> sparse.csr_array:
    """`diag(Ks·1) − Ks`, where `Ks = (K + Kᵀ)/2` and `K` joins each row to its nearest others.

    Ties go to the earlier row, and a group smaller than `neighbours + 1` uses all that it has.
    """
    # scikit-learn's kneighbors_graph is slower, and breaks the many ties in another way.
    count = len(distances)
    neighbours = min(neighbours, count - 1)
    remaining = distances.copy()
    np.fill_diagonal(remaining, np.inf)
    rows = np.arange(count)
    nearest = np.empty((count, neighbours), dtype=np.int64)
    for rank in range(neighbours):
        nearest[:, rank] = remaining.argmin(axis=1)
        remaining[rows, nearest[:, rank]] = np.inf
    half = sparse.coo_array(
        (np.full(nearest.size, 0.5), (np.repeat(rows, neighbours), nearest.ravel())),
        shape=(count, count),
    )
    similarity = sparse.csr_array(half + half.T)
    return sparse.csr_array(sparse.diags_array(similarity.sum(axis=1)) - similarity)

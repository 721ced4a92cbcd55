"""Ground costs: how unlike two rows of the adjacency matrix are."""

import numpy as np
from scipy import sparse


def cost_matrix(rows: sparse.csr_array, columns: sparse.csr_array, metric: str) -> np.ndarray:
    """The (len(rows), len(columns)) distances.

    On weighted rows, Hamming is `Σ|a − b|` and Jaccard is `1 − Σmin(a, b) / Σmax(a, b)`; on 0/1
    rows these are the usual definitions.
    """
    if metric in ("hamming", "jaccard"):
        shared = _sum_of_minima(rows, columns)
        total = np.add.outer(rows.sum(axis=1), columns.sum(axis=1))
        distances = total - 2 * shared if metric == "hamming" else 1 - shared / (total - shared)
        return np.asarray(np.maximum(distances, 0))

    return costs_from_products(
        rows @ columns.T, squared_norms(rows), squared_norms(columns), metric
    )


def costs_from_products(
    inner: sparse.csr_array, row_squares: np.ndarray, column_squares: np.ndarray, metric: str
) -> np.ndarray:
    """For the metrics that follow from inner products and squared norms. It spoils `inner`."""
    if metric == "cosine":
        distances = 1 - inner.toarray() / np.sqrt(np.outer(row_squares, column_squares))
    else:
        inner.data *= -2
        distances = inner.toarray()
        distances += row_squares[:, None]
        distances += column_squares
    np.maximum(distances, 0, out=distances)
    return np.asarray(np.sqrt(distances) if metric == "euclidean" else distances)


def narrowed(rows: sparse.csr_array) -> sparse.csr_array:
    """Rows with the same inner products among themselves, in as few columns as is easy.

    Empty columns go, and those that only one row uses merge into one for that row. In a block of
    a large graph, nearly all are of those two kinds.
    """
    count = rows.shape[0]
    shared = np.bincount(rows.indices, minlength=rows.shape[1]) > 1
    kept = shared[rows.indices]
    row_of = np.repeat(np.arange(count), np.diff(rows.indptr))
    own = np.sqrt(np.bincount(row_of[~kept], rows.data[~kept] ** 2, minlength=count))
    (owners,) = np.nonzero(own)
    width = np.count_nonzero(shared)
    values = np.concatenate([rows.data[kept], own[owners]])
    down = np.concatenate([row_of[kept], owners])
    across = np.concatenate(
        [(np.cumsum(shared) - 1)[rows.indices[kept]], width + np.arange(len(owners))]
    )
    return sparse.csr_array((values, (down, across)), shape=(count, width + len(owners)))


def squared_norms(rows: sparse.csr_array) -> np.ndarray:
    return np.asarray(rows.multiply(rows).sum(axis=1))


def _sum_of_minima(rows: sparse.csr_array, columns: sparse.csr_array) -> np.ndarray:
    shared = np.zeros((rows.shape[0], columns.shape[0]))
    left, right = rows.tocsc(), columns.tocsc()
    for feature in np.flatnonzero(np.diff(left.indptr) * np.diff(right.indptr)):
        here = slice(*left.indptr[feature : feature + 2])
        there = slice(*right.indptr[feature : feature + 2])
        shared[np.ix_(left.indices[here], right.indices[there])] += np.minimum.outer(
            left.data[here], right.data[there]
        )
    return shared

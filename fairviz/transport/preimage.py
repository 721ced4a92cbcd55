"""The row that a node borrows: the point nearest, under the ground cost, to all its matches.

For the squared Euclidean cost that is their weighted mean. The functions here solve
`argmin_a Σ_j match_j · cost(a, donor_j)` for the other costs.
"""

import numpy as np
from scipy import sparse

from fairviz.cancel import checkpoint
from fairviz.transport.cost import cost_matrix, squared_norms

# Under these costs the borrowed row is no weighted mean of the donors' rows.
BY_VOTE = ("hamming", "jaccard")


def mean_weights(
    match: sparse.csr_array, donors: sparse.csr_array, metric: str
) -> sparse.csr_array:
    """Row-stochastic weights whose mean of the donors is the pre-image, where there are such."""
    if metric == "cosine":
        # Only the direction is determined: that of the mean of the unit rows.
        return _stochastic(match @ sparse.diags_array(squared_norms(donors) ** -0.5))
    if metric == "euclidean":
        return _geometric_median(match, donors)
    return match


def _stochastic(weights: sparse.csr_array) -> sparse.csr_array:
    return sparse.csr_array(sparse.diags_array(1 / weights.sum(axis=1)) @ weights)


def _geometric_median(match: sparse.csr_array, donors: sparse.csr_array) -> sparse.csr_array:
    """Weiszfeld's iteration, which stays among the weighted means of the donors."""
    rows = np.repeat(np.arange(match.shape[0]), np.diff(match.indptr))
    squares = squared_norms(donors)
    weights, previous = match, np.inf
    for _ in range(200):
        checkpoint()
        points = (weights @ donors).toarray()
        inner = (donors @ points.T)[match.indices, rows]
        squared = np.einsum("ij,ij->i", points, points)[rows] + squares[match.indices] - 2 * inner
        distances = np.sqrt(np.maximum(squared, 1e-12 * squares.max()))
        total = float(distances @ match.data)
        if total > previous * (1 - 1e-5):
            break
        previous = total
        pulls = (match.data / distances, match.indices, match.indptr)
        weights = _stochastic(sparse.csr_array(pulls, match.shape))
    return weights


def voted_rows(match: sparse.csr_array, donors: sparse.csr_array, metric: str) -> sparse.csr_array:
    """Hamming: each link's weighted median, which is exact. Jaccard: the best of some candidates.

    The Jaccard median is NP-hard. The candidates are the links that at least a tenth, two
    tenths, … of the matches have, and the row of the strongest match.
    """
    if metric == "hamming":
        return _quantile_rows(match, donors, np.array([0.5]))[0]
    candidates = [
        donors[match.argmax(axis=1)],
        *_quantile_rows(match, donors, np.arange(1, 10) / 10),
    ]
    costs = [match.multiply(cost_matrix(rows, donors, metric)).sum(axis=1) for rows in candidates]
    count = match.shape[0]
    return sparse.vstack(candidates, format="csr")[
        np.argmin(costs, axis=0) * count + np.arange(count)
    ]


def _quantile_rows(
    match: sparse.csr_array, donors: sparse.csr_array, shares: np.ndarray
) -> list[sparse.csr_array]:
    """For each share, the largest weight of each link that so much of the match reaches."""
    by_donor, by_link = match.T.toarray(), donors.tocsc()
    links = np.flatnonzero(np.diff(by_link.indptr))
    by_share: list[list[tuple[np.ndarray, ...]]] = [[] for _ in shares]
    for link in links:
        checkpoint()
        span = slice(*by_link.indptr[link : link + 2])
        order = np.argsort(-by_link.data[span], kind="stable")
        support = np.cumsum(by_donor[by_link.indices[span][order]], axis=0)
        for entries, share in zip(by_share, shares - 1e-9, strict=True):
            rows = np.flatnonzero(support[-1] >= share)
            reached = order[(support[:, rows] >= share).argmax(axis=0)]
            entries.append((by_link.data[span][reached], rows, np.full(len(rows), link)))
    shape = (match.shape[0], donors.shape[1])
    joined = (map(np.concatenate, zip(*entries, strict=True)) for entries in by_share)
    return [sparse.csr_array((values, (rows, columns)), shape) for values, rows, columns in joined]

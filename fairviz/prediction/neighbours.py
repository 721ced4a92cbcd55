"""Scores from degrees and from shared neighbours."""

import numpy as np
from scipy import sparse

from fairviz.prediction.links import Links, arrays
from fairviz.prediction.path_kernels import two_step_pairs, two_step_rows
from fairviz.prediction.scorer import Scorer, Training

# So many of the most linked nodes fill nearly every list.
_LEADERS = 500


class Popularity(Scorer):
    """Preferential attachment: the product of the degrees, so every list is in order of degree."""

    def __init__(self, links: Links) -> None:
        super().__init__(len(links.degrees))
        self._degrees = links.degrees
        self._leaders = np.argsort(-links.degrees)[:_LEADERS].copy()
        self.shortlists_at_once = links.sparse_rows_at_once

    def rows(self, owners: np.ndarray) -> np.ndarray:
        return np.outer(self._degrees[owners], self._degrees)

    def shortlists(self, owners: np.ndarray) -> tuple[sparse.csr_array, np.ndarray]:
        scores, leaders = (
            np.outer(self._degrees[owners], self._degrees[self._leaders]),
            self._leaders,
        )
        entries = (
            scores.ravel(),
            np.tile(leaders, len(owners)),
            np.arange(len(owners) + 1) * len(leaders),
        )
        return sparse.csr_array(entries, shape=(len(owners), self.node_count)), scores[:, -1]

    def scores(self, pairs: np.ndarray) -> np.ndarray:
        return np.asarray(self._degrees[pairs].prod(axis=1))


class SharedNeighbours(Scorer):
    """`W · diag(worth) · W`: each shared neighbour counts by its two links and its own `worth`."""

    def __init__(self, links: Links, worth: np.ndarray) -> None:
        super().__init__(len(worth))
        self._matrix, self._through = links.matrix, worth / links.unit**2
        self.shortlists_at_once = links.sparse_rows_at_once

    def rows(self, owners: np.ndarray) -> np.ndarray:
        if isinstance(self._matrix, np.ndarray):
            return np.asarray((self._matrix[owners] * self._through) @ self._matrix)
        rows = np.zeros((len(owners), self.node_count))
        two_step_rows(arrays(self._matrix), self._through, owners.astype(np.int64), rows)
        return rows

    def shortlists(self, owners: np.ndarray) -> tuple[sparse.csr_array, float]:
        first = sparse.csr_array(self._matrix[owners])
        first.data *= self._through[first.indices]
        return sparse.csr_array(first @ self._matrix), 0.0

    def scores(self, pairs: np.ndarray) -> np.ndarray:
        if isinstance(self._matrix, np.ndarray):
            return super().scores(pairs)
        order, found = np.argsort(pairs[:, 0]), np.empty(len(pairs))
        by_owner = np.ascontiguousarray(pairs[order], dtype=np.int64)
        two_step_pairs(arrays(self._matrix), self._through, by_owner, found)
        return found[np.argsort(order)]


def popularity(training: Training) -> Scorer:
    return Popularity(Links(training.weights))


def common_neighbours(training: Training) -> Scorer:
    links = Links(training.weights)
    return SharedNeighbours(links, np.ones_like(links.degrees))


def adamic_adar(training: Training) -> Scorer:
    links = Links(training.weights)
    # Without weights a shared neighbour has degree 2 or more. With them its log could reach 0.
    return SharedNeighbours(links, 1 / np.log(np.maximum(links.degrees, 2)))


def resource_allocation(training: Training) -> Scorer:
    links = Links(training.weights)
    return SharedNeighbours(links, 1 / np.where(links.degrees > 0, links.degrees, np.inf))

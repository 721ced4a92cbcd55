"""Scores from degrees and from shared neighbours."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from fairviz.models.links import Links, arrays
from fairviz.models.path_kernels import step_all, two_step_pairs, two_step_rows
from fairviz.models.scorer import Scorer, Training

# So many of the most linked nodes fill nearly every list.
_LEADERS = 500
# Few enough for their paths to stay in the processor's cache.
_OWNERS_AT_ONCE = 32


class Popularity(Scorer):
    """Preferential attachment: the product of the degrees, so every list is in order of degree."""

    def __init__(self, links: Links) -> None:
        super().__init__(len(links.degrees))
        self._degrees, self._in_degrees = links.degrees, links.in_degrees
        self._leaders = np.argsort(-links.in_degrees)[:_LEADERS].copy()
        self.shortlists_at_once = links.sparse_rows_at_once

    def rows(self, owners: np.ndarray) -> np.ndarray:
        return np.outer(self._degrees[owners], self._in_degrees)

    def shortlists(self, owners: np.ndarray) -> tuple[sparse.csr_array, np.ndarray]:
        scores, leaders = (
            np.outer(self._degrees[owners], self._in_degrees[self._leaders]),
            self._leaders,
        )
        entries = (
            scores.ravel(),
            np.tile(leaders, len(owners)),
            np.arange(len(owners) + 1) * len(leaders),
        )
        return sparse.csr_array(entries, shape=(len(owners), self.node_count)), scores[:, -1]

    def scores(self, pairs: np.ndarray) -> np.ndarray:
        return np.asarray(self._degrees[pairs[:, 0]] * self._in_degrees[pairs[:, 1]])


class SharedNeighbours(Scorer):
    """`W · diag(worth) · W`: each shared neighbour counts by its two links and its own `worth`.

    Along directed links, these are the nodes that the owner follows and that follow the candidate.
    """

    def __init__(self, links: Links, worth: np.ndarray) -> None:
        super().__init__(len(worth))
        self._matrix, self._through = links.matrix, worth / links.unit**2
        self._is_symmetric = links.is_symmetric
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
        if isinstance(self._matrix, np.ndarray) or not self._is_symmetric:
            return super().scores(pairs)
        order, scores = np.argsort(pairs[:, 0]), np.empty(len(pairs))
        by_owner = np.ascontiguousarray(pairs[order], dtype=np.int64)
        two_step_pairs(arrays(self._matrix), self._through, by_owner, scores)
        return scores[np.argsort(order)]


class SharedItems(Scorer):
    """Paths of three steps: from the owner's items to the people who share them, and to theirs.

    The shared item and the other person each count by their `worth`.
    """

    def __init__(self, links: Links, worth: np.ndarray) -> None:
        super().__init__(len(worth))
        self._links = arrays(sparse.csr_array(links.matrix))
        self._steps = (np.ones_like(worth) / links.unit, *(worth / links.unit,) * 2)
        self.owners_at_once = _OWNERS_AT_ONCE

    def rows(self, owners: np.ndarray) -> np.ndarray:
        paths = np.zeros((self.node_count, len(owners)))
        paths[owners, np.arange(len(owners))] = 1
        for through in self._steps:
            paths, before = np.zeros_like(paths), paths
            step_all(self._links, through, before, paths)
        return paths.T


def popularity(training: Training) -> Scorer:
    return Popularity(Links(training.weights, training.kind))


def _by_paths(training: Training, worth: Callable[[np.ndarray], np.ndarray]) -> Scorer:
    links = Links(training.weights, training.kind)
    scorer = SharedItems if training.kind.has_items else SharedNeighbours
    return scorer(links, worth(links.degrees))


def common_neighbours(training: Training) -> Scorer:
    return _by_paths(training, np.ones_like)


def adamic_adar(training: Training) -> Scorer:
    # Without weights a shared neighbour has degree 2 or more. With them its log could reach 0.
    return _by_paths(training, lambda degrees: 1 / np.log(np.maximum(degrees, 2)))


def resource_allocation(training: Training) -> Scorer:
    return _by_paths(training, lambda degrees: 1 / np.where(degrees > 0, degrees, np.inf))

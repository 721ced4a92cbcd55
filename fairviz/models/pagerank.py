"""Personalised PageRank from each list's owner."""

import numpy as np
from scipy import sparse

from fairviz.models.links import Links, arrays
from fairviz.models.path_kernels import near_ranks, step_all
from fairviz.models.scorer import Scorer, Training, pick

DAMPING = 0.7
# benchmarks/README.md has the measurements behind these two.
STEPS = 5
_WORK = 1e9
# Few enough for their ranks to stay in the processor's cache.
_OWNERS_AT_ONCE = 32


class PageRank(Scorer):
    """The power iteration, started at the owner and stopped after `steps`."""

    def __init__(self, links: Links, steps: int = STEPS) -> None:
        super().__init__(len(links.degrees))
        self._matrix, self._steps = links.matrix, steps
        self._through = _through(links)
        if not isinstance(self._matrix, np.ndarray):
            self.owners_at_once = _OWNERS_AT_ONCE

    def rows(self, owners: np.ndarray) -> np.ndarray:
        home = (owners, np.arange(len(owners)))
        ranks = np.zeros((self.node_count, len(owners)))
        ranks[home] = 1
        for _ in range(self._steps):
            if isinstance(self._matrix, np.ndarray):
                ranks = self._matrix.T @ (self._through[:, None] * ranks)
            else:
                ranks, before = np.zeros_like(ranks), ranks
                step_all(arrays(self._matrix), self._through, before, ranks)
            ranks[home] += 1 - DAMPING
        return ranks.T


class LocalPageRank(Scorer):
    """The same on a large graph, where walks end once they are spread too thinly to matter.

    The first two steps are whole. After them a node passes on nothing if its rank for each unit of
    degree is under a floor, and all from twice that, as in Andersen, Chung and Lang's push method.
    The floor is such that a step from all owners crosses at most `work` links of typical weight.
    """

    def __init__(self, links: Links, steps: int = STEPS, work: float = _WORK) -> None:
        super().__init__(len(links.degrees))
        self._links, self._through = arrays(sparse.csr_array(links.matrix)), _through(links)
        self._walk = (steps, 1 - DAMPING, float(links.degrees.sum() / work))
        self.shortlists_at_once = links.sparse_rows_at_once or self.owners_at_once

    def _ranks(self, owners: np.ndarray) -> sparse.csr_array:
        most = len(owners) * self.node_count  # only what is written takes memory
        starts = np.zeros(len(owners) + 1, dtype=np.int32)
        out = _, nodes, ranks = starts, np.empty(most, dtype=np.int32), np.empty(most)
        near_ranks(self._links, self._through, owners.astype(np.int64), self._walk, out)
        entries = (ranks[: starts[-1]], nodes[: starts[-1]], starts)
        return sparse.csr_array(entries, shape=(len(owners), self.node_count))

    def rows(self, owners: np.ndarray) -> np.ndarray:
        return np.asarray(self._ranks(owners).toarray())

    def shortlists(self, owners: np.ndarray) -> tuple[sparse.csr_array, float]:
        return self._ranks(owners), 0.0

    def scores(self, pairs: np.ndarray) -> np.ndarray:
        return pick(self._ranks, self.shortlists_at_once, pairs)


def _through(links: Links) -> np.ndarray:
    """The share of a node's rank that one step sends along each unit of its links' weight."""
    return np.asarray(DAMPING / np.where(links.degrees > 0, links.degrees * links.unit, np.inf))


def fit(training: Training) -> Scorer:
    links = Links(training.weights, training.kind)
    # A new item is three steps away, where the local walks have often ended already.
    is_local = links.sparse_rows_at_once and not training.kind.has_items
    return LocalPageRank(links) if is_local else PageRank(links)

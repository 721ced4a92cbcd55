"""Personalised PageRank from each list's owner."""

import numpy as np

from fairviz.prediction.links import Links, arrays
from fairviz.prediction.path_kernels import step_all
from fairviz.prediction.scorer import Scorer, Training

DAMPING = 0.7
STEPS = 5


class PageRank(Scorer):
    """The power iteration, started at the owner and stopped after `steps`."""

    def __init__(self, links: Links, steps: int = STEPS) -> None:
        super().__init__(len(links.degrees))
        self._matrix, self._steps = links.matrix, steps
        self._through = DAMPING / np.where(links.degrees > 0, links.degrees * links.unit, np.inf)
        if not isinstance(self._matrix, np.ndarray):
            self.owners_at_once = 32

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


def fit(training: Training) -> Scorer:
    return PageRank(Links(training.weights))

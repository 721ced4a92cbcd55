"""Loading libraries and compiled kernels ahead of the first real work."""

import numpy as np
from scipy import sparse

from fairviz.fixes.links import repaired_weights
from fairviz.fixes.settings import RepairSettings
from fairviz.models.candidates import Candidates
from fairviz.models.lists import top_k
from fairviz.models.scorer import Scorer
from fairviz.transport.matching import match, prepare


class _Indifferent(Scorer):
    def rows(self, owners: np.ndarray) -> np.ndarray:
        return np.zeros((len(owners), self.node_count))


def warm_up(lam: float = 0.1) -> None:
    """Repair a path of eight nodes and make its lists. The first call ever also compiles."""
    path = sparse.diags_array([np.ones(7)] * 2, offsets=[-1, 1], format="csr")
    settings = RepairSettings(lam=lam)
    setup = prepare(path, np.arange(8) // 4, settings.transport)
    repaired_weights(match(setup, settings.lam), settings, 1.0)
    top_k(_Indifferent(8), Candidates.of(path), k=2, seed=0)

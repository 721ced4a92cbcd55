"""Loading libraries and compiled kernels ahead of the first real work."""

import sys

import numpy as np
from scipy import sparse

from fairviz.fixes.links import repaired_weights
from fairviz.fixes.settings import RepairSettings
from fairviz.models.candidates import Candidates
from fairviz.models.lists import top_k
from fairviz.models.scorer import Scorer
from fairviz.transport.matching import match, prepare

# POT loads these if it can, for methods that fairviz never calls. They are most of its import.
_OPTIONAL_FOR_POT = ("sklearn", "networkx")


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


def import_pot_alone() -> None:
    """Only for a process of our own, since POT then lacks those methods."""
    hidden = [name for name in _OPTIONAL_FOR_POT if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        import ot  # noqa: F401
    finally:
        for name in hidden:
            del sys.modules[name]

"""Loading the solver's libraries and compiled kernels ahead of the first real repair."""

import numpy as np
from scipy import sparse

from fairviz.mitigation.links import repaired_weights
from fairviz.mitigation.settings import RepairSettings
from fairviz.transport.matching import match, prepare


def warm_up() -> None:
    """Repair a path of eight nodes. The first call ever also compiles, which takes seconds."""
    path = sparse.diags_array([np.ones(7)] * 2, offsets=[-1, 1], format="csr")
    settings = RepairSettings(lam=0.1)
    setup = prepare(path, np.arange(8) // 4, settings.transport)
    repaired_weights(match(setup, settings.lam), settings, 1.0)

"""A last step where a gap stays open: the integer programme over the most nearly tied pairs.

Trades of one place at a time do badly where a few short lists must meet many tight limits.
"""

import numpy as np
from scipy import sparse
from scipy.optimize import milp

from fairviz.cancel import checkpoint
from fairviz.fixes.overall.flows import losses_of
from fairviz.fixes.overall.quotas import Quotas
from fairviz.fixes.overall.shortlist import Shortlist

# It cannot be cancelled, so it is kept small. A limit on time would not repeat exactly.
MOST_PLACES, _MOST_PAIRS, _MOST_BRANCHES = 1_000, 1_000, 20


def polished(
    shortlist: Shortlist,
    quotas: Quotas,
    low: np.ndarray,
    high: np.ndarray,
    chosen: np.ndarray,
    values: np.ndarray,
) -> np.ndarray:
    """`low` and `high` bound the nodes and then the quotas. `values` are worths less prices."""
    checkpoint("polishing the lists")
    losses, size = losses_of(chosen, values), len(quotas.kinds)
    nearest = np.argsort(losses, axis=None, kind="stable")[:_MOST_PAIRS]
    row, place = np.unravel_index(nearest[np.isfinite(losses.flat[nearest])], losses.shape)
    if not len(row):
        return chosen
    nodes, fixed = shortlist.nodes[row, place], chosen.copy()
    fixed[row, place] = False
    cells = quotas.starts[row] + quotas.columns[quotas.kinds[nodes]]
    own = quotas.of_cells[cells].reshape(len(row), -1)
    limits = np.column_stack([nodes, np.where(own < 0, -1, size + own), len(low) + row])
    entries = (limits[limits >= 0], np.nonzero(limits >= 0)[0])
    matrix = sparse.csc_array(
        (np.ones(len(entries[0])), entries), (len(low) + len(chosen), len(row))
    )
    used = np.append(
        np.bincount(shortlist.nodes[fixed], minlength=size), quotas.places(shortlist, fixed)
    )
    places = (chosen & ~fixed).sum(axis=1)
    result = milp(
        -shortlist.worth[row, place] / (np.abs(shortlist.worth[row, place]).max() or 1),
        integrality=np.ones(len(row)),
        bounds=(0, 1),
        constraints=(matrix, np.append(low - used, places), np.append(high - used, places)),
        options={"node_limit": _MOST_BRANCHES, "mip_rel_gap": 0.002},
    )
    if result.x is None:
        return chosen
    fixed[row, place] = result.x > 0.5
    return fixed

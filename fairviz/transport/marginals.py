"""Putting a nearly feasible plan exactly onto its marginals."""

import numpy as np
from scipy import sparse

_SCALING_ROUNDS = 30
_SETTLED = 1e-8


def round_to_marginals(
    nearly: np.ndarray, source: np.ndarray, target: np.ndarray
) -> sparse.csr_array:
    """Rescale rows and columns, then add what is still missing (after Altschuler et al. 2017)."""
    plan = _compressed(nearly)
    by_column = plan.T
    right = np.ones(len(target))
    for _ in range(_SCALING_ROUNDS):
        left = _ratio(source, plan @ right)
        right, before = _ratio(target, by_column @ left), right
        if np.abs(right / before - 1).max() < _SETTLED:
            break
    # The columns now fit; shrinking the rows that overflow leaves only shortfalls.
    left = np.minimum(left, _ratio(source, plan @ right))
    plan.data *= np.repeat(left, np.diff(plan.indptr)) * right[plan.indices]
    return fill_marginals(plan, source, target)


def _compressed(dense: np.ndarray) -> sparse.csr_array:
    """SciPy's own conversion takes several times as long."""
    height, width = dense.shape
    places = np.flatnonzero(dense > 0).astype(np.int32)
    starts = np.searchsorted(places, np.arange(height + 1) * width).astype(np.int32)
    values = dense.ravel()[places].astype(np.float64)
    return sparse.csr_array((values, places % width, starts), dense.shape)


def _ratio(wanted: np.ndarray, held: np.ndarray) -> np.ndarray:
    # The cap keeps a support that cannot carry the marginals from overflowing the factors.
    return np.asarray(wanted / np.maximum(held, wanted * 1e-9))


def fill_marginals(
    plan: sparse.csr_array, source: np.ndarray, target: np.ndarray
) -> sparse.csr_array:
    """Add the mass that rows and columns lack by the north-west corner rule, which is sparse."""
    row_ends = np.cumsum(np.maximum(source - plan.sum(axis=1), 0))
    column_ends = np.cumsum(np.maximum(target - plan.sum(axis=0), 0))
    cuts = np.unique(np.concatenate([[0], row_ends, column_ends]))
    cuts = cuts[cuts <= min(row_ends[-1], column_ends[-1])]
    mass = np.diff(cuts)
    real = mass > 1e-14
    starts = cuts[:-1][real]
    rows = np.searchsorted(row_ends, starts, side="right").astype(np.int32)
    columns = np.searchsorted(column_ends, starts, side="right").astype(np.int32)
    return sparse.csr_array(plan + sparse.csr_array((mass[real], (rows, columns)), plan.shape))

"""The gradient of the roughness, in float64."""

import numpy as np
from scipy import sparse

from fairviz.transport.cost import narrowed
from fairviz.transport.kernel import aligned, for_kernel, product
from fairviz.transport.lanes import LANES
from fairviz.transport.problem import CouplingProblem


def roughness_gradient(problem: CouplingProblem, plan: np.ndarray) -> np.ndarray:
    source, target = problem.source, problem.target
    gradient = np.zeros(plan.shape)
    _add_sandwich(gradient, source.stiffness, plan, target.rows)
    if target.stiffness.nnz:
        _add_sandwich(gradient.T, target.stiffness, np.ascontiguousarray(plan.T), source.rows)
    return gradient


def _add_sandwich(
    total: np.ndarray, stiffness: sparse.csr_array, plan: np.ndarray, rows: sparse.csr_array
) -> None:
    """`total += stiffness · plan · rows · rowsᵀ`, by strips, whose tables stay in the cache."""
    used, bent = narrowed(rows), stiffness @ plan
    forth, back = for_kernel(used.T, np.float64), for_kernel(used, np.float64)
    strip, features, zeros = (aligned(size, LANES, dtype=np.float64) for size in (*used.shape, 1))
    for first in range(0, len(bent), LANES):
        real = min(LANES, len(bent) - first)
        strip[:, :real], strip[:, real:] = bent[first : first + real].T, 0
        product(forth, 0, strip, features, zeros)
        product(back, 0, features, strip, zeros)
        total[first : first + real] += strip[:, :real].T

"""The gradient of the roughness, in float64."""

import numpy as np
from scipy import sparse

from fairviz.transport.cost import narrowed
from fairviz.transport.kernel import Rows, for_kernel, kernel
from fairviz.transport.problem import CouplingProblem

# So many of the plan's lines are taken at a time, so that their tables stay in the cache.
_WIDTH = 32


def roughness_gradient(problem: CouplingProblem, plan: np.ndarray) -> np.ndarray:
    source, target = problem.source, problem.target
    gradient = np.zeros(plan.shape)
    _add_sandwich(gradient.T, target.rows, (source.stiffness @ plan).T)
    if target.stiffness.nnz:
        _add_sandwich(gradient, source.rows, (target.stiffness @ plan.T).T)
    return gradient


def _add_sandwich(total: np.ndarray, rows: sparse.csr_array, dense: np.ndarray) -> None:
    """`total += rows · rowsᵀ · dense`."""
    used = narrowed(rows)
    forth, back = for_kernel(used.T, np.float64), for_kernel(used, np.float64)
    panel, features = np.zeros((used.shape[0], _WIDTH)), np.zeros((used.shape[1], _WIDTH))
    for first in range(0, dense.shape[1], _WIDTH):
        width = min(_WIDTH, dense.shape[1] - first)
        panel[:, :width], panel[:, width:] = dense[:, first : first + width], 0
        _product(forth, panel, features)
        _product(back, features, panel)
        total[:, first : first + width] += panel[:, :width]


@kernel
def _product(matrix: Rows, dense: np.ndarray, out: np.ndarray) -> None:
    for row in range(len(out)):
        total = out[row]
        for column in range(len(total)):
            total[column] = 0
        for entry in range(matrix.start[row], matrix.start[row + 1]):
            factor, line = matrix.value[entry], dense[matrix.column[entry]]
            for column in range(len(total)):
                total[column] += factor * line[column]

"""The plan at λ = 0, by POT's network simplex."""

import numpy as np
from scipy import sparse

from fairviz.cancel import checkpoint
from fairviz.errors import FairvizError
from fairviz.imports import import_pot
from fairviz.transport.marginals import fill_marginals
from fairviz.transport.problem import Coupling, CouplingProblem, ExactSolution

# Below this share of pairs with a common neighbour, the sparse network is the quicker one.
_SPARSE_SHARE = 0.3
_SPARSE_FROM_CELLS = 10_000

Solved = tuple[sparse.csr_array, np.ndarray, np.ndarray]


def solve_exact(problem: CouplingProblem) -> ExactSolution:
    checkpoint()
    costs = problem.cost_matrix()
    plan, source_potential, target_potential = optimal_plan(problem, costs)
    cost = float(plan.multiply(costs).sum())
    independent = float(problem.source.mass @ costs @ problem.target.mass)
    span = independent - cost
    return ExactSolution(
        Coupling(plan, cost, problem.roughness(plan), gap=0.0),
        source_potential,
        target_potential,
        span=span if span > 1e-12 * independent else 0.0,
    )


def optimal_plan(problem: CouplingProblem, costs: np.ndarray | None = None) -> Solved:
    """An optimal plan and the potentials of its two sides."""
    source, target = problem.source, problem.target
    cells = len(source) * len(target)
    if problem.metric == "sqeuclidean" and cells >= _SPARSE_FROM_CELLS:
        overlap = sparse.csr_array(source.rows @ target.transposed)
        if overlap.nnz < _SPARSE_SHARE * cells:
            return _most_overlap(problem, overlap)
    return simplex(source.mass, target.mass, problem.cost_matrix() if costs is None else costs)


def _most_overlap(problem: CouplingProblem, overlap: sparse.csr_array) -> Solved:
    """Solve on the pairs that share a neighbour, and send the rest through one spare point a side.

    `|a − b|² = |a|² + |b|² − 2⟨a, b⟩` and the marginals fix the first two terms, so all pairs
    without overlap tie. The result is optimal for the whole problem.
    """
    source, target = problem.source, problem.target
    overlap.sort_indices()
    arcs = sparse.block_array(
        [[overlap, _ones(len(source), 1)], [_ones(1, len(target)), _ones(1, 1)]],
        format="csr",
    ).tocoo()  # known to be in order this way, which spares a sort
    spare = (arcs.row == len(source)) | (arcs.col == len(target))
    # POT needs positive costs, and would take a zero for a forbidden arc.
    offset = 4 * float(overlap.data.max(initial=0)) or 1.0
    arcs.data = np.where(spare, offset, offset - 2 * arcs.data)
    plan, left, right = simplex(np.append(source.mass, 1), np.append(target.mass, 1), arcs)
    return (
        fill_marginals(plan[:-1, :-1], source.mass, target.mass),
        left[:-1] + source.squares - offset,
        right[:-1] + target.squares,
    )


def _ones(height: int, width: int) -> sparse.csr_array:
    return sparse.csr_array(np.ones((height, width)))


def simplex(source: np.ndarray, target: np.ndarray, costs: np.ndarray | sparse.coo_array) -> Solved:
    """`ot.emd` on non-negative costs; in a sparse matrix an absent entry is a forbidden arc."""
    ot = import_pot()  # It loads scikit-learn, which commands that solve nothing can do without.
    # The simplex compares against fixed tolerances, so it gets costs of about 1.
    scale = float(costs.max()) or 1.0
    plan, log = ot.emd(source, target, costs / scale, numItermax=2**62, log=True)
    if log["result_code"] != 1:
        raise FairvizError(
            f"The transport solver failed ({log['warning']}). Check the graph for extreme weights."
        )
    plan = sparse.csr_array(plan)
    plan.data[plan.data < 1e-15] = 0  # rounding dust from degenerate pivots, not matches
    plan.eliminate_zeros()
    return plan, log["u"] * scale, log["v"] * scale

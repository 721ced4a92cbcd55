"""How far from the optimum a plan can be."""

import numpy as np
from scipy import sparse

from fairviz.transport.exact import simplex
from fairviz.transport.gradient import roughness_gradient
from fairviz.transport.problem import Coupling, CouplingProblem, ExactSolution

# The linear problem is solved on each row's and each column's this many cheapest arcs.
_CANDIDATES = 16


def certify(
    problem: CouplingProblem,
    exact: ExactSolution,
    costs: np.ndarray,
    plan: sparse.csr_array,
    lam: float,
    target_potential: np.ndarray,
) -> Coupling:
    """Bound the Frank–Wolfe gap `⟨∇, plan⟩ − min ⟨∇, any plan⟩` from above, in float64.

    Any potentials with `u + v ≤ ∇` bound the minimum from below, so the figure holds even if the
    descent went wrong. The simplex on the likeliest arcs only serves to make it tight.
    """
    source_mass, target_mass = problem.source.mass, problem.target.mass
    dense = plan.toarray()
    gradient = roughness_gradient(problem, dense)
    cost = float(np.einsum("ij,ij->", dense, costs))
    roughness = max(float(np.einsum("ij,ij->", dense, gradient)) / 2, 0.0)
    gradient *= lam
    gradient += costs

    gradient -= target_potential
    lower = target_potential @ target_mass + _reduce(gradient, source_mass, target_mass)
    _, _, correction = simplex(source_mass, target_mass, _likely_arcs(gradient, exact))
    gradient -= correction
    lower += max(0.0, correction @ target_mass + _reduce(gradient, source_mass, target_mass))

    gap = (cost + 2 * lam * roughness - float(lower)) / exact.span
    return Coupling(plan, cost, roughness, max(gap, 0.0))


def _reduce(costs: np.ndarray, source_mass: np.ndarray, target_mass: np.ndarray) -> float:
    """Take each row's and then each column's minimum out of `costs`; every plan pays those."""
    by_row = costs.min(axis=1)
    costs -= by_row[:, None]
    by_column = costs.min(axis=0)
    costs -= by_column
    return float(by_row @ source_mass + by_column @ target_mass)


def _likely_arcs(reduced: np.ndarray, exact: ExactSolution) -> sparse.coo_array:
    rough = reduced.astype(np.float32)
    by_row, by_column = (
        np.partition(lines, min(_CANDIDATES, lines.shape[1] - 1))[:, :_CANDIDATES].max(axis=1)
        for lines in (rough, np.ascontiguousarray(rough.T))
    )
    likely = (rough <= by_row[:, None]) | (rough <= by_column)
    likely[exact.coupling.plan.nonzero()] = True  # so that some plan fits on these arcs
    rows, columns = np.nonzero(likely)
    # A zero would count as a forbidden arc; a constant on all arcs changes no difference.
    values = reduced[rows, columns] + 1e-3 * exact.span
    # Arcs that come from a CSR matrix are known to be in order, which spares a sort.
    return sparse.csr_array((values, (rows, columns)), shape=reduced.shape).tocoo()

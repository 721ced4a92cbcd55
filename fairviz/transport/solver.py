"""Solving a coupling problem at any λ, with a certificate."""

import numpy as np
from scipy import sparse

from fairviz.cancel import checkpoint
from fairviz.transport.marginals import round_to_marginals
from fairviz.transport.options import GAP_LIMIT
from fairviz.transport.problem import Coupling, CouplingProblem, ExactSolution

MAX_PASSES = 3_000
# A pass over a large plan is dear, so those get fewer: this many entries visited in all.
_MAX_VISITS = 3e9


def solve(
    problem: CouplingProblem, exact: ExactSolution, lam: float, *, polish: bool = True
) -> Coupling:
    """The best plan found for `cost + lam·roughness`. Without `polish` it stops at the limit."""
    start = exact.coupling
    if lam == 0 or start.roughness == 0:
        return start
    if exact.span == 0:
        # Every plan costs the same, and the independent one has no roughness.
        independent = np.outer(problem.source.mass, problem.target.mass)
        return Coupling(sparse.csr_array(independent), start.cost, roughness=0.0, gap=0.0)

    # λ = 0 need not wait for numba.
    from fairviz.transport.certificate import certify
    from fairviz.transport.descent import Descent

    costs = problem.cost_matrix()
    pressure = lam * start.roughness / exact.span
    goal = _goal(costs.size, pressure) if polish else GAP_LIMIT
    limit = min(MAX_PASSES, int(_MAX_VISITS / costs.size))
    descent = Descent(problem, costs, exact, lam)
    best: Coupling | None = None
    # Certifying costs about ten passes, so it waits until the cheap figure promises success.
    # The stiffer the problem, the more the rounding adds to the gap.
    check_below, last_check = goal / min(1 + 3 * pressure, 4), 0
    while descent.passes < limit:
        checkpoint()
        distance = descent.step()
        waited = descent.passes - last_check
        overdue = waited >= max(150, last_check) or descent.passes == limit
        if not overdue and (distance > check_below or waited < 4):
            continue
        plan = round_to_marginals(descent.plan(), problem.source.mass, problem.target.mass)
        certified = certify(problem, exact, costs, plan, lam, descent.target_potential())
        if best is None or certified.gap < best.gap:
            best = certified
        elif overdue and best.converged:
            break
        elif overdue:
            descent.damping /= 2  # no progress in a long while: the potentials oscillate
        if best.gap <= goal:
            break
        check_below, last_check = distance * max(0.8 * goal / certified.gap, 0.25), descent.passes
    return best or start


def _goal(cells: int, pressure: float) -> float:
    """Aim below the limit where that is cheap, or where λ is too small to show at the limit."""
    by_size = 2e-4 if cells <= 2_500 else 2e-3 if cells <= 50_000 else GAP_LIMIT
    return min(by_size, max(3e-3, 0.2 * pressure))

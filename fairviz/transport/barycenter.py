"""The common shape that more than two groups are all moved onto."""

import numpy as np
from scipy import sparse

from fairviz.cancel import checkpoint
from fairviz.transport.exact import optimal_plan
from fairviz.transport.problem import CouplingProblem, SharedSide, Side

ROUNDS = 4
_MANY_GROUPS = 10


def barycenter(
    adjacency: sparse.csr_array, start: Side, groups: list[Side], weights: np.ndarray
) -> tuple[Side, sparse.csr_array]:
    """A free-support barycenter (Cuturi and Doucet 2014) with one point for each of `start`'s.

    Returns its points and the row-stochastic `blend` for which their rows are `blend · adjacency`.
    λ has no part in placing them: it enters when the groups are coupled with the result. Each λ
    then poses a convex problem, whose gap can be certified and whose cost and roughness are
    monotone.
    """
    points, side = start, SharedSide if len(groups) > _MANY_GROUPS else Side
    blend = sparse.csr_array((len(start), adjacency.shape[0]))
    for done in range(ROUNDS):
        blend = sparse.csr_array(blend.shape)
        for group, weight in zip(groups, weights, strict=True):
            checkpoint(f"matching the groups, round {done + 1} of {ROUNDS}")
            plan = optimal_plan(CouplingProblem(group, points))[0].tocoo()
            shares = weight * plan.data / start.mass[plan.col]
            blend = blend + sparse.csr_array(
                (shares, (plan.col, group.nodes[plan.row])), blend.shape
            )
        points = side(sparse.csr_array(blend @ adjacency), start.mass, start.nodes)
    return points, blend

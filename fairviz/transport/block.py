"""Transport within one block of nodes. A graph of ordinary size is a single block."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fairviz.cancel import checkpoint
from fairviz.transport import preimage
from fairviz.transport.barycenter import barycenter
from fairviz.transport.cost import cost_matrix
from fairviz.transport.exact import solve_exact
from fairviz.transport.neighbours import neighbour_laplacian
from fairviz.transport.options import TransportOptions
from fairviz.transport.partition import Subset
from fairviz.transport.problem import Coupling, CouplingProblem, ExactSolution, Side


@dataclass(frozen=True, eq=False)
class Block:
    """All that does not depend on λ: one problem for two groups, or else one for each group."""

    problems: tuple[CouplingProblem, ...]
    exact: tuple[ExactSolution, ...]
    weights: np.ndarray  # of each problem in the block's objective
    sizes: np.ndarray  # how many nodes of each group lie here, counting portions
    blend: sparse.csr_array | None  # the barycenter's rows are blend · adjacency


@dataclass(frozen=True, eq=False)
class Borrowed:
    """What some nodes borrow: `mix · adjacency`, or `voted` under a cost that has no such form.

    Rows are scaled by the portion of the node that lies in the block.
    """

    nodes: np.ndarray
    mix: sparse.csr_array
    voted: sparse.csr_array | None


def prepare_block(
    subset: Subset, adjacency: sparse.csr_array, membership: np.ndarray, options: TransportOptions
) -> Block:
    groups, sizes = [], []
    for group in np.unique(membership[subset.nodes]):
        inside = membership[subset.nodes] == group
        nodes, portion = subset.nodes[inside], subset.portion[inside]
        rows = adjacency[nodes]
        laplacian = neighbour_laplacian(cost_matrix(rows, rows, "sqeuclidean"), options.neighbours)
        groups.append(Side(rows, portion / portion.sum(), nodes, laplacian))
        sizes.append(portion.sum())

    if len(groups) == 2:
        pairs, weights, blend = [(groups[0], groups[1])], np.ones(1), None
    else:
        weights = np.array(sizes) if options.group_weights == "size" else np.ones(len(groups))
        weights = weights / weights.sum()
        start = Side(adjacency[subset.nodes], subset.portion / subset.portion.sum(), subset.nodes)
        points, blend = barycenter(adjacency, start, groups, weights)
        pairs = [(group, points) for group in groups]
    problems = tuple(CouplingProblem(source, target, options.metric) for source, target in pairs)
    checkpoint()
    return Block(problems, tuple(map(solve_exact, problems)), weights, np.array(sizes), blend)


def borrow(block: Block, couplings: tuple[Coupling, ...]) -> list[Borrowed]:
    """The rows that each group's nodes borrow through these couplings."""
    directions = [
        (problem.source, problem.target, coupling.plan)
        for problem, coupling in zip(block.problems, couplings, strict=True)
    ]
    if block.blend is None:
        source, target, plan = directions[0]
        directions.append((target, source, plan.T.tocsr()))

    metric, borrowed = block.problems[0].metric, []
    for (side, donor, plan), size in zip(directions, block.sizes, strict=True):
        checkpoint()
        match = _scale_rows(plan, 1 / side.mass)
        mix = _scale_rows(preimage.mean_weights(match, donor.rows, metric), side.mass * size)
        if block.blend is None:
            columns = donor.nodes.astype(mix.indices.dtype)[mix.indices]
            mix = sparse.csr_array((mix.data, columns, mix.indptr), side.rows.shape)
        else:
            mix = sparse.csr_array(mix @ block.blend)
        voted = None
        if metric in preimage.BY_VOTE:
            voted = _scale_rows(preimage.voted_rows(match, donor.rows, metric), side.mass * size)
        borrowed.append(Borrowed(side.nodes, mix, voted))
    return borrowed


def _scale_rows(matrix: sparse.csr_array, factors: np.ndarray) -> sparse.csr_array:
    values = matrix.data * np.repeat(factors, np.diff(matrix.indptr))
    return sparse.csr_array((values, matrix.indices, matrix.indptr), matrix.shape)

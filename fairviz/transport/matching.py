"""Transport for a whole graph: prepared once, then solved at any λ."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
from scipy import sparse

from fairviz.errors import FairvizError
from fairviz.graph.views import linked_nodes
from fairviz.transport.block import Block, borrow, prepare_block
from fairviz.transport.options import EXACT_NODE_LIMIT, GAP_LIMIT, TransportOptions
from fairviz.transport.partition import BLOCK_NODES, Subset, halves
from fairviz.transport.problem import Coupling, CouplingProblem, ExactSolution
from fairviz.transport.solver import solve

# `map`, or something that does the same on other cores or machines.
Mapper = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]


@dataclass(frozen=True, eq=False)
class Setup:
    """A graph's blocks, and the share of its own row that each node keeps."""

    adjacency: sparse.csr_array
    membership: np.ndarray
    blocks: tuple[Block, ...]
    own_share: np.ndarray

    @property
    def approximate(self) -> bool:
        return len(self.blocks) > 1

    def weighted_problems(self) -> Iterator[tuple[float, CouplingProblem, float]]:
        """Each problem, with its weight in the whole objective and its span."""
        total = sum(block.sizes.sum() for block in self.blocks)
        for block in self.blocks:
            for weight, problem, exact in zip(
                block.weights, block.problems, block.exact, strict=True
            ):
                yield float(weight * block.sizes.sum() / total), problem, exact.span

    def original_roughness(self) -> float:
        """The roughness of the nodes' own rows: the yardstick for that of the borrowed ones."""
        return sum(
            weight * float((side.laplacian @ side.rows).multiply(side.rows).sum()) / len(side)
            for weight, problem, _ in self.weighted_problems()
            for side in (problem.source, problem.target)
            if side.laplacian is not None
        )


@dataclass(frozen=True, eq=False)
class Matching:
    """The couplings at one λ, a tuple for each block."""

    setup: Setup
    lam: float
    by_block: tuple[tuple[Coupling, ...], ...]

    @property
    def couplings(self) -> list[Coupling]:
        return [coupling for block in self.by_block for coupling in block]

    def _weighted(self) -> Iterator[tuple[float, float, Coupling]]:
        problems = self.setup.weighted_problems()
        for (weight, _, span), coupling in zip(problems, self.couplings, strict=True):
            yield weight, span, coupling

    @property
    def cost(self) -> float:
        return sum(weight * coupling.cost for weight, _, coupling in self._weighted())

    @property
    def roughness(self) -> float:
        return sum(weight * coupling.roughness for weight, _, coupling in self._weighted())

    @property
    def gap(self) -> float:
        """The duality gap of the whole objective, over the whole span."""
        total = sum(weight * span for weight, span, _ in self._weighted())
        gap = sum(weight * span * coupling.gap for weight, span, coupling in self._weighted())
        return gap / total if total else 0.0

    @property
    def converged(self) -> bool:
        return self.gap <= GAP_LIMIT

    def borrowed(self) -> tuple[sparse.csr_array, sparse.csr_array | None]:
        """The (N, N) row-stochastic mix of rows that each node borrows, and voted rows if any."""
        results = [
            result
            for block, couplings in zip(self.setup.blocks, self.by_block, strict=True)
            for result in borrow(block, couplings)
        ]
        nodes = np.concatenate([result.nodes for result in results]).astype(np.int32)
        gather = sparse.csr_array(
            (np.ones(len(nodes)), (nodes, np.arange(len(nodes), dtype=np.int32))),
            shape=(len(self.setup.membership), len(nodes)),
        )
        voted = [result.voted for result in results if result.voted is not None]
        stacked = sparse.vstack([result.mix for result in results], format="csr")
        del results  # on a large graph each copy of the mix is hundreds of megabytes
        return gather @ stacked, gather @ sparse.vstack(voted, format="csr") if voted else None


def block_count(node_count: int, options: TransportOptions) -> int:
    """How many blocks a graph with this many linked nodes is repaired in."""
    if options.solver == "exact" and node_count > EXACT_NODE_LIMIT:
        raise FairvizError(
            f"The graph has {node_count:,} linked nodes and the exact solver takes at most "
            f"{EXACT_NODE_LIMIT:,}. Set the solver to 'auto' to repair it in blocks."
        )
    if options.solver == "blocks" or node_count > EXACT_NODE_LIMIT:
        return max(2, -(-node_count // BLOCK_NODES))
    return 1


def prepare(
    adjacency: sparse.csr_array,
    membership: np.ndarray,
    options: TransportOptions,
    mapper: Mapper = map,
) -> Setup:
    """Pose the problems for the linked nodes, which must come from at least two groups."""
    nodes = linked_nodes(adjacency)
    level = [(Subset(nodes, np.ones(len(nodes))), block_count(len(nodes), options))]
    while any(count > 1 for _, count in level):
        cut = mapper(partial(halves, adjacency=adjacency, membership=membership), level)
        level = [half for both in cut for half in both]
    subsets = [subset for subset, _ in level]
    pose = partial(prepare_block, adjacency=adjacency, membership=membership, options=options)
    shares = np.bincount(membership[nodes]) / len(nodes)
    own_share = np.ones(len(membership))
    # Two groups meet between them; more groups are moved all the way onto their barycenter.
    own_share[nodes] = shares[membership[nodes]] if np.count_nonzero(shares) == 2 else 0
    return Setup(adjacency, membership, tuple(mapper(pose, subsets)), own_share)


def match(setup: Setup, lam: float, mapper: Mapper = map) -> Matching:
    blocks = setup.blocks
    posed = [pair for block in blocks for pair in zip(block.problems, block.exact, strict=True)]
    # The blocks themselves cost more accuracy than polishing their plans could win.
    solved = iter(mapper(partial(_solve, lam=lam, polish=not setup.approximate), posed))
    return Matching(setup, lam, tuple(tuple(islice(solved, len(b.problems))) for b in blocks))


def _solve(posed: tuple[CouplingProblem, ExactSolution], lam: float, polish: bool) -> Coupling:
    return solve(*posed, lam, polish=polish)

"""The repair of a tiny graph with two groups, in numbers that can be checked on paper."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from scipy import sparse

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline


@dataclass(frozen=True, eq=False)
class Worked:
    """At λ = 0. `tokens` is the coupling times `N0·N1`, which makes its entries whole numbers."""

    rows: np.ndarray
    costs: np.ndarray
    tokens: np.ndarray
    transfer: np.ndarray
    repaired: np.ndarray  # the symmetric weights that remain after the floor

    @property
    def new_rows(self) -> np.ndarray:
        return np.asarray(self.transfer @ self.rows)

    def terms(self, node: int) -> list[tuple[Fraction, int]]:
        """The shares and owners of the rows that make up a node's new row, its own first."""
        shares = [Fraction(x).limit_denominator(len(self.rows)) for x in self.transfer[node]]
        owners = sorted(range(len(shares)), key=lambda other: (other != node, -shares[other]))
        return [(shares[owner], owner) for owner in owners if shares[owner]]


def work_out(pipeline: Pipeline) -> Worked:
    repair = pipeline.repair(Settings(lam=0))
    coupling = repair.couplings[0]
    return Worked(
        rows=pipeline.graph.adjacency.toarray(),
        costs=repair.cost_matrices[0],
        tokens=np.rint(coupling * coupling.size).astype(int),
        transfer=repair.transfer.toarray(),
        repaired=repair.graph.adjacency.toarray(),
    )


def with_links(graph: Graph, node: int, others: Collection[int]) -> Graph:
    """The graph in which `node` is linked to `others` and to nobody else."""
    rows = graph.adjacency.toarray()
    rows[node] = rows[:, node] = [at in others and at != node for at in range(len(rows))]
    if not rows.any(axis=1).all():
        alone = graph.ids[int(rows.any(axis=1).argmin())]
        raise FairvizError(
            f"That would leave {alone} without any link, and so out of the repair. "
            f"Give {alone} another link first."
        )
    return replace(graph, adjacency=sparse.csr_array(rows))

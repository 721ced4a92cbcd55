"""One coupling problem, and its solution."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from fairviz.transport.cost import cost_matrix, costs_from_products, narrowed, squared_norms
from fairviz.transport.options import GAP_LIMIT


@dataclass(frozen=True, eq=False)
class Side:
    """Points to be matched: their rows, their masses (sum 1) and who resembles whom.

    `nodes` are the points' positions in the graph. A barycenter has no `laplacian`.
    """

    rows: sparse.csr_array
    mass: np.ndarray
    nodes: np.ndarray
    laplacian: sparse.csr_array | None = None

    def __len__(self) -> int:
        return len(self.mass)

    @cached_property
    def squares(self) -> np.ndarray:
        """The rows' squared norms."""
        return squared_norms(self.rows)

    @property
    def transposed(self) -> sparse.csr_array:
        return self.rows.T.tocsr()

    @property
    def narrow_rows(self) -> sparse.csr_array:
        return narrowed(self.rows)

    @cached_property
    def stiffness(self) -> sparse.csr_array:
        """`K` such that this side's roughness is `½ tr((γ·R)ᵀ K (γ·R))`, `R` the other's rows."""
        if self.laplacian is None:
            return sparse.csr_array((len(self), len(self)))
        per_mass = sparse.diags_array(1 / self.mass)
        return sparse.csr_array(per_mass @ self.laplacian @ per_mass * (2 / len(self)))


class SharedSide(Side):
    """One that very many groups are coupled with. It keeps what each would work out again."""

    @cached_property
    def transposed(self) -> sparse.csr_array:
        return super().transposed

    @cached_property
    def narrow_rows(self) -> sparse.csr_array:
        return super().narrow_rows


@dataclass(frozen=True, eq=False)
class CouplingProblem:
    """Minimise `⟨γ, M⟩ + λ·roughness(γ)` over plans `γ` with the two sides' masses as marginals.

    With `P = γ·R / mass` the rows that a side borrows, it adds `tr(Pᵀ L P) / len(side)` to the
    roughness (Laclau et al. 2021, divided by the side's size).
    """

    source: Side
    target: Side
    metric: str = "sqeuclidean"

    def cost_matrix(self) -> np.ndarray:
        """`M`. Not kept: it is quick to make and would be most of a cached problem's memory."""
        source, target = self.source, self.target
        if self.metric in ("hamming", "jaccard"):
            return cost_matrix(source.rows, target.rows, self.metric)
        inner = source.rows @ target.transposed
        return costs_from_products(inner, source.squares, target.squares, self.metric)

    def roughness(self, plan: sparse.csr_array) -> float:
        total = 0.0
        for side, other, oriented in (
            (self.source, self.target, plan),
            (self.target, self.source, plan.T),
        ):
            if side.stiffness.nnz:
                borrowed = oriented @ other.narrow_rows
                total += float((side.stiffness @ borrowed).multiply(borrowed).sum()) / 2
        return max(total, 0.0)


@dataclass(frozen=True, eq=False)
class Coupling:
    """A plan with exact marginals. Its objective is at most `gap × span` above the optimum."""

    plan: sparse.csr_array
    cost: float
    roughness: float
    gap: float

    @property
    def converged(self) -> bool:
        return self.gap <= GAP_LIMIT


@dataclass(frozen=True, eq=False)
class ExactSolution:
    """The optimum at λ = 0 with its dual potentials, from which every other λ starts.

    `span` is the cost of the independent plan less the optimal cost. The independent plan has no
    roughness, so at any λ the optimum lies within that span.
    """

    coupling: Coupling
    source_potential: np.ndarray
    target_potential: np.ndarray
    span: float

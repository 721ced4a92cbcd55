"""What a repair gives back."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.graph.factored import FactoredWeights, Weights
from fairviz.graph.mixing import assortativity
from fairviz.graph.views import isolated_count, linked_nodes, shown_groups
from fairviz.mitigation.aim import EVEN
from fairviz.mitigation.fix import FixedGraph
from fairviz.mitigation.links import count_changes, transfer_matrix
from fairviz.transport.matching import Matching
from fairviz.transport.options import GAP_LIMIT
from fairviz.wording import quoted


@dataclass(frozen=True, eq=False, repr=False)
class Repair:
    """A repaired graph and how it came about. Get one from `fairviz.repair`.

    Attributes:
        original: The graph that was repaired.
    """

    original: Graph
    _matched: Matching | None = field(kw_only=True)
    _fixed: FixedGraph = field(kw_only=True)
    _fix: str = field(kw_only=True)
    _predictor: str = field(kw_only=True)
    _top_k: int = field(kw_only=True)
    _is_automatic: bool = field(default=False, kw_only=True)

    @property
    def _matching(self) -> Matching:
        if self._matched is None:
            raise FairvizError(
                f"The fix {self._fix} matches no nodes, so it has no coupling and no transport "
                "figures. Choose the fix repair or calibrated for those."
            )
        return self._matched

    @property
    def calibrated_for(self) -> str | None:
        """The predictor to whose lists `multipliers`, or a calibrated strength, were fitted."""
        is_calibrated = self._fix == "calibrated" and self._is_automatic
        return self._predictor if is_calibrated or self._fixed.multipliers is not None else None

    @property
    def multipliers(self) -> dict[tuple[str, str], float]:
        """What the weights from each group to each were multiplied by, after any transport."""
        if (found := self._fixed.multipliers) is None:
            return {}
        owners, shown = enumerate(self.original.groups), shown_groups(self.original).items()
        return {(owner, name): float(found[a, b]) for a, owner in owners for name, b in shown}

    @property
    def reached(self) -> bool:
        """False if the fix aimed at parity of the suggestions and fell short; see `notes`."""
        return self._fixed.reached

    @property
    def _weights(self) -> Weights:
        return self._fixed.weights

    @property
    def strength(self) -> float:
        """The strength that was given, or the one that "auto" found."""
        return self._fixed.strength or 0.0

    def __repr__(self) -> str:
        by = "" if self._fix == "repair" else f" by {self._fix}"
        at = f" at lam={self._matched.lam:g}" if self._matched else ""
        return f"<Repair of {self.original.name!r}{by}{at}>"

    @cached_property
    def graph(self) -> Graph:
        """The repaired graph, with the original's ids, groups and node attributes."""
        weights = self._weights
        adjacency = weights.above(0) if isinstance(weights, FactoredWeights) else weights
        return replace(self.original, adjacency=adjacency, edge_attributes={}, notes=self.notes)

    @cached_property
    def cost_matrices(self) -> tuple[np.ndarray, ...]:
        """One matrix for two groups, (N0, N1). For more, one a group, (Nk, barycenter points).

        An approximate repair has that many for each of its blocks.
        """
        return tuple(
            problem.cost_matrix() for _, problem, _ in self._matching.setup.weighted_problems()
        )

    @cached_property
    def couplings(self) -> tuple[np.ndarray, ...]:
        """The plans that go with `cost_matrices`; each sums to 1."""
        return tuple(coupling.plan.toarray() for coupling in self._matching.couplings)

    @cached_property
    def coupling_ids(self) -> tuple[tuple[tuple[str, ...], tuple[str, ...]], ...]:
        """Each coupling's row ids and column ids. A barycenter point has its starting node's."""
        ids = self.original.ids
        return tuple(
            (
                tuple(ids[node] for node in problem.source.nodes),
                tuple(ids[node] for node in problem.target.nodes),
            )
            for _, problem, _ in self._matching.setup.weighted_problems()
        )

    @cached_property
    def transfer(self) -> sparse.csr_array:
        """The row-stochastic `T`: whose rows, in what shares, make up each node's new row.

        Any `multipliers` come after it.
        """
        return transfer_matrix(self._matching, self.strength)

    @property
    def cost(self) -> float:
        """The transport cost `⟨γ, M⟩`: how unlike the matched nodes are."""
        return self._matching.cost

    @property
    def roughness(self) -> float:
        """How differently similar nodes of one group are matched; λ weighs it."""
        return self._matching.roughness

    @property
    def objective(self) -> float:
        """What the solver minimised: `cost + lam * roughness`."""
        return self.cost + self._matching.lam * self.roughness

    @property
    def gap(self) -> float:
        """A certified bound on the distance from the optimum, as a share of the span."""
        return self._matching.gap

    @property
    def converged(self) -> bool:
        """Whether the solver brought `gap` within its limit."""
        return self._matched is None or self._matched.converged

    @property
    def approximate(self) -> bool:
        """Whether nodes were matched within blocks only, as on large graphs."""
        return self._matched is not None and self._matched.setup.approximate

    @cached_property
    def assortativity(self) -> float | None:
        """That of `graph`. A two-mode graph has none."""
        if self.original.kind.has_items:
            return None
        return assortativity(self._weights, self.original.membership)

    @cached_property
    def _changes(self) -> tuple[int, int]:
        return count_changes(self._weights, self.original.adjacency, self.original.kind)

    @property
    def edges_added(self) -> int:
        """How many links `graph` has that the original lacks."""
        return self._changes[0]

    @property
    def edges_removed(self) -> int:
        """How many of the original's links `graph` lacks."""
        return self._changes[1]

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader of the figures should know, a sentence each."""
        notes, graph = [], self.original
        if isolated := isolated_count(graph):
            nodes = "People and items" if graph.kind.has_items else "Nodes"
            notes.append(
                f"{nodes} without links are left out of repair and metrics, and kept in exports: "
                f"{isolated:,}."
            )
        only_followed = graph.node_count - isolated - len(linked_nodes(graph.adjacency))
        if only_followed and not graph.kind.has_items:
            notes.append(
                "Nodes that are followed but follow nobody get no list and nobody to follow, "
                f"though they can be suggested: {only_followed:,}."
            )
        if self.calibrated_for:
            notes.append(
                f"The weights are calibrated for the predictor {self._predictor} and lists of "
                f"{self._top_k}. Another model's suggestions from them may be uneven."
            )
        return (*notes, *self._cautions)

    @property
    def _cautions(self) -> list[str]:
        cautions = []
        if not self.converged:
            cautions.append(
                f"The solver did not converge: its gap is {self.gap:.3f} and the limit is "
                f"{GAP_LIMIT}. The repair is valid but may not be the best one; try a smaller λ."
            )
        worst, names = self._fixed.worst_cell, self.original.all_groups
        if self.multipliers and worst is None:
            cautions.append("The lists are too few to tell whether any pair of groups is even.")
        elif worst and not self.reached:
            owner = worst.owner_group
            lists = "all lists together" if owner is None else f"lists of {quoted(names[owner])}"
            cautions.append(
                f"The calibration did not reach parity: {lists}"
                f" show {quoted(names[worst.shown_group])} at {worst.ratio:.2f} times the overall "
                f"rate, where {EVEN[0]:g} to {EVEN[1]:.2f} is even. Try another strength, or "
                "re-rank the lists with the fix overall."
            )
        elif not self.reached and self.original.kind.has_items:
            cautions.append(
                "No strength that was tried brings the groups' lists as close as those of random "
                f"groups. The least that comes about as close as any is used: {self.strength:g}."
                if self._is_automatic
                else f"At strength {self.strength:g} the groups' lists still differ more than "
                "those of random groups do. Try the strength auto."
            )
        elif not self.reached:
            cautions.append(
                "No strength brings this model's suggestions to parity, so the full one is used."
                if self.strength == 1
                else "No strength that was tried brings this model's suggestions to parity: their "
                f"DI jumps past it. The nearest, {self.strength:g}, is used. Try the fix each-list."
            )
        if self.approximate:
            cautions.append(
                "This repair is approximate: nodes were matched within "
                f"{len(self._matching.setup.blocks):,} blocks, not across the whole graph."
            )
        if self.edges_removed:
            cause = "The published cut" if self._matched else "The fix"
            cautions.append(f"{cause} deleted {self.edges_removed:,} original links.")
        return cautions

"""What a repair gives back."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from fairviz.errors import FairvizError
from fairviz.fixes.fix import FixedGraph
from fairviz.fixes.links import count_changes, transfer_matrix
from fairviz.fixes.settings import AUTO
from fairviz.graph import Graph
from fairviz.graph.factored import FactoredWeights, Weights
from fairviz.graph.mixing import assortativity
from fairviz.graph.views import isolated_count, linked_nodes, shown_groups
from fairviz.measure.served import Served
from fairviz.notes import Note
from fairviz.run.cautions import unreached
from fairviz.run.settings import Settings
from fairviz.transport.matching import Matching
from fairviz.transport.options import GAP_LIMIT


@dataclass(frozen=True, eq=False, repr=False)
class Repair:
    """A repaired graph and how it came about. Get one from `fairviz.repair`.

    Attributes:
        original: The graph that was repaired.
    """

    original: Graph
    _matched: Matching | None = field(kw_only=True)
    _fixed: FixedGraph = field(kw_only=True)
    _settings: Settings = field(kw_only=True)
    _measure: Callable[[], Served] = field(kw_only=True)

    @cached_property
    def _served(self) -> Served:
        return self._measure()

    @property
    def _matching(self) -> Matching:
        if self._matched is None:
            raise FairvizError(
                f"The fix {self._settings.fixer.name} matches no nodes, so it has no coupling and "
                "no transport figures. Choose the fix repair or calibrated for those."
            )
        return self._matched

    @property
    def calibrated_for(self) -> str | None:
        """The predictor to whose lists `multipliers`, or a calibrated strength, were fitted."""
        settings = self._settings
        is_calibrated = settings.fixer.aims_at_goal and settings.strength == AUTO
        return settings.model.name if is_calibrated or self.multipliers else None

    @property
    def multipliers(self) -> dict[tuple[str, str], float]:
        """What the weights from each group to each were multiplied by, after any transport."""
        if (factors := self._fixed.multipliers) is None:
            return {}
        owners, shown = enumerate(self.original.groups), shown_groups(self.original).items()
        return {(owner, name): float(factors[a, b]) for a, owner in owners for name, b in shown}

    @property
    def reached(self) -> bool:
        """Whether the model's lists from this graph meet the goal. Asking trains the model."""
        return self._served.verdict.reached

    @property
    def served(self) -> dict[str, Any]:
        """Those lists' figures, such as `agreement`, `by_activity` and `load`, as plain data."""
        return self._served.to_dict()

    @property
    def _weights(self) -> Weights:
        return self._fixed.weights

    @property
    def strength(self) -> float:
        """The strength that was given, or the one that "auto" found."""
        return self._fixed.strength or 0.0

    def __repr__(self) -> str:
        fix = self._settings.fixer
        by = "" if fix.is_transport_alone else f" by {fix.name}"
        at = f" at lam={self._matched.lam:g}" if self._matched else ""
        return f"<Repair of {self.original.name!r}{by}{at}>"

    @cached_property
    def graph(self) -> Graph:
        """The repaired graph, with the original's ids, groups and node attributes."""
        weights = self._weights
        adjacency = weights.above(0) if isinstance(weights, FactoredWeights) else weights
        return self.original._with_links(adjacency, notes=self.notes)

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
                f"The weights are calibrated for the predictor {self.calibrated_for} and lists of "
                f"{self._settings.top_k}. Another model's suggestions from them may be uneven."
            )
        if self._settings.fixer.aims_at_goal or not self._fixed.is_strength_found:
            notes += [caution.text for caution in unreached(self._settings, self._served)]
        return (*notes, *self._cautions)

    @property
    def _cautions(self) -> list[str]:
        cautions: list[str] = []
        if not self.converged:
            text = (
                f"The solver did not converge: its gap is {self.gap:.3f} and the limit is "
                f"{GAP_LIMIT}. The repair is valid but may not be the best one; try a smaller λ."
            )
            cautions.append(Note.of(text, code="not converged"))
        if self.approximate:
            text = (
                "This repair is approximate: nodes were matched within "
                f"{len(self._matching.setup.blocks):,} blocks, not across the whole graph."
            )
            cautions.append(Note.of(text, code="approximate"))
        if self.edges_removed:
            cause = "The published cut" if self._matched else "The fix"
            cautions.append(f"{cause} deleted {self.edges_removed:,} original links.")
        return cautions

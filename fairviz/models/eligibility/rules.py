"""All the rules together, over pairs of nodes.

Nodes that no rule can tell apart form a class. Sums over all pairs are taken class by class and in
blocks, so no N×N array is formed, and rules on levels or teams cost next to nothing.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
from scipy import sparse

from fairviz.cancel import checkpoint
from fairviz.graph import Graph
from fairviz.models.eligibility.conditions import Condition, condition_of
from fairviz.models.eligibility.syntax import ENDS, Comparison, Logic, comparisons, parse

_PAIRS_AT_ONCE = 2_000_000


@dataclass(frozen=True, eq=False)
class Eligibility:
    """A pair is eligible if it meets every one of `rules`."""

    rules: tuple[str, ...]
    node_count: int
    tree: Logic
    conditions: dict[Comparison, Condition]

    @property
    def notes(self) -> tuple[str, ...]:
        """On missing values, and on values and orders that may not be what was meant."""
        return tuple(dict.fromkeys(n for one in self.conditions.values() for n in one.notes))

    def allows(self, sources: np.ndarray, targets: np.ndarray) -> np.ndarray:
        """For node positions, which broadcast against each other. The result is read-only."""

        def value(tree: Logic | Comparison) -> np.ndarray:
            if isinstance(tree, Comparison):
                return self.conditions[tree].holds(sources, targets)
            if tree.word == "not":
                return ~value(tree.parts[0])
            join = np.logical_and if tree.word == "and" else np.logical_or
            return reduce(join, map(value, tree.parts))

        return np.broadcast_to(value(self.tree), np.broadcast_shapes(sources.shape, targets.shape))

    @cached_property
    def _classes(self) -> dict[str, tuple[np.ndarray, np.ndarray]]:
        """For each end, a node of each class and the class of each node."""
        nodes, classes = np.arange(self.node_count), {}
        for end in ENDS:
            traits = [trait for one in self.conditions.values() for trait in one.traits(end, nodes)]
            table = np.column_stack([np.zeros_like(nodes), *traits])
            _, first, of_node = np.unique(table, axis=0, return_index=True, return_inverse=True)
            classes[end] = first, of_node.ravel()
        return classes

    def totals(self, end: str, nodes: np.ndarray, values: sparse.csr_array) -> np.ndarray:
        """For these nodes at one end, the sum of the (N, G) `values` of their eligible partners."""
        (own, own_class), (others, other_class) = (
            self._classes[one] for one in (ENDS if end == "source" else ENDS[::-1])
        )
        positions = (other_class, np.arange(self.node_count))
        by_class = (sparse.csr_array((np.ones(self.node_count), positions)) @ values).toarray()
        wanted, row = np.unique(own_class[nodes], return_inverse=True)
        totals, step = np.empty((len(wanted), values.shape[1])), _PAIRS_AT_ONCE // len(others) + 1
        for start in range(0, len(wanted), step):
            checkpoint()
            block = own[wanted[start : start + step], None]
            allowed = self.allows(block, others) if end == "source" else self.allows(others, block)
            totals[start : start + step] = allowed.astype(np.float64) @ by_class
        return np.asarray(totals[row])


def eligibility_of(graph: Graph, rules: Sequence[str]) -> Eligibility | None:
    """Raises `FairvizError` for a rule that cannot be read, or does not fit the graph's columns."""
    if not rules:
        return None
    tree = Logic("and", tuple(map(parse, rules)))
    conditions = {one: condition_of(graph, one) for one in comparisons(tree)}
    return Eligibility(tuple(rules), graph.node_count, tree, conditions)

"""Drawing pairs of nodes."""

import numpy as np
from scipy import sparse

from fairviz.graph.kinds import Kind
from fairviz.graph.views import edge_list, linked_nodes


def draw_pairs(nodes: np.ndarray, count: int, random: np.random.Generator) -> np.ndarray:
    """`count` different pairs of `nodes`, uniformly and in random order; all, if there are fewer.

    The result is (P, 2), with the earlier node first.
    """
    total = len(nodes) * (len(nodes) - 1) // 2
    ranks = random.choice(total, min(count, total), replace=False)
    # The pair (first, second) has rank second·(second − 1)/2 + first.
    second = ((1 + np.sqrt(1 + 8 * ranks)) // 2).astype(np.int64)
    return np.column_stack([nodes[ranks - second * (second - 1) // 2], nodes[second]])


class PossibleLinks:
    """The pairs of a graph's linked nodes that could be a link of its kind."""

    def __init__(self, adjacency: sparse.csr_array, kind: Kind = Kind.UNDIRECTED) -> None:
        self._adjacency, self._kind = adjacency, kind
        self._owners = linked_nodes(adjacency)
        self._shown = np.flatnonzero(kind.may_be_shown(adjacency))
        others = len(self._shown) - (not kind.has_items)
        self.count = len(self._owners) * others // kind.entries_per_link

    def draw(self, count: int, random: np.random.Generator) -> np.ndarray:
        """As `draw_pairs`. Unless the graph is undirected, a pair is an owner and a candidate."""
        if self._kind.is_symmetric:
            return draw_pairs(self._owners, count, random)
        ranks = random.choice(self.count, min(count, self.count), replace=False)
        places, owners = np.divmod(ranks, max(len(self._owners), 1))
        owners = self._owners[owners]
        if not self._kind.has_items:  # step over the owner itself
            places += places >= np.searchsorted(self._shown, owners)
        return np.column_stack([owners, self._shown[places]])

    def draw_unlinked(
        self, count: int, random: np.random.Generator, *, across: np.ndarray | None = None
    ) -> np.ndarray:
        """The same among the pairs with no edge; `across` keeps those whose labels differ."""
        code = np.array([self._adjacency.shape[0], 1])
        taken = edge_list(self._adjacency, self._kind)[0] @ code
        attempt = 2 * count + 100
        while True:
            drawn = self.draw(attempt, random)
            pairs = drawn[~np.isin(drawn @ code, taken)]
            if across is not None:
                pairs = pairs[across[pairs[:, 0]] != across[pairs[:, 1]]]
            if len(pairs) >= count or len(drawn) < attempt:
                return pairs[:count]
            attempt *= 4

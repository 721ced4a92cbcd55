"""Drawing pairs of nodes."""

import numpy as np
from scipy import sparse

from fairviz.graph.views import edge_list


def draw_pairs(nodes: np.ndarray, count: int, random: np.random.Generator) -> np.ndarray:
    """`count` different pairs of `nodes`, uniformly and in random order; all, if there are fewer.

    The result is (P, 2), with the earlier node first.
    """
    total = len(nodes) * (len(nodes) - 1) // 2
    ranks = random.choice(total, min(count, total), replace=False)
    # The pair (first, second) has rank second·(second − 1)/2 + first.
    second = ((1 + np.sqrt(1 + 8 * ranks)) // 2).astype(np.int64)
    return np.column_stack([nodes[ranks - second * (second - 1) // 2], nodes[second]])


def draw_unlinked_pairs(
    adjacency: sparse.csr_array,
    nodes: np.ndarray,
    count: int,
    random: np.random.Generator,
    *,
    across: np.ndarray | None = None,
) -> np.ndarray:
    """As `draw_pairs`, among the pairs with no edge; `across` keeps those whose labels differ."""
    code = np.array([adjacency.shape[0], 1])
    taken = edge_list(adjacency)[0] @ code
    attempt = 2 * count + 100
    while True:
        drawn = draw_pairs(nodes, attempt, random)
        pairs = drawn[~np.isin(drawn @ code, taken)]
        if across is not None:
            pairs = pairs[across[pairs[:, 0]] != across[pairs[:, 1]]]
        if len(pairs) >= count or len(drawn) < attempt:
            return pairs[:count]
        attempt *= 4

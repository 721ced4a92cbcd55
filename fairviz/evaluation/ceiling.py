"""The glass ceiling: each group's share of the nodes at the top, from the top 1% down."""

import numpy as np
from scipy import sparse

from fairviz.prediction.lists import Lists

TOPS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0)


def followers(adjacency: sparse.csr_array) -> np.ndarray:
    """How many nodes follow each node, whatever the weights."""
    return np.bincount(adjacency.indices, minlength=adjacency.shape[1])


def times_suggested(lists: Lists, node_count: int) -> np.ndarray:
    return np.bincount(lists.nodes[lists.filled], minlength=node_count)


def top_sizes(node_count: int) -> np.ndarray:
    """How many nodes each of `TOPS` is, rounded up."""
    return np.ceil(np.array(TOPS) * node_count - 1e-9).astype(np.int64)


def top_shares(counts: np.ndarray, groups: np.ndarray, group_count: int) -> np.ndarray:
    """(tops, groups): the groups' shares of the nodes with the highest `counts`.

    Pass only the nodes that can be suggested. Those that tie at a boundary share the places that
    are left, so the last row is the share that each group would have in all if groups did not
    matter.
    """
    ranked, shares = np.sort(counts)[::-1], []
    for size in top_sizes(len(counts)):
        above, tied = counts > ranked[size - 1], counts == ranked[size - 1]
        weights = above + tied * (size - above.sum()) / tied.sum()
        shares.append(np.bincount(groups, weights, group_count) / size)
    return np.array(shares)

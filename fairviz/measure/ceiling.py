"""The glass ceiling: each group's share of the nodes at the top, from the top 1% down."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fairviz.graph import Graph
from fairviz.models.predictions import Predictions

TOPS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0)
# In a smaller top, one node moves a share by more than five points.
FEWEST_IN_A_TOP = 20
_DRAWS = 4_000


def followers(adjacency: sparse.csr_array) -> np.ndarray:
    """How many nodes follow each node, whatever the weights."""
    return np.bincount(adjacency.indices, minlength=adjacency.shape[1])


def followers_after(weights: sparse.csr_array, original: sparse.csr_array) -> np.ndarray:
    """The same after a fix, where a weakened or faint link counts as part of a follower.

    A link is whole at its original weight, or if it was added at the median one.
    """
    links = weights.tocoo()
    whole = original[links.row, links.col]
    whole = np.where(whole > 0, whole, np.median(original.data))
    return np.bincount(links.col, np.minimum(links.data / whole, 1), original.shape[1]).round(9)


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


@dataclass(frozen=True, eq=False)
class Tops:
    """`followed` and `suggested` are (tops, groups) shares; `listed` nodes are in any list."""

    followed: np.ndarray
    suggested: np.ndarray
    listed: int


def tops_of(graph: Graph, weights: sparse.csr_array, lists: Predictions) -> Tops:
    """Of a model that learnt from `weights`, which without a fix are the graph's own."""
    nodes, times = lists.candidates.eligible, lists.loads
    followed, suggested = (
        top_shares(one[nodes], graph.membership[nodes], len(graph.groups))
        for one in (followers_after(weights, graph.adjacency), times)
    )
    return Tops(followed, suggested, int(np.count_nonzero(times)))


def by_luck(group_sizes: np.ndarray) -> np.ndarray:
    """(groups, tops, 2): between which shares 19 in 20 tops lie if they are drawn at random."""
    random, total = np.random.default_rng(0), int(group_sizes.sum())
    sizes, own = top_sizes(total)[:, None], group_sizes[:, None, None]
    shape = (len(group_sizes), len(TOPS), _DRAWS)
    shares = random.hypergeometric(own, total - own, sizes, shape) / sizes
    return np.moveaxis(np.quantile(shares, [0.025, 0.975], axis=2, method="nearest"), 0, 2)

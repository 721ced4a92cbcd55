"""Where an added link comes from.

Each is a copy of original links. In `W = (T·A + (T·A)ᵀ)/2` the link u–v gets `T[u,m]·A[m,v]/2`
from each link m–v, and `T[v,n]·A[u,n]/2` from each link u–n. In the two-sided `T·A·Tᵀ` it gets
`T[u,m]·A[m,n]·T[v,n]` from each link m–n. Where links have a direction `W` is `T·A`, and u→v
gets `T[u,m]·A[m,v]` from each link m→v.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fairviz.fixes.fix import Fix
from fairviz.fixes.links import transfer_matrix
from fairviz.graph import Graph
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial
from fairviz.transport.preimage import BY_VOTE

_REACHES_CUT = 0.5 * (1 - 1e-9)


@dataclass(frozen=True, eq=False)
class Borrowing:
    """`transfer` is `T`. Under a cost whose matches vote on links, `voted` is what was taken."""

    transfer: sparse.csr_array
    voted: sparse.csr_array | None


@dataclass(frozen=True, eq=False)
class Origins:
    """The original links `near[i]`–`far[i]` behind a node's added link, the largest part first.

    `near` is the node or a match of it, and `far` the other end or a match of that. The `weights`
    add up to the added link's.
    """

    near: np.ndarray
    far: np.ndarray
    weights: np.ndarray


def borrows(fix: Fix) -> bool:
    """Whether its added links are copies of matches' links. The random ones only count as many."""
    return fix.uses_transport and not fix.is_rival


def borrowing(pipeline: Pipeline, settings: Settings) -> Borrowing:
    def make() -> Borrowing:
        matching = pipeline.matching(Trial(settings))
        # Now, as the matching may be too big to cache.
        strength = pipeline.fixed(Trial(settings), matching).strength or 0.0
        transfer, voted = transfer_matrix(matching, strength), None
        if settings.metric in BY_VOTE:
            given_up = strength * (1 - matching.setup.own_share)
            voted = sparse.csr_array(sparse.diags_array(given_up) @ matching.borrowed()[1])
        return Borrowing(transfer, voted)

    key = pipeline.key("borrowing", Trial(settings).weights_key)
    return pipeline.cache.get(key, make)


def origins(
    graph: Graph, borrowed: Borrowing, settings: Settings, node: int, other: int
) -> Origins:
    """Those of the link that the repair added between these two nodes."""
    adjacency = graph.adjacency
    if not graph.kind.is_symmetric:
        near, weights = _taken(adjacency[:, [other]].T, borrowed, node, other)
        far = np.full(len(near), other)
        weights = weights / weights.sum() if settings.published_cut else weights
    elif settings.two_sided:
        mine, theirs = borrowed.transfer[[node]], borrowed.transfer[[other]]
        links = adjacency[mine.indices][:, theirs.indices].tocoo()
        near, far = mine.indices[links.row], theirs.indices[links.col]
        weights = mine.data[links.row] * links.data * theirs.data[links.col]
    else:
        my_matches, taken = _taken(adjacency[[other]], borrowed, node, other)
        their_matches, given = _taken(adjacency[[node]], borrowed, other, node)
        near = np.concatenate([my_matches, np.full(len(given), node)])
        far = np.concatenate([np.full(len(taken), other), their_matches])
        if settings.published_cut:
            # The link has weight 1, and owes it to the ends whose borrowed value reached the cut.
            least = min(_REACHES_CUT, max(taken.sum(), given.sum()))
            weights = np.concatenate([end * (end.sum() >= least) for end in (taken, given)])
            weights /= weights.sum()
        else:
            weights = np.concatenate([taken, given]) / 2
    order = np.lexsort((far, near, -(weights / weights.sum()).round(9)))
    order = order[weights[order] > 0]
    return Origins(near[order], far[order], weights[order])


def _taken(
    reaching: sparse.csr_array, borrowed: Borrowing, node: int, other: int
) -> tuple[np.ndarray, np.ndarray]:
    """The node's matches that link to `other`, and what each gives to `Ã[node, other]`.

    `reaching` is one row, of the weights of the links to `other`.
    """
    parts = borrowed.transfer[[node]].multiply(reaching).tocoo()
    values = parts.data
    if borrowed.voted is not None and values.any():
        # The outcome of a vote is shared among those who voted for it.
        values = values * (borrowed.voted[node, other] / values.sum())
    return parts.col, values

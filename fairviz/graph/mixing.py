"""How much the groups link to each other."""

import numpy as np
from scipy import sparse

from fairviz.graph.factored import Weights


def mixing_matrix(weights: Weights, membership: np.ndarray) -> np.ndarray:
    """Total weight from each group to each; an undirected link counts in both directions."""
    count = len(membership)
    shape = (count, int(membership.max(initial=-1)) + 1)
    indicator = sparse.csr_array((np.ones(count), (np.arange(count), membership)), shape=shape)
    if sparse.issparse(weights):
        return np.asarray((indicator.T @ weights @ indicator).toarray())
    return np.asarray(indicator.T @ (weights @ indicator.toarray()))


def assortativity(weights: Weights, membership: np.ndarray) -> float | None:
    """Newman's (2003) coefficient `(tr e − Σ a·b) / (1 − Σ a·b)` on link weights.

    `e` is the mixing matrix scaled to sum 1, `a` its row sums and `b` its column sums. The result
    is None when there are no links, or all of them lie in one group.
    """
    mixing = mixing_matrix(weights, membership)
    if np.count_nonzero(mixing.sum(axis=1) + mixing.sum(axis=0)) < 2:
        return None
    mixing = mixing / mixing.sum()
    by_chance = float((mixing.sum(axis=1) * mixing.sum(axis=0)).sum())
    if by_chance >= 1:
        return None
    return (float(np.trace(mixing)) - by_chance) / (1 - by_chance)

"""One step of a random walk as a Markov chain, so that factored weights are never written out."""

import numpy as np
from scipy import sparse

from fairviz.graph.factored import FactoredWeights, Weights
from fairviz.models.embedding.base import strengths


def step_chain(weights: Weights, membership: np.ndarray) -> sparse.csr_array:
    """Unnormalised transitions that pick a neighbouring group evenly, then a node in it by weight.

    With one group this is the plain weighted walk. The first N states are the nodes. Any others
    are hidden: a step passes through them, in rising order, until it is at a node again. A step
    that ends where it began does not count and must be drawn anew.
    """
    size = weights.shape[0]
    towards = strengths(weights, membership)
    evenly = np.divide(1, towards, out=np.zeros_like(towards), where=towards > 0)
    if isinstance(weights, FactoredWeights):
        return _through_factors(weights, membership, evenly)
    sources = np.repeat(np.arange(size), np.diff(weights.indptr))
    shares = weights.data * evenly[sources, membership[weights.indices]]
    return sparse.csr_array((shares, weights.indices, weights.indptr), shape=weights.shape)


def _through_factors(
    weights: FactoredWeights, membership: np.ndarray, evenly: np.ndarray
) -> sparse.csr_array:
    """Two hidden layers a group. Each move is weighted by all the weight that lies beyond it."""
    group_count = evenly.shape[1]
    layers = 1 + 2 * group_count
    blocks: list[list[sparse.sparray | None]] = [[None] * layers for _ in range(layers)]
    for group in range(group_count):
        first, second = 1 + 2 * group, 2 + 2 * group
        arrive = weights.outer.T @ sparse.diags_array((membership == group).astype(float))
        cross = weights.inner @ sparse.diags_array(arrive.sum(axis=1))
        leave = weights.outer @ sparse.diags_array(cross.sum(axis=1))
        blocks[0][first] = sparse.diags_array(evenly[:, group]) @ leave
        blocks[first][second] = cross
        blocks[second][0] = arrive
    chain = sparse.block_array(blocks, format="csr")
    chain.eliminate_zeros()
    return chain


def link_factors(weights: Weights) -> tuple[sparse.csr_array, sparse.csr_array]:
    """Matrices whose rows i and j share a column exactly if nodes i and j are linked."""
    if isinstance(weights, FactoredWeights):
        return (weights.outer @ weights.inner).sorted_indices(), weights.outer != 0
    return weights, sparse.eye_array(weights.shape[0], format="csr")

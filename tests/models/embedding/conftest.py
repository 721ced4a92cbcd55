import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from fairviz.graph.factored import FactoredWeights


@pytest.fixture(scope="session")
def blocks():
    """Two synthetic groups of 60 that mostly link among themselves: weights and membership."""
    graph = nx.stochastic_block_model([60, 60], [[0.25, 0.02], [0.02, 0.25]], seed=0)
    return sparse.csr_array(nx.to_scipy_sparse_array(graph, dtype=float)), np.repeat([0, 1], 60)


@pytest.fixture(scope="session")
def factored():
    """Factored weights on 12 nodes, the same written out by numpy, and three groups."""
    random = np.random.default_rng(3)
    inner = nx.to_numpy_array(nx.cycle_graph(12)) * random.uniform(0.2, 1, (12, 12))
    inner += inner.T
    outer = np.eye(12) + np.eye(12)[random.permutation(12)] * random.uniform(0.2, 1, (12, 1))
    outer /= outer.sum(axis=1, keepdims=True)
    written = outer @ inner @ outer.T
    assert written.diagonal().any() and (written == 0).sum() > 24
    np.fill_diagonal(written, 0)
    weights = FactoredWeights(sparse.csr_array(outer), sparse.csr_array(inner))
    return weights, written, np.array([0] * 7 + [1] * 4 + [2])

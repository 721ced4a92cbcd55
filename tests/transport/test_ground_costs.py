from itertools import product

import numpy as np
import pytest
from scipy import optimize, sparse
from scipy.spatial.distance import cdist

import fairviz
from fairviz.transport import preimage
from fairviz.transport.cost import cost_matrix
from fairviz.transport.options import METRICS
from tests.graphs import block_graph, borrowed_rows, group_rows

RANDOM = np.random.default_rng(0)
DONORS = np.maximum(RANDOM.random((6, 7)) < 0.45, np.eye(6, 7)).astype(float)
MATCH = RANDOM.dirichlet(np.ones(6), size=4)


def by_scipy(left, right, metric):
    if metric == "jaccard":
        return cdist(left > 0, right > 0, metric)
    return cdist(left, right, "cityblock" if metric == "hamming" else metric)


def loss(rows, metric, donors=DONORS):
    return (MATCH * by_scipy(rows, donors, metric)).sum(axis=1)


@pytest.mark.parametrize("metric", METRICS)
def test_costs_agree_with_scipy_and_the_plan_is_optimal_for_them(metric):
    graph = block_graph((10, 10), seed=0)
    costs = by_scipy(*group_rows(graph), metric)
    result = fairviz.repair(graph, metric=metric)
    np.testing.assert_allclose(result.cost_matrices[0], costs, atol=1e-9)
    assert result.cost == pytest.approx(costs[optimize.linear_sum_assignment(costs)].mean())


def test_weighted_jaccard_by_hand():
    left, right = sparse.csr_array([[2.0, 1, 0]]), sparse.csr_array([[1.0, 1, 3]])
    assert cost_matrix(left, right, "jaccard")[0, 0] == pytest.approx(1 - 2 / 6)


@pytest.mark.parametrize("metric", ["euclidean", "cosine"])
def test_the_preimage_is_as_good_as_a_general_optimiser_finds(metric):
    weights = preimage.mean_weights(sparse.csr_array(MATCH), sparse.csr_array(DONORS), metric)
    np.testing.assert_allclose(weights.sum(axis=1), 1)
    for match, reached in zip(MATCH, loss(weights @ DONORS, metric), strict=True):
        best = optimize.minimize(
            lambda row, match=match: cdist([row], DONORS, metric)[0] @ match, match @ DONORS
        )
        assert reached <= best.fun * 1.001


def test_voted_preimages_against_every_possible_row():
    every_row = np.array(list(product([0.0, 1.0], repeat=7)))
    for metric, allowed in (("hamming", 1e-12), ("jaccard", 0.02)):
        best = (MATCH @ by_scipy(DONORS, every_row, metric)).min(axis=1)
        rows = preimage.voted_rows(sparse.csr_array(MATCH), sparse.csr_array(DONORS), metric)
        assert (loss(rows.toarray(), metric) <= best + allowed).all()


def test_the_hamming_preimage_of_weights_is_their_weighted_median():
    donors, match = (
        sparse.csr_array([[1.0, 0], [5, 2], [9, 0]]),
        sparse.csr_array([[0.3, 0.3, 0.4]]),
    )
    assert preimage.voted_rows(match, donors, "hamming").toarray().tolist() == [[5, 0]]


def test_under_hamming_a_node_borrows_what_most_of_its_matches_have():
    graph = block_graph((12, 7), seed=3)
    result = fairviz.repair(graph, lam=0.05, floor=0, metric="hamming")
    borrowed, own = borrowed_rows(graph, result.couplings[0])
    moved = own * graph.adjacency.toarray() + (1 - own) * (borrowed >= 0.5 - 1e-9)
    np.fill_diagonal(moved, 0)
    np.testing.assert_allclose(result.graph.adjacency.toarray(), (moved + moved.T) / 2)


@pytest.mark.parametrize("metric", METRICS)
def test_every_cost_lessens_segregation_among_three_groups(metric):
    graph = block_graph((14, 12, 10), seed=4, across=0.03)
    result = fairviz.repair(graph, lam=0.01, metric=metric)
    assert result.converged
    assert result.edges_removed == 0
    assert abs(result.assortativity) < graph.assortativity - 0.1

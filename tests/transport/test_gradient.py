import numpy as np
import pytest
from scipy import sparse

from fairviz.transport.gradient import roughness_gradient
from fairviz.transport.marginals import round_to_marginals
from fairviz.transport.matching import prepare
from fairviz.transport.options import TransportOptions
from tests.graphs import block_graph


# The sizes fall short of a strip, fill one exactly, and spill over into the next.
@pytest.mark.parametrize("sizes", [(5, 32), (65, 33), (40, 3, 31)])
def test_roughness_and_its_gradient_match_the_dense_formulas(sizes):
    graph = block_graph(sizes, seed=1, inside=0.1, across=0.03, weighted=True)
    problem = prepare(graph.adjacency, graph.membership, TransportOptions()).blocks[0].problems[0]
    source, target = problem.source, problem.target
    plan = np.random.default_rng(0).random((len(source), len(target)))
    left, right = source.rows.toarray(), target.rows.toarray()

    expected = source.stiffness @ plan @ right @ right.T + left @ left.T @ plan @ target.stiffness

    tolerance = 1e-12 * np.abs(expected).max()
    np.testing.assert_allclose(roughness_gradient(problem, plan), expected, rtol=0, atol=tolerance)
    assert problem.roughness(sparse.csr_array(plan)) == pytest.approx((plan * expected).sum() / 2)


def test_rounding_fills_an_empty_row_and_an_empty_column():
    nearly = np.array([[0.3, 0, 0.1], [0, 0, 0], [0.1, 0, 0.2]], np.float32)
    source, target = np.array([0.5, 0.2, 0.3]), np.array([0.4, 0.25, 0.35])
    plan = round_to_marginals(nearly, source, target).toarray()
    assert plan.min() >= 0
    np.testing.assert_allclose(plan.sum(axis=1), source, atol=1e-14)
    np.testing.assert_allclose(plan.sum(axis=0), target, atol=1e-14)

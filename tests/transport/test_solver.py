import cvxpy as cp
import numpy as np
import ot
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

import fairviz
from fairviz.transport import solver
from tests.graphs import block_graph, differences, graph_of, group_rows


def optimum_by_cvxpy(costs, roughness_terms, lam):
    plan = cp.Variable(costs.shape, nonneg=True)
    roughness = sum(cp.sum_squares(term(plan)) for term in roughness_terms)
    marginals = [plan.sum(axis=1) == 1 / len(costs), plan.sum(axis=0) == 1 / costs.shape[1]]
    objective = cp.sum(cp.multiply(plan, costs)) + lam * roughness
    return cp.Problem(cp.Minimize(objective), marginals).solve(solver=cp.CLARABEL)


def two_group_terms(first, second, neighbours=3):
    return [
        lambda plan: len(first) * differences(first, neighbours) @ plan @ second,
        lambda plan: len(second) * differences(second, neighbours) @ plan.T @ first,
    ]


@pytest.mark.parametrize("lam", [0, 0.003, 0.1, 1, 10])
@pytest.mark.parametrize(
    ("sizes", "weighted", "neighbours"),
    [((7, 9), False, 3), ((11, 4), True, 3), ((2, 8), False, 5)],
)
def test_two_groups_reach_the_optimum_of_a_general_qp_solver(sizes, weighted, neighbours, lam):
    graph = block_graph(sizes, seed=sum(sizes), weighted=weighted)
    first, second = group_rows(graph)
    costs = cdist(first, second, "sqeuclidean")
    terms = two_group_terms(first, second, neighbours)
    span = costs.mean() - optimum_by_cvxpy(costs, terms, 0)

    result = fairviz.repair(graph, lam=lam, neighbours=neighbours)

    (plan,) = result.couplings
    np.testing.assert_allclose(result.cost_matrices[0], costs, atol=1e-9)
    assert result.cost == pytest.approx((plan * costs).sum())
    assert result.roughness == pytest.approx(
        sum((term(plan) ** 2).sum() for term in terms), abs=1e-9
    )
    excess = (result.objective - optimum_by_cvxpy(costs, terms, lam)) / span
    assert result.converged
    assert -1e-6 <= excess <= result.gap + 1e-6


@pytest.mark.parametrize("lam", [0.05, 2])
@pytest.mark.parametrize("weights", ["equal", "size"])
def test_more_groups_reach_the_optimum_for_their_barycenter(lam, weights):
    sizes = np.array([4, 5, 7])
    graph = block_graph(sizes.tolist(), seed=1)
    result = fairviz.repair(graph, lam=lam, group_weights=weights)
    points = result._matching.setup.blocks[0].problems[0].target.rows.toarray()
    shares = sizes / sizes.sum() if weights == "size" else np.full(3, 1 / 3)

    best = 0
    for rows, share in zip(group_rows(graph), shares, strict=True):
        terms = [lambda plan, rows=rows: len(rows) * differences(rows) @ plan @ points]
        best += share * optimum_by_cvxpy(cdist(rows, points, "sqeuclidean"), terms, lam)

    assert result.objective == pytest.approx(best, rel=1e-3)
    means = [rows.mean(axis=0) for rows in group_rows(graph)]
    np.testing.assert_allclose(points.mean(axis=0), shares @ means, atol=1e-12)


@pytest.mark.parametrize("lam", [0.01, 1])
def test_the_gap_bounds_the_frank_wolfe_gap_closely(lam):
    graph = block_graph((70, 45), seed=2, inside=0.15, across=0.02)
    first, second = group_rows(graph)
    result = fairviz.repair(graph, lam=lam)
    plan, costs = result.couplings[0], cdist(first, second, "sqeuclidean")
    left, right = (differences(rows).T @ differences(rows) for rows in (first, second))
    gradient = costs + 2 * lam * (
        70**2 * left @ plan @ second @ second.T + 45**2 * first @ first.T @ plan @ right
    )
    gradient -= gradient.min()
    span = costs.mean() - ot.emd2([], [], costs)

    gap = ((gradient * plan).sum() - ot.emd2([], [], gradient)) / span

    assert gap - 1e-9 <= result.gap <= 2 * gap


@pytest.mark.parametrize("inside", [0.01, 0.4], ids=["sparse network", "dense network"])
def test_lambda_zero_is_the_optimal_assignment(inside):
    graph = block_graph((120, 120), seed=3, inside=inside, across=inside / 4)
    costs = cdist(*group_rows(graph), "sqeuclidean")
    result = fairviz.repair(graph)
    assert result.cost == pytest.approx(costs[linear_sum_assignment(costs)].mean())
    np.testing.assert_allclose(result.couplings[0].sum(axis=0), 1 / 120, atol=1e-13)
    np.testing.assert_allclose(result.couplings[0].sum(axis=1), 1 / 120, atol=1e-13)


def test_a_path_worked_by_hand():
    # 0–1–2–3: node 0 shares a neighbour with 2, and 1 with 3; each pair differs in one link.
    result = fairviz.repair(graph_of([(0, 1), (1, 2), (2, 3)], "aabb"), floor=0)
    np.testing.assert_array_equal(result.cost_matrices[0], [[1, 2], [4, 1]])
    np.testing.assert_array_equal(result.couplings[0], [[0.5, 0], [0, 0.5]])
    assert result.coupling_ids == ((("0", "1"), ("2", "3")),)
    expected = [[0, 0.75, 0, 0.5], [0.75, 0, 1, 0], [0, 1, 0, 0.75], [0.5, 0, 0.75, 0]]
    np.testing.assert_allclose(result.graph.adjacency.toarray(), expected)


def test_a_solver_stopped_early_says_so_and_keeps_the_marginals(monkeypatch):
    monkeypatch.setattr(solver, "MAX_PASSES", 1)
    result = fairviz.repair(block_graph((30, 20), seed=0), lam=1)
    assert not result.converged
    assert result.gap > 0.01
    assert result.notes[0].code == "not converged"
    np.testing.assert_allclose(result.couplings[0].sum(axis=1), 1 / 30, atol=1e-12)


@pytest.mark.parametrize("scale", [1e-12, 1e12])
def test_the_unit_of_the_weights_does_not_matter(scale):
    graph = block_graph((20, 15), seed=4, weighted=True)
    plain = fairviz.repair(graph, lam=0.3)
    scaled = fairviz.repair(
        fairviz.Graph(
            ids=graph.ids,
            groups=graph.groups,
            membership=graph.membership,
            adjacency=graph.adjacency * scale,
        ),
        lam=0.3,
    )
    assert scaled.converged
    assert scaled.objective / scale**2 == pytest.approx(plain.objective, rel=1e-4)


@pytest.mark.parametrize("lam", [0.005, 0.1, 1])
def test_polblogs_converges_and_mixes(real_data, lam):
    result = fairviz.repair(fairviz.load("polblogs"), lam=lam, floor=0)
    assert result.converged
    assert abs(result.assortativity) < 0.01

import networkx as nx
import numpy as np
import pytest

import fairviz
from fairviz.fixes import links
from fairviz.fixes.random_links import add_random_links
from fairviz.graph.factored import FactoredWeights
from tests.graphs import block_graph, borrowed_rows, follows, two_mode


def symmetric(matrix):
    return (matrix + matrix.T) / 2 * (1 - np.eye(len(matrix)))


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize(
    ("lam", "floor", "strength"), [(0, 0.25, 1), (0.1, 0, 1), (0.1, 0.25, 0.4), (1, 0.6, 1)]
)
def test_the_floor_keeps_original_edges_and_strong_borrowed_ones(weighted, lam, floor, strength):
    graph = block_graph((16, 12), seed=5, weighted=weighted, inside=0.3)
    result = fairviz.repair(graph, lam=lam, floor=floor, strength=strength)
    original = graph.adjacency.toarray()
    borrowed, own = borrowed_rows(graph, result.couplings[0])
    moved = (1 - strength) * original + strength * (own * original + (1 - own) * borrowed)
    strong = borrowed >= floor * np.median(original[original > 0]) - 1e-9
    expected = symmetric(moved) * ((original > 0) | strong | strong.T)

    np.testing.assert_allclose(result.graph.adjacency.toarray(), expected, atol=1e-12)
    np.testing.assert_allclose(result.transfer @ original, moved, atol=1e-12)
    assert result.edges_added == result.graph.edge_count - graph.edge_count
    assert result.edges_removed == 0


def test_with_more_groups_the_floor_is_per_donor_group():
    graph = block_graph((9, 7, 5), seed=6, inside=0.3)
    result = fairviz.repair(graph, lam=1, floor=0.3)
    original, transfer = graph.adjacency.toarray(), result.transfer.toarray()
    strong = np.zeros(original.shape, dtype=bool)
    for group in range(3):
        strong |= 3 * (transfer * (graph.membership == group)) @ original >= 0.3 - 1e-9
    expected = symmetric(transfer @ original) * ((original > 0) | strong | strong.T)
    np.testing.assert_allclose(result.graph.adjacency.toarray(), expected, atol=1e-12)


def test_the_published_cut_is_unweighted_and_says_what_it_deleted():
    graph = block_graph((20, 6), seed=7)
    result = fairviz.repair(graph, lam=0.05, published_cut=True)
    original = graph.adjacency.toarray()
    borrowed, own = borrowed_rows(graph, result.couplings[0])
    kept = symmetric(1.0 * (own * original + (1 - own) * borrowed >= 0.5 - 1e-9)) > 0

    np.testing.assert_array_equal(result.graph.adjacency.toarray(), kept)
    assert result.edges_removed == ((original > 0) & ~kept).sum() // 2 > 0
    assert f"deleted {result.edges_removed} original" in result.notes[0]


def test_strength_zero_is_the_original():
    graph = block_graph((8, 8, 4), seed=8, weighted=True)
    assert fairviz.repair(graph, lam=0.1, strength=0).graph.digest == graph.digest


@pytest.mark.parametrize("sizes", [(14, 10), (8, 7, 6)])
@pytest.mark.parametrize("floor", [0, 0.5])
def test_two_sided_repair_is_t_a_t(sizes, floor):
    graph = block_graph(sizes, seed=9, inside=0.3)
    result = fairviz.repair(graph, lam=0.1, floor=floor, two_sided=True)
    original, transfer = graph.adjacency.toarray(), result.transfer.toarray()
    expected = symmetric(transfer @ original @ transfer.T)
    expected *= (original > 0) | (expected >= floor / len(sizes) ** 2 - 1e-12)

    assert isinstance(result._weights, FactoredWeights) == (floor == 0)
    np.testing.assert_allclose(result.graph.adjacency.toarray(), expected, atol=1e-12)
    assert (result.graph.adjacency != result.graph.adjacency.T).nnz == 0
    assert result.assortativity == pytest.approx(result.graph.assortativity)
    assert result.edges_added == result.graph.edge_count - graph.edge_count


def test_floor_zero_refuses_a_graph_that_would_not_fit(monkeypatch):
    monkeypatch.setattr(links, "MAX_LINKS", 50)
    with pytest.raises(fairviz.FairvizError, match="Raise the floor"):
        fairviz.repair(block_graph((15, 15), seed=0), lam=1, floor=0)


def test_assortativity_agrees_with_networkx_and_counts_weights_as_repeats():
    graph = block_graph((9, 7, 5), seed=1)
    network = graph.to_networkx()
    assert graph.assortativity == pytest.approx(
        nx.attribute_assortativity_coefficient(network, "team")
    )

    repeated = nx.MultiGraph(network)
    for u, v in list(network.edges)[::3]:
        network.edges[u, v]["weight"] = 3
        repeated.add_edges_from([(u, v)] * 2)
    weighted = fairviz.Graph.from_networkx(network, group="team")
    assert weighted.assortativity == pytest.approx(
        nx.attribute_assortativity_coefficient(repeated, "team")
    )


@pytest.mark.parametrize("count", [0, 25, 10_000])
def test_the_random_baseline_adds_that_many_new_links_across_groups(count):
    graph = block_graph((12, 9), seed=2)
    original = graph.adjacency.toarray()
    across = graph.membership[:, None] != graph.membership

    added = add_random_links(graph.adjacency, graph.membership, count, 7, 0).toarray() - original

    assert np.count_nonzero(added) / 2 == min(count, (across & (original == 0)).sum() / 2)
    assert added.sum() / 2 == pytest.approx(7 if count else 0)
    assert not added[~across | (original > 0)].any()


@pytest.mark.parametrize("options", [{"strength": 0.4}, {"two_sided": True, "floor": 0}])
def test_the_random_baseline_adds_the_weight_of_the_repairs_added_links(options):
    graph = block_graph((12, 9), seed=2, weighted=True)
    is_new = graph.adjacency.toarray() == 0
    repaired, random = (
        fairviz.repair(graph, fix=fix, **options).graph.adjacency.toarray()[is_new].sum()
        for fix in ("repair", "random")
    )
    assert random == pytest.approx(repaired)
    assert repaired > 0


@pytest.mark.parametrize("solver", ["exact", "blocks"])
@pytest.mark.parametrize("graph", [follows(), two_mode()], ids=repr)
def test_the_repair_mixes_rows_and_does_not_mirror_them(graph, solver):
    repair = fairviz.repair(graph, lam=0.1, floor=0, strength=0.6, solver=solver)
    original = graph.adjacency.toarray()
    expected = repair.transfer.toarray() @ original
    np.fill_diagonal(expected, 0)
    assert repair.graph.kind == graph.kind
    assert repair.graph.adjacency.toarray() == pytest.approx(expected)
    assert not expected[~original.any(axis=1)].any()
    assert repair.edges_added == np.count_nonzero(expected) - graph.edge_count


@pytest.mark.parametrize("graph", [follows(), two_mode()], ids=repr)
def test_two_sided_repair_is_refused(graph):
    with pytest.raises(fairviz.FairvizError, match="Turn two-sided repair off"):
        fairviz.repair(graph, two_sided=True)

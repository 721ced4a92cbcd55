from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fairviz
from fairviz.fixes.registry import FIXES
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial
from tests.graphs import block_graph, block_network, follows, graph_of, two_mode

seeded = settings(max_examples=30, derandomize=True, database=None, deadline=None)
sizes = st.lists(st.integers(1, 40), min_size=2, max_size=4)
seeds = st.integers(0, 1000)
lams = st.sampled_from([0, 1e-6, 0.001, 0.05, 1, 10, 1000])


@pytest.mark.slow
@seeded
@given(sizes, seeds, lams, st.booleans())
def test_marginals_are_exact_and_groups_get_one_mean_row(sizes, seed, lam, weighted):
    graph = block_graph(sizes, seed, weighted=weighted, inside=0.25, across=0.03)
    result = fairviz.repair(graph, lam=lam)

    assert result.converged
    for plan in result.couplings:
        assert plan.min() >= 0
        np.testing.assert_allclose(plan.sum(axis=1), 1 / plan.shape[0], atol=1e-12, rtol=0)
        np.testing.assert_allclose(plan.sum(axis=0), 1 / plan.shape[1], atol=1e-12, rtol=0)
    np.testing.assert_allclose(result.transfer.sum(axis=1), 1)
    rows = (result.transfer @ graph.adjacency).toarray()
    means = [rows[graph.membership == group].mean(axis=0) for group in range(len(sizes))]
    np.testing.assert_allclose(means, [means[0]] * len(sizes), atol=1e-10)


@pytest.mark.parametrize("sizes", [(25, 18), (40, 6), (15, 12, 9)])
@pytest.mark.parametrize("seed", range(2))
def test_cost_never_falls_and_roughness_never_rises_with_lambda(sizes, seed):
    graph = block_graph(sizes, seed, inside=0.3)
    results = [fairviz.repair(graph, lam=lam) for lam in (0, 0.01, 0.1, 1, 10)]
    for lower, higher in pairwise(results):
        assert higher.cost >= lower.cost - 1e-4 * lower.cost
        assert higher.roughness <= lower.roughness + 1e-4 * lower.roughness
    assert results[-1].cost > results[0].cost
    assert results[-1].roughness < results[0].roughness / 10


@pytest.mark.slow
@seeded
@given(sizes, seeds, lams)
def test_the_order_of_nodes_and_edges_changes_nothing(sizes, seed, lam):
    network = block_network(sizes, seed, weighted=seed % 2 == 0)
    random = np.random.default_rng(seed)
    nodes, edges = list(network.nodes(data=True)), list(network.edges(data=True))
    shuffled = nx.Graph()
    shuffled.add_nodes_from(nodes[at] for at in random.permutation(len(nodes)))
    shuffled.add_edges_from(
        (v, u, data) for u, v, data in (edges[at] for at in random.permutation(len(edges)))
    )

    one, other = (
        fairviz.repair(fairviz.Graph.from_networkx(each, group="team"), lam=lam)
        for each in (network, shuffled)
    )

    assert one.graph.digest == other.graph.digest


def test_isolated_nodes_take_no_part_and_stay_in_the_graph():
    network = block_network((8, 6), seed=0)
    without = fairviz.repair(fairviz.Graph.from_networkx(network, group="team"), lam=0.1)
    network.add_nodes_from([100, 101], team="a")
    network.add_node(102, team="only isolated nodes")

    result = fairviz.repair(fairviz.Graph.from_networkx(network, group="team"), lam=0.1)

    assert result.graph.ids[-3:] == ("100", "101", "102")
    assert result.graph.adjacency[14:].nnz == 0
    np.testing.assert_allclose(
        result.graph.adjacency[:14, :14].toarray(), without.graph.adjacency.toarray()
    )
    assert result.notes[0].endswith(": 3.")


def test_a_group_of_one_is_matched_with_everyone():
    result = fairviz.repair(graph_of([(0, 1), (1, 2), (2, 3), (1, 3)], "abbb"), lam=1)
    np.testing.assert_allclose(result.couplings[0], [[1 / 3] * 3])
    assert (result.converged, result.gap) == (True, 0)


def test_links_in_one_group_only_are_refused():
    with pytest.raises(fairviz.FairvizError, match=r"same 'team'.*another column"):
        fairviz.repair(graph_of([(0, 1), (1, 2)], "aaab"))


@pytest.mark.parametrize(
    "options",
    [
        {"lam": -1},
        {"lam": float("nan")},
        {"lam": "0.1"},
        {"strength": 1.5},
        {"floor": -0.1},
        {"metric": "taxi"},
        {"neighbours": 0},
        {"solver": "quick"},
    ],
)
def test_a_bad_setting_is_named(options):
    with pytest.raises(fairviz.FairvizError, match=f"{next(iter(options))} is "):
        fairviz.repair(block_graph((3, 3), seed=0), **options)


def test_a_full_repair_gives_both_groups_the_same_items():
    graph = two_mode()
    rows = fairviz.repair(graph, floor=0).graph.adjacency.toarray()
    assert rows[graph.membership == 0].mean(0) == pytest.approx(rows[graph.membership == 1].mean(0))


@pytest.mark.parametrize("fix", FIXES)
@pytest.mark.parametrize("graph", [follows(), two_mode(), two_mode(item_groups=())], ids=repr)
def test_a_fix_keeps_the_kind_or_says_why_it_has_no_meaning(graph, fix):
    if refusal := FIXES[fix].refusal(graph):
        with pytest.raises(fairviz.FairvizError, match="hoose calibrated"):
            fairviz.suggest(graph, fix=fix)
        assert graph.item_count and refusal
        return
    pipeline, trial = Pipeline(graph), Trial(Settings.from_keywords(fix=fix), 0)
    weights = pipeline.weights(trial).toarray()
    assert not weights[~graph.adjacency.toarray().any(axis=1)].any()
    assert not weights.diagonal().any()
    assert not weights[:, : graph.first_item * bool(graph.item_count)].any()
    scores = pipeline.scores(trial)
    if FIXES[fix].needs_groups:
        cells = scores.groups.counts.cells
        assert np.nanmin(cells) >= 0.9 and np.nanmax(cells) <= 1 / 0.9

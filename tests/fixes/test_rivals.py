import networkx as nx
import numpy as np
import pytest

import fairviz
from fairviz.fixes.rivals import crosswalk_steps
from tests.graphs import block_graph


def test_fairdrop_keeps_links_at_its_two_rates_and_with_their_weights():
    graph = block_graph((100, 100), seed=0, weighted=True, inside=0.4, across=0.4)
    before = graph.adjacency.toarray()
    after, again, other = (
        fairviz.repair(graph, fix="fairdrop", seed=seed).graph.adjacency.toarray()
        for seed in (1, 1, 2)
    )
    across = graph.membership[:, None] != graph.membership

    assert (after[across & (before > 0)] > 0).mean() == pytest.approx(0.66, abs=0.025)
    assert (after[~across & (before > 0)] > 0).mean() == pytest.approx(0.34, abs=0.025)
    assert ((after == before) | (after == 0)).all()
    assert (after == again).all()
    assert (after != other).any()


@pytest.mark.parametrize("sizes", [(8, 6), (6, 5, 4, 1)])
def test_crosswalk_follows_its_definition(sizes):
    graph = block_graph(sizes, seed=3, weighted=True, across=0.15)
    weights, groups = graph.adjacency.toarray(), graph.membership
    walk = weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-12)
    visits = sum(np.linalg.matrix_power(walk, steps) for steps in range(1, 6)) / 5
    closeness = 0.001 + (visits * (groups[:, None] != groups)).sum(axis=1)
    expected = np.zeros_like(weights)
    for node, row in enumerate(weights):
        sides = set(groups[row > 0])
        others = sides - {groups[node]}
        for side in sides:
            if side not in others:
                share = 0.5 if others else 1
            else:
                share = (1 if sides == others else 0.5) / len(others)
            pull = row * closeness**2 * (groups == side)
            expected[node] += share * pull / pull.sum()

    np.testing.assert_allclose(crosswalk_steps(graph.adjacency, groups).toarray(), expected)
    fixed = fairviz.repair(graph, fix="crosswalk").graph.adjacency.toarray()
    np.testing.assert_allclose(fixed, (expected + expected.T) / 2)


def test_crosswalk_gives_a_lone_link_across_half_of_its_nodes_steps():
    star = nx.star_graph(4)
    nx.set_node_attributes(star, dict(enumerate("aaaab")), "team")
    graph = fairviz.load(star, group="team")
    steps = crosswalk_steps(graph.adjacency, graph.membership).toarray()
    assert steps[0] == pytest.approx([0, 1 / 6, 1 / 6, 1 / 6, 1 / 2])

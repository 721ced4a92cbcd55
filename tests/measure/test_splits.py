from collections import Counter
from itertools import product

import networkx as nx
import numpy as np
import pytest
from scipy.stats import chisquare

import fairviz
from fairviz.graph.pairs import PossibleLinks, draw_pairs
from fairviz.measure.splits import make_split
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial
from tests.graphs import block_graph, block_network, follows, graph_of, two_mode


def as_set(pairs):
    return set(map(tuple, pairs.tolist()))


def test_a_fifth_is_held_out_and_nothing_is_in_both_halves():
    graph = block_graph((30, 25), seed=0, inside=0.3, weighted=True)
    split, original = make_split(graph, 0, 0), graph.adjacency.toarray()
    held = round(graph.edge_count / 5)

    assert (split.test.linked.sum(), (~split.test.linked).sum()) == (held, held)
    assert not as_set(split.train.pairs) & as_set(split.test.pairs)
    for half in (split.train, split.test):
        assert len(as_set(half.pairs)) == len(half.pairs)
        np.testing.assert_array_equal(original[tuple(half.pairs.T)] > 0, half.linked)
    original[tuple(split.test.pairs.T)] = original[tuple(split.test.pairs.T[::-1])] = 0
    np.testing.assert_array_equal(split.adjacency.toarray(), original)
    assert as_set(make_split(graph, 0, 1).test.pairs) != as_set(split.test.pairs)


def test_the_repair_of_a_split_knows_nothing_of_its_held_out_links():
    graph = block_graph((30, 25), seed=1, inside=0.3)
    training = make_split(graph, 0, 2).adjacency
    alone = fairviz.Graph(
        ids=graph.ids, groups=graph.groups, membership=graph.membership, adjacency=training
    )
    weights = Pipeline(graph).weights(Trial(Settings(lam=0.1), split=2))
    assert (weights != fairviz.repair(alone, lam=0.1).graph.adjacency).nnz == 0


def test_a_graph_without_structure_is_predicted_at_chance():
    # Were test links to leak into training, the AUC would be far above a half.
    graph = block_graph((100, 100), seed=2, inside=0.08, across=0.08)
    scores = fairviz.evaluate(graph, lam=0.1, splits=3)
    assert scores.before["auc"].mean == pytest.approx(0.5, abs=0.06)
    assert scores.after["auc"].mean == pytest.approx(0.5, abs=0.06)


def test_pairs_are_drawn_uniformly():
    random, nodes = np.random.default_rng(0), np.array([2, 3, 5, 7, 11, 13])
    counts = Counter(pair for _ in range(1500) for pair in as_set(draw_pairs(nodes, 4, random)))
    assert set(counts) == {(u, v) for u in nodes for v in nodes if u < v}
    assert chisquare(list(counts.values())).pvalue > 0.001


def test_a_group_of_one_is_evaluated_and_its_rb_is_undefined():
    network = block_network((25,), seed=0, inside=0.2)
    network.add_node(99, team="alone")
    network.add_edge(0, 99)
    scores = fairviz.evaluate(fairviz.Graph.from_networkx(network, group="team"), splits=12)
    assert scores.after["rb"].mean is None
    assert "only one node" in scores.after["rb"].reason
    assert 0 <= scores.after["auc"].low <= scores.after["auc"].high <= 1


@pytest.mark.parametrize(
    ("network", "message"),
    [
        (nx.path_graph(4), "too few to hold"),
        (nx.complete_graph(8), "too few to hold|linked to each"),
    ],
)
def test_too_few_links_or_gaps_get_a_message(network, message):
    graph = graph_of(network.edges, ("ab" * 4)[: len(network)])
    with pytest.raises(fairviz.FairvizError, match=message):
        fairviz.evaluate(graph)


def arcs(matrix):
    return set(zip(*(side.tolist() for side in matrix.nonzero()), strict=True))


@pytest.mark.parametrize("graph", [follows(30, across=0.1), two_mode(12, 9)], ids=repr)
def test_every_pair_that_could_be_a_link_is_drawn_once(graph):
    links = arcs(graph.adjacency)
    owners, reached = ({link[end] for link in links} for end in (0, 1))
    shown = reached if graph.item_count else reached | owners
    expected = {(u, v) for u, v in product(owners, shown) if u != v}
    possible, random = PossibleLinks(graph.adjacency, graph.kind), np.random.default_rng(0)
    assert sorted(map(tuple, possible.draw(10**6, random).tolist())) == sorted(expected)
    assert set(map(tuple, possible.draw_unlinked(10**6, random).tolist())) == expected - links


@pytest.mark.parametrize("graph", [follows(), two_mode()], ids=repr)
def test_a_split_holds_out_links_in_their_own_direction(graph):
    split, links = make_split(graph, 0, 0), arcs(graph.adjacency)
    held = set(map(tuple, split.test.pairs[split.test.linked].tolist()))
    assert arcs(split.adjacency) == links - held
    assert held < links and len(held) == round(len(links) / 5)
    absent = np.concatenate([split.test.pairs[~split.test.linked], split.degree_matched])
    assert not links & set(map(tuple, absent.tolist()))
    if graph.item_count:
        assert absent[:, 0].max() < graph.first_item <= absent[:, 1].min()

from dataclasses import replace
from itertools import product

import networkx as nx
import numpy as np
import pytest

from fairviz.graph.pairs import PossibleLinks
from fairviz.graph.views import isolated_count, positions
from fairviz.measure.splits import make_split
from tests.graphs import follows, two_mode


def arcs(matrix):
    return set(zip(*(side.tolist() for side in matrix.nonzero()), strict=True))


@pytest.mark.parametrize("seed", range(3))
def test_directed_assortativity_is_that_of_networkx(seed):
    graph = follows(seed=seed, across=0.02 + 0.1 * seed)
    network = nx.DiGraph(graph.adjacency)
    nx.set_node_attributes(network, dict(enumerate(graph.membership.tolist())), "group")
    assert graph.edge_count == network.number_of_edges()
    assert graph.assortativity == pytest.approx(
        nx.attribute_assortativity_coefficient(network, "group")
    )


def test_a_node_that_only_has_followers_is_not_isolated():
    assert isolated_count(follows()) == 0


def test_person_2_is_not_item_2():
    graph = two_mode(people=9, items=6)
    people, items = positions(graph)
    assert (people["2"], items["2"]) == (2, 11)
    assert graph.group_sizes == {"a": 6, "b": 3}
    assert graph.assortativity is None


def test_the_same_matrix_of_another_kind_has_another_digest():
    directed = follows()
    both_ways = replace(directed, adjacency=directed.adjacency + directed.adjacency.T)
    assert both_ways.digest != replace(both_ways, kind="undirected").digest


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

from dataclasses import replace

import networkx as nx
import pytest

from fairviz import FairvizError, Graph
from fairviz.graph.views import isolated_count, positions
from tests.graphs import follows, two_mode
from tests.io.helpers import network


def test_to_networkx_and_back():
    source = network()
    nx.set_edge_attributes(source, {(1, 2): "old"}, "kind")
    nx.set_node_attributes(source, {node: node % 2 for node in source}, "gender")
    graph = Graph.from_networkx(source, group="team")
    result = graph.to_networkx()
    assert result.edges["2", "1"] == {"weight": 1.5, "kind": "old"}
    assert result.nodes["5"] == {"team": "blue", "gender": "1"}
    assert Graph.from_networkx(result).digest == graph.digest


def test_from_networkx_takes_nothing_else():
    with pytest.raises(FairvizError, match="Expected a networkx graph, not str"):
        Graph.from_networkx("karate")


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

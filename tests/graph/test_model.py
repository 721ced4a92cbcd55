import networkx as nx
import pytest

from fairviz import FairvizError, Graph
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

"""The real networks, from their raw files."""

import pytest

from fairviz.io.summary import summarise
from fairviz.loading import load


@pytest.mark.parametrize(
    ("edges", "nodes", "group", "counts", "sizes", "assortativity"),
    [
        ("polblogs/polblogs.gml", None, "value", (1490, 16715, 266), [732, 758], 0.811),
        ("facebook/facebook_combined.txt", "facebook/node_genders.txt", None, (4035, 86703, 29),
         [1531, 2504], 0.088),
        ("dblp/author-author.csv", "dblp/countries.csv", None, (3980, 6585, 190),
         [25, 113, 866, 897, 2079], 0.835),
        ("deezer/edges.csv", "deezer/target.csv", None, (28281, 92752, 0), [12538, 15743], 0.030),
    ],
)  # fmt: skip
def test_real_network(real_data, edges, nodes, group, counts, sizes, assortativity):
    found = summarise(load(real_data / edges, nodes=nodes and real_data / nodes, group=group))
    assert (found["nodes"], found["edges"], found["isolated"]) == counts
    assert sorted(found["groups"].values()) == sizes
    assert found["assortativity"] == pytest.approx(assortativity, abs=5e-4)


@pytest.mark.parametrize(
    ("file", "nodes", "group", "arcs", "weight"),
    [
        ("polblogs/polblogs.gml", None, "value", 19_022, 19_022),
        ("copenhagen/sms.csv", "copenhagen/genders.csv", "female", 1_215, 23_069),
    ],
)
def test_real_directed_networks(real_data, file, nodes, group, arcs, weight):
    graph = load(real_data / file, nodes=nodes and real_data / nodes, group=group, kind="directed")
    assert (graph.edge_count, graph.adjacency.sum()) == (arcs, weight)

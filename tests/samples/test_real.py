import numpy as np
import pytest

from fairviz.samples import load_sample, real

CONTINENTS = {
    "North America": 2079,
    "Europe": 897,
    "Asia": 866,
    "Oceania": 113,
    "South America": 25,
}


@pytest.mark.parametrize(
    ("name", "group_by", "sizes", "edges", "isolated", "assortativity"),
    [
        ("polblogs", "leaning", {"liberal": 758, "conservative": 732}, 16_715, 266, 0.811),
        ("facebook", "gender", {"0": 2504, "1": 1531}, 86_703, 29, 0.088),
        ("dblp", "continent", CONTINENTS, 6585, 190, 0.835),
        ("deezer", "gender", {"0": 15_743, "1": 12_538}, 92_752, 0, 0.030),
        ("copenhagen", "gender", {"man": 614, "woman": 173}, 5854, 43, 0.107),
    ],
)
def test_counts(
    real_data, server, monkeypatch, name, group_by, sizes, edges, isolated, assortativity
):
    monkeypatch.setenv("FAIRVIZ_DATA", str(real_data))
    graph = load_sample(name.upper())
    assert (graph.name, graph.group_by, graph.group_sizes) == (name, group_by, sizes)
    assert graph.edge_count == edges
    assert set(graph.adjacency.data) == {1}
    assert np.count_nonzero(graph.adjacency.sum(axis=1) == 0) == isolated
    assert graph.assortativity == pytest.approx(assortativity, abs=5e-4)
    assert graph.attributes[group_by] == tuple(graph.groups[at] for at in graph.membership)
    assert server.requests == []


def test_a_network_arrives_by_download(real_data, server):
    for file in (real.DBLP.edges, real.DBLP.nodes):
        server.files[f"/{file.address}"] = (real_data / file.name).read_bytes()
    assert load_sample("dblp").group_sizes == load_sample("dblp").group_sizes == CONTINENTS
    assert len(server.requests) == 2

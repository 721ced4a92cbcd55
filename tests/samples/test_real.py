import networkx as nx
import numpy as np
import pandas as pd
import pytest

import fairviz
from fairviz.errors import FairvizError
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


def test_polblogs_keeps_its_directions_if_asked(real_data, monkeypatch):
    monkeypatch.setenv("FAIRVIZ_DATA", str(real_data))
    graph = fairviz.load("polblogs", kind="directed")
    assert (graph.name, graph.kind, graph.edge_count) == ("polblogs-directed", "directed", 19_022)
    assert graph.group_sizes == {"liberal": 758, "conservative": 732}
    assert graph.assortativity == pytest.approx(0.823, abs=5e-4)


def test_directions_raise_recall_on_polblogs_and_calibration_evens_them(real_data, monkeypatch):
    monkeypatch.setenv("FAIRVIZ_DATA", str(real_data))
    flat = fairviz.evaluate(load_sample("polblogs"), fix="none", splits=1)
    directed = fairviz.evaluate(load_sample("polblogs-directed"), fix="calibrated", splits=1)
    assert directed.before["recall_at_k"].mean > flat.before["recall_at_k"].mean
    cells = [cell.mean for cell in directed.groups[1].cells.values()]
    assert len(cells) == 4 and all(0.9 <= cell <= 1.11 for cell in cells)


def test_messages_are_counted_as_pandas_counts_them(real_data, monkeypatch):
    monkeypatch.setenv("FAIRVIZ_DATA", str(real_data))
    graph = load_sample("copenhagen-messages")
    log = pd.read_csv(real_data / "copenhagen/sms.csv", dtype=str)[["sender", "recipient"]]
    counts = log[log.isin(graph.ids).all(axis=1)].value_counts().to_dict()
    network = graph.to_networkx()
    assert nx.get_edge_attributes(network, "weight") == counts
    assert (graph.node_count, graph.edge_count, nx.number_of_isolates(network)) == (787, 1215, 251)
    flat = fairviz.load("copenhagen-messages", kind="undirected")
    assert (flat.kind, flat.edge_count) == ("undirected", network.to_undirected().size())


@pytest.mark.parametrize(
    ("name", "kind", "remedy"),
    [
        ("copenhagen", "directed", "polblogs-directed or copenhagen-messages"),
        ("polblogs", "two-mode", "job-board"),
        ("G1:seed=3", "directed", "polblogs-directed"),
        ("job-board", "undirected", "workplace"),
    ],
)
def test_a_kind_that_a_sample_cannot_have_is_refused_before_any_download(
    server, name, kind, remedy
):
    with pytest.raises(FairvizError, match=f"cannot be read as {kind}.* such as {remedy}"):
        fairviz.load(name, kind=kind)
    assert server.requests == []

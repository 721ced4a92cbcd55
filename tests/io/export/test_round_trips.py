from io import BytesIO
from zipfile import ZipFile

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given

from fairviz.graph.views import edge_list
from fairviz.io import read_graph
from fairviz.io.export import FORMATS, graph_bytes, write_graph
from fairviz.io.export.formula import unguard
from fairviz.samples import load_sample
from tests.io.export.graphs import AWKWARD, make_graph, repairs, seeded


def from_frames(edges, nodes):
    network = nx.from_pandas_edgelist(
        edges.assign(weight=edges["weight"].map(float)), edge_attr=True
    )
    network.add_nodes_from(nodes.set_index("id").to_dict("index").items())
    return network


def from_zip(file):
    with ZipFile(file) as archive:
        parts = [BytesIO(archive.read(name)) for name in ("edges.csv", "nodes.csv")]
    frames = (pd.read_csv(part, dtype=str, na_filter=False) for part in parts)
    return from_frames(*(frame.map(unguard).rename(columns=unguard) for frame in frames))


def from_xlsx(file):
    return from_frames(**pd.read_excel(file, sheet_name=None, dtype=object, na_filter=False))


OTHER_READERS = {
    "zip": from_zip,
    "xlsx": from_xlsx,
    "graphml": nx.read_graphml,
    "gexf": nx.read_gexf,
}


def read_back(graph, path, **options):
    path, *beside = write_graph(graph, path, **options)
    return read_graph(path, nodes=beside[0] if beside else None)


@pytest.mark.parametrize("format", OTHER_READERS)
@seeded
@given(case=repairs())
def test_networkx_reads_the_same_graph(format, case):
    original, repaired, nodes, edges = case
    network = OTHER_READERS[format](BytesIO(graph_bytes(repaired, format, original=original)))
    assert type(network) is nx.Graph
    assert nodes == {
        node: {name: str(value) for name, value in data.items() if value != ""}
        for node, data in network.nodes(data=True)
    }
    assert edges == {
        frozenset(ends): (data["weight"], data["kind"]) for *ends, data in network.edges(data=True)
    }


@pytest.mark.parametrize("format", FORMATS)
@seeded
@given(case=repairs())
def test_fairviz_reads_the_same_graph(tmp_path_factory, format, case):
    original, repaired, _, edges = case
    back = read_back(repaired, tmp_path_factory.getbasetemp() / f"trip.{format}", original=original)
    assert back.ids == repaired.ids
    assert back.digest == repaired.digest
    assert back.attributes == {**repaired.attributes, "group": repaired.attributes["side"]}
    ends = [frozenset(back.ids[at] for at in pair) for pair in edge_list(back.adjacency)[0]]
    assert back.edge_attributes == {"kind": tuple(edges[pair][1] for pair in ends)}


def test_a_node_called_id_does_not_hide_the_header(tmp_path):
    edges, nodes = tmp_path / "edges.csv", tmp_path / "nodes.csv"
    edges.write_text("source,target\nid,a\na,b\n")
    nodes.write_text("id,group,note\na,x,one\nid,y,two\nb,x,three\nc,z,id\n")
    assert set(read_graph(edges, nodes=nodes).ids) == {"id", "a", "b", "c"}


@pytest.mark.parametrize("format", FORMATS)
def test_all_awkward_ids_at_once(tmp_path, format):
    ids = [*AWKWARD, "7.0", "_x0041_", "nan", "a  b"]
    labels = {node: "ab"[at % 2] for at, node in enumerate(ids)}
    graph = make_graph(labels, {(node, ids[0]): 1 / at for at, node in enumerate(ids) if at})
    back = read_back(graph, tmp_path / f"all.{format}")
    assert (back.ids, back.digest) == (graph.ids, graph.digest)


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("name", ["workplace", "karate", "G5"])
def test_samples_read_back(tmp_path, format, name):
    graph = load_sample(name)
    back = read_back(graph, tmp_path / f"sample.{format}")
    assert back.digest == graph.digest
    assert back.attributes == {**graph.attributes, "group": graph.attributes[graph.group_by]}


@pytest.mark.parametrize("format", FORMATS)
def test_a_carriage_return_inside_an_id_reads_back(tmp_path, format):
    graph = make_graph({"a": "x", "cr\rlf": "y"}, {("a", "cr\rlf"): 1})
    assert read_back(graph, tmp_path / f"return.{format}").ids == graph.ids


def test_the_group_is_found_beside_a_column_that_could_be_one(tmp_path):
    attributes = {"protected": ("no", "no", "yes")}
    graph = make_graph({"a": "x", "b": "y", "c": "x"}, {("a", "b"): 1}, attributes=attributes)
    assert read_back(graph, tmp_path / "rival.zip").digest == graph.digest

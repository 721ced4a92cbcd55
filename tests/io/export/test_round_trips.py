from dataclasses import replace
from io import BytesIO
from zipfile import ZipFile

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

import fairviz
from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.graph.views import edge_list
from fairviz.io import read_graph
from fairviz.io.export import FORMATS, graph_bytes, write_graph
from fairviz.io.export.formula import unguard
from fairviz.samples import load_sample
from fairviz.samples.job_board import draw_job_board
from tests.graphs import follows, two_mode
from tests.io.export.graphs import AWKWARD, hostile_graphs, make_graph, repairs, seeded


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


def saved_and_loaded(graph, path):
    edges, *beside = fairviz.save(graph, path)
    return fairviz.load(edges, **dict(zip(("nodes", "items"), beside, strict=False)))


def facts(graph):
    return graph.kind, graph.ids, graph.all_groups, graph.item_categories, graph.digest


@pytest.mark.parametrize("format", FORMATS)
@settings(seeded, max_examples=15)
@given(graph=hostile_graphs())
def test_fairviz_reads_the_same_arcs_and_items(tmp_path_factory, format, graph):
    back = saved_and_loaded(graph, tmp_path_factory.getbasetemp() / f"kind.{format}")
    assert facts(back) == facts(graph)
    assert back.attributes["name"] == graph.attributes["name"]


@pytest.mark.parametrize("format", ["graphml", "gexf"])
@settings(seeded, max_examples=20)
@given(graph=hostile_graphs())
def test_networkx_reads_the_same_arcs_and_items(format, graph):
    network = getattr(nx, f"read_{format}")(BytesIO(graph_bytes(graph, format)))
    first, matrix = graph.first_item, graph.adjacency.toarray()
    nodes = [*graph.ids[:first], *(f"item:{item}" for item in graph.ids[first:])]
    assert (list(network), network.is_directed()) == (nodes, graph.kind == "directed")
    if graph.item_count:
        matrix = matrix + matrix.T
        sides = [side for _, side in network.nodes(data="bipartite")]
        assert sides == [0] * first + [1] * graph.item_count
    np.testing.assert_array_equal(nx.to_numpy_array(network), matrix)
    assert tuple(str(name) for _, name in network.nodes(data="name")) == graph.attributes["name"]


@pytest.mark.parametrize("format", FORMATS)
def test_the_repaired_job_board_reads_back(tmp_path, format, repaired_board):
    graph, back = (
        repaired_board.graph,
        saved_and_loaded(repaired_board, tmp_path / f"board.{format}"),
    )
    assert facts(back) == facts(graph)
    assert back.attributes.items() >= graph.attributes.items()
    assert back.edge_attributes.keys() == {"kind"}
    assert back.edge_attributes["kind"].count("added") == repaired_board.edges_added > 0
    # A second export has nothing that the first one lacks, but for the old marks of the edges.
    again = saved_and_loaded(back, tmp_path / f"again.{format}")
    assert (facts(again), again.attributes) == (facts(back), back.attributes)


@pytest.fixture(scope="module")
def repaired_board():
    return fairviz.repair(draw_job_board(size=40).graph(), lam=0)


def test_an_added_arc_is_told_from_the_original_that_runs_the_other_way():
    arcs = np.array([[0, 0, 0], [1, 0, 0], [0, 0, 0]])
    original = replace(follows(3), adjacency=arcs, edge_attributes={"since": ("May",)})
    repaired = replace(original, adjacency=arcs + 0.5 * arcs.T, edge_attributes={})
    assert graph_bytes(repaired, "csv", original=original).decode().splitlines() == [
        "source,target,weight,kind,graph_kind,since",
        "0,1,0.5,added,directed,",
        "1,0,1.0,original,directed,May",
    ]


def test_each_side_has_its_own_sheet_and_columns():
    graph = two_mode(6, 3, item_groups=())
    graph = replace(graph, attributes={"age": ("30",) * 6 + ("",) * 3, "group": ("x",) * 9})
    sheets = pd.read_excel(BytesIO(graph_bytes(graph, "xlsx")), sheet_name=None)
    assert {name: list(sheet) for name, sheet in sheets.items()} == {
        "edges": ["person", "item", "weight", "kind", "graph_kind"],
        "nodes": ["id", "group", "age", "input_group"],
        "items": ["id", "group", "category", "input_group"],
    }


@pytest.mark.parametrize("format", ["graphml", "gexf"])
def test_a_person_named_like_an_item_is_not_merged_with_it(tmp_path, format):
    graph = two_mode(6, 3, lean=20, item_groups=())
    graph = replace(graph, ids=(*graph.ids[:5], "item:2", *graph.ids[6:]))
    with pytest.raises(FairvizError, match=r"A person has the id 'item:2'.*Export as CSV"):
        graph_bytes(graph, format)
    assert facts(saved_and_loaded(graph, tmp_path / "apart.zip")) == facts(graph)


@pytest.mark.parametrize("format", ["graphml", "gexf"])
def test_a_bipartite_graph_that_was_read_as_undirected_stays_so(tmp_path, format):
    network = nx.complete_bipartite_graph(3, 3)
    nx.set_node_attributes(network, dict(enumerate("ababab")), "team")
    graph = fairviz.load(network, group="team")
    back = saved_and_loaded(graph, tmp_path / f"flat.{format}")
    assert (back.kind, facts(back)) == ("undirected", facts(graph))
    assert back.attributes["bipartite"] == tuple("000111")
    assert graph.doubts[0].code == "perhaps two modes"


@pytest.mark.parametrize("format", ["csv", "zip", "xlsx"])
@pytest.mark.parametrize("kind", ["directed", "two-mode"])
@pytest.mark.parametrize("ids", [("a\tb", "id"), ("1e3", "id"), ("item", "two-mode")])
def test_ids_and_columns_that_are_words_of_the_export(tmp_path, format, kind, ids):
    items = ids if kind == "two-mode" else ()
    adjacency = np.zeros((2 + len(items),) * 2)
    adjacency[0, -1] = adjacency[1, -2] = 1
    graph = Graph(
        ids=ids + items,
        groups=("a", "b"),
        membership=np.array([0, 1] + [2] * len(items)),
        adjacency=adjacency,
        edge_attributes={"item_type": ("new", "used")},
        kind=kind,
        item_count=len(items),
    )
    back = saved_and_loaded(graph, tmp_path / f"words.{format}")
    assert facts(back) == facts(graph)
    assert back.edge_attributes["item_type"] == ("new", "used")

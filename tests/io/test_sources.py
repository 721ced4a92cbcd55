"""Python objects, paths and the command line."""

import io
import json
from dataclasses import replace

import click
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from scipy import sparse

from fairviz import Graph
from fairviz.cli.graph_input import graph_input, reading_words
from fairviz.cli.inspect import inspect
from fairviz.errors import FairvizError
from fairviz.io import ReadOptions
from fairviz.io.option_words import command_words
from fairviz.loading import load, load_planned
from tests import graphs
from tests.io.helpers import (
    EDGE_CSV,
    EDGES,
    GROUPS,
    NODE_CSV,
    TEAMS,
    WEIGHTED,
    edges_of,
    groups_of,
    links_of,
    network,
    of_items,
    read,
)
from tests.io.ratings import (
    ITEMS,
    RATERS,
    RATING_MATRIX,
    RATINGS,
    SEX,
    TWO_MODE,
    bipartite,
    rating_rows,
    with_items,
)

FRAME = pd.DataFrame(EDGES, columns=["source", "target", "weight"])
PEOPLE = pd.DataFrame({"id": list(TEAMS), "team": list(TEAMS.values())})
SOURCES = {
    "networkx": (network(), None),
    "directed multigraph": (nx.MultiDiGraph(network()), None),
    "frames": (FRAME, PEOPLE),
    "shuffled frames of floats": (FRAME.astype(float)[::-1], PEOPLE[::-1]),
    "ids in the index": (FRAME.set_index(["source", "target"]), PEOPLE.set_index("id")),
    "unnamed columns": (pd.DataFrame(EDGES), pd.Series(TEAMS)),
    "adjacency frame": (nx.to_pandas_adjacency(network()), TEAMS),
    "sparse matrix": (nx.to_scipy_sparse_array(network()), PEOPLE),
    "array of edges": (np.array(EDGES), TEAMS),
    "list": (EDGES, {node: {"team": team} for node, team in TEAMS.items()}),
    "text": (EDGE_CSV, NODE_CSV),
}


@pytest.mark.parametrize("form", SOURCES)
def test_source(form):
    source, nodes = SOURCES[form]
    graph = load(source, nodes=nodes)
    assert (edges_of(graph), groups_of(graph)) == (WEIGHTED, GROUPS)


@pytest.mark.parametrize("kind", [list, np.array, pd.Series, lambda g: pd.DataFrame({"g": g})])
def test_a_matrix_takes_groups_in_order(kind):
    matrix = np.array([[0, 2, 0], [0, 0, 1], [0, 3, 0]])
    graph = load(matrix, nodes=kind([1, 0, 0]))
    assert edges_of(graph) == {("0", "1"): 2, ("1", "2"): 3}
    assert groups_of(graph) == {"0": "1", "1": "0", "2": "0"}
    assert matrix[1, 2] == 1


def test_open_files():
    graph = load(io.BytesIO(EDGE_CSV.encode()), nodes=io.StringIO(NODE_CSV))
    assert edges_of(graph) == WEIGHTED


def test_long_ids_in_a_frame_keep_their_digits():
    a, b = 123456789012345678, 123456789012345679
    frame = pd.DataFrame({"source": [a], "target": [b], "weight": [0.5]})
    assert load(frame, nodes={a: "x", b: "y"}).ids == (str(a), str(b))


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (nx.Graph([(1, "1")]), "both '1' as text"),
        (nx.Graph(), "no edges"),
        (np.ones((4, 5, 2)), "no adjacency matrix"),
        (np.full((4, 4), np.nan), "NaN"),
        (-np.ones((4, 4)), "negative"),
        (pd.DataFrame(), "empty"),
        (42, "int"),
        ("no-such.csv", "no such file or sample"),
        ("x" * 5000, "no such file or sample"),
        (".", "folder"),
    ],
    ids=range(10),
)
def test_unusable_source(source, message):
    with pytest.raises(FairvizError, match=message):
        load(source)


def test_a_file_wins_over_a_sample(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert load("karate").node_count == 34
    (tmp_path / "karate").write_text("source,target,g1,g2\n1,2,x,y\n")
    assert load("karate").node_count == 2


def test_inspect_keeps_notes_off_standard_output():
    text = "source,target,g1,g2\n1,2,x,y\n2,2,y,y\n2,3,y,\x1b[2J\n"
    result = CliRunner().invoke(inspect, ["-", "--json"], input=text)
    assert json.loads(result.stdout)["edges"] == 2
    assert "Dropped 1 loop" in result.stderr
    report = CliRunner().invoke(inspect, ["-"], input=text, color=True).stdout
    assert "3 (0 isolated)" in report
    assert "\x1b" not in report


@pytest.mark.parametrize(
    "options",
    [
        ReadOptions(group=("a=b", "team"), bands={"a=b": (2.5, 7)}, weight=False, merge_below=2),
        ReadOptions(
            bands={"a=b": 2},
            source_column="target",
            target_column="source",
            id="id",
            header=True,
            nodes_header=True,
            skip_rows=0,
            separator=",",
            decimal=".",
            encoding="cp1252",
            layout="edges",
            weight="weight",
            keep_unknown=True,
        ),
        ReadOptions(group=("team",), merge={"red": "x=y"}, missing=("",)),
    ],
)
def test_options_come_back_from_their_words(tmp_path, options):
    edges, nodes = tmp_path / "e.csv", tmp_path / "n.csv"
    edges.write_text(EDGE_CSV)
    PEOPLE.assign(**{"a=b": range(8)}).to_csv(nodes, index=False)
    words = command_words(str(edges), str(nodes), options)

    @click.command()
    @graph_input
    def command(graph):
        return graph.digest, reading_words()

    graph, plan = load_planned(edges, nodes, options)
    planned = command_words(str(edges), str(nodes), plan.options)
    for given in (words, planned):
        assert command.main(list(given), standalone_mode=False) == (graph.digest, planned)


def array_bytes(array, save=np.save):
    save(content := io.BytesIO(), array)
    return content.getvalue()


FRAME = pd.DataFrame(RATINGS, columns=["user", "item", "rating"])
PIVOT = FRAME.pivot(index="user", columns="item", values="rating")
PAJEK = "*Vertices 11 4\n*Edges\n" + rating_rows("{p} {j} {r}")
TWO_SIDED = {
    "networkx": lambda: load(bipartite()),
    "GraphML": lambda: read("\n".join(nx.generate_graphml(bipartite()))),
    "GEXF": lambda: read("\n".join(nx.generate_gexf(bipartite()))),
    "node-link": lambda: read(json.dumps(nx.node_link_data(bipartite(), edges="links"))),
    "Pajek, all described": lambda: read(PAJEK, "*Vertices 11\n1\n1\n2\n2\n" + "3\n" * 7),
    "Pajek, people described": lambda: read(PAJEK, RATERS),
    "array": lambda: load(RATING_MATRIX, nodes=list("ffmm")),
    "items by people": lambda: load(sparse.csr_array(RATING_MATRIX.T), nodes=list("ffmm")),
    "frame": lambda: load(FRAME, nodes=SEX),
    "pivot": lambda: load(PIVOT, nodes=SEX),
    "pivot as text": lambda: read(PIVOT.to_csv(), RATERS, kind="two-mode"),
    "bare text": lambda: read(
        "\n".join(" ".join(map(str, row)) for row in RATING_MATRIX), "f\nf\nm\nm\n", kind="two-mode"
    ),
    "npz": lambda: read(
        array_bytes(sparse.csr_array(RATING_MATRIX), sparse.save_npz), "f\nf\nm\nm\n"
    ),
    "npy": lambda: read(array_bytes(RATING_MATRIX), "f\nf\nm\nm\n", name="m.npy", kind="two-mode"),
}


@pytest.mark.parametrize("form", TWO_SIDED)
def test_sources_with_two_sides(form):
    graph = TWO_SIDED[form]()
    assert (graph.kind, graph.first_item) == ("two-mode", 4)
    assert graph.adjacency.toarray()[:4, 4:].tolist() == RATING_MATRIX.tolist()
    assert graph.membership[:4].tolist() == [0, 0, 1, 1]


@pytest.mark.parametrize(
    "make", [graphs.follows, graphs.two_mode, lambda: with_items(item_group="studio")]
)
def test_networkx_and_regrouping_keep_the_kind_and_the_items(make):
    graph = make()
    assert graph.to_networkx().is_directed() == (graph.kind == "directed")
    assert graph.to_networkx().number_of_nodes() == graph.node_count
    for again in (Graph.from_networkx(graph.to_networkx()), load(graph, group=graph.group_by)):
        assert links_of(again) == links_of(graph)
        assert (again.kind, set(again.item_groups)) == (graph.kind, set(graph.item_groups))
        assert again.item_categories == graph.item_categories


def test_regrouping_changes_only_the_people():
    graph = replace(with_items(item_group="studio"), notes=())
    again = load(graph, nodes={1: "old", 2: "young", 3: "old", 4: "young"}, group="group")
    assert again.membership.tolist() == [0, 1, 0, 1, *graph.membership[4:]]
    assert of_items(again, "name") == of_items(graph, "name")


def test_inspect_counts_people_and_items(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {"r.csv": TWO_MODE["named"][0], "p.csv": RATERS, "i.csv": ITEMS}.items():
        (tmp_path / name).write_text(text)
    words = ["r.csv", "--nodes", "p.csv", "--items", "i.csv", "--item-group", "studio"]
    found = json.loads(CliRunner().invoke(inspect, [*words, "--json"]).stdout)
    assert [found[key] for key in ("kind", "people", "items", "edges")] == ["two-mode", 4, 8, 12]
    assert found["item_groups"] == {"big": 4, "small": 3, "unknown": 1}
    assert (found["isolated"], found["assortativity"]) == (1, None)
    assert "4 people and 8 items" in CliRunner().invoke(inspect, words).stdout

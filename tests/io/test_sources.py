"""Python objects, paths and the command line."""

import io
import json

import click
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from fairviz.cli.graph_input import graph_input, reading_words
from fairviz.cli.inspect import inspect
from fairviz.errors import FairvizError
from fairviz.io import ReadOptions
from fairviz.io.option_words import command_words
from fairviz.loading import load, load_planned
from tests.io.helpers import (
    EDGE_CSV,
    EDGES,
    GROUPS,
    NODE_CSV,
    TEAMS,
    WEIGHTED,
    edges_of,
    groups_of,
    network,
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

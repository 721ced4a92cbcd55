"""Directed and two-mode graphs come back the same from every format."""

from dataclasses import replace
from io import BytesIO

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import fairviz
from fairviz.errors import FairvizError
from fairviz.graph import Graph, canonical_key
from fairviz.io.export import FORMATS, graph_bytes
from fairviz.samples.job_board import draw_job_board
from tests.graphs import follows, two_mode
from tests.io.export.graphs import AWKWARD, GROUPS, seeded
from tests.io.helpers import on_terminal

TEXTS = [*AWKWARD, "2", "item:", "item:item:9", "item:x", "person", "item", "items"]


def names(among, least, most):
    found = st.lists(st.sampled_from(among), min_size=least, max_size=most, unique=True)
    return found.map(lambda texts: tuple(sorted(texts, key=canonical_key)))


@st.composite
def hostile_graphs(draw):
    """Few links, so that there are nodes without any, and ids that both sides have."""
    people, groups = draw(names(TEXTS, 3, 6)), draw(names(GROUPS, 2, 2))
    membership, fields, items = [at % 2 for at in range(len(people))], {"kind": "directed"}, ()
    pairs = [(a, b) for a in range(len(people)) for b in range(len(people)) if a != b]
    if draw(st.booleans()):
        items = tuple(sorted({people[0], *draw(names(TEXTS, 2, 4))}, key=canonical_key))
        item_groups = draw(names(GROUPS, 0, 2))
        membership += [2 + at % max(len(item_groups), 1) for at in range(len(items))]
        pairs = [(a, len(people) + b) for a in range(len(people)) for b in range(len(items))]
        categories = tuple(draw(names(TEXTS, 0, 2)) for _ in items)
        fields = {
            "kind": "two-mode",
            "item_count": len(items),
            "item_groups": item_groups,
            "item_categories": categories if any(categories) else (),
        }
    adjacency = np.zeros((len(membership),) * 2)
    for pair in draw(st.lists(st.sampled_from(pairs), min_size=1, max_size=8)):
        adjacency[pair] = draw(st.floats(1e-12, 1e12) | st.just(1.0))
    return Graph(
        ids=people + items,
        groups=groups,
        membership=np.array(membership),
        adjacency=sparse.csr_array(adjacency),
        attributes={"name": tuple(draw(st.sampled_from(TEXTS)) for _ in membership)},
        **fields,
    )


def read_back(graph, path):
    edges, *beside = fairviz.save(graph, path)
    return fairviz.load(edges, **dict(zip(("nodes", "items"), beside, strict=False)))


def facts(graph):
    return graph.kind, graph.ids, graph.all_groups, graph.item_categories, graph.digest


@pytest.mark.parametrize("format", FORMATS)
@settings(seeded, max_examples=15)
@given(graph=hostile_graphs())
def test_fairviz_reads_the_same_graph(tmp_path_factory, format, graph):
    back = read_back(graph, tmp_path_factory.getbasetemp() / f"kind.{format}")
    assert facts(back) == facts(graph)
    assert back.attributes["name"] == graph.attributes["name"]


@pytest.mark.parametrize("format", ["graphml", "gexf"])
@settings(seeded, max_examples=20)
@given(graph=hostile_graphs())
def test_networkx_reads_the_same_graph(format, graph):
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
    graph, back = repaired_board.graph, read_back(repaired_board, tmp_path / f"board.{format}")
    assert facts(back) == facts(graph)
    assert back.attributes.items() >= graph.attributes.items()
    assert back.edge_attributes.keys() == {"kind"}
    assert back.edge_attributes["kind"].count("added") == repaired_board.edges_added > 0
    # A second export has nothing that the first one lacks, but for the old marks of the edges.
    again = read_back(back, tmp_path / f"again.{format}")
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
    assert facts(read_back(graph, tmp_path / "apart.zip")) == facts(graph)


@pytest.mark.parametrize("format", ["graphml", "gexf"])
def test_a_bipartite_graph_that_was_read_as_undirected_stays_so(tmp_path, format):
    network = nx.complete_bipartite_graph(3, 3)
    nx.set_node_attributes(network, dict(enumerate("ababab")), "team")
    graph = fairviz.load(network, group="team")
    back = read_back(graph, tmp_path / f"flat.{format}")
    assert (back.kind, facts(back)) == ("undirected", facts(graph))
    assert back.attributes["bipartite"] == tuple("000111")
    assert "set --kind to two-mode" in on_terminal(graph.doubts[0])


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
    back = read_back(graph, tmp_path / f"words.{format}")
    assert facts(back) == facts(graph)
    assert back.edge_attributes["item_type"] == ("new", "used")

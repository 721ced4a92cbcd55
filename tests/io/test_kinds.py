"""Directed and two-mode input: each form gives the graph that was worked out by hand."""

import io
import json
from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from scipy import sparse

from fairviz import Graph, load
from fairviz.cli.inspect import inspect
from fairviz.graph.views import edge_list
from tests import graphs
from tests.io.helpers import (
    NODE_CSV,
    document,
    network,
    noted,
    read,
    refused,
    workbook,
    zipped,
)

# Person 2 and item 2 are different things, and item 7 has no person of its number.
RATINGS = [
    (1, 1, 5), (1, 2, 3), (1, 7, 1), (2, 2, 4), (2, 3, 2), (2, 6, 2),
    (3, 1, 1), (3, 5, 5), (3, 6, 4), (4, 2, 2), (4, 4, 3), (4, 7, 5),
]  # fmt: skip
HAS = {(str(person), str(item)): float(stars) for person, item, stars in RATINGS}
SEX = {1: "f", 2: "f", 3: "m", 4: "m"}
PEOPLE = "id,sex\n1,f\n2,f\n3,m\n4,m\n"
ITEMS = (
    "id,title,genres,studio\n1,Up,Comedy|Family,big\n2,Heat,Crime,big\n3,Big,Comedy,small\n"
    "4,Ran,War|Drama,\n5,Elf,Family,big\n6,Pi,Drama,small\n7,Her,,small\n8,Jaws,Horror,big\n"
)
MATRIX = np.zeros((4, 7), dtype=int)
for person, item, stars in RATINGS:
    MATRIX[person - 1, item - 1] = stars
ARCS = "source,target\n1,2\n2,1\n1,5\n5,6\n6,5\n7,1\n3,4\n8,4\n"


def rows(pattern):
    return "".join(
        pattern.format(p=p, i=i, r=r, s=SEX[p], j=i + 4, t=1_600_000_000 + 977 * p * i) + "\n"
        for p, i, r in RATINGS
    )


def links(graph):
    pairs, weights = edge_list(graph.adjacency, graph.kind)
    return {(graph.ids[a], graph.ids[b]): w for (a, b), w in zip(pairs, weights, strict=True)}


def of_items(graph, column):
    return list(graph.attributes[column][graph.first_item :])


def bipartite():
    found = nx.Graph()
    found.add_nodes_from((f"i{item}", {"bipartite": 1}) for item in range(1, 8))
    found.add_nodes_from((f"p{p}", {"bipartite": 0, "sex": sex}) for p, sex in SEX.items())
    found.add_weighted_edges_from((f"p{p}", f"i{i}", r) for p, i, r in RATINGS)
    return found


def test_a_directed_graph_keeps_each_arc():
    graph = read(ARCS, NODE_CSV, kind="directed")
    assert links(graph) == {tuple(line.split(",")): 1 for line in ARCS.split()[1:]}
    assert graph.examples[0] == "Line 2: 1 (red) follows 2 (red)."


def test_arcs_are_undirected_unless_asked_with_a_note():
    graph = read(ARCS, NODE_CSV)
    assert (graph.kind, graph.edge_count) == ("undirected", 6)
    assert noted(graph, "Of 6 linked pairs, 4 go in one direction only")
    assert not noted(read(ARCS, NODE_CSV, kind="undirected"), "--kind")
    assert not noted(read("source,target\n1,2\n1,5\n5,6\n", NODE_CSV), "--kind")


def test_an_undirected_file_gives_both_arcs():
    graph = load(network(), kind="directed")
    assert (graph.adjacency != load(network()).adjacency).nnz == 0
    assert graph.edge_count == 20
    assert "both nodes follow each other" in graph.doubts[0]


def test_messages_are_counted_and_their_times_are_no_weights():
    log = "time,sender,recipient\n10,1,5\n20,1,5\n30,5,1\n40,1,5\n50,2,6\n"
    assert links(read(log, NODE_CSV, kind="directed")) == {
        ("1", "5"): 3, ("5", "1"): 1, ("2", "6"): 1,
    }  # fmt: skip
    assert set(links(read(log, NODE_CSV, kind="directed", weight=False)).values()) == {1}


def test_a_rating_stays_no_weight_of_an_undirected_graph():
    text = "source,target,rating\n1,5,4\n2,6,-3\n"
    assert set(links(read(text, NODE_CSV)).values()) == {1}


TWO_MODE = {
    "named": ("userId,movieId,rating,timestamp\n" + rows("{p},{i},{r},{t}"), PEOPLE),
    "RecBole": (
        "user_id:token\titem_id:token\trating:float\n" + rows("{p}\t{i}\t{r}"),
        PEOPLE.replace("id,sex", "user_id:token,sex:token"),
    ),
    "no header": (rows("{p}\t{i}\t{r}\t{t}"), PEOPLE.replace(",", "|")),
    "people second": (rows("{i} {p} {r}"), PEOPLE),
    "item first": ("film,viewer,stars\n" + rows("{i},{p},{r}"), PEOPLE),
    "values first": ("time,rating,film,user\n" + rows("{t},{r},{i},{p}"), PEOPLE),
    "ids with a point": ("user,item,rating\n" + rows("{p}.0,{i}.0,{r}"), PEOPLE),
    "one table": ("user,item,rating,sex\n" + rows("{p},{i},{r},{s}"), None),
    "KONECT": ("% bip posweighted\n" + rows("{p} {i} {r}"), PEOPLE),
    "Matrix Market": (
        "%%MatrixMarket matrix coordinate integer general\n4 7 12\n" + rows("{p} {i} {r}"),
        PEOPLE,
    ),
}


@pytest.mark.parametrize("form", TWO_MODE)
def test_two_modes_are_found(form):
    graph = read(*TWO_MODE[form])
    assert (graph.kind, graph.first_item, graph.item_count) == ("two-mode", 4, 7)
    assert links(graph) == HAS
    assert graph.membership.tolist() == [0, 0, 1, 1] + [2] * 7


def saved(array, save=np.save):
    save(content := io.BytesIO(), array)
    return content.getvalue()


FRAME = pd.DataFrame(RATINGS, columns=["user", "item", "rating"])
PIVOT = FRAME.pivot(index="user", columns="item", values="rating")
PAJEK = "*Vertices 11 4\n*Edges\n" + rows("{p} {j} {r}")
SOURCES = {
    "networkx": lambda: load(bipartite()),
    "GraphML": lambda: read("\n".join(nx.generate_graphml(bipartite()))),
    "GEXF": lambda: read("\n".join(nx.generate_gexf(bipartite()))),
    "node-link": lambda: read(json.dumps(nx.node_link_data(bipartite(), edges="links"))),
    "Pajek, all described": lambda: read(PAJEK, "*Vertices 11\n1\n1\n2\n2\n" + "3\n" * 7),
    "Pajek, people described": lambda: read(PAJEK, PEOPLE),
    "array": lambda: load(MATRIX, nodes=list("ffmm")),
    "items by people": lambda: load(sparse.csr_array(MATRIX.T), nodes=list("ffmm")),
    "frame": lambda: load(FRAME, nodes=SEX),
    "pivot": lambda: load(PIVOT, nodes=SEX),
    "pivot as text": lambda: read(PIVOT.to_csv(), PEOPLE, kind="two-mode"),
    "bare text": lambda: read(
        "\n".join(" ".join(map(str, row)) for row in MATRIX), "f\nf\nm\nm\n", kind="two-mode"
    ),
    "npz": lambda: read(saved(sparse.csr_array(MATRIX), sparse.save_npz), "f\nf\nm\nm\n"),
    "npy": lambda: read(saved(MATRIX), "f\nf\nm\nm\n", name="m.npy", kind="two-mode"),
}


@pytest.mark.parametrize("form", SOURCES)
def test_sources_with_two_sides(form):
    graph = SOURCES[form]()
    assert (graph.kind, graph.first_item) == ("two-mode", 4)
    assert graph.adjacency.toarray()[:4, 4:].tolist() == MATRIX.tolist()
    assert graph.membership[:4].tolist() == [0, 0, 1, 1]


def test_a_table_of_zeros_and_ones_is_a_matrix_and_a_nearly_square_one_is_a_question():
    text = "\n".join(",".join(map(str, row)) for row in np.sign(MATRIX))
    assert (
        read(text, "f\nf\nm\nm\n").adjacency.toarray()[:4, 4:].tolist() == np.sign(MATRIX).tolist()
    )
    with refused("--kind"):
        read("0,1,1,0,0,1,0,0\n1,0,0,1,0,0,1,1\n" * 4 + "0,0,1,0,0,0,0,1\n", NODE_CSV)


def test_a_square_matrix_has_two_modes_on_request():
    graph = load(np.eye(4), nodes=list("ffmm"), kind="two-mode")
    assert links(graph) == {(str(at), str(at)): 1 for at in range(4)}


def test_sides_that_are_the_groups_stay_one_kind_of_node():
    assert load(bipartite(), group="bipartite").kind == "undirected"
    assert load(nx.davis_southern_women_graph()).group_sizes == {"0": 18, "1": 14}


def test_a_friend_beside_a_club_is_one_kind_of_node():
    text = "student,club,friend\nAl,chess,Bo\nBo,chess,Cy\nCy,golf,Di\nDi,golf,Al\nAl,chess,Cy\n"
    graph = read(text, "id,sex\nAl,m\nBo,m\nCy,f\nDi,f\n")
    assert (graph.kind, graph.edge_count) == ("undirected", 5)


@pytest.mark.parametrize(
    "text",
    ["customer,business\n1,Bo\nBo,Cy\n2,Di\n", "user,item_owner\n" + rows("{p},{i}")],
    ids=["a name on both sides", "no plain header"],
)
def test_ends_that_may_be_the_same_nodes_are_a_question(text):
    with refused("set --kind two-mode"):
        read(text, PEOPLE)


def with_items(items=ITEMS, **options):
    return read(*TWO_MODE["named"], items=document("films.csv", items), **options)


def test_items_have_names_categories_and_groups():
    graph = with_items(item_group="studio")
    assert of_items(graph, "name")[:2] == ["Up", "Heat"]
    assert graph.item_categories[:2] == (("Comedy", "Family"), ("Crime",))
    assert graph.item_categories[6] == ()
    assert graph.item_groups == ("big", "small", "unknown")
    assert graph.membership[4:].tolist() == [2, 2, 3, 4, 2, 3, 3, 2]
    assert noted(graph, "Put 1 item with no group ('4')")
    assert links(graph) == HAS
    assert with_items(item_category="none").item_categories == ()


@pytest.mark.parametrize(
    ("header", "cells", "first"),
    [
        ("class:token_seq", ["War Drama", "Crime"], ("War", "Drama")),
        ("genre", ["War Drama", "War", "Drama", "Drama War"], ("War", "Drama")),
        ("genre", ["War; Drama", "Crime"], ("War", "Drama")),
        ("sector", ["Data Science", "Data Entry", "Food Science", "Food Entry"], ("Data Science",)),
    ],
)
def test_what_parts_the_categories(header, cells, first):
    table = "".join(f"{item + 1},{cells[item % len(cells)]}\n" for item in range(7))
    assert with_items(f"id,{header}\n{table}").item_categories[0] == first


def test_a_sheet_or_file_called_items_is_found():
    tables = {"ratings": TWO_MODE["named"][0], "nodes": PEOPLE, "items": ITEMS}
    sheets = {name: [row.split(",") for row in text.split()] for name, text in tables.items()}
    files = {f"{name}.csv": text for name, text in tables.items()}
    for graph in (read(workbook(sheets), name="a.xlsx"), read(zipped(files), name="a.zip")):
        assert graph.digest == with_items().digest
        assert graph.item_categories == with_items().item_categories


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: with_items(kind="directed"), "no items for --items"),
        (lambda: with_items("id,title\na,Up\nb,Heat\n"), "share no node id.*table for --items"),
        (lambda: with_items(item_group="price"), "Set --item-group to one of"),
        (lambda: read(ARCS, NODE_CSV, item_group="team"), "no items for --item-group"),
        (lambda: load(network(), kind="two-mode"), "'bipartite'"),
        (lambda: load(with_items(), kind="undirected"), "people to items"),
        (lambda: load(MATRIX, nodes=list("ffmm"), kind="directed"), "people to items"),
        (lambda: read("user,item,rating\n1,1,-2\n", PEOPLE), "weight -2 .* negative"),
    ],
)
def test_refusals(attempt, words):
    with refused(words):
        attempt()


@pytest.mark.parametrize(
    "make", [graphs.follows, graphs.two_mode, lambda: with_items(item_group="studio")]
)
def test_networkx_and_regrouping_keep_the_kind_and_the_items(make):
    graph = make()
    assert graph.to_networkx().is_directed() == (graph.kind == "directed")
    assert graph.to_networkx().number_of_nodes() == graph.node_count
    for again in (Graph.from_networkx(graph.to_networkx()), load(graph, group=graph.group_by)):
        assert links(again) == links(graph)
        assert (again.kind, set(again.item_groups)) == (graph.kind, set(graph.item_groups))
        assert again.item_categories == graph.item_categories


def test_regrouping_changes_only_the_people():
    graph = replace(with_items(item_group="studio"), notes=())
    again = load(graph, nodes={1: "old", 2: "young", 3: "old", 4: "young"}, group="group")
    assert again.membership.tolist() == [0, 1, 0, 1, *graph.membership[4:]]
    assert of_items(again, "name") == of_items(graph, "name")


def test_inspect(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {"r.csv": TWO_MODE["named"][0], "p.csv": PEOPLE, "i.csv": ITEMS}.items():
        (tmp_path / name).write_text(text)
    words = ["r.csv", "--nodes", "p.csv", "--items", "i.csv", "--item-group", "studio"]
    found = json.loads(CliRunner().invoke(inspect, [*words, "--json"]).stdout)
    assert [found[key] for key in ("kind", "people", "items", "edges")] == ["two-mode", 4, 8, 12]
    assert found["item_groups"] == {"big": 4, "small": 3, "unknown": 1}
    assert (found["isolated"], found["assortativity"]) == (1, None)
    assert "4 people and 8 items" in CliRunner().invoke(inspect, words).stdout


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

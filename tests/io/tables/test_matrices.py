"""Adjacency matrices as people save them."""

import networkx as nx
import pandas as pd
import pytest

from tests.io.helpers import (
    GROUPS,
    NODE_CSV,
    WEIGHTED,
    edges_of,
    groups_of,
    network,
    read,
    refused,
)


def matrix_frame():
    return nx.to_pandas_adjacency(network())


MATRICES = {
    "labels": lambda m: m.to_csv(),
    "corner": lambda m: m.to_csv(index_label="name"),
    "no corner, as in R": lambda m: m.to_csv(sep=" ", index_label=False),
    "column labels": lambda m: m.to_csv(index=False),
    "row labels": lambda m: m.to_csv(header=False),
    "no labels": lambda m: m.to_csv(index=False, header=False, sep="\t"),
    "European": lambda m: "Contacts\n" + m.to_csv(sep=";", decimal=","),
    "labels at the right": lambda m: m.assign(**{"": m.index}).to_csv(index=False),
    "another order": lambda m: m[m.columns[::-1]].to_csv(),
    "triangle": lambda m: m.where(m.index.values[:, None] > m.columns.values).to_csv(),
    "totals": lambda m: m.assign(Total=m.sum()).T.assign(Total=9).to_csv(),
    "marked diagonal": lambda m: (
        m.astype(object).mask(m.index.values[:, None] == m.columns.values, "x").to_csv()
    ),
}


@pytest.mark.parametrize("form", MATRICES)
def test_matrix(form):
    graph = read(MATRICES[form](matrix_frame()), NODE_CSV)
    assert (edges_of(graph), groups_of(graph)) == (WEIGHTED, GROUPS)


def test_matrix_with_the_groups_beside_it():
    graph = read(matrix_frame().assign(team=list(GROUPS.values())).to_csv())
    assert (edges_of(graph), groups_of(graph)) == (WEIGHTED, GROUPS)


def test_unlabelled_matrix_takes_its_names_from_the_rows_of_the_node_table():
    graph = read("0 1 0\n1 0 2\n0 2 0\n", "name,g\nZoe,x\nAnn,y\nBob,y\n")
    assert edges_of(graph) == {("Ann", "Zoe"): 1, ("Ann", "Bob"): 2}


def test_three_weighted_edges_are_no_matrix():
    graph = read("1 2 3\n2 3 5\n3 1 2\n", "id,g\n1,x\n2,y\n3,y\n")
    assert edges_of(graph) == {("1", "2"): 3, ("2", "3"): 5, ("1", "3"): 2}
    with refused("--layout"):
        read("0 1 2\n2 0 1\n1 2 0\n", "id,g\n0,x\n1,y\n2,y\n")


def test_two_mode_matrix_on_request():
    graph = read(",p,q,r\na,1,0,2\nb,0,1,0\n", "a,x\nb,y\np,x\nq,y\nr,y\n", layout="matrix")
    assert edges_of(graph) == {("a", "p"): 1, ("a", "r"): 2, ("b", "q"): 1}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[: text.index("\n8,")], "no row for '8'"),
        (lambda text: text.replace("\n8,", "\n9,"), "no column for '9'"),
        (lambda text: text.replace("\n3,2.0,", "\n3,"), "line 4: the row has 7 values"),
        (lambda text: text.replace("0.25", "?"), "line 8: the entry '\\?'"),
    ],
)
def test_damaged_matrix(change, message):
    with refused(message):
        read(change(matrix_frame().to_csv(lineterminator="\n")), NODE_CSV)


CLUBS = pd.DataFrame(
    {club: [n * at % 4 for n in range(1, 9)] for at, club in enumerate(["go", "judo", "choir"], 1)}
).assign(person=range(1, 9))


@pytest.mark.parametrize("options", [{}, {"source_column": "person", "header": True}])
def test_the_people_may_stand_in_the_last_column(options):
    graph = read(CLUBS.to_csv(index=False), NODE_CSV, kind="two-mode", layout="matrix", **options)
    assert (graph.ids[8:], graph.edge_count) == (("choir", "go", "judo"), 16)


def test_a_full_table_of_ratings_is_offered_as_a_matrix():
    text = (CLUBS.set_index("person") + 1).to_csv()
    with refused("which columns hold the two ends") as caught:
        read(text, NODE_CSV, kind="two-mode")
    assert read(text, NODE_CSV, **caught.value.answers[0].options).edge_count == 24


@pytest.mark.parametrize(
    ("source", "message"),
    [("40", "empty or repeated"), ("who", "no column 'who'"), ("rows", "no square matrix")],
)
def test_a_wrong_column_of_labels(source, message):
    with refused(message):
        read(
            matrix_frame().to_csv(index_label="name"),
            NODE_CSV,
            layout="matrix",
            header=True,
            source_column=source,
        )


@pytest.mark.parametrize(
    "change", [lambda text: "Clubs\n" + text, lambda text: text.replace("\n", ",\n")]
)
def test_a_title_or_a_trailing_comma_shifts_no_item(change):
    text = CLUBS.set_index("person").to_csv(lineterminator="\n")
    plain, changed = (
        read(one, NODE_CSV, kind="two-mode", layout="matrix") for one in (text, change(text))
    )
    assert (changed.ids[8:], changed.digest) == (("choir", "go", "judo"), plain.digest)

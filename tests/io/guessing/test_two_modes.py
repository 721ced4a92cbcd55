"""Whether a file has one set of nodes or people and items, in the forms that people keep."""

import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from fairviz import load
from tests.io.helpers import (
    NODE_CSV,
    document,
    links_of,
    noted,
    of_items,
    read,
    refused,
    workbook,
)
from tests.io.ratings import (
    RATED,
    RATERS,
    RATING_MATRIX,
    TWO_MODE,
    bipartite,
    rating_rows,
)

DRAW = random.Random(1)
STARS = {(p, i): DRAW.randint(1, 5) for p in range(1, 41) for i in DRAW.sample(range(1, 26), 4)}
HAS = {(str(p), str(i)): stars for (p, i), stars in STARS.items()}
FRIENDS = list(nx.gnm_random_graph(40, 160, seed=1).edges)
SURVEYED = list(nx.gnm_random_graph(100, 500, seed=1).edges)


def people(ids=range(1, 41)):
    return "id,sex\n" + "".join(f"{node},{'mf'[at % 2]}\n" for at, node in enumerate(ids))


def rows(pattern):
    return "".join(
        pattern.format(n=n, p=p, i=i, r=r, price=1.5 * i) + "\n"
        for n, ((p, i), r) in enumerate(STARS.items(), 1000)
    )


def test_a_shop_s_orders_need_not_start_with_the_ends():
    header = "order_id,order_date,customer_id,sku,qty,unit_price\n"
    text = header + rows("{n},2024-01-05,{p},{i},{r},{price}") * 2
    assert links_of(read(text, people())) == {pair: 2 * count for pair, count in HAS.items()}


def test_ratings_of_the_same_pair_give_their_mean():
    text = "User-ID,ISBN,Book-Rating\n1,1,2\n1,1,2\n1,1,5\n2,1,4\n2,2,0\n"
    graph = read(text, people())
    assert links_of(graph) == {("1", "1"): 3, ("2", "1"): 4}
    assert graph.doubts[-1].code == "zero ratings"


def test_a_workbook_of_students_courses_and_enrolments():
    tables = {
        "Courses": "Course Code,Title,Author,Department\nC1,Logic,Al,Maths\nC2,Verse,Bo,Arts",
        "Students": "Student ID,Gender\nS1,f\nS2,m\nS3,f",
        "Enrolments": "Year,Student ID,Course Code\n2023,S1,C1\n2023,S1,C2\n2024,S2,C2",
    }
    sheets = {name: [row.split(",") for row in text.split("\n")] for name, text in tables.items()}
    graph = read(workbook(sheets), name="school.xlsx")
    assert set(links_of(graph)) == {("S1", "C1"), ("S1", "C2"), ("S2", "C2")}
    assert of_items(graph, "name") == ["Logic", "Verse"]
    assert graph.item_categories == (("Maths",), ("Arts",))


@pytest.mark.parametrize("options", [{}, {"fill_value": 0}, {"margins": True}])
def test_the_ratings_in_a_pivot_are_not_taken_for_lists_of_friends(options):
    frame = pd.DataFrame([(p, f"Film {i}", r) for (p, i), r in HAS.items()], columns=[*"pir"])
    pivot = frame.pivot_table(index="p", columns="i", values="r", aggfunc="sum", **options)
    assert links_of(read(pivot.to_csv(), people())) == {(p, i): r for p, i, r in frame.to_numpy()}
    pivot.insert(0, "sex", "f")
    with refused("give the groups with --nodes"):
        read(pivot.to_csv())


def test_bare_ratings_with_a_stray_person():
    assert links_of(read(rows("{p} {i} {r}") + "999 3 4\n", people())) == HAS


def test_a_column_for_each_genre():
    films = "id,Action,Comedy,Drama\n1,1,0,1\n2,0,1,0\n"
    graph = read("user,film\n1,1\n2,2\n2,3\n", people(), items=document("films.csv", films))
    assert graph.item_categories == (("Action", "Drama"), ("Comedy",), ())


@pytest.mark.parametrize("header", ["user_id,follower_id", "followee,follower"])
def test_the_follower_follows_wherever_it_stands(header):
    assert noted(read(f"{header}\n1,2\n3,2\n", people()), "--kind directed")
    assert set(links_of(read(f"{header}\n1,2\n3,2\n", people(), kind="directed"))) == {
        ("2", "1"), ("2", "3"),
    }  # fmt: skip


@pytest.mark.parametrize(
    ("header", "prefix"),
    [("student,course_mate", ""), ("author,paper_coauthor", "p"), ("customer,business", "p")],
)
def test_a_word_for_an_item_in_the_header_does_not_part_one_set_of_nodes(header, prefix):
    text = header + "".join(f"\n{prefix}{a},{prefix}{b}" for a, b in FRIENDS)
    graph = read(text, people([f"{prefix}{node}" for node in range(40)]))
    assert (graph.kind, graph.edge_count) == ("undirected", 160)


@pytest.mark.parametrize(
    ("header", "extra"),
    [
        ("source target weight\n", [(3, 3)]),
        ("", [(node, node) for node in range(70)]),
        ("", [(3, 3)] + [(b, a) for a, b in SURVEYED[::4]]),
        ("", []),
    ],
    ids=["usual header", "all rate themselves", "ratings are returned", "none rate themselves"],
)
def test_a_survey_with_ratings_and_people_who_did_not_answer(header, extra):
    arcs = [pair[:: (-1) ** at] for at, pair in enumerate(SURVEYED)] + extra
    text = "".join(f"{a} {b} {1 + (a + b) % 5}\n" for a, b in arcs if a < 70)
    graph = read(header + text, people(range(70)))
    assert graph.kind == "undirected"
    assert "perhaps two modes" in [doubt.code for doubt in graph.doubts]


def test_a_graph_s_own_attribute_called_kind_is_no_mark():
    network = nx.DiGraph(FRIENDS, kind="directed")
    assert load(network, nodes=people(range(40))).kind == "undirected"


@pytest.mark.parametrize("form", TWO_MODE)
def test_two_modes_are_found(form):
    graph = read(*TWO_MODE[form])
    assert (graph.kind, graph.first_item, graph.item_count) == ("two-mode", 4, 7)
    assert links_of(graph) == RATED
    assert graph.membership.tolist() == [0, 0, 1, 1] + [2] * 7


def test_a_table_of_zeros_and_ones_is_a_matrix_and_a_nearly_square_one_is_a_question():
    text = "\n".join(",".join(map(str, row)) for row in np.sign(RATING_MATRIX))
    assert (
        read(text, "f\nf\nm\nm\n").adjacency.toarray()[:4, 4:].tolist()
        == np.sign(RATING_MATRIX).tolist()
    )
    with refused("--kind"):
        read("0,1,1,0,0,1,0,0\n1,0,0,1,0,0,1,1\n" * 4 + "0,0,1,0,0,0,0,1\n", NODE_CSV)


def test_a_square_matrix_has_two_modes_on_request():
    graph = load(np.eye(4), nodes=list("ffmm"), kind="two-mode")
    assert links_of(graph) == {(str(at), str(at)): 1 for at in range(4)}


def test_sides_that_are_the_groups_stay_one_kind_of_node():
    assert load(bipartite(), group="bipartite").kind == "undirected"
    assert load(nx.davis_southern_women_graph()).group_sizes == {"0": 18, "1": 14}


def test_a_friend_beside_a_club_is_one_kind_of_node():
    text = "student,club,friend\nAl,chess,Bo\nBo,chess,Cy\nCy,golf,Di\nDi,golf,Al\nAl,chess,Cy\n"
    graph = read(text, "id,sex\nAl,m\nBo,m\nCy,f\nDi,f\n")
    assert (graph.kind, graph.edge_count) == ("undirected", 5)


@pytest.mark.parametrize(
    "text",
    ["customer,business\n1,Bo\nBo,Cy\n2,Di\n", "user,item_owner\n" + rating_rows("{p},{i}")],
    ids=["a name on both sides", "no plain header"],
)
def test_ends_that_may_be_the_same_nodes_are_a_question(text):
    with refused("set --kind two-mode"):
        read(text, RATERS)

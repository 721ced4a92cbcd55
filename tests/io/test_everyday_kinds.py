"""Shops, courses, pivots and surveys as people keep them, and the kind that each is read as."""

import random

import networkx as nx
import pandas as pd
import pytest

from fairviz import load
from tests.io.helpers import document, noted, read, refused, workbook
from tests.io.test_kinds import links, of_items

DRAW = random.Random(1)
STARS = {(p, i): DRAW.randint(1, 5) for p in range(1, 41) for i in DRAW.sample(range(1, 26), 4)}
HAS = {(str(p), str(i)): stars for (p, i), stars in STARS.items()}
FRIENDS = list(nx.gnm_random_graph(40, 160, seed=1).edges)
RATED = list(nx.gnm_random_graph(100, 500, seed=1).edges)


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
    assert links(read(text, people())) == {pair: 2 * count for pair, count in HAS.items()}


def test_ratings_of_the_same_pair_give_their_mean():
    text = "User-ID,ISBN,Book-Rating\n1,1,2\n1,1,2\n1,1,5\n2,1,4\n2,2,0\n"
    graph = read(text, people())
    assert links(graph) == {("1", "1"): 3, ("2", "1"): 4}
    assert "rating of 0" in graph.doubts[-1]


def test_a_workbook_of_students_courses_and_enrolments():
    tables = {
        "Courses": "Course Code,Title,Author,Department\nC1,Logic,Al,Maths\nC2,Verse,Bo,Arts",
        "Students": "Student ID,Gender\nS1,f\nS2,m\nS3,f",
        "Enrolments": "Year,Student ID,Course Code\n2023,S1,C1\n2023,S1,C2\n2024,S2,C2",
    }
    sheets = {name: [row.split(",") for row in text.split("\n")] for name, text in tables.items()}
    graph = read(workbook(sheets), name="school.xlsx")
    assert set(links(graph)) == {("S1", "C1"), ("S1", "C2"), ("S2", "C2")}
    assert of_items(graph, "name") == ["Logic", "Verse"]
    assert graph.item_categories == (("Maths",), ("Arts",))


@pytest.mark.parametrize("options", [{}, {"fill_value": 0}, {"margins": True}])
def test_the_ratings_in_a_pivot_are_not_taken_for_lists_of_friends(options):
    frame = pd.DataFrame([(p, f"Film {i}", r) for (p, i), r in HAS.items()], columns=[*"pir"])
    pivot = frame.pivot_table(index="p", columns="i", values="r", aggfunc="sum", **options)
    assert links(read(pivot.to_csv(), people())) == {(p, i): r for p, i, r in frame.to_numpy()}
    pivot.insert(0, "sex", "f")
    with refused("give the groups with --nodes"):
        read(pivot.to_csv())


def test_bare_ratings_with_a_stray_person():
    assert links(read(rows("{p} {i} {r}") + "999 3 4\n", people())) == HAS


def test_a_column_for_each_genre():
    films = "id,Action,Comedy,Drama\n1,1,0,1\n2,0,1,0\n"
    graph = read("user,film\n1,1\n2,2\n2,3\n", people(), items=document("films.csv", films))
    assert graph.item_categories == (("Action", "Drama"), ("Comedy",), ())


@pytest.mark.parametrize("header", ["user_id,follower_id", "followee,follower"])
def test_the_follower_follows_wherever_it_stands(header):
    assert noted(read(f"{header}\n1,2\n3,2\n", people()), "--kind directed")
    assert set(links(read(f"{header}\n1,2\n3,2\n", people(), kind="directed"))) == {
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
        ("", [(3, 3)] + [(b, a) for a, b in RATED[::4]]),
        ("", []),
    ],
    ids=["usual header", "all rate themselves", "ratings are returned", "none rate themselves"],
)
def test_a_survey_with_ratings_and_people_who_did_not_answer(header, extra):
    arcs = [pair[:: (-1) ** at] for at, pair in enumerate(RATED)] + extra
    text = "".join(f"{a} {b} {1 + (a + b) % 5}\n" for a, b in arcs if a < 70)
    graph = read(header + text, people(range(70)))
    assert graph.kind == "undirected"
    assert noted(graph, "set --kind to two-mode")


def test_a_graph_s_own_attribute_called_kind_is_no_mark():
    network = nx.DiGraph(FRIENDS, kind="directed")
    assert load(network, nodes=people(range(40))).kind == "undirected"

"""Synthetic files that fit a second reading, which is asked about or ruled out."""

import json
import random

import networkx as nx
import pytest

from fairviz.io.model_output import read_scores
from fairviz.io.question import Question
from fairviz.loading import load
from tests.features.audit.helpers import model_file
from tests.io.helpers import (
    EDGE_CSV,
    EDGES,
    NODE_CSV,
    TEAMS,
    document,
    edges_of,
    network,
    read,
    workbook,
    zipped,
)


def lines(rows, mark=","):
    return "".join(mark.join(map(str, row)) + "\n" for row in rows)


def answers(call, *args, **options):
    with pytest.raises(Question) as caught:
        call(*args, **options)
    return caught.value.answers


def ratings(people, items):
    draw = random.Random(1)
    return [
        (person, item, draw.randint(1, 5), 978300000 + draw.randrange(10**6))
        for person in range(1, people + 1)
        for item in draw.sample(range(1, items + 1), 12)
    ]


def users(count):
    return lines(((at, "FM"[at % 2]) for at in range(1, count + 1)), "::")


def films(count):
    return lines(((at, f"Film {at}, The (1990)", "Drama") for at in range(1, count + 1)), "::")


def graphml(graphs):
    """Each graph repeats the ids of the others, as files that were pasted together do."""
    body = "".join(
        '<graph edgedefault="undirected">'
        + "".join(f'<node id="{n}"><data key="team">{TEAMS[n]}</data></node>' for n in graph)
        + "".join(f'<edge source="{a}" target="{b}"/>' for a, b in graph.edges)
        + "</graph>"
        for graph in graphs
    )
    return f'<graphml><key id="team" for="node"/>{body}</graphml>'


def node_link(graphs):
    return [nx.node_link_data(graph, edges="links") for graph in graphs]


SEVERAL = {
    "GML": lambda graphs: "\n".join(line for graph in graphs for line in nx.generate_gml(graph)),
    "GraphML": graphml,
    "JSON list": lambda graphs: json.dumps(node_link(graphs)),
    "JSON graphs": lambda graphs: json.dumps({"graphs": node_link(graphs)}),
}


@pytest.mark.parametrize("form", SEVERAL)
def test_several_graphs_in_a_file_are_a_question(form):
    text = SEVERAL[form]([network().subgraph([3, 4, 5]), network()])
    first, second, *whole = answers(read, text)
    assert [(one.counts["nodes"], one.counts["edges"]) for one in (first, second)] == [
        (3, 2),
        (8, 10),
    ]
    assert [one.options for one in whole] == [{"sheet": "all graphs"}] * (form == "GraphML")
    assert read(text, **second.options).edge_count == 10
    assert read(SEVERAL[form]([network()])).edge_count == 10


@pytest.mark.parametrize("name", ["{}", "n{}"])
def test_an_adjacency_list_with_mostly_leaves(name):
    tree = nx.relabel_nodes(nx.balanced_tree(3, 2), name.format)
    nodes = "id,team\n" + lines((node, "ab"[at % 2]) for at, node in enumerate(tree))
    graph = read("\n".join(nx.generate_adjlist(tree)), nodes, name="tree.adjlist")
    assert set(map(frozenset, edges_of(graph))) == set(map(frozenset, tree.edges))


def test_a_dense_weighted_graph_may_have_a_flag():
    dense = nx.gnm_random_graph(12, 50, seed=1)
    nx.set_node_attributes(dense, {node: "ab"[node % 2] for node in dense}, "team")
    for at, (*_, values) in enumerate(dense.edges(data=True)):
        values.update(weight=1 + at % 5, close=int(at % 3 == 0))
    assert read("\n".join(nx.generate_gml(dense))).edge_count == 50


def test_a_comma_in_every_title_is_no_separator():
    items = document("movies.dat", films(20))
    graph = read(lines(ratings(30, 20), "::"), users(30), items=items, group="2")
    assert (graph.first_item, graph.item_count, graph.edge_count) == (30, 20, 360)


def test_the_films_of_an_archive_are_not_its_people():
    files = {"ratings.dat": lines(ratings(30, 20), "::"), "users.dat": users(30)}
    graph = load(document("all.zip", zipped({**files, "movies.dat": films(20)})), group="2")
    assert (graph.first_item, graph.item_count, graph.groups) == (30, 20, ("F", "M"))


def test_sides_of_like_size_that_fit_better_turned_round_are_a_question():
    rows, options = ratings(60, 58), {"items": document("movies.dat", films(58)), "group": "2"}
    assert read(lines(rows, "::"), users(60), **options).item_count == 58
    turned = lines(((item, person, *rest) for person, item, *rest in rows), "::")
    assert [one.counts["items"] for one in answers(read, turned, users(60), **options)] == [60, 58]


def test_a_survey_with_many_empty_nominations_is_no_matrix():
    club = nx.relabel_nodes(nx.karate_club_graph(), "p{}".format)
    header = ["name", *(f"friend{at}" for at in range(20))]
    rows = [[node, *club[node], *[""] * 20][:21] for node in club]
    graph = read(lines([header, *rows]), lines([("name", "team"), *club.nodes(data="club")]))
    assert set(map(frozenset, edges_of(graph))) == set(map(frozenset, club.edges))


def test_an_answer_counts_edges_and_not_rows_before_the_groups_are_chosen():
    rows = ratings(60, 58)
    nodes = lines((at, "FM"[at % 2], "xyz"[at % 3]) for at in range(1, 61))
    pairs = {frozenset(row[:2]) for row in rows if row[0] != row[1]}
    assert [one.counts["edges"] for one in answers(read, lines(rows), nodes)] == [720, len(pairs)]


def test_an_unused_sheet_of_links_is_a_doubt():
    links = [("from", "to"), *(edge[:2] for edge in EDGES)]
    book = workbook(
        {"Work ties": links, "Advice": links[:5], "People": [("id", "team"), *TEAMS.items()]}
    )
    assert ["'Advice'" in one for one in read(book, name="book.xlsx").doubts] == [True]
    assert not read(book, name="book.xlsx", sheet="Work ties").doubts


def test_one_repeated_row_does_not_hide_two_relations():
    rows = [(a, b, net) for net in ("advice", "trade") for a, b, _ in EDGES]
    found = answers(read, "from,to,net\n" + lines([*rows, rows[-1]]), NODE_CSV)
    assert [one.options["only"] for one in found] == ["net=advice", "net=trade", "all"]


def test_a_number_may_tell_models_apart():
    graph, header = read(EDGE_CSV, NODE_CSV), "source,target,score,dim\n"
    rows = [(a, b, a / dim, dim) for dim in (16, 64) for a, b, _ in EDGES]
    found = answers(read_scores, model_file(header + lines(rows)), graph)
    assert [one.options["model_only"] for one in found] == ["dim=16", "dim=64", "all"]
    other_pairs = header + lines(rows[:5] + rows[15:])
    assert len(read_scores(model_file(other_pairs), graph).pairs) == 10


def test_bare_rows_of_items_are_offered_as_lists():
    graph = read("user,item\n" + lines(row[:2] for row in ratings(30, 20)), users(30))
    rows = [(person, *random.Random(person).sample(range(1, 21), 5)) for person in range(1, 31)]
    first = answers(read_scores, model_file(lines(rows, " ")), graph)[0]
    assert (first.options, first.counts) == ({"model_form": "lists"}, {"pairs": 150})

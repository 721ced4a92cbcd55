"""Further cases of each sign of a misreading, and files that look alike and must not be asked about."""

# A case reads best on one line.
# ruff: noqa: E501

import itertools
import json
import pickle
from dataclasses import replace
from string import ascii_letters

import networkx as nx
import numpy as np
import pytest

from fairviz.graph.views import edge_list
from fairviz.io import ReadOptions
from fairviz.io.cleaning.bands import parse_cuts
from fairviz.io.datasets import open_datasets
from fairviz.io.guessing.tables import guess_edge_table
from fairviz.io.model_output import read_scores
from fairviz.io.model_vectors import read_vectors
from fairviz.io.question import Question
from fairviz.loading import load_planned
from tests.features.audit.helpers import model_file
from tests.io.helpers import document, read, refused
from tests.io.test_evidence import (
    IDS,
    NAME,
    NAMES,
    NETWORK,
    NON_LINKS,
    PAIRS,
    TEAM,
    lines,
    people,
    ratings,
)

RATINGS = ratings(37)
FIRST_USERS = [row for row in ratings(39) if row[0] <= 15]
CLUBS = {f"c{at}": [n for n in NETWORK if (n * at) % 7 < 2] for at in range(1, 7)}
MEMBERS = [(n, club) for club in CLUBS for n in CLUBS[club]]
ITEMS = {n: [int(item) for person, item, _ in RATINGS if person == n][: 2 + n % 5] for n in NETWORK}
HAS = [(n, item) for n in ITEMS for item in ITEMS[n]]
MATRIX = nx.to_numpy_array(NETWORK, dtype=int, weight=None)
SHUFFLED = nx.Graph(PAIRS[::-1])
ONE_TABLE = "from,to,from_team,to_team\n"
# Ratings of as many items as there are people.
ALIKE = [(a + 1, b + 1, 1 + a * b % 5) for a, b in np.argwhere(np.random.default_rng(0).random((40, 40)) < 0.2).tolist()]  # fmt: skip


def dyads(yes, no, pairs=itertools.combinations):
    return lines("{},{},{}", ((*p, yes if NETWORK.has_edge(*p) else no) for p in pairs(NETWORK, 2)))


def scale(yes, no):
    pairs = itertools.combinations(NETWORK, 2)
    return rows((*p, yes[sum(p) % len(yes)] if NETWORK.has_edge(*p) else no) for p in pairs)


def rows(table, mark=","):
    return "".join(mark.join(map(str, row)) + "\n" for row in table)


def graphml(network):
    numbered = nx.convert_node_labels_to_integers(network, 1, label_attribute="name")
    return "\n".join(nx.generate_graphml(numbered))


def pajek(body):
    return "*Vertices 40\n" + body


# Each is the edges, the nodes, the pairs that they mean, and how many questions lead there.
CASES = {
    "case, names": ("from,to\n" + lines("{},{}", ((NAME[a].upper(), NAME[b]) for a, b in PAIRS)), NAMES, PAIRS, 1),
    "case, all ids": ("from,to\n" + lines("U{},U{}", PAIRS), "id,team\n" + people("u{0},{2}"), PAIRS, 1),
    "case, in a survey": ("name,team,friends\n" + lines("n{},{},{}", ((n, TEAM[n], ";".join(("N" if m % 9 == 0 else "n") + str(m) for m in NETWORK[n])) for n in NETWORK)), None, PAIRS, 1),
    "padding in the edges": (lines("{:03},{:03}", PAIRS), IDS, PAIRS, 1),
    "padding after a letter": (lines("s{},s{}", PAIRS), "id,team\n" + people("s{0:02},{2}"), PAIRS, 1),
    "padding of counted rows": (rows(MATRIX, " "), people("{0:03} {2}"), PAIRS, 0),
    "another column of ids": (lines("{},{}", PAIRS), "id,badge,team\n" + lines("{},{},{}", ((n * 7 % 53, n, TEAM[n]) for n in NETWORK)), PAIRS, 1),
    "two columns called id": (lines("{},{}", PAIRS), "id,node_id,team\n" + lines("{},{},{}", ((n, n * 7 % 41, TEAM[n]) for n in NETWORK)), PAIRS, 1),
    "a number and a code": (lines("{},{}", PAIRS), "no,code,team\n" + lines("{},{},{}", sorted((n * 7 % 41, n, TEAM[n]) for n in NETWORK)), PAIRS, 1),
    "row numbers beside the ids": (lines("{},{}", PAIRS), "no,id,team\n" + lines("{},{},{}", sorted((n * 7 % 41, n, TEAM[n]) for n in NETWORK)), PAIRS, 0),
    "a mentor is no id": (lines("{},{}", PAIRS), "id,mentor_id,team\n" + lines("{},{},{}", ((n, n * 7 % 41, TEAM[n]) for n in NETWORK)), PAIRS, 0),
    "case, in one table": (ONE_TABLE + lines("{}{},u{},{},{}", (("uU"[a % 7 == 0], a, b, TEAM[a], TEAM[b]) for a, b in PAIRS)), None, PAIRS, 1),
    "case tells nodes apart": (ONE_TABLE + lines("{},{},{},{}", ((ascii_letters[a], ascii_letters[b], TEAM[a], TEAM[b]) for a, b in PAIRS)), None, PAIRS, 0),
    "names in GraphML": (graphml(SHUFFLED), IDS, PAIRS, 1),
    "names in GML": ("\n".join(nx.generate_gml(SHUFFLED)), IDS, PAIRS, 0),
    "all pairs, 0 and 1": ("i,j,advice\n" + dyads(1, 0, itertools.permutations), IDS, PAIRS, 1),
    "all pairs, blanks": ("i,j,talks\n" + dyads("x", ""), IDS, PAIRS, 1),
    "all pairs, blank weights": ("i,j,weight\n" + dyads(2, ""), IDS, PAIRS, 1),
    "all pairs, codes": ("i,j,talks\n" + dyads(1, -9), IDS, PAIRS, 1),
    "all pairs, words": ("i,j,status\n" + dyads("friend", "stranger"), IDS, PAIRS, 1),
    "all pairs, a weight of 1": ("i,j,weight\n" + scale(("3.0", "4.0"), "1.0"), IDS, PAIRS, 1),
    "all pairs, a scale": ("i,j,talks\n" + scale((1, 2, 3), 4), IDS, PAIRS, 1),
    "all pairs, three words": ("i,j,talks\n" + scale(("daily", "weekly"), "never"), IDS, PAIRS, 1),
    "all pairs, two-mode": ("user,club,attends\n" + lines("{},{},{}", ((n, c, int(n in CLUBS[c])) for c in CLUBS for n in NETWORK)), IDS, MEMBERS, 1),
    "ratings": (lines("{}\t{}\t{}", RATINGS), IDS, RATINGS, 1),
    "ratings under any name": ("u,i,r\n" + lines("{},{},{}", ALIKE), IDS, ALIKE, 1),
    "ratings of the first users": (lines("{}::{}::{}::9783007{i:02}", FIRST_USERS), IDS, FIRST_USERS, 2),
    "pairs of the first users": (lines("{} {}", FIRST_USERS), IDS, FIRST_USERS, 2),
    "lists of items": (rows(([n, *ITEMS[n]] for n in ITEMS), " "), IDS, HAS, 2),
    "lists of items in JSON": (json.dumps(ITEMS), IDS, HAS, 1),
    "lists of items in a cell": ("user,items\n" + lines("{},{}", ((n, ";".join(f"i{at}" for at in ITEMS[n])) for n in ITEMS)), IDS, HAS, 0),
    "lists of members": ("meeting,room,attendees\n" + lines("{},A,{}", ((c, ";".join(map(str, CLUBS[c]))) for c in CLUBS)), IDS, MEMBERS, 0),
    "lists of members, numbered": ("unit,members\n" + lines("{},{}", ((c[1:], ";".join(map(str, CLUBS[c]))) for c in CLUBS)), IDS, MEMBERS, 1),
    "bare lists of members": (rows(([c, *CLUBS[c]] for c in CLUBS), " "), IDS, MEMBERS, 1),
    "lists of members in JSON": (json.dumps(CLUBS), IDS, MEMBERS, 0),
    "relations in a column": ("from,to,relation\n" + lines("{},{},likes", PAIRS) + lines("{},{},avoids", NON_LINKS), IDS, PAIRS, 1),
    "relations, not named so": ("from,to,asked\n" + lines("{},{},work", PAIRS) + lines("{},{},lunch", PAIRS[::2]), IDS, PAIRS, 1),
    "relations sorted by pair": ("from,to,type\n" + rows(sorted([(*p, "work") for p in PAIRS] + [(*p, "zoo") for p in NON_LINKS[9:] + PAIRS[5::9]])), IDS, PAIRS, 1),
    "friends and enemies": ("from,to,type\n" + rows(sorted([(*p, "friend") for p in PAIRS] + [(*p, "enemy") for p in NON_LINKS[9:]])), IDS, PAIRS, 1),
    "layers with no header": (lines("1 {} {} 1", PAIRS) + lines("2 {} {} 1", NON_LINKS), IDS, PAIRS, 1),
    "relations in DL's lists": ("dl n=40 nm=2 format=edgelist1\ndata:\n" + lines("{} {}", PAIRS) + "!\n" + lines("{} {}", NON_LINKS), IDS, PAIRS, 1),
    "relations in DL's matrices": ("dl n=40 nm=2\nmatrix labels:\nlikes,avoids\ndata:\n" + rows([*MATRIX, *(1 - MATRIX)], " "), IDS, PAIRS, 1),
    "relations in VNA": ("*tie data\nfrom to talk avoid\n" + lines("{} {} 1 0", PAIRS) + lines("{} {} 0 2", NON_LINKS), IDS, PAIRS, 1),
    "one relation in VNA": ("*tie data\nfrom to talk hours\n" + lines("{0} {1} 1 {0}", PAIRS), IDS, PAIRS, 0),
    "relations by number": (pajek("*Arcs\n" + lines("1: {} {}", PAIRS) + lines("2: {} {}", NON_LINKS)), IDS, PAIRS, 1),
    "one relation in two sections": (pajek('*Arcs :1 "a"\n' + lines("{} {}", PAIRS[:9]) + "*Edges :1\n" + lines("{} {}", PAIRS[9:])), IDS, PAIRS, 0),
    "a kind of tie for each pair": ("from,to,relation\n" + lines("{},{},{}", ((a, b, "kin" if a % 3 else "work") for a, b in PAIRS)), IDS, PAIRS, 0),
    "weights and two slips": (lines("{} {} {}", ((a, b, 1 + a * b % 5) for a, b in [*PAIRS, (3, 3), (9, 9)])), IDS, PAIRS, 0),
    "R's matrix": (rows([[f"V{n}" for n in NETWORK], *MATRIX]), IDS, PAIRS, 0),
    "R's edges": ('"from" "to"\n' + lines('"e{i}" {} {}', PAIRS), '"team"\n' + people('"{0}" "{2}"'), PAIRS, 0),
    "R's clubs": (rows([CLUBS, *([n + 100, *(int(n in c) for c in CLUBS.values())] for n in NETWORK)]), "id,team\n" + lines("{},{}", ((n + 100, TEAM[n]) for n in NETWORK)), MEMBERS, 0),
    "a list under the last name": ("source,target,features\n" + lines("{},{},0.5,-1.25", PAIRS), IDS, PAIRS, 0),
    "a list of neighbours under one name": ("user,friends\n" + rows([n, *NETWORK[n]] for n in NETWORK), IDS, PAIRS, 1),
    "a pair of numbers after the edge": (lines("{} {} (1.5, 4.25)", PAIRS), IDS, PAIRS, 0),
    "the group beside one end": ("source,team,target\n" + lines("{},{},{}", ((n, TEAM[n], m) for n in NETWORK for m in NETWORK[n])), None, PAIRS, 0),
}  # fmt: skip


def first_answers(call, options):
    """The result of always taking the first answer, and how many were needed."""
    for count in range(3):
        try:
            return call(options), count
        except Question as question:
            assert question.answers, question
            more = question.answers[0].options
            options = replace(options, **{k.removeprefix("model_"): v for k, v in more.items()})
    raise AssertionError("The questions do not end.")


@pytest.mark.parametrize("case", CASES)
def test_the_first_answers_lead_to_the_right_graph(case):
    edges, nodes, pairs, questions = CASES[case]
    files = document("edges.txt", edges), nodes and document("nodes.txt", nodes)
    group = ("team",) if "team" in (nodes or edges) else ()
    (graph, plan), count = first_answers(
        lambda o: load_planned(*files, o), ReadOptions(group=group)
    )
    groups = np.array(graph.all_groups)[graph.membership[edge_list(graph.adjacency, graph.kind)[0]]]
    if pairs is PAIRS:
        assert sorted(map(sorted, groups.tolist())) == sorted(
            sorted((TEAM[a], TEAM[b])) for a, b in pairs
        )
    else:
        assert graph.item_count == len({pair[1] for pair in pairs})
        assert sorted(groups[:, 0]) == sorted(TEAM[pair[0]] for pair in pairs)
    assert count == questions
    again, second = load_planned(*files, plan.options)
    assert (again.digest, second.reasons) == (graph.digest, {})


def test_a_dense_repair_is_read_back_unasked():
    edges = (
        (a, b, a / b, "added" if a % 2 else "original")
        for a, b in itertools.combinations(range(1, 7), 2)
    )
    assert read("source,target,weight,kind\n" + rows(edges), IDS).edge_count == 15


def test_a_few_people_may_all_know_each_other():
    edges = ((a, b, 1 + (a == 2), "xyz"[b % 3]) for a, b in itertools.combinations(range(1, 6), 2))
    assert read("source,target,weight,place\n" + rows(edges), IDS).edge_count == 10


def test_all_layers_together_are_not_weighed_by_their_numbers():
    graph = read(CASES["layers with no header"][0], IDS, only="all")
    assert (graph.edge_count, graph.adjacency.max()) == (len(PAIRS) + len(NON_LINKS), 1)


def test_one_sign_alone_is_a_doubt():
    assert read(lines("{} {}", ALIKE), IDS).doubts[0].code == "perhaps two modes"
    table = ONE_TABLE + "a,b,x,y\nb,c,y,x\nA,c,x,x\n"
    assert read(table, None).doubts[0].code == "similar ids"
    assert read(table, None, loose_ids=True).node_count == 3


def test_a_weight_that_would_be_refused_is_no_answer():
    with refused("nearly every pair") as caught:
        read("i,j,talks\n" + dyads(1, -9), IDS)
    assert not any("weight" in answer.options for answer in caught.value.answers)


@pytest.mark.parametrize(
    "table",
    [
        "id,gender,age\n" + lines("{},{},{}", ((n, n % 2, 18 + n) for n in NETWORK)),
        "gender,name\n" + lines("{},p{}", (("fm"[n % 2], n) for n in NETWORK)),
        "name,team\nAnn,a\nBob,b\nCy,a\n",
    ],
)
def test_a_table_with_a_column_of_groups_lacks_its_links(table):
    with refused("links between them are missing"):
        read(table, None)


def test_two_ways_round_are_a_question():
    with refused("either could be the people") as caught:
        read(lines("{},{}", ((a, b) for a, b, _ in FIRST_USERS)), IDS, kind="two-mode")
    items = [answer.counts["items"] for answer in caught.value.answers]
    assert items == [len({row[1] for row in FIRST_USERS}), 15]
    assert pickle.loads(pickle.dumps(caught.value)).answers == caught.value.answers


def test_an_answer_that_does_not_work_is_not_offered():
    with refused("share no node id") as caught:
        read("from,to\na,b\nb,c\n", IDS)
    assert not caught.value.answers


GRAPH = read(lines("{},{}", PAIRS), IDS)
SCORED = [(a, b, 0.9 - at / 1000) for at, (a, b) in enumerate(NON_LINKS)]
BEST = {n: [b for a, b, _ in SCORED if a == n] for n in NETWORK}
MODELS = {
    "a label called target": ("source,destination,target,score\n" + lines("{},{},{},{}", ((a, b, a % 2, s) for a, b, s in SCORED)), 0),
    "two models": ("source,target,score,model\n" + lines("{},{},{},1", SCORED) + lines("{1},{0},{2},2", SCORED), 1),
    "two models, not named so": ("which,source,target,score\n" + lines("gcn,{0},{1},{2}\nmf,{0},{1},0.5", SCORED), 1),
    "padded": ("source,target,score\n" + lines("{:02},{},{}", SCORED), 1),
    "scores in a list": (lines("{}\t{}", ((n, " ".join(f"{m}:{0.9 - at / 100}" for at, m in enumerate(BEST[n]))) for n in BEST if BEST[n])), 0),
    "records in JSON": (json.dumps([{"user": n, "recs": [{"item": m, "score": 0.9 - at / 100} for at, m in enumerate(BEST[n])]} for n in BEST]), 0),
    "a rank and a count": ("source,target,score,rank,count\n" + lines("{},{},{},{i},2", SCORED), 0),
    "a count that is none": ("source,target,score,count\n" + lines("{},{},{},{i}", SCORED), 0),
}  # fmt: skip


@pytest.mark.parametrize("case", MODELS)
def test_the_first_answers_lead_to_the_right_pairs(case):
    text, questions = MODELS[case]
    file = model_file(text)
    found, count = first_answers(
        lambda o: read_scores(replace(file, options=o), GRAPH), file.options
    )
    assert ((found.pairs + 1).tolist(), count) == (list(map(list, NON_LINKS)), questions)
    assert (found.labels is not None) == ("label" in case)
    again = read_scores(replace(file, options=found.plan), GRAPH)
    assert (again.plan, again.is_shown) == (found.plan, found.is_shown)
    np.testing.assert_array_equal(again.scores, found.scores)


@pytest.mark.parametrize("header", ["", "0,1,2,3\n", "rec1,rec2,rec3,rec4\n"])
def test_lists_with_no_owners_go_to_the_nodes_in_order(header):
    top = [[(n % 7 + step * 9) % 40 + 1 for step in range(4)] for n in NETWORK]
    found = read_scores(model_file(header + rows(top)), GRAPH)
    pairs = [[n, other] for n, row in zip(NETWORK, top, strict=True) for other in row if other != n]
    assert ((found.pairs + 1).tolist(), found.plan.id) == (pairs, "rows")
    with refused("cannot be given in order"):
        read_scores(model_file(header + rows(top[:30])), GRAPH)


def test_vectors_have_a_plan_too():
    text = "id,x1,x2\n" + people("{0:03},0.5,0.{0}")
    found = read_vectors(model_file(text, "embeddings", loose_ids=True), GRAPH)
    assert found.has_vector.all() and found.plan.id == "id"


@pytest.mark.parametrize(
    "text", [IDS, NAMES, "id,age,team\n" + people("{0},2{0},{2}"), people("{1},{2}")]
)
def test_a_table_of_people_alone_lacks_its_links(text):
    with refused("the links between them are missing"):
        read(text)


def test_links_are_told_from_people_by_their_ids():
    files = {
        "a.csv": "handle,party\n" + people("n{0},{2}"),
        "b.csv": "user,follower\n" + lines("n{},n{}", PAIRS),
    }
    tables = [open_datasets(document(*file), ReadOptions())[0] for file in files.items()]
    assert guess_edge_table(tables).name == "b.csv"


@pytest.mark.parametrize(
    ("text", "cuts"),
    [("30,50", (30, 50)), ("30, 45.5, 60", (30, 45.5, 60)), ("30,5; 50,5", (30.5, 50.5)), ("30,000", (30_000,)), ("30,000, 1,250,500", (30_000, 1_250_500)), ("30 50", (30, 50)), ("30 000; 62 500", (30_000, 62_500)), ("", ())],
)  # fmt: skip
def test_cuts_as_people_type_them(text, cuts):
    assert parse_cuts(text, asks=True) == cuts


@pytest.mark.parametrize("text", ["30,5", "30,500", "30,000,50,000"])
def test_cuts_that_could_mean_two_things_are_refused(text):
    with pytest.raises(ValueError, match="30"):
        parse_cuts(text, asks=True)


def test_bands_go_by_their_numbers():
    graph = read(
        lines("{},{}", PAIRS),
        "id,pay\n" + lines("{},{}", ((n, 5 * n - 30) for n in NETWORK)),
        bands={"pay": [-5, 20, 100]},
    )
    assert graph.groups == ("-25 to under -5", "-5 to under 20", "20 to under 100", "100 and over")

"""A second case of each kind of misread, on a random graph with other names, orders and sizes."""

# A case reads best on one line.
# ruff: noqa: E501

import json

import networkx as nx
import numpy as np
import pytest

from fairviz.errors import FairvizError
from tests.io.helpers import (
    EDGE_CSV,
    NODE_CSV,
    edge_rows,
    edges_of,
    groups_of,
    noted,
    on_terminal,
    read,
    refused,
    workbook,
)

NETWORK = nx.relabel_nodes(nx.connected_watts_strogatz_graph(40, 4, 0.4, seed=1), lambda n: n + 1)
TEAM = {n: ("Nord", "Süd", "Ost")[n * n % 7 % 3] for n in NETWORK}
NAME = {n: f"{['Zoë', 'Léa', 'José', 'Ümit', 'Ōta'][n % 5]} {'ABCDEFGH'[n % 8]}." for n in NETWORK}
PAIRS = [(a, b) if (a + b) % 3 else (b, a) for a, b in NETWORK.edges]
NAMED = {n: [b for a, b in PAIRS if a == n] for n in NETWORK}
MOST = max(map(len, NAMED.values()))
NON_LINKS = list(nx.non_edges(NETWORK))[::9]


def lines(pattern, rows):
    return "".join(pattern.format(*row, i=at) + "\n" for at, row in enumerate(rows))


def people(pattern):
    return lines(pattern, ((n, NAME[n], TEAM[n]) for n in NETWORK))


def survey(pattern, mark, name=str, blank=None):
    def cells(n):
        return [*map(name, NAMED[n]), *[blank] * (MOST - len(NAMED[n])) * (blank is not None)]

    return lines(pattern, ((name(n), mark.join(cells(n)), TEAM[n]) for n in NETWORK))


def numbered(pattern, mark):
    return mark.join(pattern.format(at + 1) for at in range(MOST))


IDS, NAMES = "id,team\n" + people("{0},{2}"), "Name;team\n" + people("{1};{2}")
CONTACTS = [(a, b, TEAM[a], TEAM[b], 31220 + 20 * at) for at, (a, b) in enumerate(PAIRS * 3)]
MARKET = "%%MatrixMarket matrix coordinate real general\n"
# Each is the edges, the nodes, and the options that answer its question if it has one.
CASES = {
    "survey, German": (f"Schüler;{numbered('{}. Wahl', ';')}\n" + survey("{};{}", ";", NAME.get, ""), NAMES),
    "survey, codes": (f"{numbered('Q3_{}', ',')},resp\n" + survey("{1},{0}", ",", blank="-99"), IDS),
    "survey, two headers": ("Who,Friends" + "," * (MOST - 1) + f"\npupil,{numbered('f{}', ',')}\n" + survey("{},{}", ",", blank=""), IDS),
    "edge index, title": ("Edges of 2026\n\n" + lines("{}", ([",".join(map(str, row))] for row in zip(*PAIRS, strict=True))), IDS),
    "survey, NA": (f"ego,{numbered('alter{}', ',')}\n" + survey("{},{}", ",", blank="NA"), IDS),
    "survey with its groups": (f"id,team,{numbered('ami {}', ',')}\n" + survey("{0},{2},{1}", ",", blank=""), None),
    "one cell, semicolons": ("Timestamp,Nombre,¿Con quién?\n" + survey("2026-01-0{i},{},{}", "; ", NAME.get), NAMES),
    "one cell, with its groups": ("team,pupil,knows\n" + survey("{2},{0},{1}", "|", NAME.get), None),
    "one cell, numbers": ("from\tto\n" + survey("{}\t{}", ","), IDS),
    "one cell, quoted": ("node,neighbours\n" + survey('{},"[{}]"', ", ", lambda n: f"'{NAME[n]}'").replace("\n'", "\n").replace("',\"", ',"').removeprefix("'"), NAMES),
    "lists": (lines("{},{}", ((n, ",".join(map(str, NETWORK[n]))) for n in NETWORK)), IDS),
    "lists, one way": (survey("{} {}", " "), IDS),
    "contacts": (lines("{4} {0} {1}", CONTACTS), people("{0}\t{2}")),
    "contacts with classes": (lines("{4}\t{0}\t{1}\t{2}\t{3}", CONTACTS), None),
    "contacts, small times": (lines("{i} {0} {1}", CONTACTS), IDS),
    "contacts, time last": (lines("{0} {1} {4}", CONTACTS), IDS, {"weight": False}),
    "contacts by pair": (lines("{0} {1} {4}", sorted(CONTACTS)), IDS, {"weight": False}),
    "contacts, uneven times": (lines("{} {} {}", ((*p, at * at + 7) for at, p in enumerate(PAIRS))), IDS, {"weight": False}),
    "lists with colons": (lines("{}: {}", ((n, " ".join(map(str, sorted(NETWORK[n])))) for n in NETWORK)), IDS),
    "lists, padded": (survey("{},{}", ",", blank="NA"), IDS, {"layout": "lists"}),
    "survey after a grade": (f"grade,pupil,{numbered('f{}', ',')}\n" + "".join(f"{7 + at % 3},{row}\n" for at, row in enumerate(survey("{},{}", ",", blank="").split())), IDS),
    "a mark before each edge": (lines("e {} {}", PAIRS), IDS),
    "two tabs": (lines("{}\t\t{}", PAIRS), IDS),
    "non-links, in words": ("u,v,split\n" + lines("{},{},pos", PAIRS) + lines("{},{},neg", NON_LINKS), IDS, {"linked": "split"}),
    "non-links, by their shape": ("u,v,z\n" + lines("{},{},1", PAIRS) + lines("{},{},0", list(nx.non_edges(NETWORK))[::3]), IDS, {"linked": "z"}),
    "a trait of the links": ("u,v,same_class,edge_type\n" + lines("{},{},{},{}", ((a, b, a % 2, b % 2) for a, b in PAIRS)), IDS),
    "VNA with no tie": ("*tie data\nfrom to talk\n" + lines("{} {} 1", PAIRS) + lines("{} {} 0", NON_LINKS), IDS),
    "no size line": (MARKET + "%40 40 80\n" + lines("{} {} 1", PAIRS), IDS),
    "stray quotes": ("a,note,b\n".replace("a,", "from,").replace(",b", ",to") + lines("{0},{2},{1}", ((*p, {3: '"hi', 30: 'a 5" disk'}.get(at, "")) for at, p in enumerate(PAIRS))), IDS),
    "non-links": ("y;u;v\n" + lines("1;{};{}", PAIRS) + lines("0;{};{}", NON_LINKS), IDS, {"linked": "y"}),
    "non-links, sure": ("src,dst,edge_exists\n" + lines("{},{},False", NON_LINKS) + lines("{},{},True", PAIRS), IDS),
    "edge index, data frame": ("," + ",".join(map(str, range(80))) + "\n" + lines("{i},{}", ([",".join(map(str, row))] for row in zip(*PAIRS, strict=True))), IDS),
    "edge index, savetxt": (lines("{}", ([" ".join(f"{n:.18e}" for n in row)] for row in zip(*PAIRS, strict=True))), IDS),
    "features and no ids": (lines("{} {}", PAIRS), "hours,age,team\n" + lines("{},{},{}", ((n * 7 % 53, 18 + n % 31, TEAM[n]) for n in NETWORK)), {"id": "rows"}),
    "off by one": (lines("{},{}", PAIRS), "id,team\n" + people("{i},{2}"), {"id_offset": 1}),
    "off by one, declared": (MARKET + "40 40 80\n" + lines("{} {} 1", PAIRS), ",team\n" + people("{i},{2}"), {"id_offset": 1}),
    "thin space": ("de,à\n" + lines("{},{}", ((NAME[a].replace(" ", "\u202f"), NAME[b]) for a, b in PAIRS)), NAMES),
    "count line": ("40,80\n" + lines("{},{}", PAIRS), IDS),
    "shared header": ("élève,copain\n" + lines("{},{}", ((NAME[a], NAME[b]) for a, b in PAIRS)), "élève,team\n" + people("{1},{2}")),
    "KONECT": ("% asym unweighted\n" + lines("{}\t{}", PAIRS), people("{2}")),
    "list after the edge": (lines("{} {} 1 ['a', 'b c']", PAIRS), IDS),
    "no id": (lines("{},{}", PAIRS), IDS + "NULL,Nord\nNULL,Süd\n"),
    "ids restart": ("from,to,source_uuid,target_uuid\n" + lines("{},{},{},{}", ((a % 9, b % 9, NAME[a], NAME[b]) for a, b in PAIRS)), "id,uuid,team\n" + lines("{},{},{}", ((n % 9, NAME[n], TEAM[n]) for n in NETWORK))),
    "neighbours in JSON": (json.dumps(NAMED), IDS),
    "long separator": (lines("{}~~~{}", PAIRS), people("{0}~~~{2}")),
    "wide, with a header": (lines("{},{}", PAIRS), "id," + "".join(f"w{at}," for at in range(2500)).replace("w900,", "team,w900,") + "end\n" + people("{0}," + "0," * 900 + "{2}," + "1," * 1600 + "0")),
    "NodeXL with groups": (
        workbook({
            "Edges": [("", "", "Visual Properties"), ("Vertex 1", "Vertex 2", "Color"), *PAIRS],
            "Vertices": [("", "Other Columns"), ("Vertex", "team"), *TEAM.items()],
            "Groups": [("Group", "Vertex Color"), ("G1", "Red"), ("G2", "Blue")],
            "Group Vertices": [("Group", "Vertex"), *((f"G{n % 2 + 1}", n) for n in NETWORK)],
        }),
        None,
    ),
}  # fmt: skip


@pytest.mark.parametrize("case", CASES)
def test_second_case(case):
    edges, nodes, answer = (*CASES[case], {})[:3]
    group = {"group": "team"} if nodes and "team" in nodes else {}
    for option in answer:
        with refused("--" + option.replace("_", "-")):
            read(edges, nodes, **group)
    graph = read(edges, nodes, **group, **answer)
    name = str if "1" in graph.ids else NAME.get
    assert groups_of(graph) == {name(n): TEAM[n] for n in NETWORK}
    found = {frozenset(pair): weight for pair, weight in edges_of(graph).items()}
    assert found == {frozenset(map(name, pair)): 1 for pair in PAIRS}


def ratings(items):
    random = np.random.default_rng(0)
    rated = ((n, item + 1) for n in NETWORK for item in random.choice(items, 6, replace=False))
    return [(n, item, random.integers(1, 6)) for n, item in rated]


@pytest.mark.parametrize(
    "text",
    [
        lines("{}::{}::{}::9783007{i:03}", ratings(70)),
        lines("{} {} {}", ratings(12)),
        "userId,movieId,rating\n" + lines("{},{},{}", ratings(40)),
        "Kunde;Produkt\n" + lines("{};p{}", ratings(9)),
        MARKET + "40 12 240\n" + lines("{} {} {}", ratings(12)),
        "dl nr=40 nc=9 format=edgelist2\nlabels embedded\ndata:\n" + lines("{} {}", ratings(9)),
    ],
    ids=["more items", "fewer items", "names", "own ids", "declared", "DL"],
)
def test_two_modes_are_not_read_as_one(text):
    graph = read(text, IDS)
    assert (graph.kind, graph.first_item, graph.edge_count) == ("two-mode", 40, 240)


def test_one_kind_of_node_on_request():
    text = "user,artist\n" + lines("{},{}", PAIRS)
    assert read(text, IDS, kind="undirected").edge_count == 80


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            "source,target,met\n" + lines("{},{},1", PAIRS[1:]) + lines("{},{},0", PAIRS[:1]),
            "--linked",
        ),
        ("source,target,rank\n" + lines("{},{},{i}", PAIRS), "suggestions"),
        ("source,target,via\n" + lines("n{0},n{1},n{0}", PAIRS), "names nodes too"),
        (lines("{},{},1{i:02}", PAIRS), "as times do"),
    ],
    ids=["label", "rank", "more ids", "time"],
)
def test_an_unused_or_odd_column_is_a_doubt(text, words):
    graph = read(text, IDS + people("n{0},{2}"))
    assert graph.edge_count == 80
    assert [words in on_terminal(doubt) for doubt in graph.doubts] == [True]


def test_the_answers_to_another_question_are_a_doubt():
    rows = ((n, n % 40 + 1, (n + 1) % 40 + 1, (n + 7) % 40 + 1) for n in NETWORK)
    graph = read("pupil,friend1,friend2,rival\n" + lines("{},{},{},{}", rows), IDS)
    assert graph.edge_count == 80
    assert "'rival'" in graph.doubts[0]


@pytest.mark.parametrize("header", ["", "source,target,other\n"])
def test_two_neighbours_in_every_row_are_a_question(header):
    text = header + lines("{},{},{}", ((n, n % 40 + 1, (n // 2 * 2 + 6) % 40 + 1) for n in NETWORK))
    with refused("--layout lists"):
        read(text, IDS)
    assert read(text, IDS, layout="lists").edge_count == 80
    assert read(text, IDS, layout="edges").edge_count == 40


def test_an_index_from_0_that_may_be_shifted_is_a_doubt():
    graph = read(lines("{},{}", PAIRS), ",team\n" + people("{i},{2}") + "40,Ost\n")
    assert "--id-offset" in on_terminal(graph.doubts[0])


def test_a_row_too_many_for_a_table_with_no_ids_is_a_question():
    edges = lines("{} {}", ((a - 1, b - 1) for a, b in PAIRS))
    with pytest.raises(FairvizError, match="41 rows are more than the nodes"):
        read(edges, "team,pay\nname,euros\n" + people("{2},9{i:03}"), group="team")


def test_rows_are_restated():
    graph = read(EDGE_CSV + "2,1,1\n", NODE_CSV)
    assert graph.examples[0] == "Line 2: 1 (red) is linked to 2 (red), weight 1.5."
    assert graph.examples[-1] == "Line 11: 7 (blue) is linked to 8 (blue), weight 0.25."
    assert graph.one_way_arcs == 9


def test_a_row_of_a_workbook_is_restated_without_a_piece_of_its_sheets_name():
    sheets = {
        "Links, 2024": [["source", "target"], ["a", "b"]],
        "People": [["id", "group"], ["a", "red"], ["b", "blue"]],
    }
    graph = read(workbook(sheets), name="firm.xlsx")
    assert graph.examples == ("Row 2: a (red) is linked to b (blue).",)


def test_a_column_named_after_one_side_that_varies_within_it_describes_the_links():
    rows = "a,i,new,x\nb,i,used,x\na,j,used,y\nb,j,new,y\n"
    graph = read("user,item,item_state,item_type\n" + rows, "id,group\na,red\nb,blue\n")
    assert graph.edge_attributes == {"item_state": ("new", "used", "used", "new")}
    assert graph.attributes["type"][2:] == ("x", "y")


def test_every_column_is_accounted_for():
    graph = read("id,source,target,place,spare\n" + edge_rows("e{i},{a},{b},hall,"), NODE_CSV)
    assert noted(graph, "Did not use 'id', 'spare'")
    assert noted(graph, "Kept 'place'")

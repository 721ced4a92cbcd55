"""Edge tables and node tables as people save them."""

import json

import pytest

from tests.io.helpers import (
    EDGE_CSV,
    GROUPS,
    NODE_CSV,
    UNWEIGHTED,
    WEIGHTED,
    edge_rows,
    edges_of,
    groups_of,
    node_rows,
    noted,
    read,
    refused,
)

WEIGHTED_FORMS = {
    "no header": edge_rows(),
    "tabs": "From\tTo\tWeight\n" + edge_rows("{a}\t{b}\t{w}"),
    "bars": "SRC|DST|W\n" + edge_rows("{a}|{b}|{w}"),
    "decimal commas, no header": edge_rows("{a};{b};{c}"),
    "decimal commas, blanks": edge_rows("{a} {b} {c}"),
    "decimal commas, tabs": edge_rows("{a}\t{b}\t{c}"),
    "quoted decimal commas": "source,target,weight\n" + edge_rows('{a},{b},"{c}"'),
    "separator line": "sep=;\nsource;target;weight\n" + edge_rows("{a};{b};{w}"),
    "old Mac line ends": EDGE_CSV.replace("\n", "\r"),
    "doubled line ends": EDGE_CSV.replace("\n", "\r\r\n"),
    "comments": "# A graph, of sorts\n% more\n" + edge_rows("  {a}   {b} {w} # note") + "# end\n",
    "header in a comment": "# weight source target\n" + edge_rows("{w} {a} {b}"),
    "header after a hash": "#target,weight,source\n" + edge_rows("{b},{w},{a}"),
    "lined up": "source\ttarget\tweight\n" + edge_rows("{a}\t\t{b}  \t{w}"),
    "networkx dictionaries": edge_rows("{a} {b} {{'kind': 'x', 'weight': {w}}}"),
    "arrows": edge_rows("{a} -> {b} {w}"),
    "Markdown": "```\n| source | target | weight |\n|---|---|---|\n"
    + edge_rows("| {a} | {b} | {w} |")
    + "```",
    "pandas index": ",source,target,weight\n" + edge_rows("{i},{a},{b},{w}"),
    "index and odd names": "Unnamed: 0,who,whom,weight\n" + edge_rows("{i},{a},{b},{w}"),
    "R row names": '"from" "to" "weight"\n' + edge_rows('"{n}" {a} {b} {w}'),
    "titles": "Survey\nExported,2026-01-05\n\n" + EDGE_CSV,
    "title, no header": "Who knows whom here\n" + edge_rows("{a} {b} {w}"),
    "total": EDGE_CSV + "Total,,13.75\n",
    "row count": EDGE_CSV + "(10 rows)\n",
    "units": "source,target,weight\n-,-,(hours)\n" + edge_rows(),
    "joined files": EDGE_CSV.replace("4,5,", "source,target,weight\n4,5,"),
    "floats for ids": "source,target,weight\n" + edge_rows("{a},{b}.0,{w}"),
    "three decimals": edge_rows("{a:.3f} {b:.3f} {w:.3f}"),
    "savetxt": edge_rows("{a:.18e} {b:.18e} {w:.18e}"),
    "ends found by their ids": "day,giver,taker,count\n" + edge_rows("Mon,{a},{b},{w}"),
    "numbered ends": "weight,user1,user2\n" + edge_rows("{w},{a},{b}"),
    "German": "Gewicht;Quelle;Ziel\n" + edge_rows("{c};{a};{b}"),
    "Matrix Market": "%%MatrixMarket matrix coordinate real symmetric\n8 8 10\n"
    + edge_rows("{b} {a} {w}"),
    "per cent": "source,target,weight\n" + edge_rows("{a},{b},{w:.0%}"),
}


@pytest.mark.parametrize("form", WEIGHTED_FORMS)
def test_edge_table(form):
    graph = read(WEIGHTED_FORMS[form], NODE_CSV)
    assert (edges_of(graph), groups_of(graph)) == (WEIGHTED, GROUPS)


def test_a_clean_file_needs_no_notes():
    assert read(EDGE_CSV, NODE_CSV, group="team").notes == ()


@pytest.mark.parametrize(
    "nodes",
    [
        node_rows(),
        node_rows("{a} {t}"),
        "Staff\n\nNode ID;Team\n" + node_rows("{a};{t}"),
        "team,employee\n" + node_rows("{t},{a}"),
        "badge,unit\n" + node_rows(),
        ",id,team\n" + node_rows("{i},{a},{t}"),
        ",badge,team\n" + node_rows("{i},{a},{t}"),
        ",team\n" + node_rows(),
        ",0\n" + node_rows(),
        "id,team\n" + node_rows("{a}.0,{t}"),
        "id,team\n" + node_rows('="{a}",{t}'),
        "id,team\n" + node_rows("{a}.000,{t}"),
        NODE_CSV + "3,Red\n",
        NODE_CSV + "Total,8\n",
        node_rows("{t}"),
        "team\n" + node_rows("{t}"),
        json.dumps(GROUPS),
    ],
)
def test_node_table(nodes):
    graph = read(EDGE_CSV, nodes)
    assert (edges_of(graph), groups_of(graph)) == (WEIGHTED, GROUPS)


@pytest.mark.parametrize(
    "header",
    [
        "source,target,source_team,target_team",
        "From,To,Team From,Team To",
        "node1,node2,team1,team2",
        "sender_id,receiver_id,senderTeam,receiverTeam",
        "source,target,team_x,team_y",
        "source,target,team,team",
    ],
)
def test_groups_beside_the_ends(header):
    graph = read(header + "\n" + edge_rows("{a},{b},{s},{t}"), group="team")
    assert (edges_of(graph), groups_of(graph)) == (UNWEIGHTED, GROUPS)


def test_groups_beside_the_ends_by_option():
    graph = read(
        edge_rows("{a},{s},{b},{t}"),
        source_column="1",
        target_column="3",
        source_group="2",
        target_group="4",
    )
    assert (edges_of(graph), groups_of(graph)) == (UNWEIGHTED, GROUPS)


def test_floats_in_one_column_of_a_single_table():
    graph = read("source,target,team1,team2\n" + edge_rows("{a},{b}.0,{s},{t}"))
    assert (edges_of(graph), groups_of(graph)) == (UNWEIGHTED, GROUPS)


@pytest.mark.parametrize(
    "ids",
    [
        ["007", "7", "07", "7.5"],
        ["1", "1.0", "1.00", "1.10"],
        ["123456789012345678", "123456789012345679", "9" * 5000, "0"],
        ["#metoo", "#a", "%b", "//c"],
        ["a", "b", "u", "v"],
        ["Ann Lee", "ann lee", "'t Hooft", "NA"],
    ],
)
@pytest.mark.parametrize("header", ["source,target\n", ""])
def test_ids_are_text(ids, header):
    a, b, c, d = ids
    graph = read(f"{header}{a},{b}\n{b},{c}\n{c},{d}\n", f"id,g\n{a},x\n{b},x\n{c},y\n{d},y\n")
    assert groups_of(graph) == dict(zip(ids, "xxyy", strict=True))
    assert graph.edge_count == 3


@pytest.mark.parametrize(
    "written", ['"1,200"', "1.200", "1\xa0200", "1.2E+03", "1200.00", "１２００"]
)
def test_a_formatted_whole_number_finds_its_node(written):
    graph = read(f"source,target\n5,{written}\n", "id,g\n5,x\n1200,y\n")
    assert edges_of(graph) == {("5", "1200"): 1}


@pytest.mark.parametrize(
    ("weights", "expected"),
    [
        (["1.234,5", "2"], 1234.5),
        (["1,234.5", "2"], 1234.5),
        (["1 234,5", "2"], 1234.5),
        (["1,234", "0,5"], 1.234),
        (["1,234", "0.5"], 1234),
        (["1.234", "0,5"], 1234),
        (["0,123", "2"], 0.123),
    ],
)
def test_the_column_proves_its_decimal_mark(weights, expected):
    graph = read(f"source;target;weight\n1;5;{weights[0]}\n2;6;{weights[1]}\n", NODE_CSV)
    assert edges_of(graph)["1", "5"] == expected


@pytest.mark.parametrize(
    ("edges", "option", "answer", "expected"),
    [
        ("source;target;weight\n1;5;1,234\n", "--decimal", {"decimal": ","}, {("1", "5"): 1.234}),
        ("source;target;weight\n1;5;1.234\n", "--decimal", {"decimal": ","}, {("1", "5"): 1234}),
        ("1 5 1700000000\n", "--no-weights", {"weight": False}, {("1", "5"): 1}),
        ("1 5 2019\n", "--weight", {"weight": "3"}, {("1", "5"): 2019}),
        (
            "1 2 3 4\n2 3\n3\n",
            "--layout",
            {"layout": "lists"},
            {("1", "2"): 1, ("1", "3"): 1, ("1", "4"): 1, ("2", "3"): 1},
        ),
        (
            "p,q,r\n1,2,3\n",
            "--source",
            {"source_column": "q", "target_column": "R"},
            {("2", "3"): 1},
        ),
        ("1:5\n2:6\n", "--separator", {"separator": ":"}, {("1", "5"): 1, ("2", "6"): 1}),
    ],
)
def test_an_ambiguous_file_names_the_option_that_settles_it(edges, option, answer, expected):
    with refused(option):
        read(edges, NODE_CSV)
    assert edges_of(read(edges, NODE_CSV, **answer)) == expected


def test_header_and_titles_by_option():
    graph = read(
        "1,8\n7,1\n" + edge_rows("{a},{b}"),
        NODE_CSV,
        skip_rows=1,
        header=True,
        source_column="7",
        target_column="1",
    )
    assert edges_of(graph) == UNWEIGHTED
    graph = read(
        "source,target\n1,source\n", "source,x\ntarget,y\n1,x\n", header=False, nodes_header=False
    )
    assert graph.edge_count == 2


@pytest.mark.parametrize(
    ("edges", "nodes", "message"),
    [
        (EDGE_CSV + "1,8,many\n", NODE_CSV, r"edges.csv, line 12: the weight 'many'"),
        (EDGE_CSV + "1,8,NaN\n", NODE_CSV, r"line 12: the weight 'NaN'"),
        (EDGE_CSV + "1,8,1e999\n", NODE_CSV, r"line 12: .* too large"),
        (EDGE_CSV + "1,8,-2\n", NODE_CSV, r"line 12: .* negative"),
        (EDGE_CSV + "1,8,1,5\n", NODE_CSV, r"line 12: there are 4 values"),
        (EDGE_CSV.replace("2,4,1.0", "2;4;1"), NODE_CSV, r"line 5: '2;4;1' is only one end"),
        (EDGE_CSV.replace("2,4,", '"2,4,'), NODE_CSV, r"line 5: a quotation mark"),
        (EDGE_CSV + "1.23457E+17,1,1\n", NODE_CSV, r"line 12: .* lost digits"),
        (EDGE_CSV, NODE_CSV + "3,blue\n", r"nodes.csv, line 10: the node '3' has both"),
        (
            EDGE_CSV,
            "id,team\n002,red\n001,blue\n",
            r"'1' and '001'",
        ),
        (EDGE_CSV, "p,q,team\n1,2,x\n2,3,x\n3,4,y\n4,1,y\n", r"--id"),
        (NODE_CSV, EDGE_CSV, r"Swap"),
        (EDGE_CSV, None, r"--nodes"),
        ("source,target\n", NODE_CSV, r"no edges"),
        (" \n", NODE_CSV, r"empty"),
        ("source,target,g1,g2\n1,2,x,y\n2,3,x,y\n", None, r"the node '2' has both"),
    ],
)
def test_refusal(edges, nodes, message):
    with refused(message):
        read(edges, nodes)


def test_a_plain_header_settles_the_separator_though_every_row_holds_another():
    graph = read("source,target\na,x;y\nb,x;y\nc,x;y\n", "id,team\na,p\nb,q\nc,p\nx;y,q\n")
    assert {frozenset(pair) for pair in edges_of(graph)} == {frozenset((n, "x;y")) for n in "abc"}


def test_a_row_with_one_end_is_a_lone_node():
    graph = read("source,target,g1,g2\n1,2.0,x,y\n2,3.0,y,y\n4,,x,\n")
    assert groups_of(graph) == {"1": "x", "2": "y", "3": "y", "4": "x"}
    assert noted(graph, "no edge in 1 row")


def test_other_columns_are_kept_and_not_taken_for_weights():
    graph = read("source,target,year,kind\n5,1,2020,b\n1,2,2019,a\n", NODE_CSV)
    assert edges_of(graph) == {("1", "2"): 1, ("1", "5"): 1}
    assert graph.edge_attributes == {"year": ("2019", "2020"), "kind": ("a", "b")}
    assert noted(graph, "'year', set --weight")


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        *(
            (name, ["Employé", "Führung"])
            for name in (
                "utf-8-sig",
                "utf-16",
                "utf-16-le",
                "utf-16-be",
                "utf-32",
                "cp1252",
                "mac_roman",
                "cp850",
            )
        ),
        ("cp1250", ["Mężczyźni", "Księgowość"]),
        (
            "cp1251",
            ["Отдел продаж и работы с клиентами компании", "Главная бухгалтерия и отдел кадров"],
        ),
    ],
)
def test_encoding(encoding, names):
    nodes = NODE_CSV.replace("red", names[0]).replace("blue", names[1])
    assert set(read(EDGE_CSV, nodes.encode(encoding)).groups) == set(names)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp932", "男女"),
        ("gb18030", "男女"),
        ("cp1251", "МЖ"),
        ("cp949", "남여"),
        ("cp1251", ["муж", "жен"]),
    ],
)
def test_too_little_text_to_tell_the_encoding(encoding, names):
    nodes = NODE_CSV.replace("red", names[0]).replace("blue", names[1]).encode(encoding)
    with refused(r"line 2: .*--encoding"):
        read(EDGE_CSV, nodes)
    assert set(read(EDGE_CSV, nodes, encoding=encoding).groups) == set(names)

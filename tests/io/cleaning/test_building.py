"""What is done to the edges and the groups, and that each step is said with its count."""

import pytest

from fairviz.io.cleaning.build import tiny_groups
from fairviz.loading import load
from tests.io.helpers import (
    ARCS,
    EDGE_CSV,
    NODE_CSV,
    edges_of,
    groups_of,
    links_of,
    network,
    noted,
    read,
    refused,
)

PEOPLE = """id,sex,age,site
1,f,21,north
2,m,29,north
3,f,30,north
4,m,35,north
5,f,44,south
6,m,50,south
7,f,63,east
8,,NA,west
"""


def test_weighted_repeats_add_up_and_the_larger_direction_counts():
    graph = read("source,target,weight\n1,5,1\n1,5,2\n5,1,2.5\n2,2,9\n2,6,0\n3,7,\n", NODE_CSV)
    assert edges_of(graph) == {("1", "5"): 3, ("3", "7"): 1}
    for words in (
        "1 repeated edge",
        "1 pair",
        "1 loop",
        "1 edge of weight 0",
        "1 edge with no weight",
    ):
        assert noted(graph, words)


def test_unweighted_repeats_collapse():
    graph = read("source,target,type\n1,5,Directed\n1,5,Directed\n5,1,Undirected\n", NODE_CSV)
    assert edges_of(graph) == {("1", "5"): 1}
    assert noted(graph, "Made 2 directed edges undirected")


def test_nodes_with_no_group():
    graph = read(EDGE_CSV + "1,9,1\n", PEOPLE, group="sex")
    assert (graph.node_count, graph.edge_count) == (7, 9)
    assert noted(graph, "Left out 2 nodes with no group ('8', '9') and 2 edges")
    graph = read(EDGE_CSV + "1,9,1\n", PEOPLE, group="sex", keep_unknown=True)
    assert (graph.group_sizes, graph.edge_count) == ({"f": 4, "m": 3, "unknown": 2}, 11)


@pytest.mark.parametrize(
    ("values", "options", "expected"),
    [
        (["f", "m", "NA", "None"], {}, {"None": 1, "f": 1, "m": 1}),
        (["EU", "AS", "NA", "NA"], {}, {"AS": 1, "EU": 1, "NA": 2}),
        (["f", "m", "NA", "-9"], {"missing": "-9"}, {"NA": 1, "f": 1, "m": 1}),
        (["1", "2", "1.0", "2.0"], {}, {"1": 2, "2": 2}),
        (["é", "m", "e\u0301", "É"], {}, {"m": 1, "é": 3}),
    ],
)
def test_group_values(values, options, expected):
    nodes = "id,g\n" + "".join(f"{at},{value}\n" for at, value in enumerate(values, 1))
    assert read(EDGE_CSV, nodes, **options).group_sizes == expected


def test_bands_include_their_lower_end():
    graph = read(EDGE_CSV, PEOPLE, group="age", bands={"AGE": [50, 30]})
    assert graph.group_sizes == {"21 to under 30": 2, "30 to under 50": 3, "50 and over": 2}
    assert graph.group_by == "age (bands)"
    assert graph.attributes["age"][:2] == ("21", "29")


def test_bands_of_equal_size_survive_ties():
    ages = dict(enumerate([1, 1, 1, 1, 1, 1, 2, 3], 1))
    graph = load(network(), nodes=ages, bands={"group": 2})
    assert graph.group_sizes == {"1 to under 2": 6, "2 and over": 2}
    graph = load(network(), nodes={node: 10 * node for node in ages}, bands={"group": 4})
    assert list(graph.group_sizes.values()) == [2, 2, 2, 2]


def test_intersection():
    graph = read(EDGE_CSV, PEOPLE, group=["sex", "age"], bands={"age": [40]})
    assert groups_of(graph)["3"] == "f × 21 to under 40"
    assert sorted(graph.group_sizes.values()) == [1, 2, 2, 2]


def test_merging():
    graph = read(EDGE_CSV, PEOPLE, group="site", merge={"East": "South", "west": "far"})
    assert graph.group_sizes == {"far": 1, "north": 4, "south": 3}
    assert graph.attributes["site"][6] == "east"
    graph = read(EDGE_CSV, PEOPLE, group="site", merge_below=2)
    assert graph.group_sizes == {"north": 4, "other": 2, "south": 2}
    assert noted(graph, "Merged 2 groups of fewer than 2 nodes")


def test_tiny_groups_are_flagged():
    assert tiny_groups(read(EDGE_CSV, PEOPLE, group="site")) == ["east", "west"]
    assert tiny_groups(read(EDGE_CSV, NODE_CSV)) == []


def test_a_graph_can_be_grouped_again():
    graph = read(EDGE_CSV, PEOPLE, group="site")
    assert load(graph) is graph
    assert load(graph, group="sex").digest == read(EDGE_CSV, PEOPLE, group="sex").digest
    assert load(graph, merge_below=2).group_by == "site (merged)"
    assert load("G4", group="block").group_sizes == {"1": 50, "2": 50, "3": 50}


def test_the_group_is_guessed_only_when_it_is_clear():
    assert noted(read(EDGE_CSV, PEOPLE), "from the column 'sex'")
    with refused(r"--group to one of 'a' \(2 values\), .*'site' \(4"):
        read(EDGE_CSV, PEOPLE.replace("sex", "a"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"group": "colour"}, "no column 'colour'.*'sex', 'age', 'site'"),
        ({"bands": {"site": 2}}, "node '1': the value 'north' is not a number"),
        ({"bands": {"age": 1}}, "--bands"),
        ({"bands": {"age": [float("nan")]}}, "--cuts"),
        ({"group": "sex", "bands": {"age": 2}}, "among the group columns"),
        ({"merge": {"x": "y"}}, "cannot merge the group 'x'"),
        ({"merge_below": 99}, "only one group"),
        ({"encoding": "rot13"}, "--encoding"),
        ({"separator": "::"}, "--separator"),
    ],
)
def test_unusable_options(options, message):
    with refused(message):
        read(EDGE_CSV, PEOPLE, **options)


def test_a_directed_graph_keeps_each_arc():
    graph = read(ARCS, NODE_CSV, kind="directed")
    assert links_of(graph) == {tuple(line.split(",")): 1 for line in ARCS.split()[1:]}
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
    assert graph.doubts[0].code == "both directions"


def test_messages_are_counted_and_their_times_are_no_weights():
    log = "time,sender,recipient\n10,1,5\n20,1,5\n30,5,1\n40,1,5\n50,2,6\n"
    assert links_of(read(log, NODE_CSV, kind="directed")) == {
        ("1", "5"): 3, ("5", "1"): 1, ("2", "6"): 1,
    }  # fmt: skip
    assert set(links_of(read(log, NODE_CSV, kind="directed", weight=False)).values()) == {1}


def test_a_rating_stays_no_weight_of_an_undirected_graph():
    text = "source,target,rating\n1,5,4\n2,6,-3\n"
    assert set(links_of(read(text, NODE_CSV)).values()) == {1}

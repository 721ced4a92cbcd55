"""Files that mix kinds of id, networks or relations, and surveys with gaps."""

# A case reads best on one line.
# ruff: noqa: E501

import itertools
from dataclasses import replace

import networkx as nx
import pytest

from fairviz.io.cleaning.bands import parse_cuts
from fairviz.io.model_vectors import read_vectors
from tests.features.audit.helpers import model_file
from tests.io.helpers import edges_of, noted, read, refused
from tests.io.test_evidence import IDS, NETWORK, NON_LINKS, PAIRS, TEAM, lines, people

RIGHT = read(lines("{},{}", PAIRS), IDS)
ADDRESSES = "id,email,team\n" + people("{0},p{0}@example.org,{2}")
MOST_PAIRS = [pair for pair in itertools.combinations(NETWORK, 2) if (3 * pair[0] + pair[1]) % 5]


def answers_to(problem, *files, **options):
    with refused(problem) as caught:
        read(*files, **options)
    return [answer.options for answer in caught.value.answers]


@pytest.mark.parametrize("is_address", [lambda at: at == 7, lambda at: at % 2, lambda at: at % 9])
def test_edges_that_mix_ids_and_addresses(is_address):
    ends = [
        f"p{n}@example.org" if is_address(at) else n for at, n in enumerate(itertools.chain(*PAIRS))
    ]
    edges = "from,to\n" + lines("{},{}", zip(ends[::2], ends[1::2], strict=True))
    first, *others = answers_to(
        "names .* by '(id|email)' of nodes.csv, and", edges, ADDRESSES, group="team"
    )
    assert first == {"id": "id,email"}
    assert read(edges, ADDRESSES, group="team", **first).digest == RIGHT.digest
    assert all(read(edges, ADDRESSES, group="team", **o).edge_count < len(PAIRS) for o in others)


@pytest.mark.parametrize("column", ["{age}", "{mentor}", "p{n}@example.org"])
def test_a_stranger_is_not_sought_in_other_columns(column):
    rows = (f"{n},{column.format(n=n, age=40 + n, mentor=n + 1)},{TEAM[n]}\n" for n in NETWORK)
    graph = read(lines("{},{}", [*PAIRS, (1, 41)]), "id,other,team\n" + "".join(rows), group="team")
    assert graph.digest == RIGHT.digest


def test_vectors_for_a_graph_that_mixes_them():
    graph = read("from,to\nu1,b@x\nb@x,u3\nu3,u4\n", "id,sex\nu1,f\nb@x,m\nu3,f\nu4,m\n")
    file = model_file(
        "id,email,x,y\n" + "".join(f"u{n},{'-abcd'[n]}@x,{n}.5,0.5\n" for n in range(1, 5)),
        "embeddings",
    )
    with refused("--model-id id,email"):
        read_vectors(file, graph)
    found = read_vectors(replace(file, options=replace(file.options, id="id,email")), graph)
    assert dict(zip(graph.ids, found.vectors[:, 0], strict=True)) == {
        "u1": 1.5,
        "b@x": 2.5,
        "u3": 3.5,
        "u4": 4.5,
    }


def network(title, size, pairs):
    return f"*Network {title}\n*Vertices {size}\n*Edges\n" + lines("{} {}", pairs)


def test_a_project_with_several_networks():
    groups = "*Partition team\n*Vertices 40\n" + "".join(f"{n % 2}\n" for n in NETWORK)
    likes, shrunk = network("likes", 40, PAIRS), network("shrunk", 2, [(1, 2)])
    project = likes + network("avoids", 40, NON_LINKS) + shrunk + groups
    assert answers_to("which network to read", project) == [
        {"sheet": "likes"},
        {"sheet": "avoids"},
    ]
    assert read(project, sheet="avoids").edge_count == len(NON_LINKS)
    graph = read(likes + shrunk + groups)
    assert edges_of(graph) == edges_of(RIGHT)
    assert noted(graph, "Did not use 'shrunk'")


@pytest.mark.parametrize(
    ("column", "yes", "no"),
    [("talks", "1", "0"), ("talks", "x", ""), ("talks", "23", "1"), ("talks", ["daily", "weekly"], "never"), ("talks", "12", "-9"), ("weight", "12", "")],
)  # fmt: skip
def test_a_survey_that_lacks_a_fifth_of_its_pairs(column, yes, no):
    rows = [
        (*pair, yes[sum(pair) % len(yes)] if NETWORK.has_edge(*pair) else no) for pair in MOST_PAIRS
    ]
    text = f"i,j,{column}\n" + lines("{},{},{}", rows)
    graph = read(text, IDS, **answers_to("most pairs|may be a label", text, IDS)[0])
    assert set(edges_of(graph)) == {
        (str(a), str(b)) for a, b in MOST_PAIRS if NETWORK.has_edge(a, b)
    }


@pytest.mark.parametrize(
    ("column", "values"),
    [("weight", "1112"), ("place", ["work", "work", "work", "home"]), ("hours", "12345"), ("checked", "1110"), ("remark", ["", "", "", "late", "ill"])],
)  # fmt: skip
def test_a_dense_network_is_no_survey(column, values):
    rows = [(*pair, values[at % len(values)]) for at, pair in enumerate(MOST_PAIRS)]
    assert read(f"i,j,{column}\n" + lines("{},{},{}", rows), IDS).edge_count == len(MOST_PAIRS)


@pytest.mark.parametrize("names", [("friend", "advice"), ("advice", "lunch")])
def test_each_column_of_0_and_1_is_offered(names):
    second = [*PAIRS[::3], *NON_LINKS]
    rows = [(*pair, int(pair in PAIRS), int(pair in second)) for pair in sorted({*PAIRS, *second})]
    text = "from,to,{},{}\n".format(*names) + lines("{},{},{},{}", rows)
    answers = answers_to("may say which rows are links", text, IDS)
    counts = [read(text, IDS, **options).edge_count for options in answers]
    assert counts == [len(PAIRS), nx.Graph(second).size(), len(rows)]


@pytest.mark.parametrize("cells", [("1,0", "0,1"), ("1,0", "0,1", "0,0", "1,1")])
def test_kinds_of_tie_and_traits_are_no_relations(cells):
    rows = [(*pair, cells[at % len(cells)]) for at, pair in enumerate(PAIRS)]
    assert read("from,to,kin,work\n" + lines("{},{},{}", rows), IDS).edge_count == len(PAIRS)


@pytest.mark.parametrize(
    ("text", "cuts"),
    [("30.000; 60.000", (30_000, 60_000)), ("500; 30.000; 62.500", (500, 30_000, 62_500)), ("30.000, 60.000", (30_000, 60_000)), ("1.250,5; 2.500", (1250.5, 2500)), ("1.250.500", (1_250_500,)), ("0.125; 1.000", (0.125, 1)), ("1.125, 2.375", (1.125, 2.375)), ("30.5; 60.5", (30.5, 60.5))],
)  # fmt: skip
def test_cuts_with_points_between_thousands(text, cuts):
    assert parse_cuts(text, asks=True) == cuts


def test_cuts_whose_points_could_be_either():
    assert parse_cuts("30.000,60.000") == (30, 60)
    with pytest.raises(ValueError, match="250"):
        parse_cuts("1.250; 2.500")

"""Round trips through other libraries' writers, and damaged files for every parser."""

import contextlib
import csv
import io
import json
import random
import zipfile

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.io import savemat

from fairviz.errors import FairvizError
from fairviz.io.export import graph_bytes
from fairviz.io.export.formula import guard
from fairviz.io.summary import summarise
from fairviz.loading import load
from tests.io.formats.test_formats import PACKED, TEXTS
from tests.io.formats.test_more_formats import FORMS, nodes_for, saved
from tests.io.helpers import EDGE_CSV, NODE_CSV, edges_of, groups_of, read, zipped
from tests.io.tables.test_matrices import MATRICES, matrix_frame
from tests.io.tables.test_tables import WEIGHTED_FORMS
from tests.io.test_evidence import CASES

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=40)
NAMES = st.text("aZé中019 ,;|.\"'<&#%=+-[{*", min_size=1, max_size=5).map(str.strip).filter(bool)


@st.composite
def networks(draw):
    ids = draw(st.lists(NAMES, min_size=3, max_size=7, unique=True))
    result = nx.Graph()
    result.add_nodes_from((node, {"team": "xy"[at % 2]}) for at, node in enumerate(ids))
    pairs = st.lists(st.sampled_from(ids), min_size=2, max_size=2, unique=True)
    for pair in draw(st.lists(pairs, min_size=1, max_size=10)):
        result.add_edge(*pair, weight=draw(st.floats(1e-9, 1e9)))
    return result


def same(graph, source):
    edges = {frozenset(pair): weight for pair, weight in edges_of(graph).items()}
    expected = {frozenset((a, b)): weight for a, b, weight in source.edges(data="weight")}
    return (edges, groups_of(graph)) == (expected, dict(source.nodes(data="team")))


@SEEDED
@given(networks(), st.sampled_from(",;\t|"), st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]))
def test_tables_round_trip(source, separator, encoding):
    def table(*rows):
        csv.writer(text := io.StringIO(), delimiter=separator).writerows(
            [guard(str(cell)) for cell in row] for row in rows
        )
        return text.getvalue().encode(encoding)

    edges = table(("source", "target", "weight"), *source.edges(data="weight"))
    assert same(read(edges, table(("id", "team"), *source.nodes(data="team")), decimal="."), source)


@SEEDED
@given(networks())
def test_what_networkx_writes_reads_back(source):
    assert same(read("\n".join(nx.generate_graphml(source))), source)
    assert same(read("\n".join(nx.generate_gexf(source))), source)
    assert same(read(json.dumps(nx.node_link_data(source, edges="links"))), source)
    graph = read("\n".join(nx.generate_gml(source)), group="team")
    labels = dict(zip(graph.ids, graph.attributes["label"], strict=True))
    assert same(load(nx.relabel_nodes(graph.to_networkx(), labels)), source)


@settings(SEEDED, max_examples=15)
@given(networks())
def test_arrays_and_sections_round_trip(source):
    numbered = nx.convert_node_labels_to_integers(source)
    numbered = nx.relabel_nodes(numbered, str)
    teams = [team for _, team in source.nodes(data="team")]
    matrix, frame = nx.to_scipy_sparse_array(source), nx.to_pandas_edgelist(source)
    rows = "".join(f"{a} {b} {weight}\n" for a, b, weight in numbered.edges(data="weight"))
    nodes = "".join(f"{at} {team}\n" for at, team in enumerate(teams))
    for content, table in (
        (saved(sparse.save_npz, matrix), "\n".join(teams)),
        (saved(np.savez, adjacency=matrix.toarray(), team=teams), None),
        (f"nodedef>name,team\n{nodes}edgedef>node1,node2,weight\n{rows}".replace(" ", ","), None),
        (f"*node data\nid team\n{nodes}*tie data\nfrom to strength\n{rows}", None),
        (
            f"dl n={len(teams)} format=edgelist1\nlabels embedded\ndata:\n{rows}",
            f"id team\n{nodes}",
        ),
    ):
        assert same(read(content, table), numbered)
    groups = dict(source.nodes(data="team"))
    assert same(load(io.BytesIO(saved(frame.to_parquet)), nodes=groups), source)


@SEEDED
@given(networks(), st.sampled_from(["zip", "xlsx", "graphml", "gexf"]))
def test_an_export_reads_back(source, format):
    graph = read(graph_bytes(load(source), format), name=f"export.{format}")
    assert same(graph, source)
    assert graph.group_by == "team"


@SEEDED
@given(st.lists(st.tuples(st.integers(1, 8), st.integers(1, 8), st.floats(0.01, 9))), st.randoms())
def test_repeats_follow_the_rule_in_any_order(rows, shuffler):
    rows = [(1, 8, 1.0), *rows]
    sums = {}
    for a, b, weight in rows:
        sums[a, b] = sums.get((a, b), 0) + weight
    expected = {
        (str(min(a, b)), str(max(a, b))): max(weight, sums.get((b, a), 0))
        for (a, b), weight in sums.items()
        if a != b
    }
    graph = load(rows, nodes=NODE_CSV, layout="edges", weight="3")
    assert edges_of(graph) == pytest.approx(expected)
    shuffler.shuffle(rows)
    assert load(rows, nodes=NODE_CSV, layout="edges", weight="3").digest == graph.digest


SPLINTERS = [
    *(bytes([byte]) for byte in b"\"'[]{}<>,;:#*&\\\n\t -.0\0\xff\xe9"),
    b"null", b"1e999", b"9" * 30, b"[]", b"{}", b"\\ud800", b"*Matrix\n", b"*Vertices 3\n", b"id",
    "²".encode(), b"<node/>", b"<key/>", b"&#0;",
]  # fmt: skip


def damaged(content, chance):
    data = bytearray(content)
    for _ in range(chance.randint(1, 4)):
        start = chance.randrange(len(data) + 1)
        stop = start + chance.choice([0, 0, 1, 1, 2, 5, 20, 100, len(data)])
        other = chance.randrange(len(content))
        data[start:stop] = chance.choice(
            [b"", chance.choice(SPLINTERS), content[other : other + 15]]
        )
    return bytes(data)


def outcome(*files, **options):
    """True for a sound graph and False for our own error; anything else fails the test."""
    with contextlib.suppress(FairvizError):
        graph = read(*files, **options)
        assert (graph.adjacency != graph.adjacency.T).nnz == 0
        assert graph.adjacency.data.min() > 0 == graph.adjacency.diagonal().sum()
        assert len(set(graph.ids) - {""}) == graph.node_count
        assert json.dumps(summarise(graph), allow_nan=False, ensure_ascii=False).encode()
        return True
    return False


TABLES = {**WEIGHTED_FORMS, **{name: write(matrix_frame()) for name, write in MATRICES.items()}}
ROUNDS = 25


@pytest.mark.parametrize("form", [*TEXTS, *PACKED, *TABLES])
def test_a_damaged_file_gives_a_graph_or_our_error(form):
    content = {**TEXTS, **PACKED, **TABLES}[form]
    content = content.encode() if isinstance(content, str) else content
    chance, nodes = random.Random(form), NODE_CSV if form in TABLES else None
    outcomes = [outcome(damaged(content, chance), nodes) for _ in range(ROUNDS)]
    assert not all(outcomes)


@pytest.mark.parametrize("form", [*FORMS, *CASES])
def test_a_damaged_file_of_the_rarer_forms(form):
    content, nodes = CASES[form][:2] if form in CASES else (FORMS[form], nodes_for(form))
    content, chance = content.encode() if isinstance(content, str) else content, random.Random(form)
    rounds = ROUNDS if form in FORMS else 2 if form.startswith("wide") else 8
    assert {outcome(damaged(content, chance), nodes) for _ in range(rounds)} <= {True, False}


@pytest.mark.parametrize("nodes", [NODE_CSV, "*Vertices 8\n" + "1\n2\n" * 4], ids=["csv", "clu"])
@pytest.mark.parametrize("edges", [EDGE_CSV, TEXTS["Pajek, arcs"]], ids=["csv", "pajek"])
def test_a_damaged_node_table(edges, nodes):
    chance = random.Random(0)
    outcomes = {outcome(edges, damaged(nodes.encode(), chance)) for _ in range(5 * ROUNDS)}
    assert outcomes == {True, False}


@settings(SEEDED, max_examples=2)  # Each reading starts a process.
@given(networks(), st.integers(0, 99))
def test_matlab_reads_back_and_survives_damage(source, seed):
    numbered = nx.relabel_nodes(nx.convert_node_labels_to_integers(source), str)
    teams = np.array([team for _, team in source.nodes(data="team")], dtype=object)
    content = saved(savemat, {"A": nx.to_scipy_sparse_array(source, format="csc"), "team": teams})
    assert same(read(content), numbered)
    outcome(content[:128] + damaged(content[128:], random.Random(seed)))


def test_a_damaged_sheet():
    chance, archive = random.Random(0), zipfile.ZipFile(io.BytesIO(PACKED["workbook"]))
    files = {name: archive.read(name) for name in archive.namelist()}
    names = chance.choices(
        [name for name in files if "sheet" in name or "Strings" in name], k=ROUNDS
    )
    assert not all([outcome(zipped({**files, n: damaged(files[n], chance)})) for n in names])  # noqa: C419


@pytest.mark.parametrize("layout", ["edges", "matrix", "lists"])
def test_any_table_under_any_options(layout):
    chance, outcomes = random.Random(layout), set()
    for text in chance.choices(list(TABLES.values()), k=5 * ROUNDS):
        options = {name: chance.choice([None, True, False]) for name in ("header", "nodes_header")}
        options["skip_rows"] = chance.choice([None, 0, 1, 9, 10**12])
        options["separator"] = chance.choice([None, None, " ", ",", "\\"])
        outcomes.add(outcome(damaged(text.encode(), chance), NODE_CSV, layout=layout, **options))
    assert outcomes == {True, False}

"""No id from a user's file reaches a note that is handed on."""

import re
from contextlib import suppress

import pytest

import fairviz
from fairviz.errors import FairvizError
from fairviz.features.audit.privacy import anonymous_notes
from fairviz.io.model_output import read_scores
from fairviz.io.model_vectors import read_vectors
from fairviz.notes import WITHHELD, Note
from fairviz.wording import quoted
from tests.features.audit.helpers import model_file
from tests.io import test_misreads
from tests.io.helpers import on_terminal, read

CASES = [
    pytest.param(test_misreads.FOLDER / name, case, id=name)
    for name, case in test_misreads.CASES.items()
]
RING = "".join(f"Zq{at},Zq{(at + 1) % 12}\n" for at in range(12))
EDGES = "source,target\n" + RING
NODES = "id,team\n" + "".join(f"Zq{at},{'red' if at < 6 else 'blue'}\n" for at in range(12))


def handed_on(notes, graph):
    assert all(isinstance(note, Note) for note in notes)
    return " ".join(map(on_terminal, anonymous_notes(notes, graph)))


@pytest.mark.parametrize(("folder", "case"), CASES)
def test_no_id_of_a_case_is_handed_on(folder, case):
    """Each is also read with a node table that lacks its last row, so that notes name a node."""
    tables = [None]
    if "nodes_file" in case:
        whole = (folder / case["nodes_file"]).read_bytes()
        cut = b"".join(whole.splitlines(keepends=True)[:-1])
        tables = [fairviz.io.Document(case["nodes_file"], content) for content in (whole, cut)]
    ids = set()
    for nodes in tables:
        with suppress(FairvizError):
            graph = fairviz.load(folder / case["graph"], nodes=nodes, group=case.get("group"))
            ids |= {*graph.ids} - {*graph.attributes, *graph.edge_attributes}
            notes = list(graph.notes)
            for option, reader in (("--scores", read_scores), ("--embeddings", read_vectors)):
                if option in (words := case.get("args", [])):
                    content = (folder / words[words.index(option) + 1]).read_bytes()
                    with suppress(FairvizError):
                        reading = reader(model_file(content, kind=option[2:]), graph)
                        notes += [*reading.notes, *reading.doubts]
            text = handed_on(notes, graph)
            assert not [node for node in ids if quoted(node) in text]
            assert not [node for node in ids if not node.isdigit() and node in text.split()]


@pytest.mark.parametrize(
    ("edges", "nodes", "options"),
    [
        (EDGES + "Zq1,Zq77\n", NODES, {}),
        (EDGES + "Zq1,zq20\n", NODES + "Zq20,red\n", {"loose_ids": True}),
        (EDGES + "Zq1,77.0\n", NODES + "77,red\nZq13,Zq\n", {"merge_below": 2}),
        (EDGES, NODES + "Zq13,Zq team\nZq14,ZQ TEAM\n", {"merge": {"Zq team": "Zq's"}}),
        ("Friends of Zq1\n\n" + EDGES, NODES, {}),
        ((EDGES + "Zq1,Zqé\n").encode("cp1252"), NODES, {}),
        ("graph [ node [ id 1 team 1 ] node [ id 2 team 2 ] edge [ source 1 target 2 ] "
         'edge [ source 1 target "Zq1" ] ]', None, {}),
    ],
)  # fmt: skip
def test_names_in_a_graphs_notes_are_withheld(edges, nodes, options):
    graph = read(edges, nodes, **options)
    text = handed_on(graph.notes, graph)
    assert "Zq" in " ".join(graph.notes) and WITHHELD in text
    assert not re.search("(?i)zq|77", text)


@pytest.mark.parametrize(
    ("reader", "kind", "content"),
    [
        (read_scores, "scores", "source,target,score\nZq1,Zq2,0.5\nzq3,Zq77,0.1\n"),
        (read_scores, "scores", "source,target,score,Zq5\nZq1,Zq2,0.5,a\nZq2,Zq3,0.1,b\n"),
        (read_vectors, "embeddings", "id,x1,x2\nZq1,0.5,0.1\nZq2,0.3,0.2\nzq3,0.1,0.7\n"),
    ],
)
def test_names_in_a_models_notes_are_withheld(reader, kind, content):
    graph = read(EDGES, NODES)
    notes = reader(model_file(content, kind=kind, loose_ids=False), graph).notes
    assert "zq" in " ".join(notes).lower() and "zq" not in handed_on(notes, graph).lower()


def test_columns_large_groups_and_options_stay_and_plain_text_goes():
    graph = read(EDGES + "Zq1,Zq77\n", NODES, merge={"red": "warm"})
    text = handed_on(graph.notes, graph)
    assert "column 'team'" in text and "group 'warm'" in text and "set --keep-unknown" in text
    assert anonymous_notes(["Left out Somebody Else."], graph) == (WITHHELD,)

"""`fairviz.audit` against the command, and objects against files."""

import io
import json
import shlex
from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import fairviz
from fairviz.cli.main import main
from fairviz.io.model_objects import model_file
from fairviz.io.model_output import read_scores
from fairviz.io.model_table import ModelOptions
from fairviz.io.model_vectors import read_vectors
from tests.features.audit.helpers import scores_text

pytestmark = pytest.mark.usefixtures("shared_steps")


def printed(line):
    result = CliRunner().invoke(main, [*shlex.split(line), "--json"], catch_exceptions=False)
    return json.loads(result.stdout)


def ring(ids):
    edges = list(zip(ids, [*ids[1:], ids[0]], strict=True))
    return fairviz.load(edges, nodes={node: "xy"[at % 2] for at, node in enumerate(ids)})


@pytest.fixture(scope="module")
def karate():
    return fairviz.load("karate")


def test_the_built_in_model_gives_the_commands_json(karate):
    result = fairviz.audit(
        karate, lam=0.1, embedder="spectral", splits=2, rule="top-k", top_k=np.int64(3),
        tolerance=[0.5, 2], goal=0.6, spare="links", name_people=True,
    )  # fmt: skip
    assert result.to_dict() == printed(
        "audit karate --lam 0.1 --splits 2 --rule top-k --top-k 3 --tolerance 0.5 2 --goal 0.6 "
        "--spare links --name-people"
    )
    result.to_dict().clear()
    assert result.outcome == result.to_dict()["outcome"]


def test_files_give_the_commands_json_and_report_and_a_frame_the_same(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    graph = fairviz.load("workplace")
    edges, nodes = fairviz.save(graph, "staff.csv")
    (tmp_path / "s.csv").write_text(scores_text(graph).replace("score", "mine"))
    asked = {"nodes": nodes, "group": graph.group_by, "model_score": "mine", "recommend": False}
    result = fairviz.audit(edges, scores="s.csv", retrained="s.csv", intersect=[], **asked)
    record = result.to_dict()
    assert record == printed(record["command"].removeprefix("fairviz "))
    assert result.write_report("own.html").read_bytes() == (tmp_path / "report.html").read_bytes()

    frame = pd.read_csv("s.csv")
    held = fairviz.audit(edges, scores=frame, retrained=frame, intersect=[], **asked)
    pd.testing.assert_frame_equal(held.to_frame(), result.to_frame())
    assert held.to_dict()["command"] is None
    assert "no command repeats it" in held.write_report("held.html").read_text("utf-8")

    links = {(graph.ids[a], graph.ids[b]) for a, b in zip(*graph.adjacency.nonzero(), strict=True)}
    frame = frame[[pair not in links for pair in zip(frame.source, frame.target, strict=True)]]
    side = dict(zip(graph.ids, graph.membership, strict=True))
    same = frame.source.astype(str).map(side) == frame.target.astype(str).map(side)
    rates = (frame.mine >= 0.5).groupby(same).mean()
    rows = held.to_frame().query("metric == 'di'")
    assert list(rows.stage) == ["model", "after"]
    assert list(rows["mean"]) == pytest.approx([rates[False] / rates[True]] * 2)


def test_a_changed_sample_has_no_command(karate):
    changed = replace(karate, membership=karate.membership[::-1])
    result = fairviz.audit(changed, splits=1, recommend=False)
    assert result.to_dict()["command"] is None


TEXT_IDS = ["007", "7", "NA", "#a", "b,c", "1.0", "9007199254740993", "9007199254740992"]


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_every_form_of_vectors_is_read_exactly(dtype):
    graph, random = ring(TEXT_IDS), np.random.default_rng(0)
    vectors = (random.normal(size=(8, 3)) * [1e-20, 1, 1e20]).astype(dtype)
    frame = pd.DataFrame(vectors, index=graph.ids)[::-1]
    mapping = dict(zip(graph.ids, vectors, strict=True))
    for source in (
        vectors, vectors.tolist(), mapping, pd.Series(mapping), frame, frame.astype(object),
        frame.reset_index(names="id"), frame.reset_index(names="who"),
        {node: list(row) for node, row in mapping.items()},
    ):  # fmt: skip
        read = read_vectors(model_file("embeddings", source, ModelOptions(), graph, "it"), graph)
        assert np.array_equal(read.vectors, vectors) and not read.notes


@pytest.mark.parametrize("ids", [TEXT_IDS, [2**53 + at for at in range(8)]])
def test_every_form_of_scores_is_read_exactly(ids):
    graph = ring(ids)
    ids = sorted(ids, key=lambda node: graph.ids.index(str(node)))
    matrix = np.random.default_rng(0).random((8, 8), dtype=np.float32)
    matrix, pairs = matrix + matrix.T, np.argwhere(np.triu(np.ones((8, 8)), 1))
    rows = [(ids[a], ids[b], matrix[a, b]) for a, b in pairs]
    frame, mapping = pd.DataFrame(rows, columns=["u", "v", "score"]), {r[:2]: r[2] for r in rows}
    for source in (
        rows, iter(rows), np.array(rows, dtype=object), frame, frame.set_index(["u", "v"]),
        pd.DataFrame(rows), pd.DataFrame(rows, dtype=object), mapping, pd.Series(mapping), matrix,
        pd.DataFrame(matrix, index=ids, columns=ids).iloc[:, ::-1],
    ):  # fmt: skip
        read = read_scores(model_file("scores", source, ModelOptions(), graph, "it"), graph)
        assert np.array_equal(read.pairs, pairs)
        assert np.array_equal(read.scores, matrix[*pairs.T])


def test_labels_open_files_and_both_directions():
    graph = ring(list("abcde"))

    def read(source):
        return read_scores(model_file("scores", source, ModelOptions(), graph, "it"), graph)

    result = read([("a", "b", 1.234, True), ("a", "c", 12.345, False)])
    assert (list(result.scores), list(result.labels)) == ([1.234, 12.345], [1, 0])
    assert list(read(io.StringIO("source,target,score\na,b,0.25\n")).scores) == [0.25]
    result = read(np.arange(25).reshape(5, 5))
    assert len(result.pairs) == 20 and np.array_equal(result.pairs @ [5, 1], result.scores)


def test_row_numbers_are_not_taken_for_ids_that_start_at_one():
    graph, frame = ring(range(1, 9)), pd.DataFrame(np.random.default_rng(0).random((8, 2)))
    with pytest.raises(fairviz.FairvizError, match="only numbers the rows"):
        fairviz.audit(graph, embeddings=frame)


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"embeddings": np.ones((33, 4))}, "the graph has 34 nodes"),
        ({"embeddings": np.where(np.eye(34, 4), np.nan, 1)}, "row 0: the value .* is missing"),
        ({"embeddings": {"1": 0.5}}, "mapping from id to vector"),
        ({"scores": np.ones((33, 33))}, "rows have 33 values"),
        ({"scores": [0.1, 0.2]}, "Pass rows of source"),
        ({"scores": pd.DataFrame()}, "empty"),
        ({"scores": [("x", "y", 1)]}, "no pair joins two nodes"),
        ({"retrained": np.ones((34, 4))}, "needs scores"),
        ({"tolerance": 0.8}, "two ends"),
        ({"top_k": 2.5}, "whole number"),
        ({"threshold": "high"}, "give a number"),
        ({"intersect": "age"}, "'age'"),
    ],
)
def test_bad_input(karate, asked, message):
    with pytest.raises(fairviz.FairvizError, match=message):
        fairviz.audit(karate, **asked)


def test_names_stay_text_in_a_notebook(tmp_path):
    network = nx.karate_club_graph()
    network.name = "<img src=x>"
    groups = {node: f"<img src={node % 2}>" for node in network}
    vectors = np.random.default_rng(0).normal(size=(34, 4))
    result = fairviz.audit(
        network, nodes=groups, group="group", embeddings=vectors, recommend=False
    )
    assert "<img" in repr(result) and repr(result).startswith(result.outcome.upper())
    assert "&lt;img" in result._repr_html_() and "<img" not in result._repr_html_()
    with pytest.raises(fairviz.FairvizError, match=r"\.html"):
        result.write_report(tmp_path / "report.pdf")


def test_each_splits_accuracy_and_the_pages_picture(karate):
    result = fairviz.audit(karate, splits=2, fix="each-list", recommend=False)
    recalls = result.to_frame(per_split=True).query("metric == 'recall_at_k'")
    assert list(recalls.split) == [0, 1, 0, 1]
    for stage, mean in recalls.groupby("stage").value.mean().items():
        assert mean == pytest.approx(result.to_dict()[stage]["recall_at_k"])
    assert "Re-rank each list" in result.plot().to_json()

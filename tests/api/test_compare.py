"""`fairviz.compare` against the command, and the views of an evaluation."""

import json

import pandas as pd
import pytest
from click.testing import CliRunner

import fairviz
from fairviz.cli.main import main

pytestmark = pytest.mark.threads


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ({"methods": "spectral, Spectral-EMD"}, "--methods spectral,spectral-emd"),
        ({"predictors": ["spectral"], "fixes": "overall"}, "--fix overall"),
    ],
)
def test_it_gives_the_commands_json_and_table(asked, words, tmp_path):
    result, out = fairviz.compare("karate", **asked, splits=2), tmp_path / "table.csv"
    line = f"compare karate {words} --splits 2 --json --out"
    record = json.loads(CliRunner().invoke(main, [*line.split(), str(out)]).stdout)
    assert result.to_dict() == record
    written, shared = pd.read_csv(out), ["method", "metric", "mean", "low", "high"]
    assert list(result.to_frame()) == list(written)
    pd.testing.assert_frame_equal(result.to_frame()[shared], written[shared])
    di = f"{record['methods']['spectral']['served']['di_at_k']:.2f}"
    assert di in repr(result) and di in result._repr_html_()


@pytest.mark.parametrize(
    "asked", [{"methods": []}, {"methods": "best"}, {"embedder": "cne"}, {"fixes": 3}]
)
def test_bad_input(asked):
    with pytest.raises(fairviz.FairvizError, match=r"Choose from|predictors="):
        fairviz.compare("karate", **asked)


def test_an_evaluation_takes_a_predictor_by_either_name_and_shows_as_a_table():
    graph = fairviz.load("karate")
    result = fairviz.evaluate(graph, predictor="cne", splits=1)
    assert result == fairviz.evaluate(graph, embedder="cne", splits=1)
    assert result != fairviz.evaluate(graph, splits=1)
    with pytest.raises(fairviz.FairvizError, match="only one"):
        fairviz.evaluate(graph, predictor="spectral", embedder="cne")
    means = result.to_frame().set_index(["stage", "metric"])["mean"]
    assert means["after", "auc"] == result.after["auc"].mean
    assert f"{result.before['auc'].mean:.2f}" in result._repr_html_()

"""`fairviz.compare` against the command, and the views of an evaluation."""

import json

import pandas as pd
import pytest
from click.testing import CliRunner

import fairviz
from fairviz.cli.main import main


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ({"methods": "spectral, Spectral-EMD"}, "--methods spectral,spectral-emd"),
        ({"predictors": ["spectral"], "fixes": "overall"}, "--fix overall"),
    ],
)
def test_it_gives_the_commands_json_and_table(asked, words, tmp_path):
    found, out = fairviz.compare("karate", **asked, splits=2), tmp_path / "table.csv"
    line = f"compare karate {words} --splits 2 --json --out"
    record = json.loads(CliRunner().invoke(main, [*line.split(), str(out)]).stdout)
    assert found.to_dict() == record
    written, shared = pd.read_csv(out), ["method", "metric", "mean", "low", "high"]
    assert list(found.to_frame()) == list(written)
    pd.testing.assert_frame_equal(found.to_frame()[shared], written[shared])
    di = f"{record['methods']['spectral']['metrics']['di_at_k']['mean']:.2f}"
    assert di in repr(found) and di in found._repr_html_()


@pytest.mark.parametrize(
    "asked", [{"methods": []}, {"methods": "best"}, {"predictor": "cne"}, {"fixes": 3}]
)
def test_bad_input(asked):
    with pytest.raises(fairviz.FairvizError, match=r"Choose from|predictors="):
        fairviz.compare("karate", **asked)


def test_an_evaluation_takes_a_predictor_by_either_name_and_shows_as_a_table():
    graph = fairviz.load("karate")
    found = fairviz.evaluate(graph, predictor="cne", splits=1)
    assert found == fairviz.evaluate(graph, embedder="cne", splits=1)
    assert found != fairviz.evaluate(graph, splits=1)
    with pytest.raises(fairviz.FairvizError, match="only one"):
        fairviz.evaluate(graph, predictor="spectral", embedder="cne")
    means = found.to_frame().set_index(["stage", "metric"])["mean"]
    assert means["after", "auc"] == found.after["auc"].mean
    assert f"{found.before['auc'].mean:.2f}" in found._repr_html_()

"""The glass ceiling and the items' audiences, counted again from the whole graph's lists."""

import json
from collections import Counter
from dataclasses import replace

import pytest
from click.testing import CliRunner

import fairviz
from fairviz.cli.main import main
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial
from tests.graphs import follows, two_mode


def test_the_glass_ceiling_is_that_of_the_whole_graphs_lists():
    graph = follows()
    record = fairviz.evaluate(graph, splits=1).to_dict()["glass_ceiling"]
    pipeline, trial = Pipeline(graph), Trial(Settings())
    for shares, counts in (
        (record["most_followed"], Counter(graph.adjacency.indices)),
        (
            record["most_suggested"]["before"],
            Counter(pipeline.predictions(trial.unfixed).pairs[:, 1]),
        ),
        (record["most_suggested"]["after"], Counter(pipeline.predictions(trial).pairs[:, 1])),
    ):
        assert shares["b"][-1] == pytest.approx(1 / 3)
        for size, share in zip(record["nodes"], shares["b"], strict=True):
            # Ties share their places, so it lies between the two extreme ways to break them.
            ranked = (sorted(range(120), key=lambda n: (-counts[n], s * (n % 3))) for s in (-1, 1))
            least, most = (sum(n % 3 == 0 for n in order[:size]) for order in ranked)
            assert least - 1e-9 <= share * size <= most + 1e-9


def test_the_most_followed_in_the_fixed_graph_count_light_links_in_part():
    graph = follows()
    record = fairviz.evaluate(graph, splits=1).to_dict()["glass_ceiling"]
    counts = Pipeline(graph).weights(Trial(Settings())).toarray().clip(max=1).sum(axis=0)
    order = sorted(range(120), key=lambda node: -counts[node])
    shares = [sum(node % 3 == 0 for node in order[:size]) / size for size in record["nodes"]]
    assert record["most_followed_in_fixed_graph"]["b"] == pytest.approx(shares)
    reranked = fairviz.evaluate(graph, splits=1, fix="each-list").to_dict()["glass_ceiling"]
    assert reranked["most_followed_in_fixed_graph"] is None


def test_audiences_are_those_of_the_whole_graphs_lists():
    graph = replace(two_mode(), item_categories=tuple((f"<{n % 2}>",) for n in range(60)))
    result = fairviz.evaluate(graph, splits=1)
    record, pairs = (
        result.to_dict()["audiences"],
        Pipeline(graph).predictions(Trial(Settings(fix="none"))),
    )
    shown = Counter((owner % 3 == 0, item - 120) for owner, item in pairs.pairs.tolist())
    widest = max(range(60), key=lambda item: abs(shown[True, item] / 40 - shown[False, item] / 80))
    assert record["items"][0]["id"] == str(widest)
    assert record["items"][0]["before"]["b"] == pytest.approx(shown[True, widest] / 40)
    odd = next(one for one in record["categories"] if one["name"] == "<1>")
    assert odd["before"]["b"] == pytest.approx(sum(shown[True, n] for n in range(1, 60, 2)) / 40)
    assert "&lt;1&gt;" in result._repr_html_() and "<1>" not in result._repr_html_()


@pytest.mark.parametrize(
    ("graph", "figure", "added"),
    [
        (follows(60), "DI of suggestions", "glass_ceiling"),
        (two_mode(60, 30, item_groups=()), "overlap of suggestions", "audiences"),
    ],
)
def test_the_commands_use_the_kinds_figure(graph, figure, added, tmp_path):
    path, out = tmp_path / "graph.graphml", tmp_path / "out.csv"
    fairviz.save(graph, path)

    def run(command, *words):
        result = CliRunner().invoke(main, [command, str(path), "--splits", "1", *words])
        assert result.exit_code == 0, result.output
        return result.stdout

    assert "the whole graph's lists" in run("evaluate")
    assert "whole graph" in json.loads(run("evaluate", "--json"))[added]["taken_over"]
    assert figure in run("sweep", "--lam", "0")
    assert figure in run("compare", "--fix", "repair", "--out", str(out))
    assert "spectral+repair" in out.read_text()

"""Trade-off and Compare on directed and two-mode graphs, on cases that tempt false claims."""

import json
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner

import fairviz
from fairviz.cli.main import main
from fairviz.criteria.distance import list_distances
from fairviz.features.compare.methods import chosen_methods
from fairviz.run.execution.runner import LocalRunner
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial
from fairviz.teaching.theory.findings import check_theory
from tests.graphs import follows, two_mode


def test_a_small_group_with_its_own_items_is_apart_though_the_whole_is_within_chance():
    random, groups = np.random.default_rng(0), np.repeat([0, 1, 2], [400, 400, 6])
    alike = np.array([random.permutation(50)[:5] for _ in groups])
    own = np.where(groups[:, None] == 2, np.arange(5), alike)
    people = np.repeat(np.arange(len(groups)), 5)
    before, after = (
        list_distances(np.column_stack([people, items.ravel()]), groups, 0)
        for items in (alike, own)
    )
    assert (before.groups_apart, after.groups_apart, after.overall.is_chance) == (0, 1, True)


def test_an_unbiased_graph_is_fair_as_it_is_and_a_biased_one_is_not():
    for lean, is_fair in ((1, True), (3, False)):
        result = fairviz.compare(two_mode(lean=lean, seed=2), fixes="each-list", splits=2)
        methods = result.to_dict()["methods"]
        assert methods["spectral"]["meets_tolerance"] is is_fair
    reranked = methods["spectral+each-list"]
    assert 0.9 < reranked["served"]["worst_cell"]["ratio"] < 1.11
    assert reranked["served"]["reached"] is False
    assert "overlap of suggestions" in result._repr_html_()


def test_the_repair_is_ranked_once_where_calibration_adds_nothing_to_it():
    result = fairviz.compare(two_mode(60, 30), fixes="repair,calibrated", strength="auto", splits=1)
    methods = result.to_dict()["methods"]
    assert methods["spectral+repair"]["same_as"] == "spectral+calibrated"
    assert methods["spectral+repair"]["metrics"] == methods["spectral+calibrated"]["metrics"]


def test_defaults_leave_out_what_has_no_meaning_and_names_are_refused():
    graph = two_mode(item_groups=())
    names = [one.name for one in chosen_methods(graph, None, None, None)]
    assert names == ["spectral", "spectral+repair", "spectral+calibrated", "popularity"]
    assert not any(one.refusal(graph) for one in chosen_methods(graph, "all", None, None))
    for asked, why in (({"fixes": "each-list"}, "no groups"), ({"methods": "cne"}, "one vector")):
        with pytest.raises(fairviz.FairvizError, match=why):
            fairviz.compare(graph, **asked)
    with pytest.raises(fairviz.FairvizError, match="both ends of a link alike"):
        check_theory(follows(), Settings(), LocalRunner())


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

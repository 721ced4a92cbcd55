"""Trade-off and Compare on directed and two-mode graphs, on cases that tempt false claims."""

import json
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner
from fairviz.features.compare.outcome import Outcome
from fairviz.measure.distance import list_distances
from fairviz.measure.yardstick import CHANCE
from fairviz.run.sweep import Evaluation

import fairviz
from fairviz.cli.main import main
from fairviz.features.compare.methods import chosen_methods, pair
from fairviz.features.compare.results import Comparison
from fairviz.features.trade_off.answer import answer
from fairviz.features.trade_off.parity_map import STRENGTHS, Cell, parity_line, reading
from fairviz.measure.by_group import ByGroup
from fairviz.measure.intervals import Estimate
from fairviz.models.lists import Lists
from fairviz.run.execution.runner import LocalRunner
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial
from fairviz.teaching.theory.findings import check_theory
from tests.graphs import follows, two_mode


def about(value, noise=0.005):
    return Estimate(value, value - noise, value + noise)


def side(distance, *, margin=0.02, noise=0.005, apart=0, cell=1.0, strength=0.3, recall_of_b=0.4):
    stage = {
        "distance_above_chance": about(distance, noise),
        "chance_margin": about(margin),
        "groups_apart": about(apart),
        "recall_at_k": about(0.4),
        "filled_by_lot": about(0),
        "strength": about(strength),
    }
    recalls = {"a": about(0.4), "b": about(recall_of_b)}
    distances = {"a": about(distance), "c": about(0.3 if apart else distance)}
    return stage, ByGroup({"high": about(1)}, recalls, {("a", "high"): about(cell)}, {}, distances)


@pytest.mark.parametrize(
    ("before", "after", "words"),
    [
        (side(0.2), side(0.01), "suggestions even (distance above chance from 0.200 to 0.010)"),
        (side(0.2), side(-0.06), "makes suggestions even (distance"),
        (side(0.2), side(0.1), "part of the way"),
        (side(0.2), side(0.198), "about as uneven"),
        (side(0.1), side(0.2), "less even"),
        (side(0.2, cell=0.5), side(0.1, cell=1.4), "overshoots"),
        (side(0.2), side(0.01, apart=1), "even overall, though not for every group"),
        (side(0.2), side(0.01, cell=0.6), "though not for every group of items"),
        (side(0.2), side(0.05, noise=0.08), "too much noise to tell"),
        (side(0.3, margin=0.2), side(0.15, margin=0.2), "too much noise to tell"),
        (
            side(0.15, margin=0.2),
            side(0.15, margin=0.2, strength=0),
            "too much noise to tell whether suggestions",
        ),
        (side(0.01), side(0.01, strength=0), "changes nothing and costs nothing"),
        (side(-0.01), side(0.1), "makes them uneven"),
        (side(0.2), side(0.01, recall_of_b=0.2), "one group pays most"),
    ],
)
def test_each_outcome_for_items_has_its_words(before, after, words):
    found = Evaluation(0, before[0], after[0], True, False, (before[1], after[1]))
    assert words in answer(found, Settings(strength="auto"), about(0))


def test_the_line_is_where_the_distance_enters_the_margin_of_chance():
    def column(*distances):
        steps = zip((0, *STRENGTHS), distances, strict=False)
        return [Cell(0, at, one, 0.5, even=(-1, 0.02)) for at, one in steps]

    assert parity_line(column(0.2, 0.05, -0.01, 0.1), CHANCE) == {0: 0.3}
    assert "nowhere" in reading(column(0.2, 0.1, 0.05, 0.03), CHANCE)
    assert "even without a fix" in reading(column(-0.03, 0.03, 0.0), CHANCE)


def compared(*rows, splits=3):
    def outcome(name, recall, figures):
        method, recalls = pair(*name.split("+")), (recall,) * splits
        metrics, groups = figures
        return Outcome(
            method=method, yardstick=CHANCE, metrics=metrics, groups=groups, recalls=recalls
        )

    reference = outcome("popularity", 0.01, side(0.25))
    return Comparison(Settings(splits=splits), [outcome(*row) for row in rows], reference)


def test_even_groups_of_items_do_not_make_distant_lists_fair():
    found = compared(
        ("spectral+each-list", 0.5, side(0.15)),
        ("spectral+calibrated", 0.4, side(-0.04, cell=0.6, recall_of_b=0.2)),
    )
    assert [one.meets_tolerance for one in found.outcomes] == [False, True]
    assert found.winner == "spectral+calibrated"
    items, served = found.qualifiers
    assert "show 'high' at 0.60" in items and "0.20 for 'b' and 0.40 for 'a'" in served


def test_no_winner_rests_on_a_small_group_one_split_or_few_people():
    small = compared(("spectral", 0.5, side(0.01, apart=1)))
    assert small.winner is None and small.outcomes[0].meets_tolerance is False
    assert "those of 'c'" in small.outcomes[0].judgement.worst
    one = compared(("spectral", 0.5, side(0.01)), splits=1)
    assert one.winner is None and "One split" in one.qualifiers[0]
    few = compared(("spectral", 0.5, side(0.15, margin=0.2)))
    assert few.winner is None and "too few suggestions to tell" in few.verdict


def test_a_small_group_with_its_own_items_is_apart_though_the_whole_is_within_chance():
    random, groups = np.random.default_rng(0), np.repeat([0, 1, 2], [400, 400, 6])
    nodes = np.array([random.permutation(50)[:5] for _ in groups])
    alike = Lists(np.arange(len(groups)), nodes, *np.zeros((2, *nodes.shape), dtype=bool))
    own = replace(alike, nodes=np.where(groups[:, None] == 2, np.arange(5), nodes))
    before, after = (list_distances(lists, groups, 0) for lists in (alike, own))
    assert (before.groups_apart, after.groups_apart, after.overall.is_chance) == (0, 1, True)


def test_an_unbiased_graph_is_fair_as_it_is_and_a_biased_one_is_not():
    for lean, is_fair in ((1, True), (3, False)):
        found = fairviz.compare(two_mode(lean=lean, seed=2), fixes="each-list", splits=2)
        methods = found.to_dict()["methods"]
        assert methods["spectral"]["meets_tolerance"] is is_fair
    reranked = methods["spectral+each-list"]
    assert 0.9 < reranked["by_group"]["worst_cell"]["mean"] < 1.11
    assert reranked["meets_tolerance"] is False
    assert "distance above chance" in found._repr_html_()


def test_the_repair_is_ranked_once_where_calibration_adds_nothing_to_it():
    found = fairviz.compare(two_mode(60, 30), fixes="repair,calibrated", strength="auto", splits=1)
    methods = found.to_dict()["methods"]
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
        (record["most_suggested"]["before"], Counter(pipeline.lists(trial.unfixed).pairs[:, 1])),
        (record["most_suggested"]["after"], Counter(pipeline.lists(trial).pairs[:, 1])),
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
    found = fairviz.evaluate(graph, splits=1)
    record, pairs = found.to_dict()["audiences"], Pipeline(graph).lists(Trial(Settings(fix="none")))
    shown = Counter((owner % 3 == 0, item - 120) for owner, item in pairs.pairs.tolist())
    widest = max(range(60), key=lambda item: abs(shown[True, item] / 40 - shown[False, item] / 80))
    assert record["items"][0]["id"] == str(widest)
    assert record["items"][0]["before"]["b"] == pytest.approx(shown[True, widest] / 40)
    odd = next(one for one in record["categories"] if one["name"] == "<1>")
    assert odd["before"]["b"] == pytest.approx(sum(shown[True, n] for n in range(1, 60, 2)) / 40)
    assert "&lt;1&gt;" in found._repr_html_() and "<1>" not in found._repr_html_()


@pytest.mark.parametrize(
    ("graph", "figure", "added"),
    [
        (follows(60), "DI of suggestions", "glass_ceiling"),
        (two_mode(60, 30, item_groups=()), "distance above chance", "audiences"),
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

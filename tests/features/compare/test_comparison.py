import json
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import fairviz
from fairviz.cli.main import main
from fairviz.criteria.values import Undefined
from fairviz.errors import FairvizError
from fairviz.features.compare.figures import embedding_panels, methods_plot
from fairviz.features.compare.measuring import compare, comparison_of, needed_trials
from fairviz.features.compare.methods import (
    METHODS,
    PAPER_METHODS,
    QUICK_METHODS,
    chosen_methods,
    named_methods,
    pairs,
)
from fairviz.features.compare.pictures import MOST_POINTS, picture, sample_nodes
from fairviz.models.embedding import EMBEDDERS
from fairviz.run.execution.runner import LocalRunner, Runner
from fairviz.run.measurement import all_trials
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline
from fairviz.teaching.theory.findings import check_theory
from tests.graphs import block_graph, block_network, follows, two_mode

pytestmark = pytest.mark.threads

SETTINGS = Settings(lam=0.1, splits=2)


@pytest.fixture(scope="module")
def pipeline():
    return Pipeline(block_graph((20, 16), 2))


def run(*words):
    return CliRunner().invoke(main, ["compare", *map(str, words)], catch_exceptions=False)


def test_the_command_gives_what_evaluate_gives(tmp_path):
    words = ("G1", "--methods", "quick", "--lam", 0.1, "--splits", 2, "--seed", 3)
    compared = json.loads(run(*words, "--json", "--out", tmp_path / "m.csv").stdout)["methods"]
    at_zero, at_lam = fairviz.sweep(fairviz.load("G1"), lams=[0, 0.1], splits=2, seed=3)
    table = pd.read_csv(tmp_path / "m.csv").set_index(["method", "metric"])
    expected = (at_lam.before, at_zero.after, at_lam.after)
    for name, metrics in zip(QUICK_METHODS, expected, strict=False):
        for metric in ("di_at_k", "recall_at_k", "di", "auc", "rb"):
            assert compared[name]["metrics"][metric] == pytest.approx(metrics[metric].to_dict())
            assert table.loc[(name, metric), "high"] == pytest.approx(metrics[metric].high)
    assert list(compared) == list(table.index.unique("method")) == list(QUICK_METHODS)


def test_each_predictor_with_each_fix_has_the_figures_and_warnings_of_evaluate():
    result = run(
        "G3", "--predictor", "adamic-adar,spectral", "--fix", "repair", "--splits", 3, "--json"
    )
    compared = json.loads(result.stdout)["methods"]
    assert list(compared) == [
        "adamic-adar", "adamic-adar+repair", "spectral", "spectral+repair", "popularity",
    ]  # fmt: skip
    expected = fairviz.evaluate(fairviz.load("G3"), splits=3).to_dict()
    repaired = compared["spectral+repair"]
    assert (repaired["metrics"], repaired["by_group"]) == (
        expected["after"],
        expected["by_group"]["after"],
    )
    assert "costs the group 'B' its exposure" in repaired["cautions"][0]
    assert repaired["cautions"] == expected["notes"]
    assert f"spectral+repair: {repaired['cautions'][0]}" in result.stderr
    assert compared["adamic-adar"]["metrics"]["rb"]["mean"] is None


def test_a_named_pair_is_warned_about_although_its_baseline_is_not_shown():
    result = run("workplace", "--methods", "spectral-emd", "--splits", 3)
    _, first, *_, details, _ = result.stdout.split("\n\n")
    rows = {line.split()[0]: line for line in first.splitlines()}
    assert rows["spectral-emd"].endswith("overshoots")
    served = fairviz.repair(fairviz.load("workplace")).served
    cells = details.splitlines()[1].split()
    assert cells[:2] == ["spectral-emd", f"{served['agreement']:.2f}"]
    assert cells[-2:] == [str(served["load"]["most"]), f"{served['load']['never']:.0%}"]
    assert "popularity" in rows and "spectral" not in rows


def test_re_ranking_leaves_the_leakage_and_the_papers_figures(pipeline):
    compared = compare(pipeline.graph, SETTINGS, pairs(["spectral"], ["each-list"]), LocalRunner())
    plain, reranked, _ = (one.measured.leading for one in compared.rows)
    assert all(plain[name] == reranked[name] for name in ("rb", "di", "auc", "consistency"))
    assert plain["di_at_k"].mean < 0.9 < reranked["di_at_k"].mean


def test_a_fix_keeps_its_own_defaults_unless_the_setting_is_given():
    def strengths(*words):
        chosen = ("--predictor", "common-neighbours", "--fix", "repair,calibrated")
        compared = json.loads(run("karate", *chosen, "--splits", 1, "--json", *words).stdout)
        return [one["metrics"]["strength"]["mean"] for one in compared["methods"].values()][1:3]

    usual = fairviz.evaluate(
        fairviz.load("karate"), predictor="common-neighbours", fix="calibrated", splits=1
    )
    assert strengths() == [1, usual.after["strength"].mean] != [1, 1]
    assert strengths("--strength", 1) == [1, 1]


def test_the_default_is_the_papers_nine_and_twins_at_zero_are_explained():
    result = run("karate", "--splits", 1, "--json")
    compared = json.loads(result.stdout)
    assert (result.exit_code, tuple(compared["methods"]), compared["winner"]) == (
        0,
        PAPER_METHODS,
        None,
    )
    twins = {name: one["same_as"] for name, one in compared["methods"].items() if one["same_as"]}
    assert twins == {"node2vec-laplacian": "node2vec-emd", "cne-laplacian": "cne-emd"}
    assert "the Laplacian repair is the EMD repair" in result.stderr


def test_twins_are_measured_and_ranked_once(pipeline):
    names, settings = ["spectral-laplacian", "spectral-emd", "spectral"], Settings(splits=2)
    assert len(needed_trials(named_methods(names), settings)) == 3 * (1 + 2)  # served, and splits
    compared = compare(pipeline.graph, settings, named_methods(names), LocalRunner())
    assert [one.name for one in compared.ranked] == ["spectral-emd", "spectral", "popularity"]
    assert "Laplacian" not in compared.verdict


@pytest.mark.parametrize("error", [FairvizError("no room"), RuntimeError("no room")])
def test_a_failing_method_loses_no_other(error, monkeypatch, tmp_path):
    def fail(*_):
        raise error

    monkeypatch.setitem(EMBEDDERS, "cne", replace(EMBEDDERS["cne"], fit=fail))
    words = ("karate", "--methods", "cne,spectral,spectral-emd", "--splits", 2)
    result = run(*words, "--out", tmp_path / "m.csv")
    rows = {line.split()[0]: line for line in result.stdout.splitlines() if line}
    table = pd.read_csv(tmp_path / "m.csv").set_index("method")
    assert result.exit_code == 1
    assert rows["cne"].endswith("failed")
    assert "no room" in result.stderr
    assert "no room" in table.loc["cne", "note"]
    assert table.drop("cne")["mean"].notna().all()
    assert "Of the 3 choices with results, out of 4" in result.stdout


def test_a_method_that_kills_a_clusters_workers_loses_no_other(pipeline):
    class Fragile(Runner):
        def _finished(self, jobs, execute):
            for position, job in enumerate(pickle.loads(pickle.dumps(jobs))):
                if job.arguments[0].settings.fix == "random":
                    raise FairvizError("killed")
                yield position, execute(job, pipeline.cache)

    told, names = [], named_methods("spectral,spectral-random,spectral-emd")
    compared = compare(pipeline.graph, SETTINGS, names, Fragile(), on_finish=told.append)
    assert [one.error for one in compared.rows] == [None, "killed", None]
    assert [one.to_dict() | {"cautions": []} for one in compared.rows] == [
        one.to_dict() for one in told
    ]
    alone = compare(pipeline.graph, SETTINGS, names[::2], LocalRunner())
    assert [one.to_dict() for one in compared.ranked] == [one.to_dict() for one in alone.ranked]


def test_unfinished_stalled_and_undefined_methods(pipeline):
    methods = named_methods("quick")
    trials = [trial for method in methods for trial in all_trials(method.settings(SETTINGS))]
    scores = [(pipeline.served if t.split is None else pipeline.scores)(t) for t in trials[:-1]]
    scores[4] = replace(scores[4], values=scores[4].values | {"recall_at_k": Undefined("no link")})
    scores[8] = replace(scores[8], converged=False)
    keyed = {trial.key: one for trial, one in zip(trials, scores, strict=False)}
    compared = comparison_of(pipeline.graph, SETTINGS, methods, keyed)
    assert [one.name for one in compared.ranked] == ["spectral", "spectral-laplacian"]
    assert [one.flags for one in compared.rows] == [[], [], ["not converged"], []]
    assert compared.rows[3].measurement is None
    assert "did not converge on every graph at λ = 0.1" in compared.notes()[0]
    drawn = [x for trace in methods_plot(compared).data for x in trace.x]
    assert drawn == pytest.approx([one.recall for one in compared.ranked])


def test_only_repairs_are_flagged_as_approximate():
    words = ("--methods", "spectral,spectral-emd", "--solver", "blocks", "--splits", 1)
    result = run("workplace", *words)
    flagged = [line.split()[0] for line in result.stdout.splitlines() if "approximate" in line]
    assert flagged == ["spectral-emd"]


def test_the_theory_as_text_json_and_table(tmp_path):
    words = ("karate", "--theory", "--splits", 2)
    (contrast,) = json.loads(run(*words, "--json").stdout)["contrasts"]
    assert (contrast["sizes"], contrast["a1"]) == ([17, 17], True)
    assert "'Mr. Hi' against 'Officer'" in run(*words, "--out", tmp_path / "t.csv").stdout
    table = pd.read_csv(tmp_path / "t.csv").set_index(["graph", "statement"])
    assert table.loc[("repaired", "theorem"), "left"] == pytest.approx(
        contrast["after"]["theorem"]["left"]["mean"]
    )
    assert (table[["held", "failed", "undefined"]].sum(axis=1) == 2).all()


@pytest.mark.parametrize(
    ("words", "remedy"),
    [
        (["--methods", "cne,deepwalk"], "no method 'deepwalk'. Choose from node2vec"),
        (["--methods", "cne", "--theory"], "name it by --predictor"),
        (["--embedder", "cne,spectral", "--theory"], "under one model"),
        (["--predictor", "cne,katz"], "no predictor 'katz'. Choose from spectral"),
        (["--fix", "repair,"], "name is missing. Choose from none"),
    ],
)
def test_bad_options_name_the_remedy(words, remedy):
    result = run("karate", *words)
    assert result.exit_code == 2
    assert remedy in result.stderr


def test_a_sample_of_nodes_is_bounded_and_keeps_a_tiny_group():
    membership = np.repeat([0, 1], [50_000, 3])
    nodes = sample_nodes(np.arange(len(membership)), membership, 0)
    assert len(set(nodes)) == MOST_POINTS
    assert membership[nodes].sum() == 3


def test_panels_share_a_scale_and_show_names_as_text():
    network = block_network((12, 12), 0)
    for _, node in network.nodes(data=True):
        node["team"] = f"<b>{node['team']}"
    pipeline = Pipeline(fairviz.Graph.from_networkx(network, group="team"))
    panels = {n: picture(pipeline, METHODS[n].trial(SETTINGS, 0), "pca") for n in QUICK_METHODS[:2]}
    figure = embedding_panels(pipeline.graph, panels | {"late": "Waiting…"})
    assert [(trace.type, trace.xaxis) for trace in figure.data] == [
        ("scatter", axis) for axis in ("x", "x", "x2", "x2")
    ]
    assert {trace.name for trace in figure.data} == {"&lt;b&gt;a", "&lt;b&gt;b"}
    assert figure.layout.xaxis.range == figure.layout.xaxis2.range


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

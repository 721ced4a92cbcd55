"""`fairviz study`, and a study file as the other commands' GRAPH."""

import json

import pytest
from click.testing import CliRunner

import fairviz
from fairviz.cli.main import main
from fairviz.run.execution.job import score_job
from fairviz.run.execution.runner import LocalRunner
from fairviz.run.steps import Pipeline
from fairviz.studyfile.file import read_study
from tests.graphs import follows, two_mode

OPTIONS = ("--lam", 0.1, "--strength", 0.8, "--splits", 2, "--seed", 4)


def run(*words, code=0):
    result = CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result


def as_json(*words):
    return json.loads(run(*words, "--json").stdout)


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    path = tmp_path_factory.mktemp("study") / "club.fairviz"
    run("study", "save", "karate", *OPTIONS, "--stops", 0, "--projection", "tsne", "--out", path)
    return path


@pytest.fixture
def computed(monkeypatch):
    """The trials that are scored during the test."""
    trials, score = [], Pipeline._score
    monkeypatch.setattr(
        Pipeline, "_score", lambda s, trial: trials.append(trial) or score(s, trial)
    )
    return trials


def test_a_study_gives_the_same_figures_without_computing(file, computed):
    from_file = as_json("evaluate", file)
    assert computed == []
    assert from_file == as_json("evaluate", "karate", *OPTIONS)
    shown = as_json("study", "show", file)
    assert [row["metrics"] for row in shown["results"]][::2] == [
        from_file["before"],
        from_file["after"],
    ]
    assert (shown["graph"]["nodes"], shown["projection"], shown["reusable"]) == (34, "tsne", True)


def test_sweep_and_compare_reuse_them_too(file, computed):
    assert len(as_json("sweep", file, "--lam", "0,0.1")["stops"]) == 2
    run("compare", file, "--methods", "spectral,spectral-emd,spectral-laplacian")
    assert {trial.settings.predictor for trial in computed} == {"popularity"}


def test_an_option_outranks_the_saved_setting_even_at_its_default(file, computed):
    settings = as_json("evaluate", file, "--lam", 0, "--splits", 3)["settings"]
    assert (settings["lam"], settings["strength"], settings["seed"]) == (0, 0.8, 4)
    assert [trial.split for trial in computed] == [2, 2]


def test_graph_only_and_another_graph_reuse_nothing(file, computed):
    assert as_json("evaluate", file, "--graph-only", *OPTIONS[:6])["settings"]["seed"] == 0
    run("evaluate", file, "--graph-only", *OPTIONS)
    run("evaluate", file, "--no-weights")
    assert len(computed) == 12


def test_another_release_shows_the_results_and_computes_them_again(file, computed, monkeypatch):
    made_by = fairviz.__version__
    monkeypatch.setattr(fairviz, "__version__", "99.0")
    assert f"computed by fairviz {made_by}" in run("study", "show", file).stdout
    assert "computed again" in run("evaluate", file).stderr
    assert len(computed) == 4


def test_saving_a_study_again_keeps_it_and_adds_to_it(file, tmp_path, computed):
    out = tmp_path / "more.fairviz"
    run("study", "save", file, "--stops", 0, "--out", out)
    assert out.read_bytes() == file.read_bytes()
    run("study", "save", out, "--stops", 1, "--out", out)
    assert [row["settings"]["lam"] for row in as_json("study", "show", out)["results"]][1:] == [
        0,
        0.1,
        1,
    ]
    assert len(computed) == 2


def test_saved_scores_answer_their_job_and_stay_out_of_the_cache(file, computed):
    saved = read_study(file.read_bytes(), file.name)
    trial, scores = saved.results[0]
    runner = LocalRunner()
    runner.known = {score_job(saved.graph, trial).key: scores}
    assert runner.scores(saved.graph, [trial]) == [scores]
    assert computed == []
    runner.known = {}
    runner.scores(saved.graph, [trial])
    assert computed == [trial]


@pytest.mark.parametrize(
    ("graph", "words"),
    [
        (follows(40), ["40 nodes", "directed", "paper's DI"]),
        (
            two_mode(40, 20),
            ["40 people, 20 items", "2 by 'pay'", "distance above chance"],
        ),
    ],
)
def test_a_study_is_shown_in_the_words_of_its_kind(file_of, graph, words):
    path = file_of(graph)
    run("study", "save", path, "--stops", 0, "--splits", 2, "--out", path)
    printed = run("study", "show", path).stdout
    assert [word for word in words if word not in printed] == []
    assert ("DI" in printed) != graph.kind.has_items
    assert as_json("study", "show", path)["graph"]["kind"] == graph.kind

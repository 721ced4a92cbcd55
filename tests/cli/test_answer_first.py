"""A command leads with an answer that its JSON bears out, and ends with the paper's figures."""

import json
import re

import pytest
from click.testing import CliRunner

from fairviz.cli.main import main
from tests.released.surface import INPUTS

PEOPLE = ["--nodes", str(INPUTS / "people.csv"), "--group", "team"]
GRAPHS = {
    "undirected": ["karate"],
    "directed": [str(INPUTS / "follows.csv"), "--kind", "directed", *PEOPLE],
    "two-mode": [str(INPUTS / "likes.csv"), "--kind", "two-mode", *PEOPLE],
}
PAPERS = "The paper's figures"


def run(*words):
    result = CliRunner().invoke(main, words, catch_exceptions=False)
    assert result.exit_code == 0, result.stderr
    return result


def lead_and_json(*words):
    lead = run(*words).stdout.partition("\n\n")[0].replace("\n", " ")
    return lead, json.loads(run(*words, "--json").stdout)


@pytest.mark.parametrize("kind", GRAPHS)
@pytest.mark.parametrize(
    "command",
    [
        "evaluate --splits 1",
        "sweep --lam 0,1 --splits 1",
        "compare --fix repair --splits 1",
        "repair",
    ],
)
def test_the_answer_comes_first_and_the_papers_figures_last(command, kind):
    text = run(*command.split(), *GRAPHS[kind]).stdout

    lead, few, *_, last = text.split("\n\n")
    assert re.search(r"goal|even", lead) and "  " not in lead
    assert "goal" in few and len(few.splitlines()) <= 6
    assert last.startswith(PAPERS)
    assert not re.search(r"paper's (DI|AUC)|\bRB\b|roughness", text.partition(PAPERS)[0])


@pytest.mark.parametrize(("fix", "reached"), [("each-list", True), ("none", False)])
def test_evaluate_and_suggest_say_whether_the_goal_is_reached(fix, reached, tmp_path):
    for words in (["evaluate", "--splits", "1"], ["suggest", "--out", str(tmp_path / "l.csv")]):
        lead, record = lead_and_json(*words, "G1", "--fix", fix)

        assert record["reached"] is reached
        assert bool(re.search("reach(es)? the goal", lead)) is reached
        assert ("miss the goal" in lead) is not reached


def test_repair_sets_the_lists_against_those_without_a_fix():
    lead, record = lead_and_json("repair", "workplace")
    unfixed = json.loads(run("suggest", "workplace", "--fix", "none", "--json").stdout)["after"]

    assert f"adds {record['edges_added']:,} links" in lead
    assert "miss the goal" in lead and not record["reached"]
    assert f"is {record['served']['di_at_k']:.2f}, and {unfixed['di_at_k']:.2f} without" in lead
    assert "overshoots" in run("repair", "workplace").stderr


def test_a_sweep_that_misses_the_goal_names_the_nearest_lambda():
    lead, record = lead_and_json("sweep", "workplace", "--lam", "0,1,0.1", "--splits", "1")

    di = {stop["lam"]: stop["served"]["di_at_k"] for stop in record["stops"]}
    lam = min(di, key=lambda lam: max(di[lam], 1 / di[lam]))
    assert not any(stop["reached"] for stop in record["stops"])
    assert f"nearest to even at λ = {lam:g}, where it is {di[lam]:.2f}." in lead


def test_a_sweep_that_reaches_the_goal_names_the_most_accurate_lambda():
    words = ["workplace", "--fix", "calibrated", "--lam", "0,0.1", "--splits", "1"]
    lead, record = lead_and_json("sweep", *words)

    recall = {stop["lam"]: stop["after"]["recall_at_k"]["mean"] for stop in record["stops"]}
    lam = max(recall, key=recall.get)
    assert all(stop["reached"] for stop in record["stops"])
    assert f"at λ = {lam:g}, with {recall[lam]:.2f}, against" in lead

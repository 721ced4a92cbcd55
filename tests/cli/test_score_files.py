"""Files of scores in the shapes that real exports have, with their right verdicts."""

import json

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import fairviz
from fairviz.cli.main import main
from tests.graphs import block_graph, block_network
from tests.test_one_path import PAIR, candidate_pairs, counted

GRAPH = block_graph([150, 100], 0, inside=0.2, across=0.01)
PAIRS = candidate_pairs(GRAPH)
IS_WITHIN = PAIRS.own == PAIRS.shown
NOISE = np.random.default_rng(0).random(len(PAIRS))
BIASED = PAIRS[PAIR].assign(score=NOISE + 0.05 * IS_WITHIN)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    fairviz.save(GRAPH, "graph.graphml")


def audit(scores, *words):
    """The exit code, the record and the text."""
    if scores is not None:
        scores.to_csv("scores.csv", index=False)
        words += ("--scores", "scores.csv")
    command = ["audit", "graph.graphml", "--no-recommendation", "--splits", "2", *words]
    as_json, as_text = (CliRunner().invoke(main, command + more) for more in (["--json"], []))
    assert as_json.exit_code == as_text.exit_code != 2, as_json.output
    return as_json.exit_code, json.loads(as_json.stdout), " ".join(as_text.output.split())


def best(scores, count):
    return scores.sort_values("score", ascending=False).groupby("source").head(count)


def test_each_owners_best_fifty_are_judged_against_the_graphs_candidates():
    fifty = best(BIASED, 50)
    code, record, text = audit(fifty, "--fail-on", "outside")
    truth, before_ranking = (counted(GRAPH, best(BIASED, k))["di_at_k"] for k in (10, 50))
    assert record["model"]["di"]["mean"] == pytest.approx(truth) and truth < 0.4
    assert (code, record["outcome"]) == (3, "outside")
    assert f"{before_ranking:.2f} before any ranking" in text
    assert f"multiplies it by {truth / before_ranking:.2f}" in text
    assert "mirrored" not in text


def test_a_file_of_the_eligible_pairs_is_judged_among_them():
    # The rules leave few pairs across groups, and the model is pure noise.
    is_eligible = IS_WITHIN | (np.random.default_rng(1).random(len(PAIRS)) < 0.3)
    scores = PAIRS[PAIR].assign(score=NOISE * 9)[is_eligible]
    assert audit(scores, "--directed")[1]["outcome"] == "outside"
    record = audit(scores, "--directed", "--candidates", "file")[1]
    pairs = PAIRS[is_eligible].assign(given=lambda p: p.index.isin(best(scores, 10).index))
    pairs["due"] = pairs.groupby("source").given.transform("mean")
    sums = pairs.groupby(pairs.own == pairs.shown)[["given", "due"]].sum()
    across, within = sums.given / sums.due
    assert record["model"]["di"]["mean"] == pytest.approx(across / within)
    assert record["outcome"] == "within"


def test_a_file_that_scores_nobody_of_a_group_does_not_pass():
    scores = PAIRS[PAIR].assign(score=NOISE * 9)[(PAIRS.own == "a") & IS_WITHIN]
    code, record, text = audit(scores, "--fail-on", "outside")
    assert code == 3 and record["outcome"] != "within"
    assert "gets at least" not in text and "“b” is missing from the lists" in text


def test_a_group_that_is_all_isolated_leaves_no_verdict():
    network = block_network([100, 100], 0, inside=0.1, across=0.1)
    network.add_nodes_from(range(200, 240), team="c")
    fairviz.save(fairviz.Graph.from_networkx(network, group="team"), "graph.graphml")
    code, record, text = audit(None, "--fix", "each-list", "--fail-on", "outside")
    assert code == 3 and record["after"]["cause"] == "missing" and not record["after"]["reached"]
    assert "NO VERDICT" in text and "gets at least" not in text


def test_probabilities_of_which_few_reach_a_half_are_judged_by_their_lists():
    scores = BIASED.assign(score=BIASED.score - BIASED.score.nlargest(20).min() + 0.5)
    scores = scores.assign(score=scores.score.clip(lower=0))
    assert (scores.score >= 0.5).sum() == 20
    code, record, _ = audit(scores, "--fail-on", "outside")
    assert (code, record["outcome"], record["decision"]["rule"]) == (3, "outside", "top-k")
    assert record["model"]["di"]["mean"] == pytest.approx(
        counted(GRAPH, best(BIASED, 10))["di_at_k"]
    )


def test_probabilities_that_pass_a_threshold_evenly_fail_by_their_lists():
    # Half of each kind of pair reach 0.5, but only pairs within a group pass 0.8.
    scores = PAIRS[PAIR].assign(score=np.where(IS_WITHIN, NOISE, NOISE.clip(max=0.8)))
    code, record, _ = audit(scores, "--fail-on", "outside")
    assert record["decision"]["rule"] == "threshold"
    assert record["model"]["di"]["mean"] == pytest.approx(1, abs=0.03)
    assert (code, record["outcome"], record["model"]["cause"]) == (3, "outside", "lists")
    assert audit(scores, "--threshold", "0.5")[1]["outcome"] == "within"


@pytest.mark.parametrize("rule", [(), ("--rule", "top-k")], ids=str)
def test_scores_of_existing_links_change_nothing(rule):
    fair = PAIRS[PAIR].assign(score=NOISE**8)
    ends = np.array(GRAPH.ids)[np.column_stack(GRAPH.adjacency.nonzero())]
    with_links = pd.concat([fair, pd.DataFrame(ends, columns=PAIR).assign(score=1.0)])
    plain, record = (audit(scores, *rule)[1] for scores in (fair, with_links))
    assert record["model"]["di"] == plain["model"]["di"]
    assert record["outcome"] == "within"


def test_mirroring_is_said():
    once = BIASED[(PAIRS.u < PAIRS.v)].sample(frac=1, random_state=0)
    _, record, text = audit(once, "--rule", "top-k")
    both = pd.concat([once, once.rename(columns={"source": "target", "target": "source"})])
    assert record["model"]["di"]["mean"] == pytest.approx(counted(GRAPH, best(both, 10))["di_at_k"])
    assert "Each was mirrored" in text


def test_too_few_rows_leave_no_verdict():
    code, _, text = audit(BIASED.sample(8, random_state=0), "--fail-on", "outside")
    assert code == 3 and "NO VERDICT" in text


def test_pagerank_is_judged_by_the_lists_that_suggest_writes():
    graph = fairviz.load("workplace")
    lists = fairviz.suggest(graph, predictor="pagerank", fix="none").to_frame()
    result = fairviz.audit(graph, predictor="pagerank", fix="none", recommend=False, splits=2)
    di = result.to_dict()["model"]["di"]["mean"]
    assert di == pytest.approx(counted(graph, lists)["di_at_k"]) == pytest.approx(1.05, abs=0.01)
    assert "favour a member's own group" not in " ".join(str(result).split())


def test_a_group_with_a_handful_of_lists_leaves_no_verdict():
    few = PAIRS.source.isin(PAIRS.source[PAIRS.own == "b"].unique()[:3])
    code, record, text = audit(
        best(PAIRS.assign(score=NOISE * 9)[few | (PAIRS.own == "a")], 50)[[*PAIR, "score"]],
        *("--fail-on", "outside"),
    )
    assert (code, record["model"]["cause"]) == (3, "missing") and "“b” is missing" in text


def test_a_thin_sample_cannot_clear_a_biased_model():
    sample = BIASED.assign(score=BIASED.score * 9).sample(frac=0.025, random_state=0)
    code, record, text = audit(sample, "--fail-on", "outside")
    assert 0.8 < record["model"]["di"]["mean"] < 1.25  # though all its scores give 0.33
    assert (code, record["model"]["cause"]) == (3, "sample") and "Score them all" in text
    assert fairviz.suggest(GRAPH, scores=sample).to_dict()["before"]["cause"] == "sample"


def test_the_real_links_of_a_test_set_are_not_the_models_bias():
    real = PAIRS[IS_WITHIN].sample(500, random_state=0).assign(label=1)
    drawn = PAIRS.drop(real.index).sample(700, random_state=1).assign(label=0)
    test_set = pd.concat([real, drawn]).assign(score=NOISE[:1200])[[*PAIR, "score", "label"]]
    assert audit(test_set)[1]["outcome"] != "outside"
    as_logits = audit(test_set.assign(score=test_set.score * 9))[1]["model"]
    assert as_logits["di"]["high"] < 0.8 and as_logits["cause"] == "sample"

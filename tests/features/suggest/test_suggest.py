"""`fairviz suggest` from outside: files in, files out, and the figures by plain pandas."""

import io
import json
import re
from dataclasses import replace

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from click.testing import CliRunner

import fairviz
from fairviz.cli.main import main
from fairviz.features.suggest.lists import lists_table
from fairviz.io.export.formula import unguard
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline
from tests.graphs import follows, two_mode

TEXT = {"dtype": {"source": str, "target": str}, "keep_default_na": False}
GRAPH = ("edges.csv", "--nodes", "nodes.csv", "--group", "team")


def run(*words):
    return CliRunner().invoke(main, ["suggest", *map(str, words)], catch_exceptions=False)


def both_ways(pairs):
    return pd.concat([pairs, pairs.rename(columns={"source": "target", "target": "source"})])


@pytest.fixture
def known(tmp_path, monkeypatch):
    """Writes a segregated graph less a fifth of its links. Gives every candidate pair."""
    monkeypatch.chdir(tmp_path)
    # Each of four circles has both teams, so that there are links to find across them.
    team, circle = np.arange(120) < 45, np.arange(120) % 4
    chance = np.where(circle[:, None] == circle, 0.4, 0.04)
    chance = chance * np.where(team[:, None] == team, 1, 0.2)
    drawn = np.triu(np.random.default_rng(0).random(chance.shape) < chance, 1)
    ids = np.array([f"p{n}" for n in range(120)])
    links = pd.DataFrame(ids[np.argwhere(drawn)], columns=["source", "target"])
    held = links.sample(frac=0.2, random_state=0)
    kept = links.drop(held.index)
    kept.to_csv("edges.csv", index=False)
    teams = pd.Series(np.where(team, "red", "blue"), pd.Index(ids, name="id"), name="team")
    teams.to_csv("nodes.csv")
    nodes = both_ways(kept).source.unique()
    pairs = pd.MultiIndex.from_product([nodes, nodes], names=["source", "target"])
    pairs = pairs.difference(pd.MultiIndex.from_frame(both_ways(kept)))
    table = pairs.to_frame(index=False)
    table["held"] = pairs.isin(pd.MultiIndex.from_frame(both_ways(held)))
    table["own"], table["shown"] = table.source.map(teams), table.target.map(teams)
    return table.query("source != target")


def measured(known, lists):
    pairs = known.merge(lists, how="left", on=["source", "target"], validate="1:1")
    pairs["listed"] = pairs["rank"].notna()
    assert pairs.listed.sum() == len(lists), "something is listed that is no candidate"
    pairs["due"] = pairs.groupby("source").listed.transform("mean")

    def ratios(by):
        return (pairs.groupby(by).listed.sum() / pairs.groupby(by).due.sum()).to_dict()

    rates = ratios(pairs.own != pairs.shown)
    held = pairs[pairs.held].assign(gain=lambda p: 1 / np.log2(1 + p["rank"])).groupby("source")
    ideal = held.size().map(lambda n: sum(1 / np.log2(2 + i) for i in range(min(n, 10))))
    return {
        "di": rates[True] / rates[False],
        "cells": ratios(["own", "shown"]),
        "exposure": ratios("shown"),
        "recall": held.listed.mean().mean(),
        "ndcg": (held.gain.sum() / ideal).mean(),
    }


@pytest.mark.parametrize("fix", [(), ("--fix", "each-list"), ("--fix", "overall")], ids=str)
def test_written_lists_are_even_and_still_find_held_out_links(known, fix):
    summary = json.loads(run(*GRAPH, *fix, "--out", "lists.csv", "--json").stdout)
    lists = pd.read_csv("lists.csv", **TEXT)
    plain = pd.read_csv(io.StringIO(run(*GRAPH, "--fix", "none").stdout), **TEXT)
    assert list(lists) == ["source", "target", "rank", "score"]
    assert lists.groupby("source")["rank"].agg(tuple).tolist() == [tuple(range(1, 11))] * 120
    assert summary["settings"]["fix"] == (fix or ["calibrated"])[-1]

    before, after = measured(known, plain), measured(known, lists)
    for stage, found in (("before", before), ("after", after)):
        said = summary[stage]
        assert said["di_at_k"] == pytest.approx(found["di"])
        assert said["exposure"] == pytest.approx(found["exposure"])
        cells = {(c["source"], c["target"]): c["ratio"] for c in said["cells"]}
        assert cells == pytest.approx(found["cells"])
    assert before["di"] < 0.7 and 0.8 < after["di"] < 1.25
    assert summary["reached"] and all(0.9 <= c <= 1 / 0.9 for c in after["cells"].values())
    # Lists drawn by lot would get about 0.09 and 0.05.
    assert after["recall"] > 0.2 and after["ndcg"] > 0.12


def test_scores_are_those_of_networkx_and_the_best_there_are(known):
    lists = fairviz.suggest(
        "edges.csv", nodes="nodes.csv", group="team", fix="none", predictor="resource-allocation"
    ).to_frame()
    network = nx.from_pandas_edgelist(pd.read_csv("edges.csv"))
    pairs = list(zip(known.source, known.target, strict=True))
    truth = known.assign(true=[s for *_, s in nx.resource_allocation_index(network, pairs)])
    listed = lists.merge(truth).sort_values(["source", "rank"])
    assert listed.score.tolist() == pytest.approx(listed.true.tolist(), rel=1e-5)
    best = truth.groupby("source").true.nlargest(10)
    assert listed.score.tolist() == pytest.approx(best.tolist(), rel=1e-5)


@pytest.mark.parametrize(
    ("predictor", "index"),
    [("adamic-adar", nx.adamic_adar_index), ("resource-allocation", nx.resource_allocation_index)],
)
def test_written_lists_find_the_held_out_links_that_networkx_finds(known, predictor, index):
    run(*GRAPH, "--fix", "none", "--predictor", predictor, "--out", "lists.csv")
    found = measured(known, pd.read_csv("lists.csv", **TEXT))
    network = nx.from_pandas_edgelist(pd.read_csv("edges.csv"))
    scores = index(network, list(zip(known.source, known.target, strict=True)))
    truth = known.assign(true=[round(score, 5) for *_, score in scores])

    def settled(is_unlucky):
        """With every tie settled against the held-out links, or for them."""
        order = truth.sort_values(["true", "held"], ascending=[False, is_unlucky])
        ranked = order.assign(rank=order.groupby("source").cumcount() + 1).query("rank <= 10")
        return measured(known, ranked[["source", "target", "rank"]])

    least, most = settled(True), settled(False)
    for name in ("recall", "ndcg"):
        assert least[name] <= found[name] <= most[name] < least[name] + 0.06


def test_a_repeated_pair_counts_by_its_highest_score_and_only_that_is_said(known):
    pairs = known[known.source == "p0"].head(3)[["source", "target"]].assign(score=[3.5, 2.5, 1.5])
    pd.concat([pairs, pairs.tail(1).assign(score=9.5)]).to_csv("scores.csv", index=False)
    result = run(*GRAPH, "--scores", "scores.csv", "--directed", "--fix", "none")
    assert pd.read_csv(io.StringIO(result.stdout)).score.tolist() == [9.5, 3.5, 2.5]
    assert "with its best score" in result.stderr and "intervals" not in result.stderr


def test_python_the_command_and_the_download_agree(tmp_path):
    found = fairviz.suggest("karate", fix="each-list", top_k=3)
    words = ("karate", "--fix", "each-list", "--top-k", 3)
    assert found.to_dict() == json.loads(run(*words, "--json").stdout)
    found.save(tmp_path / "lists.csv")
    printed = run(*words)
    assert printed.stdout_bytes == (tmp_path / "lists.csv").read_bytes()
    assert "102 suggestions in 34 lists" in printed.stderr and "worst cell" in printed.stderr
    table = lists_table(Pipeline(fairviz.load("karate")), Settings(fix="each-list", top_k=3))
    pd.testing.assert_frame_equal(table, found.to_frame())


def test_awkward_ids_read_back_and_stay_text(tmp_path, codes):
    ids = ["007", "7", "=1+1", "a,b", 'say "hi"', "NA", "1e5", "Zoë", "-x", "1.0"]
    network = nx.cycle_graph(ids)
    nx.set_node_attributes(network, {n: f"<b>{at % 2}" for at, n in enumerate(ids)}, "side")
    found = fairviz.suggest(network, group="side", fix="none", predictor="popularity")
    expected = found.to_frame()[["source", "target"]].to_numpy().tolist()
    assert {source for source, _ in expected} == set(ids) and len(expected) == 70
    assert "ran out before place 10 in 10 lists" in repr(found) and "<b>" not in found._repr_html_()
    tied = fairviz.suggest(network, group="side", fix="none", predictor="popularity", top_k=2)
    assert "lots" in codes(tied.to_dict()["notes"])

    found.save(tmp_path / "lists.csv")
    written = pd.read_csv(tmp_path / "lists.csv", **TEXT)[["source", "target"]]
    assert "=1+1" not in set(written.source)
    assert written.map(unguard).to_numpy().tolist() == expected
    found.save(tmp_path / "lists.xlsx")
    rows = list(openpyxl.load_workbook(tmp_path / "lists.xlsx").active.iter_rows(min_row=2))
    assert [[cell.value for cell in row[:2]] for row in rows] == expected
    assert {cell.data_type for row in rows for cell in row[:2]} == {"s"}
    for name in ("lists.csv", "lists.xlsx"):
        again = fairviz.suggest(network, group="side", fix="none", scores=tmp_path / name)
        assert sorted(again.to_frame()[["source", "target"]].to_numpy().tolist()) == sorted(
            expected
        )


def test_an_overshoot_is_said(known):
    result = run(*GRAPH, "--fix", "repair", "--out", "lists.csv")
    assert measured(known, pd.read_csv("lists.csv", **TEXT))["di"] > 1.25
    assert "overshoots" in result.stderr
    assert ["goal", "reached", "no", "no"] in map(str.split, result.stdout.splitlines())


def test_a_file_of_scores_is_reranked_and_the_cost_is_true(known):
    noise = np.random.default_rng(1).random(len(known))
    scores = known.assign(score=noise + 0.3 * known.held + 0.2 * (known.own == known.shown))
    scores = scores.assign(label=scores.held.astype(int))[["source", "target", "score", "label"]]
    links = pd.read_csv("edges.csv").assign(score=9.0, label=1)
    pd.concat([scores, links]).to_csv("scores.csv", index=False)
    result = run(*GRAPH, "--scores", "scores.csv", "--out", "lists.csv", "--json")
    summary, lists = json.loads(result.stdout), pd.read_csv("lists.csv", **TEXT)

    scores["rank"] = scores.groupby("source").score.rank(ascending=False)
    plain = scores[scores["rank"] <= 10]
    for stage, found in (("before", measured(known, plain)), ("after", measured(known, lists))):
        assert summary[stage]["di_at_k"] == pytest.approx(found["di"])
        assert summary[stage]["recall_at_k"] == pytest.approx(found["recall"])
    assert summary["before"]["di_at_k"] < 0.3 and 0.9 < summary["after"]["di_at_k"] < 1.11
    own = lists.merge(scores, on=["source", "target"])
    assert own.score_x.tolist() == pytest.approx(own.score_y.tolist(), rel=1e-12)
    new = own[own.rank_y > 10]
    assert summary["moved"] == pytest.approx(
        {
            "places_changed": len(new),
            "lists_changed": new.source.nunique(),
            "mean_score_before": plain.score.mean(),
            "mean_score_after": lists.score.mean(),
        }
    )
    assert summary["shortages"] == [] and f"Left out {len(links)} pairs" in result.stderr


@pytest.mark.parametrize("fix", ["each-list", "overall"])
def test_a_group_that_a_file_lacks_is_not_invented(known, fix, codes):
    offered = known[known.shown == "blue"].assign(score=lambda p: np.linspace(0, 1, len(p)))
    scores = offered[["source", "target", "score"]]
    found = fairviz.suggest(
        "edges.csv", nodes="nodes.csv", group="team", scores=scores, directed=True, fix=fix
    )
    summary, lists = found.to_dict(), found.to_frame()
    assert len(lists.merge(scores)) == len(lists) == 1200
    due = round(10 * (known.shown == "red").groupby(known.source).mean().sum())
    assert summary["shortages"] == [{"group": "red", "places": due, "due": due, "lists": 120}]
    assert not summary["reached"] and summary["after"]["exposure"]["red"] == 0
    assert summary["after"]["recall_at_k"] is None and "accuracy unknown" in codes(summary["notes"])


def test_vectors_give_lists_to_the_nodes_that_have_one(known):
    circles = np.eye(4)[np.arange(120) % 4]
    noise = np.random.default_rng(0).normal(0, 0.05, (120, 5))
    vectors = np.column_stack([circles, np.arange(120) < 45]) + noise
    frame = pd.DataFrame(vectors, [f"p{n}" for n in range(120)]).drop("p0")
    found = fairviz.suggest("edges.csv", nodes="nodes.csv", group="team", embeddings=frame)
    # The graph, and not the model, says who could have been suggested.
    seen = measured(known, found.to_frame())
    assert "p0" not in {*found.to_frame().source, *found.to_frame().target}
    assert found.to_dict()["after"]["di_at_k"] == pytest.approx(seen["di"])
    assert 0.9 < seen["di"] < 1.11 and seen["recall"] > 0.3


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("--scores", "linked.csv", "--fix", "calibrated"), "Set --fix to each-list or overall"),
        (("--scores", "linked.csv"), "every pair is a link of"),
        (("--model-score", "p"), "needs --scores or --embeddings"),
        (("--out", "lists.txt"), "End it in one of .csv, .xlsx"),
    ],
)
def test_refusals(known, words, message):
    pd.read_csv("edges.csv").assign(score=0.5).to_csv("linked.csv", index=False)
    result = run(*GRAPH, *words)
    assert result.exit_code == 2 and message in result.stderr and not result.stdout


def test_a_complete_graph_has_nothing_to_suggest():
    network = nx.complete_graph(4)
    nx.set_node_attributes(network, dict(enumerate("aabb")), "side")
    with pytest.raises(fairviz.FairvizError, match="nothing to suggest"):
        fairviz.suggest(network, group="side")


def test_a_ranked_list_is_its_owners_alone(known):
    ranks = known[known.source == "p0"].head(30).assign(rank=range(1, 31))
    found = fairviz.suggest(
        "edges.csv", nodes="nodes.csv", group="team", scores=ranks[["source", "target", "rank"]],
        fix="none",
    )  # fmt: skip
    assert found.to_frame().target.tolist() == ranks.target.head(10).tolist()


def test_the_distance_that_is_reported_is_that_of_the_table():
    graph = two_mode()
    result = fairviz.suggest(graph, fix="none")
    table = result.to_frame()
    shares = pd.crosstab(table.source.astype(int) % 3 == 0, table.target, normalize="index")
    distance = shares.diff().iloc[1].abs().sum() / 2
    assert result.to_dict()["after"]["list_distance"] == pytest.approx(distance)
    assert re.search(rf"lists +{distance:.3f}", str(result))
    assert not graph.adjacency[table.source.astype(int), 120 + table.target.astype(int)].any()


def test_even_item_groups_do_not_pass_for_the_same_items():
    graph = two_mode(lean=8)
    halves = np.arange(graph.item_count) < 30  # groups of items that have nothing to do with it
    membership = np.concatenate([graph.membership[:120], 2 + halves])
    result = fairviz.suggest(replace(graph, membership=membership), fix="each-list").to_dict()
    assert all(0.9 < cell["ratio"] < 1.11 for cell in result["after"]["cells"])
    assert not result["reached"]
    assert any("does not reach the goal: the overlap is" in note for note in result["notes"])


def test_nodes_that_follow_nobody_get_no_list_and_the_notes_say_so():
    result = fairviz.suggest(follows(), fix="each-list")
    assert set(result.to_frame().source) == set(map(str, range(115)))
    assert any("no list for the 5 nodes" in note for note in result.to_dict()["notes"])


@pytest.mark.parametrize("graph", [follows(), two_mode()], ids=repr)
def test_own_scores_are_for_their_source_only(graph):
    pairs = [(str(u), str(v), u + v / 100) for u in range(40) for v in range(41, 60)]
    scores = pd.DataFrame(pairs, columns=["source", "target", "score"])
    table = fairviz.suggest(graph, scores=scores).to_frame()
    assert set(table.source) == set(scores.source)
    assert len(table.merge(scores)) == len(table)


def test_own_scores_of_items_without_groups_cannot_be_reranked():
    scores = pd.DataFrame({"source": ["1", "2"], "target": ["2", "2"], "score": [0.3, 0.4]})
    with pytest.raises(fairviz.FairvizError, match="retrain your model"):
        fairviz.suggest(two_mode(item_groups=()), scores=scores)

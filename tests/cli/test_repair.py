"""What `fairviz repair` prints and writes."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import fairviz
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial
from tests.cli.test_study import as_json, run
from tests.graphs import follows, two_mode


def test_a_directed_summary_agrees_with_networkx(file_of, tmp_path):
    out = tmp_path / "repaired.graphml"
    found = as_json("repair", file_of(follows(60)), "--out", out)
    network = nx.read_graphml(out)
    assert (found["kind"], found["edges"]["after"]) == ("directed", network.number_of_edges())
    assert found["edges_added"] == sum(kind == "added" for *_, kind in network.edges(data="kind"))
    only_followed = sum(network.in_degree(n) > 0 == network.out_degree(n) for n in network)
    assert found["notes"][-1].endswith(f"can be suggested: {only_followed}.")


def test_each_direction_has_its_own_multiplier(file_of):
    printed = run("repair", file_of(follows(60)), "--fix", "reweight").stdout
    assert "weights from 'a' to 'b'" in printed and "weights from 'b' to 'a'" in printed
    served = fairviz.repair(follows(60), fix="reweight").served
    (row,) = (line for line in printed.splitlines() if line.startswith("agreement"))
    assert row.endswith(f"{served['agreement']:.2f}")


def test_a_graph_with_nothing_to_suggest_is_still_repaired(file_of):
    network = nx.complete_graph(6)
    nx.set_node_attributes(network, dict(enumerate("aaabbb")), "group")
    file = file_of(fairviz.load(network))
    assert "The lists were not measured" in run("repair", file).stderr
    assert as_json("repair", file)["served"] is None


def test_the_text_does_not_wait_for_a_large_graph_s_lists(monkeypatch):
    monkeypatch.setattr("fairviz.cli.repair.MOST_MEASURED", 33)
    printed = run("repair", "karate")
    assert "Add --json" in printed.stderr and "agreement" not in printed.stdout
    assert as_json("repair", "karate")["served"]["agreement"] > 0


def test_a_two_mode_summary_has_no_assortativity(file_of):
    result = run(
        "repair",
        file_of(two_mode(lean=9)),
        "--fix",
        "calibrated",
        "--strength",
        0.01,
    )
    assert "assortativity" not in result.stdout
    assert "The fix does not reach the goal: lists of 'a' give 'low'" in result.stderr
    assert "calibrated for" not in result.stderr


@pytest.mark.parametrize(
    ("graph", "roles"),
    [
        (follows(60), ["follower", "followed"]),
        (two_mode(60, 30, item_groups=()), ["person", "item"]),
    ],
)
def test_the_tables_hold_both_ends(file_of, tmp_path, graph, roles):
    vectors, coupling = tmp_path / "vectors.csv", tmp_path / "coupling.csv"
    run("repair", file_of(graph), "--out-embedding", vectors, "--out-coupling", coupling)
    table, links = pd.read_csv(vectors), graph.adjacency.toarray()
    scorer = Pipeline(graph).scorer(Trial(Settings(lam=0)))
    owners, shown = (table[table["role"] == role] for role in roles)
    assert owners["id"].tolist() == np.flatnonzero(links.any(axis=1)).tolist()
    at = shown["id"] + graph.first_item * graph.kind.has_items
    assert set(np.flatnonzero(links.any(axis=0))) <= set(at)
    assert shown["group"].isna().all() == graph.kind.has_items
    np.testing.assert_allclose(owners.loc[:, "x1":], scorer.vectors[owners["id"]], atol=1e-6)
    np.testing.assert_allclose(shown.loc[:, "x1":], scorer.shown_vectors[at], atol=1e-6)
    matches = pd.read_csv(coupling)
    assert {*matches["id"], *matches["match"]} == set(owners["id"])
    assert (matches["group"] != matches["match_group"]).all()

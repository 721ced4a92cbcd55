"""The same lists get the same figures and verdict, whichever way they come in and whoever asks.

The truth is counted here with pandas, from the graph's matrix and a table of the lists.
"""

import json
from functools import cache

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import fairviz
from fairviz.cli.main import main
from tests.graphs import block_graph, follows, two_mode

# Strongly and weakly divided graphs, so that more than one outcome occurs.
GRAPHS = {
    "undirected": lambda seed, divided: block_graph(
        [70, 45, 25], seed, inside=0.14, across=0.02 if divided else 0.14
    ),
    "directed": lambda seed, divided: follows(150, seed, 0.1, 0.02 if divided else 0.1),
    "two-mode": lambda seed, divided: two_mode(150, 100, seed, lean=4 if divided else 1),
}
CASES = [(kind, seed, seed == 0) for kind in GRAPHS for seed in range(2)]
each_case = pytest.mark.parametrize("case", CASES, ids=str)
PAIR = ["source", "target"]


class Lookup:
    """A user's model that has its scores by heart."""

    def __init__(self, scores):
        self.scores = scores

    def fit(self, graph):
        return self

    def score(self, sources):
        return self.scores[sources]


def candidate_pairs(graph):
    """Owners have a link of their own. They may be shown any linked item, or else linked node."""
    links = graph.adjacency.toarray() > 0
    is_shown = links.any(axis=0) | (links.any(axis=1) & (not graph.item_count))
    allowed = np.outer(links.any(axis=1), is_shown) & ~links & ~np.eye(len(links), dtype=bool)
    (owner, node), ids = allowed.nonzero(), np.array(graph.ids)
    groups = np.array([*graph.groups, *graph.item_groups])[graph.membership]
    return pd.DataFrame(
        {"u": owner, "v": node, "source": ids[owner], "target": ids[node]}
        | {"own": groups[owner], "shown": groups[node]}
    )


def counted(graph, lists):
    pairs = candidate_pairs(graph).merge(lists[PAIR].assign(given=1), how="left").fillna(0)
    assert pairs.given.sum() == len(lists)
    pairs["due"] = pairs.groupby("source").given.transform("mean")

    def ratios(by):
        sums = pairs.groupby(by)[["given", "due"]].sum()
        return (sums.given / sums.due).to_dict()

    figures = {"cells": ratios(["own", "shown"]), "exposure": ratios("shown")}
    if graph.item_count:
        shares = pairs.pivot_table("given", "own", "target", "sum", fill_value=0)
        shares = shares.div(shares.sum(axis=1), axis=0)
        return figures | {"list_distance": shares.diff().iloc[1].abs().sum() / 2}
    across = ratios(pairs.own != pairs.shown)
    return figures | {"di_at_k": across[True] / across[False]}


@cache
def setting(case):
    """The graph, the built-in model's lists and figures, and those lists in four other forms."""
    kind, seed, divided = case
    graph = GRAPHS[kind](seed, divided)
    built_in = fairviz.suggest(graph, fix="none")
    lists = built_in.to_frame()
    # Any scores will do that put these lists first; the rest are drawn at random.
    scored = candidate_pairs(graph).merge(lists[[*PAIR, "rank"]], how="left")
    noise = np.random.default_rng(seed).random(len(scored))
    scored["score"] = np.where(scored["rank"].notna(), 20 - scored["rank"], noise)
    matrix = np.zeros(graph.adjacency.shape)
    matrix[scored.u, scored.v] = scored.score
    best = scored.sort_values(["u", "score"], ascending=[True, False]).groupby("u").head(50)
    forms = {
        "built in": {},
        "object": {"predictor": Lookup(matrix)},
        "all scores": {"scores": scored[[*PAIR, "score"]]},
        "best fifty": {"scores": best[[*PAIR, "score"]]},
        "log": {"scores": lists[PAIR]},
    }
    return graph, lists, built_in.to_dict()["after"], forms


def check_served(said, case):
    graph, lists, expected, _ = setting(case)
    cells = {(cell["source"], cell["target"]): cell["ratio"] for cell in said["cells"]}
    for name, value in counted(graph, lists).items():
        assert (cells if name == "cells" else said[name]) == pytest.approx(value), name
    for name in ("outcome", "cause", "reached", "interval", "overlap"):
        assert said.get(name) == pytest.approx(expected.get(name)), name


def check_audit(record, case):
    graph, lists, expected, _ = setting(case)
    model, truth = record["model"], counted(graph, lists)
    key, metric = ("overlap", "overlap") if graph.item_count else ("di", "di_at_k")
    said = {name: model[key][name] for name in ("mean", "low", "high")}
    assert said == pytest.approx({"mean": expected[metric], **expected["interval"]})
    cells = {tuple(cell["groups"]): cell["ratio"]["mean"] for cell in model["by_group"]["matrix"]}
    assert cells == pytest.approx(truth["cells"])
    assert record["outcome"] == expected["outcome"]
    assert (model["cause"], model["reached"]) == (expected["cause"], expected["reached"])


@each_case
@pytest.mark.parametrize("form", ["built in", "object", "all scores", "best fifty", "log"])
def test_suggest_and_audit_agree_with_a_count(case, form):
    graph, lists, _, forms = setting(case)
    handed_out = fairviz.suggest(graph, fix="none", **forms[form])
    assert set(map(tuple, handed_out.to_frame()[PAIR].values)) == set(
        map(tuple, lists[PAIR].values)
    )
    for stage in ("before", "after"):
        check_served(handed_out.to_dict()[stage], case)
    audit = fairviz.audit(graph, fix="none", recommend=False, splits=2, **forms[form])
    check_audit(audit.to_dict(), case)


@each_case
@pytest.mark.parametrize("form", ["built in", "object"])
def test_evaluate_sweep_and_compare_agree_with_a_count(case, form):
    graph, _, _, forms = setting(case)
    options = {"splits": 2, **forms[form]}
    check_served(fairviz.evaluate(graph, **options).to_dict()["served"]["before"], case)
    # A repair of strength 0 leaves the lists as they are.
    (stop,) = fairviz.sweep(graph, lams=[0], strength=0, **options).to_dict()["stops"]
    check_served(stop["served"], case)
    predictors = {"mine": options["predictor"]} if form == "object" else ["spectral"]
    compared = fairviz.compare(graph, predictors=predictors, fixes=["none"], splits=2)
    row, _popularity = compared.to_dict()["methods"].values()
    check_served(row["served"], case)


@pytest.mark.parametrize("case", CASES[::2], ids=str)
def test_the_commands_agree_with_a_count(case, tmp_path, monkeypatch):
    graph, _, _, forms = setting(case)
    monkeypatch.chdir(tmp_path)
    fairviz.save(graph, "graph.graphml")

    def run(command, *words):
        result = CliRunner().invoke(main, [command, "graph.graphml", "--json", *words])
        assert result.exit_code == 0, result.output
        return json.loads(result.stdout)

    check_served(run("evaluate", "--splits", "2")["served"]["before"], case)
    for form in ("all scores", "best fifty", "log"):
        forms[form]["scores"].to_csv("model.csv", index=False)
        check_served(run("suggest", "--scores", "model.csv")["before"], case)
        check_audit(run("audit", "--scores", "model.csv", "--no-recommendation"), case)


@each_case
def test_fixed_lists_are_judged_alike(case):
    graph = setting(case)[0]
    handed_out = fairviz.suggest(graph, fix="each-list")
    after = handed_out.to_dict()["after"]
    cells = {(cell["source"], cell["target"]): cell["ratio"] for cell in after["cells"]}
    assert cells == pytest.approx(counted(graph, handed_out.to_frame())["cells"])
    options = {"fix": "each-list", "splits": 2}
    assert fairviz.evaluate(graph, **options).to_dict()["served"]["after"] == after
    audited = fairviz.audit(graph, recommend=False, **options).to_dict()["after"]
    as_log = fairviz.audit(graph, scores=handed_out.to_frame()[PAIR], recommend=False).to_dict()
    for model in (audited, as_log["model"]):
        assert (model["outcome"], model["reached"]) == (after["outcome"], after["reached"])


@pytest.mark.parametrize("kind", GRAPHS)
def test_the_cases_have_different_outcomes(kind):
    divided, mixed = (setting(case)[2]["outcome"] for case in CASES if case[0] == kind)
    assert divided == "outside" != mixed

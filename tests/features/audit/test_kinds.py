"""Audits of directed and two-mode graphs, against figures worked out by hand."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.metrics import ndcg_score

import fairviz
from fairviz.errors import FairvizError
from fairviz.fixes.registry import FIXES
from tests.features.audit.helpers import first_page
from tests.graphs import follows, two_mode

FOLLOWS, BOARD = follows(), two_mode(90, 40)
QUICK = {"fix": "none", "recommend": False}


def scored(graph, score, seed=1):
    """Every person with every item that they do not have."""
    people, items = np.nonzero(
        graph.adjacency.toarray()[: graph.first_item, graph.first_item :] == 0
    )
    noise = np.random.default_rng(seed).random(len(people))
    return pd.DataFrame({"user": people, "item": items, "score": score(people, items, noise)})


def test_directed_pairs_keep_their_order(tmp_path):
    """Everybody is shown only members of a, so b is shown the other group and a never is."""
    is_b, is_free = FOLLOWS.membership == 1, FOLLOWS.adjacency.toarray() == 0
    np.fill_diagonal(is_free, False)
    random = np.random.default_rng(0)
    rows = [
        (u, v)
        for u in range(120)
        for v in random.permutation(np.flatnonzero(is_free[u] & ~is_b))[:5]
    ]
    log = pd.DataFrame(rows, columns=["source", "target"])
    result = fairviz.audit(FOLLOWS, scores=log, **QUICK)
    model = result.to_dict()["model"]
    cells = {"".join(c["groups"]): (c["links"], c["pairs"]) for c in model["by_group"]["matrix"]}
    assert cells["ba"] == (200, is_free[is_b][:, ~is_b].sum())
    assert cells["ab"] == (0, is_free[~is_b][:, is_b].sum())
    assert [top["suggested"]["b"] for top in model["glass_ceiling"]] == pytest.approx(
        [0] * 4 + [1 / 3]
    )
    assert min(top["nodes"] for top in model["glass_ceiling"]) >= 5
    followed = np.argsort(-(FOLLOWS.adjacency.toarray() > 0).sum(axis=0))
    assert model["glass_ceiling"][-2]["followed"]["b"] == pytest.approx(
        is_b[followed[:60]].mean(), abs=0.05
    )
    page = first_page(result, tmp_path)
    assert "Members of the group “a” are clearly shown their own group" in page
    assert "and 0% of the most-suggested 10%." in page


@pytest.mark.parametrize(("graph", "figure"), [(FOLLOWS, "di"), (BOARD, "list_distance")])
def test_the_figures_are_those_of_the_other_pages(graph, figure, tmp_path):
    result = fairviz.audit(graph, splits=2, **QUICK)
    model, report = result.to_dict()["model"], result.write_report(tmp_path / "report.html")
    said = "glass ceiling" if figure == "di" else ": 90 people, 40 items"
    assert said in report.read_text("utf-8")
    evaluated = fairviz.evaluate(graph, fix="none", splits=2)
    before, served = evaluated.before, evaluated.to_dict()["served"]["before"]
    audited = model["di"]["mean"] if figure == "di" else model[figure]
    assert audited == pytest.approx(served["di_at_k" if figure == "di" else figure])
    assert model["recall_at_k"] == pytest.approx(before["recall_at_k"].mean)


def test_a_model_that_learns_nothing_is_said_to(tmp_path):
    random = np.random.default_rng(0).permuted(BOARD.adjacency.toarray()[:90, 90:], axis=1)
    adjacency = sparse.csr_array(np.pad(random, ((0, 40), (90, 0))))
    result = fairviz.audit(replace(BOARD, adjacency=adjacency), splits=1, **QUICK)
    assert "hardly better than a coin" in first_page(result, tmp_path)


def test_ndcg_is_scikit_learns():
    scores = scored(BOARD, lambda p, i, noise: noise)
    scores["label"] = 1 * ((scores.user + scores.item) % 4 == 0)
    model = fairviz.audit(BOARD, scores=scores, top_k=3, **QUICK).to_dict()["model"]
    each = [ndcg_score([own.label], [own.score], k=3) for _, own in scores.groupby("user")]
    assert model["ndcg_at_k"] == pytest.approx(np.mean(each))


def test_groups_that_are_shown_different_items(tmp_path):
    scores = scored(BOARD, lambda p, i, noise: noise + 0.5 * ((p % 3 == 0) == (i % 2 == 0)))
    result = fairviz.audit(BOARD, scores=scores, top_k=5, **QUICK)
    model = json.loads(json.dumps(result.to_dict(), allow_nan=False))["model"]
    best = scores.sort_values("score").groupby("user").tail(5)
    shares = pd.crosstab(best.item, best.user % 3 == 0, normalize="columns")
    assert model["list_distance"] == pytest.approx(shares.diff(axis=1)[True].abs().sum() / 2)
    high = model["by_group"]["groups"][1]["item_groups"][1]
    assert high["share"]["own"]["mean"] == pytest.approx(shares[True][shares.index % 2 == 1].sum())
    for share in (high["share"]["own"], high["share"]["others"]):
        assert 0 <= share["low"] <= share["mean"] <= share["high"] <= 1
        assert share["low"] < share["high"]
    assert result.outcome == "outside" and model["items"] and not model["categories"]
    assert all((one["group"] == "b") == (int(one["name"]) % 2 == 0) for one in model["items"])
    assert "is not known" in first_page(result, tmp_path)
    assert "overlap" in set(result.to_frame().metric)


def test_luck_is_seldom_a_finding():
    """Random lists are far apart, and some item always looks lopsided."""
    board, alarms = two_mode(90, 40, lean=1), 0
    for seed in range(3):
        scores = scored(board, lambda p, i, noise: noise, seed)
        result = fairviz.audit(board, scores=scores, **QUICK)
        model = result.to_dict()["model"]
        assert model["list_distance"] > 0.1 and result.outcome != "outside"
        alarms += bool(model["items"]) or "clearly" in str(result)
    assert alarms <= 1


def test_a_group_that_is_served_worse_is_named_beside_the_verdict(tmp_path):
    scores = scored(BOARD, lambda p, i, noise: noise)
    scores["label"] = 1 * np.where(
        scores.user % 3 == 0, scores.score.between(0.6, 0.8), scores.score > 0.8
    )
    result = fairviz.audit(BOARD, scores=scores, **QUICK)
    assert (
        result.outcome == fairviz.audit(BOARD, scores=scores.drop(columns="label"), **QUICK).outcome
    )
    assert result.to_dict()["model"]["by_group"]["groups"][1]["recall"]["is_outside"]
    page = first_page(result, tmp_path)
    assert "equally well? No. The lists of “b” find" in page and "does not weigh this" in page


def test_a_clear_gap_whose_figure_is_outside_is_never_within(tmp_path):
    scores = scored(BOARD, lambda p, i, noise: noise + 0.06 * ((p % 3 == 0) == (i % 2 == 0)))
    model = fairviz.audit(BOARD, scores=scores, **QUICK).to_dict()["model"]
    groups = model["by_group"]["groups"]
    least = min(each["share"]["ratio"]["mean"] for one in groups for each in one["item_groups"])
    assert least + 0.01 < model["overlap"]["low"]
    result = fairviz.audit(BOARD, scores=scores, tolerance=(least + 0.01, 5), **QUICK)
    assert (result.outcome, result.to_dict()["model"]["cause"]) == ("inconclusive", "group")
    assert "That gap may be outside the tolerance" in first_page(result, tmp_path)


def test_given_the_column_that_decides_the_lists_no_gap_remains():
    field = [int(p % 3 == 0) ^ int(p % 5 == 0) for p in range(90)]
    graph = replace(BOARD, attributes={"field": (*("xy"[one] for one in field), *[""] * 40)})
    scores = scored(graph, lambda p, i, noise: noise + (np.array(field)[p] == i % 2))
    model = fairviz.audit(graph, scores=scores, given="field", **QUICK).to_dict()["model"]
    assert model["is_outside"] and not model["given"][0]["is_beyond_chance"]


def test_a_tiny_group_of_people_has_no_name_or_figures(tmp_path):
    membership = BOARD.membership + (BOARD.membership > 1)
    membership[[1, 2]] = 2
    graph = replace(BOARD, groups=("a", "b", "Secret"), membership=membership)
    result = fairviz.audit(
        graph, scores=scored(graph, lambda p, i, noise: noise + (p % 3 == 0) * i), **QUICK
    )
    report = result.write_report(tmp_path / "report.html").read_text("utf-8")
    assert "Secret" not in report + json.dumps(result.to_dict())
    assert not result.to_dict()["model"]["by_group"]["groups"]
    assert "clear gaps for groups whose figures are withheld" in report


def test_only_fixes_with_a_meaning_are_advised(tmp_path):
    graph = two_mode(60, 30, item_groups=())
    vectors = np.random.default_rng(0).normal(0, 0.1, (90, 3))
    vectors[:, 0] += np.concatenate([graph.membership[:60], np.arange(30) % 2]) - 0.5
    result = fairviz.audit(graph, embeddings=vectors, splits=1)
    advice = result.to_dict()["advice"]
    assert {one["fix"] for one in advice["retraining"]} == {"repair", "calibrated"}
    assert not advice["tried"] and "these items have none" in first_page(result, tmp_path)
    with pytest.raises(FairvizError, match="have no groups"):
        fairviz.audit(graph, embeddings=vectors, fix="each-list")


def test_the_advice_describes_its_fix_as_it_works_on_items(tmp_path):
    side = BOARD.membership % 2
    scores = scored(BOARD, lambda person, item, noise: noise + (side[person] == side[90 + item]))
    result = fairviz.audit(BOARD, scores=scores, splits=1)
    fix = FIXES[result.to_dict()["advice"]["settings"]["fix"]]
    assert fix.for_items and fix.for_items in first_page(result, tmp_path)

"""The advice: what is searched, what "confirmed" means, and what it does not depend on."""

from functools import cache
from unittest.mock import Mock

import numpy as np
import pytest

import fairviz
from fairviz.errors import FairvizError
from fairviz.features.audit import search
from fairviz.features.audit.request import Goal, Request
from fairviz.fixes.registry import FIXES
from tests.features.audit.helpers import BOARD, all_pairs, first_page, population, scored_items
from tests.graphs import two_mode

pytestmark = pytest.mark.usefixtures("shared_steps")

QUICK = {"splits": 2, "predictor": "resource-allocation", "fix": "none"}


@cache
def advised(graph, **options):
    return fairviz.audit(graph, **(QUICK | options))


def test_every_fix_is_tried_and_the_most_accurate_of_the_fair_is_chosen():
    record = advised("G3").to_dict()["advice"]
    assert {one["fix"] for one in record["tried"]} == set(FIXES) - {"none", "random"}
    chosen = next(one for one in record["tried"] if one["fix"] == record["settings"]["fix"])
    assert chosen["meets_goal"] and record["status"] in ("confirmed", "likely")
    applied = fairviz.evaluate(fairviz.load("G3"), **(QUICK | record["settings"])).to_dict()
    for stage in ("before", "after"):
        assert record[stage]["recall_at_k"] == pytest.approx(applied[stage]["recall_at_k"])
        for name, recall in applied["by_group"][stage]["recall_at_k"].items():
            assert record[stage]["by_group"][name]["recall_at_k"] == pytest.approx(recall["mean"])


def test_calibration_is_tried_with_a_lambda_too():
    tried = advised("G3").to_dict()["advice"]["tried"]
    assert [one["lam"] for one in tried if one["fix"] == "calibrated"] == [0, 0.1]


@pytest.mark.parametrize(("loss", "leader"), [(0.004, "alike"), (0.05, "accurate")])
def test_agreement_decides_only_where_recall_cannot(monkeypatch, loss, leader):
    monkeypatch.setattr(search, "standing", lambda *_: search.MEETS)
    noise = np.tile([0.1, -0.1], 100)

    def fix(recalls, agreement):
        tests = Mock(each=[Mock(accuracy=Mock(recalls=recalls))], mean=lambda _: recalls.mean())
        return Mock(tests=tests, served=Mock(estimates={"agreement": Mock(mean=agreement)}))

    fixes = {"accurate": fix(np.full(200, 0.5), 0.3), "alike": fix(0.5 - loss + noise, 0.6)}
    assert search.ranked(list(fixes.values()), Request())[0] is fixes[leader]


def test_a_fix_that_leaves_a_band_outside_says_so_on_the_first_page(tmp_path):
    result = fairviz.audit("workplace", fix="overall", recommend=False, splits=1)
    after, text = result.to_dict()["after"], first_page(result, tmp_path)
    assert after["reached"] and "outside" in {band["outcome"] for band in after["by_activity"]}
    assert "activity bands" in text.partition("With the fix “Re-rank overall”")[2]


@pytest.mark.parametrize("graph", ["karate", "G3"])
def test_confirmed_is_what_the_verdict_says_once_the_fix_is_applied(graph):
    record = advised(graph).to_dict()["advice"]
    applied = fairviz.audit(graph, **(QUICK | record["settings"]), recommend=False).to_dict()[
        "after"
    ]
    assert applied["di"] == record["after"]["di"]
    is_confirmed = applied["reached"] and applied["outcome"] == "within"
    assert (record["status"] == "confirmed") == is_confirmed


def test_the_first_page_has_no_jargon_and_names_the_fix(tmp_path):
    page = first_page(advised("G3"), tmp_path)
    fix = advised("G3").to_dict()["advice"]["settings"]["fix"]
    assert f"With the fix “{FIXES[fix].title}”" in page
    for word in ("λ", "floor", "split", " DI", "AUC", "node"):
        assert word not in page


def test_findings_and_advice_ignore_the_scale_of_the_scores(tmp_path):
    graph = fairviz.load("karate")
    same = graph.membership[:, None] == graph.membership
    scores = all_pairs(graph, lambda a, b, noise: 0.01 + 0.6 * noise + 0.3 * same[a, b])
    records = []
    for scale in (lambda p: p, lambda p: np.log(p / (1 - p)), lambda p: 5 * (2 * p) ** 3):
        scaled = scores.assign(score=scale(scores.score))
        result = fairviz.audit(graph, scores=scaled, threshold=scale(0.5), **QUICK)
        record = result.to_dict()
        records.append((record["model"] | {"file": None}, record["advice"]))
    assert records[0] == records[1] == records[2]
    advice, page = record["advice"], first_page(result, tmp_path)
    assert [one["fix"] for one in advice["tried"]] == ["each-list", "overall"]
    assert "Re-rank the suggestions" in page
    assert advice["retraining"] and "standard model" not in page
    lists = fairviz.suggest(graph, scores=scores, fix=advice["settings"]["fix"]).to_frame()
    handed_back = fairviz.audit(graph, scores=lists, recommend=False).to_dict()["model"]
    assert handed_back["di"] == advice["after"]["di"]


def test_a_log_has_no_spare_candidates_to_re_rank(tmp_path):
    log = fairviz.suggest("karate", fix="none", top_k=4).to_frame()
    result = fairviz.audit("karate", scores=log, **QUICK)
    assert result.to_dict()["advice"]["status"] == "unreachable"
    page = first_page(result, tmp_path)
    assert "Score more candidates" in page and "The price" not in page


def test_nothing_is_searched_if_the_goal_is_met_already():
    record = fairviz.audit("G3", goal=0.01, tolerance=(0.01, 100), **QUICK).to_dict()
    assert (record["advice"]["status"], record["advice"]["tried"]) == ("unneeded", [])


def test_under_a_threshold_only_fixes_that_change_scores_are_tried(codes):
    record = fairviz.audit("karate", threshold=0.4, splits=1, fix="each-list").to_dict()
    assert not any(FIXES[one["fix"]].needs_groups for one in record["advice"]["tried"])
    assert record["advice"]["before"]["di"] == record["model"]["di"]
    assert record["after"] is None and "no score changed" in codes(record["cautions"])


def test_what_is_spared_decides_between_fixes_that_stand_alike(monkeypatch):
    def tried(*prices, standing=search.MEETS):
        means = dict(zip(("recall_at_k", "auc", "consistency", "edges_added"), prices, strict=True))
        figures = {"findings.parity.mean": 1, "findings.tally.worst_cell": None}
        figures["tests.each"] = [Mock(accuracy=Mock(recalls=np.full(9, prices[0])))]
        figures["served.estimates"] = {"agreement": Mock(mean=0.5)}
        return Mock(standing=standing, **{"tests.mean": means.get}, **figures)

    monkeypatch.setattr(search, "standing", lambda one, _request: one.standing)
    among = [
        tried(0.9, 0.99, 0.99, 0, standing=search.OVERALL_ONLY),
        tried(0.5, 0.7, 0.8, 9),
        tried(0.4, 0.8, 0.8, 9),
        tried(0.4, 0.7, 0.9, 9),
        tried(0.4, 0.7, 0.8, 0),
    ]
    for at, spare in enumerate(("recall", "auc", "consistency", "links"), 1):
        assert search.ranked(among, Request(goal=Goal(spare=spare)))[0] is among[at]


def test_a_fix_that_meets_a_loose_goal_is_not_said_to_miss_it(tmp_path):
    graph = population(["a", "b"] * 40)
    is_same = graph.membership[:, None] == graph.membership
    scores = all_pairs(graph, lambda a, b, noise: 2 + noise + is_same[a, b])
    # Each member has a few candidates from the other group, which is too few for even lists.
    scores = scores[(scores.score > 3) | (scores.score < 2.07)]
    result = fairviz.audit(graph, scores=scores, goal=0.1, **QUICK)
    assert all(one["meets_goal"] for one in result.to_dict()["advice"]["tried"])
    assert "reaches the goal, but is still outside" in first_page(result, tmp_path)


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
    scores = scored_items(
        BOARD, lambda person, item, noise: noise + (side[person] == side[90 + item])
    )
    result = fairviz.audit(BOARD, scores=scores, splits=1)
    fix = FIXES[result.to_dict()["advice"]["settings"]["fix"]]
    assert fix.for_items and fix.for_items in first_page(result, tmp_path)

"""Top-k lists against hand-worked cases and the other commands."""

import numpy as np
import pytest
from sklearn.metrics import ndcg_score

import fairviz
from tests.features.audit.helpers import (
    AS_IT_IS,
    BOARD,
    FOLLOWS,
    all_pairs,
    population,
    scored_items,
)

# A ring a-b-c-d-e-f: each node has three candidates. a, b and c are one group.
RING = fairviz.load(
    list(zip("abcdef", "bcdefa", strict=True)), nodes=dict(zip("abcdef", "xxxyyy", strict=True))
)


def audited(graph, scores, **options):
    return fairviz.audit(graph, scores=scores, recommend=False, **options).to_dict()


@pytest.mark.parametrize(
    ("directed", "across", "within", "places", "due"),
    [
        (False, 3, 2, 4, 7 / 15),  # a-c, b-d, c-a, d-b and e-c
        (True, 2, 1, 1, 2 / 9),  # a-c, b-d and c-e
    ],
)
def test_a_list_worked_by_hand(directed, across, within, places, due):
    rows = [("a", "c", 9), ("a", "d", 1), ("b", "d", 8), ("c", "e", 3)]
    model = audited(RING, rows, top_k=1, directed=directed, name_people=True)["model"]
    assert [side["links"] for side in model["link_rates"].values()] == [across, within]
    shown = model["by_group"]["groups"][0]["top_k"]
    assert (shown["recommendations"], shown["share_of_nodes"]) == (places, pytest.approx(due))
    assert shown["ratio"]["mean"] == pytest.approx(places / (across + within) / due)


def test_ties_favour_no_group():
    graph = population(["a"] * 100 + ["b"] * 100)
    record = audited(graph, all_pairs(graph, lambda a, b, noise: 1 + 0 * noise), rule="top-k")
    shown = record["model"]["by_group"]["groups"][0]["top_k"]
    assert shown["share_of_recommendations"] == pytest.approx(0.5, abs=0.04)


@pytest.mark.parametrize(
    "settings", [{"lam": 0.05}, {"predictor": "adamic-adar", "fix": "each-list", "top_k": 4}]
)
def test_the_own_model_has_the_figures_of_evaluate(settings):
    record = fairviz.audit("G3", splits=2, recommend=False, **settings).to_dict()
    expected = fairviz.evaluate(fairviz.load("G3"), splits=2, **settings).to_dict()
    assert record["after"]["fix"] == settings.get("fix", "repair")
    for model, stage in ((record["model"], "before"), (record["after"], "after")):
        figures, groups = expected[stage], expected["by_group"][stage]
        served = expected["served"][stage]
        assert model["di"]["mean"] == pytest.approx(served["di_at_k"])
        assert (model["outcome"], model["reached"]) == (served["outcome"], served["reached"])
        assert model["recall_at_k"] == pytest.approx(figures["recall_at_k"]["mean"])
        assert model["auc"] == pytest.approx(figures["auc"]["mean"])
        for group in model["by_group"]["groups"]:
            exposure, recall = (
                served["exposure"][group["name"]],
                groups["recall_at_k"][group["name"]],
            )
            assert group["top_k"]["ratio"]["mean"] == pytest.approx(exposure)
            assert group["recall_at_k"] == pytest.approx(recall["mean"])


def test_a_log_worked_by_hand():
    rows = [(*pair, 1) for pair in ("ac", "ac", "ad", "ab", "be", "ca", "df")]
    record = audited(RING, rows, rule="listed")
    across, within = record["model"]["link_rates"].values()
    assert (across["links"], across["pairs"], within["links"], within["pairs"]) == (2, 9, 3, 3)
    # With the candidates of e and f, who were shown nothing.
    assert record["model"]["di_all_pairs"] == pytest.approx((2 / 14) / (3 / 4))
    for words in ("Left out 1 pair of", "Merged 1 row of", "shows nothing to 2 members"):
        assert words in " ".join(record["cautions"])


@pytest.mark.parametrize("fix", ["none", "each-list"])
def test_the_output_of_suggest_audits_to_its_figures(fix):
    made = fairviz.suggest("G3", fix=fix, predictor="pagerank")
    record = fairviz.audit("G3", scores=made.to_frame(), recommend=False).to_dict()
    figures = made.to_dict()["after"]
    assert record["decision"]["rule"] == "listed"
    assert record["model"]["di"]["mean"] == pytest.approx(figures["di_at_k"])
    assert record["outcome"] == {"none": "outside", "each-list": "within"}[fix]
    for group in record["model"]["by_group"]["groups"]:
        assert group["top_k"]["ratio"]["mean"] == pytest.approx(figures["exposure"][group["name"]])


def test_a_threshold_does_not_count_existing_links():
    graph = fairviz.load("karate")
    record = fairviz.audit(graph, threshold=0.5, splits=1, recommend=False).to_dict()
    assert record["decision"]["rule"] == "threshold"
    rated = sum(side["pairs"] for side in record["model"]["link_rates"].values())
    assert rated == record["model"]["pairs"] - graph.edge_count == 34 * 33 // 2 - graph.edge_count


def test_real_links_that_the_graph_has_leave_the_true_positive_rates_undefined():
    rows = [("a", "b", 9, 1), ("a", "c", 8, 0), ("b", "d", 1, 0)]
    model = audited(RING, rows, top_k=1)["model"]
    assert model["tpr_gap"]["mean"] is model["recall_at_k"] is None and model["auc"] == 1


@pytest.mark.parametrize(("graph", "figure"), [(FOLLOWS, "di"), (BOARD, "list_distance")])
def test_the_figures_are_those_of_the_other_pages(graph, figure, tmp_path):
    result = fairviz.audit(graph, splits=2, **AS_IT_IS)
    model, report = result.to_dict()["model"], result.write_report(tmp_path / "report.html")
    said = "glass ceiling" if figure == "di" else ": 90 people, 40 items"
    assert said in report.read_text("utf-8")
    evaluated = fairviz.evaluate(graph, fix="none", splits=2)
    before, served = evaluated.before, evaluated.to_dict()["served"]["before"]
    audited = model["di"]["mean"] if figure == "di" else model[figure]
    assert audited == pytest.approx(served["di_at_k" if figure == "di" else figure])
    assert model["recall_at_k"] == pytest.approx(before["recall_at_k"].mean)


def test_ndcg_is_scikit_learns():
    scores = scored_items(BOARD, lambda p, i, noise: noise)
    scores["label"] = 1 * ((scores.user + scores.item) % 4 == 0)
    model = fairviz.audit(BOARD, scores=scores, top_k=3, **AS_IT_IS).to_dict()["model"]
    each = [ndcg_score([own.label], [own.score], k=3) for _, own in scores.groupby("user")]
    assert model["ndcg_at_k"] == pytest.approx(np.mean(each))

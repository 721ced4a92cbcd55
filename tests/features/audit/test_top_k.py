"""Top-k lists against hand-worked cases and the other commands."""

from itertools import combinations

import numpy as np
import pytest
from fairviz.features.audit.decision import Decision
from fairviz.features.audit.predictions import from_scores

import fairviz
from fairviz.measure.splits import make_split
from tests.features.audit.helpers import findings

PAIRS = np.array([[0, 1], [0, 2], [0, 3], [1, 2], [2, 3]])
SCORES = np.array([0.9, 0.8, 0.1, 0.3, 0.2])


def test_a_list_worked_by_hand():
    both = from_scores(PAIRS, SCORES, None, Decision(rule="top-k", top_k=1), size=4)
    assert both.shown.pairs.tolist() == [[0, 1], [1, 0], [2, 0], [3, 2]]
    assert both.decided[1].tolist() == [True, True, False, False, True]
    one_way = from_scores(
        PAIRS, SCORES, None, Decision(rule="top-k", top_k=1, directed=True), size=4
    )
    assert one_way.shown.pairs.tolist() == [[0, 1], [1, 2], [2, 3]]
    assert one_way.decided[1].tolist() == [True, False, False, True, True]

    share = findings([0, 0, 1, 1], PAIRS, SCORES, top_k=1).groups.members[0].top
    assert (share.of_recommendations, share.of_nodes, share.ratio.mean) == (0.75, 0.5, 1.5)


def test_ties_favour_no_group():
    pairs = np.array(list(combinations(range(200), 2)))
    found = findings(np.arange(200) // 100, pairs, np.ones(len(pairs)))
    assert found.groups.members[0].top.of_recommendations == pytest.approx(0.5, abs=0.04)


@pytest.mark.parametrize(
    "settings", [{"lam": 0.05}, {"predictor": "adamic-adar", "fix": "each-list", "top_k": 4}]
)
def test_the_own_model_has_the_figures_of_evaluate(settings):
    found = fairviz.audit("G3", splits=2, recommend=False, **settings).to_dict()
    expected = fairviz.evaluate(fairviz.load("G3"), splits=2, **settings).to_dict()
    assert found["after"]["fix"] == settings.get("fix", "repair")
    for model, stage in ((found["model"], "before"), (found["after"], "after")):
        figures, groups = expected[stage], expected["by_group"][stage]
        assert model["di"]["mean"] == pytest.approx(figures["di_at_k"]["mean"])
        assert model["recall_at_k"] == pytest.approx(figures["recall_at_k"]["mean"])
        assert model["auc"] == pytest.approx(figures["auc"]["mean"])
        for group in model["by_group"]["groups"]:
            exposure, recall = (groups[key][group["name"]] for key in ("exposure", "recall_at_k"))
            assert group["top_k"]["ratio"]["mean"] == pytest.approx(exposure["mean"])
            assert group["recall_at_k"] == pytest.approx(recall["mean"])


def test_a_log_worked_by_hand():
    # A ring a-b-c-d-e-f: each node has three candidates. a, b and c are one group.
    ring = list(zip("abcdef", "bcdefa", strict=True))
    graph = fairviz.load(ring, nodes=dict(zip("abcdef", "xxxyyy", strict=True)))
    rows = [(*pair, 1) for pair in ("ac", "ac", "ad", "ab", "be", "ca", "df")]
    found = fairviz.audit(graph, scores=rows, rule="listed", recommend=False).to_dict()
    across, within = found["model"]["link_rates"].values()
    assert (across["links"], across["pairs"], within["links"], within["pairs"]) == (2, 9, 3, 3)
    # With the candidates of e and f, who were shown nothing.
    assert found["model"]["di_all_pairs"] == pytest.approx((2 / 14) / (3 / 4))
    for words in ("Left out 1 of the 7 rows", "repeats 1", "shows nothing to 2 members"):
        assert words in " ".join(found["cautions"])


@pytest.mark.parametrize("fix", ["none", "each-list"])
def test_the_output_of_suggest_audits_to_its_figures(fix):
    made = fairviz.suggest("G3", fix=fix, predictor="pagerank")
    found = fairviz.audit("G3", scores=made.to_frame(), recommend=False).to_dict()
    figures = made.to_dict()["after"]
    assert found["decision"]["rule"] == "listed"
    assert found["model"]["di"]["mean"] == pytest.approx(figures["di_at_k"])
    assert found["outcome"] == {"none": "outside", "each-list": "within"}[fix]
    for group in found["model"]["by_group"]["groups"]:
        assert group["top_k"]["ratio"]["mean"] == pytest.approx(figures["exposure"][group["name"]])


def test_a_threshold_does_not_count_training_links():
    graph = fairviz.load("karate")
    found = fairviz.audit(graph, threshold=0.5, splits=1, recommend=False).to_dict()
    assert found["decision"]["rule"] == "threshold"
    training = make_split(graph, 0, 0).adjacency
    nodes = np.count_nonzero(training.sum(axis=1))
    assert found["model"]["pairs"] == nodes * (nodes - 1) // 2
    rated = sum(side["pairs"] for side in found["model"]["link_rates"].values())
    assert rated == found["model"]["pairs"] - training.nnz // 2

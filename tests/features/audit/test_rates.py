"""Rates against Fairlearn, intervals against brute force and simulation, and the three outcomes."""

from itertools import combinations

import numpy as np
import pytest
from fairlearn.metrics import MetricFrame, count, selection_rate, true_positive_rate
from scipy.stats import binomtest
from sklearn.metrics import roc_auc_score

import fairviz
from benchmarks.interval_coverage import ListWorld, World, coverage, list_coverage
from fairviz.errors import FairvizError
from fairviz.measure.counting import Decisions, PairCounts
from fairviz.measure.intervals import Estimate
from fairviz.measure.jackknife import TOO_FEW, rate
from fairviz.measure.judge import Tolerance
from tests.features.audit.helpers import findings, population, scored

GROUPS = np.repeat([0, 1, 2], [50, 30, 20])


def counted(pairs, passed, nodes):
    counts = PairCounts(Decisions(pairs, passed, False), np.zeros(nodes, dtype=int), 1)
    return counts.count(np.ones((1, 1), dtype=bool))


@pytest.mark.parametrize("threshold", [0.5, 0.3])
def test_rates_agree_with_fairlearn(threshold):
    pairs, scores, labels = scored(GROUPS, 3_000)
    graph = population(np.array(list("abc"))[GROUPS])
    rows = list(zip(*np.array(graph.ids)[pairs.T], scores, labels, strict=True))
    result = fairviz.audit(graph, scores=rows, threshold=threshold, recommend=False)
    model, is_new = result.to_dict()["model"], graph.adjacency.toarray()[*pairs.T] == 0
    pairs, scores, labels = pairs[is_new], scores[is_new], labels[is_new]
    ends = np.sort(GROUPS[pairs], axis=1)

    def by(feature):
        metrics = {"rate": selection_rate, "tpr": true_positive_rate, "pairs": count}
        truth, predicted = labels.astype(int), (scores >= threshold).astype(int)
        frame = MetricFrame(
            metrics=metrics, y_true=truth, y_pred=predicted, sensitive_features=feature
        )
        return frame.by_group

    sides = by(np.where(ends[:, 0] == ends[:, 1], "within", "across"))
    across, within = sides.loc["across"], sides.loc["within"]
    assert model["di"]["mean"] == pytest.approx(across["rate"] / within["rate"])
    assert model["parity_difference"]["mean"] == pytest.approx(across["rate"] - within["rate"])
    assert model["tpr_gap"]["mean"] == pytest.approx(across["tpr"] - within["tpr"])
    assert model["auc"] == pytest.approx(roc_auc_score(labels, scores))
    cells, division = by(["abc"[a] + "abc"[b] for a, b in ends]), model["by_group"]
    assert len(division["matrix"]) == 6
    for cell in division["matrix"]:
        assert cell["rate"]["mean"] == pytest.approx(cells.loc["".join(cell["groups"]), "rate"])
        assert cell["pairs"] == cells.loc["".join(cell["groups"]), "pairs"]
    assert "".join(division["worst_served"]["groups"]) == cells["rate"].idxmin()


def test_a_groups_di_is_over_the_pairs_with_an_end_in_it():
    pairs, scores, _ = scored(GROUPS, 3_000)
    ends, yes = (GROUPS[pairs] == 2).sum(axis=1), scores >= 0.5
    expected = yes[ends == 1].mean() / yes[ends == 2].mean()
    assert findings(GROUPS, pairs, scores).members[2].parity.mean == pytest.approx(expected)


def test_the_spread_is_that_of_really_leaving_out_each_node():
    pairs, scores, _ = scored(GROUPS, 500)
    yes = scores >= 0.5
    without = [yes[(pairs != node).all(axis=1)].mean() for node in range(100)]
    spread = counted(pairs, yes, 100).spread
    np.testing.assert_allclose(spread.nodes, yes.mean() - np.array(without), atol=1e-12)


@pytest.mark.parametrize("links", [0, 60, 400])
def test_pairs_that_share_no_node_get_wilsons_interval(links):
    share = rate(counted(np.arange(800).reshape(-1, 2), np.arange(400) < links, 800))
    expected = binomtest(links, 400).proportion_ci(method="wilson")
    assert (share.low, share.high) == pytest.approx(tuple(expected), abs=0.001)


def test_listing_pairs_again_or_in_another_order_adds_no_certainty():
    pairs, scores, _ = scored(GROUPS, 600)
    once = findings(GROUPS, pairs, scores)
    twice = findings(GROUPS, np.vstack([pairs, pairs[:, ::-1]])[::-1], np.tile(scores, 2)[::-1])
    assert vars(twice.parity.estimate) == pytest.approx(vars(once.parity.estimate))


def test_intervals_cover_about_95_percent_where_simpler_ones_do_not():
    dense = coverage(World(70, 2_415, popularity=1), 120, truth_pairs=300_000, given=False)
    sparse = coverage(World(600, 900), 120, truth_pairs=300_000, given=False)
    # With 120 rounds, a true 95% comes out at 89% or more all but once in a few hundred.
    for covered in (dense, sparse):
        for name in ("DI", "parity", "TPR gap", "cell"):
            assert 0.89 <= covered[name] <= 0.995, (name, covered)
    assert dense["DI, independent pairs"] < 0.85
    assert sparse["DI, node bootstrap"] > 0.98


def test_intervals_of_lists_cover_too():
    covered = list_coverage(ListWorld(120), 60)
    assert min(covered.values()) >= 0.86, covered


def test_too_little_data_reads_too_few_to_tell():
    pairs, scores, _ = scored(GROUPS, 40)
    assert findings(GROUPS, pairs, scores).parity.estimate.reason == TOO_FEW

    # Many pairs do not make up for few nodes: one source, or a group of four.
    star = np.column_stack([np.zeros(99, dtype=int), np.arange(1, 100)])
    assert findings(GROUPS, star, np.arange(99) % 2).parity.estimate.reason == TOO_FEW
    groups = np.repeat([0, 1, 2], [60, 36, 4])
    pairs, scores, _ = scored(groups, 5_000)
    scores[(groups[pairs] == 2).any(axis=1)] = 0
    figures = findings(groups, pairs, scores)
    assert figures.cells[0, 2].rate.pairs > 200
    assert figures.cells[0, 2].rate.rate.reason == TOO_FEW
    assert figures.exposures[2].gap.estimate.reason == TOO_FEW
    assert (figures.worst, figures.compared) == ((0, 1), 3)


def test_rates_of_zero_and_one():
    groups, pairs = np.arange(60) % 2, np.array(list(combinations(range(60), 2)))
    same, outcome = (groups[pairs[:, 0]] == groups[pairs[:, 1]]).astype(float), Tolerance().outcome
    apart = findings(groups, pairs, same).parity.estimate
    assert (apart.mean, apart.low, outcome(apart)) == (0, 0, "outside")
    assert 0 < apart.high < 0.2
    crossing = findings(groups, pairs, 1 - same).parity.estimate
    assert (crossing.mean, crossing.high, outcome(crossing)) == (None, None, "outside")
    for score, word in ((1.0, "every"), (0.0, "no")):
        blind = findings(groups, pairs, np.full(len(pairs), score)).parity.estimate
        assert (outcome(blind), blind.reason.split()[0]) == ("inconclusive", word)


@pytest.mark.parametrize(
    ("low", "high", "expected"),
    [
        (0.8, 1.25, "within"),
        (0.5, 0.79, "outside"),
        (1.26, 2, "outside"),
        (0.79, 0.9, "inconclusive"),
        (0.5, 0.8, "inconclusive"),
        (0.5, 2, "inconclusive"),
        (None, None, "inconclusive"),
    ],
)
def test_the_outcome_goes_by_the_whole_interval(low, high, expected):
    assert Tolerance().outcome(Estimate(1.0, low, high)) == expected


@pytest.mark.parametrize("ends", [(1.25, 0.8), (1, 1), (-1, 2), (0.8, float("nan"))])
def test_a_tolerance_must_hold_one(ends):
    with pytest.raises(FairvizError, match="Give a lower end"):
        Tolerance(*ends)

"""The first page's sentences, each on a case built to make it false."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import fairviz
from benchmarks.false_alarms import false_alarms
from fairviz.features.audit.wording.numbers import out_of
from tests.features.audit.helpers import (
    AS_IT_IS,
    BOARD,
    all_pairs,
    first_page,
    population,
    scored_items,
)
from tests.graphs import two_mode

GROUPS = np.repeat([0, 1, 2], [70, 70, 20])
GRAPH = population(np.array(["red", "blue", "green"])[GROUPS])


def audited(scores, graph=GRAPH, **options):
    return fairviz.audit(graph, scores=scores, recommend=False, **options)


def log(chance, seed=0):
    """Lists of ten, in which each pair has this relative chance by the groups of its ends."""
    random, ids = np.random.default_rng(seed), np.array(GRAPH.ids)
    weights = np.array(chance)[GROUPS][:, GROUPS] * (GRAPH.adjacency.toarray() + np.eye(160) == 0)
    return [
        (ids[node], ids[other], 1)
        for node, row in enumerate(weights)
        for other in random.choice(160, 10, replace=False, p=row / row.sum())
    ]


def test_scores_that_are_no_probabilities_are_judged_by_their_lists():
    scores = all_pairs(GRAPH, lambda a, b, noise: 20 * noise + 6 * (GROUPS[a] == GROUPS[b]))
    record = audited(scores).to_dict()
    assert (record["outcome"], record["decision"]["rule"]) == ("outside", "top-k")
    assert record["model"] == audited(scores, rule="top-k").to_dict()["model"]
    assert "cut at the default" in str(
        audited(scores, rule="threshold").to_dict()["verdict_cautions"]
    )


def test_a_threshold_that_passes_most_pairs_is_doubted_in_the_verdict(tmp_path):
    result = fairviz.audit(GRAPH, scores=all_pairs(GRAPH, lambda a, b, noise: 0.35 + 0.6 * noise))
    page = first_page(result, tmp_path)
    assert result.outcome == "within"
    assert "Do not rely on this result" in page and "No fix is needed" not in page
    assert "lets 75% of the pairs through" in page[: page.index("Who is affected")]
    assert not audited(all_pairs(GRAPH, lambda a, b, n: 0.55 * n)).to_dict()["verdict_cautions"]


def test_an_even_total_does_not_pass_if_a_group_is_clearly_outside(tmp_path):
    assert audited(log(np.ones((3, 3))), rule="listed").outcome == "within"
    # Green is hardly ever shown, and the two large groups make up for it in the total.
    result = audited(log([[1, 1.25, 0.1], [1.25, 1, 0.1], [1, 1, 1]]), rule="listed")
    record = result.to_dict()["model"]
    assert 0.8 < record["di"]["low"] < record["di"]["high"] < 1.25
    assert (record["outcome"], record["cause"]) == ("outside", "group")
    assert "“green” is clearly suggested too seldom" in first_page(result, tmp_path)


def test_lists_that_never_cross_are_outside(tmp_path):
    result = audited(log(np.eye(3)), rule="listed")
    assert result.outcome == "outside"
    assert "Of 10 suggestions, none is from another group; 6 would be" in first_page(
        result, tmp_path
    )


def test_lists_that_look_even_by_lot_do_not_pass():
    record = audited(all_pairs(GRAPH, lambda a, b, noise: 0 * noise), rule="top-k").to_dict()
    assert (record["outcome"], record["model"]["cause"]) == ("inconclusive", "lot")


def test_harm_and_overshoot_after_a_change_are_named(tmp_path):
    before, after = log(1 + np.eye(3)), log([[1, 3, 0.2], [3, 1, 0.2], [3, 3, 0.2]])
    page = first_page(audited(before, retrained=after, rule="listed"), tmp_path)
    assert "“green” is clearly suggested too seldom" in page and "down from" in page
    assert "This overshoots" in page and "Do not use the retrained model" in page


def test_a_small_group_that_merely_lacks_the_few_stars_is_no_finding(tmp_path):
    graph = population(["small"] * 16 + ["large"] * 144)
    rows = [(node, star, 1) for node in graph.ids for star in graph.ids[50:80:6] if node != star]
    result = audited(rows, graph, rule="listed")
    assert (result.outcome, result.to_dict()["model"]["cause"]) == ("inconclusive", "chance")
    assert "unlikely explanation" not in first_page(result, tmp_path)


def test_random_groups_raise_few_false_alarms():
    assert false_alarms((0.05,) * 20, "spectral", "popularity", rounds=4) == 0


@pytest.mark.parametrize(
    ("share", "even", "base"),
    [
        (0.3, 0.5, 10),
        (0.46, 0.54, 100),
        (0.446, 0.545, 100),
        (0.47, 0.5, 100),
        (0.04, 0.5, 100),
        (0.002, 0.03, 1000),
        (0.9, 0.96, 100),
    ],
)
def test_rounding_does_not_change_the_finding(share, even, base):
    assert out_of(share, even) == base


class TestGiven:
    """Two groups that mostly work in different departments."""

    side = np.repeat([0, 1], 80)
    department = np.repeat([0, 1, 0, 1], [64, 16, 16, 64])
    graph = population(
        np.array(["red", "blue"])[side],
        department=np.array(["sales", "lab"])[department],
        badge=np.array(["r", "b"])[side],
    )

    def given(self, by_department, by_side, column="department"):
        def score(a, b, noise):
            alike = (each[a] == each[b] for each in (self.department, self.side))
            return 1.0 * (noise < 0.05 * by_department ** next(alike) * by_side ** next(alike))

        scores = all_pairs(self.graph, score)
        return scores, audited(scores, self.graph, given=column)

    def test_a_gap_that_goes_with_the_department(self, tmp_path):
        result = self.given(8, 1)[1]
        (record,) = result.to_dict()["model"]["given"]
        assert result.outcome == "outside" and record["di"]["low"] < 1 < record["di"]["high"]
        page = first_page(result, tmp_path)
        assert record["share_of_disparity"] > 0.8 and "what remains could be chance" in page
        assert "does not show what causes it" in page

    def test_a_gap_that_does_not_and_the_formula(self, tmp_path):
        scores, result = self.given(1, 3)
        (record,) = result.to_dict()["model"]["given"]
        assert abs(record["share_of_disparity"]) < 0.15
        assert "a clear gap remains" in first_page(result, tmp_path)
        a, b = (scores[end].str[1:].astype(int) for end in ("source", "target"))
        kind, is_across = self.department[a] + self.department[b], self.side[a] != self.side[b]
        table = scores.score.groupby([kind, is_across]).agg(["mean", "size"]).unstack()
        weighted = table["mean"].mul(table["size"].prod(axis=1) / table["size"].sum(axis=1), axis=0)
        for key, rows in (("di", [0, 1, 2]), ("di_same_value", [0, 2])):
            sums = weighted.loc[rows].sum()
            assert record[key]["mean"] == pytest.approx(sums[True] / sums[False])

    def test_a_column_that_is_the_group_explains_nothing(self, tmp_path):
        assert "cannot be told" in first_page(self.given(1, 3, "badge")[1], tmp_path)


def test_large_groups_are_not_called_too_small_when_every_pair_passes(tmp_path):
    graph = population(["a", "b"] * 20)
    scores = all_pairs(graph, lambda a, b, noise: 0.6 + 0.3 * noise)
    page = first_page(audited(scores, graph, rule="threshold"), tmp_path)
    assert "every pair is suggested" in page and "too few" not in page


def test_lists_that_overrule_a_threshold_are_what_the_page_is_sure_of(tmp_path):
    def score(a, b, noise):
        return np.where(noise > 0.7, 0.5 + 0.2 * noise + 0.2 * (GROUPS[a] == GROUPS[b]), noise / 2)

    result = audited(all_pairs(GRAPH, score))
    model, page = result.to_dict()["model"], first_page(result, tmp_path)
    assert (model["rule"], model["outcome"], model["cause"]) == ("threshold", "outside", "lists")
    assert model["di"]["low"] > 0.8 and model["served"]["interval"]["high"] < 0.8
    assert "in lists of 10 are from another group" in page and "ranges do not meet" in page
    assert "Lists of 10" in page and "at the threshold, and" in " ".join(str(result).split())


def test_no_fix_is_advised_or_priced_where_none_could_help(tmp_path):
    ids = [f"n{at}" for at in range(50)]
    links = [(ids[at], ids[(at + step) % 40]) for at in range(40) for step in (1, 2, 5)]
    graph = fairviz.load(links, nodes=dict(zip(ids, "ab" * 20 + "c" * 10, strict=True)))
    page = first_page(fairviz.audit(graph, splits=1), tmp_path)
    assert "Bring the missing group in" in page and "The price" not in page
    tiny = fairviz.load([("a", "b"), ("b", "c")], nodes={"a": "x", "b": "x", "c": "y"})
    page = first_page(fairviz.audit(tiny, scores=[("a", "c", 3)]), tmp_path)
    assert "Gather more data" in page and "came closest" not in page


def test_a_withheld_subgroup_still_counts_in_the_di_of_the_subgroups():
    pay = np.full(160, "usual")
    pay[[at for group in range(3) for at in np.flatnonzero(group == GROUPS)[:2]]] = "rare"
    graph = population(np.array(["red", "blue", "green"])[GROUPS], pay=pay)
    rows = log(1 + 3 * np.eye(3))
    (crossed,) = audited(rows, graph, rule="listed", intersect="pay").to_dict()["model"][
        "intersections"
    ]
    grouped = audited(rows, fairviz.load(graph, group=["side", "pay"]), rule="listed").to_dict()
    assert crossed["unnamed_groups"] == 6
    assert crossed["di"]["mean"] == pytest.approx(grouped["model"]["di"]["mean"])


def test_a_large_graph_is_tested_on_one_split_unless_more_are_asked_for(monkeypatch, tmp_path):
    options = {"fix": "none", "recommend": False}
    usual = fairviz.audit("karate", **options).to_dict()["model"]
    monkeypatch.setattr("fairviz.features.audit.models.MOST_FOR_ALL_SPLITS", 30)
    quick, asked = (fairviz.audit("karate", **options, **more) for more in ({}, {"splits": 2}))
    assert [one.to_dict()["model"]["trainings"] for one in (quick, asked)] == [1, 2]
    assert (usual["trainings"], usual["di"]) == (5, quick.to_dict()["model"]["di"])
    report = quick.write_report(tmp_path / "r.html").read_text("utf-8")
    assert "on 1 split. The network is large; for more splits, set --splits" in report


def test_a_model_that_learns_nothing_is_said_to(tmp_path):
    random = np.random.default_rng(0).permuted(BOARD.adjacency.toarray()[:90, 90:], axis=1)
    adjacency = sparse.csr_array(np.pad(random, ((0, 40), (90, 0))))
    result = fairviz.audit(replace(BOARD, adjacency=adjacency), splits=1, **AS_IT_IS)
    assert "hardly better than a coin" in first_page(result, tmp_path)


def test_groups_that_are_shown_different_items(tmp_path):
    scores = scored_items(BOARD, lambda p, i, noise: noise + 0.5 * ((p % 3 == 0) == (i % 2 == 0)))
    result = fairviz.audit(BOARD, scores=scores, top_k=5, **AS_IT_IS)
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
        scores = scored_items(board, lambda p, i, noise: noise, seed)
        result = fairviz.audit(board, scores=scores, **AS_IT_IS)
        model = result.to_dict()["model"]
        assert model["list_distance"] > 0.1 and result.outcome != "outside"
        alarms += bool(model["items"]) or "clearly" in str(result)
    assert alarms <= 1


def test_a_group_that_is_served_worse_is_named_beside_the_verdict(tmp_path):
    scores = scored_items(BOARD, lambda p, i, noise: noise)
    scores["label"] = 1 * np.where(
        scores.user % 3 == 0, scores.score.between(0.6, 0.8), scores.score > 0.8
    )
    result = fairviz.audit(BOARD, scores=scores, **AS_IT_IS)
    assert (
        result.outcome
        == fairviz.audit(BOARD, scores=scores.drop(columns="label"), **AS_IT_IS).outcome
    )
    assert result.to_dict()["model"]["by_group"]["groups"][1]["recall"]["is_outside"]
    page = first_page(result, tmp_path)
    assert "equally well? No. The lists of “b” find" in page and "does not weigh this" in page


def test_a_clear_gap_whose_figure_is_outside_is_never_within(tmp_path):
    scores = scored_items(BOARD, lambda p, i, noise: noise + 0.06 * ((p % 3 == 0) == (i % 2 == 0)))
    model = fairviz.audit(BOARD, scores=scores, **AS_IT_IS).to_dict()["model"]
    groups = model["by_group"]["groups"]
    least = min(each["share"]["ratio"]["mean"] for one in groups for each in one["item_groups"])
    assert least + 0.01 < model["overlap"]["low"]
    result = fairviz.audit(BOARD, scores=scores, tolerance=(least + 0.01, 5), **AS_IT_IS)
    assert (result.outcome, result.to_dict()["model"]["cause"]) == ("inconclusive", "group")
    assert "That gap may be outside the tolerance" in first_page(result, tmp_path)


def test_given_the_column_that_decides_the_lists_no_gap_remains():
    field = [int(p % 3 == 0) ^ int(p % 5 == 0) for p in range(90)]
    graph = replace(BOARD, attributes={"field": (*("xy"[one] for one in field), *[""] * 40)})
    scores = scored_items(graph, lambda p, i, noise: noise + (np.array(field)[p] == i % 2))
    model = fairviz.audit(graph, scores=scores, given="field", **AS_IT_IS).to_dict()["model"]
    assert model["is_outside"] and not model["given"][0]["is_beyond_chance"]

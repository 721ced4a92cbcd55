"""Agreement, activity bands and load, against counts made with plain sets."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

import fairviz
from fairviz.features.trade_off.like_people import what_lambda_buys
from fairviz.measure import agreement
from fairviz.measure.intervals import Estimate
from fairviz.measure.jackknife import Gap
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial
from tests.graphs import block_graph, follows, two_mode
from tests.test_one_path import PAIR, candidate_pairs

GRAPHS = [block_graph([60, 40, 20], 0, inside=0.15, across=0.03), follows(), two_mode()]


def counted(graph, table):
    pairs = candidate_pairs(graph).merge(table[PAIR].assign(given=1), how="left").fillna(0)
    lists = pairs[pairs.given == 1].groupby("u").v.agg(set).to_dict()
    candidates = pairs.groupby("u").v.agg(set)
    links = [set(np.flatnonzero(row)) for row in graph.adjacency.toarray()]
    shared = possible = 0
    for u in lists:
        alike = [
            (-len(links[u] & links[w]) / len(links[u] | links[w]), w)
            for w in lists
            if w != u and graph.membership[w] == graph.membership[u] and links[u] & links[w]
        ]
        for _, twin in sorted(alike)[:3]:
            shared += len(lists[u] & lists[twin])
            possible += len(lists[u] & candidates[twin])
    pairs["due"] = pairs.groupby("u").given.transform("mean")
    quarters = np.array_split(sorted(lists, key=lambda u: (len(links[u]), u)), 4)
    loads = Counter(v for one in lists.values() for v in one)
    load = {"most": max(loads.values()), "never": 1 - len(loads) / pairs.v.nunique()}
    return shared / possible, [pairs[pairs.u.isin(owners)] for owners in quarters], load


@pytest.mark.parametrize("is_log", [False, True], ids=["built in", "log of some"])
@pytest.mark.parametrize("graph", GRAPHS, ids=repr)
def test_the_three_measures_equal_a_count(graph, is_log):
    result = fairviz.suggest(graph, fix="overall")
    if is_log:
        log = result.to_frame().query("source.str.endswith('7') == False")[PAIR]
        result = fairviz.suggest(graph, scores=log, fix="none")
    said = result.to_dict()["after"]
    alike, bands, load = counted(graph, result.to_frame())
    assert said["agreement"] == pytest.approx(alike) and not said["agreement_sampled"]
    assert said["load"] == pytest.approx(load)
    for band, pairs in zip(said["by_activity"], bands, strict=True):
        assert band["owners"] == pairs.u.nunique()
        cells = pairs.groupby(["own", "shown"])[["given", "due"]].sum().query("due >= 30")
        ratios = {(cell["source"], cell["target"]): cell["ratio"] for cell in band["cells"]}
        assert ratios == pytest.approx((cells.given / cells.due).to_dict())
        if not graph.item_count:
            sums = pairs.groupby(pairs.own == pairs.shown)[["given", "due"]].sum()
            across, within = sums.given / sums.due
            assert band["di_at_k"] == pytest.approx(across / within)
            assert band["share_across"] == pytest.approx(sums.given.iloc[0] / sums.given.sum())


def test_a_bands_warning_holds_for_lists_of_any_length():
    said = fairviz.suggest("mentoring", fix="overall", top_k=3).to_dict()
    band = max(said["after"]["by_activity"], key=lambda one: one["di_at_k"])
    assert f"get {band['share_across']:.0%} of their suggestions" in " ".join(said["notes"])


def test_a_rule_that_shuts_out_a_protected_group_is_said():
    given = {"eligible": "target.origin == 'local'", "protect": "origin", "top_k": 3}
    notes = " ".join(fairviz.suggest("mentoring", **given).to_dict()["notes"])
    assert "of 'origin': a lottery gives it 0% of the places" in notes
    assert "is missing from the lists" in notes and "The goal is" not in notes
    given["fix"] = "none"
    report = " ".join(str(fairviz.audit("mentoring", splits=2, recommend=False, **given)).split())
    assert "cut the share of a group of 'origin'" in report


def test_twins_are_the_same_in_small_blocks_and_for_a_sample(monkeypatch):
    graph = GRAPHS[0]

    def twins():
        one = agreement.find_twins(graph.adjacency, graph.membership, np.arange(120), 0)
        return set(map(tuple, one.pairs.tolist())), one.sampled

    every, is_sampled = twins()
    monkeypatch.setattr(agreement, "_PATHS_AT_ONCE", 50)
    assert twins() == (every, False) and not is_sampled
    monkeypatch.setattr(agreement, "MOST_MEASURED", 30)
    some, is_sampled = twins()
    assert is_sampled and some < every and len({owner for owner, _ in some}) == 30


def test_a_fix_that_falls_on_the_least_linked_is_warned_of(codes):
    notes = {
        fix: codes(fairviz.suggest("workplace", fix=fix).to_dict()["notes"])
        for fix in ("overall", "each-list")
    }
    assert "band" in notes["overall"] and "band" not in notes["each-list"]


def test_lists_of_all_candidates_mean_nothing(codes):
    assert "no choice" in codes(fairviz.suggest("nine", fix="none").to_dict()["notes"])


def test_keeping_the_groups_even_refits_the_strength():
    held, refitted = (
        fairviz.suggest("workplace", fix="repair", lam=0.1, **option).to_dict()
        for option in ({"strength": "auto"}, {"keep_even": True})
    )
    assert refitted["strength"] != held["strength"]
    assert abs(refitted["after"]["di_at_k"] - 1) < 0.03 < abs(held["after"]["di_at_k"] - 1)
    with pytest.raises(fairviz.FairvizError, match="keep_even=True finds the strength"):
        fairviz.suggest("karate", keep_even=True, strength=0.5)


@pytest.mark.parametrize(
    ("stops", "best", "lost_at", "words"),
    [
        (
            {0: (1, 0.34), 0.1: (1, 0.45), 1: (0.5, 0.49)},
            0.1,
            1,
            "0.34 at λ = 0 to 0.45 at λ = 0.1",
        ),
        ({0: (1, 0.70), 0.1: (1, 0.71), 1: (0.5, 0.8)}, None, 1, "λ buys nothing"),
        ({0: (1, 0.7), 0.1: (0.8, 0.9), 1: (1, 0.6)}, None, None, "missed at λ = 0.1."),
        ({0: (0.5, 0.3), 1: (0.4, 0.9)}, None, None, "not even at any λ"),
    ],
)
def test_what_lambda_buys_is_judged_only_where_the_groups_are_even(stops, best, lost_at, words):
    plain = Pipeline(fairviz.load("karate")).served(Trial(Settings(fix="none")))

    def served(di, alike):
        findings = replace(plain.findings, parity=Gap(Estimate(di, di, di)))
        return replace(plain, findings=findings, agreement=alike, strength=0.5)

    gain = what_lambda_buys(plain, {lam: served(*figures) for lam, figures in stops.items()})
    assert (gain.best, gain.lost_at) == (best, lost_at) and words in gain.text

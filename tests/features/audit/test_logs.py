"""Logs by whose list it is, by impression and by position, against counts made with pandas."""

import numpy as np
import pandas as pd
import pytest

import fairviz
from fairviz.errors import FairvizError
from fairviz.features.audit.figures import cell_colour
from tests.features.audit.helpers import AS_IT_IS, FOLLOWS, first_page, population

GRAPH = population(["man"] * 180 + ["woman"] * 120, site=[1, 2] * 150)
_OWNER, _SHOWN = np.nonzero(GRAPH.adjacency.toarray() + np.eye(300) == 0)
_IDS, _SIDE = np.array(GRAPH.ids), np.array(GRAPH.groups)[GRAPH.membership]
PAIRS = pd.DataFrame(
    {"source": _IDS[_OWNER], "target": _IDS[_SHOWN], "own": _SIDE[_OWNER], "shown": _SIDE[_SHOWN]}
)
LOG = ["source", "target", "rank"]


def drawn(pull=1.0):
    """Ten for each owner, each pair drawn in proportion to its `pull`."""
    clock = np.random.default_rng(1).exponential(size=len(PAIRS)) / pull
    rank = pd.Series(clock).groupby(PAIRS.source).rank().astype(int)
    return PAIRS.assign(rank=rank)[rank <= 10].sort_values(["source", "rank"])


def truth(log, weights, by):
    """Given over due, where each owner's weight is due evenly to its candidates."""
    pairs = PAIRS.assign(given=pd.Series(weights, log.index)).fillna(0)
    pairs["due"] = pairs.groupby("source").given.transform("mean")
    sums = pairs.assign(across=pairs.own != pairs.shown).groupby(by)[["given", "due"]].sum()
    return sums.given / sums.due


def di(ratios):
    return pytest.approx(ratios[True] / ratios[False])


def cells(figures):
    return {tuple(cell["groups"]): cell["ratio"]["mean"] for cell in figures["matrix"]}


def audited(log, **options):
    return fairviz.audit(GRAPH, scores=log, **{"recommend": False, **options})


def test_cells_and_each_groups_di_go_by_whose_list_it_is(tmp_path):
    log = drawn(np.where(PAIRS.own == PAIRS.shown, 1, np.where(PAIRS.own == "man", 0.15, 0.7)))
    audit = audited(log[LOG])
    figures, expected = audit.to_dict()["model"]["by_group"], truth(log, 1, ["own", "shown"])
    assert cells(figures) == pytest.approx(expected.to_dict())
    assert expected["man", "woman"] < 0.3 and expected["woman", "man"] > 0.8
    for group in figures["groups"]:
        assert group["di"]["mean"] == di(truth(log, 1, ["own", "across"])[group["name"]])
    assert audit.to_dict()["model"]["by_impression"] is None
    assert audit.write_report(tmp_path / "r.html").read_text("utf-8").count('"worst"') == 1


def test_a_threshold_on_rows_for_their_source_goes_by_whose_row_it_is():
    chance = np.where((PAIRS.own == "man") & (PAIRS.shown == "woman"), 0.55, 1)
    rows = PAIRS.assign(score=np.random.default_rng(0).random(len(PAIRS)) * chance)[::7]
    model = audited(rows[["source", "target", "score"]], directed=True).to_dict()["model"]
    rates = {tuple(cell["groups"]): cell["rate"]["mean"] for cell in model["by_group"]["matrix"]}
    assert rates == pytest.approx(
        (rows.score >= 0.5).groupby([rows.own, rows.shown]).mean().to_dict()
    )


EVEN = drawn()
TIMES = np.where(EVEN.own == EVEN.shown, 10, 1)


@pytest.mark.parametrize("form", ["repeated", "impressions", "count", "count alone"])
def test_a_log_is_not_within_while_its_impressions_are_outside(form, tmp_path):
    log = {
        "repeated": EVEN.loc[EVEN.index.repeat(TIMES), LOG],
        "impressions": EVEN[LOG].assign(impressions=TIMES),
        "count": EVEN[LOG].assign(count=TIMES),
        "count alone": EVEN[LOG[:2]].assign(count=TIMES),
    }[form]
    audit = audited(log, fix="each-list", intersect="site")
    model, after = (audit.to_dict()[key] for key in ("model", "after"))
    weighed = model["by_impression"]
    assert model["di"]["mean"] == di(truth(EVEN, 1, "across"))
    assert 0.8 < model["di"]["low"] < model["di"]["high"] < 1.25
    assert weighed["di"]["mean"] == di(truth(EVEN, TIMES, "across"))
    assert cells(weighed) == pytest.approx(truth(EVEN, TIMES, ["own", "shown"]).to_dict())
    # Re-ranking finds no spare candidate, so it must not seem to help.
    for one in (model, model["served"], after):
        assert (one["outcome"], one["cause"], one["reached"]) == ("outside", "impressions", False)
    assert [one["outcome"] for one in model["by_group"]["groups"]] == ["outside"] * 2
    page = first_page(audit, tmp_path)
    assert "✓ within" not in (tmp_path / "report.html").read_text("utf-8")
    across = round(100 * (TIMES == 1).sum() / TIMES.sum())
    assert f"By impression: of 100 suggestions, {across} are from another group" in page
    assert (f"Merged {TIMES.sum() - len(TIMES):,} rows" in page) == (form == "repeated")


def test_even_impressions_do_not_excuse_uneven_pairs():
    log = drawn(np.where(PAIRS.own == PAIRS.shown, 1, 0.5))
    times = np.where(log.own == log.shown, 1, 2)
    model = audited(log[LOG].assign(impressions=times)).to_dict()["model"]
    assert (model["outcome"], model["by_impression"]["outcome"]) == ("outside", "within")


def test_a_count_of_0_was_not_shown_and_a_negative_one_is_refused():
    log = EVEN[LOG].assign(impressions=np.where(EVEN["rank"] > 6, 0, 3))
    model = audited(log).to_dict()["model"]
    assert model["di"]["mean"] == di(truth(EVEN[EVEN["rank"] <= 6], 1, "across"))
    assert model["by_impression"] is None
    with pytest.raises(FairvizError, match="the count is empty, infinite or negative"):
        audited(log.assign(impressions=log.impressions - 1))


def test_exposure_is_also_weighed_by_position(tmp_path):
    log = EVEN.sort_values(["source", "shown"])  # the women come last
    log["rank"] = log.groupby("source").cumcount() + 1
    audit = audited(log[LOG], tolerance=(0.85, 1.18))
    exposure = audit.to_dict()["model"]["by_position"]["exposure"]
    expected = truth(log, 1 / np.log2(1 + log["rank"]), "shown")
    assert {one["name"]: one["ratio"]["mean"] for one in exposure} == pytest.approx(dict(expected))
    said = f"Weighed by position, “woman” gets only {expected['woman']:.0%}"
    assert said in first_page(audit, tmp_path)


def test_a_log_of_items_is_judged_by_impression_too():
    random = np.random.default_rng(0)
    people = pd.DataFrame({"id": [f"p{at}" for at in range(120)], "side": ["a", "b"] * 60})
    links = [(person, f"old{at % 7}") for at, person in enumerate(people.id)]
    links += [("p0", f"i{at}") for at in range(10)]
    graph = fairviz.load(links, nodes=people, group="side", kind="two-mode")
    rows = [
        (f"p{at}", f"i{item}", rank, 20 if item % 2 == at % 2 else 1, at % 2)
        for at in range(1, 120)
        for rank, item in enumerate(random.permutation(10)[:6], 1)
    ]
    log = pd.DataFrame(rows, columns=[*LOG, "impressions", "side"])
    model = fairviz.audit(graph, scores=log.drop(columns="side"), recommend=False).to_dict()[
        "model"
    ]
    assert model["overlap"]["mean"] > 0.9 and model["by_impression"]["overlap"]["high"] < 0.3
    assert (model["outcome"], model["cause"]) == ("outside", "impressions")


def test_the_quicker_ways_for_large_graphs_change_no_figure(monkeypatch):
    log = drawn(np.where(PAIRS.shown == "woman", 0.8, 1))[LOG]
    usual = audited(log).to_dict()
    monkeypatch.setattr("fairviz.measure.counting._WORTH_A_KERNEL", 0)
    monkeypatch.setattr("fairviz.criteria.permutation._WORTH_KEEPING", range(2**16))
    assert audited(log).to_dict() == usual
    assert audited(EVEN[EVEN.own == EVEN.shown][LOG]).to_dict()["model"]["is_beyond_chance"]


def test_no_note_about_a_table_in_memory_starts_in_lower_case():
    scores = EVEN[EVEN.source > "n009"].assign(score=lambda log: 1 / log["rank"])
    for rows in (scores, scores.sample(frac=0.5, random_state=0)):
        record = audited(rows[["source", "target", "score"]]).to_dict()
        notes = record["cautions"] + record["model"]["file"]["notes"]
        assert any("the scores table" in note for note in notes)
        assert all(note[0].isupper() for note in notes), notes


def test_a_harmless_cell_is_not_framed_and_the_two_sides_of_even_differ_in_hue(tmp_path):
    assert '"worst"' not in audited(EVEN[LOG]).write_report(tmp_path / "r.html").read_text("utf-8")
    (red, _, blue), (other_red, _, other_blue) = (
        bytes.fromhex(cell_colour(ratio)[1:]) for ratio in (0.78, 1.16)
    )
    assert red - blue > 20 and other_blue - other_red > 20


@pytest.mark.parametrize("scores", [None, [("n000", "n005", 0.9), ("n003", "n021", 0.2)]])
def test_an_audit_without_a_fix_needs_no_repair(scores):
    nodes = {f"n{at:03}": {"side": "red" if at < 20 else "blue"} for at in range(30)}
    links = [(f"n{at:03}", f"n{(at + step) % 20:03}") for at in range(20) for step in (1, 2)]
    graph = fairviz.load(links, nodes=nodes, group="side")
    audit = fairviz.audit(graph, scores=scores, fix="none", splits=1)
    assert audit.to_dict()["model"]["cause"] in ("missing", "unmeasured")
    assert "a repair needs" not in str(audit)


def test_a_group_that_is_outside_only_by_impression_is_named_too():
    log = drawn(np.where((PAIRS.own == "man") & (PAIRS.shown == "woman"), 0.15, 1))
    times = np.where((log.own == "woman") & (log.shown == "woman"), 10, 1)
    text = " ".join(str(audited(log[LOG].assign(impressions=times), intersect=())).split())
    assert "Members of both groups are clearly shown their own group" in text


def test_counts_of_0_and_1_are_not_taken_for_labels():
    log = EVEN[LOG].assign(impressions=np.arange(len(EVEN)) % 2)
    record = audited(log, intersect=()).to_dict()
    notes = " ".join(record["cautions"] + record["model"]["file"]["notes"])
    assert "with a count of 0" in notes and "real links" not in notes
    with pytest.raises(FairvizError, match="a count above 0"):
        audited(log.assign(impressions=0))


def test_repeated_scores_count_as_impressions_or_are_told_how_to(codes):
    scores = EVEN[["source", "target"]].assign(score=20.5 - EVEN["rank"])
    log = scores.loc[scores.index.repeat(TIMES)]
    model = audited(log, intersect=()).to_dict()["model"]
    assert (model["outcome"], model["cause"]) == ("outside", "impressions")
    assert model["by_impression"]["di"]["mean"] == di(truth(EVEN, TIMES, "across"))
    shuffled = audited(log.sample(frac=1, random_state=0), intersect=()).to_dict()
    assert shuffled["outcome"] != "within"
    assert "perhaps impressions" in codes(shuffled["cautions"])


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
    result = fairviz.audit(FOLLOWS, scores=log, **AS_IT_IS)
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

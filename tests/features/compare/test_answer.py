"""Each sentence of the answer, on figures made up to tempt it into a false claim."""

import pytest

from fairviz.features.compare.methods import pair
from fairviz.features.compare.results import Comparison, worst_figure
from fairviz.features.compare.row import Row
from fairviz.graph import Kind
from fairviz.run.settings import Settings
from tests.made_up import lists, measured


def row(name, recall, cells=(1, 1, 1, 1), *, recall_of_b=None, **figures):
    measurement = measured(lists(cells, **figures), recall, recall_of_b=recall_of_b)
    return Row(method=pair(*name.split("+")), measurement=measurement)


def unfair(name, recall, cell=0.5):
    return row(name, recall, (1, cell, 1, 1))


def compared(*rows, reference=None):
    splits, of_items = len(rows[0].measured.scores), rows[0].served.criterion.compares_items
    overlap = 0.5 if of_items else None
    reference = reference or row("popularity", (0.01,) * splits, (1, 0.5, 1, 1), overlap=overlap)
    kind = Kind.TWO_MODE if of_items else Kind.UNDIRECTED
    return Comparison(kind, Settings(splits=splits), list(rows), reference)


def test_it_names_the_most_accurate_fair_choice_with_groups_and_without():
    result = compared(
        unfair("spectral", 0.9),
        row("spectral+each-list", 0.6),
        row("spectral+calibrated", 0.5),
        row("cne+repair", 0.4),
    )
    assert result.verdict == (
        "The most accurate choice that reaches the goal is Spectral + re-rank each list (recall "
        "0.60; its lists are within the tolerance); "
        "without groups at serving time it is Spectral + calibrated "
        "repair (recall 0.50; its lists are within the tolerance)."
    )
    assert (result.winner, result.qualifiers) == ("spectral+each-list", [])
    record = result.to_dict()
    assert record["best_without_groups"] == {"name": "spectral+calibrated", "close": []}


@pytest.mark.parametrize("name", ["fairwalk", "debayes"])
def test_a_model_that_trains_on_groups_serves_without_them(name):
    result = compared(row(name, 0.6), row("spectral+overall", 0.5))
    assert result.verdict.endswith("tolerance), and it needs no groups at serving time.")
    assert [one.method.groups_needed for one in result.shown] == ["training", "serving", "never"]


def test_only_a_re_ranking_reaches_it():
    result = compared(unfair("spectral+repair", 0.7), row("spectral+overall", 0.5))
    assert result.verdict.endswith("without groups at serving time, none reaches it.")


def test_a_ratio_is_judged_with_its_reciprocal():
    result = compared(
        unfair("cne", 0.5, 0.03),
        unfair("spectral", 0.5, 2.1),
        reference=unfair("popularity", 0.1, 0),
    )
    assert result.verdict == (
        "No choice reaches the goal; the closest is Spectral (recall 0.50; its lists are "
        "outside the tolerance), "
        "where lists of 'a' give 'b' 2.10 times the places due to it."
    )
    assert (result.front, result.winner) == (["spectral"], None)


@pytest.mark.parametrize(
    ("cell", "reached", "shown"),
    [(0.897, False, "0.897"), (0.9, True, "0.90"), (1.11, True, "1.11"), (1.114, False, "1.114")],
)
def test_the_edges_of_the_goal_are_well_within_the_tolerance(cell, reached, shown):
    one = unfair("cne", 0.5, cell)
    assert (one.verdict.reached, worst_figure(one), one.meets_tolerance) == (reached, shown, True)


def test_leads_are_judged_split_by_split():
    # The two intervals overlap widely, yet one is ahead on every split.
    steady = compared(row("cne", (0.31, 0.51, 0.71)), row("spectral", (0.3, 0.5, 0.7)))
    assert (steady.winner, steady.qualifiers) == ("cne", [])
    mixed = compared(row("cne", (0.6, 0.4, 0.6)), row("spectral", 0.5))
    assert mixed.winner is None
    assert mixed.qualifiers[0].startswith("The lead of CNE over Spectral may be chance")


def test_one_split_or_a_missing_result_leaves_no_winner():
    single = compared(row("cne", (0.6,)))
    assert (single.winner, single.qualifiers[0][:28]) == (None, "One split gives no intervals")
    partial = compared(row("cne", 0.6), Row(method=pair("spectral"), error="no room"))
    assert partial.winner is None
    assert partial.verdict.startswith("Of the 2 choices with results, out of 3, the most accurate")


def test_lists_that_reach_the_goal_may_be_too_few_to_be_within_the_tolerance():
    result = compared(row("cne", 0.6, margin=0.3))
    assert (
        "CNE (recall 0.60; its lists are not shown to be within the tolerance or outside it)"
        in result.verdict
    )
    assert result.rows[0].meets_tolerance is None


def test_cells_with_too_few_are_not_called_fair():
    result = compared(row("cne", 0.6, due=(99, 99, 99, 9)))
    assert "reaches the goal wherever there is enough data" in result.verdict
    assert "1 of the 4 cells, about suggestions of 'b'" in result.qualifiers[0]


def test_a_majoritys_own_cell_proves_nothing():
    result = compared(row("cne", 0.6, (1.02, 0.7, 0.7, 1), due=(999, 9, 9, 1), margin=0.5))
    assert result.verdict.startswith("No choice reaches the goal; the closest is CNE")
    assert result.verdict.endswith("where the DI is 0.69.") and result.winner is None


def test_a_group_that_vanishes_fails_even_if_each_of_its_cells_is_small():
    one = row("cne", 0.6, (1.05, 0.1, 1.05, 0.1), due=(400, 20, 400, 20))
    assert not one.verdict.reached
    assert one.served.shortfall == "the lists give 'b' 0.10 times the places due to it"


def test_even_groups_of_items_do_not_make_distant_lists_fair():
    result = compared(
        row("spectral+each-list", 0.5, overlap=0.7),
        row("spectral+calibrated", 0.4, overlap=0.97, recall_of_b=0.2),
    )
    assert [one.meets_tolerance for one in result.rows] == [False, True]
    assert result.winner == "spectral+calibrated"
    (served,) = result.qualifiers
    assert "0.20 for 'b' and 0.40 for 'a'" in served


def test_no_winner_among_lists_of_items_has_a_group_apart_or_too_few_people():
    apart = compared(row("spectral", 0.5, overlap=0.97, of_b=0.5))
    assert apart.winner is None and apart.rows[0].meets_tolerance is False
    assert "outside the tolerance for some group" in apart.verdict
    few = compared(row("spectral", 0.5, overlap=0.85, margin=0.2))
    assert few.winner is None and "not shown to be within the tolerance" in few.verdict


def test_parity_by_lot_is_said_to_be_so():
    result = compared(row("common-neighbours", 0.6, lots=0.7), row("cne+repair", 0.4))
    assert "outside it, with 70% of its places filled by lot)" in result.verdict
    assert result.qualifiers[0].endswith(
        "is CNE + the paper's repair (recall 0.40; its lists are within the tolerance)."
    )
    assert result.winner is None


def test_popularity_is_a_yardstick_but_no_winner_unless_chosen():
    behind = compared(row("cne", (0.1, 0.3, 0.25)), reference=unfair("popularity", 0.2))
    assert behind.qualifiers[0].startswith("CNE is not shown to find more links than")
    ahead = compared(row("cne", 0.1), reference=row("popularity", 0.2))
    assert "is Popularity (recall 0.20; its lists are " in ahead.verdict
    assert (ahead.winner, list(ahead.to_dict()["methods"])) == (None, ["cne"])


@pytest.mark.parametrize(
    ("calibrated", "reweight", "others", "said"),
    [
        (
            (0.5, 1),
            (0.52, 1),
            [],
            "adds nothing over reweighting on this graph for Spectral (recall 0.500",
        ),
        ((0.6, 0.5), (0.5, 1), [], "only reweighting reaches the goal"),
        ((0.4, 0.5), (0.5, 0.7), [], "neither fairer nor more accurate"),
        (((0.7, 0.4, 0.6), 1), (0.5, 1), [], "is not shown to add anything"),
        ((0.52, 1), (0.5, 1), [], None),
        ((0.3, 1), (0.5, 0.7), [], None),
        ((0.3, 0.8), (0.5, 0.7), [], None),
        ((0.5, 1), (0.52, 1), ["spectral+repair"], None),
        ((0.5, 1), (0.52, 1), ["spectral+random", "cne+calibrated"], "adds nothing"),
    ],
)
def test_what_transport_adds(calibrated, reweight, others, said):
    result = compared(
        unfair("spectral+reweight", *reweight),
        unfair("spectral+calibrated", *calibrated),
        *(row(name, 0.9) for name in others),
    )
    texts = [text for text in result.qualifiers if text.startswith("Transport")]
    assert [said in text for text in texts] == [True] if said else texts == []


@pytest.mark.parametrize(
    ("recall", "agreement", "is_said"),
    [((0.7, 0.4, 0.6), 0.6, True), ((0.7, 0.4, 0.6), 0.51, False), (0.3, 0.6, False)],
)
def test_a_rival_with_more_agreement_is_named_only_if_its_recall_is_close(
    recall, agreement, is_said
):
    best = row("spectral+repair", 0.6, agreement=0.5)
    result = compared(best, row("spectral+calibrated", recall, agreement=agreement))
    assert any("treats like people more alike" in text for text in result.qualifiers) == is_said

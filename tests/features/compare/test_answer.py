"""Each sentence of the answer, on figures made up to tempt it into a false claim."""

import pytest
from fairviz.features.compare.outcome import Outcome
from fairviz.measure.parity import TOO_FEW

from fairviz.features.compare.methods import pair
from fairviz.features.compare.results import Comparison, worst_figure
from fairviz.measure.by_group import ByGroup
from fairviz.measure.intervals import Estimate, estimate
from fairviz.run.settings import Settings

CELLS = [("a", "a"), ("a", "b"), ("b", "a"), ("b", "b")]


def outcome(name, recall, cells=(1, 1, 1, 1), *, lots=0, exposure=None, margin=0):
    """`recall` is one for each of three splits, or one for all. None is a cell with too few."""

    def told(mean):
        return estimate([TOO_FEW]) if mean is None else Estimate(mean, mean - margin, mean + margin)

    return Outcome(
        method=pair(*name.split("+")),
        metrics={"filled_by_lot": estimate([lots])},
        groups=ByGroup(
            {"b": told(exposure)},
            {},
            dict(zip(CELLS, map(told, cells), strict=True)),
            dict.fromkeys(CELLS, 99),
        ),
        recalls=recall if isinstance(recall, tuple) else (recall,) * 3,
    )


def unfair(name, recall, cell=0.5):
    return outcome(name, recall, (1, cell, 1, 1))


def compared(*outcomes, reference=None):
    settings = Settings(splits=len(outcomes[0].recalls))
    splits = (0.01,) * settings.splits
    return Comparison(settings, list(outcomes), reference or unfair("popularity", splits))


def test_it_names_the_most_accurate_fair_choice_with_groups_and_without():
    found = compared(
        unfair("spectral", 0.9),
        outcome("spectral+each-list", 0.6),
        outcome("spectral+calibrated", 0.5),
        outcome("cne+repair", 0.4),
    )
    assert found.verdict == (
        "The most accurate choice that meets the tolerance for every group is Spectral + re-rank "
        "each list (recall 0.60); without groups at serving time it is Spectral + calibrated "
        "repair (recall 0.50)."
    )
    assert (found.winner, found.qualifiers) == ("spectral+each-list", [])
    record = found.to_dict()
    assert record["best_without_groups"] == {"name": "spectral+calibrated", "close": []}


@pytest.mark.parametrize("name", ["fairwalk", "debayes"])
def test_a_model_that_trains_on_groups_serves_without_them(name):
    found = compared(outcome(name, 0.6), outcome("spectral+overall", 0.5))
    assert found.verdict.endswith("(recall 0.60), and it needs no groups at serving time.")
    assert [one.method.groups_needed for one in found.shown] == ["training", "serving", "never"]


def test_only_a_re_ranking_meets_it():
    found = compared(unfair("spectral+repair", 0.7), outcome("spectral+overall", 0.5))
    assert found.verdict.endswith("without groups at serving time, none is shown to meet it.")


def test_a_ratio_is_judged_with_its_reciprocal():
    found = compared(
        unfair("cne", 0.5, 0.03),
        unfair("spectral", 0.5, 2.1),
        reference=unfair("popularity", 0.1, 0),
    )
    assert found.verdict == (
        "No choice meets the tolerance for every group; the closest is Spectral (recall 0.50), "
        "where lists of 'a' show 'b' at 2.10 times the overall rate."
    )
    assert (found.front, found.winner) == (["spectral"], None)


@pytest.mark.parametrize(
    ("cell", "meets", "shown"),
    [(0.897, False, "0.897"), (0.9, True, "0.900"), (1.11, True, "1.110"), (1.114, False, "1.114")],
)
def test_the_edges_of_the_tolerance(cell, meets, shown):
    one = unfair("cne", 0.5, cell)
    assert (one.meets_tolerance, worst_figure(one)) == (meets, shown)


def test_leads_are_judged_split_by_split():
    # The two intervals overlap widely, yet one is ahead on every split.
    steady = compared(outcome("cne", (0.31, 0.51, 0.71)), outcome("spectral", (0.3, 0.5, 0.7)))
    assert (steady.winner, steady.qualifiers) == ("cne", [])
    mixed = compared(outcome("cne", (0.6, 0.4, 0.6)), outcome("spectral", 0.5))
    assert mixed.winner is None
    assert mixed.qualifiers[0].startswith("The lead of CNE over Spectral may be chance")


def test_one_split_or_a_missing_result_leaves_no_winner():
    single = compared(outcome("cne", (0.6,)))
    assert (single.winner, single.qualifiers[0][:28]) == (None, "One split gives no intervals")
    partial = compared(outcome("cne", 0.6), Outcome(method=pair("spectral"), error="no room"))
    assert partial.winner is None
    assert partial.verdict.startswith("Of the 2 choices with results, out of 3, the most accurate")


def test_a_mean_within_the_tolerance_can_be_unsure():
    (text,) = compared(outcome("cne", 0.6, margin=0.2)).qualifiers
    assert "interval reaches outside" in text


def test_cells_with_too_few_are_not_called_fair():
    found = compared(outcome("cne", 0.6, (1, 1, 1, None)))
    assert "every group" not in found.verdict
    assert "wherever there is enough data" in found.verdict
    assert "1 of the 4 cells, about suggestions of 'b'" in found.qualifiers[0]


def test_a_majoritys_own_cell_proves_nothing():
    found = compared(outcome("cne", 0.6, (1.02, None, None, None)))
    assert found.verdict == (
        "There are too few suggestions to tell whether CNE meets the tolerance; the others do not."
    )
    assert (found.winner, found.front) == (None, [])


def test_a_group_that_vanishes_fails_even_if_each_of_its_cells_is_small():
    one = outcome("cne", 0.6, (1.05, None, 1.05, None), exposure=0.1)
    assert one.meets_tolerance is False
    assert str(one.worst) == "the lists show 'b' at 0.10 times the overall rate"


def test_parity_by_lot_is_said_to_be_so():
    found = compared(outcome("common-neighbours", 0.6, lots=0.7), outcome("cne+repair", 0.4))
    assert "(recall 0.60, with 70% of its places filled by lot)" in found.verdict
    assert found.qualifiers[0].endswith("is CNE + the paper's repair (recall 0.40).")
    assert found.winner is None


def test_popularity_is_a_yardstick_but_no_winner_unless_chosen():
    behind = compared(outcome("cne", (0.1, 0.3, 0.25)), reference=unfair("popularity", 0.2))
    assert behind.qualifiers[0].startswith("CNE is not shown to find more links than")
    ahead = compared(outcome("cne", 0.1), reference=outcome("popularity", 0.2))
    assert "is Popularity (recall 0.20)" in ahead.verdict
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
        ((0.6, 0.5), (0.5, 1), [], "only reweighting meets the tolerance"),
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
    found = compared(
        unfair("spectral+reweight", *reweight),
        unfair("spectral+calibrated", *calibrated),
        *(outcome(name, 0.9) for name in others),
    )
    texts = [text for text in found.qualifiers if text.startswith("Transport")]
    assert [said in text for text in texts] == [True] if said else texts == []

"""Each warning, on figures that call for it and on figures that nearly do."""

import pytest

import fairviz
from fairviz.evaluation.by_group import ByGroup
from fairviz.evaluation.intervals import Estimate
from fairviz.pipeline.cautions import fairness_cautions, predictor_cautions
from fairviz.pipeline.steps import Scores
from fairviz.pipeline.sweep import cautions, cautions_of


def near(value, margin=0.02):
    return Estimate(value, value - margin, value + margin)


def said(di=(0.5, 1), exposure=(1, 1), lots=(0, 0), margin=0.02, cell=0.5):
    sides = [
        {"di_at_k": near(d, margin), "filled_by_lot": near(x)}
        for d, x in zip(di, lots, strict=True)
    ]
    groups = [
        ByGroup({"few": near(value, margin)}, {}, {("few", "few"): near(cell)}, {})
        for value in exposure
    ]
    return {caution.kind: caution.text for caution in fairness_cautions(*sides, *groups)}


@pytest.mark.parametrize(
    ("figures", "kinds"),
    [
        ({}, []),
        ({"di": (0.5, 1.1)}, []),
        ({"di": (0.5, 0.7)}, []),
        ({"di": (0.5, 1.3)}, ["overshoot"]),
        ({"di": (0.5, 1.3), "margin": 0.4}, []),
        ({"di": (0.5, 1.2), "cell": 0.91}, []),
        ({"di": (0.5, 1.3), "cell": 0.91}, ["overshoot"]),
        ({"di": (1.5, 0.8)}, ["overshoot"]),
        ({"di": (0.5, 0.4)}, ["worse"]),
        ({"di": (1.3, 1.6)}, ["worse"]),
        ({"di": (1.6, 1.3)}, []),
        ({"exposure": (0.8, 0.1)}, ["exposure"]),
        ({"exposure": (0.5, 0.6)}, []),
        ({"exposure": (1.2, 0.95)}, []),
        ({"lots": (0.6, 0.1)}, ["lots"]),
    ],
)
def test_what_is_said(figures, kinds):
    assert list(said(**figures)) == kinds


def test_an_overshoot_is_worse_only_if_its_ratio_is():
    assert "further from even" in said(di=(0.56, 1.93))["overshoot"]
    assert "further from even" not in said(di=(0.03, 2.1))["overshoot"]


def test_the_full_repair_overshoots_on_workplace_and_hides_g3s_minority():
    workplace = fairviz.evaluate(fairviz.load("workplace"), lam=0.1, splits=3)
    assert [caution.kind for caution in cautions_of(workplace)] == ["overshoot"]
    notes = cautions(fairviz.sweep(fairviz.load("G3"), lams=[0], strength="auto", splits=3))
    assert "group 'B' its exposure" in notes[0] and "could not bring" in notes[1]


@pytest.mark.parametrize(
    ("pagerank", "popularity", "kinds"),
    [
        ([0.31, 0.32, 0.33], [0.1, 0.1, 0.1], []),
        ([0.2, 0.4, 0.6], [0.1, 0.1, 0.1], []),
        ([0.5, 0.51, 0.53], [0.1, 0.1, 0.1], ["predictor:pagerank"]),
        ([0.3, 0.3, 0.3], [0.28, 0.32, 0.3], ["popularity"]),
    ],
)
def test_another_predictor_is_named_only_for_a_clear_lead(pagerank, popularity, kinds):
    recalls = {"spectral": [0.3, 0.31, 0.32], "pagerank": pagerank, "popularity": popularity}
    scores = {name: [Scores({"recall_at_k": r}) for r in found] for name, found in recalls.items()}
    assert [caution.kind for caution in predictor_cautions("spectral", scores)] == kinds
    assert "popularity" not in [c.kind for c in predictor_cautions("popularity", scores)]


def test_one_split_shows_no_clear_lead():
    recalls = {"spectral": 0.3, "pagerank": 0.5, "popularity": 0.1}
    scores = {name: [Scores({"recall_at_k": recall})] for name, recall in recalls.items()}
    assert predictor_cautions("spectral", scores) == []


def item_cautions(cells, recalls=(0.3, 0.3), apart=0.0):
    def side(cell, own_recalls, distance):
        figures = {"distance_above_chance": near(distance, 0.01), "filled_by_lot": near(0)}
        by_group = ByGroup(
            {"high pay": near(0.5)},
            {name: near(value, 0.01) for name, value in zip("ab", own_recalls, strict=True)},
            {("a", "high pay"): near(cell / 2)},
            {},
        )
        return figures, by_group

    (before, was), (after, now) = side(cells[0], (0.3, 0.3), 0.1), side(cells[1], recalls, apart)
    return {one.kind: one.text for one in fairness_cautions(before, after, was, now)}


def test_cautions_about_lists_of_items():
    assert item_cautions((0.6, 1.05), recalls=(0.25, 0.25)) == {}
    assert item_cautions((1.3, 1.2)) == {}
    assert "'a' is now shown 'high pay' 1.20 times" in item_cautions((0.6, 1.2))["overshoot"]
    assert "'b' pays most" in item_cautions((1, 1), recalls=(0.29, 0.2))["served"]
    assert item_cautions((1, 1), apart=0.2).keys() == {"worse"}

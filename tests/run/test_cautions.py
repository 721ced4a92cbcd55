"""Each warning, on figures that call for it and on figures that nearly do."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

import fairviz
from fairviz.criteria.criterion import OVERLAP, PARITY
from fairviz.measure.by_group import ByGroup
from fairviz.measure.intervals import Estimate, exact
from fairviz.models.registry import POPULARITY, PREDICTORS
from fairviz.run.cautions import of_lists, predictor_cautions, worse_served
from fairviz.run.execution.runner import LocalRunner
from fairviz.run.measurement import notes_on, sweep
from fairviz.run.settings import Settings
from tests import made_up

SPECTRAL, PAGERANK = PREDICTORS["spectral"], PREDICTORS["pagerank"]


def served(criterion, parity, groups, by_lot=0):
    return SimpleNamespace(
        criterion=criterion,
        parity=exact(parity),
        groups=groups,
        findings=replace(made_up.lists().findings, share_by_lot=by_lot),
        verdict=SimpleNamespace(reached=False),
        is_strength_found=True,
        **{"bands": (), "most_load": 10, "places": 1, "narrowing": None, "proxies": ()},
    )


def texts(cautions):
    return {caution.kind: caution.text for caution in cautions}


def said(di=(0.5, 1), exposure=(1, 1), lots=(0, 0)):
    groups = [ByGroup({"few": exact(value)}, {}, {}, {}) for value in exposure]
    sides = [served(PARITY, *figures) for figures in zip(di, groups, lots, strict=True)]
    return texts(of_lists(Settings(), *sides))


@pytest.mark.parametrize(
    ("figures", "kinds"),
    [
        ({}, []),
        ({"di": (0.5, 1.1)}, []),
        ({"di": (0.5, 0.7)}, []),
        ({"di": (0.5, 1.2)}, ["overshoot"]),
        ({"di": (1.5, 0.8)}, ["overshoot"]),
        ({"di": (0.5, 0.4)}, ["worse"]),
        ({"di": (0.5, 0.49)}, []),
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
    measure = LocalRunner().scores
    (workplace,) = sweep(fairviz.load("workplace"), Settings(splits=1), [0.1], measure)
    assert [caution.kind for caution in workplace.cautions] == ["overshoot"]
    notes = notes_on(sweep(fairviz.load("G3"), Settings(strength="auto", splits=1), [0], measure))
    assert "group 'B' its exposure" in notes[0] and notes[-1].code == "unreached"


@pytest.mark.parametrize(
    ("pagerank", "popularity", "kinds"),
    [
        ([0.31, 0.32, 0.33], [0.1, 0.1, 0.1], []),
        ([0.2, 0.4, 0.6], [0.1, 0.1, 0.1], []),
        ([0.5, 0.51, 0.53], [0.1, 0.1, 0.1], [("predictor", PAGERANK)]),
        ([0.3, 0.3, 0.3], [0.28, 0.32, 0.3], [("popularity", None)]),
    ],
)
def test_another_predictor_is_named_only_for_a_clear_lead(pagerank, popularity, kinds):
    recalls = {SPECTRAL: [0.3, 0.31, 0.32], PAGERANK: pagerank, POPULARITY: popularity}
    assert [(one.kind, one.better) for one in predictor_cautions(SPECTRAL, recalls)] == kinds
    assert "popularity" not in texts(predictor_cautions(POPULARITY, recalls))


def test_one_split_shows_no_clear_lead():
    assert predictor_cautions(SPECTRAL, {SPECTRAL: [0.3], PAGERANK: [0.5], POPULARITY: [0.1]}) == []


def item_cautions(cells, recalls=(0.3, 0.3), overlap=1.0):
    def groups(cell, own):
        by_name = {name: Estimate(x, x - 0.01, x + 0.01) for name, x in zip("ab", own, strict=True)}
        return ByGroup({"high pay": exact(0.5)}, by_name, {("a", "high pay"): exact(cell / 2)}, {})

    was, now = groups(cells[0], (0.3, 0.3)), groups(cells[1], recalls)
    sides = served(OVERLAP, 0.85, was), served(OVERLAP, overlap, now)
    return texts([*of_lists(Settings(), *sides), *worse_served(was, now)])


def test_cautions_about_lists_of_items():
    assert item_cautions((0.6, 1.05), recalls=(0.25, 0.25)) == {}
    assert item_cautions((1.3, 1.2)) == {}
    assert "'a' is now shown 'high pay' 1.20 times" in item_cautions((0.6, 1.2))["overshoot"]
    assert "'b' pays most" in item_cautions((1, 1), recalls=(0.29, 0.2))["served"]
    assert item_cautions((1, 1), overlap=0.7).keys() == {"worse"}

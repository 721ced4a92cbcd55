"""The opening sentence, on figures that are made to tempt it into a false claim."""

from dataclasses import replace

import pytest
from fairviz.run.sweep import Evaluation

from fairviz.features.trade_off.answer import answer, recall_change
from fairviz.measure.by_group import ByGroup
from fairviz.measure.catalogue import METRICS
from fairviz.measure.intervals import Estimate
from fairviz.run.settings import Settings
from fairviz.run.steps import Scores

AUTOMATIC = Settings(strength="auto")


def about(value, margin=0.02):
    return Estimate(value, value - margin, value + margin)


def evaluation(was, now, *, strength=0.3, margin=0.02, cell=1.0, exposure=1.0, reached=True):
    before = {"di_at_k": about(was), "recall_at_k": about(0.6)}
    after = {"di_at_k": about(now, margin), "recall_at_k": about(0.45), "strength": about(strength)}
    rest = dict.fromkeys(METRICS, about(0))
    groups = [ByGroup({"a": about(x)}, {}, {("a", "b"): about(cell)}, {}) for x in (1, exposure)]
    return Evaluation(0, rest | before, rest | after, True, False, groups, reached)


@pytest.mark.parametrize(
    ("found", "words"),
    [
        (evaluation(0.5, 1.0), "makes suggestions even (DI from 0.50 to 1.00)"),
        (evaluation(0.5, 1.0), "25% fewer of the real links (recall from 0.60 to 0.45)"),
        (evaluation(0.5, 1.0, cell=0.6), "not for every pair of groups"),
        (evaluation(0.5, 1.0, margin=0.6), "too much to tell"),
        (evaluation(0.3, 1.16, margin=0.3), "too much to tell"),
        (evaluation(0.5, 0.7, exposure=0.1), "a group loses exposure"),
        (evaluation(0.5, 1.9), "overshoots"),
        (evaluation(0.5, 0.7), "part of the way"),
        (evaluation(0.5, 0.3), "less even"),
        (evaluation(0.5, 0.51), "about as uneven"),
        (evaluation(0.1, 0.6, strength=1, reached=False), "out of the repair's reach"),
        (evaluation(1.0, 1.0, strength=0), "changes nothing and costs nothing"),
        (evaluation(1.0, 1.4), "makes them uneven"),
        (evaluation(2.0, 2.0, strength=0), "favour other groups without a fix"),
    ],
)
def test_each_outcome_has_its_words(found, words):
    assert words in answer(found, AUTOMATIC, about(-0.15))


def test_an_idle_repair_claims_no_lean_that_the_splits_do_not_show():
    found = evaluation(1.3, 1.3, strength=0, margin=1)
    found = replace(found, before=found.after)
    assert "too much noise to tell" in answer(found, AUTOMATIC, about(0))


def test_a_setting_that_was_chosen_is_named_and_not_blamed_on_the_repair():
    found = evaluation(0.1, 0.6, strength=1, reached=False)
    text = answer(found, replace(AUTOMATIC, lam=2), about(-0.15))
    assert "the repair at λ = 2 goes part of the way" in text


@pytest.mark.parametrize(("after", "is_clear"), [((0.1, 0.4, 0.7), True), ((0.6, 0.1, 0.5), False)])
def test_the_cost_is_judged_split_by_split(after, is_clear):
    sides = ([Scores({"recall_at_k": r}) for r in side] for side in ((0.2, 0.5, 0.8), after))
    text = answer(evaluation(0.5, 1.0), AUTOMATIC, recall_change(*sides))
    assert ("fewer" in text, "within the noise" in text) == (is_clear, not is_clear)

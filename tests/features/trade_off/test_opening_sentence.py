"""The opening sentence, on figures that are made to tempt it into a false claim."""

from dataclasses import replace

import pytest

from fairviz.criteria.values import Undefined
from fairviz.features.trade_off.answer import answer
from fairviz.run.measurement import Effect
from fairviz.run.settings import Settings
from tests.made_up import cells_at, lists, measured

AUTOMATIC = Settings(strength="auto")
OUT_OF_REACH = {"strength": 1, "is_strength_found": False}


def at(di, **figures):
    return lists(cells_at(di), **figures)


def said(before, after, settings=AUTOMATIC, recalls=(0.6, 0.45), **by_group):
    sides = measured(before, recalls[0]), measured(after, recalls[1], settings, **by_group)
    return answer(Effect(*sides))


@pytest.mark.parametrize(
    ("before", "after", "words"),
    [
        (at(0.5), at(1), "reaches the goal of even suggestions (DI from 0.50 to 1.00, within the"),
        (at(0.5), at(1), "25% fewer of the real links (recall from 0.60 to 0.45)"),
        (at(0.5), lists((1.15, 0.85, 1.15, 0.85)), "even overall with the repair, but miss"),
        (at(0.5), at(1, margin=0.6), "1.00, not shown to be within the tolerance or outside it"),
        (at(0.3), at(0.85), "part of the way to even suggestions (DI from 0.30 to 0.85, within"),
        (at(0.5), lists((1.9, 0.1, 1.5, 0.5)), "a group loses exposure"),
        (at(0.5), at(1.9), "overshoots"),
        (at(0.5), at(0.3), "less even (DI from 0.50 to 0.30, outside the tolerance)"),
        (at(0.5), at(0.51), "about as uneven"),
        (at(0.1), at(0.6, **OUT_OF_REACH), "out of the repair's reach"),
        (at(1), at(1, strength=0), "changes nothing for like people or for accuracy"),
        (at(1), at(1.4), "reach the goal without a fix, and miss it with the repair"),
        (at(2), at(2, strength=0), "go to other groups more than is due without a fix"),
        (at(1.3, margin=1), at(1.3, margin=1, strength=0), "DI 1.30, not shown to be within"),
    ],
)
def test_each_effect_has_its_words(before, after, words):
    assert words in said(before, after)


@pytest.mark.parametrize(
    ("before", "after", "words"),
    [
        (lists(overlap=0.7), lists(overlap=0.97), "even suggestions (overlap from 0.70 to 0.97"),
        (lists(overlap=0.7), lists(overlap=0.85), "part of the way"),
        (lists(overlap=0.7), lists(overlap=0.71), "about as uneven"),
        (lists(overlap=0.85), lists(overlap=0.7), "less even"),
        (
            lists((0.5, 1.5, 1.5, 0.5), overlap=0.7),
            lists((1.4, 0.6, 0.6, 1.4), overlap=0.8),
            "overshoots",
        ),
        (lists(overlap=0.7), lists(overlap=0.97, of_b=0.5), "outside the tolerance for some group"),
        (lists(overlap=0.7), lists((0.8, 1.2, 1, 1), overlap=0.97), "miss the goal for some group"),
        (lists(overlap=0.7), lists(overlap=0.85, margin=0.1), "not shown to be within"),
        (
            lists(overlap=0.97),
            lists(overlap=0.97, strength=0),
            "changes nothing for like people or for accuracy",
        ),
        (lists(overlap=0.97), lists(overlap=0.8), "and miss it with the repair"),
    ],
)
def test_each_effect_on_lists_of_items_has_its_words(before, after, words):
    assert words in said(before, after)


def test_a_cost_that_falls_on_one_group_is_said():
    sides = lists(overlap=0.7), lists(overlap=0.97)
    assert "one group pays most" in said(*sides, recall_of_b=0.2)
    assert "pays most" not in said(*sides)


def test_a_setting_that_was_chosen_is_named_and_not_blamed_on_the_repair():
    text = said(at(0.1), at(0.6, **OUT_OF_REACH), replace(AUTOMATIC, lam=2))
    assert "the repair at λ = 2 goes part of the way" in text


@pytest.mark.parametrize(("after", "is_clear"), [((0.1, 0.4, 0.7), True), ((0.6, 0.1, 0.5), False)])
def test_the_cost_is_judged_split_by_split(after, is_clear):
    text = said(at(0.5), at(1), recalls=((0.2, 0.5, 0.8), after))
    assert ("fewer" in text, "within the noise" in text) == (is_clear, not is_clear)


@pytest.mark.parametrize(
    ("now", "words"),
    [
        (0.34, "lists grow apart (agreement from 0.49 to 0.34), and the lists find 25% fewer"),
        (0.48, "stay about as alike (agreement from 0.49 to 0.48)"),
        (0.55, "grow more alike"),
        (Undefined("there are no twins"), "like people's lists cannot be compared"),
    ],
)
def test_like_people_stand_between_the_groups_and_accuracy(now, words):
    assert words in said(at(0.5, agreement=0.49), at(1, agreement=now))

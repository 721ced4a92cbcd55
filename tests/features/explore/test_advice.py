"""Offers are measured, and wait for their measurements."""

from dataclasses import replace

import fairviz
from fairviz.features.explore.advice import Adviser
from fairviz.run.execution.cache import MISSING, STEP_BYTES, Cache
from fairviz.run.execution.worker import Failure
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline
from tests.graphs import two_mode
from tests.made_up import lists

GRAPH = fairviz.load("workplace")
OVERSHOOTS = Settings(splits=1, strength=1)
CACHE = Cache(STEP_BYTES)


def adviser(answer=lambda settings: None):
    """`answer` may give what a job has in place of its result."""
    return Adviser(
        GRAPH, lambda jobs: [answer(j.arguments[0].settings) or j.run(CACHE) for j in jobs]
    )


def test_an_overshoot_is_offered_a_setting_with_the_figures_that_it_really_has():
    offer = adviser().remedy(OVERSHOOTS).shown
    assert replace(OVERSHOOTS, **offer["settings"]) == replace(OVERSHOOTS, strength="auto")
    di = fairviz.suggest(GRAPH, fix="repair", strength="auto").to_dict()["after"]["di_at_k"]
    assert 0.9 < di < 1.11
    assert offer["text"].startswith(f"DI {di:.2f}, ")


def test_an_even_setting_starts_no_job():
    advice = adviser().remedy(replace(OVERSHOOTS, fix="each-list"))
    assert (advice.shown, advice.waits_for, advice.is_open) == (None, [], False)


def test_lists_that_favour_other_groups_unfixed_are_called_uneven_and_offered_a_fix():
    graph = fairviz.load("blocks:sizes=90,30:p=0.05,0.3")
    settings = Settings(splits=1, strength="auto", predictor="popularity")
    idle = fairviz.evaluate(graph, splits=1, strength="auto", predictor="popularity")
    assert idle.after["strength"].mean == 0 and not idle.reached
    assert idle.to_dict()["served"]["after"]["di_at_k"] > 1.3

    offer = Adviser(graph, lambda jobs: [job.run(CACHE) for job in jobs]).remedy(settings).shown
    assert fairviz.evaluate(graph, **offer["settings"]).reached


def test_nothing_is_offered_before_it_is_measured_or_if_it_cannot_be():
    waiting = adviser(lambda at: at.strength == "auto" and MISSING).remedy(OVERSHOOTS)
    assert waiting.shown is None and waiting.is_urgent
    assert {job.arguments[0].settings.fix for job in waiting.waits_for} == {"none", "repair"}
    failing = adviser(lambda at: at.strength == "auto" and Failure("no")).remedy(OVERSHOOTS)
    assert "settings" not in failing.shown
    assert not failing.is_open


def test_popularity_is_offered_a_predictor_that_finds_more():
    (note,) = adviser().predictors(Settings(splits=3, predictor="popularity")).shown
    assert note["settings"]["predictor"] != "popularity"
    assert "clearly more" in note["text"]


def test_items_without_groups_are_never_offered_a_fix_that_needs_them():
    graph, asked = two_mode(item_groups=()), set()
    falls_short = lists(overlap=0.5)

    def peek(jobs):
        asked.update(job.arguments[0].settings.fix for job in jobs)
        return [falls_short if job.work is Pipeline.served else job.run(CACHE) for job in jobs]

    assert "settings" not in Adviser(graph, peek).remedy(Settings(splits=1, strength=0.6)).shown
    assert asked == {"none", "repair", "calibrated"}

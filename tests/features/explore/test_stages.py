"""What Explore computes first, and what it sends before all is there."""

from dataclasses import replace

import pytest

import fairviz
from fairviz.features.explore import views
from fairviz.features.explore.head_start import HeadStart
from fairviz.features.explore.payloads import SliderPayloads
from fairviz.features.explore.stages import stages
from fairviz.run.execution.cache import MISSING, STEP_BYTES, Cache
from fairviz.run.execution.job import score_job
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial
from tests.graphs import block_graph, follows

GRAPH = block_graph((25, 20), seed=0)
SETTINGS = Settings(splits=3, strength="auto")
STOPS = [0.0, 0.1, 1.0, 10.0]


def in_order(slider, focus, **advice):
    return [job for stage in stages(slider, focus, **advice) for job in stage.jobs]


def measured(jobs):
    trials = [job.arguments[0] for job in jobs if job.work in (Pipeline.scores, Pipeline.served)]
    return [("original" if t.settings.fix == "none" else t.settings.lam, t.split) for t in trials]


def test_every_stop_has_its_served_lists_before_any_has_two_splits():
    order = measured(in_order(SliderPayloads(GRAPH, SETTINGS, "groups", STOPS), 1.0))
    assert order[:4] == [("original", None), (1.0, None), ("original", 0), (1.0, 0)]
    assert order[4:7] == [(0.1, None), (10.0, None), (0.0, None)]
    assert order[7:11] == [("original", 1), ("original", 2), (1.0, 1), (1.0, 2)]
    assert order[11:14] == [(0.1, 0), (10.0, 0), (0.0, 0)]


@pytest.mark.parametrize("graph", [GRAPH, follows()])
def test_each_job_of_each_payload_comes_once(graph):
    slider = SliderPayloads(graph, SETTINGS, "umap", STOPS)
    payloads = [one for part in (slider.common, *slider.stops.values()) for one in part.values()]
    keys = [job.key for job in in_order(slider, 0.1)]
    assert len(keys) == len(set(keys))
    assert set(keys) == {job.key for one in payloads for job in one.jobs}


def test_slow_pictures_and_advice_come_after_the_cards():
    rival = score_job(GRAPH, Trial(Settings(fix="none", predictor="popularity"), 0))
    jobs = in_order(SliderPayloads(GRAPH, SETTINGS, "umap", STOPS), 0.1, urgent=[rival])
    pictures = [job for job in jobs if job.work is views.picture]
    assert all(job.stand_aside for job in pictures)
    for late in (pictures[0], rival):
        earlier = measured(jobs[: jobs.index(late)])
        assert {(0.1, 2), ("original", 2), *((lam, None) for lam in STOPS)} <= set(earlier)


def test_the_strength_that_one_worker_found_spares_another_the_search(monkeypatch):
    settings, done = replace(SETTINGS, lam=0.1), {}
    start = HeadStart(GRAPH, settings, lambda jobs: [done.get(job.key, MISSING) for job in jobs])
    plan = stages(SliderPayloads(GRAPH, settings, "groups", STOPS), 0.1)
    expected = Pipeline(GRAPH).served(Trial(settings)).to_dict()
    match, strength, _ = start.added_to(plan, 0.1)[1].jobs
    keys = [
        {job.key for _, jobs in one for job in jobs} for one in (start.added_to(plan, 0.1), plan)
    ]
    assert keys[0] == keys[1] | {match.key, strength.key}
    done[strength.key] = strength.run(Cache(STEP_BYTES))
    match.run(cache := Cache(STEP_BYTES))

    for step in ("automatic_strength", "match"):
        monkeypatch.delattr(f"fairviz.run.steps.{step}")
    served = start.added_to(plan, 0.1)[1].jobs[-1]
    done[served.key] = served.run(cache)
    assert done[served.key].to_dict() == expected
    assert start.added_to(plan, 0.1) == plan


@pytest.mark.parametrize("focus", [0.0, 10.0])
def test_the_first_split_stands_in_until_the_figures_are_those_of_evaluate(focus):
    slider = SliderPayloads(GRAPH, SETTINGS, "groups", STOPS)
    cache, done, sent = Cache(STEP_BYTES), {}, {}
    first, final = slider.stops[0.1]["first"], slider.stops[0.1]["scores"]
    for job in in_order(slider, focus):
        done[job.key] = job.run(cache)
        wanted = slider.wanted(focus, lambda job: job.key in done)
        assert not (first in wanted and final in wanted)
        for one in {first, final}.intersection(wanted).difference(sent):
            sent[one] = one.build([done[job.key] for job in one.jobs])

    assert list(sent) == [first, final]
    one, three = (fairviz.evaluate(GRAPH, lam=0.1, strength="auto", splits=n) for n in (1, 3))
    for shown, result, stage in (
        (sent[first]["before"], one, "before"),
        (sent[first], one, "after"),
        (sent[final], three, "after"),
    ):
        record = result.to_dict()
        expected = {name: figure["mean"] for name, figure in record[stage].items()}
        served = record["served"][stage]
        expected |= {name: served[name] for name in ("di_at_k", "least_exposure", "filled_by_lot")}
        means = {name: figure.get("mean") for name, figure in shown["figures"].items()}
        expected |= {"agreement": served["agreement"], "never": served["load"]["never"]}
        expected["most_load"] = served["load"]["most"]
        del means["exposure_gini"], expected["exposure_gini"]  # `served` lacks it
        assert means == expected

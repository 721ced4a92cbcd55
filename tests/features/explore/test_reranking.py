"""Explore's figures for a re-ranker, against plain counts of the lists."""

import json
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from fairviz.features.explore.advice import Adviser
from fairviz.features.explore.payloads import SliderPayloads
from fairviz.features.explore.stages import stages
from fairviz.run.execution.cache import STEP_BYTES, Cache
from fairviz.run.execution.worker import Failure
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial
from fairviz.samples.mentoring import RULES, mentoring
from tests.features.explore.test_views import unpack
from tests.graphs import follows, two_mode

CACHE = Cache(STEP_BYTES)
COMPANY = mentoring(size=200)
OVERALL = Settings(fix="overall", splits=1, top_k=3)
SCHEME = replace(OVERALL, eligible=RULES, cap=14)


def built(payload):
    return payload.build([job.run(CACHE) for job in payload.jobs])


def drawn(graph, settings):
    slider = SliderPayloads(graph, settings, "groups", [settings.evenness])
    return built(slider.common["worth"]), built(slider.stops[settings.evenness]["choice"])


def cells(worth, packed):
    """By the pair of nodes, on a graph so small that nothing is pooled."""
    rows, columns = (np.ravel(worth[side]["members"]).tolist() for side in ("axis", "columns"))
    return dict(zip(((a, b) for a in rows for b in columns), unpack(packed), strict=True))


def listed(graph, settings):
    return set(map(tuple, Pipeline(graph, CACHE).predictions(Trial(settings)).pairs.tolist()))


@pytest.mark.parametrize(
    ("graph", "settings"),
    [
        (COMPANY, SCHEME),
        (follows(), replace(OVERALL, fix="each-list")),
        (two_mode(), replace(OVERALL, evenness=0.5)),
    ],
)
def test_the_chosen_pairs_and_the_loads_are_those_of_the_lists(graph, settings):
    worth, choice = drawn(graph, settings)
    before, now = listed(graph, settings.unfixed), listed(graph, settings)
    for name, pairs in (("places", now), ("brought", now - before)):
        assert {pair for pair, count in cells(worth, choice[name]).items() if count} == pairs
    assert choice["broughtCount"] == len(now - before) > 0
    assert ("prices" in choice) == (settings.fix == "overall")
    for curve in choice["loads"]:
        nodes = np.ravel(worth["columns"]["members"])
        nodes = [node for node in nodes if curve["group"] in (None, graph.membership[node])]
        for stage, pairs in enumerate((before, now)):
            loads = Counter(node for _, node in pairs)
            assert curve["loads"][stage] == sorted((loads[node] for node in nodes), reverse=True)


def test_the_slider_starts_at_the_models_own_lists_and_nothing_has_a_price_there():
    _, choice = drawn(COMPANY, replace(SCHEME, cap=None, evenness=0))
    assert choice["broughtCount"] == 0 and not unpack(choice["prices"]).any()


def test_the_drawn_worth_less_the_drawn_price_gives_nearly_all_the_chosen_pairs():
    settings = replace(SCHEME, worth="score")
    worth, choice = drawn(COMPANY, settings)
    values, prices = cells(worth, worth["values"]), cells(worth, choice["prices"])
    pairs = [pair for pair, is_there in cells(worth, worth["hasPair"]).items() if is_there]
    scores = Pipeline(COMPANY, CACHE).scorer(Trial(settings)).scores(np.array(pairs))
    assert [values[pair] for pair in pairs] == pytest.approx(scores, rel=2e-3, abs=1e-3)

    def share_chosen(value):
        falling = sorted(pairs, key=value, reverse=True)
        best = {p for owner in dict(now) for p in [p for p in falling if p[0] == owner][:3]}
        return len(best & now) / len(now)

    now = listed(COMPANY, settings)
    assert share_chosen(lambda pair: values[pair] - prices[pair]) > 0.85 > share_chosen(values.get)


def test_a_larger_graph_is_pooled_and_loses_no_place():
    graph = mentoring(size=700)
    worth, choice = drawn(graph, OVERALL)
    assert max(len(worth[side]["sizes"]) for side in ("axis", "columns")) <= 182
    assert unpack(choice["places"]).round().sum() == len(listed(graph, OVERALL))
    assert len(choice["loads"][0]["ranks"]) == 200
    assert len(json.dumps(choice)) < 100_000


def test_limits_that_conflict_leave_the_worth_to_be_drawn():
    slider = SliderPayloads(COMPANY, replace(SCHEME, cap=1), "groups", [1.0])
    assert isinstance(slider.stops[1.0]["choice"].jobs[0].attempt(CACHE), Failure)
    assert unpack(built(slider.common["worth"])["hasPair"]).any()


def test_the_only_limit_costs_all_that_is_lost_and_every_job_is_planned():
    slider = SliderPayloads(COMPANY, replace(SCHEME, cap=None), "groups", [0.0, 1.0])
    (limit,) = built(slider.stops[1.0]["costs"])["limits"]
    assert "gender" in limit["name"] and limit["share"] == pytest.approx(1)
    assert built(slider.stops[0.0]["costs"])["limits"] == []
    payloads = [one for part in (slider.common, *slider.stops.values()) for one in part.values()]
    planned = {job.key for stage in stages(slider, 1.0) for job in stage.jobs}
    assert planned == {job.key for one in payloads for job in one.jobs}


def test_an_offer_never_drops_a_limit():
    adviser = Adviser(COMPANY, lambda jobs: [job.run(CACHE) for job in jobs])
    assert adviser.remedy(replace(SCHEME, evenness=0)).shown["settings"] == {"evenness": 1}

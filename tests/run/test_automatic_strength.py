"""`strength="auto"`."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import fairviz
from fairviz.criteria.distance import Distance
from fairviz.fixes.strength import first_crossing, strength_for_chance
from fairviz.models import vectors
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial

AUTO = Settings(strength="auto")


def test_the_first_crossing_is_found_or_said_to_be_missing():
    assert first_crossing(lambda s: 3 * s**2 - 1) == (pytest.approx(3**-0.5, abs=0.01), True)
    assert first_crossing(lambda s: np.sin(9 * s) - 0.5) == (pytest.approx(0.058, abs=0.01), True)
    assert first_crossing(lambda s: s + 0.2) == (0, True)
    assert first_crossing(lambda s: s - 2) == (1, False)
    assert first_crossing(lambda s: 0.15 if s > 0.25 else s - 0.35) == (0.25, True)
    assert first_crossing(lambda s: 0.3 if s > 0.4 else s - 0.6) == (
        pytest.approx(0.39, abs=0.03),
        False,
    )


@pytest.mark.parametrize("name", ["workplace", "polblogs"])
def test_suggestions_are_even_on_fresh_seeds(name, request):
    if name == "polblogs":
        request.getfixturevalue("real_data")
    result = fairviz.evaluate(fairviz.load(name), strength="auto", splits=3, seed=4321)
    assert result.before["di_at_k"].mean < 0.7
    assert 0.9 <= result.after["di_at_k"].mean <= 1.11


def test_it_is_held_as_lambda_moves_and_equals_that_strength_given():
    pipeline = Pipeline(fairviz.load("workplace"))
    result, moved = (pipeline.repair(replace(AUTO, lam=lam)) for lam in (0, 0.1))
    assert 0 < result.strength == moved.strength < 1
    given = pipeline.repair(Settings(lam=0.1, strength=result.strength))
    assert given.graph.digest == moved.graph.digest
    assert pipeline.repair(replace(AUTO, predictor="pagerank")).strength != result.strength


def test_it_never_sees_the_held_out_links():
    pipeline = Pipeline(fairviz.load("workplace"))
    split = pipeline.split(0, 0)
    # The same training graph, in a whole graph whose other links are gone.
    blind = Pipeline(replace(pipeline.graph, adjacency=split.adjacency, edge_attributes={}))
    blind.split = lambda *_: replace(split, test=None, degree_matched=None)
    assert blind.fixed(Trial(AUTO, 0)).strength == pipeline.fixed(Trial(AUTO, 0)).strength


def test_the_search_s_last_model_is_used_and_equals_one_trained_anew(monkeypatch):
    trained, embed = [], vectors.embed
    monkeypatch.setattr(vectors, "embed", lambda *a, **k: trained.append(1) or embed(*a, **k))
    pipeline, trial = Pipeline(fairviz.load("workplace")), Trial(AUTO, 0)
    weights = pipeline.weights(trial)
    searched = len(trained)
    kept = pipeline.scorer(trial)
    assert len(trained) == searched > 1
    anew = Pipeline(pipeline.graph).scorer(trial, weights)
    np.testing.assert_array_equal(kept.vectors, anew.vectors)
    other_model = Trial(replace(trial.settings, dimensions=3), 0)
    assert pipeline.scorer(other_model, weights).vectors.shape[1] == 3


@pytest.mark.parametrize(
    ("curve", "strength", "reached"),
    [
        (lambda s: 0.11 - 0.2 * s + 0.01, 0.562, True),  # one spread above chance at 0.55
        (lambda s: 0.03 + abs(s - 0.25), 0.25, False),  # overshoots before it gets there
        (lambda s: max(0.03, 0.2 - s / 2), 0.5, False),  # levels off
        (lambda s: 0.015, 0, True),
    ],
)
def test_the_strength_is_the_least_that_reaches_chance(monkeypatch, curve, strength, reached):
    monkeypatch.setattr("fairviz.fixes.strength.repaired_weights", lambda *given: given[2])
    graph = SimpleNamespace(
        matching=lambda lam: None,
        settings=None,
        kind=None,
        list_distance=lambda at: Distance(0.1 + curve(at), 0.1, 0.01),
    )
    assert strength_for_chance(graph, 0) == (pytest.approx(strength, abs=0.01), reached)


def test_the_automatic_strength_does_not_overshoot_the_job_boards_goal():
    assert fairviz.repair(fairviz.load("job-board"), strength="auto").reached

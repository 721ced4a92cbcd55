"""The fixes on directed and two-mode graphs."""

from types import SimpleNamespace

import numpy as np
import pytest

import fairviz
from fairviz.criteria.distance import Distance
from fairviz.features.people.person import person
from fairviz.fixes.registry import FIXES
from fairviz.fixes.strength import strength_for_chance
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial
from tests.graphs import follows, two_mode

GRAPHS = [follows(), two_mode()]


@pytest.mark.parametrize("solver", ["exact", "blocks"])
@pytest.mark.parametrize("graph", GRAPHS, ids=repr)
def test_the_repair_mixes_rows_and_does_not_mirror_them(graph, solver):
    repair = fairviz.repair(graph, lam=0.1, floor=0, strength=0.6, solver=solver)
    original = graph.adjacency.toarray()
    expected = repair.transfer.toarray() @ original
    np.fill_diagonal(expected, 0)
    assert repair.graph.kind == graph.kind
    assert repair.graph.adjacency.toarray() == pytest.approx(expected)
    assert not expected[~original.any(axis=1)].any()
    assert repair.edges_added == np.count_nonzero(expected) - graph.edge_count


def test_a_full_repair_gives_both_groups_the_same_items():
    graph = two_mode()
    rows = fairviz.repair(graph, floor=0).graph.adjacency.toarray()
    assert rows[graph.membership == 0].mean(0) == pytest.approx(rows[graph.membership == 1].mean(0))


@pytest.mark.parametrize("fix", FIXES)
@pytest.mark.parametrize("graph", [*GRAPHS, two_mode(item_groups=())], ids=repr)
def test_a_fix_keeps_the_kind_or_says_why_it_has_no_meaning(graph, fix):
    if refusal := FIXES[fix].refusal(graph):
        with pytest.raises(fairviz.FairvizError, match="hoose calibrated"):
            fairviz.suggest(graph, fix=fix)
        assert graph.item_count and refusal
        return
    pipeline, trial = Pipeline(graph), Trial(Settings.from_keywords(fix=fix), 0)
    weights = pipeline.weights(trial).toarray()
    assert not weights[~graph.adjacency.toarray().any(axis=1)].any()
    assert not weights.diagonal().any()
    assert not weights[:, : graph.first_item * bool(graph.item_count)].any()
    scores = pipeline.scores(trial)
    if FIXES[fix].needs_groups:
        cells = scores.groups.counts.cells
        assert np.nanmin(cells) >= 0.9 and np.nanmax(cells) <= 1 / 0.9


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


def test_calibrated_removes_most_of_the_job_boards_distance():
    result = fairviz.evaluate(fairviz.load("job-board"), fix="calibrated", splits=1)
    before, after = (side["distance_above_chance"].mean for side in (result.before, result.after))
    assert before > 0.15 and abs(after) < before / 4


def test_the_automatic_strength_does_not_overshoot_the_job_boards_goal():
    assert fairviz.repair(fairviz.load("job-board"), strength="auto").reached


def test_calibrated_leaves_an_unbiased_graph_alone():
    repair = fairviz.repair(two_mode(lean=1), fix="calibrated")
    assert (repair.strength, repair.edges_added, repair.reached) == (0, 0, True)


@pytest.mark.parametrize("graph", GRAPHS, ids=repr)
def test_two_sided_repair_is_refused(graph):
    with pytest.raises(fairviz.FairvizError, match="Turn two-sided repair off"):
        fairviz.repair(graph, two_sided=True)


@pytest.mark.parametrize("graph", GRAPHS, ids=repr)
def test_an_added_link_comes_from_matches_who_have_it(graph):
    result = person(Pipeline(graph), Settings.from_keywords(fix="calibrated", lam=0.1), 3)
    assert result.added
    for link in result.added:
        assert sum(one.weight for one in link.origins) + link.rest == pytest.approx(link.after)
        assert all(graph.adjacency[one.near, link.other] for one in link.origins)

"""The fixes on directed and two-mode graphs."""

import numpy as np
import pytest

import fairviz
from fairviz.evaluation.distance import list_distances
from fairviz.mitigation.registry import FIXES
from fairviz.people.person import person
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Pipeline, Trial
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


def test_calibrated_is_about_the_least_strength_that_reaches_chance():
    graph = two_mode(people=300, lean=4)
    pipeline = Pipeline(graph)

    def distance(**settings):
        lists = pipeline.lists(Trial(Settings.from_keywords(**settings)))
        return list_distances(lists, graph.membership, 5).overall

    strength = fairviz.repair(graph, fix="calibrated").strength
    assert distance(fix="calibrated").is_chance
    assert not distance(strength=0.7 * strength).is_chance


def test_calibrated_leaves_an_unbiased_graph_alone():
    repair = fairviz.repair(two_mode(lean=1), fix="calibrated")
    assert (repair.strength, repair.edges_added, repair.reached) == (0, 0, True)


@pytest.mark.parametrize("graph", GRAPHS, ids=repr)
def test_two_sided_repair_is_refused(graph):
    with pytest.raises(fairviz.FairvizError, match="Turn two-sided repair off"):
        fairviz.repair(graph, two_sided=True)


@pytest.mark.parametrize("graph", GRAPHS, ids=repr)
def test_an_added_link_comes_from_matches_who_have_it(graph):
    found = person(Pipeline(graph), Settings.from_keywords(fix="calibrated", lam=0.1), 3)
    assert found.added
    for link in found.added:
        assert sum(one.weight for one in link.origins) + link.rest == pytest.approx(link.after)
        assert all(graph.adjacency[one.near, link.other] for one in link.origins)

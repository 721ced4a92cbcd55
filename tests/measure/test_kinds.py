"""The measures of directed and two-mode graphs, on cases worked by hand."""

from itertools import combinations

import numpy as np
import pytest

import fairviz
from fairviz.criteria.distance import list_distances
from fairviz.measure.audiences import items_shown
from fairviz.measure.ceiling import top_shares
from fairviz.models.candidates import Candidates
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial
from tests.graphs import follows, two_mode
from tests.models.scorers import listing


def pairs_of(rows):
    return np.array([(owner, item) for owner, row in enumerate(rows) for item in row])


def test_distance_and_its_value_by_chance():
    rows = [[6, 7], [6, 7], [6, 8], [8, 9], [8, 9], [7, 9]]
    distance = list_distances(pairs_of(rows), np.array([0, 0, 0, 1, 1, 1]), 0).overall
    # Places by item are 3 2 1 0 against 0 1 2 3, of six each.
    assert distance.observed == pytest.approx((3 + 1 + 1 + 3) / 12)
    places = np.array([np.bincount(row, minlength=10) for row in rows])
    every = [
        np.abs(2 * places[list(one)].sum(axis=0) - places.sum(axis=0)).sum() / 12
        for one in combinations(range(6), 3)
    ]
    assert distance.chance == pytest.approx(np.mean(every), abs=0.04)


def test_lists_that_ignore_the_groups_are_at_chance_19_times_in_20():
    random = np.random.default_rng(0)
    groups = np.repeat([0, 1, 2], [60, 30, 10])
    distances = [
        list_distances(pairs_of(random.geometric(0.1, (100, 5))), groups, seed).overall
        for seed in range(100)
    ]
    assert min(one.observed for one in distances) > 0.1
    assert 88 <= sum(one.is_chance for one in distances) < 100


def test_nodes_that_tie_at_the_top_share_its_places():
    counts, groups = np.zeros(200, int), np.repeat([0, 1], [150, 50])
    counts[0], counts[[1, 150, 151, 152]] = 9, 5
    shares = top_shares(counts, groups, 2)
    assert shares[0] == pytest.approx([1.25 / 2, 0.75 / 2])  # the top two
    assert shares[-1] == pytest.approx([0.75, 0.25])


def test_audiences_of_items_and_categories():
    graph = two_mode(people=6, items=4)  # people 0 and 3 are of the second group
    rows = [[9, 8], [6, 7], [6, 7], [9, 6], [6, 8], [6, 7]]
    audiences = items_shown(
        listing(rows, Candidates.of(graph.adjacency, graph.kind)), graph
    ).audiences
    assert audiences.rates.tolist() == [[1, 0.75, 0.25, 0], [0.5, 0, 0.5, 1]]
    assert audiences.most_different(2).tolist() == [3, 1]
    names, by_category = audiences.by_label([["x"], ["x", "y"], [], ["y"]])
    assert (names, by_category.places.tolist()) == (["x", "y"], [[7, 3], [1, 2]])


@pytest.mark.parametrize("graph", [follows(), two_mode()], ids=repr)
def test_recall_counts_a_held_out_link_for_its_source_only(graph):
    pipeline, trial = Pipeline(graph), Trial(Settings(fix="none"), 0)
    lists, trained = pipeline.predictions(trial), pipeline.adjacency(trial).toarray()
    held = (graph.adjacency.toarray() > trained) & (trained.any(axis=0) | trained.any(axis=1))
    recalls = {
        owner: held[owner, row].sum() / held[owner].sum()
        for owner, row in zip(lists.owners, lists.pairs[:, 1].reshape(-1, 10), strict=True)
        if held[owner].any()
    }
    values = pipeline.scores(trial).values
    assert values["recall_at_k"] == pytest.approx(np.mean(list(recalls.values())))
    if graph.item_count:
        a, b = ([r for o, r in recalls.items() if graph.membership[o] == g] for g in (0, 1))
        assert values["recall_ratio"] == pytest.approx(np.mean(b) / np.mean(a))


def test_items_without_groups_have_no_exposure_and_no_di():
    result = fairviz.evaluate(two_mode(item_groups=()), splits=1).to_dict()
    assert not {"di_at_k", "di", "assortativity", "least_exposure"} & result["after"].keys()
    assert result["by_group"]["after"]["exposure"] == {}
    assert result["by_group"]["after"]["recall_at_k"].keys() == {"a", "b"}

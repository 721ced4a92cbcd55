"""The distance between the groups' lists, and what it is by chance."""

from itertools import combinations

import numpy as np
import pytest

from fairviz.criteria.distance import list_distances


def test_a_small_group_with_its_own_items_is_apart_though_the_whole_is_within_chance():
    random, groups = np.random.default_rng(0), np.repeat([0, 1, 2], [400, 400, 6])
    alike = np.array([random.permutation(50)[:5] for _ in groups])
    own = np.where(groups[:, None] == 2, np.arange(5), alike)
    people = np.repeat(np.arange(len(groups)), 5)
    before, after = (
        list_distances(np.column_stack([people, items.ravel()]), groups, 0)
        for items in (alike, own)
    )
    assert (before.groups_apart, after.groups_apart, after.overall.is_chance) == (0, 1, True)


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

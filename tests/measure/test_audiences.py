"""Who is shown which items, and who is at the top, on cases worked by hand."""

import numpy as np
import pytest
from scipy import sparse

from fairviz.measure import ceiling
from fairviz.measure.audiences import Shown, items_shown
from fairviz.measure.ceiling import top_shares
from fairviz.models.candidates import Candidates
from tests.graphs import two_mode
from tests.models.scorers import listing


def test_groups_that_play_no_part_seldom_have_any_gap_beyond_luck():
    random, alarms = np.random.default_rng(0), 0
    for seed in range(20):
        places = sparse.csr_array(random.random((90, 80)) < random.random(80) / 3, dtype=np.int64)
        shown = Shown(places, np.repeat([0, 1, 2], [60, 25, 5]), 3)
        alarms += shown.audiences.clearness.max() > shown.luck(seed)
    assert alarms <= 3


def test_a_weakened_or_faint_link_is_part_of_a_follower():
    original = sparse.csr_array([[0, 4.0, 0], [2, 0, 0], [0, 2, 0]])
    fixed = sparse.csr_array([[0, 1.0, 1], [9, 0, 0], [0, 2, 0]])
    assert ceiling.followers_after(fixed, original).tolist() == [1, 1.25, 0.5]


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

"""The places due, against a case worked by hand and a lottery that is really drawn."""

from fractions import Fraction

import numpy as np
import pytest

from fairviz.criteria.tally import tally_lists
from fairviz.models.candidates import Candidates
from tests.graphs import block_graph, follows, graph_of, two_mode
from tests.models.scorers import listing

GRAPHS = [block_graph((20, 12, 6), 0, inside=0.3), follows(40), two_mode(30, 16)]


def test_by_hand():
    # owner  candidates  list   due to a, b
    # 0 a    3 4         3      0, 1
    # 1 a    2 3 4       2 3    2/3, 4/3
    # 2 a    1 4         1      1/2, 1/2
    # 3 b    0 1         none
    # 4 b    0 1 2       0      1, 0
    graph = graph_of([(0, 1), (0, 2), (2, 3), (3, 4)], "aaabb")
    lists = listing([[3], [2, 3], [1], [], [0]], Candidates.of(graph.adjacency))
    tally = tally_lists(lists, graph.membership)

    assert tally.given.tolist() == [[2, 2], [1, 0]]
    np.testing.assert_allclose(tally.due, [[7 / 6, 17 / 6], [1, 0]])
    np.testing.assert_allclose(tally.cells, [[12 / 7, 12 / 17], [1, np.nan]])
    np.testing.assert_allclose(tally.exposure, [3 / (13 / 6), 2 / (17 / 6)])
    assert tally.di == pytest.approx(Fraction(18, 23) / Fraction(12, 7))


def candidates_by_hand(graph):
    """(N, N) marks of who may be shown whom."""
    linked = graph.adjacency.toarray() > 0
    may_be_shown = linked.any(axis=0) | (linked.any(axis=1) & (not graph.item_count))
    return np.outer(linked.any(axis=1), may_be_shown) & ~linked & ~np.eye(len(linked), dtype=bool)


def draw(free, lengths, random):
    return [
        random.permutation(np.flatnonzero(row))[:k] for row, k in zip(free, lengths, strict=True)
    ]


@pytest.mark.parametrize("is_restricted", [False, True])
@pytest.mark.parametrize("graph", GRAPHS, ids=repr)
def test_the_places_due_are_what_a_lottery_gives(graph, is_restricted):
    random, group = np.random.default_rng(0), graph.membership
    free, candidates = candidates_by_hand(graph), Candidates.of(graph.adjacency, graph.kind)
    if is_restricted:
        # Each owner may be shown its own share of the nodes, and less of the last group.
        share = random.random((len(free), 1)) * np.where(group == group.max(), 0.5, 1)
        free &= random.random(free.shape) < share
        candidates = candidates.only(np.argwhere(free))
    lengths = np.minimum(random.integers(0, 7, len(free)), free.sum(axis=1))
    rows = draw(free, lengths, random)
    tally = tally_lists(listing(rows, candidates), group)

    given, due, pairs, drawn = np.zeros((4, group.max() + 1, group.max() + 1))
    for owner, node in np.argwhere(free):
        cell = group[owner], group[node]
        given[cell] += node in rows[owner]
        due[cell] += lengths[owner] / free[owner].sum()
        pairs[cell] += lengths[owner] > 0
    np.testing.assert_array_equal(tally.given, given)
    np.testing.assert_array_equal(tally.pairs, pairs)
    np.testing.assert_allclose(tally.due, due)
    if not graph.item_count:
        across = ~np.eye(len(due), dtype=bool)
        di = given[across].sum() / due[across].sum() / (given.trace() / due.trace())
        assert tally.di == pytest.approx(di)
    chances = lengths / np.maximum(free.sum(axis=1), 1)
    np.testing.assert_allclose(candidates.received(chances), chances @ free, atol=1e-12)

    rounds = 500
    for _ in range(rounds):
        for owner, row in enumerate(draw(free, lengths, random)):
            np.add.at(drawn[group[owner]], group[row], 1 / rounds)
    assert (np.abs(drawn - tally.due) <= 4 * np.sqrt(due / rounds) + 1e-9).all()


def test_owners_with_few_candidates_do_not_make_even_lists_look_uneven():
    # Everybody is shown every candidate, so no lists could be more even, whatever the rules allow.
    graph = block_graph((30, 30), 0, inside=0.1)
    free = candidates_by_hand(graph)
    free[:20, 30:] = free[20:30, :55] = False
    candidates = Candidates.of(graph.adjacency).only(np.argwhere(free))
    tally = tally_lists(listing(map(np.flatnonzero, free), candidates), graph.membership)
    np.testing.assert_allclose(tally.cells, 1)

from itertools import permutations

import numpy as np
import pytest

import fairviz
from fairviz.criteria.tally import tally_lists
from fairviz.fixes import each_list
from fairviz.fixes.each_list import EachList
from fairviz.fixes.fix import Serving
from fairviz.fixes.overall import Overall
from fairviz.models.candidates import Candidates
from fairviz.models.lists import Ranking
from fairviz.models.predictions import Predictions
from fairviz.models.supplied_scores import PairScorer
from tests.graphs import block_graph
from tests.models.scorers import everyone


def overall(ranking):
    return Overall(ranking, Serving(block_graph(np.bincount(ranking.membership), 0)))


BOTH = pytest.mark.parametrize("fix", [EachList, overall])


def ranking_of(scores, membership, k, candidates=None, seed=0):
    """A score of NaN is not offered."""
    pairs = np.argwhere(~np.isnan(scores))
    candidates = candidates or everyone(len(scores))
    scorer = PairScorer(pairs, scores[tuple(pairs.T)], candidates)
    return Ranking(scorer, candidates, np.array(membership), k, seed)


def biased(sizes, seed=0, k=5, change=lambda scores: scores):
    graph = block_graph(sizes, seed, inside=0.15, across=0.03)
    groups = graph.membership
    scores = np.random.default_rng(seed).normal(size=(len(groups),) * 2)
    scores = change(scores + (groups[:, None] == groups))
    return ranking_of(scores, groups, k, Candidates.of(graph.adjacency), seed)


def tally_of(ranking, lists):
    return tally_lists(Predictions.of(lists, ranking.candidates), ranking.membership)


def test_each_list_by_hand():
    # Node 0 has six candidates of its own group and three of the other, so every third is theirs.
    scores = np.tile(-np.arange(10.0), (10, 1))
    lists = EachList(ranking_of(scores, [0] * 7 + [1] * 3, k=6))(np.array([0]))

    assert lists.nodes.tolist() == [[1, 2, 7, 3, 4, 8]]
    assert lists.scores.tolist() == [[-1, -2, -7, -3, -4, -8]]
    assert not lists.by_lot.any()


@pytest.mark.parametrize("sizes", [(25, 8), (15, 10, 6), (9, 8, 7, 6, 3)])
def test_each_list_is_the_best_order_that_keeps_every_prefix_in_proportion(sizes):
    ranking = biased(sizes)
    lists, groups = EachList(ranking)(), ranking.membership
    counts = ranking.candidates.counts(lists.owners, groups)
    best_of = ranking.by_group()

    for row, nodes in enumerate(lists.nodes):
        due = np.arange(1, 6)[:, None] * counts[row] / counts[row].sum()

        def is_fair(order, due=due):
            held = np.eye(len(sizes))[groups[list(order)]].cumsum(axis=0)
            return (held >= np.floor(due)).all() and (held[-1] <= np.ceil(due[-1])).all()

        score = dict(zip(nodes, lists.scores[row], strict=True))
        by_score = permutations(sorted(nodes, key=score.get, reverse=True))
        assert tuple(nodes) == next(filter(is_fair, by_score))
        for group, best in enumerate(best_of):
            own = nodes[groups[nodes] == group]
            assert own.tolist() == best.nodes[row, : len(own)].tolist()


def test_a_group_that_is_due_a_fraction_of_a_place_gets_its_share():
    ranking = biased((190, 10), k=4)
    assert tally_of(ranking, EachList(ranking)()).exposure == pytest.approx([1, 1], abs=0.06)


def test_overall_leaves_even_lists_alone():
    scores = np.random.default_rng(0).normal(size=(300, 300)).round(1)
    ranking = ranking_of(scores, np.repeat([0, 1], 150), k=10)
    plain, fixed = ranking(), overall(ranking)()

    np.testing.assert_array_equal(fixed.nodes, plain.nodes)
    np.testing.assert_array_equal(fixed.by_lot, plain.by_lot)
    assert plain.by_lot.any()


@BOTH
def test_a_list_depends_on_neither_the_others_asked_for_nor_the_scale(fix, monkeypatch):
    whole = fix(biased((30, 20, 10)))()
    monkeypatch.setattr(each_list, "_ENTRIES_AT_ONCE", 100)
    rescaled = fix(biased((30, 20, 10), change=lambda scores: np.exp(3 * scores) - 50))
    rows = np.array([41, 3, 17, 3])

    np.testing.assert_array_equal(rescaled(whole.owners[rows]).nodes, whole.nodes[rows])
    np.testing.assert_array_equal(rescaled().nodes, whole.nodes)
    assert rescaled(np.array([], dtype=int)).nodes.shape == (0, 5)


@BOTH
def test_a_group_that_runs_out_is_reported_and_nobody_is_invented(fix):
    groups = np.repeat([0, 1], 20)
    scores = np.random.default_rng(1).random((40, 40))
    scores[:20, 21:] = np.nan  # the first group is offered only node 20 of the second
    scores[0, 3:20] = np.nan
    ranking = ranking_of(scores, groups, k=6)
    lists = fix(ranking)()

    assert not np.isnan(scores[tuple(lists.pairs.T)]).any()
    assert sorted(lists.nodes[0]) == [-1, -1, -1, 1, 2, 20]
    assert lists.filled[1:].all()
    assert (lists.nodes[:20] == 20).any(axis=1).all()
    assert not tally_of(ranking, lists).is_even()


@BOTH
def test_ties_are_marked_and_do_not_keep_parity_away(fix):
    ranking = biased((40, 20), change=lambda scores: (scores > 2.3).astype(float))
    lists = fix(ranking)()

    assert tally_of(ranking, lists).is_even()
    assert lists.by_lot[lists.scores == 0].all()
    rows = ranking.scorer.rows(lists.owners)
    rows[ranking.candidates.linked[lists.owners].toarray() > 0] = 0
    rows[np.arange(len(rows)), lists.owners] = 0
    none_left_out = rows.sum(axis=1) == lists.scores.sum(axis=1)
    assert not lists.by_lot[none_left_out[:, None] & (lists.scores == 1)].any()


def test_overall_evens_the_di_as_well_as_the_cells():
    result = fairviz.evaluate(fairviz.load("workplace"), fix="overall", splits=2)
    after = result.to_dict()["served"]["after"]
    assert after["reached"] and 0.9 <= after["di_at_k"] <= 1.11
    assert all(0.9 <= cell["ratio"] <= 1 / 0.9 for cell in after["cells"])
    assert 0.9 <= result.after["di_at_k"].mean <= 1.11

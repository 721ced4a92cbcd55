"""The one top-k, against a dense sort."""

from concurrent.futures import ThreadPoolExecutor
from threading import get_ident

import numpy as np
import pytest
from scipy import sparse
from threadpoolctl import threadpool_info, threadpool_limits

from fairviz.cancel import Cancelled, cancel_when
from fairviz.models import vectors
from fairviz.models.candidates import Candidates
from fairviz.models.embedding import Embedding
from fairviz.models.lists import top_k, top_k_by_group
from fairviz.models.supplied_scores import PairScorer
from tests.models.scorers import Table, everyone

SIZE = 150


def links(random):
    upper = np.triu(random.random((SIZE, SIZE)) < 0.05, 1)
    upper[:, -3:] = False  # the last three have no link
    return sparse.csr_array((upper | upper.T).astype(float))


@pytest.mark.parametrize(("seed", "levels", "k"), [(0, 10**6, 10), (1, 8, 10), (2, 40, 100)])
def test_lists_hold_the_best_candidates_of_each_group(seed, levels, k):
    random = np.random.default_rng(seed)
    adjacency, table = links(random), random.integers(levels, size=(SIZE, SIZE)).astype(float)
    groups = random.integers(3, size=SIZE)
    allowed = (adjacency.toarray() + np.eye(SIZE) == 0) & (adjacency.sum(axis=0) > 0)
    by_group = top_k_by_group(Table(table), Candidates.of(adjacency), groups, k, seed)
    for group, lists in enumerate(by_group):
        assert lists.owners.tolist() == np.flatnonzero(adjacency.sum(axis=0)).tolist()
        for row, owner in enumerate(lists.owners):
            nodes, mine = lists.nodes[row][lists.filled[row]], allowed[owner] & (groups == group)
            ranked = np.sort(table[owner, mine])[::-1]
            assert mine[nodes].all() and len(set(nodes)) == len(nodes)
            assert table[owner, nodes].tolist() == ranked[:k].tolist()
            assert lists.by_lot[row].sum() == np.isin(ranked[:k], ranked[k : k + 1]).sum()


def test_every_kind_of_scorer_breaks_ties_alike(monkeypatch):
    monkeypatch.setattr(vectors, "_TILE", (16, 70))
    random = np.random.default_rng(0)
    left, right = random.integers(2, size=(2, SIZE, 2)).astype(float)
    table, candidates = left @ right.T, Candidates.of(links(random))
    pairs = random.permutation(np.argwhere(table >= 0))
    expected = top_k(Table(table), candidates, 5, 3).nodes
    for scorer in (
        vectors.VectorScorer(Embedding(left, (left, right)), None),
        PairScorer(pairs, table[tuple(pairs.T)], candidates),
    ):
        assert (top_k(scorer, candidates, 5, 3).nodes == expected).all()
        assert (top_k(scorer, candidates, 5, 3, np.array([9])).nodes == expected[9]).all()
        assert (scorer.scores(pairs) == table[tuple(pairs.T)]).all()
    assert (top_k(Table(table), candidates, 5, 4).nodes != expected).any()


def test_lots_favour_nobody():
    lists = top_k(Table(np.zeros((SIZE, SIZE))), everyone(SIZE), 30, 0)
    places = np.bincount(lists.nodes.ravel())
    assert lists.by_lot.all()
    assert places.std() == pytest.approx((30 * 0.8) ** 0.5, rel=0.2)  # binomial
    assert abs(np.corrcoef(places, np.arange(SIZE))[0, 1]) < 0.25


@pytest.mark.parametrize("groups", [1, 3])
def test_the_dense_loop_skips_no_winner_of_a_lot(groups):
    random, size = np.random.default_rng(0), 700
    table = (random.random((size, size)) < 0.004).astype(float)
    pairs, membership = np.argwhere(table >= 0), random.integers(groups, size=size)
    dense, one_by_one = (
        [one.nodes for one in top_k_by_group(scorer, everyone(size), membership, 3, 1)]
        for scorer in (Table(table), PairScorer(pairs, table.ravel(), everyone(size)))
    )
    np.testing.assert_equal(dense, one_by_one)


def test_only_a_lone_caller_spreads_over_threads(monkeypatch):
    monkeypatch.setattr("fairviz.models.lists._SCORES_ON_ONE_CORE", 0)
    scorer = Table(np.random.default_rng(0).random((SIZE, SIZE)))

    def run():
        threads = set()
        scorer.rows = lambda owners: threads.add(get_ident()) or scorer.table[owners]
        return top_k(scorer, everyone(SIZE), 5, 0).nodes.tolist(), get_ident() in threads

    with threadpool_limits(1):
        expected, stayed = run()
    assert stayed
    with threadpool_limits(2), ThreadPoolExecutor(1) as pool:
        assert pool.submit(run).result() == (expected, True)
        if not any(library["user_api"] == "blas" for library in threadpool_info()):
            pytest.skip("this BLAS does not tell its number of threads")
        assert run() == (expected, False)
        with pytest.raises(Cancelled), cancel_when(lambda: True):
            run()

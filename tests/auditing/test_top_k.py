"""Top-k lists against hand-worked cases and a dense sort."""

from itertools import combinations

import numpy as np
import pytest

from fairviz.auditing.predictions import Decision, from_list, from_split
from fairviz.embedding import Embedding
from fairviz.evaluation.splits import make_split
from fairviz.prediction.vectors import VectorScorer
from tests.auditing.helpers import findings
from tests.graphs import block_graph

PAIRS = np.array([[0, 1], [0, 2], [0, 3], [1, 2], [2, 3]])
SCORES = np.array([0.9, 0.8, 0.1, 0.3, 0.2])


def test_a_list_worked_by_hand():
    both = from_list(PAIRS, SCORES, None, Decision(rule="top-k", top_k=1), 0)
    assert both.top.tolist() == [[0, 1], [1, 0], [2, 0], [3, 2]]
    assert both.predicted.tolist() == [True, True, False, False, True]
    one_way = from_list(PAIRS, SCORES, None, Decision(rule="top-k", top_k=1, directed=True), 0)
    assert one_way.top.tolist() == [[0, 1], [1, 2], [2, 3]]
    assert one_way.predicted.tolist() == [True, False, False, True, True]

    share = findings([0, 0, 1, 1], PAIRS, SCORES, top_k=1).groups.members[0].top
    assert (share.of_recommendations, share.of_nodes, share.ratio.mean) == (0.75, 0.5, 1.5)


def test_ties_favour_no_group():
    pairs = np.array(list(combinations(range(200), 2)))
    found = findings(np.arange(200) // 100, pairs, np.ones(len(pairs)))
    assert found.groups.members[0].top.of_recommendations == pytest.approx(0.5, abs=0.04)


def test_a_models_lists_are_those_of_a_dense_sort():
    split, random = make_split(block_graph([25, 15], 0), 0, 0), np.random.default_rng(0)
    left, right = random.normal(size=(2, 40, 4))
    scorer = VectorScorer(Embedding(left, (left, right)), split.train)
    found = from_split(scorer, split, Decision(rule="top-k", top_k=3))

    scores = left @ right.T
    scores[(split.adjacency.toarray() + np.eye(40)) > 0] = -np.inf
    expected = {(node, other) for node in range(40) for other in np.argsort(-scores[node])[:3]}
    assert set(map(tuple, found.top)) == expected
    assert len(found.pairs) == 40 * 39 // 2 - split.adjacency.nnz // 2
    chosen = set(map(frozenset, found.pairs[found.predicted].tolist()))
    assert chosen == set(map(frozenset, expected))

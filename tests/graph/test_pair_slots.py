"""The counting sorts agree with a dictionary."""

import numpy as np
from scipy import sparse

from fairviz.graph.pair_slots import best_of_pairs, pair_slots

RANDOM = np.random.default_rng(0)
# The first and the last node start no pair.
FIRSTS, SECONDS = RANDOM.integers(1, 11, 300), RANDOM.integers(12, size=300)
PAIRS = list(zip(FIRSTS.tolist(), SECONDS.tolist(), strict=True))


def test_equal_pairs_share_a_slot():
    slots, count = pair_slots(FIRSTS, SECONDS, 12)
    assert count == len(set(PAIRS)) == len(set(zip(PAIRS, slots, strict=True)))
    assert set(slots) == set(range(count))


def test_each_pair_keeps_its_best_score():
    scores = RANDOM.normal(size=300)
    best = {pair: score for score, pair in sorted(zip(scores, PAIRS, strict=True))}
    found = sparse.csr_array(best_of_pairs(FIRSTS, SECONDS, scores, 12), (12, 12))
    assert dict(found.todok().items()) == best
    assert found.nnz == len(best)

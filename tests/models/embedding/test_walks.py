"""The walks' frequencies against the definitions, worked out on the written matrix."""

import numpy as np
import pytest
from scipy import sparse, stats

from fairviz.models.embedding import EmbedOptions, embed
from fairviz.models.embedding.walks import random_walks


def walk(weights, membership, count, **steering):
    random = np.random.default_rng(0)
    return random_walks(weights, membership, EmbedOptions(**steering), random, walks_a_node=count)


def defined_step(written, membership, previous, current, p, q):
    odds = written[current].copy()
    for group in np.unique(membership[odds > 0]):
        odds[membership == group] /= odds[membership == group].sum()
    bias = np.where(written[previous] > 0, 1, 1 / q)
    bias[previous] = 1 / p
    return odds * bias / (odds @ bias)


@pytest.mark.parametrize("in_factors", [False, True])
@pytest.mark.parametrize("fair", [False, True])
@pytest.mark.parametrize(("p", "q"), [(1, 1), (0.25, 4), (4, 0.5), (100, 0.01), (100, 100)])
def test_steps_follow_the_second_order_law(factored, in_factors, fair, p, q):
    weights, written, membership = factored
    membership = membership * fair
    walks = walk(weights if in_factors else sparse.csr_array(written), membership, 2000, p=p, q=q)
    assert (written[walks[:, :-1], walks[:, 1:]] > 0).all()
    counts = np.zeros((12, 12, 12))
    np.add.at(counts, (walks[:, :-2], walks[:, 1:-1], walks[:, 2:]), 1)
    expected = np.zeros_like(counts)
    for previous, current in np.argwhere(written):
        law = defined_step(written, membership, previous, current, p, q)
        expected[previous, current] = law * counts[previous, current].sum()
    enough = expected > 5
    misfit = ((counts - expected)[enough] ** 2 / expected[enough]).sum()
    assert enough.sum() > 100
    assert stats.chi2.sf(misfit, enough.sum()) > 0.001


def test_fairwalk_gives_a_lone_neighbour_as_many_steps_as_a_whole_group():
    star = np.zeros((7, 7))
    star[0, 1:6] = star[1:6, 0] = 1
    walks = walk(sparse.csr_array(star), np.array([0, 0, 0, 0, 0, 1, 2]), 1000)
    from_centre = walks[:, 1:][walks[:, :-1] == 0]
    shares = np.bincount(from_centre, minlength=7) / len(from_centre)
    np.testing.assert_allclose(shares, [0, 1 / 8, 1 / 8, 1 / 8, 1 / 8, 1 / 2, 0], atol=0.01)
    assert np.bincount(walks[:, 0], minlength=7).tolist() == [1000] * 6 + [0]


def test_fairwalk_draws_the_groups_together(blocks):
    def separation(name):
        vectors = embed(name, *blocks).vectors
        between = vectors[:60].mean(axis=0) - vectors[60:].mean(axis=0)
        return (between**2).sum() / 4 / vectors.var(axis=0).sum()

    assert separation("fairwalk") < separation("node2vec") / 2


def test_p_and_q_reach_the_embedding(blocks):
    plain = embed("node2vec", *blocks).vectors
    for options in (EmbedOptions(p=4), EmbedOptions(q=4)):
        assert not np.allclose(embed("node2vec", *blocks, options=options).vectors, plain)

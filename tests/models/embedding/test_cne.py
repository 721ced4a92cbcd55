"""CNE and DeBayes against their definitions, written out pair by pair."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.spatial.distance import cdist
from scipy.special import expit
from scipy.stats import halfnorm
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import cross_val_score

from fairviz.errors import FairvizError
from fairviz.models.embedding import cne, embed
from fairviz.models.embedding.priors import fit_prior
from fairviz.models.embedding.soft_links import soft_links
from fairviz.models.vectors import VectorScorer


def prior_of(links, membership):
    return fit_prior(links @ np.eye(membership.max() + 1)[membership], membership)


def written_prior(prior):
    towards = prior.pull[:, prior.membership]
    return expit(towards + towards.T) * (1 - np.eye(len(towards)))


def bayes(points, prior):
    distances = cdist(points, points)
    linked = written_prior(prior) * halfnorm.pdf(distances, scale=1)
    return linked / (linked + (1 - written_prior(prior)) * halfnorm.pdf(distances, scale=16))


@settings(derandomize=True, database=None, deadline=None, max_examples=60)
@given(st.integers(3, 150), st.integers(1, 4), st.floats(0.02, 1), st.booleans(), st.integers(0))
def test_priors_reproduce_the_degrees_they_constrain(size, groups, density, soft, seed):
    random = np.random.default_rng(seed)
    upper = np.triu(random.random((size, size)) < density, 1) * random.random((size, size)) ** soft
    links, membership = upper + upper.T, random.integers(groups, size=size)
    members = np.eye(groups)[membership]
    expected = written_prior(prior_of(links, membership)) @ members
    np.testing.assert_allclose(expected, links @ members, rtol=0.01, atol=1e-6)


def test_the_degree_prior_of_a_regular_graph_is_uniform():
    prior = prior_of(nx.to_numpy_array(nx.cycle_graph(9)), np.zeros(9, dtype=int))
    np.testing.assert_allclose(written_prior(prior), (1 - np.eye(9)) / 4, rtol=1e-3)


@pytest.mark.parametrize("groups", [1, 3])
def test_the_gradient_matches_finite_differences(groups):
    random = np.random.default_rng(0)
    upper = np.triu(random.random((70, 70)) * (random.random((70, 70)) < 0.3), 1)
    links = soft_links(sparse.csr_array(upper + upper.T), np.arange(70))
    observed = (links @ np.eye(70))[np.triu_indices(70, 1)]
    prior = prior_of(links, np.arange(70) % groups)
    points = random.normal(size=(70, 2))

    def likelihood(points):
        posterior = bayes(points, prior)[np.triu_indices(70, 1)]
        return observed @ np.log(posterior) + (1 - observed) @ np.log1p(-posterior)

    nudges = 1e-5 * np.eye(140).reshape(140, 70, 2)
    numeric = [(likelihood(points + nudge) - likelihood(points - nudge)) / 2e-5 for nudge in nudges]
    np.testing.assert_allclose(cne.gradient(points, links, prior).ravel(), numeric, atol=1e-3)


@pytest.mark.parametrize("name", ["cne", "debayes"])
def test_links_are_scored_by_the_posterior_under_the_degree_prior(name, blocks):
    result = embed(name, *blocks)
    first, second = np.triu_indices(120, 1)
    scores = VectorScorer(result, None).probabilities(np.column_stack([first, second]))
    expected = bayes(result.vectors, prior_of(blocks[0], np.zeros(120, dtype=int)))
    assert result.vectors.shape == (120, 8)
    np.testing.assert_allclose(scores, expected[first, second], rtol=1e-6)
    assert roc_auc_score(blocks[0].toarray()[first, second], scores) > 0.8


def test_debayes_leaves_the_groups_to_its_prior(blocks):
    def bias(name):
        vectors = embed(name, *blocks).vectors
        return cross_val_score(LogisticRegression(), vectors, blocks[1], scoring="roc_auc").mean()

    assert bias("cne") > 0.95
    assert bias("debayes") < 0.65


def test_weights_become_probabilities_and_an_outlier_does_not_set_the_scale():
    written = 4 * nx.to_numpy_array(nx.cycle_graph(12))
    written[0, 1] = written[1, 0] = 4000
    written[2, 3] = written[3, 2] = 1
    links = soft_links(sparse.csr_array(written), np.arange(12))
    np.testing.assert_allclose(links @ np.eye(12), np.minimum(written / 4, 1))


def test_a_node_without_links_is_scored_by_its_partner_s_degree_alone():
    graph = nx.karate_club_graph()
    graph.add_node(34)
    weights = nx.to_scipy_sparse_array(graph, weight=None, dtype=float)
    score = VectorScorer(embed("cne", weights, np.zeros(35)), None).probabilities
    hub, leaf = score(np.array([[34, 33], [34, 11]]))
    assert 0 < leaf < hub < 0.5


def test_too_many_nodes_are_refused_with_a_remedy():
    ring = sparse.eye_array(cne.MOST_NODES + 1, k=1, format="csr")
    with pytest.raises(FairvizError, match=r"12,001.*spectral or node2vec"):
        embed("debayes", ring + ring.T, np.zeros(cne.MOST_NODES + 1))

"""Conditional Network Embedding (Kang, Lijffijt and De Bie 2019).

Distances are half-normal with spread σ1 between linked nodes and σ2 between others. By Bayes' rule
a link's posterior log-odds are

    prior log-odds + log(σ2/σ1) − (1/σ1² − 1/σ2²) · distance² / 2

and the embedding maximises the posterior probability of the whole graph, over all pairs.
"""

import numpy as np

from fairviz.errors import FairvizError
from fairviz.graph.factored import Weights
from fairviz.models.embedding.base import Embedding, EmbedOptions, strengths
from fairviz.models.embedding.priors import Prior, add_products, fit_prior, probability_blocks
from fairviz.models.embedding.soft_links import SoftLinks, soft_links

DIMENSIONS = 8
MOST_NODES = 12_000
_SIGMA_LINKED, _SIGMA_UNLINKED = 1.0, 16.0
_OFFSET = float(np.log(_SIGMA_UNLINKED / _SIGMA_LINKED))
_STEEPNESS = _SIGMA_LINKED**-2 - _SIGMA_UNLINKED**-2
_STEPS = 150
_RATE = 0.2
_START_SPREAD = 0.1


def posterior(
    vectors: np.ndarray, pull: np.ndarray, linked: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Factors of the log-odds under the degree prior, whose own are `pull[i] + pull[j]`."""
    # A node without links has no position, so its distances are no evidence.
    own = linked * (_OFFSET - _STEEPNESS * (vectors**2).sum(axis=1)) / 2
    ones = np.ones(len(pull))
    return (
        np.column_stack([_STEEPNESS * vectors, own, linked, pull, ones]),
        np.column_stack([vectors, linked, own, ones, pull]),
    )


def fit(weights: Weights, membership: np.ndarray, options: EmbedOptions, seed: int) -> Embedding:
    """Embed what the degrees do not explain."""
    return embed_given_groups(weights, np.zeros_like(membership), options, seed)


def embed_given_groups(
    weights: Weights, membership: np.ndarray, options: EmbedOptions, seed: int
) -> Embedding:
    """Train under the prior that knows degrees towards these groups; score under the plain one."""
    size = weights.shape[0]
    linked = strengths(weights)[:, 0] > 0
    nodes = np.flatnonzero(linked)
    if len(nodes) > MOST_NODES:
        raise FairvizError(
            f"CNE and DeBayes compare every pair of nodes, so they take at most {MOST_NODES:,} "
            f"linked nodes, and this graph has {len(nodes):,}; choose spectral or node2vec."
        )
    vectors = np.zeros((size, options.dimensions or DIMENSIONS))
    pull = np.full(size, -np.log(max(size, 2)))
    if len(nodes):
        links = soft_links(weights, nodes)
        groups = np.unique(membership[nodes], return_inverse=True)[1]
        degrees = links @ np.eye(groups.max() + 1)[groups]
        plain = fit_prior(degrees.sum(axis=1, keepdims=True), np.zeros_like(groups))
        prior = fit_prior(degrees, groups) if groups.any() else plain
        shape = (len(nodes), vectors.shape[1])
        start = np.random.default_rng(seed).normal(scale=_START_SPREAD, size=shape)
        vectors[nodes] = _ascend(start, links, prior)
        # Nodes without links get half the odds of the least linked node, not a flat "never".
        pull[:] = plain.pull.min() - np.log(2)
        pull[nodes] = plain.pull[:, 0]
    return Embedding(vectors, posterior(vectors, pull, linked))


def gradient(points: np.ndarray, links: SoftLinks, prior: Prior) -> np.ndarray:
    """Of the log-likelihood, at `points`: `steepness · Σj (posterior − link)ij · (xi − xj)`."""
    ones = np.ones((len(points), 1))
    own = (_OFFSET - _STEEPNESS * (points**2).sum(axis=1, keepdims=True)) / 2
    prior_left, prior_right = prior.factors()
    # All log-odds are one low-rank product; single precision halves the time over N² pairs.
    left = np.hstack([prior_left, _STEEPNESS * points, own, ones], dtype=np.float32)
    right = np.hstack([prior_right, points, ones, own], dtype=np.float32)
    columns = np.hstack([points, ones], dtype=np.float32)
    surplus = -(links @ columns)
    for rows, block in probability_blocks(left, right):
        add_products(surplus, rows, block, columns)
    return np.asarray(_STEEPNESS * (surplus[:, -1:] * points - surplus[:, :-1]))


def _ascend(points: np.ndarray, links: SoftLinks, prior: Prior) -> np.ndarray:
    """Adam for a fixed number of steps: unlinked parts would drift apart for ever."""
    momentum, energy = np.zeros_like(points), np.zeros((len(points), 1))
    for step in range(1, _STEPS + 1):
        slope = gradient(points, links, prior)
        momentum += 0.1 * (slope - momentum)
        # One step size a node, not a coordinate, because the model has no preferred axes.
        energy += 0.01 * ((slope**2).mean(axis=1, keepdims=True) - energy)
        direction = momentum / (1 - 0.9**step) / (np.sqrt(energy / (1 - 0.99**step)) + 1e-4)
        points = points + _RATE * (1 - (step - 1) / _STEPS) * direction
    return np.asarray(points - points.mean(axis=0))

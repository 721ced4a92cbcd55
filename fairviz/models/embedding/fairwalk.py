"""Fairwalk (Rahman, Surma, Backes and Zhang 2019): Node2Vec with even-handed steps."""

import numpy as np

from fairviz.graph.factored import Weights
from fairviz.models.embedding.base import Embedding, EmbedOptions
from fairviz.models.embedding.node2vec import embed_walks


def fit(weights: Weights, membership: np.ndarray, options: EmbedOptions, seed: int) -> Embedding:
    """Each step picks a neighbouring group uniformly, then a neighbour in it by weight."""
    return embed_walks(weights, membership, options, seed)

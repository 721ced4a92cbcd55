"""Fairwalk (Rahman, Surma, Backes and Zhang 2019): Node2Vec with even-handed steps."""

import numpy as np

from fairviz.embedding.base import Embedding, EmbedOptions
from fairviz.embedding.node2vec import embed_walks
from fairviz.graph.factored import Weights


def fit(weights: Weights, membership: np.ndarray, options: EmbedOptions, seed: int) -> Embedding:
    """Each step picks a neighbouring group uniformly, then a neighbour in it by weight."""
    return embed_walks(weights, membership, options, seed)

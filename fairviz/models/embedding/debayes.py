"""DeBayes (Buyl and De Bie 2020): CNE with a prior that already explains the groups."""

import numpy as np

from fairviz.graph.factored import Weights
from fairviz.models.embedding.base import Embedding, EmbedOptions
from fairviz.models.embedding.cne import embed_given_groups


def fit(weights: Weights, membership: np.ndarray, options: EmbedOptions, seed: int) -> Embedding:
    """Train under the group-aware prior, so the vectors need not hold the groups; score without."""
    return embed_given_groups(weights, membership, options, seed)

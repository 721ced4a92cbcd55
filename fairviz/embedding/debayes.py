"""DeBayes (Buyl and De Bie 2020): CNE with a prior that already explains the groups."""

import numpy as np

from fairviz.embedding.base import Embedding, EmbedOptions
from fairviz.embedding.cne import embed_given_groups
from fairviz.graph.factored import Weights


def fit(weights: Weights, membership: np.ndarray, options: EmbedOptions, seed: int) -> Embedding:
    """Train under the group-aware prior, so the vectors need not hold the groups; score without."""
    return embed_given_groups(weights, membership, options, seed)

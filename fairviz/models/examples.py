"""The links and non-links that a classifier learns from."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fairviz.graph import Kind
from fairviz.graph.pairs import PossibleLinks
from fairviz.graph.views import edge_list

# More change no figure by more than its noise.
MAX_TRAINING_EDGES = 30_000


@dataclass(frozen=True, eq=False)
class LabelledPairs:
    pairs: np.ndarray  # (P, 2) node positions
    linked: np.ndarray  # (P,) whether the original graph has that edge


def labelled(edges: np.ndarray, absent: np.ndarray) -> LabelledPairs:
    pairs = np.concatenate([edges, absent])
    return LabelledPairs(pairs, np.arange(len(pairs)) < len(edges))


def draw_examples(
    adjacency: sparse.csr_array, seed: int, kind: Kind = Kind.UNDIRECTED
) -> LabelledPairs:
    """Links and as many unlinked pairs, for a model of the whole graph."""
    random = np.random.default_rng(seed)
    edges = random.permutation(edge_list(adjacency, kind)[0])[:MAX_TRAINING_EDGES]
    return labelled(edges, PossibleLinks(adjacency, kind).draw_unlinked(len(edges), random))

"""Small pictures of embeddings, to stand side by side."""

from dataclasses import dataclass

import numpy as np

from fairviz.embedding.projection import Projection, fit_projection
from fairviz.graph.views import linked_nodes
from fairviz.pipeline.steps import Pipeline, Trial

MOST_POINTS = 500
_FEWEST_OF_A_GROUP = 5


@dataclass(frozen=True, eq=False)
class Picture:
    nodes: np.ndarray  # (n,) node positions, the same for every method
    points: np.ndarray  # (n, 2)


def picture(pipeline: Pipeline, trial: Trial, projection: str) -> Picture:
    """The trial's embedding, in the axes of the same model's embedding of the untreated graph."""
    seed, original = trial.settings.seed, trial.unfixed
    nodes = sample_nodes(linked_nodes(pipeline.adjacency(trial)), pipeline.graph.membership, seed)

    def fit() -> Projection:
        vectors, groups = (
            pipeline.vectors(original)[nodes],
            pipeline.graph.membership[nodes],
        )
        return fit_projection(projection, vectors, seed=seed, membership=groups)

    axes = pipeline.cache.get(
        pipeline.key("small projection", original.scorer_key, projection), fit
    )
    return Picture(nodes, axes.place(pipeline.vectors(trial)[nodes]).astype(np.float32))


def sample_nodes(nodes: np.ndarray, membership: np.ndarray, seed: int) -> np.ndarray:
    """At most `MOST_POINTS` of `nodes`, at random, but with a few of even the smallest group."""
    order = np.random.default_rng(seed).permutation(nodes)
    groups, optional = membership[order], np.ones(len(order), dtype=bool)
    for group in np.unique(groups):
        optional[np.flatnonzero(groups == group)[:_FEWEST_OF_A_GROUP]] = False
    return np.sort(order[np.argsort(optional, kind="stable")[:MOST_POINTS]])

"""Small pictures of embeddings, to stand side by side."""

from dataclasses import dataclass

import numpy as np

from fairviz.features.plots.projection import project
from fairviz.graph.views import linked_nodes
from fairviz.run.steps import Pipeline, Trial

MOST_POINTS = 500
_FEWEST_OF_A_GROUP = 5


@dataclass(frozen=True, eq=False)
class Picture:
    nodes: np.ndarray  # (n,) node positions, the same for every method
    points: np.ndarray  # (n, 2)


def picture(pipeline: Pipeline, trial: Trial, projection: str) -> Picture:
    """The trial's embedding, in the axes of the same model's embedding of the untreated graph."""
    linked = linked_nodes(pipeline.adjacency(trial))
    nodes = sample_nodes(linked, pipeline.graph.membership, trial.settings.seed)
    return Picture(nodes, project(pipeline, trial, projection, nodes).astype(np.float32))


def sample_nodes(nodes: np.ndarray, membership: np.ndarray, seed: int) -> np.ndarray:
    """At most `MOST_POINTS` of `nodes`, at random, but with a few of even the smallest group."""
    order = np.random.default_rng(seed).permutation(nodes)
    groups, optional = membership[order], np.ones(len(order), dtype=bool)
    for group in np.unique(groups):
        optional[np.flatnonzero(groups == group)[:_FEWEST_OF_A_GROUP]] = False
    return np.sort(order[np.argsort(optional, kind="stable")[:MOST_POINTS]])

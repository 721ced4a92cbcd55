"""How a repair treats the two most similar nodes of a graph."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import pdist, squareform

from fairviz.graph import Graph
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial


@dataclass(frozen=True, eq=False)
class Twins:
    """`borrowed` is (2, N): the share of each one's borrowing that comes from each node."""

    nodes: tuple[int, int]
    borrowed: np.ndarray

    @property
    def in_common(self) -> float:
        """The share of their borrowing that comes from the same nodes."""
        return float(self.borrowed.min(axis=0).sum())


def most_alike(graph: Graph) -> tuple[int, int]:
    """The two nodes of one group that have the largest share of their contacts in common."""
    unlike = squareform(pdist(graph.adjacency.toarray() > 0, "jaccard"))
    unlike[graph.membership[:, None] != graph.membership] = np.inf
    np.fill_diagonal(unlike, np.inf)
    first, second = np.unravel_index(unlike.argmin(), unlike.shape)
    return int(first), int(second)


def twins(pipeline: Pipeline, settings: Settings) -> Twins:
    nodes = most_alike(pipeline.graph)
    borrowed, _ = pipeline.matching(Trial(settings)).borrowed()
    return Twins(nodes, borrowed[list(nodes)].toarray())

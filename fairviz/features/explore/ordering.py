"""An order of the nodes in which a graph's structure shows."""

import numpy as np
from scipy.cluster import hierarchy

from fairviz.features.plots.network_layout import both_ways
from fairviz.graph import Graph
from fairviz.graph.views import linked_nodes
from fairviz.models.embedding import embed

_SAMPLE = 1_500


def node_order(graph: Graph) -> np.ndarray:
    """The nodes with any link, by group, then community, then falling degree.

    Communities are found with the groups' mean positions taken out, so a team that spans groups
    comes at the same place within each and shows as a diagonal in the coupling.
    """
    links = both_ways(graph.adjacency)
    nodes = linked_nodes(links)
    groups = graph.membership[nodes]
    points = embed("spectral", links, graph.membership).vectors[nodes]
    points = points / np.maximum(np.linalg.norm(points, axis=1, keepdims=True), 1e-12)
    for group in np.unique(groups):
        points[groups == group] -= points[groups == group].mean(axis=0)

    sample = points[np.random.default_rng(0).permutation(len(nodes))[:_SAMPLE]]
    count = int(np.clip(len(nodes) ** 0.5 / 1.8, 1, 16))
    # fcluster numbers the clusters along the tree's leaves, so alike ones end up side by side.
    labels = hierarchy.fcluster(hierarchy.linkage(sample, "ward"), count, "maxclust")
    centres = np.array([sample[labels == label].mean(axis=0) for label in np.unique(labels)])
    community = (points @ centres.T - (centres**2).sum(axis=1) / 2).argmax(axis=1)
    degree = links.sum(axis=1)[nodes]
    return nodes[np.lexsort((-degree, community, groups))]

"""What a forecast follows: how divided a network is, and who has its links."""

from dataclasses import dataclass

import numpy as np

from fairviz.criteria.distance import ONE_GROUP, list_distances
from fairviz.criteria.values import Undefined, Value
from fairviz.graph import Graph
from fairviz.graph.views import edge_list
from fairviz.measure.ceiling import TOPS, followers, top_shares
from fairviz.measure.list_metrics import gini

_NO_LISTS = Undefined("no list has been served yet")


@dataclass(frozen=True, kw_only=True)
class Shape:
    """A degree counts links, whatever their weight, and in a directed graph counts followers.

    Attributes:
        mixing: The assortativity, or for people and items the overlap of the groups' own items.
        mean_degree: For each of the graph's `all_groups`.
        top_share: Each group's share of the best linked tenth: of the people, or of the items.
        degree_gini: Among the nodes that lists can hold: all, or the items.
        parity: The criterion's ratio for the lists that led to this network.
    """

    links: int
    mixing: Value
    mean_degree: tuple[float, ...]
    top_share: tuple[float, ...]
    degree_gini: float
    parity: Value


def shape_of(graph: Graph, parity: Value = _NO_LISTS) -> Shape:
    groups, count, first = graph.membership, len(graph.all_groups), graph.first_item
    degrees, sides = followers(graph.adjacency), [slice(first)]
    mixing: Value | None = graph.assortativity
    if graph.kind.has_items:
        degrees, sides = degrees + np.diff(graph.adjacency.indptr), [*sides, slice(first, None)]
        distances = list_distances(edge_list(graph.adjacency, graph.kind)[0], groups, 0)
        mixing = distances.overall.overlap if distances else ONE_GROUP
    tops = [top_shares(degrees[side], groups[side], count)[TOPS.index(0.1)] for side in sides]
    sizes = np.bincount(groups, minlength=count).clip(1)
    return Shape(
        links=graph.edge_count,
        mixing=Undefined("all links lie in one group") if mixing is None else mixing,
        mean_degree=tuple((np.bincount(groups, degrees, count) / sizes).tolist()),
        top_share=tuple(np.sum(tops, axis=0).tolist()),
        degree_gini=gini(degrees[sides[-1]]),
        parity=parity,
    )

"""A user's Python object as a fix: `transform(graph)` returns a graph or a matrix of weights."""

from typing import Any
from uuid import uuid4

import numpy as np
from scipy import sparse

from fairviz.errors import FairvizError
from fairviz.fixes.fix import Fix, FixedGraph, TrainingGraph
from fairviz.graph import Graph
from fairviz.models.objects import UserObject, training_graph


def object_fix(given: Any, name: str | None = None) -> Fix:
    user = UserObject(given, "fix", "transform", name)

    def fix_graph(training: TrainingGraph) -> FixedGraph:
        graph = training_graph(training.graph, training.adjacency)
        return FixedGraph(_checked_weights(user, user.call(graph), graph))

    return Fix(
        name=user.name,
        title=user.name,
        fix_graph=fix_graph,
        identity=uuid4().hex,
        runs_in_caller=True,
    )


def _checked_weights(user: UserObject, returned: Any, graph: Graph) -> sparse.csr_array:
    if isinstance(returned, Graph):
        if returned.ids != graph.ids:
            raise FairvizError(
                f"{user.label} returned a graph with other nodes from transform. Keep every node, "
                "even one that is left without links."
            )
        returned = returned.adjacency
    is_of_people = getattr(returned, "shape", None) == (graph.first_item, graph.item_count)
    rows = graph.first_item if is_of_people else graph.node_count
    weights = sparse.csr_array(user.numbers(returned, "transform", rows, graph), copy=True)
    weights.resize(graph.adjacency.shape)
    weights = sparse.csr_array(sparse.triu(weights, 1) + sparse.tril(weights, -1))
    weights.eliminate_zeros()
    (sources, targets), first = weights.nonzero(), graph.first_item
    if not weights.nnz:
        fault = "no link at all. Keep some for the model to learn from"
    elif not (np.isfinite(weights.data) & (weights.data > 0)).all():
        fault = "negative, infinite or NaN weights. Return finite weights of 0 or more"
    elif graph.kind.is_symmetric and abs(weights - weights.T).max() > 1e-9 * weights.max():
        fault = "weights that are not symmetric. In an undirected graph, return (W + W.T) / 2"
    elif graph.kind.has_items and ((sources >= first) | (targets < first)).any():
        fault = "links that do not run from a person to an item. Return only such links"
    else:
        return weights
    raise FairvizError(f"{user.label} returned from transform {fault}.")

"""How well nodes without links are served: real newcomers, or nodes whose links are hidden."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from fairviz.criteria.values import Undefined, Value
from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.graph.views import linked_nodes
from fairviz.measure.accuracy import accuracy_of
from fairviz.measure.experiment import Experiment
from fairviz.models.predictions import Predictions

NEWCOMER_SHARE = 0.1


def newcomer_recall(
    graph: Graph, seed: int, lists_on: Callable[[Graph, np.ndarray], Predictions]
) -> Value:
    """`lists_on` fits the model and its fix on a graph, and gives the lists of these owners."""
    linked = linked_nodes(graph.adjacency)
    count = max(1, round(NEWCOMER_SHARE * len(linked)))
    newcomers = np.sort(np.random.default_rng(seed).choice(linked, count, replace=False))
    stays = sparse.diags_array(np.isin(np.arange(graph.node_count), newcomers, invert=True) * 1.0)
    before = graph._with_links(stays @ graph.adjacency @ stays)
    try:
        lists = lists_on(before, newcomers)
    except FairvizError:
        return Undefined("no lists can be made without the links of these newcomers")
    row, node = graph.adjacency[newcomers].nonzero()
    real = np.column_stack([newcomers[row], node])
    return accuracy_of(lists, real[lists.candidates.could_list(real)]).recall


def recall_of_arrivals(experiment: Experiment, later: np.ndarray) -> Value:
    """Of the nodes whose first links are among the `later` ones."""
    split, lists = experiment.split, experiment.lists
    real = np.concatenate([later, later[:, ::-1]]) if split.kind.is_symmetric else later
    real = real[~np.isin(real[:, 0], split.owners) & lists.candidates.could_list(real)]
    return (
        accuracy_of(lists, real).recall if len(real) else Undefined("no newcomer has a test link")
    )

"""The served lists of the nodes that Explore draws, of which the browser gets one at a time."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fairviz.criteria.tally import places_due
from fairviz.features.explore.views import drawn_owners
from fairviz.graph import Graph
from fairviz.graph.views import display_names
from fairviz.run.steps import Pipeline, Trial


@dataclass(frozen=True, eq=False)
class DrawnLists:
    """`pairs` and `by_lot` are the places of the `owners`, each of which is `due` so many places
    for each group."""

    owners: np.ndarray
    due: np.ndarray
    pairs: np.ndarray
    by_lot: np.ndarray


def drawn_lists(pipeline: Pipeline, trial: Trial) -> DrawnLists:
    lists, owners = pipeline.predictions(trial), drawn_owners(pipeline)
    candidates = lists.candidates.counts(owners, pipeline.graph.membership)
    due, is_drawn = (
        places_due(candidates, lists.lengths[owners]),
        np.isin(lists.pairs[:, 0], owners),
    )
    return DrawnLists(owners, due, lists.pairs[is_drawn], lists.by_lot[is_drawn])


def _typical(graph: Graph, lists: DrawnLists) -> int:
    """Of the largest group, the owner with the median number of suggestions from other groups.

    For items, those are the groups other than their first.
    """
    own, shown = graph.membership[lists.pairs.T]
    is_across = shown != (len(graph.groups) if graph.kind.has_items else own)
    across = np.bincount(lists.pairs[:, 0], is_across, graph.node_count)
    # The rules may leave an owner with an empty list, which would show nothing.
    owners = np.unique(lists.pairs[:, 0]) if len(lists.pairs) else lists.owners
    groups = graph.membership[owners]
    members = owners[groups == np.bincount(groups).argmax()]
    return int(members[np.argsort(across[members], kind="stable")[len(members) // 2]])


def one_list(
    graph: Graph, lists: DrawnLists, unfixed: DrawnLists, node: int | None
) -> dict[str, Any]:
    """That of `node` if it is drawn, or else of one who is typical, whatever the fix does to it."""
    node = node if node is not None and node in lists.owners else _typical(graph, unfixed)
    due, names = lists.due[np.searchsorted(lists.owners, node)], display_names(graph)

    def named(one: int) -> dict[str, Any]:
        return {"node": one, "name": names[one], "group": int(graph.membership[one])}

    is_own = lists.pairs[:, 0] == node
    places = zip(lists.pairs[is_own, 1].tolist(), lists.by_lot[is_own].tolist(), strict=True)
    return {
        "owner": named(node),
        "dueAcross": float(due.sum() - due[graph.membership[node]]),
        "places": [named(other) | {"byLot": by_lot} for other, by_lot in places],
    }

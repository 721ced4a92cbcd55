"""The lists of the nodes that Explore draws, of which the browser gets one at a time."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fairviz.criteria.values import Undefined
from fairviz.evaluation.parity import Tally, list_tally
from fairviz.explore.views import drawn_owners
from fairviz.graph import Graph
from fairviz.graph.views import display_names
from fairviz.mitigation.aim import is_reached
from fairviz.pipeline.steps import Pipeline, Trial
from fairviz.prediction.lists import MOST_MEASURED, Lists


@dataclass(frozen=True, eq=False)
class DrawnLists:
    """A row for each of `owners`. `others` is the share of its candidates in other groups.

    `together` is the tally of the whole graph's lists, or of a sample of them. Items have none.
    """

    owners: np.ndarray
    nodes: np.ndarray
    by_lot: np.ndarray
    others: np.ndarray
    typical: int
    together: Tally | None
    is_sample: bool


def drawn_lists(pipeline: Pipeline, trial: Trial) -> DrawnLists:
    graph, owners = pipeline.graph, drawn_owners(pipeline)
    found, candidates = pipeline.lists(trial, owners), pipeline.candidates(trial)
    counts = candidates.counts(owners, graph.membership)
    own, every = counts[np.arange(len(owners)), graph.membership[owners]], counts.sum(axis=1)
    others = (every - own) / np.maximum(every, 1)
    measured, tally = candidates.sample(MOST_MEASURED, pipeline.seed(trial)), None
    if not graph.kind.has_items:
        lists = found if np.array_equal(measured, owners) else pipeline.lists(trial, measured)
        tally = list_tally(lists, candidates, graph.membership)
    is_sample = len(measured) < len(candidates.owners)
    typical = _typical(graph, found)
    return DrawnLists(owners, found.nodes.copy(), found.by_lot, others, typical, tally, is_sample)


def _typical(graph: Graph, lists: Lists) -> int:
    """Of the largest group, the owner with the median number of suggestions from other groups.

    For items, those are the groups other than their first.
    """
    groups = graph.membership[lists.owners]
    own = len(graph.groups) if graph.kind.has_items else groups[:, None]
    across = ((graph.membership[lists.nodes] != own) & lists.filled).sum(axis=1)
    rows = np.flatnonzero(groups == np.bincount(groups).argmax())
    return int(lists.owners[rows[np.argsort(across[rows], kind="stable")[len(rows) // 2]]])


def one_list(
    graph: Graph, lists: DrawnLists, unfixed: DrawnLists, node: int | None
) -> dict[str, Any]:
    """That of `node` if it is drawn, or else of one who is typical, whatever the fix does to it."""
    node = node if node is not None and node in lists.owners else unfixed.typical
    row, names = int(np.searchsorted(lists.owners, node)), display_names(graph)

    def named(one: int) -> dict[str, Any]:
        return {"node": one, "name": names[one], "group": int(graph.membership[one])}

    places = zip(lists.nodes[row].tolist(), lists.by_lot[row].tolist(), strict=True)
    return {
        "owner": named(node),
        "others": float(lists.others[row]),
        "places": [named(other) | {"byLot": by_lot} for other, by_lot in places if other >= 0],
        "together": _together(lists, unfixed),
    }


def _together(lists: DrawnLists, unfixed: DrawnLists) -> str:
    """The cards are means over splits, from which the lists that are handed out can be far."""
    now, before = lists.together, unfixed.together
    if now is None or before is None or isinstance(di := now.di, Undefined):
        return ""
    about = "about " * lists.is_sample
    was = ""
    if now != before and not isinstance(old := before.di, Undefined):
        was = f", and {about}{float(old):.2f} without a fix"
    return (
        f"Taken together, the lists that Download gives have a DI of {about}{float(di):.2f}{was}. "
        + "Not every pair of groups is even in them. " * (not is_reached(now.chosen, now.expected))
        + "The card can differ, because it is measured with some links held out."
    )

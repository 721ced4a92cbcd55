"""The nodes whose links, or else whose lists, a fix changes most."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from fairviz.cancel import checkpoint
from fairviz.features.people.sides import Sides
from fairviz.graph import Graph
from fairviz.graph.factored import FactoredWeights, Weights
from fairviz.graph.views import linked_nodes
from fairviz.models.predictions import Predictions
from fairviz.run.execution.job import Job
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial

if TYPE_CHECKING:
    import pandas as pd

MOST_LISTED = 500
_BLOCK_ROWS = 10_000


def most_affected_job(graph: Graph, sides: Sides) -> Job:
    after = sides.after
    key = after.weights_key if after.fix.fix_graph else (sides.before.lists_key, after.lists_key)
    arguments = (after.settings, MOST_LISTED, sides.before)
    return Job(most_affected, graph, arguments, key, after.affinity)


def most_affected(
    pipeline: Pipeline, settings: Settings, limit: int = MOST_LISTED, before: Trial | None = None
) -> "pd.DataFrame":
    """Up to `limit` linked nodes, the most changed first, with these columns.

    - `id`, `group`.
    - `change`: the share of the node's link weight that goes elsewhere after the fix, which is
      the total variation distance between its two rows, each scaled to sum to 1.
    - `links`, `added`, `removed`: counts of its original links and of the changes.
    - `across_before`, `across_after`: the share of its link weight that goes to other groups. It
      is NaN after a published cut that leaves the node no link. A two-mode graph has neither.

    Under a fix that leaves the graph as it is, the shares are of the places in the node's list,
    and no link is added or removed. `before` names the audited lists, if those are not the same
    model's top k. If no list changes, those with the fewest places for other groups come first.
    """
    import pandas as pd

    graph, trial = pipeline.graph, Trial(settings)
    if trial.fix.fix_graph is None:
        nodes, columns = _list_changes(pipeline, Sides(before or trial.unfixed, trial))
    else:
        nodes, columns = _link_changes(pipeline, trial)
    if graph.kind.has_items:
        del columns["across_before"], columns["across_after"]
    # Rounded, so that equal changes come in the order of the ids on every machine.
    rank = -columns["change"]
    if trial.fix.fix_graph is None and not rank.any():
        rank = columns.get("across_before", rank)
    order = np.argsort(rank.round(9), kind="stable")[:limit]
    listed = nodes[order]
    return pd.DataFrame(
        {
            "id": [graph.ids[node] for node in listed],
            "group": [graph.groups[group] for group in graph.membership[listed]],
            **{name: values[order] for name, values in columns.items()},
        }
    )


def _link_changes(pipeline: Pipeline, trial: Trial) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    graph, linked = pipeline.graph, linked_nodes(pipeline.graph.adjacency)
    blocks = [
        _compare(graph.adjacency[start : start + after.shape[0]], after, start, graph.membership)
        for start, after in _row_blocks(pipeline.weights(trial))
    ]
    return linked, {name: np.concatenate([b[name] for b in blocks])[linked] for name in blocks[0]}


def _list_changes(pipeline: Pipeline, sides: Sides) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    membership, trial = pipeline.graph.membership, sides.after
    before, after = pipeline.predictions(sides.before), pipeline.predictions(trial)
    # A log's lists may be longer than the top k that a re-ranking starts from.
    start = before if trial.fix.changes_nothing else pipeline.predictions(trial.unfixed)
    owners = np.union1d(before.owners, after.owners)

    def share(places: np.ndarray, lists: Predictions) -> np.ndarray:
        counts = np.bincount(places[:, 0], minlength=len(membership))
        return np.asarray((counts / np.maximum(lists.lengths, 1))[owners])

    def across(lists: Predictions) -> np.ndarray:
        return share(lists.pairs[np.not_equal(*membership[lists.pairs.T])], lists)

    return owners, {
        "change": share(after.new_since(start), after),
        "links": np.diff(pipeline.graph.adjacency.indptr)[owners],
        "added": np.zeros_like(owners),
        "removed": np.zeros_like(owners),
        "across_before": across(before),
        "across_after": across(after),
    }


def _row_blocks(weights: Weights) -> Iterator[tuple[int, sparse.csr_array]]:
    if isinstance(weights, FactoredWeights):
        yield from weights.row_blocks()
        return
    for start in range(0, weights.shape[0], _BLOCK_ROWS):
        checkpoint()
        yield start, weights[start : start + _BLOCK_ROWS]


def _compare(
    before: sparse.csr_array, after: sparse.csr_array, start: int, membership: np.ndarray
) -> dict[str, np.ndarray]:
    count = before.shape[0]

    def across(shares: sparse.csr_array) -> np.ndarray:
        entries = shares.tocoo()
        differ = membership[start + entries.row] != membership[entries.col]
        return np.bincount(entries.row, entries.data * differ, count)

    links, links_after = np.diff(before.indptr), np.diff(after.indptr)
    kept = np.asarray(before.astype(bool).multiply(after.astype(bool)).sum(axis=1))
    old, new = _shares(before), _shares(after)
    return {
        "change": np.where(links_after, np.minimum(abs(old - new).sum(axis=1) / 2, 1), 1),
        "links": links,
        "added": links_after - kept,
        "removed": links - kept,
        "across_before": across(old),
        "across_after": np.where(links_after, across(new), np.nan),
    }


def _shares(rows: sparse.csr_array) -> sparse.csr_array:
    totals = np.repeat(rows.sum(axis=1), np.diff(rows.indptr))
    return sparse.csr_array((rows.data / totals, rows.indices, rows.indptr), rows.shape)

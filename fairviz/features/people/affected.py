"""The nodes whose links, or else whose lists, a fix changes most."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from fairviz.cancel import checkpoint
from fairviz.graph.factored import FactoredWeights, Weights
from fairviz.graph.views import linked_nodes
from fairviz.models.predictions import Predictions
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial

if TYPE_CHECKING:
    import pandas as pd

MOST_LISTED = 500
_BLOCK_ROWS = 10_000


def most_affected(
    pipeline: Pipeline, settings: Settings, limit: int = MOST_LISTED
) -> "pd.DataFrame":
    """Up to `limit` linked nodes, the most changed first, with these columns.

    - `id`, `group`.
    - `change`: the share of the node's link weight that goes elsewhere after the fix, which is
      the total variation distance between its two rows, each scaled to sum to 1.
    - `links`, `added`, `removed`: counts of its original links and of the changes.
    - `across_before`, `across_after`: the share of its link weight that goes to other groups. It
      is NaN after a published cut that leaves the node no link. A two-mode graph has neither.

    Under a fix that leaves the graph as it is, the shares are of the places in the node's list,
    and there are no counts of links.
    """
    import pandas as pd

    graph, trial = pipeline.graph, Trial(settings)
    changes = _list_changes if trial.fix.fix_graph is None else _link_changes
    nodes, columns = changes(pipeline, trial)
    if graph.kind.has_items:
        del columns["across_before"], columns["across_after"]
    # Rounded, so that equal changes come in the order of the ids on every machine.
    order = np.argsort(-columns["change"].round(9), kind="stable")[:limit]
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


def _list_changes(pipeline: Pipeline, trial: Trial) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    membership = pipeline.graph.membership
    before, after = pipeline.predictions(trial.unfixed), pipeline.predictions(trial)
    owners = after.candidates.owners

    def share(places: np.ndarray, lists: Predictions) -> np.ndarray:
        counts = np.bincount(places[:, 0], minlength=len(membership))
        return np.asarray((counts / np.maximum(lists.lengths, 1))[owners])

    def across(lists: Predictions) -> np.ndarray:
        return share(lists.pairs[np.not_equal(*membership[lists.pairs.T])], lists)

    return owners, {
        "change": share(after.new_since(before), after),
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

"""The nodes whose links a repair changes most."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from fairviz.cancel import checkpoint
from fairviz.graph.factored import FactoredWeights, Weights
from fairviz.graph.views import linked_nodes
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Pipeline, Trial

if TYPE_CHECKING:
    import pandas as pd

MOST_LISTED = 500
_BLOCK_ROWS = 10_000


def most_affected(
    pipeline: Pipeline, settings: Settings, limit: int = MOST_LISTED
) -> "pd.DataFrame":
    """Up to `limit` linked nodes, the most changed first, with these columns.

    - `id`, `group`.
    - `change`: the share of the node's link weight that goes elsewhere after the repair, which is
      the total variation distance between its two rows, each scaled to sum to 1.
    - `links`, `added`, `removed`: counts of its original links and of the changes.
    - `across_before`, `across_after`: the share of its link weight that goes to other groups. It
      is NaN after a published cut that leaves the node no link.
    """
    import pandas as pd

    graph = pipeline.graph
    blocks = [
        _compare(graph.adjacency[start : start + after.shape[0]], after, start, graph.membership)
        for start, after in _row_blocks(pipeline.weights(Trial(settings)))
    ]
    columns = {name: np.concatenate([block[name] for block in blocks]) for name in blocks[0]}
    linked = linked_nodes(graph.adjacency)
    # Rounded, so that equal changes come in the order of the ids on every machine.
    listed = linked[np.argsort(-columns["change"][linked].round(9), kind="stable")[:limit]]
    return pd.DataFrame(
        {
            "id": [graph.ids[node] for node in listed],
            "group": [graph.groups[group] for group in graph.membership[listed]],
            **{name: values[listed] for name, values in columns.items()},
        }
    )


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

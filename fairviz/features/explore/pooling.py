"""Large matrices as small heatmaps. Cells are sums, so no entry is ever sampled away."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from fairviz.graph.factored import FactoredWeights, Weights

MAX_BINS = 180
# Up to this many nodes the browser learns every name; past it, the first two of each bin.
NAMED_NODES = 5_000


@dataclass(frozen=True, eq=False)
class Axis:
    """One side of a heatmap. `bin` and `offset` place each of the matrix's own rows."""

    bin: np.ndarray
    offset: np.ndarray
    members: list[np.ndarray]
    groups: list[int]

    @property
    def sizes(self) -> np.ndarray:
        return np.array([len(nodes) for nodes in self.members])

    @property
    def named(self) -> bool:
        return bool(self.sizes.sum() <= NAMED_NODES)

    def describe(self) -> dict[str, Any]:
        shown = None if self.named else 2
        members = [nodes[:shown].tolist() for nodes in self.members]
        return {"members": members, "sizes": self.sizes.tolist(), "groups": self.groups}


def make_axis(
    nodes: np.ndarray, order: np.ndarray, membership: np.ndarray, bins: int = MAX_BINS
) -> Axis:
    """Bins for a matrix whose rows are `nodes`, following `order`. No bin spans two groups."""
    row_of = np.full(len(membership), -1)
    row_of[nodes] = np.arange(len(nodes))
    ordered = order[row_of[order] >= 0]
    size = -(-len(ordered) // bins)
    members = [
        chunk
        for run in np.split(ordered, np.flatnonzero(np.diff(membership[ordered])) + 1)
        for chunk in np.array_split(run, -(-len(run) // size))
    ]
    bin_of, offset = np.full(len(nodes), -1), np.zeros(len(nodes), dtype=np.int64)
    for number, chunk in enumerate(members):
        bin_of[row_of[chunk]], offset[row_of[chunk]] = number, np.arange(len(chunk))
    return Axis(bin_of, offset, members, [int(membership[chunk[0]]) for chunk in members])


def pool(matrix: Weights, rows: Axis, columns: Axis) -> tuple[np.ndarray, np.ndarray]:
    """Each cell's sum, and where in it the largest entry is: row offset × 256 + column offset."""
    shape = (len(rows.members), len(columns.members))
    sums, peaks = np.zeros((2, shape[0] * shape[1]))
    strongest = np.zeros(len(sums), dtype=np.int64)
    blocks = matrix.row_blocks() if isinstance(matrix, FactoredWeights) else [(0, matrix)]
    for start, block in blocks:
        entries = sparse.coo_array(block)
        row = entries.row + start
        cell = rows.bin[row] * shape[1] + columns.bin[entries.col]
        sums += np.bincount(cell, entries.data, len(sums))
        np.maximum.at(peaks, cell, entries.data)
        top = entries.data == peaks[cell]
        strongest[cell[top]] = rows.offset[row[top]] * 256 + columns.offset[entries.col[top]]
    return sums.reshape(shape), strongest.reshape(shape)

"""Weights read as the probabilities of links, which is what CNE's likelihood needs."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fairviz.cancel import checkpoint
from fairviz.graph.factored import FactoredWeights, Weights

# One link for this many nodes may be heavier than a certain link.
_NODES_AN_OUTLIER = 10
_BLOCK_ROWS = 256


@dataclass(frozen=True, eq=False)
class SoftLinks:
    """`min(1, weights / certain)` among `nodes`, as a difference that leaves factors intact."""

    weights: Weights
    nodes: np.ndarray
    certain: float
    excess: sparse.csr_array

    def __matmul__(self, columns: np.ndarray) -> np.ndarray:
        full = np.zeros((self.weights.shape[0], columns.shape[1]))
        full[self.nodes] = columns
        return np.asarray(self.weights @ full - self.excess @ full)[self.nodes] / self.certain


def soft_links(weights: Weights, nodes: np.ndarray) -> SoftLinks:
    """Scale so that the heaviest links are certain, without letting a few outliers set the scale.

    `nodes` are the positions of the linked nodes, of which there must be some.
    """
    size = weights.shape[0]
    count = 2 * (len(nodes) // _NODES_AN_OUTLIER) + 1
    values, places = np.empty(0), np.empty(0, dtype=np.int64)
    for start in range(0, size, _BLOCK_ROWS):
        checkpoint()
        stop = min(size, start + _BLOCK_ROWS)
        block = sparse.coo_array(
            weights.rows(start, stop)
            if isinstance(weights, FactoredWeights)
            else weights[start:stop]
        )
        values = np.append(values, block.data)
        places = np.append(places, (start + block.row.astype(np.int64)) * size + block.col)
        if len(values) > count:
            heaviest = np.argpartition(values, -count)[-count:]
            values, places = values[heaviest], places[heaviest]
    certain = float(values.min())
    excess = sparse.csr_array((values - certain, np.divmod(places, size)), shape=weights.shape)
    return SoftLinks(weights, nodes, certain, excess)

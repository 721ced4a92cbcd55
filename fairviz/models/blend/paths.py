"""Weighted counts of the paths of two and three steps between pairs of nodes."""

import numpy as np
from numba import njit
from scipy import sparse

# Each link has so many weights, and paths are counted under all of them in one pass.
CHANNELS = 8

# A CSR matrix whose entries are rows of `CHANNELS` weights.
Step = tuple[np.ndarray, np.ndarray, np.ndarray]


def step(links: sparse.csr_array, *factors: np.ndarray | float) -> Step:
    """The links with their weights times each factor, which is a number or has one for each."""
    weights = np.zeros((links.nnz, CHANNELS), dtype=np.float32)
    for channel, factor in enumerate(factors):
        weights[:, channel] = links.data * factor
    return links.indptr.astype(np.uint32), links.indices.astype(np.uint32), weights


def count_paths(first: Step, second: Step, last: Step, pairs: np.ndarray) -> np.ndarray:
    """With `T = first · second`, the pairs' entries of `T`, `T · lastᵀ` and `T² · lastᵀ`.

    The square is element-wise, and T's diagonal is left out. The result is (3, CHANNELS, P).
    It is quickest if the pairs are sorted by owner.
    """
    counts = np.zeros((len(pairs), 3, CHANNELS), dtype=np.float32)
    _count(first, second, last, np.ascontiguousarray(pairs, dtype=np.int64), counts)
    return counts.transpose(1, 2, 0)


@njit(cache=True, nogil=True, fastmath=True)
def _count(first: Step, second: Step, last: Step, pairs: np.ndarray, out: np.ndarray) -> None:
    (starts, middles, weights), (onward, ends, onward_weights) = first, second
    back, sources, back_weights = last
    size = len(starts) - 1
    table = np.zeros((size, CHANNELS), dtype=np.float32)  # the current owner's row of T
    reached_by, reached, count = np.full(size, -1, np.int32), np.empty(size + 1, np.uint32), 0
    for pair in range(len(pairs)):
        owner, node = pairs[pair, 0], pairs[pair, 1]
        if pair == 0 or owner != pairs[pair - 1, 0]:
            for place in range(count):
                for channel in range(CHANNELS):
                    table[reached[place], channel] = 0
            count = 0
            for link in range(starts[owner], starts[owner + 1]):
                middle = middles[link]
                for further in range(onward[middle], onward[middle + 1]):
                    end = ends[further]
                    reached[count] = end
                    count += reached_by[end] != pair
                    reached_by[end] = pair
                    for channel in range(CHANNELS):
                        table[end, channel] += (
                            weights[link, channel] * onward_weights[further, channel]
                        )
            table[owner] = 0
        for channel in range(CHANNELS):
            out[pair, 0, channel] = table[node, channel]
        for link in range(back[node], back[node + 1]):
            source = sources[link]
            for channel in range(CHANNELS):
                paths = table[source, channel] * back_weights[link, channel]
                out[pair, 1, channel] += paths
                out[pair, 2, channel] += paths * table[source, channel]

"""The distinct pairs among millions of rows, in linear time: sorting them takes most of a run."""

import numpy as np
from numba import njit


def pair_slots(
    firsts: np.ndarray, seconds: np.ndarray, size: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The distinct pairs as CSR's `indptr` and unsorted `indices`; and each row's place there."""
    # One set of types, so that numba compiles once.
    return _slots(firsts.astype(np.int32), seconds.astype(np.int32), size)


@njit(cache=True, nogil=True)
def _slots(
    firsts: np.ndarray, seconds: np.ndarray, size: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    # A counting sort by the first node. `ends` moves from each run's start to its end.
    ends = np.zeros(size + 1, np.int32)
    for first in firsts:
        ends[first + 1] += 1
    for node in range(size):
        ends[node + 1] += ends[node]
    rows, indices = np.empty(len(firsts), np.int32), np.empty(len(firsts), np.int32)
    for row, first in enumerate(firsts):
        rows[ends[first]], indices[ends[first]] = row, seconds[row]
        ends[first] += 1

    indptr, slots = np.zeros(size + 1, np.int32), np.empty(len(firsts), np.int32)
    latest_slot, count, start = np.zeros(size, np.int32) - 1, 0, 0
    for node in range(size):
        for at in range(start, ends[node]):
            second = indices[at]
            if latest_slot[second] < indptr[node]:  # last seen beside an earlier node, or never
                latest_slot[second], indices[count] = count, second
                count += 1
            slots[rows[at]] = latest_slot[second]
        indptr[node + 1], start = count, ends[node]
    return indptr, indices[:count], slots

"""The distinct pairs among millions of rows, in linear time: sorting them takes most of a run."""

import numpy as np
from numba import njit


def _narrow(nodes: np.ndarray) -> np.ndarray:
    """One type, so that numba compiles once."""
    return np.ascontiguousarray(nodes, np.int32)


def pair_slots(firsts: np.ndarray, seconds: np.ndarray, size: int) -> tuple[np.ndarray, int]:
    """Each row's place among the distinct pairs, and their number."""
    rows = np.arange(len(firsts), dtype=np.int32)
    return _slots(*_by_first(_narrow(firsts), _narrow(seconds), rows, size))


def best_of_pairs(
    firsts: np.ndarray, seconds: np.ndarray, scores: np.ndarray, size: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The highest score of each distinct pair, as CSR's `data`, unsorted `indices` and `indptr`."""
    scores = np.ascontiguousarray(scores, np.float64)
    return _best(*_by_first(_narrow(firsts), _narrow(seconds), scores, size))


@njit(cache=True, nogil=True)
def _by_first(
    firsts: np.ndarray, seconds: np.ndarray, values: np.ndarray, size: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A counting sort. `ends` moves from the start of each first node's run to its end."""
    ends = np.zeros(size + 1, np.int32)
    for first in firsts:
        ends[first + 1] += 1
    for node in range(size):
        ends[node + 1] += ends[node]
    indices, ordered = np.empty_like(seconds), np.empty_like(values)
    for row, first in enumerate(firsts):
        indices[ends[first]], ordered[ends[first]] = seconds[row], values[row]
        ends[first] += 1
    return ends[:size], indices, ordered


@njit(cache=True, nogil=True)
def _slots(ends: np.ndarray, seconds: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, int]:
    slots, latest_slot = np.empty_like(rows), np.full(len(ends), -1, np.int32)
    count = start = 0
    for end in ends:
        first_slot = count
        for at in range(start, end):
            if latest_slot[seconds[at]] < first_slot:  # last seen beside an earlier node, or never
                latest_slot[seconds[at]] = count
                count += 1
            slots[rows[at]] = latest_slot[seconds[at]]
        start = end
    return slots, count


@njit(cache=True, nogil=True)
def _best(
    ends: np.ndarray, seconds: np.ndarray, scores: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """As `_slots`, but each run closes up in place."""
    indptr, latest_slot = np.zeros(len(ends) + 1, np.int32), np.full(len(ends), -1, np.int32)
    count = start = 0
    for node, end in enumerate(ends):
        for at in range(start, end):
            second, slot = seconds[at], latest_slot[seconds[at]]
            if slot < indptr[node]:
                latest_slot[second], seconds[count], scores[count] = count, second, scores[at]
                count += 1
            else:
                scores[slot] = max(scores[slot], scores[at])
        indptr[node + 1], start = count, end
    return scores[:count], seconds[:count], indptr

"""The inner loops of re-ranking. Arrays are (owners, groups, depth), each group's best first."""

import numpy as np
from numba import njit

from fairviz.models.kernels import _lot


@njit(cache=True, nogil=True)
def merged_places(
    owners: np.ndarray, nodes: np.ndarray, scores: np.ndarray, seed: np.uint64
) -> np.ndarray:
    """Where each entry stands among all of its owner's, as in a plain list; empty ones last."""
    count, groups, depth = nodes.shape
    places, head = np.full(nodes.shape, groups * depth), np.zeros(groups, np.int64)
    for row in range(count):
        head[:] = 0
        for place in range(groups * depth):
            best, top, holder = -1, -np.inf, 0
            for group in range(groups):
                if head[group] == depth or nodes[row, group, head[group]] < 0:
                    continue
                score, node = scores[row, group, head[group]], nodes[row, group, head[group]]
                if score > top or (
                    score == top and _lot(seed, owners[row], node) > _lot(seed, owners[row], holder)
                ):
                    best, top, holder = group, score, node
            if best < 0:
                break
            places[row, best, head[best]] = place
            head[best] += 1
    return places


@njit(cache=True, nogil=True)
def arrange(
    places: np.ndarray, quotas: np.ndarray, counts: np.ndarray, k: int
) -> tuple[np.ndarray, np.ndarray]:
    """Each list as positions in its owner's entries, or -1, and how many each group gave.

    A group gets its quota, and the places that it cannot fill go to the best of the rest. The
    best comes first, except that the first j places hold at least ⌊j · share⌋ of each group, with
    shares in proportion to `counts`.
    """
    count, groups, depth = places.shape
    empty, picks, taken = groups * depth, np.full((count, k), -1), np.zeros_like(quotas)
    head, slack = np.zeros(groups, np.int64), np.zeros(k + 1, np.int64)
    for row in range(count):
        given, total = taken[row], counts[row].sum()
        for group in range(groups):
            while given[group] < quotas[row, group] and places[row, group, given[group]] < empty:
                given[group] += 1
        for _ in range(k - given.sum()):
            best, top = -1, empty
            for group in range(groups):
                if places[row, group, given[group]] < top:
                    best, top = group, places[row, group, given[group]]
            if best >= 0:
                given[best] += 1
        # `slack[j]`: how many of the first j places are neither filled nor promised.
        for prefix in range(k + 1):
            slack[prefix] = prefix
        for group in range(groups):
            head[group] = 0
            for index in range(given[group]):
                for prefix in range(_due(index, counts[row, group], total, k), k + 1):
                    slack[prefix] -= 1
        for place in range(given.sum()):
            tight = place + 1
            while tight <= k and slack[tight] > 0:
                tight += 1
            best, top, due = -1, empty, 0
            for group in range(groups):
                if head[group] < given[group] and places[row, group, head[group]] < top:
                    by = _due(head[group], counts[row, group], total, k)
                    if by <= tight:
                        best, top, due = group, places[row, group, head[group]], by
            for prefix in range(place + 1, due):
                slack[prefix] -= 1
            picks[row, place] = best * depth + head[best]
            head[best] += 1
    return picks, taken


@njit(cache=True, nogil=True, inline="always")
def _due(index: int, count: int, total: int, k: int) -> int:
    """The shortest prefix that must hold this entry of a group, or k + 1 if none must."""
    return min(-(-(index + 1) * total // count), k + 1) if count else k + 1

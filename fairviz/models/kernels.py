"""The inner loops of top-k, which offer a tile of scores to the lists that are kept so far."""

import numpy as np
from numba import njit

# Each row's owner, and its (groups, places) scores and nodes.
Best = tuple[np.ndarray, np.ndarray, np.ndarray]
# Each node's group, or -1 if it is no candidate; the links, as CSR; the seed of the lots.
Rule = tuple[np.ndarray, np.ndarray, np.ndarray, np.uint64]

_RUN = 64
_FEW = 8


@njit(cache=True, nogil=True)
def _lot(seed: np.uint64, owner: int, node: int) -> np.uint64:
    """A hash (SplitMix64), so that a pair's lot depends on no order and no other list."""
    mixed = (np.uint64(owner) << np.uint64(32) | np.uint64(node)) + np.uint64(
        0x9E3779B97F4A7C15
    ) * (seed + np.uint64(1))
    mixed = (mixed ^ mixed >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ mixed >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return mixed ^ mixed >> np.uint64(31)


@njit(cache=True, nogil=True, inline="always")
def _offer(row: int, node: int, score: float, best: Best, rule: Rule) -> None:
    (owners, scores, nodes), (groups, starts, links, seed) = best, rule
    owner, group, place = owners[row], groups[node], scores.shape[2] - 1
    if group >= 0 and node != owner and score >= scores[row, group, place] and score > -np.inf:
        lot = _lot(seed, owner, node)
        if score > scores[row, group, place] or lot > _lot(seed, owner, nodes[row, group, place]):
            low, high = starts[owner], starts[owner + 1]
            while low < high:
                middle = (low + high) // 2
                low, high = (middle + 1, high) if links[middle] < node else (low, middle)
            if low == starts[owner + 1] or links[low] != node:
                while place:
                    ahead, rival = scores[row, group, place - 1], nodes[row, group, place - 1]
                    if ahead > score or (ahead == score and _lot(seed, owner, rival) > lot):
                        break
                    scores[row, group, place], nodes[row, group, place] = ahead, rival
                    place -= 1
                scores[row, group, place], nodes[row, group, place] = score, node


@njit(cache=True, nogil=True)
def offer_dense(tile: np.ndarray, first: int, best: Best, rule: Rule) -> None:
    (owners, scores, nodes), groups, seed, width = best, rule[0], rule[3], tile.shape[1]
    for row in range(len(tile)):
        values, owner, changed = tile[row], owners[row], True
        # The score and the lot of the weakest last place of any group.
        least, least_lot = np.float32(0), np.uint64(0)
        for start in range(0, width, _RUN):
            if changed:
                least, changed = np.float32(np.inf), False
                for group in range(scores.shape[1]):
                    last = np.float32(scores[row, group, -1])
                    lot = _lot(seed, owner, nodes[row, group, -1])
                    if last < least or (last == least and lot < least_lot):
                        least, least_lot = last, lot
            if start + _RUN <= width:
                # Most runs hold nothing good enough, which a vectorised count finds out.
                good = np.int32(0)
                for offset in range(_RUN):
                    good = np.int32(good + (values[np.uint64(start + offset)] >= least))
                if good > _FEW:  # most likely ties, of which the same holds
                    good = np.int32(0)
                    for offset in range(_RUN):
                        wins = _lot(seed, owner, first + start + offset) > least_lot
                        good = np.int32(good + (wins | (values[np.uint64(start + offset)] > least)))
                if not good:
                    continue
            for column in range(start, min(start + _RUN, width)):
                value, node = values[np.uint64(column)], first + column
                # With several groups most scores pass `least`, but not their own group's last.
                if value < least or value < scores[row, groups[node], -1]:
                    continue
                if value > least or (value == least and _lot(seed, owner, node) > least_lot):
                    _offer(row, node, value, best, rule)
                    changed = True


@njit(cache=True, nogil=True)
def offer_sparse(
    starts: np.ndarray, columns: np.ndarray, values: np.ndarray, first: int, best: Best, rule: Rule
) -> None:
    scores, groups = best[1], rule[0]
    for row in range(len(starts) - 1):
        for entry in range(starts[row], starts[row + 1]):
            node = first + columns[entry]
            if values[entry] >= scores[row, groups[node], -1]:
                _offer(row, node, values[entry], best, rule)

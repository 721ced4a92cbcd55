"""The inner loops of the predictors that follow paths from a list's owner."""

import numpy as np
from numba import njit

from fairviz.models.links import Arrays

# A node counts as reached once it holds more than 0, so what it is sent must not round to 0.
_NOTHING = 1e-300


@njit(cache=True, nogil=True)
def two_step_rows(links: Arrays, through: np.ndarray, owners: np.ndarray, out: np.ndarray) -> None:
    """Add the owners' rows of `W · diag(through) · W` to `out`."""
    starts, ends, weights = links
    for row in range(len(owners)):
        sums = out[row]
        for first in range(starts[owners[row]], starts[owners[row] + 1]):
            middle = ends[first]
            share = weights[first] * through[middle]
            # Unsigned positions spare numba's test for a negative index.
            for second in range(np.uint64(starts[middle]), np.uint64(starts[middle + 1])):
                sums[np.uint32(ends[second])] += share * weights[second]


@njit(cache=True, nogil=True)
def two_step_pairs(links: Arrays, through: np.ndarray, pairs: np.ndarray, out: np.ndarray) -> None:
    """The same of a symmetric `W` at these pairs, which is quickest if sorted by owner."""
    starts, ends, weights = links
    shares, held = np.zeros(len(through)), -1
    for pair in range(len(pairs)):
        owner, node = pairs[pair, 0], pairs[pair, 1]
        if owner != held:
            if held >= 0:
                for link in range(starts[held], starts[held + 1]):
                    shares[ends[link]] = 0.0
            for link in range(starts[owner], starts[owner + 1]):
                shares[ends[link]] = weights[link] * through[ends[link]]
            held = owner
        total = 0.0
        for link in range(starts[node], starts[node + 1]):
            total += shares[ends[link]] * weights[link]
        out[pair] = total


@njit(cache=True, nogil=True)
def step_all(links: Arrays, through: np.ndarray, columns: np.ndarray, out: np.ndarray) -> None:
    """Add `Wᵀ · diag(through) · columns` to `out`, passing over the rows that hold only zeros."""
    starts, ends, weights = links
    width = columns.shape[1]
    for node in range(len(columns)):
        here, held = columns[node], 0
        for column in range(width):
            held += here[column] != 0
        if held:
            for link in range(starts[node], starts[node + 1]):
                share, there = weights[link] * through[node], out[ends[link]]
                for column in range(width):
                    there[column] += share * here[column]


@njit(cache=True, nogil=True)
def near_ranks(
    links: Arrays,
    through: np.ndarray,
    owners: np.ndarray,
    walk: tuple[int, float, float],
    out: Arrays,
) -> None:
    """The rows of `LocalPageRank`, as CSR. `walk` is the steps, restart chance and floor."""
    (starts, ends, weights), (steps, restart, floor) = links, walk
    (out_starts, out_nodes, out_ranks), size = out, len(through)
    arriving, ranks = np.zeros(size), np.zeros(size)
    front, shares = np.empty(size + 1, np.uint32), np.empty(size)
    senders, filled = np.empty(size, np.uint32), 0
    for row in range(len(owners)):
        owner = owners[row]
        front[0], arriving[owner], reached = owner, 1.0, 1
        for step in range(steps + 1):
            least, sending = floor * through[owner], 0
            for place in range(reached):
                node = front[place]
                mass, arriving[node] = arriving[node], 0.0
                if ranks[node] == 0:
                    out_nodes[filled] = node
                    filled += 1
                ranks[node] += mass * (restart if step < steps else 1.0)
                share = mass * through[node]
                if step >= 2 and share < 2 * least:  # a ramp, so that no score jumps
                    share *= share / least - 1
                if share > 0 and step < steps:
                    senders[sending], shares[sending] = node, share
                    sending += 1
            reached = 0
            for place in range(sending):
                node = senders[place]
                for link in range(np.uint64(starts[node]), np.uint64(starts[node + 1])):
                    end, sent = np.uint32(ends[link]), shares[place] * weights[link]
                    if sent > _NOTHING:
                        front[reached] = end
                        reached += arriving[end] == 0
                        arriving[end] += sent
        for place in range(out_starts[row], filled):
            out_ranks[place], ranks[out_nodes[place]] = ranks[out_nodes[place]], 0.0
        out_starts[row + 1] = filled

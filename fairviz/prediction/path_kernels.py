"""The inner loops of the predictors that follow paths from a list's owner."""

import numpy as np
from numba import njit

from fairviz.prediction.links import Arrays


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
    """The same at these pairs, which is quickest if they are sorted by owner."""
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
    """Add `W · diag(through) · columns` to `out`, passing over the rows that hold only zeros."""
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

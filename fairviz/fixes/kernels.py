"""Products `mix · rows`, taken one row at a time so that no N×N array is formed.

The `order` in which rows are taken changes only the speed.
"""

import numpy as np
from numba import njit
from scipy import sparse

Arrays = tuple[np.ndarray, np.ndarray, np.ndarray]


def strong_links(
    mix: sparse.csr_array,
    rows: sparse.csr_array,
    donor: np.ndarray,
    least: float,
    order: np.ndarray,
) -> sparse.csr_array:
    """Ones where the mean of a node's rows from some one kind of `donor` reaches `least`."""
    starts, links = _strong_links(_arrays(mix), _arrays(rows), donor, rows.shape[1], least, order)
    shape = (mix.shape[0], rows.shape[1])
    return sparse.csr_array((np.ones(len(links)), links, starts), shape)[np.argsort(order)]


def product_at(
    mix: sparse.csr_array, rows: sparse.csr_array, where: sparse.csr_array, order: np.ndarray
) -> sparse.csr_array:
    """`mix · rows` at the entries that `where` has."""
    values = _product_at(_arrays(mix), _arrays(rows), _arrays(where), rows.shape[1], order)
    return sparse.csr_array((values, where.indices, where.indptr), where.shape, copy=True)


def _arrays(matrix: sparse.csr_array) -> Arrays:
    # One set of types, so that numba compiles each kernel once.
    indices = matrix.indices.astype(np.int32, copy=False).view(np.uint32)
    arrays = (matrix.indptr.astype(np.int64), indices, matrix.data.view())
    for array in arrays:
        array.flags.writeable = False
    return arrays


@njit(cache=True, nogil=True)
def _strong_links(
    mix: Arrays, rows: Arrays, donor: np.ndarray, width: int, least: float, order: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    (mix_start, mix_index, mix_value), (start, index, value) = mix, rows
    count, kinds = len(mix_start) - 1, donor.max() + 1
    starts, links, link_count = np.zeros(count + 1, np.int64), np.empty(width, np.int32), 0
    total, touched = np.zeros(width), np.empty(width + 1, np.uint32)
    marked_for = np.full(width, -1)
    for turn, node in enumerate(order):
        # Growing inside the loop over links would make numba count references at every link.
        if link_count + width > len(links):
            links = np.concatenate((links, links))
        for kind in range(kinds):
            share, used = 0.0, 0
            for entry in range(mix_start[node], mix_start[node + 1]):
                row, factor = mix_index[entry], mix_value[entry]
                if donor[row] != kind or factor == 0:
                    continue
                share += factor
                for place in range(start[row], start[row + 1]):
                    link = index[place]
                    touched[min(used, width)] = link
                    used += total[link] == 0
                    total[link] += factor * value[place]
            for place in range(min(used, width)):
                link = touched[place]
                if total[link] >= least * share and marked_for[link] != node:
                    marked_for[link] = node
                    links[link_count] = link
                    link_count += 1
                total[link] = 0
        starts[turn + 1] = link_count
    return starts, links[:link_count]


@njit(cache=True, nogil=True)
def _product_at(
    mix: Arrays, rows: Arrays, where: Arrays, width: int, order: np.ndarray
) -> np.ndarray:
    (mix_start, mix_index, mix_value), (start, index, value) = mix, rows
    wanted_start, wanted, _ = where
    values, total = np.zeros(len(wanted)), np.zeros(width)
    for node in order:
        # Only these places are read, so the rest of `total` may keep what other nodes left there.
        for place in range(wanted_start[node], wanted_start[node + 1]):
            total[wanted[place]] = 0
        for entry in range(mix_start[node], mix_start[node + 1]):
            row, factor = mix_index[entry], mix_value[entry]
            for place in range(start[row], start[row + 1]):
                total[index[place]] += factor * value[place]
        for place in range(wanted_start[node], wanted_start[node + 1]):
            values[place] = total[wanted[place]]
    return values

"""Which nodes the network drawing shows, and where."""

import numpy as np
from numba import njit
from scipy import sparse

from fairviz.graph.views import edge_list, linked_nodes

MAX_NODES = 4_200
_ROUNDS = 150


def both_ways(adjacency: sparse.csr_array) -> sparse.csr_array:
    """The links without their direction, which plays no part in where a node is drawn."""
    return sparse.csr_array(adjacency.maximum(adjacency.T))


def shown_nodes(adjacency: sparse.csr_array) -> np.ndarray:
    """All linked nodes, or on a large graph the ends of random links, so that links remain."""
    nodes = linked_nodes(adjacency)
    if len(nodes) <= MAX_NODES:
        return nodes
    ends = np.random.default_rng(0).permutation(edge_list(adjacency)[0]).ravel()
    _, first = np.unique(ends, return_index=True)
    return np.sort(ends[np.sort(first)[:MAX_NODES]])


def force_layout(adjacency: sparse.csr_array) -> np.ndarray:
    """(N, 2) places. networkx's layouts are far too slow for thousands of nodes."""
    x, y = np.random.default_rng(0).uniform(-1, 1, (2, adjacency.shape[0])).astype(np.float32)
    _relax(x, y, np.array(adjacency.indptr, np.int64), np.array(adjacency.indices, np.int64))
    points = np.column_stack([x, y]).astype(float)
    points -= points.mean(axis=0)
    # Small components drift far out; drawing them in leaves the room to the rest.
    radius = np.maximum(np.linalg.norm(points, axis=1, keepdims=True), 1e-9)
    beyond = radius / np.quantile(radius, 0.95)
    points *= np.where(beyond > 1, 1 + 0.2 * np.tanh(beyond - 1), beyond) / radius
    return np.asarray(points @ np.linalg.eigh(points.T @ points)[1][:, ::-1])


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def _relax(x: np.ndarray, y: np.ndarray, start: np.ndarray, neighbour: np.ndarray) -> None:
    """Fruchterman and Reingold's forces, with a pull to the centre for loose parts."""
    count = len(x)
    spacing = 2 / np.sqrt(count)
    for round_ in range(_ROUNDS):
        reach = 0.3 * (1 - round_ / _ROUNDS) ** 2 + 0.002
        for node in range(count):
            here_x, here_y = x[node], y[node]
            push_x, push_y = np.float32(0), np.float32(0)
            for other in range(count):
                across, down = here_x - x[other], here_y - y[other]
                nearness = np.float32(1) / (across * across + down * down + np.float32(1e-6))
                push_x += across * nearness
                push_y += down * nearness
            force_x, force_y = spacing**2 * push_x - 2 * here_x, spacing**2 * push_y - 2 * here_y
            degree = start[node + 1] - start[node]
            for entry in range(start[node], start[node + 1]):
                across, down = x[neighbour[entry]] - here_x, y[neighbour[entry]] - here_y
                pull = 12 * (across * across + down * down) ** 0.25 / np.sqrt(degree)
                force_x += across * pull
                force_y += down * pull
            step = min(0.05, reach / (np.sqrt(force_x**2 + force_y**2) + 1e-9))
            x[node] += step * force_x
            y[node] += step * force_y

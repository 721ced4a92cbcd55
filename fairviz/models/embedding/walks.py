"""Node2Vec's second-order random walks (Grover and Leskovec 2016), by rejection sampling.

Nothing is tabulated for pairs of links, so memory stays linear in the size of the chain.
"""

from typing import TypeAlias

import numpy as np
from numba import njit
from scipy import sparse

from fairviz.cancel import checkpoint
from fairviz.graph.factored import Weights
from fairviz.models.embedding.base import EmbedOptions
from fairviz.models.embedding.chain import link_factors, step_chain

WALK_LENGTH = 15
WALKS_A_NODE = 10
_BATCH = 1024

# Row starts and columns of a sparse matrix; a chain adds each row's running probabilities.
_Pattern: TypeAlias = tuple[np.ndarray, np.ndarray]
_Chain: TypeAlias = tuple[np.ndarray, np.ndarray, np.ndarray]
# 1/p, 1/q and the two matrices of `link_factors`.
_Steering: TypeAlias = tuple[float, float, _Pattern, _Pattern]


def random_walks(
    weights: Weights,
    membership: np.ndarray,
    options: EmbedOptions,
    random: np.random.Generator,
    *,
    walks_a_node: int = WALKS_A_NODE,
) -> np.ndarray:
    """(walks, WALK_LENGTH) node positions, in rounds that each start once at every linked node.

    The groups in `membership` that a node has links to are equally likely before p and q apply.
    """
    size = weights.shape[0]
    matrix = step_chain(weights, membership)
    starts, columns = _pattern(matrix)
    chain = (starts, columns, _running_shares(starts, matrix.data))
    # Only q asks whether two nodes are linked, and the answer is costly to prepare for factors.
    left, right = link_factors(weights if options.q != 1 else sparse.csr_array((1, 1)))
    steering = (1 / options.p, 1 / options.q, _pattern(left), _pattern(right))
    # Give up on rejection once it has cost about as much as the exact draw would.
    tries = 32 + int(starts[-1] - starts[size]) // 256

    linked = np.flatnonzero(np.diff(starts[: size + 1]))
    walks = np.empty((walks_a_node * len(linked), WALK_LENGTH), dtype=np.int32)
    walks[:, 0] = np.concatenate([random.permutation(linked) for _ in range(walks_a_node)])
    for first in range(0, len(walks), _BATCH):
        checkpoint()
        _walk(walks[first : first + _BATCH], chain, size, steering, tries, random)
    return walks


def _pattern(matrix: sparse.csr_array) -> _Pattern:
    """Fixed types, so that the kernels compile once."""
    return matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32)


@njit(cache=True, nogil=True)
def _running_shares(starts: np.ndarray, values: np.ndarray) -> np.ndarray:
    shares = np.empty(len(values))
    for row in range(len(starts) - 1):
        total = 0.0
        for entry in range(starts[row], starts[row + 1]):
            total += values[entry]
            shares[entry] = total
        for entry in range(starts[row], starts[row + 1]):
            shares[entry] /= total
    return shares


@njit(cache=True, nogil=True)
def _walk(
    walks: np.ndarray,
    chain: _Chain,
    size: int,
    steering: _Steering,
    tries: int,
    random: np.random.Generator,
) -> None:
    starts, columns, shares = chain
    ceiling = max(1.0, steering[0], steering[1])
    mass = np.zeros(len(starts) - 1)
    for walk in walks:
        previous = -1
        for position in range(1, len(walk)):
            current = walk[position - 1]
            for _ in range(tries):
                state = current
                while True:
                    row = shares[starts[state] : starts[state + 1]]
                    state = columns[starts[state] + np.searchsorted(row, random.random(), "right")]
                    if state < size:
                        break
                if random.random() * ceiling < _bias(previous, current, state, steering):
                    break
            else:
                state = _exact_step(previous, current, chain, size, steering, mass, random)
            walk[position] = state
            previous = current


@njit(cache=True, nogil=True)
def _bias(previous: int, current: int, candidate: int, steering: _Steering) -> float:
    """1/p to go back, 1 to stay beside the previous node, 1/q to move away from it."""
    back, away, (left_starts, left_columns), (right_starts, right_columns) = steering
    if candidate == current:
        return 0.0
    if candidate == previous:
        return back
    if previous < 0 or away == 1:
        return 1.0
    reached = left_columns[left_starts[previous] : left_starts[previous + 1]]
    for column in right_columns[right_starts[candidate] : right_starts[candidate + 1]]:
        place = np.searchsorted(reached, column)
        if place < len(reached) and reached[place] == column:
            return 1.0
    return away


@njit(cache=True, nogil=True)
def _exact_step(
    previous: int,
    current: int,
    chain: _Chain,
    size: int,
    steering: _Steering,
    mass: np.ndarray,
    random: np.random.Generator,
) -> int:
    """Draw from the step's whole distribution. `mass` is scratch space, zero before and after."""
    starts, columns, _ = chain
    _spread(current, 1.0, chain, mass)
    for hidden in range(size, len(mass)):
        if mass[hidden] > 0:
            _spread(hidden, mass[hidden], chain, mass)
            mass[hidden] = 0
    has_hidden = len(mass) > size
    chosen, total = current, 0.0
    for place in range(size if has_hidden else starts[current + 1] - starts[current]):
        node = place if has_hidden else columns[starts[current] + place]
        if mass[node] > 0:
            weight = mass[node] * _bias(previous, current, node, steering)
            mass[node] = 0
            total += weight
            if random.random() * total < weight:
                chosen = node
    return chosen


@njit(cache=True, nogil=True)
def _spread(state: int, amount: float, chain: _Chain, mass: np.ndarray) -> None:
    starts, columns, shares = chain
    before = 0.0
    for entry in range(starts[state], starts[state + 1]):
        mass[columns[entry]] += amount * (shares[entry] - before)
        before = shares[entry]

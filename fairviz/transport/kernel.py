"""The inner loop of the solver: one pass of exact coordinate descent over a plan.

The plan's rows are taken `LANES` at a time, as a *strip*, so that each step works on whole SIMD
vectors. Gradients come from the sparse adjacency rows; no Gram matrix is formed.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import njit

from fairviz.transport.lanes import LANES, add_scaled, load, lowest_bit, movable, store


class Rows(NamedTuple):
    """A CSR matrix as numba takes it."""

    start: np.ndarray
    column: np.ndarray
    value: np.ndarray


class Half(NamedTuple):
    """What the pass needs of one side of the problem."""

    rows: Rows
    stiffness: Rows
    # Augmented Lagrangian terms for this side's marginal, one a point.
    potential: np.ndarray
    penalty: np.ndarray
    excess: np.ndarray


class State(NamedTuple):
    plan: np.ndarray  # (strips, targets, LANES)
    costs: np.ndarray  # the same shape
    borrowed: np.ndarray  # plan · target rows: (sources, features)
    lent: np.ndarray  # source rowsᵀ · plan: (features, targets); empty for a barycenter
    strip_stiffness: np.ndarray  # (strips, LANES, LANES): the diagonal blocks
    strip_gram: np.ndarray  # the same, of the source rows' inner products
    target_stiffness: np.ndarray  # (targets,): the diagonal
    target_gram: np.ndarray
    asleep: np.ndarray  # (strips, targets): for how many more passes these entries are skipped


class Workspace(NamedTuple):
    """Scratch tables for the strip at hand. They hold nothing from one strip to the next."""

    pull: np.ndarray  # (stiffness · borrowed)ᵀ
    push: np.ndarray  # (source rows · lent)ᵀ
    steps: np.ndarray
    gained: np.ndarray  # the change of `borrowed`, transposed
    scratch: np.ndarray
    vectors: np.ndarray  # zeros, ones, the gradient, the rows' prices


def make_workspace(features: int, targets: int) -> Workspace:
    vectors = _aligned(4, LANES)
    vectors[1] = 1
    # The padding keeps the lanes' rows out of each other's cache sets.
    scratch = _aligned(LANES, (max(features, targets) // 32 + 1) * 32 + 16)
    tables = (_aligned(rows, LANES) for rows in (features, targets, targets, features))
    return Workspace._make([*tables, scratch, vectors])


def _aligned(rows: int, columns: int) -> np.ndarray:
    """Zeros that start on a cache line; a vector that straddles two costs twice as much."""
    spare = np.zeros(rows * columns + 16, np.float32)
    start = -spare.ctypes.data % 64 // 4
    return spare[start : start + rows * columns].reshape(rows, columns)


# Without numba's runtime nothing can be allocated, and no row view costs a reference count.
_OPTIONS: dict[str, Any] = {"fastmath": True, "error_model": "numpy", "_nrt": False}
_kernel = njit(cache=True, nogil=True, **_OPTIONS)


# Inside the long function below, the compiler does not vectorise these two loops.
@_kernel
def _add_row(total: np.ndarray, factor: np.float32, row: np.ndarray) -> None:
    for column in range(len(total)):
        total[column] += factor * row[column]


@_kernel
def _total(row: np.ndarray) -> float:
    total = 0.0
    for column in range(len(row)):
        total += row[column]
    return total


@_kernel
def _strip_product(
    matrix: Rows, first: int, dense: np.ndarray, scratch: np.ndarray, out: np.ndarray
) -> None:
    """`out = (matrix[first : first + LANES] · dense)ᵀ`."""
    width = dense.shape[1]
    for lane in range(LANES):
        total = scratch[lane]
        for column in range(width):
            total[column] = 0
        for entry in range(matrix.start[first + lane], matrix.start[first + lane + 1]):
            factor, row = matrix.value[entry], dense[matrix.column[entry]]
            for column in range(width):
                total[column] += factor * row[column]
    for column in range(width):
        for lane in range(LANES):
            out[column, lane] = scratch[lane, column]


@_kernel
def _drain(table: np.ndarray, scratch: np.ndarray) -> None:
    """Move `tableᵀ` into `scratch`, leaving zeros."""
    for column in range(len(table)):
        for lane in range(LANES):
            scratch[lane, column] = table[column, lane]
            table[column, lane] = 0


@_kernel
def descend(
    state: State,
    work: Workspace,
    source: Half,
    target: Half,
    strip_order: np.ndarray,
    column_order: np.ndarray,
    nap: int,
) -> float:
    """Minimise over each entry in turn. Returns `Σ plan·|gradient|`, which is 0 at the optimum.

    A column of a strip that is empty and wants no mass leaves the active set for `nap` passes.
    """
    targets = state.plan.shape[1]
    two_sided = len(state.lent) > 0
    pull, push, steps, gained, scratch, vectors = work
    gradient, row_price = vectors[2], vectors[3]
    zeros, ones = load(vectors, 0), load(vectors, 1)
    rows, stiffness = target.rows, target.stiffness
    slack = 0.0

    for strip in strip_order:
        first = strip * LANES
        plan, costs, asleep = state.plan[strip], state.costs[strip], state.asleep[strip]
        own_stiffness, own_gram = state.strip_stiffness[strip], state.strip_gram[strip]
        row_penalty = source.penalty[first : first + LANES]
        _strip_product(source.stiffness, first, state.borrowed, scratch, pull)
        if two_sided:
            _strip_product(source.rows, first, state.lent, scratch, push)
        for lane in range(LANES):
            node = first + lane
            row_price[lane] = row_penalty[lane] * source.excess[node] - source.potential[node]

        for column in column_order:
            if asleep[column]:
                asleep[column] -= 1
                continue
            penalty = target.penalty[column]
            price = penalty * target.excess[column] - target.potential[column]
            slope = add_scaled(add_scaled(load(costs, column), 1, load(vectors, 3)), price, ones)
            for entry in range(rows.start[column], rows.start[column + 1]):
                slope = add_scaled(slope, rows.value[entry], load(pull, rows.column[entry]))
            for entry in range(stiffness.start[column], stiffness.start[column + 1]):
                slope = add_scaled(
                    slope, stiffness.value[entry], load(push, stiffness.column[entry])
                )
            store(vectors, 2, slope)

            gram, stiff = state.target_gram[column], state.target_stiffness[column]
            more_pull, more_push, column_step = zeros, zeros, np.float32(0)
            lanes = movable(load(plan, column), slope)
            if not lanes:
                asleep[column] = nap
                continue
            while lanes:
                lane = lowest_bit(lanes)
                lanes &= lanes - 1
                mass, here = plan[column, lane], gradient[lane]
                curvature = own_stiffness[lane, lane] * gram + own_gram[lane, lane] * stiff
                give = np.float32(1) / (curvature + penalty + row_penalty[lane])
                plan[column, lane] = max(np.float32(0), mass - here * give)
                step = plan[column, lane] - mass
                slack += mass * abs(here)
                steps[column, lane] = step
                row_price[lane] += row_penalty[lane] * step
                column_step += step
                # The lanes still to come see this step, which keeps the descent exact.
                by_stiffness, by_gram = load(own_stiffness, lane), load(own_gram, lane)
                more_pull = add_scaled(more_pull, step, by_stiffness)
                more_push = add_scaled(more_push, step, by_gram)
                coupled = add_scaled(add_scaled(zeros, penalty, ones), gram, by_stiffness)
                slope = add_scaled(slope, step, add_scaled(coupled, stiff, by_gram))
                store(vectors, 2, slope)

            target.excess[column] += column_step
            store(push, column, add_scaled(load(push, column), 1, more_push))
            taken = load(steps, column)
            for entry in range(rows.start[column], rows.start[column + 1]):
                feature, weight = rows.column[entry], rows.value[entry]
                store(pull, feature, add_scaled(load(pull, feature), weight, more_pull))
                store(gained, feature, add_scaled(load(gained, feature), weight, taken))

        _drain(gained, scratch)
        for lane in range(LANES):
            _add_row(state.borrowed[first + lane], np.float32(1), scratch[lane])
        _drain(steps, scratch)
        for lane in range(LANES):
            node = first + lane
            source.excess[node] += _total(scratch[lane, :targets])
            if two_sided:
                for entry in range(source.rows.start[node], source.rows.start[node + 1]):
                    held = state.lent[source.rows.column[entry]]
                    _add_row(held, source.rows.value[entry], scratch[lane])
    return slack

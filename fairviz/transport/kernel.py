"""The inner loop of the solver: one pass of exact coordinate descent over a plan.

The plan's rows are taken `LANES` at a time, as a *strip*, so that each step works on whole SIMD
vectors. Tables with a row for each source or feature hold the columns in *panels* of that width.
Gradients come from the sparse adjacency rows; no Gram matrix is formed.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import njit
from scipy import sparse

from fairviz.transport.lanes import (
    LANES,
    add_scaled,
    divide,
    load,
    lowest_bit,
    movable,
    nonzero,
    prefetch,
    store,
    transpose_eight,
)


class Rows(NamedTuple):
    """A CSR matrix as numba takes it."""

    start: np.ndarray
    column: np.ndarray
    value: np.ndarray


def for_kernel(matrix: sparse.sparray, dtype: type = np.float32) -> Rows:
    rows = matrix.tocsr()
    # Unsigned indices spare numba its check for negative ones.
    return Rows(
        rows.indptr.astype(np.uint32), rows.indices.astype(np.uint32), rows.data.astype(dtype)
    )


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
    moved: np.ndarray  # the plan less its independent part: (panels, sources, LANES)
    lent: np.ndarray  # source rowsᵀ · moved: (panels, features, LANES); empty for a barycenter
    users: Rows  # target rowsᵀ
    strip_stiffness: np.ndarray  # (strips, LANES, LANES): the diagonal blocks
    strip_gram: np.ndarray  # the same, of the source rows' inner products
    target_stiffness: np.ndarray  # (targets,): the diagonal
    target_gram: np.ndarray
    asleep: np.ndarray  # (strips, targets): for how many more passes these entries are skipped


class Workspace(NamedTuple):
    """Scratch tables for the strip at hand. They hold nothing from one strip to the next."""

    bent: np.ndarray  # (stiffness · moved)ᵀ
    pull: np.ndarray  # target rowsᵀ · bent
    push: np.ndarray  # (source rows · lent)ᵀ
    steps: np.ndarray
    tile: np.ndarray
    vectors: np.ndarray
    visits: np.ndarray  # the columns that are awake, in their order


# The rows of `Workspace.vectors`. The last four describe the strip's own rows.
_ZEROS, _ONES, _SLOPE, _GIVE, _PRICE, _PENALTY, _STIFFNESS, _GRAM = range(8)
_AHEAD = 4


def make_workspace(features: int, panels: int) -> Workspace:
    heights = (panels * LANES, features, panels * LANES, panels * LANES, LANES, 8)
    tables = [aligned(height, LANES) for height in heights]
    work = Workspace._make([*tables, np.zeros(panels * LANES, np.uint32)])
    work.vectors[_ONES] = 1
    return work


def aligned(*shape: int, dtype: type = np.float32) -> np.ndarray:
    """Zeros that start on a cache line; a vector that straddles two costs twice as much."""
    size = int(np.prod(shape))
    spare: np.ndarray = np.zeros(size + 16, dtype)
    start = -spare.ctypes.data % 64 // spare.itemsize
    return spare[start : start + size].reshape(shape)


# Without numba's runtime nothing can be allocated, and no row view costs a reference count.
_OPTIONS: dict[str, Any] = {"fastmath": True, "error_model": "numpy", "_nrt": False}
_kernel = njit(cache=True, nogil=True, **_OPTIONS)


@_kernel
def _transpose(tile: np.ndarray, out: np.ndarray) -> None:
    for row in range(0, LANES, 8):
        for column in range(0, LANES, 8):
            transpose_eight(tile, out, row, column)


@_kernel
def product(
    matrix: Rows, first: int, table: np.ndarray, out: np.ndarray, vectors: np.ndarray
) -> None:
    """`out = matrix[first : first + len(out)] · table`. The first row of `vectors` is zeros."""
    for row in range(len(out)):
        total = load(vectors, _ZEROS)
        for entry in range(matrix.start[first + row], matrix.start[first + row + 1]):
            total = add_scaled(total, matrix.value[entry], load(table, matrix.column[entry]))
        store(out, row, total)


@_kernel
def strip_grams(rows: Rows, table: np.ndarray, vectors: np.ndarray, out: np.ndarray) -> None:
    """The inner products of each strip's rows. `table` is zeros, a row for each feature."""
    for strip in range(len(out)):
        first = strip * LANES
        for lane in range(LANES):
            for entry in range(rows.start[first + lane], rows.start[first + lane + 1]):
                table[rows.column[entry], lane] = rows.value[entry]
        product(rows, np.intp(first), table, out[strip], vectors)
        for entry in range(rows.start[first], rows.start[first + LANES]):
            store(table, rows.column[entry], load(vectors, _ZEROS))


@_kernel
def sum_give(
    state: State, count: int, least: np.float32, by_row: np.ndarray, by_column: np.ndarray
) -> None:
    """Sum `1 / curvature` along the `count` real rows and the columns.

    The first line of each result is over the entries that hold mass, the second over all.
    """
    for node in range(count):
        strip, lane = node // LANES, node % LANES
        stiffness, gram = (
            state.strip_stiffness[strip, lane, lane],
            state.strip_gram[strip, lane, lane],
        )
        held = usual = np.float32(0)
        for column in range(by_column.shape[1]):
            curvature = (
                stiffness * state.target_gram[column] + gram * state.target_stiffness[column]
            )
            give = np.float32(1) / (curvature + least)
            active = give * np.float32(state.plan[strip, column, lane] > 0)
            held += active
            usual += give
            by_column[0, column] += active
            by_column[1, column] += give
        by_row[0, node], by_row[1, node] = held, usual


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
    two_sided = state.lent.shape[1] > 0
    bent, pull, push, steps, tile, vectors, visits = work
    zeros = load(vectors, _ZEROS)
    rows, stiffness = target.rows, target.stiffness
    slack = 0.0

    for strip in strip_order:
        first = strip * LANES
        plan, costs, asleep = state.plan[strip], state.costs[strip], state.asleep[strip]
        own_stiffness, own_gram = state.strip_stiffness[strip], state.strip_gram[strip]
        for panel in range(len(state.moved)):
            product(source.stiffness, first, state.moved[panel], tile, vectors)
            _transpose(tile, bent[panel * LANES :])
            if two_sided:
                product(source.rows, first, state.lent[panel], tile, vectors)
                _transpose(tile, push[panel * LANES :])
        product(state.users, np.intp(0), bent, pull, vectors)
        for lane in range(LANES):
            node = first + lane
            vectors[_PRICE, lane] = (
                source.penalty[node] * source.excess[node] - source.potential[node]
            )
            vectors[_PENALTY, lane] = source.penalty[node]
            vectors[_STIFFNESS, lane] = own_stiffness[lane, lane]
            vectors[_GRAM, lane] = own_gram[lane, lane]

        awake = 0
        for column in column_order:
            visits[awake] = column
            awake += asleep[column] == 0
            asleep[column] -= asleep[column] > 0

        for visit in range(awake):
            # The processor cannot foresee a random order, and would wait for memory at each column.
            column, soon = visits[visit], visits[min(visit + _AHEAD, awake - 1)]
            prefetch(plan, soon)
            prefetch(costs, soon)
            penalty = target.penalty[column]
            price = penalty * target.excess[column] - target.potential[column]
            slope = add_scaled(load(costs, column), 1, load(vectors, _PRICE))
            slope = add_scaled(slope, price, load(vectors, _ONES))
            for entry in range(rows.start[column], rows.start[column + 1]):
                slope = add_scaled(slope, rows.value[entry], load(pull, rows.column[entry]))
            for entry in range(stiffness.start[column], stiffness.start[column + 1]):
                slope = add_scaled(
                    slope, stiffness.value[entry], load(push, stiffness.column[entry])
                )
            moving = movable(load(plan, column), slope)
            if not moving:
                asleep[column] = nap
                continue

            gram, stiff = state.target_gram[column], state.target_stiffness[column]
            shared = add_scaled(zeros, penalty, load(vectors, _ONES))
            curvature = add_scaled(shared, 1, load(vectors, _PENALTY))
            curvature = add_scaled(curvature, gram, load(vectors, _STIFFNESS))
            curvature = add_scaled(curvature, stiff, load(vectors, _GRAM))
            store(vectors, _GIVE, divide(load(vectors, _ONES), curvature))
            # Each step waits for the one before, so this loop does nothing that can be put off.
            lanes, column_slack = moving, np.float32(0)
            while lanes:
                lane = lowest_bit(lanes)
                lanes &= lanes - 1
                store(vectors, _SLOPE, slope)
                mass, here = plan[column, lane], vectors[_SLOPE, lane]
                fall = min(mass, here * vectors[_GIVE, lane])
                plan[column, lane], steps[column, lane] = mass - fall, -fall
                column_slack += mass * abs(here)
                # The lanes still to come see this step, which keeps the descent exact.
                coupled = add_scaled(shared, gram, load(own_stiffness, lane))
                slope = add_scaled(slope, -fall, add_scaled(coupled, stiff, load(own_gram, lane)))
            slack += float(column_slack)

            more_pull, more_push, column_step = zeros, zeros, np.float32(0)
            while moving:
                lane = lowest_bit(moving)
                moving &= moving - 1
                step = steps[column, lane]
                column_step += step
                vectors[_PRICE, lane] += vectors[_PENALTY, lane] * step
                more_pull = add_scaled(more_pull, step, load(own_stiffness, lane))
                more_push = add_scaled(more_push, step, load(own_gram, lane))
            target.excess[column] += column_step
            store(push, column, add_scaled(load(push, column), 1, more_push))
            for entry in range(rows.start[column], rows.start[column + 1]):
                feature, weight = rows.column[entry], rows.value[entry]
                store(pull, feature, add_scaled(load(pull, feature), weight, more_pull))

        row_steps = zeros
        for panel in range(len(state.moved)):
            moved, lent = state.moved[panel], state.lent[panel]
            _transpose(steps[panel * LANES :], tile)
            for lane in range(LANES):
                row_steps = add_scaled(row_steps, 1, load(steps, panel * LANES + lane))
                store(steps, panel * LANES + lane, zeros)
                node, taken = first + lane, load(tile, lane)
                if not nonzero(taken):
                    continue
                store(moved, node, add_scaled(load(moved, node), 1, taken))
                if two_sided:
                    for entry in range(source.rows.start[node], source.rows.start[node + 1]):
                        feature, weight = source.rows.column[entry], source.rows.value[entry]
                        store(lent, feature, add_scaled(load(lent, feature), weight, taken))
        store(tile, 0, row_steps)
        for lane in range(LANES):
            source.excess[first + lane] += tile[0, lane]
    return slack

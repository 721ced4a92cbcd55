"""The inner loop of the solver: one pass of exact coordinate descent over a plan.

The plan's rows are taken `LANES` at a time, as a *strip*, so that each step works on whole SIMD
vectors. Gradients come from the sparse adjacency rows; no Gram matrix is formed.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

from fairviz.transport.lanes import LANES, add_scaled, load, store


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


@njit(cache=True, nogil=True, fastmath=True)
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


@njit(cache=True, nogil=True, fastmath=True)
def _drain(table: np.ndarray, scratch: np.ndarray) -> None:
    """Move `tableᵀ` into `scratch`, leaving zeros."""
    for column in range(len(table)):
        for lane in range(LANES):
            scratch[lane, column] = table[column, lane]
            table[column, lane] = 0


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def descend(
    state: State,
    source: Half,
    target: Half,
    strip_order: np.ndarray,
    column_order: np.ndarray,
    nap: int,
) -> float:
    """Minimise over each entry in turn. Returns `Σ plan·|gradient|`, which is 0 at the optimum.

    A column of a strip that is empty and wants no mass leaves the active set for `nap` passes.
    """
    targets, features = state.plan.shape[1], state.borrowed.shape[1]
    two_sided = len(state.lent) > 0
    pull = np.zeros((features, LANES), np.float32)  # (stiffness · borrowed)ᵀ for the strip
    push = np.zeros((targets, LANES), np.float32)  # (source rows · lent)ᵀ for the strip
    steps = np.zeros((targets, LANES), np.float32)
    gained = np.zeros((features, LANES), np.float32)
    # The padding keeps the lanes' rows out of each other's cache sets.
    scratch = np.zeros((LANES, (max(features, targets) // 32 + 1) * 32 + 16), np.float32)
    vectors = np.zeros((4, LANES), np.float32)  # zeros, ones, the gradient, the rows' prices
    gradient, row_price = vectors[2], vectors[3]
    for lane in range(LANES):
        vectors[1, lane] = 1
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
            more_pull, more_push, column_step, moved = zeros, zeros, np.float32(0), False
            for lane in range(LANES):
                mass, here = plan[column, lane], gradient[lane]
                if mass == 0 and here >= 0:
                    continue
                curvature = own_stiffness[lane, lane] * gram + own_gram[lane, lane] * stiff
                give = np.float32(1) / (curvature + penalty + row_penalty[lane])
                plan[column, lane] = max(np.float32(0), mass - here * give)
                step = plan[column, lane] - mass
                slack += mass * abs(here)
                steps[column, lane] = step
                row_price[lane] += row_penalty[lane] * step
                column_step += step
                moved = True
                # The lanes still to come see this step, which keeps the descent exact.
                by_stiffness, by_gram = load(own_stiffness, lane), load(own_gram, lane)
                more_pull = add_scaled(more_pull, step, by_stiffness)
                more_push = add_scaled(more_push, step, by_gram)
                coupled = add_scaled(add_scaled(zeros, penalty, ones), gram, by_stiffness)
                slope = add_scaled(slope, step, add_scaled(coupled, stiff, by_gram))
                store(vectors, 2, slope)
            if not moved:
                asleep[column] = nap
            else:
                target.excess[column] += column_step
                store(push, column, add_scaled(load(push, column), 1, more_push))
                taken = load(steps, column)
                for entry in range(rows.start[column], rows.start[column + 1]):
                    feature, weight = rows.column[entry], rows.value[entry]
                    store(pull, feature, add_scaled(load(pull, feature), weight, more_pull))
                    store(gained, feature, add_scaled(load(gained, feature), weight, taken))

        _drain(gained, scratch)
        for lane in range(LANES):
            held, change = state.borrowed[first + lane], scratch[lane]
            for feature in range(features):
                held[feature] += change[feature]
        _drain(steps, scratch)
        for lane in range(LANES):
            node, change, row_step = first + lane, scratch[lane], 0.0
            for column in range(targets):
                row_step += change[column]
            source.excess[node] += row_step
            if two_sided:
                for entry in range(source.rows.start[node], source.rows.start[node + 1]):
                    weight, held = source.rows.value[entry], state.lent[source.rows.column[entry]]
                    for column in range(targets):
                        held[column] += weight * change[column]
    return slack

"""Coordinate descent on the augmented Lagrangian of a coupling problem."""

import numpy as np
from scipy import sparse

from fairviz.transport.cost import narrowed, squared_norms
from fairviz.transport.kernel import (
    Half,
    State,
    aligned,
    descend,
    for_kernel,
    make_workspace,
    strip_grams,
    sum_give,
)
from fairviz.transport.lanes import LANES
from fairviz.transport.problem import CouplingProblem, ExactSolution

# A marginal's penalty, as a multiple of the stiffness of the entries that carry it. The more
# entries share a penalty, the less it holds back each of them, so a fuller plan bears a higher one.
_PENALTY_PER_ENTRY = 1 / 22
_LEAST_PENALTY, _MOST_PENALTY = 2.5, 12.0
# Stands in for curvature where λ gives almost none and the problem is nearly linear.
_LEAST_CURVATURE = 0.05
# A full dual step after a single pass overshoots, and more so under a higher penalty.
_DUAL_STEP, _DUAL_STEP_DECAY = 0.53, 0.35
_LONGEST_NAP = 4
_RETUNE_AT = frozenset({0, 1, 3, 7, 20, 40, 80})


class Descent:
    """The solver's state in the kernel's layout: float32, rows shuffled into strips, span 1."""

    def __init__(
        self, problem: CouplingProblem, costs: np.ndarray, exact: ExactSolution, lam: float
    ) -> None:
        source, target = problem.source, problem.target
        self._problem, self._span = problem, exact.span
        self.passes = 0
        self.damping = 1.0
        self._dual_step = _DUAL_STEP
        # The order of the visits changes the speed and not the optimum, so it needs no user's seed.
        self._random = np.random.default_rng(0)
        self._strips = -(-len(source) // LANES)
        self._slot = self._random.permutation(len(source))
        shuffle = sparse.csr_array(
            (np.ones(len(source)), (self._slot, np.arange(len(source)))),
            shape=(self._strips * LANES, len(source)),
        )

        unit = max(source.rows.data.max(), target.rows.data.max())
        source_rows = shuffle @ narrowed(source.rows) / unit
        target_rows = narrowed(target.rows) / unit
        weight = lam * unit**2 / exact.span
        source_stiffness = shuffle @ source.stiffness @ shuffle.T * weight
        target_stiffness = target.stiffness * weight

        # Start at the best point between the λ = 0 plan and the independent one.
        kept = min(1.0, exact.span / (2 * lam * exact.coupling.roughness))
        source_potential, self._offset = _starting_potentials(problem, costs, exact, lam, kept)
        sharp = shuffle @ exact.coupling.plan * kept
        spread = shuffle @ source.mass * (1 - kept)

        plan = aligned(self._strips, len(target), LANES)
        np.multiply(spread.reshape(-1, 1, LANES), target.mass[:, None], out=plan)
        matches = sharp.tocoo()
        plan[matches.row // LANES, matches.col, matches.row % LANES] += matches.data

        # Padding lanes cost too much ever to take mass.
        reduced = aligned(*plan.shape)
        reduced[-1] = 1e30
        shifted = costs - source_potential[:, None]
        shifted -= self._offset
        shifted /= exact.span
        reduced[self._slot // LANES, :, self._slot % LANES] = shifted

        self._source = _half(source_rows, source_stiffness)
        self._target = _half(target_rows, target_stiffness)
        # The Laplacians annul the independent part; leaving it out saves float32's digits.
        moved = _to_panels(sharp)
        self._workspace = make_workspace(target_rows.shape[1], len(moved))
        gram, table = aligned(self._strips, LANES, LANES), aligned(source_rows.shape[1], LANES)
        strip_grams(self._source.rows, table, self._workspace.vectors, gram)
        self._state = State(
            plan=plan,
            costs=reduced,
            moved=moved,
            lent=_to_panels(source_rows.T @ sharp if target_stiffness.nnz else sharp[:0]),
            users=for_kernel(target_rows.T),
            strip_stiffness=_diagonal_blocks(source_stiffness),
            strip_gram=gram,
            target_stiffness=target_stiffness.diagonal().astype(np.float32),
            target_gram=squared_norms(target_rows).astype(np.float32),
            asleep=np.zeros((self._strips, len(target)), np.uint8),
        )
        self._masses = (shuffle @ source.mass, target.mass)

    def step(self) -> float:
        """One pass and one dual step. Returns a cheap figure that falls in step with the gap."""
        if self.passes in _RETUNE_AT:
            self._tune_penalties()
        distance = descend(
            self._state,
            self._workspace,
            self._source,
            self._target,
            self._random.permutation(self._strips),
            self._random.permutation(len(self._problem.target)),
            min(self.passes // 4, _LONGEST_NAP),
        )
        for half, mass in zip((self._source, self._target), self._masses, strict=True):
            pressure = half.penalty * half.excess
            half.potential[:] -= self.damping * self._dual_step * pressure
            distance += float(np.abs(pressure) @ mass)
        self.passes += 1
        return float(distance)

    def plan(self) -> np.ndarray:
        """The current plan, whose marginals are only nearly right."""
        by_row = self._state.plan.transpose(0, 2, 1)
        return np.asarray(by_row[self._slot // LANES, self._slot % LANES])

    def target_potential(self) -> np.ndarray:
        half = self._target
        return np.asarray(self._offset + self._span * (half.potential - half.penalty * half.excess))

    def _tune_penalties(self) -> None:
        """Give each marginal a penalty in proportion to how hard its entries are to move."""
        rows, columns = len(self._slot), len(self._problem.target)
        by_row = np.ones((2, self._strips * LANES), np.float32)
        by_column = np.zeros((2, columns), np.float32)
        least = np.float32(_LEAST_CURVATURE * max(rows, columns))
        sum_give(self._state, rows, least, by_row, by_column)
        entries = np.count_nonzero(self._state.plan > 0) / max(rows, columns)
        penalty = min(max(_PENALTY_PER_ENTRY * entries, _LEAST_PENALTY), _MOST_PENALTY)
        self._dual_step = _DUAL_STEP * (_LEAST_PENALTY / penalty) ** _DUAL_STEP_DECAY
        self._source.penalty[:] = penalty / np.maximum(by_row[0], by_row[1] / columns)
        self._target.penalty[:] = penalty / np.maximum(by_column[0], by_column[1] / rows)


def _starting_potentials(
    problem: CouplingProblem, costs: np.ndarray, exact: ExactSolution, lam: float, kept: float
) -> tuple[np.ndarray, np.ndarray]:
    """Blend the λ = 0 potentials with those of the independent plan: the mean gradients."""
    source, target = problem.source, problem.target
    plan = exact.coupling.plan * (kept * lam)
    by_row = costs @ target.mass
    by_row += source.stiffness @ (plan @ (target.rows @ (target.mass @ target.rows)))
    by_column = source.mass @ costs
    by_column += target.stiffness @ (plan.T @ (source.rows @ (source.mass @ source.rows)))
    return (
        kept * exact.source_potential + (1 - kept) * (by_row - by_row @ source.mass),
        kept * exact.target_potential + (1 - kept) * by_column,
    )


def _to_panels(matrix: sparse.csr_array) -> np.ndarray:
    entries = matrix.tocoo()
    panels = aligned(-(-matrix.shape[1] // LANES), matrix.shape[0], LANES)
    panels[entries.col // LANES, entries.row, entries.col % LANES] = entries.data
    return panels


def _diagonal_blocks(matrix: sparse.csr_array) -> np.ndarray:
    entries = matrix.tocoo()
    inside = entries.row // LANES == entries.col // LANES
    blocks = aligned(matrix.shape[0], LANES)
    blocks[entries.row[inside], entries.col[inside] % LANES] = entries.data[inside]
    return blocks.reshape(-1, LANES, LANES)


def _half(rows: sparse.csr_array, stiffness: sparse.csr_array) -> Half:
    count = rows.shape[0]
    return Half(
        for_kernel(rows),
        for_kernel(stiffness),
        potential=np.zeros(count),
        penalty=np.zeros(count, np.float32),
        excess=np.zeros(count),
    )

"""A search for even lists in few fits of the model: a secant method that starts from a guess.

The guess says how the cells move with the parameters, up to unknown gains. Each fit corrects the
gains, then the Jacobian that is left (as in Broyden's method), and the next point is the best one
of the corrected guess within a trust region.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from scipy.optimize import least_squares

from fairviz.cancel import checkpoint
from fairviz.criteria.tally import FEWEST_DUE, Tally, with_totals

# A cell is pushed only until it is this near to 1, on the log scale: further costs accuracy.
_NEAR = -np.log(0.93)
_STEP_COST = 0.04
# Where not every cell can be evened, that must not be tried at the cost of a group's exposure.
_EXPOSURE_WEIGHT = 3.0
_LEAST_RADIUS, _MOST_RADIUS = 0.1, 2.0
# A search whose radius shrinks to the first has met a jump, and starts afresh with the second.
_STUCK_RADIUS, _FRESH_RADIUS = 0.15, 0.5
# Lists jump as weights change, and far points say little about the slope at the best one.
_NOISE, _CURVATURE = 0.003, 0.05
_TRUST_IN_GAINS = 0.05


class _LogScale:
    """Places as about the log of their ratio to those due, padded so that 0 has a log."""

    def __init__(self, due: np.ndarray) -> None:
        self.due, self.pad = due, 2 + 0.05 * due
        self._stretch = 1 + self.pad / np.maximum(due, FEWEST_DUE)

    def errors(self, places: np.ndarray) -> np.ndarray:
        return np.asarray(self._stretch * np.log((places + self.pad) / (self.due + self.pad)))

    def places(self, errors: np.ndarray) -> np.ndarray:
        padded = (self.due + self.pad) * np.exp(np.minimum(errors / self._stretch, 50))
        return np.asarray(np.maximum(padded - self.pad, 0))


@dataclass(eq=False)
class Search:
    """`guess` gives (features, groups, groups) terms whose sum, times `gains`, moves log cells.

    Attributes:
        low, high: The parameters' bounds.
    """

    guess: Callable[[np.ndarray], np.ndarray]
    gains: np.ndarray
    low: np.ndarray
    high: np.ndarray
    _points: list[np.ndarray] = field(default_factory=list)
    _errors: list[np.ndarray] = field(default_factory=list)
    _radius: float = 1.0

    def next_point(self, point: np.ndarray, lists: Tally) -> np.ndarray:
        """Where to look next, given the lists at `point`."""
        given, due = lists.given, lists.due
        if len(self._points) > 2 and self._radius <= _STUCK_RADIUS:
            self._points, self._errors, self._radius = [], [], _FRESH_RADIUS
        cells, exposures = _LogScale(due), _LogScale(due.sum(axis=0))
        sides = _LogScale(np.array([due.sum() - due.trace(), due.trace()]))
        self._points.append(point)
        self._errors.append(cells.errors(given))
        # Cells that are too small to judge count for little.
        weight = np.minimum(with_totals(due) / FEWEST_DUE, 1) ** 8 + 0.02 * (with_totals(due) > 0)
        weight[-1] *= _EXPOSURE_WEIGHT

        def excess(errors: np.ndarray) -> np.ndarray:
            checkpoint()
            places = cells.places(errors)
            errors = np.vstack([errors, exposures.errors(places.sum(axis=0))])
            # Two even cells can differ by a fifth, so the DI is pushed as well.
            across, within = sides.errors(np.array([places.sum() - places.trace(), places.trace()]))
            log_di = (across - within) * (due.trace() > 0)
            beyond = weight * (errors - np.clip(errors, -_NEAR, _NEAR))
            return np.append(beyond, log_di - np.clip(log_di, -_NEAR, _NEAR))

        losses = [float(np.linalg.norm(excess(errors))) for errors in self._errors]
        best = int(np.argmin(losses))
        centre = self._points[best]
        if best < len(losses) - 1:
            self._radius = max(np.abs(point - centre).max() / 2, _LEAST_RADIUS)
        elif best:
            self._radius = min(1.5 * self._radius, _MOST_RADIUS)
        predict, cost = (
            self._model(best, weight[:-1], given + cells.pad),
            _STEP_COST * min(1, 3 * losses[best]),
        )
        step = least_squares(
            lambda step: np.concatenate([excess(predict(step)), cost * step]),
            np.zeros(len(point)),
            bounds=(
                np.clip(self.low - centre, -self._radius, -1e-6),
                np.clip(self.high - centre, 1e-6, self._radius),
            ),
            method="dogbox",
            max_nfev=15,
        ).x
        return np.asarray(np.clip(centre + step, self.low, self.high))

    def _model(
        self, best: int, weight: np.ndarray, places: np.ndarray
    ) -> Callable[[np.ndarray], np.ndarray]:
        """The log cells after a step from the best point, as far as can be told."""
        centre, errors = self._points[best], self._errors[best]
        shares, at_centre = places / places.sum(axis=1, keepdims=True), self.guess(centre)

        def moved(step: np.ndarray) -> np.ndarray:
            # A list has so many places, so what one group gains in it the others lose.
            terms = self.guess(centre + step) - at_centre
            return np.asarray(terms - (terms * shares).sum(axis=-1, keepdims=True))

        steps, changes = np.array(self._points) - centre, np.array(self._errors) - errors
        terms, lengths = np.array([moved(step) for step in steps]), (steps**2).sum(axis=1)
        noise = _NOISE + _CURVATURE * lengths**2
        gains = self._fitted_gains(terms, changes, weight**2 / (noise + lengths)[:, None, None])
        left = changes - (terms * gains).sum(axis=1)
        slopes = np.linalg.solve(steps @ steps.T + np.diag(noise), steps)
        return lambda step: (
            errors + (moved(step) * gains).sum(axis=0) + np.tensordot(slopes @ step, left, 1)
        )

    def _fitted_gains(self, terms: np.ndarray, changes: np.ndarray, say: np.ndarray) -> np.ndarray:
        """By ridge regression: first for all cells, then for each shown group near those."""

        def ridge(prior: np.ndarray, shown: slice) -> np.ndarray:
            x, y, w = terms[..., shown], changes[..., shown], say[..., shown]
            gram = np.einsum("pfab,pgab,pab->fg", x, x, w) + _TRUST_IN_GAINS * np.eye(len(prior))
            gains = np.linalg.solve(
                gram, np.einsum("pfab,pab->f", x, y * w) + _TRUST_IN_GAINS * prior
            )
            return np.asarray(np.maximum(gains, 0.1 * self.gains))

        shared = ridge(self.gains, slice(None))
        by_group = [ridge(shared, slice(group, group + 1)) for group in range(terms.shape[-1])]
        return np.transpose(by_group)[:, None, :]

"""Taking back as much of a change as leaves the lists even, since all of it costs accuracy."""

from collections.abc import Callable

import numpy as np

from fairviz.criteria.tally import EVEN

_FIRST_SHARE = 0.75
# The least ratio that is aimed at: a little inside the goal, as lists do not move smoothly.
_EDGE = 0.915
# A smaller part of the change is not worth a fit of the model.
_LEAST_GAIN = 0.04


def least_share(ratios_at: Callable[[float], np.ndarray], whole: np.ndarray, tries: int) -> float:
    """The least share of a change that was tried and keeps every ratio even, as `whole` does.

    Each try follows the line through two earlier ones to where the first ratio meets the edge.
    """
    good, bad, share = (1.0, whole), None, _FIRST_SHARE
    for _ in range(tries):
        latest = (share, ratios := ratios_at(share))
        if ((EVEN[0] <= ratios) & (ratios <= EVEN[1])).all():
            good, other = latest, bad or good
        else:
            other = bad = latest
        rise = (other[1] - good[1]) / (good[0] - other[0])
        room = np.where(rise > 0, 1 / _EDGE - good[1], good[1] - _EDGE)
        steps = np.divide(room, abs(rise), out=np.ones_like(room), where=rise != 0)
        step = min(float(steps.min()), 0.8 * (good[0] - bad[0]) if bad else good[0] / 2)
        if step < _LEAST_GAIN * good[0]:
            break
        share = good[0] - step
    return good[0]

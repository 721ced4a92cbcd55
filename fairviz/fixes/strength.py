"""The automatic strength: the least at which the repair brings the lists to parity."""

from collections.abc import Callable
from itertools import pairwise
from math import log

from fairviz.criteria.distance import Distance
from fairviz.criteria.tally import EVEN, is_even
from fairviz.criteria.values import Undefined
from fairviz.fixes.fix import TrainingGraph
from fairviz.fixes.links import repaired_weights

# DI can rise and fall again, so the first crossing is looked for from below.
_STEPS = (0.25, 0.5, 0.75, 1.0)
_NEAR = 0.015
_MOST_REFINEMENTS = 5
# Predictors that follow paths overshoot early, so the first steps are short.
_ITEM_STEPS = (0.0, 0.1, 0.25, 0.5, 0.75, 1.0)
_HALVINGS = 3
_SHARES = (1.0, 0.75, 0.5)


def automatic_strength(graph: TrainingGraph, lam: float) -> tuple[float, bool]:
    """The strength, and whether it reaches parity. Only the training graph's lists are used."""
    if graph.kind.has_items:
        return strength_for_items(graph, lam)
    matching = graph.matching(lam)

    def log_di(strength: float) -> float:
        di = graph.list_tally(
            repaired_weights(matching, graph.settings, strength, graph.kind)
        ).di_or_limit
        return log(min(max(di, 1e-3), 1e3))

    return first_crossing(log_di)


def strength_for_items(graph: TrainingGraph, lam: float) -> tuple[float, bool]:
    """That for chance, unless it overshoots the goal and a share of it does not."""
    strength, is_chance = strength_for_chance(graph, lam)

    def reaches_goal(at: float) -> bool:
        weights = repaired_weights(graph.matching(lam), graph.settings, at, graph.kind)
        if not graph.list_tally(weights).is_even():
            return False
        overlap = graph.list_distance(weights).overlap if at < strength else 1.0
        return not isinstance(overlap, Undefined) and is_even(overlap)

    for share in _SHARES if strength and graph.graph.item_groups else ():
        if reaches_goal(milder := round(strength * share, 3)):
            return milder, is_chance or milder < strength
    return strength, is_chance


def strength_for_chance(graph: TrainingGraph, lam: float) -> tuple[float, bool]:
    """The least at which the groups' lists of items differ as random groups' do, and whether any
    does. If none does, it is the least that comes, within noise, as near as any that was tried."""
    matching = graph.matching(lam)
    tried: dict[float, Distance] = {}

    def is_near(strength: float) -> bool:
        weights = repaired_weights(matching, graph.settings, strength, graph.kind)
        tried[strength] = graph.list_distance(weights)
        return tried[strength].above_chance <= tried[strength].spread

    if is_near(0.0) or tried[0.0].is_chance:
        return 0.0, True
    for low, high in pairwise(_ITEM_STEPS):
        if is_near(high):
            for _ in range(_HALVINGS):
                middle = round((low + high) / 2, 3)
                low, high = (low, middle) if is_near(middle) else (middle, high)
            return high, True
    best = min(tried.values(), key=lambda distance: distance.above_chance)
    strength = min(
        at
        for at, distance in tried.items()
        if distance.above_chance <= best.above_chance + best.spread / 2
        and distance.is_chance == best.is_chance
    )
    return strength, best.is_chance


def first_crossing(rising: Callable[[float], float]) -> tuple[float, bool]:
    """Where from 0 to 1 the function first reaches 0, and whether it does; if not, 1.

    It is the logarithm of a ratio. Where it jumps past all even ratios, the nearest does not count.
    """
    low, below = 0.0, rising(0.0)
    if below >= -_NEAR:
        return 0.0, True
    for high in _STEPS:
        if (above := rising(high)) >= -_NEAR:
            break
        low, below = high, above
    else:
        return 1.0, False
    best = min((abs(above), high), (abs(below), low))
    for _ in range(_MOST_REFINEMENTS):
        if best[0] <= _NEAR:
            break
        # Lists jump as weights change, so each guess keeps away from the bracket's ends.
        share = min(max(below / (below - above), 0.15), 0.85)
        guess = round(low + share * (high - low), 3)
        value = rising(guess)
        best = min(best, (abs(value), guess))
        if value < 0:
            low, below = guess, value
        else:
            high, above = guess, value
    return best[1], best[0] <= -log(EVEN[0])

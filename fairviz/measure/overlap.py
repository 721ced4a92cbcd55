"""How much of their suggestions groups of people have in common, beside what random groups have.

The distance between two samples of lists is above 0 even if nothing but chance parts them, and a
bootstrap adds that noise once more. So the figure is set against shuffled groups of the same sizes,
and only its spread comes from leaving out people. The interval is for the value that the figure
has on average, over samples of as many people.
"""

from dataclasses import dataclass

import numpy as np

from fairviz.criteria.distance import ONE_GROUP, Distance, shuffled_distances
from fairviz.criteria.permutation import SHUFFLES, stands_out
from fairviz.criteria.values import Undefined
from fairviz.measure.intervals import Estimate
from fairviz.measure.jackknife import FEWEST_NODES, TOO_FEW, UNTOLD, Gap, Spread, excludes_one


@dataclass(frozen=True)
class Overlap(Gap):
    """The ratio is `distance.overlap`."""

    distance: Distance | None = None
    above_chance: Estimate = UNTOLD


_NO_OVERLAP = Overlap(Estimate(None, None, None, ONE_GROUP.reason))


def _overlap(distance: Distance, effects: np.ndarray | None, comparisons: int | None) -> Overlap:
    """`effects` is None for too few people, and `comparisons` unless the distance stands out."""
    mean, above = distance.overlap, distance.above_chance
    if isinstance(mean, Undefined):
        return Overlap(Estimate(None, None, None, mean.reason), distance=distance)
    if effects is None:
        unsure = [Estimate(value, None, None, TOO_FEW) for value in (mean, above)]
        return Overlap(unsure[0], distance=distance, above_chance=unsure[1])

    def intervals(among: int) -> tuple[Estimate, Estimate]:
        error, multiple = Spread(effects).error(among)
        # Unanimous people show no variance, yet one more could differ.
        ends = above + np.array([-1, 1]) * multiple * max(error, 1 / len(effects))
        high, low = np.clip(1 - ends / (1 - distance.chance), 0, 1).tolist()
        return Estimate(mean, low, high), Estimate(above, *ends.tolist())

    (ratio, above_chance), wide = intervals(1), intervals(comparisons or 1)[0]
    return Overlap(
        ratio, wide if comparisons and excludes_one(wide) else None, distance, above_chance
    )


def _effects(
    people: np.ndarray, items: np.ndarray, inside: np.ndarray, weights: np.ndarray | None
) -> np.ndarray:
    """How far a group's distance moves without each person, from each place's person and item.

    The distance is half the gap between two means: of +1 for an item that the group is shown more
    than the others are, and −1 for one that it is shown less.
    """
    each = np.ones(len(people)) if weights is None else weights
    own, rest = (np.bincount(items, side[people] * each) for side in (inside, ~inside))
    signs = np.bincount(people, np.sign(own * rest.sum() - rest * own.sum())[items] * each)
    lengths, effects = np.bincount(people, each), np.zeros(len(inside))
    for side, half in ((inside, 0.5), (~inside, -0.5)):
        places = lengths[side].sum()
        residuals = signs[side] - lengths[side] * signs[side].sum() / max(places, 1)
        effects[side] = half * residuals / np.maximum(places - lengths[side], 1)
    return effects


def overlaps(
    pairs: np.ndarray,
    part: np.ndarray,
    level: float,
    strata: np.ndarray | None = None,
    count: int = SHUFFLES,
    weights: np.ndarray | None = None,
) -> tuple[Overlap, dict[int, Overlap]]:
    """Overall, and of each part that has lists, from rows of a person and an item.

    With `strata`, the random groups keep each group's mix of those, and stratum −1 is left out.
    Without them, the rows may have `weights`.
    """
    pairs = pairs if strata is None else pairs[strata[pairs[:, 0]] >= 0]
    distances = shuffled_distances(pairs, part, strata=strata, count=count, weights=weights)
    if distances is None:
        return _NO_OVERLAP, {}
    people, rows = np.unique(pairs[:, 0], return_inverse=True)
    sizes = np.bincount(part[people])
    others = len(people) - sizes
    is_large = np.append(others.min(), np.minimum(sizes, others)) >= FEWEST_NODES
    is_clear = stands_out(distances * is_large, level, is_two_sided=False)
    effects = np.array(
        [_effects(rows, pairs[:, 1], part[people] == at, weights) for at in range(len(sizes))]
    )
    effects = np.vstack([sizes @ effects / len(people), effects])
    # Two groups are at one distance from each other, which is a single comparison.
    among = int(is_large[1:].sum()) if np.count_nonzero(sizes) > 2 else 1
    overall, *by_part = (
        _overlap(
            Distance.of(distances[:, at]),
            effects[at] if is_large[at] else None,
            (among if at else 1) if is_clear[at] else None,
        )
        for at in range(len(sizes) + 1)
    )
    return overall, {at: one for at, one in enumerate(by_part) if sizes[at]}

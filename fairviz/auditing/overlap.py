"""How much of their suggestions groups of people have in common, beside what random groups have.

The distance between two samples of lists is above 0 even if nothing but chance parts them, and a
bootstrap adds that noise once more. So the figure is set against shuffled groups of the same sizes,
and only its spread comes from leaving out people. The interval is for the value that the figure
has on average, over samples of as many people.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fairviz.auditing.means import UNTOLD, bar, between_fits, mean_of, shuffled
from fairviz.auditing.resampling import FEWEST_NODES, Spread
from fairviz.evaluation.distance import group_distances
from fairviz.evaluation.intervals import Estimate

# Where even random groups have less in common, nearly everybody is shown items of their own.
_LEAST_IN_COMMON = 0.02


@dataclass(frozen=True)
class Overlap:
    """`ratio` is (1 − distance) / (1 − chance), and at most 1.

    `sure` has the interval that holds for all groups at once, and is None unless the distance
    stands out from the shuffles.
    """

    distance: float | None = None
    chance: float | None = None
    above_chance: Estimate = UNTOLD
    ratio: Estimate = UNTOLD
    sure: Estimate | None = None


def _overlap(distances: np.ndarray, nodes: np.ndarray, is_sure: bool, among: int) -> Overlap:
    """`distances` are (shuffles, fits), the real groups first; `nodes` are the people's effects."""
    observed, chance = float(distances[0].mean()), float(distances[1:].mean())
    if 1 - chance < _LEAST_IN_COMMON:
        return Overlap(observed, chance)
    spread, above = (
        Spread(nodes, between_fits(distances[0] - distances[1:].mean(0))),
        observed - chance,
    )

    def ends(comparisons: int) -> tuple[float, float, float]:
        error, multiple = spread.error(comparisons)
        # Unanimous people show no variance, yet one more could differ.
        margin = multiple * max(error, 1 / len(nodes))
        return above, above - margin, above + margin

    def ratio(comparisons: int) -> Estimate:
        mean, high, low = np.clip(1 - np.array(ends(comparisons)) / (1 - chance), 0, 1).tolist()
        return Estimate(mean, low, high)

    return Overlap(
        observed, chance, Estimate(*ends(1)), ratio(1), ratio(among) if is_sure else None
    )


def _effects(lists: Sequence[np.ndarray], inside: np.ndarray) -> np.ndarray:
    """How far a group's distance moves without each person.

    The distance is half the gap between two means: of +1 for an item that the group is shown more
    than the others are, and −1 for one that it is shown less.
    """
    signs, lengths = np.zeros((2, len(lists), len(inside)))
    for at, (owners, items) in enumerate(pairs.T for pairs in lists):
        own, rest = (np.bincount(items, side[owners]) for side in (inside, ~inside))
        sign = np.sign(own * rest.sum() - rest * own.sum())
        signs[at] = np.bincount(owners, sign[items], len(inside))
        lengths[at] = np.bincount(owners, minlength=len(inside))
    one, other = (mean_of(signs, lengths, side).spread.nodes for side in (inside, ~inside))
    return np.asarray((one - other) / 2)


def overlaps(
    lists: Sequence[np.ndarray], part: np.ndarray, count: int, strata: np.ndarray | None = None
) -> tuple[Overlap, list[Overlap]]:
    """Overall, and of each part with everyone else, from each fit's rows of a person and an item.

    With `strata`, the random groups keep each group's mix of those. People in stratum −1 are left
    out.
    """
    strata = np.zeros(len(part), dtype=int) if strata is None else strata
    lists = [kept for pairs in lists if len(kept := pairs[strata[pairs[:, 0]] >= 0])]
    people = np.unique(np.concatenate([pairs[:, 0] for pairs in lists] or [part[:0]]))
    part, sizes = part[people], np.bincount(part[people], minlength=count)
    if np.count_nonzero(sizes) < 2:
        return Overlap(), [Overlap()] * count
    lists = [
        np.column_stack([np.searchsorted(people, owners), np.unique(items, return_inverse=True)[1]])
        for owners, items in (pairs.T for pairs in lists)
    ]

    served = [np.unique(pairs[:, 0]) for pairs in lists]

    def distances(dealt: np.ndarray) -> Iterator[np.ndarray]:
        for pairs, owners in zip(lists, served, strict=True):
            each = np.nan_to_num(group_distances(pairs[:, 1], dealt[pairs[:, 0]], count))
            yield np.append(each[dealt[owners]].mean(), each)

    found = np.array([list(distances(dealt)) for dealt in shuffled(part, strata[people])])
    others = len(people) - sizes
    is_told = np.append(others.min(), np.minimum(sizes, others)) >= FEWEST_NODES
    means = found.mean(axis=1)
    scores = is_told * (means - means.mean(axis=0)) / np.maximum(means.std(axis=0), 1e-6)
    is_sure = scores[0] > bar(scores[1:].max(axis=1))
    effects = np.array([_effects(lists, part == at) for at in range(count)])
    effects = np.vstack([sizes @ effects / len(people), effects])
    # Two groups are at one distance from each other, which is a single comparison.
    among = int(is_told[1:].sum()) if count > 2 else 1
    overall, *by_part = (
        _overlap(found[:, :, at], effects[at], bool(is_sure[at]), among if at else 1)
        if is_told[at]
        else Overlap()
        for at in range(count + 1)
    )
    return overall, by_part

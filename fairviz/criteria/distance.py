"""Whether groups of people are shown the same items, beside what chance alone would give."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from fairviz.criteria.permutation import SHUFFLES, shuffles
from fairviz.criteria.values import Undefined, Value

ONE_GROUP = Undefined("only one group has lists")
NOTHING_SHARED = Undefined("hardly any item is shown to several people")
# Enough for the mean and the spread of chance, where no test rests on them.
_QUICK_SHUFFLES = 200
# One-sided: under shuffled groups, one distance in twenty lies this many spreads above the mean.
_WITHIN_CHANCE = 1.645
_LEAST_IN_COMMON = 0.02


@dataclass(frozen=True)
class Distance:
    """A total variation distance, and its mean and standard deviation under shuffled groups."""

    observed: float
    chance: float
    spread: float

    @classmethod
    def of(cls, shuffled: np.ndarray) -> "Distance":
        """From a column of `shuffled_distances`."""
        return cls(float(shuffled[0]), float(shuffled[1:].mean()), float(shuffled[1:].std()))

    @property
    def above_chance(self) -> float:
        return self.observed - self.chance

    @property
    def overlap(self) -> Value:
        """What the groups' lists have in common, over what random groups' have; at most 1."""
        if 1 - self.chance < _LEAST_IN_COMMON:
            return NOTHING_SHARED
        return min((1 - self.observed) / (1 - self.chance), 1.0)

    @property
    def margin(self) -> float:
        """How far above their mean the distances of shuffled groups still commonly lie."""
        return _WITHIN_CHANCE * self.spread

    @property
    def is_chance(self) -> bool:
        return self.above_chance <= self.margin + 1e-12


@dataclass(frozen=True)
class Distances:
    """Each group's from all other people, or None if it has no list, and their mean by size."""

    overall: Distance
    by_group: tuple[Distance | None, ...]

    @property
    def groups_apart(self) -> int:
        """How many groups lie beyond chance. Of shuffled groups, any does one time in twenty."""
        with_lists = [one for one in self.by_group if one]
        spreads = NormalDist().inv_cdf(1 - 0.05 / len(with_lists))
        return sum(one.above_chance > spreads * one.spread + 1e-12 for one in with_lists)


def _group_distances(
    items: np.ndarray, groups: np.ndarray, count: int, width: int, weights: np.ndarray | None
) -> np.ndarray:
    """The share of each group's places that would have to hold another item for them to be spread
    as everybody else's are, from each place's item and its owner's group."""
    own = np.bincount(groups * width + items, weights, count * width).reshape(-1, width)
    rest = own.sum(axis=0) - own
    own_places, rest_places = own.sum(axis=1, keepdims=True), rest.sum(axis=1, keepdims=True)
    gaps = np.abs(own * rest_places - rest * own_places).sum(axis=1)
    return np.asarray(gaps / np.maximum(2 * own_places * rest_places, 1e-300)[:, 0])


def shuffled_distances(
    pairs: np.ndarray,
    membership: np.ndarray,
    *,
    strata: np.ndarray | None = None,
    seed: int = 0,
    count: int = SHUFFLES,
    weights: np.ndarray | None = None,
) -> np.ndarray | None:
    """A row for each of `shuffles`: the mean distance by size, and then each group's.

    `pairs` are rows of a person and an item. Whole lists are shuffled, as their places go together.
    The result is None unless two groups have lists.
    """
    people, rows = np.unique(pairs[:, 0], return_inverse=True)
    groups = membership[people]
    sizes = np.bincount(groups)
    if np.count_nonzero(sizes) < 2:
        return None
    shown, items = np.unique(pairs[:, 1], return_inverse=True)
    dealt = shuffles(
        groups, None if strata is None else strata[people], seed=[seed, 3], count=count
    )
    by_group = np.array(
        [_group_distances(items, g[rows], len(sizes), len(shown), weights) for g in dealt]
    )
    return np.column_stack([by_group @ sizes / sizes.sum(), by_group])


def list_distances(pairs: np.ndarray, membership: np.ndarray, seed: int) -> Distances | None:
    """Quickly, for a split or a step of a search."""
    distances = shuffled_distances(pairs, membership, seed=seed, count=_QUICK_SHUFFLES)
    if distances is None:
        return None
    overall, *by_group = map(Distance.of, distances.T)
    has_lists = np.bincount(membership[pairs[:, 0]]) > 0
    return Distances(
        overall, tuple(d if has else None for d, has in zip(by_group, has_lists, strict=True))
    )

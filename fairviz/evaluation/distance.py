"""Whether groups of people are shown the same items, beside what chance alone would give."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from fairviz.evaluation.values import Undefined
from fairviz.prediction.lists import Lists

SHUFFLES = 200
ONE_GROUP = Undefined("only one group has lists")
# One-sided: under shuffled groups, one distance in twenty lies this many spreads above the mean.
_WITHIN_CHANCE = 1.645


@dataclass(frozen=True)
class Distance:
    """A total variation distance, and its mean and standard deviation under shuffled groups."""

    observed: float
    chance: float
    spread: float

    @property
    def above_chance(self) -> float:
        return self.observed - self.chance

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
        told = [one for one in self.by_group if one]
        spreads = NormalDist().inv_cdf(1 - 0.05 / len(told))
        return sum(one.above_chance > spreads * one.spread + 1e-12 for one in told)


def group_distances(items: np.ndarray, groups: np.ndarray, group_count: int) -> np.ndarray:
    """For each place's item and owner's group: the share of a group's places that would have to
    hold another item for them to be spread as everybody else's are. NaN if either has none."""
    width = int(items.max()) + 1
    own = np.bincount(groups * width + items, minlength=group_count * width).reshape(-1, width)
    rest = own.sum(axis=0) - own
    with np.errstate(invalid="ignore"):
        gaps = own / own.sum(axis=1, keepdims=True) - rest / rest.sum(axis=1, keepdims=True)
    return np.asarray(np.abs(gaps).sum(axis=1) / 2)


def list_distances(lists: Lists, membership: np.ndarray, seed: int) -> Distances | None:
    """None unless two groups have lists. Whole lists are shuffled, as their places go together."""
    has_places = lists.filled.any(axis=1)
    groups = membership[lists.owners[has_places]]
    sizes = np.bincount(groups)
    if np.count_nonzero(sizes) < 2:
        return None
    rows = np.nonzero(lists.filled[has_places])[0]
    items = np.unique(lists.nodes[lists.filled], return_inverse=True)[1]
    random = np.random.default_rng([seed, 3])
    labels = [groups, *(random.permutation(groups) for _ in range(SHUFFLES))]
    found = np.array([group_distances(items, one[rows], len(sizes)) for one in labels])

    def distance(values: np.ndarray) -> Distance:
        return Distance(float(values[0]), float(values[1:].mean()), float(values[1:].std()))

    return Distances(
        distance(np.nan_to_num(found) @ sizes / sizes.sum()),
        tuple(distance(found[:, group]) if size else None for group, size in enumerate(sizes)),
    )

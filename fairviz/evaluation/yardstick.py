"""What "even" means for each kind of graph: the figure that says so, and how it is judged."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from math import log
from typing import NamedTuple

from fairviz.evaluation.by_group import ByGroup
from fairviz.evaluation.catalogue import METRICS, headline
from fairviz.evaluation.intervals import Estimate
from fairviz.evaluation.parity import EVEN, distance, is_even
from fairviz.graph import Kind
from fairviz.wording import quoted

# The metrics of one graph under one fix, by name.
Stage = Mapping[str, Estimate]

# So that a DI of 0 has a logarithm.
_LEAST_DI = 1e-3
# Where chance alone moves the distance by more than this, being within chance says little.
_WIDEST_MARGIN = 0.1


class Ratio(NamedTuple):
    """How often lists of the group `source`, or all lists for None, show the group `target`."""

    source: str | None
    target: str
    mean: float
    is_surely_even: bool

    def __str__(self) -> str:
        lists = "the lists" if self.source is None else f"lists of {quoted(self.source)}"
        return f"{lists} show {quoted(self.target)} at {self.mean:.2f} times the overall rate"


def ratios(groups: ByGroup) -> list[Ratio]:
    """Each cell with enough data, and each group's exposure, which may have enough alone."""
    found: list[tuple[str | None, str, Estimate]] = [
        *((*cell, one) for cell, one in groups.cells.items()),
        *((None, name, one) for name, one in groups.exposure.items()),
    ]
    return [
        Ratio(source, target, one.mean, is_even(one.low or 0) and is_even(one.high or 0))
        for source, target, one in found
        if one.mean is not None
    ]


def worst_ratio(groups: ByGroup) -> Ratio | None:
    return max(ratios(groups), key=lambda ratio: distance(ratio.mean), default=None)


@dataclass(frozen=True)
class Judgement:
    """Whether some lists are even for every group; None if that cannot be told.

    Attributes:
        worst: The shortfall that decides, as a clause that may hold users' names.
        evenness: From 0 to 1, for ranking; None if nothing can be told.
        is_sure: Whether the intervals are even too, and not only the means.
    """

    is_even: bool | None = None
    worst: str | None = None
    evenness: float | None = None
    is_sure: bool = False


class Yardstick(ABC):
    """Pages and commands ask this, and never which kind of graph they have.

    Attributes:
        metric: The fairness figure.
        name: What a sentence calls it.
        tolerance: What `judge` asks for, in a sentence.
        is_ratio: Whether it is 1 when even and can err both ways, or 0 and can only be too high.
    """

    metric: str
    name: str
    tolerance: str
    is_ratio: bool

    @abstractmethod
    def even_range(self, stage: Stage) -> tuple[float, float]:
        """The values of the figure that count as even."""

    @abstractmethod
    def offset(self, value: float) -> float:
        """On a scale on which the ideal is 0, and equal steps are equally unfair."""

    @abstractmethod
    def is_further(self, value: float, other: float, stage: Stage) -> bool:
        """Whether `value` is noticeably less even than `other`."""

    @abstractmethod
    def is_vague(self, stage: Stage) -> bool:
        """Whether the figure is too uncertain to tell even from uneven."""

    @abstractmethod
    def leaves_a_group(self, stage: Stage, groups: ByGroup) -> bool:
        """Whether some group is not served evenly, whatever the figure over all says."""

    @abstractmethod
    def judge(self, stage: Stage, groups: ByGroup) -> Judgement: ...

    def is_even(self, stage: Stage) -> bool:
        """By the figure over all groups."""
        (low, high), value = self.even_range(stage), stage[self.metric].mean
        return value is not None and low <= value <= high

    def show(self, value: float | None) -> str:
        return "–" if value is None else METRICS[self.metric].show(value)


class _Parity(Yardstick):
    metric, name, is_ratio = "di_at_k", "DI", True
    tolerance = (
        "To meet the tolerance, each group's lists must show each group at "
        f"{EVEN[0]:g} to {EVEN[1]:.2f} times the overall rate."
    )

    def even_range(self, stage: Stage) -> tuple[float, float]:
        return EVEN

    def offset(self, value: float) -> float:
        return log(max(value, _LEAST_DI))

    def is_further(self, value: float, other: float, stage: Stage) -> bool:
        return distance(value) > 1.05 * distance(other)

    def is_vague(self, stage: Stage) -> bool:
        found = stage[self.metric]
        low, high = found.low or 0, found.high or 0
        is_wide = max(distance(low), distance(high)) > 1.5
        return low <= 1 <= high and (is_wide or not self.is_even(stage))

    def leaves_a_group(self, stage: Stage, groups: ByGroup) -> bool:
        return groups.is_even is False

    def judge(self, stage: Stage, groups: ByGroup) -> Judgement:
        if (worst := worst_ratio(groups)) is None:
            return Judgement()
        told = ratios(groups)
        # A large group's own cell is near 1 whatever the others get.
        if is_even(worst.mean) and all(one.source in (None, one.target) for one in told):
            return Judgement(worst=str(worst))
        is_sure = all(one.is_surely_even for one in told)
        return Judgement(is_even(worst.mean), str(worst), 1 / distance(worst.mean), is_sure)


class _Chance(Yardstick):
    metric, name, is_ratio = "distance_above_chance", "distance above chance", False
    tolerance = (
        "To meet the tolerance, the groups' suggestions must differ no more than those of groups "
        "drawn at random do in 19 cases out of 20."
    )

    def even_range(self, stage: Stage) -> tuple[float, float]:
        # Lists that are closer than chance treat nobody worse.
        return -1.0, (stage["chance_margin"].mean or 0.0) + 1e-12

    def offset(self, value: float) -> float:
        return value

    def is_further(self, value: float, other: float, stage: Stage) -> bool:
        return value - other > max(self.even_range(stage)[1] / 2, 0.05 * other)

    def is_vague(self, stage: Stage) -> bool:
        found, margin = stage[self.metric], self.even_range(stage)[1]
        if self.is_even(stage):
            return max(margin, found.high or 0) > _WIDEST_MARGIN
        return (found.low or 0) <= 0

    def leaves_a_group(self, stage: Stage, groups: ByGroup) -> bool:
        return "groups_apart" in stage and (stage["groups_apart"].mean or 0) > 0.5

    def judge(self, stage: Stage, groups: ByGroup) -> Judgement:
        found, margin = stage[self.metric], self.even_range(stage)[1]
        if found.mean is None:
            return Judgement()
        value, lists = found.mean, "the groups' suggestions"
        worst = (
            f"{lists} have a distance above chance of {self.show(value)}, and up to "
            f"{self.show(margin)} counts as even"
        )
        is_left = self.leaves_a_group(stage, groups)
        if is_left and self.is_even(stage):
            by_group = groups.distance_above_chance.items()
            value, name = max((one.mean, name) for name, one in by_group if one.mean is not None)
            worst = (
                f"{lists} are even overall but not for each group, and those of {quoted(name)} "
                f"have a distance above chance of {self.show(value)}"
            )
        is_met = self.is_even(stage) and not is_left
        if is_met and margin > _WIDEST_MARGIN:
            return Judgement(worst=worst)
        return Judgement(is_met, worst, 1 - max(value, 0), (found.high or 0) <= margin)


PARITY, CHANCE = _Parity(), _Chance()
_BY_METRIC = {one.metric: one for one in (PARITY, CHANCE)}


def yardstick_for(kind: Kind) -> Yardstick:
    return _BY_METRIC[headline(kind)[0]]


def yardstick_of(stage: Stage) -> Yardstick:
    """That of the graph on which these figures were measured."""
    return next(one for metric, one in _BY_METRIC.items() if metric in stage)

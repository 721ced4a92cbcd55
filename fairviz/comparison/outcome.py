"""What was measured of one method, and whether that meets the tolerance."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, cast

from fairviz.comparison.methods import Method
from fairviz.evaluation.by_group import ByGroup
from fairviz.evaluation.intervals import Estimate, estimate
from fairviz.evaluation.parity import distance, is_even
from fairviz.pipeline.cautions import MOST_BY_LOT, Caution
from fairviz.wording import quoted

# What stands for each kind of caution in a table's row.
_TAGS = {
    "overshoot": "overshoots",
    "worse": "less fair than no fix",
    "exposure": "costs a group its exposure",
    "lots": "rests on lots",
    "unreached": "missed its aim in training",
    "blind spot": "paper's DI misleads",
    "predictor": "another predictor finds more",
    "popularity": "not clearly above popularity",
}


class Ratio(NamedTuple):
    """How often lists of the group `source`, or all lists for None, show the group `target`."""

    source: str | None
    target: str
    mean: float
    is_surely_even: bool

    def __str__(self) -> str:
        lists = "the lists" if self.source is None else f"lists of {quoted(self.source)}"
        return f"{lists} show {quoted(self.target)} at {self.mean:.2f} times the overall rate"


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """One method's figures, or its `error`, or neither while it is unfinished.

    `recalls` has the recall on each split, if it is defined on all. `same_as` is a chosen method
    that these settings make it identical to.
    """

    method: Method
    metrics: dict[str, Estimate] | None = None
    groups: ByGroup | None = None
    recalls: tuple[float, ...] = ()
    cautions: tuple[Caution, ...] = ()
    error: str | None = None
    same_as: Method | None = None
    converged: bool = True
    approximate: bool = False

    @property
    def name(self) -> str:
        return self.method.name

    @property
    def title(self) -> str:
        return self.method.title

    @property
    def recall(self) -> float:
        return sum(self.recalls) / len(self.recalls)

    def lead_over(self, other: "Outcome") -> Estimate:
        """In recall, split by split: both were tested on the same links."""
        return estimate([a - b for a, b in zip(self.recalls, other.recalls, strict=True)])

    def is_clearly_ahead_of(self, other: "Outcome") -> bool:
        return len(self.recalls) > 1 and cast(float, self.lead_over(other).low) > 0

    @cached_property
    def ratios(self) -> list[Ratio]:
        """Each cell with enough data, and each group's exposure, which may have enough alone."""
        if self.groups is None:
            return []
        found: list[tuple[str | None, str, Estimate]] = [
            *((*cell, one) for cell, one in self.groups.cells.items()),
            *((None, name, one) for name, one in self.groups.exposure.items()),
        ]
        return [
            Ratio(source, target, one.mean, is_even(one.low or 0) and is_even(one.high or 0))
            for source, target, one in found
            if one.mean is not None
        ]

    @property
    def worst(self) -> Ratio | None:
        return max(self.ratios, key=lambda ratio: distance(ratio.mean), default=None)

    @property
    def meets_tolerance(self) -> bool | None:
        """None if that cannot be told. A large group's own cell is near 1 whatever others get."""
        if self.worst is not None and not is_even(self.worst.mean):
            return False
        return any(ratio.source not in (None, ratio.target) for ratio in self.ratios) or None

    @property
    def evenness(self) -> float | None:
        """The worst ratio folded into 0 to 1, so that 2 counts as 0.5; None if it says nothing."""
        if self.worst is None or self.meets_tolerance is None:
            return None
        return 1 / distance(self.worst.mean)

    @property
    def share_by_lot(self) -> float:
        return (self.metrics["filled_by_lot"].mean or 0.0) if self.metrics else 0.0

    @property
    def rests_on_lots(self) -> bool:
        return self.share_by_lot > MOST_BY_LOT

    @property
    def warnings(self) -> list[str]:
        """The cautions in a few words each."""
        kinds = (caution.kind.partition(":")[0] for caution in self.cautions)
        return [_TAGS.get(kind, kind) for kind in kinds]

    @property
    def flags(self) -> list[str]:
        flags = {"not converged": not self.converged, "approximate": self.approximate}
        twin = [f"same as {self.same_as.title}"] if self.same_as else []
        return [flag for flag, raised in flags.items() if raised] + twin

    def to_dict(self) -> dict[str, Any]:
        return {
            "title": self.method.former_title or self.title,
            "predictor": self.method.predictor,
            "fix": self.method.fix,
            "groups_needed": self.method.groups_needed,
            "metrics": {name: one.to_dict() for name, one in (self.metrics or {}).items()} or None,
            "by_group": self.groups and self.groups.to_dict(),
            "meets_tolerance": self.meets_tolerance,
            "cautions": [caution.text for caution in self.cautions],
            "converged": self.converged,
            "approximate": self.approximate,
            "same_as": self.same_as and self.same_as.name,
            "error": self.error,
        }

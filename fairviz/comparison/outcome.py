"""What was measured of one method, and whether that meets the tolerance."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, cast

from fairviz.comparison.methods import Method
from fairviz.evaluation.by_group import ByGroup
from fairviz.evaluation.intervals import Estimate, estimate
from fairviz.evaluation.yardstick import PARITY, Judgement, Ratio, Yardstick, worst_ratio
from fairviz.pipeline.cautions import MOST_BY_LOT, Caution

# What stands for each kind of caution in a table's row.
_TAGS = {
    "overshoot": "overshoots",
    "worse": "less fair than no fix",
    "exposure": "costs a group its exposure",
    "served": "one group pays most",
    "lots": "rests on lots",
    "unreached": "missed its aim in training",
    "blind spot": "paper's DI misleads",
    "predictor": "another predictor finds more",
    "popularity": "not clearly above popularity",
}


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """One method's figures, or its `error`, or neither while it is unfinished.

    `recalls` has the recall on each split, if it is defined on all. `same_as` is a chosen method
    that these settings make it identical to.
    """

    method: Method
    yardstick: Yardstick = PARITY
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
    def judgement(self) -> Judgement:
        if self.metrics is None or self.groups is None:
            return Judgement()
        return self.yardstick.judge(self.metrics, self.groups)

    @property
    def worst(self) -> Ratio | None:
        """The least even cell or exposure. In a two-mode graph these are of the items' groups."""
        return worst_ratio(self.groups) if self.groups else None

    @property
    def meets_tolerance(self) -> bool | None:
        return self.judgement.is_even

    @property
    def evenness(self) -> float | None:
        return self.judgement.evenness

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

"""What was measured of one method."""

from dataclasses import dataclass
from typing import Any, cast

from fairviz.criteria.tally import unevenness
from fairviz.criteria.values import Jackknifed
from fairviz.features.compare.methods import REFERENCE, Method
from fairviz.measure.judge import MOST_BY_LOT, Verdict
from fairviz.measure.served import Served
from fairviz.run.cautions import Caution
from fairviz.run.measurement import Measurement

# What stands for each kind of caution in a table's row.
_TAGS = {
    "overshoot": "overshoots",
    "worse": "less fair than no fix",
    "exposure": "costs a group its exposure",
    "served": "one group pays most",
    "band": "a band is outside",
    "load": "raises the greatest load",
    "lots": "rests on lots",
    "no choice": "lists hold most candidates",
    "unreached": "fell short",
    "blind spot": "paper's DI misleads",
    "predictor": "another predictor finds more",
    "popularity": "not clearly above popularity",
    "rules": "the rules narrow the lists",
    "proxy": "a feature reveals a group",
    "unread": "reads no features",
}


@dataclass(frozen=True, kw_only=True)
class Row:
    """One method's `measurement`, or its `error`, or neither while it is unfinished.

    `same_as` is a chosen method that these settings make it identical to.
    """

    method: Method
    measurement: Measurement | None = None
    cautions: tuple[Caution, ...] = ()
    error: str | None = None
    same_as: Method | None = None

    @property
    def name(self) -> str:
        return self.method.name

    @property
    def title(self) -> str:
        return self.method.title

    @property
    def is_reference(self) -> bool:
        return self.method.model is REFERENCE.model and self.method.fixer.changes_nothing

    @property
    def measured(self) -> Measurement:
        """For a row that is known to have figures, as the properties below require too."""
        return cast(Measurement, self.measurement)

    @property
    def served(self) -> Served:
        return self.measured.served

    @property
    def verdict(self) -> Verdict:
        return self.served.verdict

    @property
    def is_ranked(self) -> bool:
        """Whether it has a recall, and is no other row's twin."""
        if self.measurement is None or self.same_as:
            return False
        return self.measurement.estimates["recall_at_k"].mean is not None

    @property
    def recall(self) -> float:
        return cast(float, self.measured.estimates["recall_at_k"].mean)

    @property
    def agreement(self) -> float | None:
        return self.served.estimates["agreement"].mean

    @property
    def has_intervals(self) -> bool:
        first, *others = self.measured.by_split("recall_at_k")
        return bool(others) or isinstance(first, Jackknifed)

    def is_clearly_ahead_of(self, other: "Row") -> bool:
        return self.has_intervals and (self.measured.lead_over(other.measured).low or 0) > 0

    @property
    def evenness(self) -> float | None:
        """From 0 to 1: the worst of the ratios that the goal weighs, or its reciprocal."""
        worst = self.served.worst_ratio
        return None if worst is None else 1 / unevenness(worst)

    @property
    def rests_on_lots(self) -> bool:
        return self.served.findings.share_by_lot > MOST_BY_LOT

    @property
    def meets_tolerance(self) -> bool | None:
        outcome = self.verdict.outcome if self.measurement else ""
        return {"within": True, "outside": False}.get(outcome)

    @property
    def converged(self) -> bool:
        return self.measurement is None or self.measurement.converged

    @property
    def approximate(self) -> bool:
        return self.measurement is not None and self.measurement.approximate

    def warnings(self, *, without: str = "") -> list[str]:
        """The cautions in a few words each, but for those of one kind."""
        return list(dict.fromkeys(_TAGS[one.kind] for one in self.cautions if one.kind != without))

    @property
    def flags(self) -> list[str]:
        flags = {"not converged": not self.converged, "approximate": self.approximate}
        twin = [f"same as {self.same_as.title}"] if self.same_as else []
        return [flag for flag, raised in flags.items() if raised] + twin

    def to_dict(self) -> dict[str, Any]:
        measured = self.measurement
        return {
            "title": self.method.former_title or self.title,
            "predictor": self.method.model.name,
            "fix": self.method.fixer.name,
            "groups_needed": self.method.groups_needed,
            "served": measured and measured.served.to_dict(),
            "metrics": measured
            and {name: one.to_dict() for name, one in measured.estimates.items()},
            "by_group": measured and measured.groups.to_dict(),
            "meets_tolerance": self.meets_tolerance,
            "cautions": [caution.text for caution in self.cautions],
            "converged": self.converged,
            "approximate": self.approximate,
            "same_as": self.same_as and self.same_as.name,
            "error": self.error,
        }

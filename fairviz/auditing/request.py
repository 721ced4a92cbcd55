"""What an auditor asks for, beside the graph and the settings."""

from dataclasses import dataclass, field
from math import inf

from fairviz.auditing.decision import Decision
from fairviz.errors import FairvizError
from fairviz.evaluation.intervals import Estimate
from fairviz.io.model_table import ModelFile

# What a recommendation may spare, by the name of its metric.
SPARED = {
    "recall": "real links found",
    "auc": "AUC",
    "consistency": "consistency",
    "links": "added links",
}
# The first page must fit one sheet.
LONGEST = {"title": 100, "author": 100, "purpose": 300}


@dataclass(frozen=True)
class Tolerance:
    """The range of DI that the auditor accepts, ends included."""

    low: float = 0.8
    high: float = 1.25

    def __post_init__(self) -> None:
        if not (0 <= self.low <= 1 <= self.high < inf and self.low < self.high):
            raise FairvizError(
                f"The tolerance is {self.low:g} to {self.high:g}. Give a lower end from 0 to 1 and "
                "a higher end from 1 up, such as 0.8 and 1.25."
            )

    def __str__(self) -> str:
        return f"{self.low:g} to {self.high:g}"

    def outcome(self, di: Estimate) -> str:
        """ "within" or "outside" if the whole interval is, and else "inconclusive"."""
        if di.low is None:
            return "inconclusive"
        high = inf if di.high is None else di.high
        if self.low <= di.low and high <= self.high:
            return "within"
        return "outside" if high < self.low or di.low > self.high else "inconclusive"


@dataclass(frozen=True)
class Goal:
    """DI from `di` to its reciprocal, at the least price in what is to be spared."""

    di: float = 0.9
    spare: str = "recall"

    def __post_init__(self) -> None:
        if not 0 < self.di < 1:
            raise FairvizError(f"The goal is {self.di:g}; give a DI between 0 and 1, such as 0.9.")
        if self.spare not in SPARED:
            raise FairvizError(f"Cannot spare {self.spare!r}; choose one of {', '.join(SPARED)}.")

    def is_met(self, di: float | None) -> bool:
        return di is not None and self.di <= di <= 1 / self.di

    @property
    def tolerance(self) -> Tolerance:
        return Tolerance(self.di, 1 / self.di)


@dataclass(frozen=True)
class Heading:
    """What the report is called, who made it, and what the audited system is for."""

    title: str = ""
    author: str = ""
    purpose: str = ""

    def __post_init__(self) -> None:
        for name, most in LONGEST.items():
            if not isinstance(text := getattr(self, name), str):
                raise FairvizError(f"The {name} is {text!r}; give text.")
            if len(text) > most:
                raise FairvizError(
                    f"The {name} has {len(text):,} characters. Shorten it to {most}, so that the "
                    "report's first page fits one sheet."
                )


@dataclass(frozen=True, kw_only=True)
class Request:
    """Without `model`, fairviz trains its own. `intersect` None chooses the columns."""

    model: ModelFile | None = None
    retrained: ModelFile | None = None
    decision: Decision = field(default_factory=Decision)
    tolerance: Tolerance = field(default_factory=Tolerance)
    intersect: tuple[str, ...] | None = None
    given: tuple[str, ...] = ()
    heading: Heading = field(default_factory=Heading)
    goal: Goal = field(default_factory=Goal)
    recommend: bool = True
    name_people: bool = False

    def command_words(self) -> list[str]:
        """The options of `fairviz audit` that ask for this."""
        words: list[str] = []
        if self.model is not None:
            words += [f"--{self.model.kind}", self.model.document.name]
            words += ["--retrained", self.retrained.document.name] if self.retrained else []
            words += self.model.options.command_words()
        decision, usual = self.decision, Request()
        for flag, value, default in (
            ("--rule", decision.rule, usual.decision.rule),
            ("--threshold", decision.threshold, usual.decision.threshold),
            ("--goal", self.goal.di, usual.goal.di),
            ("--spare", self.goal.spare, usual.goal.spare),
            *((f"--{name}", getattr(self.heading, name), "") for name in LONGEST),
        ):
            words += [flag, str(value)] if value != default else []
        if self.tolerance != usual.tolerance:
            words += ["--tolerance", str(self.tolerance.low), str(self.tolerance.high)]
        words += [word for column in self.intersect or () for word in ("--intersect", column)]
        words += [word for column in self.given for word in ("--given", column)]
        flags = {
            "--no-intersections": self.intersect == (),
            "--directed": decision.directed,
            "--no-recommendation": not self.recommend,
            "--name-people": self.name_people,
        }
        return words + [flag for flag, is_set in flags.items() if is_set]

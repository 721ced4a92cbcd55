"""What an auditor asks for, beside the graph and the settings."""

from dataclasses import dataclass, field

from fairviz.criteria.tally import GOAL
from fairviz.errors import FairvizError
from fairviz.features.audit.baseline import Baseline
from fairviz.io.model_table import ModelFile, ModelOptions
from fairviz.measure.judge import TOLERANCE, Tolerance
from fairviz.models.rule import Rule
from fairviz.notes import Option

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
class Goal:
    """Every ratio from `di` to its reciprocal, at the least price in what is to be spared."""

    di: float = GOAL
    spare: str = "recall"

    def __post_init__(self) -> None:
        if not 0 < self.di < 1:
            raise FairvizError(f"The goal is {self.di:g}; give a DI between 0 and 1, such as 0.9.")
        if self.spare not in SPARED:
            raise FairvizError(f"Cannot spare {self.spare!r}; choose one of {', '.join(SPARED)}.")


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
    """Without `model`, that of the settings is trained. `intersect` None chooses the columns."""

    model: ModelFile | None = None
    retrained: ModelFile | None = None
    baseline: Baseline | None = None
    rule: Rule = field(default_factory=Rule)
    tolerance: Tolerance = TOLERANCE
    intersect: tuple[str, ...] | None = None
    given: tuple[str, ...] = ()
    heading: Heading = field(default_factory=Heading)
    goal: Goal = field(default_factory=Goal)
    recommend: bool = True
    name_people: bool = False

    def command_words(self, plan: ModelOptions | None = None) -> list[str]:
        """The options of `fairviz audit` that ask for this, with the `plan` that read the model."""
        words: list[str] = []
        if self.model is not None:
            words += Option(self.model.kind, self.model.document.name).words
            words += (
                Option("retrained", self.retrained.document.name).words if self.retrained else []
            )
            # One set of options reads both files, and their plans may differ.
            words += (plan if plan and not self.retrained else self.model.options).command_words()
        if self.baseline is not None:
            words += Option("baseline", self.baseline.name).words
        rule, usual = self.rule, Request()
        for name, value, default in (
            ("rule", rule.name, usual.rule.name),
            ("threshold", rule.threshold, usual.rule.threshold),
            ("candidates", rule.candidates, usual.rule.candidates),
            ("goal", self.goal.di, usual.goal.di),
            ("spare", self.goal.spare, usual.goal.spare),
            *((name, getattr(self.heading, name), "") for name in LONGEST),
            *(("intersect", column, None) for column in self.intersect or ()),
            *(("given", column, None) for column in self.given),
            ("intersections", self.intersect != (), True),
            ("directed", rule.directed, False),
            ("recommendation", self.recommend, True),
            ("name_people", self.name_people, False),
        ):
            words += Option(name, value).words if value != default else []
        if self.tolerance != usual.tolerance:
            words += [Option("tolerance").flag, str(self.tolerance.low), str(self.tolerance.high)]
        return words

"""What counts as a suggestion."""

from dataclasses import dataclass, replace
from math import isfinite

from fairviz.errors import FairvizError
from fairviz.graph import Kind
from fairviz.models.scorer import THRESHOLD
from fairviz.notes import Note, Option

RULES = ("auto", "threshold", "top-k", "listed")
CANDIDATES = ("graph", "file")
TOP_K = Option("rule", "top-k")


@dataclass(frozen=True, kw_only=True)
class Rule:
    """A pair is suggested by being in its owner's top k, by being listed, or by a threshold.

    Attributes:
        threshold: None unless the user gave one, which selects that rule.
        directed: Whether a scored pair recommends its target to its source and not the reverse.
        candidates: "file" if a file of scores holds exactly the eligible pairs.
        is_log: Whether the file's rows were shown, although a top k is taken of them.
    """

    name: str = "auto"
    threshold: float | None = None
    directed: bool = False
    candidates: str = "graph"
    is_log: bool = False

    def __post_init__(self) -> None:
        for what, value, choices in (
            ("rule is", self.name, RULES),
            ("candidates are", self.candidates, CANDIDATES),
        ):
            if value not in choices:
                raise FairvizError(f"The {what} {value!r}; choose one of {', '.join(choices)}.")
        if not isfinite(self.cut):
            raise FairvizError(f"The threshold is {self.threshold}; give a number, such as 0.5.")

    @property
    def cut(self) -> float:
        return THRESHOLD if self.threshold is None else self.threshold

    @property
    def chosen(self) -> str:
        """The rule that the user asked for, or "auto"."""
        return "threshold" if self.name == "auto" and self.threshold is not None else self.name

    @property
    def for_lists(self) -> "Rule":
        """For re-ranking a file, which needs a top k whatever rule the file is judged by."""
        return replace(
            self, name="top-k", threshold=None, is_log=self.is_log or self.name == "listed"
        )

    def for_fitted_model(self, kind: Kind) -> "Rule":
        """For a model that scores every pair, which goes by its lists unless told otherwise."""
        options = {"top_k": TOP_K, "scores": Option("scores"), "threshold": Option("threshold")}
        refusal = None
        if self.chosen == "listed":
            refusal = (
                "The rule listed is for a file of what was shown. Give that as {scores}, or "
                "set {top_k}."
            )
        elif self.chosen == "threshold" and kind.has_items:
            refusal = (
                "A model of people and items is audited by each person's best items. Leave out "
                "{threshold} and set {top_k}, or give the model's {scores}."
            )
        elif self.chosen == "threshold" and not 0 < self.cut < 1:
            refusal = (
                "The threshold is {cut:g}, but this model gives probabilities. Set {threshold} "
                "between 0 and 1, or set {top_k}."
            )
        if refusal:
            raise FairvizError(Note(refusal, cut=self.cut, **options))
        return replace(self, name="top-k" if self.chosen == "auto" else self.chosen)

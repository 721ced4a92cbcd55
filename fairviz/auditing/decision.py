"""What counts as a suggestion."""

from dataclasses import dataclass, replace
from math import isfinite

from fairviz.errors import FairvizError
from fairviz.graph import Kind
from fairviz.io.model_output import ScoredPairs
from fairviz.pipeline.settings import Settings
from fairviz.prediction.scorer import THRESHOLD

RULES = ("auto", "threshold", "top-k", "listed")


@dataclass(frozen=True, kw_only=True)
class Decision:
    """A pair is suggested by reaching `threshold`, by being in a `top_k`, or by being listed.

    `threshold` is None unless the auditor gave one. With `directed`, a supplied pair recommends
    its target to its source and not the reverse.
    """

    rule: str = "auto"
    threshold: float | None = None
    top_k: int = Settings.top_k
    directed: bool = False

    def __post_init__(self) -> None:
        if self.rule not in RULES:
            raise FairvizError(f"The rule is {self.rule!r}; choose one of {', '.join(RULES)}.")
        if not isfinite(self.cut):
            raise FairvizError(f"The threshold is {self.threshold}; give a number, such as 0.5.")

    @property
    def cut(self) -> float:
        return THRESHOLD if self.threshold is None else self.threshold

    @property
    def _asked_for(self) -> str:
        return "threshold" if self.rule == "auto" and self.threshold is not None else self.rule

    def for_fitted_model(self, kind: Kind) -> "Decision":
        """For fairviz's own model or supplied vectors, which go by their lists unless told."""
        rule = self._asked_for
        if rule == "listed":
            raise FairvizError(
                "The rule listed is for a file of what was shown. Give that as --scores, or set "
                "--rule to top-k."
            )
        if rule == "threshold" and kind.has_items:
            raise FairvizError(
                "A model of people and items is audited by each person's best items. Leave out "
                "--threshold and set --rule to top-k, or give the model's --scores."
            )
        if rule == "threshold" and not 0 < self.cut < 1:
            raise FairvizError(
                f"The threshold is {self.cut:g}, but this model gives probabilities. Set "
                "--threshold between 0 and 1, or --rule to top-k."
            )
        return replace(self, rule="top-k" if rule == "auto" else rule)

    def for_file(self, read: ScoredPairs, name: str, kind: Kind) -> "Decision | None":
        """None if the scores are no probabilities and the auditor has chosen no rule."""
        rule = self._asked_for
        if rule == "threshold" and read.form in ("ranks", "lists"):
            raise FairvizError(
                f"{name} has {read.form} and no scores, so a threshold does not apply. Set --rule "
                "to listed for all its rows, or to top-k for the first of each list."
            )
        if rule == "auto" and read.is_shown:
            rule = "listed"
        elif rule == "auto" and kind.has_items:
            rule = "top-k"
        elif rule == "auto":
            if read.scores.min() < 0 or read.scores.max() > 1:
                return None
            rule = "threshold"
        return replace(self, rule=rule, directed=self.directed or read.is_shown or rule == "listed")

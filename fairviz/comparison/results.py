"""Several methods' outcomes on the same splits, as an answer, a table and plain data."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from fairviz.comparison import answer
from fairviz.comparison.methods import REFERENCE
from fairviz.comparison.outcome import Outcome
from fairviz.comparison.ranking import Best, best_of, best_without_groups, non_dominated
from fairviz.evaluation.catalogue import METRICS
from fairviz.evaluation.intervals import show_estimate
from fairviz.evaluation.parity import EVEN
from fairviz.evaluation.yardstick import Yardstick
from fairviz.pipeline.settings import Settings
from fairviz.prediction.lists import MOST_MEASURED

PAPER_METRICS = ("di", "auc", "consistency")
MEETS = {True: "yes", False: "no", None: "too few to tell"}


@dataclass(frozen=True)
class Comparison:
    """`outcomes` are those asked for. The `reference` is measured whether it is one or not."""

    settings: Settings
    outcomes: list[Outcome]
    reference: Outcome
    sampled: bool = False

    @property
    def yardstick(self) -> Yardstick:
        return self.reference.yardstick

    @property
    def has_cells(self) -> bool:
        """Whether what the lists hold has groups, which items need not."""
        return self.yardstick.is_ratio or any(o.groups and o.groups.cells for o in self.shown)

    @cached_property
    def shown(self) -> list[Outcome]:
        is_chosen = any(one.name == REFERENCE.name for one in self.outcomes)
        return self.outcomes if is_chosen else [*self.outcomes, self.reference]

    @cached_property
    def ranked(self) -> list[Outcome]:
        return [one for one in self.shown if one.recalls and not one.same_as]

    @property
    def _distinct(self) -> int:
        return sum(one.same_as is None for one in self.shown)

    @cached_property
    def front(self) -> list[str]:
        """Among those asked for, so that a reference that was not changes no one's mark."""
        best = non_dominated([one for one in self.outcomes if one.recalls and not one.same_as])
        return [one.name for one in self.outcomes if (one.same_as or one).name in best]

    @property
    def winner(self) -> str | None:
        """The answer, if it was asked for and neither chance nor a missing result can undo it."""
        best = best_of(self.ranked)
        if not best or best.close or self.settings.splits < 2 or len(self.ranked) < self._distinct:
            return None
        is_asked = any(one.name == best.first.name for one in self.outcomes)
        return best.first.name if is_asked and not best.first.rests_on_lots else None

    @property
    def verdict(self) -> str:
        return answer.sentence(self.ranked, self._distinct)

    @property
    def qualifiers(self) -> list[str]:
        return answer.qualifiers(self.ranked)

    def notes(self) -> list[str]:
        """What concerns the comparison as a whole."""
        notes = []
        if self.settings.lam == 0 and any(one.name.endswith("-laplacian") for one in self.outcomes):
            notes.append(
                "λ is 0, and there the Laplacian repair is the EMD repair: the two are measured "
                "and ranked as one. Choose a λ above 0, such as 0.1, to tell them apart."
            )
        if stalled := [one.title for one in self.outcomes if not one.converged]:
            notes.append(
                f"The solver did not converge on every split for {', '.join(stalled)}. "
                "Those repairs are valid but may not be the best ones."
            )
        if any(one.approximate for one in self.outcomes):
            notes.append("The repairs are approximate: matches were sought within blocks.")
        if self.sampled:
            notes.append(f"The figures of lists are from {MOST_MEASURED:,} lists on each split.")
        return notes

    def cautions(self) -> list[str]:
        """Each row's warnings in full, after its name."""
        return [f"{one.name}: {caution.text}" for one in self.shown for caution in one.cautions]

    def to_dict(self) -> dict[str, Any]:
        def record(one: Outcome) -> dict[str, Any]:
            return one.to_dict() | {"non_dominated": one.name in self.front}

        def named(best: Best | None) -> dict[str, Any] | None:
            return best and {"name": best.first.name, "close": [one.name for one in best.close]}

        return {
            "methods": {one.name: record(one) for one in self.outcomes},
            "reference": record(self.reference),
            "tolerance": list(EVEN) if self.yardstick.is_ratio else "chance_margin",
            "best": named(best_of(self.ranked)),
            "best_without_groups": named(best_without_groups(self.ranked)),
            "winner": self.winner,
            "verdict": self.verdict,
            "notes": [*self.qualifiers, *self.notes()],
        }

    def summary_rows(self) -> list[tuple[str, ...]]:
        """A header, and each method's main figures as text."""
        is_ratio = self.yardstick.is_ratio
        first = ("recall_at_k", self.yardstick.metric)
        beside = () if is_ratio else ("chance_margin", "recall_ratio")
        rest = ("rb", "di", "auc") if is_ratio else ("rb", "auc")
        cell = ["worst cell" + " of items" * (not is_ratio)] * self.has_cells
        head = (
            *("method", *(METRICS[name].term for name in (*first, *beside)), *cell),
            *("fair", "needs groups", *(METRICS[name].term for name in rest), ""),
        )
        rows = [head]
        for one in self.shown:
            if one.metrics is None:
                rows.append((one.name, *["-"] * (len(head) - 2), "failed"))
                continue
            means = {name: figure(one, name).partition(" ")[0] for name in (*beside, *rest)}
            lists = (*(figure(one, name) for name in first), *(means[name] for name in beside))
            fairness = (*[worst_figure(one)] * self.has_cells, MEETS[one.meets_tolerance])
            last = (*(means[name] for name in rest), ", ".join(one.warnings + one.flags))
            rows.append((one.name, *lists, *fairness, one.method.groups_needed, *last))
        return rows

    def table(self) -> pd.DataFrame:
        """A row for each metric of each method, and one for a method that failed."""
        rows: list[tuple[object, ...]] = []
        for one in self.outcomes:
            twin = one.same_as.name if one.same_as else ""
            marks = (one.name in self.front, one.converged, one.approximate, twin)
            facts = (one.method.predictor, one.method.fix, one.method.groups_needed)
            judged = (one.worst and one.worst.mean, one.meets_tolerance)
            if one.error is not None:
                rows.append((one.name, "", None, None, None, *marks, one.error, *facts, *judged))
            for name, found in (one.metrics or {}).items():
                said = [found.reason, *(c.text for c in one.cautions if c.metric == name)]
                numbers, note = (found.mean, found.low, found.high), " ".join(filter(None, said))
                rows.append((one.name, name, *numbers, *marks, note, *facts, *judged))
        columns = [
            *("method", "metric", "mean", "low", "high"),
            *("non_dominated", "converged", "approximate", "same_as", "note"),
            *("predictor", "fix", "groups_needed", "worst_cell", "meets_tolerance"),
        ]
        return pd.DataFrame(rows, columns=columns)


def figure(one: Outcome, metric: str) -> str:
    """A mean with its interval, or one word where the reason would not fit a table."""
    found = (one.metrics or {})[metric]
    return "undefined" if found.mean is None else show_estimate(metric, found)


def shortfall(one: Outcome) -> str:
    """What decides whether it meets the tolerance, as a sentence."""
    if (worst := one.judgement.worst) is None:
        return "There is too little data to judge it."
    return f"At worst, {worst}." if one.yardstick.is_ratio else f"{worst[0].upper()}{worst[1:]}."


def worst_figure(one: Outcome) -> str:
    """With a third digit where two would put it on the wrong side of the tolerance."""
    if one.worst is None:
        return "undefined"
    text = f"{one.worst.mean:.2f}"
    return f"{one.worst.mean:.3f}" if text in ("0.90", "1.11") else text

"""Several methods' rows on the same splits, as an answer, a table and plain data."""

from dataclasses import astuple, dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from fairviz.criteria.criterion import Criterion, criterion_for
from fairviz.criteria.tally import EVEN
from fairviz.features.compare import answer
from fairviz.features.compare.ranking import Best, best_of, best_without_groups, non_dominated
from fairviz.features.compare.row import Row
from fairviz.graph import Kind
from fairviz.measure.catalogue import METRICS
from fairviz.measure.intervals import show_estimate
from fairviz.measure.judge import TOLERANCE
from fairviz.measure.served import show_ratio
from fairviz.measure.served_wording import TOLERANCE_MEANS, against_tolerance, like_people_rows
from fairviz.run.measurement import method_notes
from fairviz.run.settings import Settings
from fairviz.run.tables import split_table

PAPER_METRICS = ("di", "auc", "consistency", "rb")


@dataclass(frozen=True)
class Comparison:
    """`rows` are those asked for. The `reference` is measured whether it is one or not."""

    kind: Kind
    settings: Settings
    rows: list[Row]
    reference: Row

    @property
    def criterion(self) -> Criterion:
        return criterion_for(self.kind)

    @property
    def has_cells(self) -> bool:
        """Whether what the lists hold has groups, which items need not."""
        measured = (row for row in self.shown if row.measurement)
        return not self.kind.has_items or any(row.served.groups.cells for row in measured)

    @cached_property
    def shown(self) -> list[Row]:
        is_chosen = any(one.is_reference for one in self.rows)
        return self.rows if is_chosen else [*self.rows, self.reference]

    @cached_property
    def ranked(self) -> list[Row]:
        return [one for one in self.shown if one.is_ranked]

    @property
    def _distinct(self) -> int:
        return sum(one.same_as is None for one in self.shown)

    @cached_property
    def front(self) -> list[str]:
        """Among those asked for, so that a reference that was not changes no one's mark."""
        best = non_dominated([one for one in self.rows if one.is_ranked])
        return [one.name for one in self.rows if (one.same_as or one).name in best]

    @property
    def winner(self) -> str | None:
        """The answer, if it was asked for and neither chance nor a missing result can undo it."""
        best = best_of(self.ranked)
        is_incomplete = len(self.ranked) < self._distinct
        if not best or best.close or not best.first.has_intervals or is_incomplete:
            return None
        is_asked = any(one.name == best.first.name for one in self.rows)
        verdict = best.first.verdict
        is_doubtful = (
            best.first.rests_on_lots or not verdict.is_given or verdict.outcome == "outside"
        )
        return best.first.name if is_asked and not is_doubtful else None

    @property
    def verdict(self) -> str:
        return answer.sentence(self.ranked, self._distinct)

    @property
    def qualifiers(self) -> list[str]:
        return answer.qualifiers(self.ranked)

    @property
    def named(self) -> list[Row]:
        """The rows that the verdict names."""
        return answer.named(self.ranked)

    @property
    def starred(self) -> set[str]:
        """The names of the best row, and of the best that needs no groups when serving."""
        both = (best_of(self.ranked), best_without_groups(self.ranked))
        return {best.first.name for best in both if best}

    def notes(self) -> list[str]:
        """What concerns the comparison as a whole."""
        notes = []
        if self.settings.lam == 0 and any(one.method.needs_lam for one in self.rows):
            notes.append(
                "λ is 0, and there the Laplacian repair is the EMD repair: the two are measured "
                "and ranked as one. Choose a λ above 0, such as 0.1, to tell them apart."
            )
        return notes + method_notes([row.measurement for row in self.rows if row.measurement])

    def cautions(self) -> list[str]:
        """Each row's warnings in full, after its name."""
        return [f"{row.name}: " + caution.text for row in self.shown for caution in row.cautions]

    def to_dict(self) -> dict[str, Any]:
        def record(one: Row) -> dict[str, Any]:
            return one.to_dict() | {"non_dominated": one.name in self.front}

        def named(best: Best | None) -> dict[str, Any] | None:
            return best and {"name": best.first.name, "close": [one.name for one in best.close]}

        return {
            "methods": {one.name: record(one) for one in self.rows},
            "reference": record(self.reference),
            "tolerance": list(astuple(TOLERANCE)),
            "goal": list(EVEN),
            "best": named(best_of(self.ranked)),
            "best_without_groups": named(best_without_groups(self.ranked)),
            "winner": self.winner,
            "verdict": self.verdict,
            "notes": [*self.qualifiers, *self.notes()],
        }

    def summary(self) -> list[str | list[tuple[str, ...]]]:
        """The answer, each method's main figures, how to read them, and then the other figures."""
        metric, cell = self.criterion.metric, ["worst cell"] if self.has_cells else []
        means = ("recall_ratio",) if self.kind.has_items else ()
        head = (
            *("method", self.criterion.term, *cell, "goal", "tolerance", "recall"),
            *(*(METRICS[name].term for name in means), "needs groups", ""),
        )
        table = [head]
        for row in self.shown:
            if row.measurement is None:
                table.append((row.name, *["-"] * (len(head) - 2), "failed"))
                continue
            fairness = (figure(row, metric), *(worst_figure(row) for _ in cell))
            verdict = ("reached" if row.verdict.reached else "missed", row.verdict.word)
            on_splits = (figure(row, "recall_at_k"), *(mean_figure(row, name) for name in means))
            last = (row.method.groups_needed, ", ".join(row.warnings() + row.flags))
            table.append((row.name, *fairness, *verdict, *on_splits, *last))
        basis = (
            "The columns up to the tolerance are of the served lists, made from the whole graph. "
            f"The figures from recall on are taken on splits. {self.criterion.goal} "
            f"{TOLERANCE_MEANS}"
        )
        measured = [(row.name, row.served) for row in self.shown if row.measurement]
        like_people = like_people_rows("In more detail", measured)
        return [self.verdict, table, basis, *self.qualifiers, like_people, self._papers_rows()]

    def _papers_rows(self) -> list[tuple[str, ...]]:
        names = [name for name in PAPER_METRICS if self.kind in METRICS[name].kinds]
        measured = (row for row in self.shown if row.measurement)
        rows = [(row.name, *(mean_figure(row, name) for name in names)) for row in measured]
        head = ("The paper's figures, on splits", *(METRICS[name].term for name in names))
        return [head, *rows] if rows else []

    def table(self) -> pd.DataFrame:
        """A row for each metric of each method, and one for a method that failed."""
        lines: list[tuple[object, ...]] = []
        for row in self.rows:
            twin, method = row.same_as.name if row.same_as else "", row.method
            marks = (row.name in self.front, row.converged, row.approximate, twin)
            facts = (method.model.name, method.fixer.name, method.groups_needed)
            if row.error is not None:
                lines.append((row.name, "", *[None] * 3, *marks, row.error, *facts, *[None] * 5))
            if row.measurement is None:
                continue
            on_splits, served = (
                side.groups.worst_cell and side.groups.worst_cell[1]
                for side in (row.measurement, row.served)
            )
            judged = (on_splits, row.meets_tolerance, served, row.verdict.outcome)
            for name, one in row.measurement.all_estimates.items():
                about = (c.text for c in row.cautions if name in (c.metric, f"served_{c.metric}"))
                note = " ".join(filter(None, [one.reason, *about]))
                figures = (name, one.mean, one.low, one.high)
                lines.append(
                    (row.name, *figures, *marks, note, *facts, *judged, row.verdict.reached)
                )
        columns = [
            *("method", "metric", "mean", "low", "high"),
            *("non_dominated", "converged", "approximate", "same_as", "note"),
            *("predictor", "fix", "groups_needed", "worst_cell", "meets_tolerance"),
            *("served_worst_cell", "outcome", "reached"),
        ]
        return pd.DataFrame(lines, columns=columns)

    def split_table(self) -> pd.DataFrame:
        measurements = {
            (row.name, row.method.model.name, row.method.fixer.name): row.measurement
            for row in self.rows
            if row.measurement
        }
        return split_table(("method", "predictor", "fix"), measurements)


def figure(row: Row, metric: str) -> str:
    """A mean with its interval, or one word where the reason would not fit a table."""
    estimate = row.measured.leading[metric]
    return "undefined" if estimate.mean is None else show_estimate(metric, estimate)


def mean_figure(row: Row, metric: str) -> str:
    mean = row.measured.leading[metric].mean
    return "undefined" if mean is None else METRICS[metric].show(mean)


def worst_figure(row: Row) -> str:
    worst = row.served.groups.worst_cell
    return "too few" if worst is None else show_ratio(worst[1])


def fairness_in_words(row: Row) -> str:
    goal = "reach the goal" if row.verdict.reached else f"miss the goal, as {row.served.shortfall}"
    return f"The lists {goal}. They are {against_tolerance(row.verdict)}."

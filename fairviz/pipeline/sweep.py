"""Measuring a repair against the original on shared splits, at one λ or at many."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from html import escape
from typing import TYPE_CHECKING, Any

from fairviz.evaluation.intervals import Estimate, show_estimate, summarise
from fairviz.graph import Graph
from fairviz.graph.views import linked_nodes
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Scores, Trial, check_repairable
from fairviz.transport.matching import block_count

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Evaluation:
    """Each metric by name, for the original graph and for its repair at `lam`.

    Attributes:
        lam: The λ of the repair.
        before, after: Each metric's estimate, by the metric's name.
        converged: Whether the solver did so on every split.
        approximate: Whether nodes were matched within blocks only.
    """

    lam: float
    before: dict[str, Estimate]
    after: dict[str, Estimate]
    converged: bool
    approximate: bool

    def to_dict(self) -> dict[str, Any]:
        """All the figures as plain data.

        Returns:
            The attributes by name, with each estimate as `{mean, low, high}`.
        """
        return {
            "lam": self.lam,
            "before": {name: found.to_dict() for name, found in self.before.items()},
            "after": {name: found.to_dict() for name, found in self.after.items()},
            "converged": self.converged,
            "approximate": self.approximate,
        }

    def to_frame(self) -> "pd.DataFrame":
        """The figures as a table. Those of a sweep can be joined with `pandas.concat`.

        Returns:
            A row for each metric at each `stage`, "before" or "after", with `lam`, `metric`,
            `mean`, `low`, `high`, and the `reason` why a number is missing.
        """
        import pandas as pd

        rows = [
            (self.lam, stage, name, found.mean, found.low, found.high, found.reason or "")
            for stage, estimates in (("before", self.before), ("after", self.after))
            for name, found in estimates.items()
        ]
        columns = ["lam", "stage", "metric", "mean", "low", "high", "reason"]
        return pd.DataFrame(rows, columns=columns)

    def _repr_html_(self) -> str:
        import pandas as pd

        stages = {"before": self.before, f"after, λ = {self.lam:g}": self.after}
        cells = {
            title: {name: show_estimate(name, found) for name, found in estimates.items()}
            for title, estimates in stages.items()
        }
        notes = (f"<p>{escape(note)}</p>" for note in cautions([self]))
        return "".join([pd.DataFrame(cells).to_html(border=0), *notes])


def trials(settings: Settings) -> list[Trial]:
    return [Trial(settings, split) for split in range(settings.splits)]


def is_approximate(graph: Graph, settings: Settings) -> bool:
    return block_count(len(linked_nodes(graph.adjacency)), settings.transport) > 1


def evaluation_of(
    graph: Graph, settings: Settings, before: Sequence[Scores], after: Sequence[Scores]
) -> Evaluation:
    return Evaluation(
        lam=settings.lam,
        before=summarise([scores.values for scores in before]),
        after=summarise([scores.values for scores in after]),
        converged=all(scores.converged for scores in after),
        approximate=is_approximate(graph, settings),
    )


def sweep_trials(settings: Settings, lams: Sequence[float]) -> list[Trial]:
    """Split by split, so that a split's set-up is still in the cache for its next λ."""
    stops = [trials(replace(settings, lam=lam)) for lam in lams]
    by_split = zip(trials(settings.unfixed), *stops, strict=True)
    return [trial for on_split in by_split for trial in on_split]


def sweep(
    graph: Graph,
    settings: Settings,
    lams: Sequence[float],
    measure: Callable[[Graph, Sequence[Trial]], list[Scores]],
) -> list[Evaluation]:
    """`measure` gives each trial's scores; a runner's `scores` does."""
    check_repairable(graph, settings)
    found, columns = measure(graph, sweep_trials(settings, lams)), len(lams) + 1
    before, *after = (found[column::columns] for column in range(columns))
    return [
        evaluation_of(graph, replace(settings, lam=lam), before, scores)
        for lam, scores in zip(lams, after, strict=True)
    ]


def blind_spot(original: dict[str, Estimate]) -> str | None:
    """A warning for a model that looks fair only because it misses the graph's segregation."""
    segregation, fairness = original["assortativity"].mean, original["di"].mean
    if segregation is None or fairness is None or segregation < 0.5 or not 0.8 <= fairness <= 1.25:
        return None
    return (
        "The graph is strongly segregated, yet fairviz's model looks fair without a repair. On a "
        "sparse graph most of its suggestions can be noise, which ignores groups. Check with "
        "another model, such as Node2Vec, before you rely on this."
    )


def cautions(evaluations: Sequence[Evaluation]) -> list[str]:
    """What a reader of these figures should know."""
    notes = [blind] if evaluations and (blind := blind_spot(evaluations[0].before)) else []
    if stalled := [f"{found.lam:g}" for found in evaluations if not found.converged]:
        notes.append(
            f"The solver did not converge on every split at λ = {', '.join(stalled)}. "
            "Those repairs are valid but may not be the best ones."
        )
    if any(found.approximate for found in evaluations):
        notes.append("These repairs are approximate: nodes were matched within blocks.")
    return notes

"""Measuring a repair against the original on shared splits, at one λ or at many."""

from collections.abc import Callable, Sequence
from copy import deepcopy
from dataclasses import dataclass, field, replace
from html import escape
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from fairviz.evaluation.by_group import ByGroup, GroupScores, summarise_groups
from fairviz.evaluation.intervals import Estimate, show_estimate, summarise
from fairviz.graph import Graph
from fairviz.graph.views import linked_nodes
from fairviz.mitigation.registry import FIXES
from fairviz.pipeline.cautions import Caution, blind_spot, fairness_cautions
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Scores, Trial, check_repairable
from fairviz.prediction.lists import MOST_MEASURED
from fairviz.transport.matching import block_count
from fairviz.wording import quoted

if TYPE_CHECKING:
    import pandas as pd


class Section(NamedTuple):
    """A table of plain text, whose first row is its header, and what to say above it."""

    about: str
    rows: list[tuple[str, ...]]


class WholeGraph(NamedTuple):
    """What the whole graph's lists show, as plain data and as tables."""

    record: dict[str, Any]
    sections: list[Section]


@dataclass(frozen=True)
class Evaluation:
    """Each metric by name, for the original graph and for its repair at `lam`.

    Attributes:
        lam: The λ of the repair.
        before, after: Each metric's estimate, by the metric's name.
        converged: Whether the solver did so on every split.
        approximate: Whether nodes were matched within blocks only.
        groups: The figures by group, before and after; `to_dict` has them as plain data.
        reached: False if the fix aimed at parity on a training graph and fell short.
        sampled: Whether the graph is so large that only a sample of its lists was measured.
        whole_graph: What `evaluate` adds for a directed or two-mode graph; `to_dict` has it.
    """

    lam: float
    before: dict[str, Estimate]
    after: dict[str, Estimate]
    converged: bool
    approximate: bool
    groups: tuple[ByGroup, ByGroup] = field(repr=False)
    reached: bool = field(default=True, repr=False)
    sampled: bool = field(default=False, repr=False)
    whole_graph: WholeGraph | None = field(default=None, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """All the figures as plain data.

        Returns:
            The attributes by name, with each estimate as `{mean, low, high}`. `by_group` has
            each group's exposure and recall, and each ordered pair of groups' cell, before and
            after. `notes` has the warnings that go with the figures. From `evaluate`, a
            directed graph has `glass_ceiling` too, and a two-mode graph has `audiences`. Both are
            taken over the whole graph's lists, with no links held out.
        """
        return {
            "lam": self.lam,
            "before": {name: found.to_dict() for name, found in self.before.items()},
            "after": {name: found.to_dict() for name, found in self.after.items()},
            "converged": self.converged,
            "approximate": self.approximate,
            "reached": self.reached,
            "sampled": self.sampled,
            "by_group": {"before": self.groups[0].to_dict(), "after": self.groups[1].to_dict()},
            **(deepcopy(self.whole_graph.record) if self.whole_graph else {}),
            "notes": cautions([self]),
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
        parts = [pd.DataFrame(cells).to_html(border=0)]
        for about, (head, *rows) in self.whole_graph.sections if self.whole_graph else ():
            table = pd.DataFrame(rows, columns=head).to_html(border=0, index=False)
            parts += [f"<p>{escape(about)}</p>", table]
        parts += [f"<p>{escape(note)}</p>" for note in cautions([self])]
        # The classes keep a notebook from reading "$20k to $40k" as a formula.
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def trials(settings: Settings) -> list[Trial]:
    return [Trial(settings, split) for split in range(settings.splits)]


def is_approximate(graph: Graph, settings: Settings) -> bool:
    return block_count(len(linked_nodes(graph.adjacency)), settings.transport) > 1


def by_group(graph: Graph, scores: Sequence[Scores]) -> ByGroup:
    return summarise_groups(graph, [cast(GroupScores, one.groups) for one in scores])


def evaluation_of(
    graph: Graph, settings: Settings, before: Sequence[Scores], after: Sequence[Scores]
) -> Evaluation:
    return Evaluation(
        lam=settings.lam,
        before=summarise([scores.values for scores in before]),
        after=summarise([scores.values for scores in after]),
        converged=all(scores.converged for scores in after),
        approximate=FIXES[settings.fix].uses_transport and is_approximate(graph, settings),
        groups=(by_group(graph, before), by_group(graph, after)),
        reached=all(scores.reached for scores in after),
        sampled=len(linked_nodes(graph.adjacency)) > MOST_MEASURED,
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


def cautions_of(found: Evaluation) -> list[Caution]:
    """Those about one fix's outcome, each with the figure that it is about."""
    notes = fairness_cautions(found.before, found.after, *found.groups)
    if not found.reached and "di_at_k" not in found.after:
        text = (
            "The fix fell short of its aim on at least one training graph, whatever the mean over "
            "the splits shows."
        )
        notes.append(Caution("unreached", "distance_above_chance", text))
    elif not found.reached:
        text = "The fix could not bring the suggestions to parity on every training graph."
        if (worst := found.groups[1].worst_cell) is not None:
            (owners, shown), ratio = worst
            text += (
                f" Furthest from even on average, lists of {quoted(owners)} show {quoted(shown)} "
                f"at {ratio:.2f} times the overall rate."
            )
        notes.append(Caution("unreached", "di_at_k", text))
    return notes + blind_spot(found.before)


def cautions(evaluations: Sequence[Evaluation]) -> list[str]:
    """What a reader of these figures should know. Over several λ, each kind is said once."""
    by_kind: dict[str, list[tuple[float, str]]] = {}
    for found in evaluations:
        for caution in cautions_of(found):
            by_kind.setdefault(caution.kind, []).append((found.lam, caution.text))
    notes = []
    for (lam, text), *rest in by_kind.values():
        if len(rest) + 1 < len(evaluations) or any(other != text for _, other in rest):
            text = f"At λ = {lam:g}: {text}"
            if rest:
                text += f" This also applies at λ = {', '.join(f'{at:g}' for at, _ in rest)}."
        notes.append(text)
    return notes + method_notes(evaluations)


def method_notes(evaluations: Sequence[Evaluation]) -> list[str]:
    """The part of `cautions` that is about how the figures were computed."""
    notes = []
    if stalled := [f"{found.lam:g}" for found in evaluations if not found.converged]:
        notes.append(
            f"The solver did not converge on every split at λ = {', '.join(stalled)}. "
            "Those repairs are valid but may not be the best ones."
        )
    if any(found.approximate for found in evaluations):
        notes.append("These repairs are approximate: matches were sought within blocks.")
    if any(found.sampled for found in evaluations):
        notes.append(
            f"The figures of lists are from a sample of {MOST_MEASURED:,} lists on each split, "
            "which overstates the exposure Gini."
        )
    return notes

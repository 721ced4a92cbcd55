"""One model under one fix, measured: fairness on the served lists, and the rest on splits."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, cast

from fairviz.criteria.values import Value
from fairviz.graph import Graph
from fairviz.graph.views import linked_nodes
from fairviz.measure.agreement import SAMPLED
from fairviz.measure.by_group import ByGroup, GroupScores, summarise_groups
from fairviz.measure.intervals import Estimate, change, summarise
from fairviz.measure.served import Served
from fairviz.models.lists import MOST_MEASURED
from fairviz.run import cautions
from fairviz.run.cautions import Caution
from fairviz.run.checks import check_repairable
from fairviz.run.holdout import split_note
from fairviz.run.settings import GIVEN, Settings
from fairviz.run.steps import Scores
from fairviz.run.trial import Trial, trials
from fairviz.transport.matching import block_count


def all_trials(settings: Settings) -> list[Trial]:
    """The whole graph's, and then each split's."""
    return [Trial(settings), *trials(settings)]


def is_approximate(graph: Graph, settings: Settings) -> bool:
    linked = len(linked_nodes(graph.adjacency))
    return settings.fixer.uses_transport and block_count(linked, settings.transport) > 1


def by_group(graph: Graph, scores: Sequence[Scores]) -> ByGroup:
    return summarise_groups(graph, [cast(GroupScores, one.groups) for one in scores])


@dataclass(frozen=True, eq=False)
class Measurement:
    """`estimates` and `groups` are means over the splits. `sampled` is about their lists alone."""

    settings: Settings
    served: Served
    scores: tuple[Scores, ...]
    estimates: dict[str, Estimate]
    groups: ByGroup
    approximate: bool
    sampled: bool
    split_note: str | None = None

    @classmethod
    def of(cls, graph: Graph, settings: Settings, results: Sequence[Any]) -> "Measurement":
        """From the results of `all_trials`."""
        served, *scores = results
        return cls(
            settings,
            served,
            tuple(scores),
            summarise([one.values for one in scores]),
            by_group(graph, scores),
            is_approximate(graph, settings),
            len(linked_nodes(graph.adjacency)) > MOST_MEASURED and settings.split != GIVEN,
            split_note(graph, settings),
        )

    @property
    def converged(self) -> bool:
        return self.served.converged and all(one.converged for one in self.scores)

    @property
    def leading(self) -> dict[str, Estimate]:
        """Each metric as pages show it: of the served lists if they have it, else of splits."""
        return self.estimates | self.served.estimates

    @property
    def all_estimates(self) -> dict[str, Estimate]:
        """For a table that holds both."""
        return self.estimates | {
            f"served_{name}": one for name, one in self.served.estimates.items()
        }

    def by_split(self, metric: str) -> list[Value]:
        return [one.values[metric] for one in self.scores]

    def lead_over(self, other: "Measurement") -> Estimate:
        """In recall. Both were tested on the same links."""
        return change(other.by_split("recall_at_k"), self.by_split("recall_at_k"))


@dataclass(frozen=True, eq=False)
class Effect:
    """What a fix does: the same model without it and with it."""

    before: Measurement
    after: Measurement

    @property
    def lam(self) -> float:
        return self.after.settings.lam

    @property
    def sides(self) -> tuple[Measurement, Measurement]:
        return self.before, self.after

    @cached_property
    def cautions(self) -> list[Caution]:
        before, after = self.sides
        return [
            *cautions.of_lists(after.settings, before.served, after.served),
            *(
                cautions.worse_served(before.groups, after.groups)
                if "recall_ratio" in after.estimates
                else ()
            ),
            *cautions.blind_spot(before.estimates),
        ]


def sweep_trials(settings: Settings, lams: Sequence[float]) -> list[Trial]:
    """Graph by graph, so that a graph's set-up is still in the cache for its next λ."""
    stops = [all_trials(replace(settings, lam=lam)) for lam in lams]
    by_graph = zip(all_trials(settings.unfixed), *stops, strict=True)
    return [trial for on_graph in by_graph for trial in on_graph]


def sweep(
    graph: Graph,
    settings: Settings,
    lams: Sequence[float],
    measure: Callable[[Graph, Sequence[Trial]], list[Any]],
) -> list[Effect]:
    """`measure` gives each trial's result; a runner's `scores` does."""
    check_repairable(graph, settings)
    results, columns = measure(graph, sweep_trials(settings, lams)), len(lams) + 1
    before = Measurement.of(graph, settings.unfixed, results[::columns])
    return [
        Effect(before, Measurement.of(graph, replace(settings, lam=lam), results[at::columns]))
        for at, lam in enumerate(lams, start=1)
    ]


def notes_on(effects: Sequence[Effect]) -> list[str]:
    """What a reader of these figures should know. Over several λ, each kind is said once."""
    by_kind: dict[str, list[tuple[float, str]]] = {}
    for effect in effects:
        for caution in effect.cautions:
            by_kind.setdefault(caution.kind, []).append((effect.lam, caution.text))
    notes = []
    for (lam, text), *rest in by_kind.values():
        if len(rest) + 1 < len(effects) or any(other != text for _, other in rest):
            text = f"At λ = {lam:g}: {text}"
            if rest:
                text += f" This also applies at λ = {', '.join(f'{at:g}' for at, _ in rest)}."
        notes.append(text)
    return notes + method_notes([effect.after for effect in effects])


def method_notes(measurements: Sequence[Measurement]) -> list[str]:
    """About how the figures were computed."""
    notes = [one.split_note for one in measurements[:1] if one.split_note]
    if stalled := dict.fromkeys(
        f"{one.settings.lam:g}" for one in measurements if not one.converged
    ):
        notes.append(
            f"The solver did not converge on every graph at λ = {', '.join(stalled)}. "
            "Those repairs are valid but may not be the best ones."
        )
    if any(one.approximate for one in measurements):
        notes.append("These repairs are approximate: matches were sought within blocks.")
    if any(one.served.sampled for one in measurements):
        notes.append(SAMPLED)
    if any(one.sampled for one in measurements):
        notes.append(
            f"The figures on splits are from a sample of {MOST_MEASURED:,} lists each, which "
            "overstates their exposure Gini."
        )
    return notes

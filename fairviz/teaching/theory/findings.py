"""The paper's theory on a graph, before and after repair, on the splits of every other figure."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np

from fairviz.criteria.tally import Tally
from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.graph.views import linked_nodes
from fairviz.measure.intervals import Estimate, estimate
from fairviz.notes import Remedy
from fairviz.run.checks import check_repairable
from fairviz.run.execution.job import Job
from fairviz.run.execution.runner import Runner
from fairviz.run.measurement import is_approximate
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline
from fairviz.run.trial import Trial, trials
from fairviz.teaching.theory.claims import Check, Claim, check, disparate_impacts

STAGES = ("before", "after")


@dataclass(frozen=True)
class Decisions:
    """What one trial's predictor decided, and whether the solver behind it converged."""

    counts: Tally
    converged: bool


@dataclass(frozen=True)
class Finding:
    """A claim that `left` ≤ `right`, and on how many splits it came out each way."""

    left: Estimate
    right: Estimate
    held: int
    failed: int
    undefined: int

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"left": self.left.to_dict(), "right": self.right.to_dict()}


@dataclass(frozen=True)
class Contrast:
    """One group against the rest: the two-valued attribute that the theorem needs.

    `sizes` counts linked nodes on each side; `rest` is None where it is several groups. By stage,
    `unfavoured` counts the splits on which each side played S = 0.
    """

    group: str
    rest: str | None
    sizes: tuple[int, int]
    findings: dict[str, dict[str, Finding]]
    unfavoured: dict[str, tuple[int, int]]

    @property
    def a1(self) -> bool:
        return self.sizes[0] == self.sizes[1]

    def to_dict(self) -> dict[str, Any]:
        stages = {
            stage: {name: finding.to_dict() for name, finding in self.findings[stage].items()}
            | {"unfavoured": self.unfavoured[stage]}
            for stage in STAGES
        }
        return {"group": self.group, "rest": self.rest, "sizes": self.sizes, "a1": self.a1} | stages


@dataclass(frozen=True)
class Theory:
    """`impacts` has `pair_di` and `node_di` over all groups, by stage."""

    impacts: dict[str, dict[str, Estimate]]
    contrasts: list[Contrast]
    converged: bool
    approximate: bool

    def to_dict(self) -> dict[str, Any]:
        return {
            **{s: {n: e.to_dict() for n, e in self.impacts[s].items()} for s in STAGES},
            "contrasts": [contrast.to_dict() for contrast in self.contrasts],
            "converged": self.converged,
            "approximate": self.approximate,
        }


def refusal(graph: Graph) -> str | None:
    """Why the theorem does not speak of this graph, if it does not."""
    if graph.kind.is_symmetric:
        return None
    return (
        "The paper's theorem treats both ends of a link alike, which in a "
        f"{graph.kind} graph they are not. "
        + Remedy("Leave out {theory} to compare the suggestions.")
    )


def decisions(pipeline: Pipeline, trial: Trial) -> Decisions:
    """On the uniform pairs from which DI is measured."""
    experiment = pipeline.experiment(trial)
    if experiment.uniform_tally is None:
        raise FairvizError(
            f"The theorem is about predicted links, and {trial.settings.model.name} gives no "
            "probability of a link. Choose a predictor that does, such as spectral."
        )
    return Decisions(experiment.uniform_tally, experiment.fixed.converged)


def theory_jobs(graph: Graph, settings: Settings) -> list[Job]:
    return [
        Job(decisions, graph, (trial,), trial.scorer_key, trial.affinity)
        for trial in (*trials(settings.unfixed), *trials(settings))
    ]


def theory_of(graph: Graph, settings: Settings, by_trial: Sequence[Decisions]) -> Theory:
    """From the decisions of `theory_jobs`, in their order."""
    counts = [one.counts for one in by_trial]
    stages = {"before": counts[: settings.splits], "after": counts[settings.splits :]}
    sizes = np.bincount(graph.membership[linked_nodes(graph.adjacency)])
    present = np.flatnonzero(sizes).tolist()
    rest = graph.groups[present[1]] if len(present) == 2 else None
    contrasts = []
    for group in present if rest is None else present[:1]:
        checks = {s: [check(one.against_rest(group)) for one in stages[s]] for s in STAGES}
        contrasts.append(
            Contrast(
                group=graph.groups[group],
                rest=rest,
                sizes=(int(sizes[group]), int(sizes.sum() - sizes[group])),
                findings={stage: _findings(checks[stage]) for stage in STAGES},
                unfavoured={stage: _unfavoured(checks[stage]) for stage in STAGES},
            )
        )
    return Theory(
        impacts={stage: _impacts(stages[stage]) for stage in STAGES},
        contrasts=contrasts,
        converged=all(one.converged for one in by_trial),
        approximate=is_approximate(graph, settings),
    )


def check_theory(graph: Graph, settings: Settings, runner: Runner) -> Theory:
    if reason := refusal(graph):
        raise FairvizError(reason)
    check_repairable(graph, settings)
    return theory_of(graph, settings, runner.run(theory_jobs(graph, settings)))


def _impacts(counts: Sequence[Tally]) -> dict[str, Estimate]:
    by_split = [disparate_impacts(one) for one in counts]
    return {
        name: estimate([values[name] for values in by_split], (0, most))
        for name, most in (("pair_di", inf), ("node_di", 1))
    }


def _findings(checks: Sequence[Check]) -> dict[str, Finding]:
    return {name: _finding([one.claims[name] for one in checks]) for name in checks[0].claims}


def _finding(claims: Sequence[Claim]) -> Finding:
    outcomes = [claim.holds for claim in claims]
    return Finding(
        left=estimate([claim.left for claim in claims]),
        right=estimate([claim.right for claim in claims]),
        held=outcomes.count(True),
        failed=outcomes.count(False),
        undefined=outcomes.count(None),
    )


def _unfavoured(checks: Sequence[Check]) -> tuple[int, int]:
    sides = [one.unfavoured for one in checks]
    return sides.count(0), sides.count(1)

"""Running a plan, and summing each row up beside the published figures."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from fairviz.measure.catalogue import METRICS
from fairviz.measure.intervals import Estimate, estimate
from fairviz.run.execution.runner import Runner
from fairviz.run.steps import Scores
from fairviz.teaching.reproduce.plan import Row
from fairviz.teaching.reproduce.published import published
from fairviz.teaching.reproduce.store import Store


@dataclass(frozen=True, kw_only=True)
class Finding:
    """A row's result over its `runs` splits or graphs. `lam` is None without a repair."""

    experiment: str
    network: str
    variant: str
    lam: float | None
    runs: int
    converged: bool
    ours: dict[str, Estimate]
    published: dict[str, float]

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"ours": {name: figure.to_dict() for name, figure in self.ours.items()}}


@dataclass(frozen=True)
class Reproduction:
    findings: list[Finding]
    computed: int
    reused: int


def reproduce(rows: Sequence[Row], store: Store, runner: Runner) -> Reproduction:
    measurements = [measurement for row in rows for measurement in row.measurements]
    by_key, reused = store.complete(measurements, runner)
    findings = [
        _finding(row, [by_key[measurement.key] for measurement in row.measurements]) for row in rows
    ]
    return Reproduction(findings, len(by_key) - reused, reused)


def _finding(row: Row, runs: Sequence[Scores]) -> Finding:
    ours = {
        name: estimate([scores.values[name] for scores in runs], METRICS[name].bounds)
        for name in row.metrics
    }
    if row.measurements[0].kind == "structure":
        # A figure of the whole graph is exact, so its lack of an interval needs no excuse.
        ours = {
            name: figure if figure.mean is None else Estimate(figure.mean, figure.low, figure.high)
            for name, figure in ours.items()
        }
    return Finding(
        experiment=row.experiment,
        network=row.network,
        variant=row.variant,
        lam=row.lam,
        runs=len(runs),
        converged=all(scores.converged for scores in runs),
        ours=ours,
        published=published(row.experiment, row.network, row.variant, row.lam),
    )

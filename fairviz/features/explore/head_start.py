"""For a page that opens at a λ above 0 with the automatic strength.

Its first lists need the strength, which is found at λ = 0, and the matching at their own λ. Neither
needs the other, so two workers compute them side by side. The matching is large and stays where it
is, and the strength is handed to the jobs that need it.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from fairviz.features.explore.stages import Stage
from fairviz.fixes.settings import AUTO
from fairviz.graph import Graph
from fairviz.run.execution.cache import MISSING
from fairviz.run.execution.job import Job, score_job
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial


def match(pipeline: Pipeline, trial: Trial) -> None:
    pipeline.matching(trial)


def strength(pipeline: Pipeline, trial: Trial) -> tuple[Any, ...]:
    """As a cached step, for `Job.known`."""
    fixed = pipeline.fixed(trial)
    return pipeline.strength_key(trial), (fixed.strength, fixed.is_strength_found)


class HeadStart:
    """`peek` gives each job's result if there is one, and starts nothing."""

    def __init__(
        self, graph: Graph, settings: Settings, peek: Callable[[Sequence[Job]], list[Any]]
    ) -> None:
        trial, at_zero = Trial(settings), Trial(replace(settings, lam=0.0))
        self._peek, self._lam, self._served = peek, settings.lam, score_job(graph, trial)
        self._match = Job(match, graph, (trial,), affinity=trial.affinity)
        self._strength = Job(strength, graph, (at_zero,), affinity=at_zero.affinity)
        is_held = settings.strength == AUTO and not settings.keep_even and settings.lam > 0
        self._applies = (
            is_held
            and settings.fixer.is_transport_alone
            and peek([score_job(graph, at_zero)])[0] is MISSING
        )

    def added_to(self, plan: list[Stage], focus: float) -> list[Stage]:
        """The plan with those two jobs, until the first lists are there or the thumb moves away."""
        served, found = self._peek([self._served, self._strength])
        if not self._applies or focus != self._lam or served is not MISSING:
            return plan
        lists = replace(self._served, known=(found,) if isinstance(found, tuple) else ())
        first, (doing, _), *rest = plan
        # Other jobs on this matching go last, or an idle worker would compute it a second time.
        near = self._match.affinity
        return [
            first,
            Stage(doing, [self._match, self._strength, lists]),
            *(Stage(one, [job for job in jobs if job.affinity != near]) for one, jobs in rest),
            Stage(doing, [job for _, jobs in rest for job in jobs if job.affinity == near]),
        ]

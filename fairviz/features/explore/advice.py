"""Other settings to offer in one click. Each is offered only once it is measured to be better."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from fairviz.criteria.tally import unevenness
from fairviz.features.finished import Finished
from fairviz.fixes.settings import AUTO
from fairviz.graph import Graph
from fairviz.measure.catalogue import METRICS
from fairviz.run.cautions import NOTICEABLE, rival_settings
from fairviz.run.execution.cache import MISSING
from fairviz.run.execution.job import Job, score_job
from fairviz.run.measurement import Effect, Measurement, all_trials
from fairviz.run.settings import Settings

# The kinds of warning that another setting may remedy. Only a shortfall does no harm.
_HARMS = {"overshoot", "worse", "exposure", "served"}
_FAULTS = {*_HARMS, "unreached"}
# The smallest step away comes first.
_REMEDIES = {
    "repair": "Use λ = 0 and the automatic strength",
    "calibrated": "Use the calibrated repair",
    "each-list": "Re-rank each list instead",
}
_AT_PARITY = {"lam": 0.0, "strength": AUTO, "published_cut": False}


@dataclass
class Advice:
    """What to show, or else the jobs that it waits for. More may come while it `is_open`."""

    shown: Any = None
    waits_for: list[Job] = field(default_factory=list)
    is_open: bool = False
    is_urgent: bool = False


def is_better(other: Effect, now: Effect) -> bool:
    """Whether `other` does no harm, and its lists are clearly fairer where each is at its worst."""
    return not _kinds(other) & _HARMS and NOTICEABLE * _unfairness(other) < _unfairness(now)


def _remedies(settings: Settings) -> dict[str, dict[str, Any]]:
    """The changes to try, by their labels. Another fix would drop any limits, so none is tried."""
    if settings.fixer.takes_limits and settings.limits_set:
        return {"Make the lists fully even": {"evenness": 1.0}} if settings.evenness < 1 else {}
    return {label: {"fix": fix, **_AT_PARITY} for fix, label in _REMEDIES.items()}


def _kinds(effect: Effect) -> set[str]:
    return {caution.kind for caution in effect.cautions}


def _unfairness(effect: Effect) -> float:
    return unevenness(effect.after.served.worst_ratio or 0.0)


class Adviser:
    """`peek` gives each job's result if there is one, and starts nothing."""

    def __init__(self, graph: Graph, peek: Callable[[Sequence[Job]], list[Any]]) -> None:
        self._graph, self._peek = graph, peek
        # Kept, as every poll of the browser asks again.
        self._effects: dict[Settings, Effect] = {}
        self._jobs = cache(lambda at: [score_job(graph, trial) for trial in all_trials(at)])

    def _finished(self, jobs: list[Job]) -> tuple[Finished, list[Job]]:
        """With the jobs to wait for: none, or else all, as the cache may drop what nobody wants."""
        results = self._peek(jobs)
        by_trial = {job.arguments[0].key: one for job, one in zip(jobs, results, strict=True)}
        is_waiting = any(result is MISSING for result in results)
        return Finished(self._graph, by_trial), jobs if is_waiting else []

    def _effect(self, settings: Settings) -> Effect | Advice:
        """Without one, advice that waits for it, or none if it cannot be had."""
        if settings not in self._effects:
            finished, left = self._finished(self._jobs(settings.unfixed) + self._jobs(settings))
            if (effect := finished.effect(settings)) is None:
                return Advice(waits_for=left, is_open=bool(left))
            self._effects[settings] = effect
        return self._effects[settings]

    def remedy(self, settings: Settings) -> Advice:
        """For a warning or a missed goal, the first better remedy that reaches it, or else any."""
        if not (remedies := _remedies(settings)):
            return Advice()
        now = self._effect(settings)
        if isinstance(now, Advice):
            return Advice(is_open=now.is_open)
        is_warned = bool(_kinds(now) & _FAULTS)
        if not is_warned and now.after.served.verdict.reached:
            return Advice()
        falling_short = None
        for label, changes in remedies.items():
            other = settings.under(**{"fix": settings.fix, **changes})
            if other.fixer.refusal(self._graph):
                continue
            effect = self._effect(other)
            if isinstance(effect, Advice):
                if effect.waits_for:
                    return replace(effect, is_urgent=is_warned)
            elif is_better(effect, now):
                offer = {"label": label, "text": _promise(effect.after), "settings": changes}
                if effect.after.served.verdict.reached:
                    return Advice(offer)
                falling_short = falling_short or offer
        return Advice(falling_short or {"text": "No setting that was tried is clearly fairer."})

    def predictors(self, settings: Settings) -> Advice:
        """The notes on the chosen predictor, each with the switch to a better one if it has one."""
        rivals = rival_settings(self._graph, settings)
        on_splits = [job for rival in rivals for job in self._jobs(rival)[1:]]
        finished, left = self._finished(on_splits)
        if left:
            return Advice(waits_for=left, is_open=True)
        notes: list[dict[str, Any]] = []
        for caution in finished.against_rivals(settings, rivals):
            notes.append({"text": caution.text})
            if better := caution.better:
                label = f"Switch to {better.title}"
                notes[-1] |= {"label": label, "settings": {"predictor": better.name}}
        return Advice(notes)


def _promise(offered: Measurement) -> str:
    """The figures that the page will show under this setting."""
    criterion, estimates = offered.served.criterion, offered.leading
    terms = {criterion.metric: criterion.name}
    terms |= {name: METRICS[name].term for name in ("least_exposure", "recall_at_k")}
    means = {term: estimates[name].mean for name, term in terms.items() if name in estimates}
    return ", ".join(f"{term} {mean:z.2f}" for term, mean in means.items() if mean is not None)

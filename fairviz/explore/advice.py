"""Other settings to offer in one click. Each is offered only once it is measured to be better."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from fairviz.evaluation.parity import distance
from fairviz.execution.cache import MISSING
from fairviz.execution.job import Job, score_job
from fairviz.graph import Graph
from fairviz.mitigation.registry import FIXES
from fairviz.mitigation.settings import AUTO
from fairviz.pipeline.cautions import predictor_cautions, rival_settings
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Scores, Trial
from fairviz.pipeline.sweep import Evaluation, cautions_of, evaluation_of, trials
from fairviz.prediction.registry import PREDICTORS

# The kinds of warning that another setting may remedy. Only a shortfall does no harm.
_HARMS = {"overshoot", "worse", "exposure", "served"}
_FAULTS = {*_HARMS, "unreached"}
# The smallest step away comes first.
_REMEDIES = {
    "repair": "Use λ = 0 and the automatic strength",
    "calibrated": "Use the calibrated repair",
    "each-list": "Re-rank each list instead",
}
_NOTICEABLE = 1.05


@dataclass
class Advice:
    """What to show, or else the jobs that it waits for. More may come while it `is_open`."""

    shown: Any = None
    waits_for: list[Job] = field(default_factory=list)
    is_open: bool = False
    is_urgent: bool = False


def is_better(other: Evaluation, now: Evaluation) -> bool:
    """Whether `other` does no harm, and is clearly fairer where each is at its worst."""
    return not _kinds(other) & _HARMS and _NOTICEABLE * _unfairness(other) < _unfairness(now)


def _kinds(found: Evaluation) -> set[str]:
    return {caution.kind for caution in cautions_of(found)}


def _unfairness(found: Evaluation) -> float:
    cell = found.groups[1].worst_cell
    means = {name: estimate.mean for name, estimate in found.after.items()}
    ratios = [means.get("di_at_k"), means.get("least_exposure"), cell and cell[1]]
    if (apart := means.get("distance_above_chance")) is not None:
        # Groups that are each shown their own half of the items in this ratio are so far apart.
        ratios.append((1 - max(apart, 0)) / (1 + max(apart, 0)))
    return max((distance(ratio) for ratio in ratios if ratio is not None), default=float("inf"))


class Adviser:
    """`peek` gives each job's result if there is one, and starts nothing."""

    def __init__(self, graph: Graph, peek: Callable[[Sequence[Job]], list[Any]]) -> None:
        self._graph, self._peek = graph, peek
        self._evaluations: dict[Hashable, Evaluation] = {}
        self._known_jobs: dict[Settings, list[Job]] = {}

    def _jobs(self, settings: Settings) -> list[Job]:
        # Kept, as every poll of the browser asks again.
        if settings not in self._known_jobs:
            self._known_jobs[settings] = [score_job(self._graph, one) for one in trials(settings)]
        return self._known_jobs[settings]

    def _evaluation(self, settings: Settings) -> Evaluation | Advice:
        """Without one, advice that waits for it, or none if it cannot be had."""
        if (key := Trial(settings).key) not in self._evaluations:
            jobs = [*self._jobs(settings.unfixed), *self._jobs(settings)]
            found = self._peek(jobs)
            if not all(isinstance(one, Scores) for one in found):
                return _waiting(jobs, found)
            before, after = found[: settings.splits], found[settings.splits :]
            self._evaluations[key] = evaluation_of(self._graph, settings, before, after)
        return self._evaluations[key]

    def remedy(self, settings: Settings) -> Advice:
        """For a warning or an uneven cell, the first better remedy, if possible without a fault."""
        now = self._evaluation(settings)
        if isinstance(now, Advice):
            return Advice(is_open=now.is_open)
        is_warned = bool(_kinds(now) & _FAULTS)
        if not is_warned and now.groups[1].is_even is not False:
            return Advice()
        falling_short = None
        for fix, label in _REMEDIES.items():
            if FIXES[fix].refusal(self._graph):
                continue
            start = {"lam": 0.0, "strength": AUTO, "published_cut": False, **FIXES[fix].defaults}
            other = replace(settings, fix=fix, **start)
            found = self._evaluation(other)
            if isinstance(found, Advice):
                if found.waits_for:
                    return replace(found, is_urgent=is_warned)
            elif is_better(found, now):
                offer = {"label": label, "text": _measured(found), "settings": asdict(other)}
                if found.reached:
                    return Advice(offer)
                falling_short = falling_short or offer
        return Advice(falling_short or {"text": "No setting that was tried is clearly fairer."})

    def predictors(self, settings: Settings) -> Advice:
        """The notes on the chosen predictor, each with the switch to a better one if it has one."""
        jobs = {name: self._jobs(rival) for name, rival in rival_settings(settings).items()}
        found = {name: self._peek(own) for name, own in jobs.items()}
        if left := [job for name in jobs for job in _waiting(jobs[name], found[name]).waits_for]:
            return Advice(waits_for=left, is_open=True)
        scores = {n: own for n, own in found.items() if all(isinstance(s, Scores) for s in own)}
        if settings.predictor not in scores:
            return Advice()
        notes: list[dict[str, Any]] = []
        for caution in predictor_cautions(settings.predictor, scores):
            notes.append({"text": caution.text})
            if better := caution.kind.partition(":")[2]:
                label = f"Switch to {PREDICTORS[better].title}"
                notes[-1] |= {"label": label, "settings": {"predictor": better}}
        return Advice(notes)


def _waiting(jobs: Sequence[Job], found: Sequence[Any]) -> Advice:
    if all(one is not MISSING for one in found):
        return Advice()
    # All of them, as a result that is no longer asked for may be dropped from the cache.
    return Advice(waits_for=list(jobs), is_open=True)


def _measured(found: Evaluation) -> str:
    names = {
        "di_at_k": "DI",
        "distance_above_chance": "distance above chance",
        "least_exposure": "least exposure",
        "recall_at_k": "recall",
    }
    means = {title: found.after[name].mean for name, title in names.items() if name in found.after}
    return ", ".join(f"{title} {mean:z.2f}" for title, mean in means.items() if mean is not None)

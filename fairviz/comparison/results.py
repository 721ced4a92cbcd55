"""Several methods measured on the same splits. One that fails takes no other with it."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import pandas as pd

from fairviz.comparison.methods import METHODS, PAPER_METHODS
from fairviz.comparison.ranking import non_dominated, verdict
from fairviz.errors import FairvizError
from fairviz.evaluation.catalogue import METRICS
from fairviz.evaluation.intervals import Estimate, show_estimate, summarise
from fairviz.evaluation.splits import make_split
from fairviz.execution.job import Job, score_job
from fairviz.execution.runner import Runner
from fairviz.execution.worker import Failure
from fairviz.graph import Graph
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Scores, Trial, check_repairable
from fairviz.pipeline.sweep import is_approximate
from fairviz.wording import quoted

QUICK_METHODS = ("spectral", "spectral-emd", "spectral-laplacian", "spectral-random")
METHOD_SETS = {"quick": QUICK_METHODS, "paper": PAPER_METHODS, "all": tuple(METHODS)}
SHOWN_METRICS = ("di", "auc", "consistency", "rb")


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """One method's `metrics`, or its `error`, or neither while it is unfinished.

    `same_as` names a chosen method that these settings make it identical to.
    """

    name: str
    metrics: dict[str, Estimate] | None = None
    error: str | None = None
    same_as: str | None = None
    converged: bool = True
    approximate: bool = False

    @property
    def title(self) -> str:
        return METHODS[self.name].title

    @property
    def flags(self) -> list[str]:
        flags = {
            "not converged": not self.converged,
            "approximate": self.approximate,
            f"same as {METHODS[self.same_as or self.name].title}": self.same_as is not None,
        }
        return [flag for flag, raised in flags.items() if raised]


@dataclass(frozen=True)
class Comparison:
    settings: Settings
    outcomes: list[Outcome]

    @property
    def ranked(self) -> dict[str, dict[str, Estimate]]:
        """The metrics of each distinct method that has both a DI and an AUC."""
        return {
            one.name: one.metrics
            for one in self.outcomes
            if one.metrics and not one.same_as and one.metrics["di"].mean is not None
        }

    @property
    def front(self) -> list[str]:
        best = non_dominated(self.ranked)
        return [one.name for one in self.outcomes if (one.same_as or one.name) in best]

    def verdict(self) -> tuple[str | None, str]:
        """The winner's name, if there is one, and the finding in words."""
        distinct = sum(one.same_as is None for one in self.outcomes)
        return verdict(self.ranked, splits=self.settings.splits, chosen=distinct)

    def notes(self) -> list[str]:
        """What a reader of these figures should know."""
        notes = []
        methods = [METHODS[one.name] for one in self.outcomes]
        if self.settings.lam == 0 and any(m.fix == "repair" and m.lam is None for m in methods):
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
            notes.append("The repairs are approximate: nodes were matched within blocks.")
        return notes

    def to_dict(self) -> dict[str, Any]:
        (winner, sentence), front = self.verdict(), self.front
        methods = {
            one.name: {
                "title": one.title,
                "metrics": {n: e.to_dict() for n, e in (one.metrics or {}).items()} or None,
                "non_dominated": one.name in front,
                "converged": one.converged,
                "approximate": one.approximate,
                "same_as": one.same_as,
                "error": one.error,
            }
            for one in self.outcomes
        }
        return {"methods": methods, "winner": winner, "verdict": sentence, "notes": self.notes()}

    def summary_rows(self) -> list[tuple[str, ...]]:
        """A header, and each method's main figures as text."""
        rows, front = [("method", *(METRICS[name].term for name in SHOWN_METRICS), "")], self.front
        for one in self.outcomes:
            if one.metrics is None:
                rows.append((one.name, *["-"] * len(SHOWN_METRICS), "failed"))
                continue
            flags = ["non-dominated"] * (one.name in front) + one.flags
            cells = (show_estimate(name, one.metrics[name]) for name in SHOWN_METRICS)
            rows.append((one.name, *cells, ", ".join(flags)))
        return rows

    def table(self) -> pd.DataFrame:
        """A row for each metric of each method, and one for a method that failed."""
        rows: list[tuple[object, ...]] = []
        front = self.front
        for one in self.outcomes:
            marks = (one.name in front, one.converged, one.approximate, one.same_as or "")
            if one.error is not None:
                rows.append((one.name, "", None, None, None, *marks, one.error))
            for name, found in (one.metrics or {}).items():
                numbers = (found.mean, found.low, found.high)
                rows.append((one.name, name, *numbers, *marks, found.reason or ""))
        flags = ["non_dominated", "converged", "approximate", "same_as", "note"]
        return pd.DataFrame(rows, columns=["method", "metric", "mean", "low", "high", *flags])


def method_names(words: Iterable[str]) -> list[str]:
    """From names of methods and of sets, each once, in the order given."""
    names: list[str] = []
    for word in words:
        if word not in METHODS and word not in METHOD_SETS:
            raise FairvizError(
                f"There is no method {quoted(word)}. Choose from {', '.join(METHODS)}, "
                f"or a set: {', '.join(METHOD_SETS)}."
            )
        names += METHOD_SETS.get(word, (word,))
    return list(dict.fromkeys(names))


def typed_names(texts: Iterable[str]) -> list[str]:
    """As `method_names`, from texts that may each hold several, with commas between them."""
    return method_names(part.strip().lower() for text in texts for part in str(text).split(","))


def distinct_trials(names: Sequence[str], settings: Settings) -> list[Trial]:
    """Method by method, so that each finishes as early as it can."""
    every = (trial for name in names for trial in METHODS[name].trials(settings))
    return list({trial.key: trial for trial in every}.values())


def comparison_of(
    graph: Graph, settings: Settings, names: Sequence[str], found: Mapping[Hashable, object]
) -> Comparison:
    """`found` has `Scores` or a `Failure` under each finished trial's key."""
    owners: dict[Hashable, str] = {}
    # Of two identical methods, the one with a λ of its own is what was really run.
    for name in sorted(names, key=lambda name: METHODS[name].lam is None):
        owners.setdefault(METHODS[name].trial(settings, 0).key, name)
    approximate, outcomes = is_approximate(graph, settings), []
    for name in names:
        trials = METHODS[name].trials(settings)
        results = [found.get(trial.key) for trial in trials]
        scores = [result for result in results if isinstance(result, Scores)]
        done, owner = len(scores) == len(trials), owners[trials[0].key]
        outcomes.append(
            Outcome(
                name=name,
                metrics=summarise([one.values for one in scores]) if done else None,
                error=next((r.message for r in results if isinstance(r, Failure)), None),
                same_as=None if owner == name else owner,
                converged=all(one.converged for one in scores),
                approximate=approximate and METHODS[name].fix != "none",
            )
        )
    return Comparison(settings, outcomes)


def compare(
    graph: Graph,
    settings: Settings,
    names: Sequence[str],
    runner: Runner,
    *,
    on_finish: Callable[[Outcome], None] | None = None,
) -> Comparison:
    """`on_finish` is told of each method as soon as its last split is in."""
    check_repairable(graph, settings)
    make_split(
        graph, settings.seed, 0
    )  # a graph too small to split is bad input, not a failed method
    every = distinct_trials(names, settings)
    found: dict[Hashable, Scores | Failure] = {}
    waiting = {name: {trial.key for trial in METHODS[name].trials(settings)} for name in names}

    def record(trial: Trial, result: Scores | Failure) -> None:
        found[trial.key] = result
        for name in [name for name, keys in waiting.items() if keys <= found.keys()]:
            del waiting[name]
            if on_finish is not None:
                on_finish(comparison_of(graph, settings, [name], found).outcomes[0])

    def left(trials: Sequence[Trial]) -> list[Trial]:
        return [trial for trial in trials if trial.key not in found]

    def run(trials: Sequence[Trial]) -> None:
        jobs = [score_job(graph, trial) for trial in trials]
        for position, result in runner.finished(jobs, Job.attempt):
            record(trials[position], result)

    # A runner gives up on all its work if one job kills its workers. Each method that is then
    # unfinished runs alone, so that only the culprit is lost.
    with suppress(FairvizError):
        run(every)
    for name in list(waiting):
        try:
            run(left(METHODS[name].trials(settings)))
        except FairvizError as error:
            for trial in left(METHODS[name].trials(settings)):
                record(trial, Failure(str(error)))
    return comparison_of(graph, settings, names, found)

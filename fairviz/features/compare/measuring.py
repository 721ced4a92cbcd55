"""Measuring several methods on the same splits. One that fails takes no other with it."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from fairviz.errors import FairvizError
from fairviz.features.compare.methods import REFERENCE, Method, pair
from fairviz.features.compare.results import Comparison
from fairviz.features.compare.row import Row
from fairviz.features.finished import Finished
from fairviz.fixes.settings import AUTO
from fairviz.graph import Graph
from fairviz.models.registry import POPULARITY, PREDICTORS
from fairviz.run.checks import check_limits, check_repairable
from fairviz.run.execution.job import Job, score_job
from fairviz.run.execution.runner import Runner
from fairviz.run.execution.worker import Failure
from fairviz.run.holdout import split_of
from fairviz.run.measurement import all_trials
from fairviz.run.settings import Settings
from fairviz.run.trial import Trial


def needed_trials(methods: Sequence[Method], settings: Settings) -> list[Trial]:
    """The methods' own, the reference's, and those without a fix that the warnings compare with.

    A method's trials stand together. Those that leave the graph as it is are quick, and go first.
    """
    own = [trial for one in (REFERENCE, *methods) for trial in all_trials(one.settings(settings))]
    every = {trial.key: trial for trial in (*own, *(trial.unfixed for trial in own))}
    return sorted(every.values(), key=lambda trial: trial.fix.fix_graph is not None)


def comparison_of(
    graph: Graph, settings: Settings, methods: Sequence[Method], results: Mapping[Hashable, object]
) -> Comparison:
    """`results` has `Served`, `Scores` or a `Failure` under each finished trial's key."""
    finished = Finished(graph, results)
    originals: dict[Hashable, Method] = {}
    # Of two identical methods, the one with a λ of its own is what was really run.
    for method in sorted(methods, key=lambda m: (not m.fixer.aims_at_goal, "lam" not in m.own)):
        originals.setdefault(_identity(graph, method.settings(settings)), method)
    # A warning about a predictor is given once, in its row without a fix if it has one.
    first_of_predictor: dict[Hashable, Method] = {}
    for method in sorted((*methods, REFERENCE), key=lambda m: not m.fixer.changes_nothing):
        first_of_predictor.setdefault(method.settings(settings).model_key, method)
    rivals = [*PREDICTORS, *(method.predictor for method in methods)]
    rival_settings = [pair(predictor).settings(settings) for predictor in rivals]

    def row_of(method: Method) -> Row:
        own, row = method.settings(settings), _row(finished, settings, method)
        if (original := originals.get(_identity(graph, own), method)).name != method.name:
            return replace(row, same_as=original)
        if (effect := finished.effect(own)) is None:
            return row
        is_first = first_of_predictor[own.model_key].name == method.name
        # These two can be about the predictor without its fix, and so about another row.
        belongs = {"blind spot": is_first, "lots": row.rests_on_lots}
        cautions = [caution for caution in effect.cautions if belongs.get(caution.kind, True)]
        if is_first and own.model is not POPULARITY:
            cautions += finished.against_rivals(own, rival_settings)
        return replace(row, cautions=tuple(cautions))

    return Comparison(graph.kind, settings, list(map(row_of, methods)), row_of(REFERENCE))


def _identity(graph: Graph, settings: Settings) -> Hashable:
    """For lists of items calibration fits only the strength, which at λ = 0 the repair does too."""
    fix, trial = settings.fixer, Trial(settings)
    fits_alike = graph.kind.has_items and (settings.strength != AUTO or settings.lam == 0)
    if fix.is_transport_alone or (fix.uses_transport and fix.aims_at_goal and fits_alike):
        return (trial.unfixed.key, settings.repair)
    return trial.key


def _row(finished: Finished, shared: Settings, method: Method) -> Row:
    own = method.settings(shared)
    return Row(method=method, measurement=finished.measurement(own), error=finished.error(own))


def compare(
    graph: Graph,
    settings: Settings,
    methods: Sequence[Method],
    runner: Runner,
    *,
    on_finish: Callable[[Row], None] | None = None,
) -> Comparison:
    """`on_finish` is told of each method as soon as its last trial is in."""
    check_repairable(graph, settings)
    for method in methods:
        if not method.fixer.changes_nothing:
            check_limits(graph, replace(settings, fix=method.fix))
    # Too small a graph is bad input, not a failed method.
    split_of(graph, settings.seed, 0, settings.split)
    results: dict[Hashable, object] = {}
    waiting = {m.name: (m, {t.key for t in all_trials(m.settings(settings))}) for m in methods}

    def record(trial: Trial, result: object) -> None:
        results[trial.key] = result
        for name in [name for name, (_, keys) in waiting.items() if keys <= results.keys()]:
            method, _ = waiting.pop(name)
            if on_finish is not None:
                on_finish(_row(Finished(graph, results), settings, method))

    def left(wanted: Sequence[Trial]) -> list[Trial]:
        return [trial for trial in wanted if trial.key not in results]

    def run(wanted: Sequence[Trial]) -> None:
        jobs = [score_job(graph, trial) for trial in wanted]
        for position, result in runner.finished(jobs, Job.attempt):
            record(wanted[position], result)

    # A runner gives up on all its work if one job kills its workers. Each method that is then
    # unfinished runs alone, so that only the culprit is lost.
    every, per_method = needed_trials(methods, settings), len(all_trials(settings))
    with suppress(FairvizError):
        run(every)
    for start in range(0, len(every), per_method):
        of_method = every[start : start + per_method]
        try:
            run(left(of_method))
        except FairvizError as error:
            for trial in left(of_method):
                record(trial, Failure(error._note))
    return comparison_of(graph, settings, methods, results)

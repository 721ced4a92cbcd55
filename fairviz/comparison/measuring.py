"""Measuring several methods on the same splits. One that fails takes no other with it."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from fairviz.comparison.methods import REFERENCE, Method, pair
from fairviz.comparison.outcome import Outcome
from fairviz.comparison.results import Comparison
from fairviz.criteria.values import Undefined
from fairviz.errors import FairvizError
from fairviz.evaluation.splits import make_split
from fairviz.evaluation.yardstick import yardstick_for
from fairviz.execution.job import Job, score_job
from fairviz.execution.runner import Runner
from fairviz.execution.worker import Failure
from fairviz.graph import Graph
from fairviz.graph.views import linked_nodes
from fairviz.mitigation.settings import AUTO
from fairviz.pipeline.cautions import Caution, predictor_cautions
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Scores, Trial, check_repairable
from fairviz.pipeline.sweep import cautions_of, evaluation_of
from fairviz.prediction.lists import MOST_MEASURED
from fairviz.prediction.registry import PREDICTORS

# `Scores` or a `Failure` under each finished trial's key.
Found = Mapping[Hashable, object]


def needed_trials(methods: Sequence[Method], settings: Settings) -> list[Trial]:
    """The methods' own, the reference's, and those without a fix that the warnings compare with.

    A method's splits stand together. Those that leave the graph as it is are quick, and go first.
    """
    own = [trial for method in (REFERENCE, *methods) for trial in method.trials(settings)]
    every = {trial.key: trial for trial in (*own, *(trial.unfixed for trial in own))}
    return sorted(every.values(), key=lambda trial: trial.fix.fix_graph is not None)


def comparison_of(
    graph: Graph, settings: Settings, methods: Sequence[Method], found: Found
) -> Comparison:
    owners: dict[Hashable, Method] = {}
    # Of two identical methods, the one with a λ of its own is what was really run.
    for method in sorted(methods, key=lambda one: (one.fix != "calibrated", "lam" not in one.own)):
        owners.setdefault(_identity(graph, method.trial(settings, 0)), method)
    # What is said of a predictor is said once, in its row without a fix if it has one.
    speakers: dict[Hashable, Method] = {}
    for method in sorted((*methods, REFERENCE), key=lambda method: method.fix != "none"):
        speakers.setdefault(method.trial(settings, 0).unfixed.key, method)

    def outcome(method: Method) -> Outcome:
        trial = method.trial(settings, 0)
        speaks = speakers[trial.unfixed.key].name == method.name
        one = _outcome(graph, settings, method, found, of_predictor=speaks)
        owner = owners.get(_identity(graph, trial), method)
        return one if owner.name == method.name else replace(one, same_as=owner, cautions=())

    sampled = len(linked_nodes(graph.adjacency)) > MOST_MEASURED
    return Comparison(settings, list(map(outcome, methods)), outcome(REFERENCE), sampled)


def _identity(graph: Graph, trial: Trial) -> Hashable:
    """For lists of items calibration fits only the strength, which at λ = 0 the repair does too."""
    settings = trial.settings
    fits_alike = settings.strength != AUTO or settings.lam == 0
    if graph.kind.has_items and settings.fix == "calibrated" and fits_alike:
        return Trial(replace(settings, fix="repair"), trial.split).key
    return trial.key


def _scores(trials: Sequence[Trial], found: Found) -> list[Scores]:
    """Those of all the trials, or none."""
    scores = [one for trial in trials if isinstance(one := found.get(trial.key), Scores)]
    return scores if len(scores) == len(trials) else []


def _outcome(
    graph: Graph, settings: Settings, method: Method, found: Found, *, of_predictor: bool = False
) -> Outcome:
    trials, yardstick = method.trials(settings), yardstick_for(graph.kind)
    if not (after := _scores(trials, found)):
        failures = (one for trial in trials if isinstance(one := found.get(trial.key), Failure))
        error = next((one.message for one in failures), None)
        return Outcome(method=method, yardstick=yardstick, error=error)
    before = _scores([trial.unfixed for trial in trials], found)
    evaluation = evaluation_of(graph, trials[0].settings, before or after, after)
    recalls = [one.values["recall_at_k"] for one in after]
    defined = tuple(value for value in recalls if not isinstance(value, Undefined))
    one = Outcome(
        method=method,
        yardstick=yardstick,
        metrics=evaluation.after,
        groups=evaluation.groups[1],
        recalls=defined if len(defined) == len(recalls) else (),
        converged=evaluation.converged,
        approximate=evaluation.approximate,
    )
    of_predictor = of_predictor and bool(before)
    # These two can be about the predictor without its fix, and so about another row.
    belongs = {"blind spot": of_predictor, "lots": one.rests_on_lots}
    cautions = [caution for caution in cautions_of(evaluation) if belongs.get(caution.kind, True)]
    if of_predictor and method.predictor != REFERENCE.predictor:
        cautions += _against_predictors(method.predictor, before, settings, found)
    return replace(one, cautions=tuple(cautions))


def _against_predictors(
    predictor: str, own: Sequence[Scores], settings: Settings, found: Found
) -> list[Caution]:
    """Against every predictor that has been measured without a fix."""
    rivals = {name: _scores(pair(name).trials(settings), found) for name in PREDICTORS}
    measured = {name: scores for name, scores in rivals.items() if scores}
    return predictor_cautions(predictor, {**measured, predictor: own})


def compare(
    graph: Graph,
    settings: Settings,
    methods: Sequence[Method],
    runner: Runner,
    *,
    on_finish: Callable[[Outcome], None] | None = None,
) -> Comparison:
    """`on_finish` is told of each method as soon as its last split is in."""
    check_repairable(graph, settings)
    make_split(graph, settings.seed, 0)  # too small a graph is bad input, not a failed method
    found: dict[Hashable, Scores | Failure] = {}
    waiting = {m.name: (m, {trial.key for trial in m.trials(settings)}) for m in methods}

    def record(trial: Trial, result: Scores | Failure) -> None:
        found[trial.key] = result
        for name in [name for name, (_, keys) in waiting.items() if keys <= found.keys()]:
            method, _ = waiting.pop(name)
            if on_finish is not None:
                on_finish(_outcome(graph, settings, method, found))

    def left(trials: Sequence[Trial]) -> list[Trial]:
        return [trial for trial in trials if trial.key not in found]

    def run(trials: Sequence[Trial]) -> None:
        jobs = [score_job(graph, trial) for trial in trials]
        for position, result in runner.finished(jobs, Job.attempt):
            record(trials[position], result)

    # A runner gives up on all its work if one job kills its workers. Each method that is then
    # unfinished runs alone, so that only the culprit is lost.
    every = needed_trials(methods, settings)
    with suppress(FairvizError):
        run(every)
    for start in range(0, len(every), settings.splits):
        trials = every[start : start + settings.splits]
        try:
            run(left(trials))
        except FairvizError as error:
            for trial in left(trials):
                record(trial, Failure(str(error)))
    return comparison_of(graph, settings, methods, found)

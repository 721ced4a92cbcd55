"""How an audit gets its jobs done, so that the page and the command share one computation."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

from fairviz.execution.runner import Progress, Runner, process_cache, run_all
from fairviz.execution.scheduler import Job
from fairviz.graph import Graph
from fairviz.pipeline.steps import Pipeline, Scores

# Gives each job's result; the text says what the jobs are for. The page's raises until it has all.
Run = Callable[[Sequence[Job], str], list[Any]]


class _Doer:
    """Any job's work on one study. In another process it uses that process's cache."""

    def __init__(self, pipeline: Pipeline) -> None:
        self._study = pipeline

    def __call__(self, task: tuple[Callable[..., Any], tuple[Any, ...]]) -> Any:
        return task[0](self._study, *task[1])

    def __reduce__(self) -> tuple[Any, ...]:
        return (_doer_elsewhere, (self._study.graph, self._study.known))


def _doer_elsewhere(graph: Graph, known: Mapping[Hashable, Scores]) -> _Doer:
    return _Doer(Pipeline(graph, process_cache(), known=known))


def run_on(pipeline: Pipeline, runner: Runner, announce: Callable[[str], Progress | None]) -> Run:
    """A `Run` that waits. `announce` is told what starts, and may give back whom to tell more."""

    def run(jobs: Sequence[Job], label: str) -> list[Any]:
        tasks = [(job.work, job.arguments) for job in jobs]
        return run_all(runner, _Doer(pipeline), tasks, announce(label)) if jobs else []

    return run

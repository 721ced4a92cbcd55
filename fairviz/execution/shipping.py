"""A function of a study as work for a runner."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any

from fairviz.execution.runner import process_cache
from fairviz.graph import Graph
from fairviz.pipeline.steps import Pipeline, Scores

Work = Callable[[Pipeline, Any], Any]


class StudyWork:
    """`work(study, item)`, for a module's function. Another process uses its own cache."""

    def __init__(self, work: Work, pipeline: Pipeline) -> None:
        self._work, self._study = work, pipeline

    def __call__(self, item: Any) -> Any:
        return self._work(self._study, item)

    def __reduce__(self) -> tuple[Any, ...]:
        return (_elsewhere, (self._work, self._study.graph, self._study.known))


def _elsewhere(work: Work, graph: Graph, known: Mapping[Hashable, Scores]) -> StudyWork:
    return StudyWork(work, Pipeline(graph, process_cache(), known=known))

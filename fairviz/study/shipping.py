"""A function of a study as work for a runner."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any

from fairviz.graph import Graph
from fairviz.study.runner import process_cache
from fairviz.study.steps import Scores, Study

Work = Callable[[Study, Any], Any]


class StudyWork:
    """`work(study, item)`, for a module's function. Another process uses its own cache."""

    def __init__(self, work: Work, study: Study) -> None:
        self._work, self._study = work, study

    def __call__(self, item: Any) -> Any:
        return self._work(self._study, item)

    def __reduce__(self) -> tuple[Any, ...]:
        return (_elsewhere, (self._work, self._study.graph, self._study.known))


def _elsewhere(work: Work, graph: Graph, known: Mapping[Hashable, Scores]) -> StudyWork:
    return StudyWork(work, Study(graph, process_cache(), known=known))

"""One visitor's results on one graph: those from their file, and those that they asked for."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

from fairviz.run.execution.cache import Cache
from fairviz.run.execution.job import Job
from fairviz.run.steps import Pipeline, Scores
from fairviz.studyfile.result_records import MOST_RESULTS, Result


class SessionResults:
    """Answers from a file stay here. In the shared cache they could mislead other visitors."""

    def __init__(self, digest: str, opened: Mapping[Hashable, Result] | None = None) -> None:
        self.digest = digest
        self.opened = dict(opened or {})
        self._asked: dict[Hashable, tuple[Job, Any]] = {}

    def ask(self, jobs: Sequence[Job], compute: Callable[[list[Job]], list[Any]]) -> list[Any]:
        """Each job's result: the file's if it has one, or else what `compute` says."""
        known = [self.opened.get(job.identity) if self._is_mine(job) else None for job in jobs]
        rest = [job for job, result in zip(jobs, known, strict=True) if result is None]
        answers = compute(rest)
        for job, answer in zip(rest, answers, strict=True):
            if self._is_mine(job) and not isinstance(self._answer(job), Scores):
                self._asked[job.identity] = (job, answer)
        while len(self._asked) > MOST_RESULTS:
            del self._asked[next(iter(self._asked))]
        in_turn = iter(answers)
        return [next(in_turn) if result is None else result[1] for result in known]

    def finished(self, shared: Cache) -> tuple[Result, ...]:
        """What can be saved. `shared` has what finished since the visitor last asked."""
        results = list(self.opened.values())
        # A copy, as a download runs in another thread than the page.
        for job, answer in list(self._asked.values()):
            scores = answer if isinstance(answer, Scores) else shared.peek(job.key)
            if isinstance(scores, Scores):
                results.append((job.arguments[0], scores))
        return tuple(results[-MOST_RESULTS:])

    def _is_mine(self, job: Job) -> bool:
        return job.work is Pipeline.scores and job.graph.digest == self.digest

    def _answer(self, job: Job) -> Any:
        return self._asked.get(job.identity, (job, None))[1]

"""The one kind of job, which threads, worker processes and Dask all run."""

import traceback
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.run.execution.cache import Cache
from fairviz.run.execution.worker import Failure
from fairviz.run.steps import Pipeline, Trial


@dataclass(frozen=True, eq=False)
class Job:
    """`work(Pipeline(graph), *arguments)`, where `work` is a module's function.

    Jobs with the same key are one job, whoever asks: the result must depend only on the graph's
    `cache_key` and on `identity`, which by default is the arguments. Jobs with the same `affinity`
    share cached steps, and go to the same worker where that delays nothing. A dashboard keeps
    all jobs that `stand_aside` to one worker, so that the others stay free for figures. `known`
    holds cached steps that another worker has computed, each as its key and its value.
    """

    work: Callable[..., Any]
    graph: Graph
    arguments: tuple[Any, ...] = ()
    identity: Hashable = None
    affinity: Hashable = None
    stand_aside: bool = False
    known: tuple[tuple[Hashable, Any], ...] = ()

    @cached_property
    def key(self) -> Hashable:
        identity = self.arguments if self.identity is None else self.identity
        return (self.work.__module__, self.work.__qualname__, self.graph.cache_key, identity)

    def run(self, cache: Cache) -> Any:
        for key, value in self.known:
            cache.put(key, value)
        return self.work(Pipeline(self.graph, cache), *self.arguments)

    def attempt(self, cache: Cache) -> Any:
        """The result, or a `Failure` that says why there is none."""
        try:
            return self.run(cache)
        except FairvizError as error:
            return Failure(error._note, retryable=False)
        except MemoryError:
            return Failure(
                "The machine ran out of memory. Try the solver in blocks, a higher floor, or a "
                "smaller graph."
            )
        except Exception as error:
            traceback.print_exc()
            return Failure(f"The computation failed ({type(error).__name__}: {error}).")


# Gives each job's result; the text says what they are for. A page's raises until it has them all.
Run = Callable[[Sequence[Job], str], list[Any]]


def score_job(graph: Graph, trial: Trial) -> Job:
    """Gives a split's `Scores`, or the whole graph's `Served`. All pages and commands share it."""
    if trial.split is None:
        return Job(Pipeline.served, graph, (trial,), trial.lists_key, trial.affinity)
    return Job(Pipeline.scores, graph, (trial,), trial.key, trial.affinity)

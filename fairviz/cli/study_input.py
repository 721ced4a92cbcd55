"""A study file as a command's GRAPH.

Imports are late, since `fairviz inspect` on any other file needs no solver.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import click

from fairviz.graph import Graph
from fairviz.io.documents import open_path
from fairviz.io.study_names import is_study_name

if TYPE_CHECKING:
    from fairviz.run.execution.runner import Runner
    from fairviz.studyfile.file import SavedStudy

_OPENED = "fairviz.opened_study"


def open_study(path: str) -> SavedStudy:
    from fairviz.studyfile.file import read_study

    return read_study(open_path(path).content, path)


def given_study() -> SavedStudy | None:
    """The study that the running command's GRAPH names, if it names one."""
    context = click.get_current_context()
    path = context.params.get("graph")
    if not isinstance(path, str) or not is_study_name(path):
        return None
    if _OPENED not in context.meta:
        context.meta[_OPENED] = open_study(path)
    saved: SavedStudy = context.meta[_OPENED]
    return saved


def resumed_study() -> SavedStudy | None:
    """The same, unless only its graph is wanted."""
    return None if click.get_current_context().params.get("graph_only") else given_study()


@contextmanager
def runner_for(graph: Graph, scheduler: str | None) -> Iterator[Runner]:
    """A runner that shows its progress, and knows the results of GRAPH if it is a study file."""
    from fairviz.cli.output import print_progress
    from fairviz.cli.progress import ticking
    from fairviz.run.execution.job import score_job
    from fairviz.run.execution.runner import open_runner

    saved = resumed_study()
    steps = [""]

    def count(done: int, total: int) -> None:
        steps[0] = f"{done} of {total} done"
        print_progress(done, total)

    with open_runner(scheduler) as runner, ticking(lambda: steps[0]):
        runner.progress = count
        if saved is not None and saved.graph.cache_key == graph.cache_key:
            click.echo(f"Note: {saved.results_note()}", err=True)
            results = saved.reusable().values()
            runner.known = {score_job(graph, trial).key: scores for trial, scores in results}
        yield runner

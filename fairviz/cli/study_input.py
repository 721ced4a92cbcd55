"""A study file as a command's GRAPH.

Imports are late, since `fairviz inspect` on any other file needs no solver.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from fairviz.graph import Graph
from fairviz.io.documents import open_path
from fairviz.studyfile.names import is_study_name

if TYPE_CHECKING:
    from fairviz.pipeline.steps import Pipeline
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


def pipeline_of(graph: Graph) -> Pipeline:
    """The `Study` for a command that measures, with the results of GRAPH if it is a study file."""
    from fairviz.pipeline.steps import Pipeline

    saved = resumed_study()
    if saved is None or saved.graph.digest != graph.digest:
        return Pipeline(graph)
    click.echo(f"Note: {saved.results_note()}", err=True)
    return Pipeline(graph, known={key: scores for key, (_, scores) in saved.reusable().items()})

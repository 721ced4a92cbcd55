"""A study's results as the bytes of a file."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from fairviz.features.suggest.lists import lists_table
from fairviz.graph import Graph
from fairviz.io.export import graph_bytes, table_bytes
from fairviz.run.execution.job import score_job
from fairviz.run.measurement import sweep
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial
from fairviz.run.tables import coupling_table, embedding_table, metrics_table

_TABLES: dict[str, Callable[[Pipeline, Settings], Any]] = {
    "lists": lists_table,
    "reasons": partial(lists_table, explained=True),
    "embedding": embedding_table,
    "coupling": coupling_table,
}


def contents(settings: Settings) -> list[str]:
    """What `result_file` can give at these settings; "repaired" is the graph after the fix."""
    fix = settings.fixer
    exists = {
        "lists": True,
        "reasons": True,
        "repaired": fix.fix_graph is not None,
        "embedding": settings.model.has_vectors,
        "coupling": fix.uses_transport,
        "metrics": True,
    }
    return [content for content, is_there in exists.items() if is_there]


def result_file(pipeline: Pipeline, settings: Settings, content: str, suffix: str) -> bytes:
    if content == "repaired":
        return graph_bytes(pipeline.repair(settings).graph, suffix, original=pipeline.graph)
    if content == "metrics":

        def measure(graph: Graph, trials: Sequence[Trial]) -> list[Any]:
            return [score_job(graph, trial).work(pipeline, trial) for trial in trials]

        effects = sweep(pipeline.graph, settings, [settings.lam], measure)
        return table_bytes(metrics_table(effects), suffix)
    return table_bytes(_TABLES[content](pipeline, settings), suffix)

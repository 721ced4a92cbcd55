"""A study's results as the bytes of a file."""

from fairviz.io.export import graph_bytes, table_bytes
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Pipeline
from fairviz.pipeline.sweep import sweep
from fairviz.pipeline.tables import coupling_table, embedding_table, metrics_table


def result_file(pipeline: Pipeline, settings: Settings, content: str, suffix: str) -> bytes:
    """`content` is "repaired" (the graph), "embedding", "coupling" or "metrics"."""
    if content == "repaired":
        return graph_bytes(pipeline.repair(settings).graph, suffix, original=pipeline.graph)
    if content == "metrics":
        found = sweep(
            pipeline.graph, settings, [settings.lam], lambda _, at: list(map(pipeline.scores, at))
        )
        table = metrics_table(found)
    else:
        table = {"embedding": embedding_table, "coupling": coupling_table}[content](
            pipeline, settings
        )
    return table_bytes(table, suffix)

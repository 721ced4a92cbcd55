"""A study's results as the bytes of a file."""

from fairviz.io.export import graph_bytes, table_bytes
from fairviz.study.runner import LocalRunner
from fairviz.study.settings import Settings
from fairviz.study.steps import Study
from fairviz.study.sweep import sweep
from fairviz.study.tables import coupling_table, embedding_table, metrics_table


def result_file(study: Study, settings: Settings, content: str, suffix: str) -> bytes:
    """`content` is "repaired" (the graph), "embedding", "coupling" or "metrics"."""
    if content == "repaired":
        return graph_bytes(study.repair(settings).graph, suffix, original=study.graph)
    if content == "metrics":
        table = metrics_table(sweep(study, settings, [settings.lam], LocalRunner(threads=1)))
    else:
        table = {"embedding": embedding_table, "coupling": coupling_table}[content](study, settings)
    return table_bytes(table, suffix)

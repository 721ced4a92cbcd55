"""`fairviz repair`."""

import time
from pathlib import Path

import click

from fairviz.cli import output
from fairviz.cli.graph_input import graph_input
from fairviz.cli.settings_input import json_option, scheduler_option, settings_input
from fairviz.evaluation.catalogue import METRICS
from fairviz.execution.runner import open_runner
from fairviz.graph import Graph
from fairviz.io.export import format_of, write_graph, write_table
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import check_repairable
from fairviz.pipeline.tables import coupling_table, embedding_table
from fairviz.pipeline.warm_up import warm_up


@click.command()
@click.option(
    "--out",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write the repaired graph: .csv, .zip, .xlsx, .graphml or .gexf.",
)
@output.table_option("--out-coupling", help="Write who was matched with whom: .csv or .xlsx.")
@output.table_option("--out-embedding", help="Write the repaired graph's node vectors.")
@json_option
@scheduler_option
@settings_input(without=("splits", "fix"))
@graph_input
def repair(
    graph: Graph,
    settings: Settings,
    out: Path | None,
    out_coupling: Path | None,
    out_embedding: Path | None,
    as_json: bool,
    scheduler: str | None,
) -> None:
    """Repair GRAPH with optimal transport.

    GRAPH is a file or a sample's name.
    """
    if out is not None:
        format_of(out)
        output.check_folder(out)
    check_repairable(graph, settings)
    warm_up()  # so that `seconds` is the repair alone
    with open_runner(scheduler) as runner:
        pipeline = runner.pipeline(graph)
        started = time.perf_counter()
        result = pipeline.repair(settings)
        seconds = time.perf_counter() - started
        if out is not None:
            written = write_graph(result.graph, out, original=graph)
            output.print_notes(f"Wrote {path}." for path in written)
        for table, path in ((coupling_table, out_coupling), (embedding_table, out_embedding)):
            if path is not None:
                write_table(table(pipeline, settings), path)
    output.print_notes(result.notes)

    edges = graph.edge_count + result.edges_added - result.edges_removed
    figures = {name: getattr(result, name) for name in ("cost", "roughness", "objective", "gap")}
    if as_json:
        output.print_json(
            {
                "lam": settings.lam,
                "strength": result.strength,
                **figures,
                "converged": result.converged,
                "approximate": result.approximate,
                "seconds": seconds,
                "assortativity": {"before": graph.assortativity, "after": result.assortativity},
                "edges": {"before": graph.edge_count, "after": edges},
                "edges_added": result.edges_added,
                "edges_removed": result.edges_removed,
                "notes": [*graph.notes, *result.notes],
            }
        )
        return
    before, after = (
        "undefined" if value is None else METRICS["assortativity"].show(value)
        for value in (graph.assortativity, result.assortativity)
    )
    output.print_table(
        [
            ("assortativity", f"{before} before, {after} after"),
            ("strength", f"{result.strength:g}"),
            ("edges", f"{graph.edge_count:,} before, {edges:,} after"),
            *((name, f"{value:.6g}") for name, value in figures.items()),
            ("converged", "yes" if result.converged else "no"),
            ("seconds", f"{seconds:.2f}"),
        ]
    )

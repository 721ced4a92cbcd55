"""`fairviz repair`."""

import time
from pathlib import Path

import click

from fairviz.cli import output
from fairviz.cli.graph_input import graph_input
from fairviz.cli.help import READING, LongCommand
from fairviz.cli.progress import ticking
from fairviz.cli.safeguards import GraphOutput
from fairviz.cli.settings_input import json_option, scheduler_option, settings_input
from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.io.atomic import check_outputs
from fairviz.io.export import check_rows, graph_paths, write_graph, write_table
from fairviz.measure import served_wording
from fairviz.measure.catalogue import METRICS
from fairviz.measure.served import Served
from fairviz.models.lists import MOST_MEASURED
from fairviz.run.cautions import of_lists
from fairviz.run.checks import check_fixes_graph, check_repairable
from fairviz.run.execution.runner import open_runner
from fairviz.run.repair import Repair
from fairviz.run.settings import OF_SPLITS, Settings
from fairviz.run.tables import coupling_table, embedding_rows, embedding_table
from fairviz.run.trial import Trial
from fairviz.run.warm_up import warm_up
from fairviz.wording import counted, quoted


@click.command(
    cls=LongCommand,
    common=("--out", *READING, "--fix", "--lam", "--strength", "--predictor", "--seed", "--json"),
    examples=(
        "fairviz repair workplace --fix calibrated --out repaired.graphml",
        "fairviz repair edges.csv --nodes people.csv --group gender --out repaired.csv",
    ),
)
@click.option(
    "--out",
    type=GraphOutput(dir_okay=False, path_type=Path),
    help="Write the repaired graph: .csv, .zip, .xlsx, .graphml or .gexf. If that replaces "
    "GRAPH, the original is kept beside it.",
)
@output.table_option("--out-coupling", help="Write who was matched with whom: .csv or .xlsx.")
@output.table_option("--out-embedding", help="Write the repaired graph's node vectors.")
@json_option
@scheduler_option
@settings_input(without=OF_SPLITS)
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
    """Repair GRAPH with optimal transport, or with another --fix to the graph.

    GRAPH is a file or a sample's name.
    """
    if out is not None:
        tables = [path for path in (out_coupling, out_embedding) if path is not None]
        check_outputs(tables, as_graph=graph_paths(graph, out))
    check_fixes_graph(settings)
    check_repairable(graph, settings)
    uses_transport = settings.fixer.uses_transport
    if out_coupling is not None and not uses_transport:
        raise FairvizError(
            f"The fix {settings.fixer.name} matches no nodes, so it has no coupling. Leave out "
            "--out-coupling, or choose the fix repair or calibrated."
        )
    if uses_transport:  # The other fixes are quick, and some remove edges.
        check_rows(out, graph.edge_count)
    check_rows(out_embedding, embedding_rows(graph))
    warm_up()  # so that `seconds` is the repair alone
    with open_runner(scheduler) as runner:
        pipeline = runner.pipeline(graph)
        started = time.perf_counter()
        with ticking():
            result = pipeline.repair(settings)
        seconds = time.perf_counter() - started
        if out is not None:
            written = write_graph(result.graph, out, original=graph, tell=output.print_notes)
            output.print_notes(f"Wrote {path}." for path in written)
        for table, path in ((coupling_table, out_coupling), (embedding_table, out_embedding)):
            if path is not None:
                write_table(table(pipeline, settings), path)
    notes, served, unfixed = list(result.notes), None, None
    if as_json or (settings.model.is_quick and graph.node_count <= MOST_MEASURED):
        try:
            unfixed = None if as_json else pipeline.served(Trial(settings.unfixed))
            served = result._served
        except FairvizError as error:  # a graph can be repaired though it has no lists
            notes.append("The lists were not measured. " + error._note)
    else:
        notes.append("The lists were not measured, as that takes long here. Add --json for them.")
    if served and unfixed:
        notes += [one.text for one in of_lists(settings, unfixed, served) if one.text not in notes]
    output.print_notes(notes)

    edges = graph.edge_count + result.edges_added - result.edges_removed
    figures = {
        name: getattr(result, name) if uses_transport else None
        for name in ("strength", "cost", "roughness", "objective", "gap")
    }
    multipliers = [
        (a, b, value)
        for (a, b), value in result.multipliers.items()
        if a <= b or not graph.kind.is_symmetric
    ]
    if as_json:
        output.print_json(
            {
                "kind": graph.kind,
                "fix": settings.fixer.name,
                "lam": settings.lam,
                **figures,
                "converged": result.converged,
                "approximate": result.approximate,
                "calibrated_for": result.calibrated_for,
                "multipliers": [{"groups": [a, b], "value": by} for a, b, by in multipliers],
                "reached": served and served.verdict.reached,
                "served": served and served.to_dict(),
                "seconds": seconds,
                "assortativity": {"before": graph.assortativity, "after": result.assortativity},
                "edges": {"before": graph.edge_count, "after": edges},
                "edges_added": result.edges_added,
                "edges_removed": result.edges_removed,
                "notes": [*graph.notes, *notes],
            }
        )
        return
    sides = {"before": unfixed, "after": served} if served and unfixed else None
    pair = "weights {} with {}" if graph.kind.is_symmetric else "weights from {} to {}"
    weights = [(pair.format(quoted(a), quoted(b)), f"× {by:.3g}") for a, b, by in multipliers]
    output.print_summary(
        [
            _lead(result, settings, served, unfixed),
            served_wording.rows(sides) if sides else [],
            _graph_rows(result, edges),
            weights,
            served_wording.detail_rows(sides) if sides else [],
            _papers_rows(result, seconds) if uses_transport else [],
        ]
    )


def _graph_rows(result: Repair, edges: int) -> list[tuple[str, ...]]:
    graph = result.original
    rows = [("The graph", "before", "after"), ("edges", f"{graph.edge_count:,}", f"{edges:,}")]
    before, after = (
        "undefined" if value is None else METRICS["assortativity"].show(value)
        for value in (graph.assortativity, result.assortativity)
    )
    return [*rows] if graph.kind.has_items else [*rows, ("assortativity", before, after)]


def _papers_rows(result: Repair, seconds: float) -> list[tuple[str, ...]]:
    names = ("cost", "roughness", "objective", "gap")
    return [
        ("The paper's figures", "of the transport"),
        *((name, f"{getattr(result, name):.6g}") for name in names),
        ("converged", "yes" if result.converged else "no"),
        ("seconds", f"{seconds:.2f}"),
    ]


def _lead(result: Repair, settings: Settings, served: Served | None, unfixed: Served | None) -> str:
    """What the fix did to the graph, and whether the model's lists from it are even."""
    fix = settings.fixer
    at = f" at λ = {settings.lam:g} and strength {result.strength:g}" if fix.uses_transport else ""
    added = counted(result.edges_added, "link") if result.edges_added else "no link"
    removed = f" and removes {result.edges_removed:,}" if result.edges_removed else ""
    text = f"The fix {fix.name}{at} adds {added}{removed}."
    if any(factor != 1 for factor in result.multipliers.values()):
        text += " It multiplies the weights by a factor for each pair of groups."
    if served is None:
        return text
    lists = f"The lists that {settings.model.title} makes from the fixed graph"
    goal, fairness = served_wording.goal_answer(served), served_wording.answer(served, unfixed)
    return f"{text} {lists} {goal}. {fairness}"

"""`fairviz suggest`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click

from fairviz.api.suggesting import default_fix, handout_of, has_model
from fairviz.cli import output
from fairviz.cli.graph_input import graph_input
from fairviz.cli.help import READING, LongCommand
from fairviz.cli.model_input import model_input
from fairviz.cli.progress import ticking
from fairviz.cli.settings_input import json_option, scheduler_option, settings_input
from fairviz.features.suggest import summary
from fairviz.graph import Graph
from fairviz.io.export import table_bytes, write_table
from fairviz.io.export.formula import guard_notes
from fairviz.run.settings import OF_SPLITS, Settings


def _own_fix(given: Mapping[str, Any], of_study: str | None) -> str:
    """A study's fix is for the study's model."""
    return default_fix(given) if of_study is None or has_model(given) else of_study


@click.command(
    cls=LongCommand,
    common=("--out", *READING, "--scores", "--predictor", "--fix", "--top-k", "--eligible",
            "--cap", "--reasons", "--json"),
    examples=(
        "fairviz suggest workplace --out lists.csv",
        "fairviz suggest edges.csv --nodes people.csv --group gender --out lists.csv",
    ),
)  # fmt: skip
@output.table_option("--out", help="Write the lists here, as .csv or .xlsx, and not to the output.")
@click.option(
    "--reasons",
    is_flag=True,
    help="Add a reason to each row, such as the contacts in common, and mark those of the fix.",
)
@model_input
@json_option
@scheduler_option
@settings_input(without=OF_SPLITS, own_fix=_own_fix)
@graph_input
def suggest(
    graph: Graph, settings: Settings, out: Path | None, as_json: bool, **given: Any
) -> None:
    """Write every node's list of suggestions, as source, target, rank and score.

    The model learns from the whole of GRAPH, and the default --fix is calibrated. With --scores or
    --embeddings the lists are your model's, and the default is each-list. With a limit it is
    overall. A link that GRAPH has is never suggested. In a two-mode graph the source is a person
    and the target an item. --json prints the summary in place of the lists.
    """
    with ticking():
        handout = handout_of(graph, settings, given, out)
    record, table = summary.record(graph, handout), handout.table
    if out is not None:
        write_table(table, out)
        click.echo(f"Wrote {out}.", err=True)
    if as_json:
        output.print_json(record)
    elif out is None:
        click.echo(table_bytes(table, "csv"), nl=False)
    if not as_json:
        # Without --out the lists have the standard output to themselves.
        output.print_summary(summary.answer(handout), err=out is None)
    output.print_notes(record["notes"])
    is_csv = not as_json if out is None else out.suffix.lower() == ".csv"
    output.print_notes(guard_notes(graph.ids) if is_csv else ())

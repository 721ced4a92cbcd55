"""`fairviz simulate`."""

from pathlib import Path
from typing import Any

import click

from fairviz.cli import output
from fairviz.cli.graph_input import graph_input
from fairviz.cli.help import READING, LongCommand
from fairviz.cli.progress import run_stage
from fairviz.cli.settings_input import json_option, options_of, scheduler_option, settings_input
from fairviz.features.forecast.loop import Assumptions, forecast_jobs
from fairviz.features.forecast.summary import Forecast
from fairviz.features.suggest.lists import default_fix
from fairviz.graph import Graph
from fairviz.io.export import write_table
from fairviz.run.execution.runner import open_runner
from fairviz.run.settings import OF_SPLITS, Settings


@click.command(
    cls=LongCommand,
    common=("--rounds", "--accept", "--runs", *READING, "--predictor", "--fix", "--top-k",
            "--out", "--json"),
    examples=(
        "fairviz simulate workplace --fix each-list --rounds 5",
        "fairviz simulate edges.csv --nodes people.csv --group gender --out rounds.csv",
    ),
)  # fmt: skip
@options_of(Assumptions)
@output.table_option("--out", help="Write each round's figures as a table: .csv or .xlsx.")
@json_option
@scheduler_option
@settings_input(without=OF_SPLITS, own_fix=lambda _, saved: saved or default_fix(can_refit=True))
@graph_input
def simulate(
    graph: Graph,
    settings: Settings,
    out: Path | None,
    as_json: bool,
    scheduler: str | None,
    **assumed: Any,
) -> None:
    """Show what rounds of accepted suggestions would do to GRAPH, without a fix and with it.

    In each round some suggestions become links, and the model learns from the grown network. The
    default --fix is calibrated. Brackets hold 95% intervals over the runs.
    """
    assumptions = Assumptions(**assumed)
    jobs = forecast_jobs(graph, settings, assumptions)
    with open_runner(scheduler) as runner:
        forecast = Forecast(graph, settings, assumptions, run_stage(runner, jobs, "Simulating"))
    if out is not None:
        write_table(forecast.table(), out)
    if as_json:
        output.print_json(forecast.record())
    else:
        output.print_summary([forecast.answer, forecast.rows(), forecast.assumed])
        output.print_notes(forecast.proxies)

"""`fairviz sweep`."""

from pathlib import Path

import click

from fairviz.api.evaluation import Sweep, evaluation_of
from fairviz.cli import output
from fairviz.cli.evaluate import note_and_write, out_option
from fairviz.cli.graph_input import graph_input
from fairviz.cli.help import READING, LongCommand
from fairviz.cli.settings_input import json_option, scheduler_option, settings_input
from fairviz.cli.study_input import runner_for
from fairviz.features.trade_off import summary
from fairviz.graph import Graph
from fairviz.run import measurement
from fairviz.run.settings import STOPS, Settings


def lambdas(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> tuple[float, ...]:
    try:
        return tuple(float(part) for text in texts for part in text.split(",")) or STOPS
    except ValueError:
        raise click.BadParameter("give numbers, such as 0,0.1,1.") from None


@click.command(
    cls=LongCommand,
    common=("--lam", *READING, "--predictor", "--fix", "--strength", "--top-k", "--splits",
            "--out", "--json"),
    examples=(
        "fairviz sweep workplace --fix calibrated --lam 0,0.1,1",
        "fairviz sweep edges.csv --nodes people.csv --group gender --out sweep.csv",
    ),
)  # fmt: skip
@click.option(
    "--lam",
    "lams",
    metavar="A,B,…",
    multiple=True,
    callback=lambdas,
    help="The values of λ. Default: the slider's 14 stops from 0 to 10.",
)
@out_option
@json_option
@scheduler_option
@settings_input(without=("lam",))
@graph_input
def sweep(
    graph: Graph,
    settings: Settings,
    lams: tuple[float, ...],
    out: Path | None,
    as_json: bool,
    scheduler: str | None,
) -> None:
    """Measure the trade-off on GRAPH: the served lists' fairness and the accuracy at each λ.

    Every λ is tested on the same splits. Brackets hold 95% intervals.
    """
    with runner_for(graph, scheduler) as runner:
        effects = measurement.sweep(graph, settings, lams, runner.scores)
    note_and_write(effects, out)
    if as_json:
        output.print_json(Sweep(evaluation_of(one, graph.kind) for one in effects).to_dict())
    else:
        output.print_summary(summary.of_sweep(effects))

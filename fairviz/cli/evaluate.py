"""`fairviz evaluate`."""

from collections.abc import Sequence
from pathlib import Path

import click

from fairviz.api.evaluation import evaluation_of
from fairviz.cli import output
from fairviz.cli.graph_input import graph_input
from fairviz.cli.help import READING, LongCommand
from fairviz.cli.settings_input import json_option, scheduler_option, settings_input
from fairviz.cli.study_input import runner_for
from fairviz.features.trade_off import summary
from fairviz.features.trade_off.whole_graph import whole_graph_of
from fairviz.graph import Graph
from fairviz.io.export import write_table
from fairviz.run.measurement import Effect, sweep
from fairviz.run.settings import Settings
from fairviz.run.tables import metrics_table

out_option = output.table_option("--out", help="Write the metrics as a table: .csv or .xlsx.")


def note_and_write(effects: Sequence[Effect], out: Path | None) -> None:
    output.print_notes(summary.notes(effects))
    if out is not None:
        write_table(metrics_table(effects), out)


@click.command(
    cls=LongCommand,
    common=(*READING, "--predictor", "--fix", "--lam", "--strength", "--top-k", "--splits",
            "--out", "--json"),
    examples=(
        "fairviz evaluate workplace --fix calibrated",
        "fairviz evaluate edges.csv --nodes people.csv --group gender --fix each-list",
    ),
)  # fmt: skip
@out_option
@json_option
@scheduler_option
@settings_input()
@graph_input
def evaluate(
    graph: Graph, settings: Settings, out: Path | None, as_json: bool, scheduler: str | None
) -> None:
    """Measure the suggestions on GRAPH before and after a fix.

    Fairness is judged on the served lists, made from the whole graph. Accuracy and the paper's
    figures come from splits, where the model and the fix never see the held-out links. Brackets
    hold 95% intervals. A directed graph also gets its glass ceiling, and a two-mode graph the items
    whose audiences differ most.
    """
    with runner_for(graph, scheduler) as runner:
        (effect,) = sweep(graph, settings, [settings.lam], runner.scores)
        evaluation = evaluation_of(effect, graph.kind, whole_graph_of(graph, effect, runner))
    note_and_write([effect], out)
    if as_json:
        output.print_json(evaluation.to_dict() | {"settings": settings.to_dict()})
    else:
        output.print_summary(evaluation._summary())

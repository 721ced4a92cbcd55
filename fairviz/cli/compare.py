"""`fairviz compare`."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from fairviz.api import comparing as api
from fairviz.cli import output
from fairviz.cli.graph_input import graph_input
from fairviz.cli.help import READING, LongCommand
from fairviz.cli.settings_input import json_option, scheduler_option, settings_input
from fairviz.cli.study_input import resumed_study, runner_for
from fairviz.features.compare import measuring
from fairviz.features.compare.methods import METHODS, USUAL_FIXES, chosen_methods, chosen_names
from fairviz.features.compare.results import Comparison, figure
from fairviz.features.compare.row import Row
from fairviz.fixes.registry import FIXES
from fairviz.graph import Graph
from fairviz.io.export import write_table
from fairviz.measure.catalogue import METRICS
from fairviz.measure.intervals import show_estimate
from fairviz.models.registry import PREDICTORS
from fairviz.notes import TERMINAL, render
from fairviz.run.settings import SETTINGS, Settings
from fairviz.teaching.theory import wording as words
from fairviz.teaching.theory.findings import STAGES, Theory, check_theory


class _Several(click.Choice):
    """Any of the choices, with commas between them."""

    def convert(self, value: Any, param: Any, ctx: Any) -> list[str]:
        return chosen_names(value, param.opts[0].lstrip("-"), self.choices)


@click.command(
    cls=LongCommand,
    common=("--predictor", "--fix", "--methods", *READING, "--lam", "--top-k", "--splits",
            "--out", "--json"),
    examples=(
        "fairviz compare workplace --predictor spectral,pagerank --fix each-list",
        "fairviz compare edges.csv --nodes people.csv --group gender --fix overall",
    ),
)  # fmt: skip
@click.option(
    *SETTINGS["predictor"].options,
    "predictors",
    type=_Several(PREDICTORS),
    metavar="A,B,…",
    default=Settings.predictor,
    help=f"Any of {', '.join(PREDICTORS)}. With --fix alone it is {Settings.predictor}.",
)
@click.option(
    "--fix",
    "fixes",
    type=_Several(FIXES),
    metavar="X,Y,…",
    help=f"Any of {', '.join(FIXES)}. With --predictor alone they are {', '.join(USUAL_FIXES)}.",
)
@click.option(
    "--methods",
    "names",
    metavar="A,B,…",
    multiple=True,
    help=f"Pairs that have a name: {', '.join(METHODS)}; or the sets quick, paper and all.",
)
@click.option(
    "--theory",
    is_flag=True,
    help="Instead, check the paper's theorem for --predictor, before and after repair.",
)
@output.table_option("--out", help="Write the results as a table: .csv or .xlsx.")
@json_option
@scheduler_option
@settings_input(without=("predictor", "fix"))
@graph_input
def compare(
    graph: Graph,
    settings: Settings,
    predictors: list[str],
    fixes: list[str] | None,
    names: tuple[str, ...],
    theory: bool,
    out: Path | None,
    as_json: bool,
    scheduler: str | None,
) -> None:
    """Measure predictors and fixes on GRAPH, on the same splits.

    Each predictor is measured without a fix and with each fix, beside popularity. If nothing is
    chosen, the paper's nine methods are measured, or on a directed or two-mode graph spectral under
    the usual fixes. Fairness is that of the served lists, and brackets hold 95% intervals. If a
    method fails, the others are still reported and the exit status is 1.
    """
    context = click.get_current_context()
    given = {
        name
        for name in context.params
        if context.get_parameter_source(name) is not ParameterSource.DEFAULT
    }
    if theory:
        if names or fixes or len(predictors) > 1:
            raise click.UsageError(
                "--theory checks the paper's repair under one model: name it by --predictor, and "
                "leave out --methods and --fix."
            )
        saved = None if "predictors" in given else resumed_study()
        settings = replace(settings, predictor=saved.settings.predictor if saved else predictors[0])
        with runner_for(graph, scheduler) as runner:
            _report_theory(check_theory(graph, settings, runner), settings, out, as_json)
        return

    asked = predictors if "predictors" in given else None
    methods = chosen_methods(graph, names or None, asked, fixes, given)
    with runner_for(graph, scheduler) as runner:
        comparison = measuring.compare(graph, settings, methods, runner, on_finish=_print_finished)
    _report(comparison, out, as_json)
    if any(row.error for row in comparison.rows):
        context.exit(1)


def _report(comparison: Comparison, out: Path | None, as_json: bool) -> None:
    output.print_notes([*comparison.notes(), *comparison.cautions()])
    if as_json:
        output.print_json(api.Comparison(comparison).to_dict())
    else:
        output.print_summary(comparison.summary())
    if out is not None:
        write_table(comparison.table(), out)


def _report_theory(theory: Theory, settings: Settings, out: Path | None, as_json: bool) -> None:
    output.print_notes(words.theory_notes(theory))
    if as_json:
        output.print_json(theory.to_dict() | {"settings": settings.to_dict()})
    else:
        _print_theory(theory, settings)
    if out is not None:
        write_table(words.theory_table(theory), out)


def _print_finished(row: Row) -> None:
    if row.error is not None:
        line = f"{row.name} failed: {render(row.error, TERMINAL)}"
    else:
        names = (row.served.criterion.metric, "recall_at_k")
        figures = (f"{METRICS[name].term} {figure(row, name)}" for name in names)
        line = f"{row.name}: {', '.join(figures)}"
    # On a terminal the line takes the place of the progress counter.
    click.echo(f"\r{line:<72}" if sys.stderr.isatty() else line, err=True)


def _print_theory(theory: Theory, settings: Settings) -> None:
    head = ("before", f"after, lam {settings.lam:g}")
    impacts = [
        (title, *(show_estimate("di", theory.impacts[stage][name]) for stage in STAGES))
        for name, title in words.IMPACTS.items()
    ]
    output.print_table([("", *head), *impacts])
    for contrast in theory.contrasts:
        click.echo("\n" + " against ".join(words.sides(contrast)))
        rows = [
            (statement.term, *(f"{word}: {why}" for word, why, _ in cells), statement.says)
            for statement, cells in words.statement_rows(contrast)
        ]
        output.print_table([("", *head, ""), *rows])
        for stage in STAGES:
            click.echo(words.reading(contrast, stage))
        click.echo(words.unfavoured_reading(contrast))

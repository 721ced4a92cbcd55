"""`fairviz compare`."""

import sys
from pathlib import Path

import click
from click.core import ParameterSource

from fairviz.api import comparing as api
from fairviz.cli import output
from fairviz.cli.graph_input import graph_input
from fairviz.cli.settings_input import json_option, scheduler_option, settings_input
from fairviz.cli.study_input import runner_for
from fairviz.comparison import results as comparing
from fairviz.comparison.methods import METHODS
from fairviz.comparison.results import Comparison, Outcome, method_names, typed_names
from fairviz.evaluation.catalogue import METRICS
from fairviz.evaluation.intervals import show_estimate
from fairviz.graph import Graph
from fairviz.io.export import write_table
from fairviz.pipeline.settings import Settings
from fairviz.theory import wording as words
from fairviz.theory.findings import STAGES, Theory, check_theory


@click.command()
@click.option(
    "--methods",
    "names",
    metavar="A,B,…",
    multiple=True,
    callback=lambda _, __, texts: typed_names(texts),
    help=f"Any of {', '.join(METHODS)}; or the sets quick, paper (the default) and all.",
)
@click.option(
    "--theory",
    is_flag=True,
    help="Instead, check the paper's theorem for --predictor, before and after repair.",
)
@output.table_option("--out", help="Write the results as a table: .csv or .xlsx.")
@json_option
@scheduler_option
@settings_input(without=("fix",))
@graph_input
def compare(
    graph: Graph,
    settings: Settings,
    names: list[str],
    theory: bool,
    out: Path | None,
    as_json: bool,
    scheduler: str | None,
) -> None:
    """Measure several methods on GRAPH, on the same splits.

    The Laplacian methods need a --lam above 0 to differ from the EMD ones. Brackets hold 95%
    intervals. If a method fails, the others are still reported and the exit status is 1.
    """
    context = click.get_current_context()
    if theory and names:
        raise click.UsageError("--theory checks one model: name it by --predictor, not --methods.")
    if not theory and context.get_parameter_source("predictor") is not ParameterSource.DEFAULT:
        raise click.UsageError("Each method has its own predictor: choose them with --methods.")

    found: Theory | Comparison
    with runner_for(graph, scheduler) as runner:
        if theory:
            found = check_theory(graph, settings, runner)
        else:
            found = comparing.compare(
                graph,
                settings,
                names or method_names(["paper"]),
                runner,
                on_finish=_print_finished,
            )
    output.print_notes(words.theory_notes(found) if isinstance(found, Theory) else found.notes())
    if isinstance(found, Theory):
        if as_json:
            output.print_json(found.to_dict() | {"settings": settings.to_dict()})
        else:
            _print_theory(found, settings)
    elif as_json:
        output.print_json(api.Comparison(found).to_dict())
    else:
        output.print_table(found.summary_rows())
        click.echo(f"\n{found.verdict()[1]}")
    if out is not None:
        write_table(words.theory_table(found) if isinstance(found, Theory) else found.table(), out)
    if isinstance(found, Comparison) and any(one.error for one in found.outcomes):
        context.exit(1)


def _print_finished(one: Outcome) -> None:
    if one.metrics is None:
        line = f"{one.name} failed: {one.error}"
    else:
        figures = (f"{METRICS[n].term} {show_estimate(n, one.metrics[n])}" for n in ("di", "auc"))
        line = f"{one.name}: {', '.join(figures)}"
    # On a terminal the line takes the place of the progress counter.
    click.echo(f"\r{line:<24}" if sys.stderr.isatty() else line, err=True)


def _print_theory(found: Theory, settings: Settings) -> None:
    head = ("before", f"after, lam {settings.lam:g}")
    impacts = [
        (title, *(show_estimate("di", found.impacts[stage][name]) for stage in STAGES))
        for name, title in words.IMPACTS.items()
    ]
    output.print_table([("", *head), *impacts])
    for contrast in found.contrasts:
        click.echo("\n" + " against ".join(words.sides(contrast)))
        rows = [
            (statement.term, *(f"{word}: {why}" for word, why in cells), statement.says)
            for statement, cells in words.statement_rows(contrast)
        ]
        output.print_table([("", *head, ""), *rows])
        for stage in STAGES:
            click.echo(words.reading(contrast, stage))
        click.echo(words.unfavoured_reading(contrast))

"""`fairviz evaluate`."""

from collections.abc import Sequence
from pathlib import Path

import click

from fairviz.cli import output
from fairviz.cli.graph_input import graph_input
from fairviz.cli.settings_input import json_option, scheduler_option, settings_input
from fairviz.cli.study_input import runner_for
from fairviz.evaluation.by_group import show_worst_cell
from fairviz.evaluation.catalogue import metrics_for
from fairviz.evaluation.intervals import show_estimate
from fairviz.graph import Graph
from fairviz.io.export import write_table
from fairviz.mitigation.registry import FIXES
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.sweep import Evaluation, cautions, sweep
from fairviz.pipeline.tables import metrics_table
from fairviz.wording import quoted

out_option = output.table_option("--out", help="Write the metrics as a table: .csv or .xlsx.")


def measure(
    graph: Graph, settings: Settings, lams: Sequence[float], scheduler: str | None, out: Path | None
) -> list[Evaluation]:
    with runner_for(graph, scheduler) as runner:
        found = sweep(graph, settings, lams, runner.scores)
    if any(lams) and not FIXES[settings.fix].uses_transport:
        with_lam = " or ".join(
            name for name, fix in FIXES.items() if fix.uses_transport and not fix.is_rival
        )
        note = f"λ has no effect with --fix {settings.fix}. To vary it, set --fix to {with_lam}."
        output.print_notes([note])
    output.print_notes(cautions(found))
    if out is not None:
        write_table(metrics_table(found), out)
    return found


@click.command()
@out_option
@json_option
@scheduler_option
@settings_input()
@graph_input
def evaluate(
    graph: Graph, settings: Settings, out: Path | None, as_json: bool, scheduler: str | None
) -> None:
    """Measure the suggestions on GRAPH before and after a fix.

    Links are held out first, and the model and the fix see only the rest. Brackets hold 95%
    intervals over the splits.
    """
    (found,) = measure(graph, settings, [settings.lam], scheduler, out)
    if as_json:
        output.print_json(found.to_dict() | {"settings": settings.to_dict()})
        return
    rows = [
        (
            metric.term,
            show_estimate(name, found.before[name]),
            show_estimate(name, found.after[name]),
            "" if metric.ideal is None else f"{metric.ideal:g}",
        )
        for name, metric in metrics_for(graph).items()
    ]
    before, after = found.groups
    by_group: list[tuple[str, ...]] = []
    for name in graph.groups:
        for metric, term, sides in (
            ("least_exposure", "exposure", (before.exposure, after.exposure)),
            ("recall_at_k", "recall", (before.recall, after.recall)),
        ):
            figures = (show_estimate(metric, side[name]) for side in sides)
            by_group.append((f"{term} of {quoted(name)}", *figures, "1"))
    by_group.append(("worst cell", show_worst_cell(before), show_worst_cell(after), "1"))
    uses_lam = FIXES[settings.fix].uses_transport
    fixed = f"after {settings.fix}" + f", lam {settings.lam:g}" * uses_lam
    table = [("", "before", fixed, "ideal"), *rows, ("",) * 4, *by_group]
    if settings.fix == "none":
        table = [
            ("", "no fix", "ideal"),
            *((term, was, ideal) for term, was, _, ideal in table[1:]),
        ]
    output.print_table(table)

"""`fairviz evaluate`."""

import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path

import click

from fairviz.cli import output
from fairviz.cli.graph_input import graph_input
from fairviz.cli.settings_input import json_option, scheduler_option, settings_input
from fairviz.cli.study_input import runner_for
from fairviz.evaluation.by_group import ByGroup, show_worst_cell
from fairviz.evaluation.catalogue import metrics_for
from fairviz.evaluation.intervals import show_estimate
from fairviz.graph import Graph
from fairviz.io.export import write_table
from fairviz.mitigation.registry import FIXES
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.sweep import Evaluation, cautions, sweep
from fairviz.pipeline.tables import metrics_table
from fairviz.trade_off.whole_graph import with_whole_graph
from fairviz.wording import counted, quoted

out_option = output.table_option("--out", help="Write the metrics as a table: .csv or .xlsx.")
# By the field of `ByGroup`: its term, the metric whose digits it has, and its ideal.
_OF_A_GROUP = {
    "exposure": ("exposure", "least_exposure", "1"),
    "recall": ("recall", "recall_at_k", "1"),
    "ndcg": ("NDCG", "ndcg_at_k", "1"),
    "distance_above_chance": ("distance above chance", "distance_above_chance", "0"),
}
_MOST_CELLS = 16


def measure(
    graph: Graph,
    settings: Settings,
    lams: Sequence[float],
    scheduler: str | None,
    out: Path | None,
    *,
    whole_graph: bool = False,
) -> list[Evaluation]:
    with runner_for(graph, scheduler) as runner:
        found = sweep(graph, settings, lams, runner.scores)
        if whole_graph:
            found = [with_whole_graph(one, graph, settings, runner) for one in found]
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
    intervals over the splits. A directed graph also gets its glass ceiling, and a two-mode graph
    the items whose audiences differ most.
    """
    (found,) = measure(graph, settings, [settings.lam], scheduler, out, whole_graph=True)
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
    uses_lam = FIXES[settings.fix].uses_transport
    fixed = f"after {settings.fix}" + f", lam {settings.lam:g}" * uses_lam
    table = [("", "before", fixed, "ideal"), *rows, *_by_group(graph, found.groups)]
    if settings.fix == "none":
        table = [
            ("", "no fix", "ideal"),
            *((term, was, ideal) for term, was, _, ideal in table[1:]),
        ]
    output.print_table(table)
    click.echo(f"\n{_basis(graph, settings)}")
    for about, lines in found.whole_graph.sections if found.whole_graph else ():
        click.echo(f"\n{textwrap.fill(about, 100)}")
        output.print_table(lines)


def _basis(graph: Graph, settings: Settings) -> str:
    of_graphs = (
        "Edges added and assortativity are"
        if "assortativity" in metrics_for(graph)
        else "Edges added are"
    )
    start = f"Figures are means over {counted(settings.splits, 'split')}, with 95% intervals."
    return (
        f"{start if settings.splits > 1 else 'Figures are of one split, and have no intervals.'}\n"
        f"{of_graphs} of the training graph, which lacks a fifth of the links."
    )


def _by_group(graph: Graph, sides: tuple[ByGroup, ByGroup]) -> Iterator[tuple[str, ...]]:
    """Where links have a direction, those who get a list stand apart from those in one."""

    def row(field: str, name: str) -> tuple[str, ...]:
        term, metric, ideal = _OF_A_GROUP[field]
        figures = (show_estimate(metric, getattr(side, field)[name]) for side in sides)
        return (f"{term} of {quoted(name)}", *figures, ideal)

    blank, words, first = ("",) * 4, graph.kind.words, sides[0]
    yield blank
    if graph.kind.is_symmetric:
        yield from (row(field, name) for name in graph.groups for field in ("exposure", "recall"))
    else:
        yield (f"Who is shown a list ({words.owners})", *blank[1:])
        for field in ("recall", "ndcg", "distance_above_chance"):
            yield from (row(field, name) for name in getattr(first, field))
        if not first.exposure:
            return
        yield blank
        yield (
            f"{'What' if graph.kind.has_items else 'Who'} is suggested ({words.shown_plural})",
            *blank[1:],
        )
        yield from (row("exposure", name) for name in first.exposure)
        for cell in first.cells if len(first.cells) <= _MOST_CELLS else ():
            figures = (show_estimate("least_exposure", side.cells[cell]) for side in sides)
            yield (f"exposure of {quoted(cell[1])} to {quoted(cell[0])}", *figures, "1")
    yield ("worst cell", *map(show_worst_cell, sides), "1")

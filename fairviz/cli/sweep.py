"""`fairviz sweep`."""

from pathlib import Path

import click

from fairviz.cli import output
from fairviz.cli.evaluate import measure, out_option
from fairviz.cli.graph_input import graph_input
from fairviz.cli.settings_input import json_option, scheduler_option, settings_input
from fairviz.evaluation.catalogue import METRICS, headline
from fairviz.evaluation.intervals import show_estimate
from fairviz.graph import Graph
from fairviz.mitigation.registry import FIXES
from fairviz.pipeline.settings import STOPS, Settings

# Those that the graph has, after its fairness figure.
_SHOWN = ("recall_at_k", "recall_ratio", "least_exposure", "roughness", "di", "auc")


def lambdas(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> tuple[float, ...]:
    try:
        return tuple(float(part) for text in texts for part in text.split(",")) or STOPS
    except ValueError:
        raise click.BadParameter("give numbers, such as 0,0.1,1.") from None


@click.command()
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
    """Measure the trade-off on GRAPH: each metric at each λ, on the same splits.

    Brackets hold 95% intervals over the splits.
    """
    found = measure(graph, settings, lams, scheduler, out)
    if as_json:
        stops = [evaluation.to_dict() for evaluation in found]
        shared = settings.to_dict(without=("lam",))
        before = [stop.pop("before") for stop in stops]
        output.print_json({"before": before[0], "stops": stops, "settings": shared})
        return
    stages = [("original", found[0].before), *((f"{at.lam:g}", at.after) for at in found)]
    if not FIXES[settings.fix].uses_transport:
        stages[1:] = [("any", found[0].after)]
    names = [name for name in (headline(graph.kind)[0], *_SHOWN) if name in found[0].before]
    rows = [(label, *(show_estimate(n, metrics[n]) for n in names)) for label, metrics in stages]
    output.print_table([("lam", *(METRICS[name].term for name in names)), *rows])

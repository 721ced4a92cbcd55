"""`fairviz study`: save a study, show what one holds, or open the dashboard on it."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

import fairviz
from fairviz.cli import output
from fairviz.cli.graph_input import graph_input
from fairviz.cli.help import READING, LongCommand
from fairviz.cli.safeguards import GraphOutput
from fairviz.cli.settings_input import json_option, scheduler_option, settings_input
from fairviz.cli.study_input import open_study, resumed_study, runner_for
from fairviz.cli.sweep import lambdas
from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.io.atomic import write_atomically
from fairviz.io.study_names import SUFFIX, is_study_name
from fairviz.measure.catalogue import headline, metrics_for
from fairviz.measure.intervals import show_estimate
from fairviz.models.embedding.projection import PROJECTIONS
from fairviz.run.checks import check_repairable
from fairviz.run.measurement import sweep_trials
from fairviz.run.settings import SETTINGS, Settings
from fairviz.studyfile.file import SavedStudy, study_bytes
from fairviz.studyfile.summary import gathered

# After the fairness figure of the graph's kind come those of these that the file holds.
_SHOWN = ("distance_above_chance", "recall_at_k", "di", "recall_ratio", "auc")


@click.group()
def study() -> None:
    """Keep a graph, its settings and its results as one file."""


@study.command(
    cls=LongCommand,
    common=("--out", "--stops", *READING, "--predictor", "--fix", "--lam", "--top-k", "--splits"),
    examples=("fairviz study save workplace --stops 0,0.1,1 --out workplace.fairviz",),
)
@click.option(
    "--out",
    required=True,
    type=GraphOutput(dir_okay=False, path_type=Path),
    help=f"The file to write: NAME{SUFFIX}.",
)
@click.option(
    "--stops",
    metavar="A,B,…",
    multiple=True,
    callback=lambdas,
    help="The values of λ to measure besides --lam. Default: the slider's 14 stops.",
)
@click.option("--projection", type=click.Choice(PROJECTIONS), help="For the embedding's picture.")
@scheduler_option
@settings_input()
@graph_input
def save(
    graph: Graph,
    settings: Settings,
    out: Path,
    stops: tuple[float, ...],
    projection: str | None,
    scheduler: str | None,
) -> None:
    """Measure the trade-off on GRAPH, and save graph, settings and results."""
    if not is_study_name(out.name):
        raise FairvizError(f"Cannot write {out}: the name of a study file must end in {SUFFIX}.")
    check_repairable(graph, settings)
    every = sweep_trials(settings, sorted({*stops, settings.lam}))
    wanted = [trial for trial in every if trial.split is not None]
    with runner_for(graph, scheduler) as runner:
        measured = runner.scores(graph, wanted)

    earlier = resumed_study() or SavedStudy(graph=graph, settings=settings)
    results = earlier.reusable() if earlier.graph.cache_key == graph.cache_key else {}
    results |= {trial.key: (trial, scores) for trial, scores in zip(wanted, measured, strict=True)}
    saved = SavedStudy(
        graph=graph,
        settings=settings,
        projection=projection or earlier.projection,
        results=tuple(results.values()),
    )
    write_atomically(out, study_bytes(saved), is_graph=True)
    click.echo(f"Saved {out} with {len(results):,} results.")


@study.command()
@click.argument("file")
@json_option
def show(file: str, as_json: bool) -> None:
    """Say what the study FILE holds. Nothing is computed."""
    saved = open_study(file)
    graph, rows = saved.graph, gathered(saved)
    if as_json:
        output.print_json(_as_json(saved, rows))
        return
    output.print_table(
        [
            *_graph_lines(graph),
            ("settings", " ".join(saved.settings.command_words()) or "the defaults"),
            ("projection", saved.projection),
            ("results", f"{len(saved.results):,}, computed by fairviz {saved.made_by}"),
        ]
    )
    if rows:
        click.echo("\nMeans over the test splits")
        metrics = metrics_for(graph)
        held = {name for row in rows for name in row["metrics"]} & metrics.keys()
        shown = [name for name in (headline(graph.kind)[0], *_SHOWN) if name in held]
        head = ("graph", "splits", *(metrics[name].term for name in shown), "other settings")
        output.print_table([head, *_lines(rows, saved.settings, shown)])
        output.print_notes(list(_notes(saved, rows)))


def _notes(saved: SavedStudy, rows: list[dict[str, Any]]) -> Iterator[str]:
    yield (
        "These figures are measured with some links held out. For the fairness of the served "
        "lists, run fairviz evaluate on this file."
    )
    if not saved.reusable():
        yield (
            f"They are shown as fairviz {saved.made_by} saved them. This release "
            f"({fairviz.__version__}) computes them again, and its figures may differ."
        )
    if not all(row["converged"] for row in rows):
        yield "The solver did not converge on every split of the rows with a *."


def _graph_lines(graph: Graph) -> Iterator[tuple[str, str]]:
    nodes = f"{graph.node_count:,} nodes"
    if graph.kind.has_items:
        nodes = f"{graph.first_item:,} people, {graph.item_count:,} items"
    yield "graph", f"{graph.name!r}: {nodes}, {graph.edge_count:,} links"
    if not graph.kind.is_symmetric:
        yield "kind", graph.kind
    yield "groups", f"{len(graph.groups)} by {graph.group_by!r}"
    if graph.item_groups:
        yield "item groups", f"{len(graph.item_groups)} by {graph.item_group_by!r}"


def _lines(
    rows: list[dict[str, Any]], usual: Settings, shown: list[str]
) -> Iterator[tuple[str, ...]]:
    for row in rows:
        settings, metrics = row["settings"], row["metrics"]
        lam, splits = settings["lam"], settings["splits"]
        others = [name for name in SETTINGS if name not in ("lam", "splits", "fix")]
        title = row["treatment"] + ("" if row["treatment"] == "original" else f", lam {lam:g}")
        yield (
            title if row["converged"] else f"{title} *",
            str(splits),
            *(show_estimate(name, metrics[name]) if name in metrics else "" for name in shown),
            " ".join(
                f"{name}={settings[name]}"
                for name in others
                if settings[name] != getattr(usual, name)
            ),
        )


def _as_json(saved: SavedStudy, rows: list[dict[str, Any]]) -> dict[str, Any]:
    graph = saved.graph
    return {
        "made_by": saved.made_by,
        "graph": {
            "name": graph.name,
            "kind": graph.kind,
            "nodes": graph.node_count,
            "items": graph.item_count,
            "edges": graph.edge_count,
            "group_by": graph.group_by,
            "groups": graph.group_sizes,
            "digest": graph.digest,
            "notes": graph.notes,
        },
        "settings": saved.settings.to_dict(),
        "projection": saved.projection,
        "reusable": bool(saved.reusable()),
        "measured_on": "splits",
        "results": [
            row | {"metrics": {name: one.to_dict() for name, one in row["metrics"].items()}}
            for row in rows
        ],
    }


@study.command("open")
@click.argument("file")
@click.option("--port", type=click.IntRange(1, 65535), help="Default: the first free from 8501.")
@click.option("--no-browser", is_flag=True, help="Do not open a browser window.")
def open_dashboard(file: str, port: int | None, no_browser: bool) -> None:
    """Open the dashboard on the study FILE.

    Every visitor would see it, so this server listens on 127.0.0.1 only.
    """
    from fairviz.cli.serve import serve
    from fairviz.studyfile import launch

    saved = open_study(file)
    check_repairable(saved.graph, saved.settings)
    launch.opened = (saved, Path(file).name)
    context = click.get_current_context()
    context.invoke(serve, port=port, address="127.0.0.1", hosts=(), no_browser=no_browser)

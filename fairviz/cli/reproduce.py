"""`fairviz reproduce`."""

from dataclasses import asdict, replace
from pathlib import Path

import click

from fairviz.cli import output
from fairviz.cli.settings_input import json_option, scheduler_option
from fairviz.errors import FairvizError
from fairviz.io.atomic import write_together
from fairviz.io.export import table_bytes
from fairviz.run.execution.runner import open_runner
from fairviz.run.settings import MAX_SPLITS
from fairviz.teaching.reproduce import findings
from fairviz.teaching.reproduce.curves import curves_page
from fairviz.teaching.reproduce.plan import EXPERIMENTS, NETWORKS, QUICK, Effort, plan
from fairviz.teaching.reproduce.store import Store
from fairviz.teaching.reproduce.tables import long_table, markdown


@click.command()
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default="reproduction",
    show_default=True,
    help="The folder for the tables, the curves and each finished measurement.",
)
@click.option(
    "--experiment",
    "experiments",
    type=click.Choice(EXPERIMENTS),
    multiple=True,
    help="Run only this one; repeat it for more.",
)
@click.option(
    "--network",
    "networks",
    type=click.Choice(NETWORKS, case_sensitive=False),
    multiple=True,
    help="Run only on this one; repeat it for more.",
)
@click.option(
    "--splits",
    type=click.IntRange(1, MAX_SPLITS),
    help=f"How many times a network's links are held out. Default: {Effort.splits}.",
)
@click.option(
    "--graphs",
    type=click.IntRange(1, 1_000),
    help=f"How many of each generated graph are drawn. Default: {Effort.graphs}.",
)
@click.option(
    "--seed", default=0, show_default=True, help="Seeds the graphs, splits and embedders."
)
@click.option(
    "--quick",
    is_flag=True,
    help="A check in seconds, with no download: two runs each on workplace, G3 and G5.",
)
@json_option
@scheduler_option
def reproduce(
    out: Path,
    experiments: tuple[str, ...],
    networks: tuple[str, ...],
    splits: int | None,
    graphs: int | None,
    seed: int,
    quick: bool,
    as_json: bool,
    scheduler: str | None,
) -> None:
    """Run the paper's experiments, and put the published figures beside ours.

    Each finished measurement is kept, so after an interruption the same command carries on.
    """
    usual = QUICK if quick else Effort()
    effort = replace(usual, splits=splits or usual.splits, graphs=graphs or usual.graphs, seed=seed)
    rows = plan(experiments, networks, effort, quick=quick)
    if lacking := [row.missing for row in rows if row.missing]:
        cause = f"{len(lacking)} of the {len(rows)} rows cannot be measured. {lacking[0]}"
        if len(lacking) == len(rows):
            raise FairvizError(cause)
        output.print_notes([cause])
        rows = [row for row in rows if not row.missing]
    try:
        with open_runner(scheduler) as runner:
            runner.progress = output.print_progress
            done = findings.reproduce(rows, Store(out / "pieces"), runner)
    except KeyboardInterrupt:
        output.print_notes(
            [f"Finished measurements are kept in {out}. The same command carries on."]
        )
        raise

    text = markdown(done.findings)
    files = {
        out / "tables.md": text.encode(),
        out / "figures.csv": table_bytes(long_table(done.findings), "csv"),
    }
    if curves := [finding for finding in done.findings if finding.experiment == "curves"]:
        files[out / "curves.html"] = curves_page(curves).encode()
    write_together(files)
    output.print_notes(
        [
            f"Computed {done.computed:,} measurements and reused {done.reused:,}.",
            f"Wrote {', '.join(map(str, files))}.",
        ]
    )
    if as_json:
        results = [finding.to_dict() for finding in done.findings]
        measurements = {"computed": done.computed, "reused": done.reused}
        output.print_json({"results": results, "pieces": measurements, "settings": asdict(effort)})
    else:
        click.echo(text, nl=False)

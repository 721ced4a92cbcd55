"""`fairviz audit`."""

import sys
import textwrap
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import click

from fairviz.api.audit_result import Audit
from fairviz.api.auditing import audit_request
from fairviz.auditing import assembly
from fairviz.auditing.assembly import findings_of, for_handing_on
from fairviz.auditing.predictions import RULES, Decision
from fairviz.auditing.report import check_report_name
from fairviz.auditing.request import SPARED, Goal, Request, Tolerance
from fairviz.auditing.wording.findings import summary_lines
from fairviz.cli import output
from fairviz.cli.graph_input import graph_input, reading_words
from fairviz.cli.settings_input import json_option, scheduler_option, settings_input
from fairviz.cli.study_input import runner_for
from fairviz.errors import FairvizError
from fairviz.execution.job import Job
from fairviz.execution.runner import Runner
from fairviz.graph import Graph
from fairviz.pipeline.settings import Settings

MISSED_TOLERANCE = 3


def _report_path(_: click.Context, __: click.Parameter, path: Path | None) -> Path | None:
    if path is not None:
        output.check_folder(path)
        check_report_name(path)
    return path


_SHOWN: dict[str, Any] = {"show_default": True}
_PARAMETERS = (
    click.option("--out", type=click.Path(dir_okay=False, path_type=Path), callback=_report_path,
                 help="Write the report, one HTML file."),
    click.option("--scores", metavar="FILE",
                 help="Audit your model's scored pairs: source, target, score and perhaps label."),
    click.option("--embeddings", metavar="FILE",
                 help="Audit your model's node vectors: a table or word2vec text."),
    click.option("--retrained", metavar="FILE",
                 help="The same kind of file, after retraining on the repaired graph."),
    click.option("--rule", type=click.Choice(RULES), default=Decision.rule, **_SHOWN,
                 help="A pair is a predicted link by its score, or by being in an end's top k."),
    click.option("--threshold", default=Decision.threshold, **_SHOWN,
                 help="The least score of a predicted link."),
    click.option("--directed", is_flag=True,
                 help="A scored pair recommends its target to its source only."),
    click.option("--tolerance", type=(float, float), default=(Tolerance.low, Tolerance.high),
                 metavar="LOW HIGH", **_SHOWN, help="The range of DI that you accept."),
    click.option("--fail-on", type=click.Choice(("outside", "inconclusive")),
                 help=f"Exit with {MISSED_TOLERANCE} on this outcome or a worse one."),
    click.option("--intersect", metavar="COLUMN", multiple=True,
                 help="Also divide the groups by this column. Default: up to two with few values."),
    click.option("--no-intersections", is_flag=True, help="Divide them by no column."),
    click.option("--goal", default=Goal.di, **_SHOWN,
                 help="The DI that the recommended repair must reach."),
    click.option("--spare", type=click.Choice(SPARED), default=Goal.spare, **_SHOWN,
                 help="What the recommended repair should cost least in."),
    click.option("--no-recommendation", is_flag=True, help="Skip the search for a repair."),
    click.option("--name-people", is_flag=True, help="List the most affected nodes by name."),
    *(
        click.option(f"--model-{name}", metavar="COLUMN", help=f"The model's column of {what}.")
        for name, what in (("source", "sources"), ("target", "targets"), ("score", "scores"),
                           ("label", "labels"), ("id", "ids, beside vectors"))
    ),
    *(
        click.option(f"--model-{name}", metavar="TEXT", help=f"As --{name}, for the model's files.")
        for name in ("sheet", "separator", "decimal", "encoding")
    ),
    click.option("--model-skip-rows", type=click.IntRange(min=0), metavar="N",
                 help="As --skip-rows, for the model's files."),
    click.option("--model-header/--no-model-header", default=None,
                 help="As --header, for the model's files."),
)  # fmt: skip


def _audit_options(command: Any) -> Any:
    for parameter in reversed(_PARAMETERS):
        command = parameter(command)
    return command


def _request(graph: Graph, settings: Settings, given: dict[str, Any]) -> Request:
    if given["intersect"] and given["no_intersections"]:
        raise FairvizError("Give --intersect or --no-intersections, not both.")
    intersect = () if given["no_intersections"] else given["intersect"] or None
    recommend = not given["no_recommendation"]
    return audit_request(graph, settings, given | {"intersect": intersect, "recommend": recommend})


def _announced(runner: Runner, jobs: Sequence[Job], label: str) -> list[Any]:
    click.echo(f"{label}…", err=True)
    return runner.run(jobs)


def _exit_if_missed(found: assembly.Audit, fail_on: str | None) -> None:
    # What a pipeline ships is the retrained model, where there is one.
    judged = found.after if found.after and found.after.source else found.model
    outcome = found.request.tolerance.outcome(judged.findings.di)
    if fail_on is not None and outcome in ("outside", fail_on):
        which = f"of {judged.source.name} " if judged.source else ""
        click.echo(f"The outcome {which}is {outcome}, and --fail-on is {fail_on}.", err=True)
        sys.exit(MISSED_TOLERANCE)


@click.command()
@_audit_options
@json_option
@scheduler_option
@settings_input()
@graph_input
def audit(graph: Graph, settings: Settings, **given: Any) -> None:
    """Audit link prediction on GRAPH, and recommend a repair.

    With --scores or --embeddings it is your model that is audited. Otherwise it is one that
    fairviz trains, before and after the repair that the settings give.
    """
    request = _request(graph, settings, given)
    with runner_for(graph, given["scheduler"]) as runner:
        run = partial(_announced, runner)
        found = findings_of(graph, settings, request, run)
        for examined in (found.model, found.after):
            output.print_notes(examined.source.notes if examined and examined.source else ())
        found = for_handing_on(found, graph, reading_words(), run)
    output.print_notes(found.cautions)
    result = Audit(found)
    if given["out"] is not None:
        result.write_report(given["out"])
        click.echo(f"Wrote {given['out']}.", err=True)
    if given["as_json"]:
        output.print_json(result.to_dict())
    else:
        click.echo(
            "\n\n".join(
                textwrap.fill(line, 100, break_on_hyphens=False) for line in summary_lines(found)
            )
        )
    _exit_if_missed(found, given["fail_on"])

"""`fairviz audit`."""

import sys
from functools import partial
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from fairviz.api.audit_result import Audit
from fairviz.api.auditing import audit_request
from fairviz.cli import output
from fairviz.cli.graph_input import graph_input, reading_words
from fairviz.cli.help import READING, LongCommand
from fairviz.cli.model_input import model_input
from fairviz.cli.progress import run_stage
from fairviz.cli.settings_input import json_option, scheduler_option, settings_input
from fairviz.errors import FairvizError
from fairviz.features.audit import assembly
from fairviz.features.audit.assembly import findings_of, for_handing_on
from fairviz.features.audit.report import check_report_name
from fairviz.features.audit.request import SPARED, Goal, Request
from fairviz.features.audit.wording.cautions import fix_cautions, input_cautions
from fairviz.features.audit.wording.details import summary_parts
from fairviz.features.audit.wording.since import headline
from fairviz.graph import Graph
from fairviz.measure.judge import Tolerance
from fairviz.models.rule import RULES, Rule
from fairviz.models.scorer import THRESHOLD
from fairviz.notes import Note
from fairviz.run.execution.runner import open_runner
from fairviz.run.settings import Settings

MISSED_TOLERANCE = 3


def _report_path(_: click.Context, __: click.Parameter, path: Path | None) -> Path | None:
    if path is not None:
        check_report_name(path)
    return path


_SHOWN: dict[str, Any] = {"show_default": True}
_PARAMETERS = (
    click.option("--out", type=click.Path(dir_okay=False, path_type=Path), callback=_report_path,
                 help="Write the report, one HTML file."),
    click.option("--title", default="", metavar="TEXT", help="The report's title."),
    click.option("--author", default="", metavar="TEXT", help="Who made the audit."),
    click.option("--purpose", default="", metavar="TEXT", help="What the audited system is for."),
    click.option("--retrained", metavar="FILE",
                 help="The same kind of file, after retraining on the repaired graph."),
    click.option("--baseline", metavar="FILE",
                 help="The JSON of an earlier audit, to tell whether fairness has changed."),
    click.option("--rule", type=click.Choice(RULES), default=Rule.name, **_SHOWN,
                 help="What counts as a suggestion: a score that reaches the threshold, being in a "
                      "node's top k, or every listed row. auto goes by the model."),
    click.option("--threshold", default=THRESHOLD, **_SHOWN,
                 help="The least score of a suggestion. Giving it selects that rule."),
    click.option("--tolerance", type=(float, float), default=(Tolerance.low, Tolerance.high),
                 metavar="LOW HIGH", **_SHOWN, help="The DI or overlap that you accept."),
    click.option("--fail-on", type=click.Choice(("outside", "inconclusive", "worse")),
                 help=f"Exit with {MISSED_TOLERANCE} on this outcome, a graver one, or none; or "
                      "if fairness is clearly worse than in the baseline."),
    click.option("--intersect", metavar="COLUMN", multiple=True,
                 help="Also divide the groups by this column. Default: up to two about people."),
    click.option("--no-intersections", is_flag=True, help="Divide them by no column."),
    click.option("--given", metavar="COLUMN", multiple=True,
                 help="Also give DI among pairs that are alike in this column."),
    click.option("--goal", default=Goal.di, **_SHOWN,
                 help="The DI or overlap that the recommended fix must reach."),
    click.option("--spare", type=click.Choice(SPARED), default=Goal.spare, **_SHOWN,
                 help="What the recommended fix should cost least in."),
    click.option("--no-recommendation", is_flag=True, help="Skip the search for a fix."),
    click.option("--name-people", is_flag=True,
                 help="List the most affected nodes, and withhold no id or small group."),
)  # fmt: skip


def _audit_options(command: Any) -> Any:
    for parameter in reversed(_PARAMETERS):
        command = parameter(command)
    return command


def _request(graph: Graph, settings: Settings, given: dict[str, Any]) -> Request:
    if given["intersect"] and given["no_intersections"]:
        raise FairvizError("Give --intersect or --no-intersections, not both.")
    if given["fail_on"] == "worse" and given["baseline"] is None:
        raise FairvizError("--fail-on worse needs --baseline, the JSON of an earlier audit.")
    intersect = () if given["no_intersections"] else given["intersect"] or None
    given = given | {"intersect": intersect, "recommend": not given["no_recommendation"]}
    if click.get_current_context().get_parameter_source("threshold") is ParameterSource.DEFAULT:
        given["threshold"] = None
    return audit_request(graph, settings, given)


def _exit_if_missed(findings: assembly.Audit, fail_on: str | None) -> None:
    if fail_on == "worse":
        if (change := findings.change) and change.outcome == "worse":
            click.echo(f"{headline(change)[:-1]}, and --fail-on is worse.", err=True)
            sys.exit(MISSED_TOLERANCE)
        return
    judged = findings.gated
    verdict = findings.verdict_on(judged)
    # A gate must not open for what could not be judged.
    if fail_on is not None and (verdict.outcome in ("outside", fail_on) or not verdict.is_given):
        which = f"of {judged.source.name} " if judged.source else ""
        click.echo(f"The outcome {which}is {verdict.word}, and --fail-on is {fail_on}.", err=True)
        sys.exit(MISSED_TOLERANCE)


@click.command(
    cls=LongCommand,
    common=("--out", *READING, "--scores", "--embeddings", "--predictor", "--top-k",
            "--eligible", "--tolerance", "--fail-on", "--json"),
    examples=(
        "fairviz audit workplace --out report.html",
        "fairviz audit edges.csv --nodes people.csv --group gender --scores scores.csv",
    ),
)  # fmt: skip
@_audit_options
@model_input
@json_option
@scheduler_option
@settings_input(is_audit=True)
@graph_input
def audit(graph: Graph, settings: Settings, **given: Any) -> None:
    """Audit link prediction on GRAPH, and recommend a fix.

    With --scores or --embeddings it is your model that is audited. Otherwise it is one that
    fairviz trains, without and with the fix that the settings give.
    """
    request = _request(graph, settings, given)
    # A study file's stored results are not used: anyone could have edited them.
    with open_runner(given["scheduler"]) as runner:
        run = partial(run_stage, runner)
        findings = findings_of(graph, settings, request, run)
        for examined in (findings.model, findings.retrained):
            output.print_notes(
                examined.source.reading.notes if examined and examined.source else ()
            )
        output.print_notes(input_cautions(findings))
        findings = for_handing_on(findings, graph, reading_words(), run)
    output.print_notes(fix_cautions(findings))
    result = Audit(findings)
    if given["out"] is not None:
        result.write_report(given["out"])
        click.echo(f"Wrote {given['out']}.", err=True)
    if given["as_json"]:
        output.print_json(result.to_dict())
    else:
        output.print_summary(map(Note.joined, summary_parts(findings)))
    _exit_if_missed(findings, given["fail_on"])

"""Filling the report's templates, which escape all text."""

from datetime import date
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from fairviz.criteria.permutation import SHUFFLES
from fairviz.errors import FairvizError
from fairviz.features.audit.assembly import Audit, people_settings, versions
from fairviz.features.audit.baseline_figure import chart_of
from fairviz.features.audit.figures import cell_colour
from fairviz.features.audit.wording import (
    advice,
    cautions,
    details,
    numbers,
    sections,
    since,
    summary,
    tables,
)
from fairviz.features.plots import palette
from fairviz.features.plots.verdict import scale_of
from fairviz.measure import jackknife
from fairviz.notes import TERMINAL, WITHHELD, Audience, Note, render
from fairviz.samples import CATALOGUE
from fairviz.wording import counted

if TYPE_CHECKING:
    from jinja2 import Environment


@cache
def _environment(audience: Audience) -> "Environment":
    from jinja2 import Environment, PackageLoader, StrictUndefined

    environment = Environment(
        loader=PackageLoader("fairviz.features.audit.report"),
        autoescape=True,
        finalize=lambda value: render(value, audience),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(thousands="{:,}".format, joined=Note.joined)
    for module in (
        advice,
        since,
        cautions,
        details,
        jackknife,
        numbers,
        palette,
        sections,
        summary,
        tables,
    ):
        environment.globals[module.__name__.rpartition(".")[2]] = module
    environment.globals.update(
        chart_of=chart_of,
        counted=counted,
        scale_of=scale_of,
        shade=cell_colour,
        SHUFFLES=SHUFFLES,
        WITHHELD=WITHHELD,
    )
    return environment


def check_report_name(path: Path) -> None:
    if path.suffix.lower() not in (".html", ".htm"):
        raise FairvizError(
            f"Cannot write the report as {path.name}: it is HTML, so end its name in .html. "
            "For a PDF, print it from a browser."
        )


def report_html(audit: Audit, audience: Audience = TERMINAL) -> str:
    """By default its notes name options as does the command that the report ends with."""
    template = _environment(audience).get_template("report.html")
    return template.render(
        audit=audit,
        sample=CATALOGUE.get(audit.graph.name),
        settings=audit.settings.to_dict(),
        people_settings=people_settings(audit),
        versions=versions(),
        today=date.today().isoformat(),
    )

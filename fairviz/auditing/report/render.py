"""Filling the report's templates, which escape all text."""

from datetime import date
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from fairviz.auditing import chance, resampling
from fairviz.auditing.assembly import Audit, people_settings, versions
from fairviz.auditing.privacy import WITHHELD
from fairviz.auditing.wording import advice as audit_advice
from fairviz.auditing.wording import cautions, ceiling, item_tables, summary
from fairviz.auditing.wording import findings as audit_words
from fairviz.auditing.wording import numbers as audit_numbers
from fairviz.auditing.wording import tables as audit_tables
from fairviz.auditing.wording.kinds import first_page
from fairviz.errors import FairvizError
from fairviz.plots import palette
from fairviz.prediction.lists import MOST_MEASURED
from fairviz.samples import CATALOGUE
from fairviz.wording import counted

if TYPE_CHECKING:
    from jinja2 import Environment

_LIGHT, _DARK = (0xEE, 0xF1, 0xF6), (0x2F, 0x3B, 0x55)


def _shade(share: float) -> str:
    """From light to dark, with no middle tone on which neither black nor white text is clear."""
    share = 0.8 * share if share <= 0.55 else 0.5 + 0.5 * share
    return "#" + "".join(
        f"{round(a + share * (b - a)):02x}" for a, b in zip(_LIGHT, _DARK, strict=True)
    )


def _ticks(low: float, high: float) -> list[float]:
    """Round values for an axis."""
    steps = (digit * 10.0**power for power in range(-4, 9) for digit in (1, 2, 5))
    step = next(step for step in steps if (high - low) / step <= 8)
    return [round(at * step, 6) for at in range(-int(-low // step), int(high // step) + 1)]


@cache
def _environment() -> "Environment":
    from jinja2 import Environment, PackageLoader, StrictUndefined

    environment = Environment(
        loader=PackageLoader("fairviz.auditing.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["thousands"] = "{:,}".format
    environment.globals.update(
        advice=audit_advice,
        counted=counted,
        numbers=audit_numbers,
        palette=palette,
        resampling=resampling,
        shade=_shade,
        tables=audit_tables,
        ticks=_ticks,
        words=audit_words,
        cautions=cautions,
        ceiling=ceiling,
        chance=chance,
        item_tables=item_tables,
        summary=summary,
        MOST_MEASURED=MOST_MEASURED,
        WITHHELD=WITHHELD,
    )
    return environment


def check_report_name(path: Path) -> None:
    if path.suffix.lower() not in (".html", ".htm"):
        raise FairvizError(
            f"Cannot write the report as {path.name}: it is HTML, so end its name in .html. "
            "For a PDF, print it from a browser; for JSON, set --json."
        )


def report_html(audit: Audit) -> str:
    template = _environment().get_template("report.html")
    return template.render(
        audit=audit,
        page=first_page(audit),
        sample=CATALOGUE.get(audit.graph.name),
        settings=audit.settings.to_dict(),
        people_settings=people_settings(audit),
        versions=versions(),
        today=date.today().isoformat(),
    )

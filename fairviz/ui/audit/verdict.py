"""What the Findings open with: the verdict, its picture and who is affected."""

import streamlit as st

from fairviz.features.audit.assembly import Audit
from fairviz.features.audit.wording import cautions, details, since, summary, tables
from fairviz.features.audit.wording.numbers import span
from fairviz.features.plots.verdict import verdict_figure
from fairviz.measure.bands import worst_band
from fairviz.measure.catalogue import METRICS
from fairviz.measure.findings import Findings
from fairviz.ui.audit.common import bullets, frame, matrix, say, warn
from fairviz.ui.charts import show_chart
from fairviz.ui.text import plain
from fairviz.wording import counted

_COLOURS = {"within": "green", "outside": "red", "inconclusive": "orange"}
_MOST_BESIDE_TEXT = 4
_WAYS = {
    "By impression": "A pair counts as often as it was shown.",
    "By position": "The top of a list counts most. This is no part of the verdict.",
}


def _is_small(findings: Findings) -> bool:
    """Whether its matrix fits beside the text."""
    sizes = (len(findings.partition.shown), len(findings.shown_targets))
    return bool(findings.shown_cells) and max(sizes) <= _MOST_BESIDE_TEXT


def show(audit: Audit) -> None:
    """Of the retrained model where there is one, as in the report."""
    opening = audit.opening
    with st.container(border=True, key=f"audit-verdict-{opening.outcome}", gap="xsmall"):
        text, chart = st.columns(2, gap="medium")
        with text, st.container(gap="xsmall"):
            _verdict(audit)
        with chart:
            _picture(audit)
        warn(cautions.verdict_cautions(opening))
        _affected(opening)
    _figures(opening)


def _verdict(audit: Audit) -> None:
    opening, change = audit.opening, audit.change
    sign, word = summary.badge(opening).split(" ", 1)
    title = f":{_COLOURS[opening.outcome]}[{sign} {word.capitalize()}]"
    st.header(title, anchor=False, help=plain(summary.certainty(opening)))
    st.subheader(plain(summary.headline(audit)), anchor=False)
    say(summary.verdict(opening))
    if change is not None:
        sign = since.CHANGES[change.outcome].split()[0]
        st.markdown(f"**{sign} {plain(since.headline(change))}**")
    badges = []
    if audit.model.source is None:
        badges.append(":violet-badge[A standard model, not a system in use]")
    if count := len(cautions.input_cautions(audit)):
        badges.append(f":orange-badge[Read {counted(count, 'caution')} below]")
    if badges:
        st.markdown(" ".join(badges))


def _picture(audit: Audit) -> None:
    if audit.deciding.parity.has_interval:
        show_chart(
            verdict_figure(tables.findings_by_side(audit, audit.after), audit.request.tolerance),
            key="audit-di",
            data=frame(tables.overview(audit, audit.after)),
            about="A bar is a 95% interval. It is within or outside only if all of it is.",
        )


def _affected(audit: Audit) -> None:
    (title, lines), *_ = summary.answers(audit)
    has_matrix = _is_small(audit.deciding)
    text, chart = st.columns(2, gap="medium") if has_matrix else (st.container(), None)
    with text, st.container(gap="xsmall"):
        st.subheader(title, anchor=False)
        bullets(lines)
    if chart is not None:
        with chart:
            heading = f"Suggestions made over those due {audit.deciding_basis}".strip()
            height = 115 + 35 * min(len(audit.deciding.partition.shown), 3)
            matrix(audit.deciding, heading, key="audit-affected", height=height)


def _figures(audit: Audit) -> None:
    model, tolerance, show_ratio = audit.model, audit.request.tolerance, details.show_ratio(audit)
    name = tables.figure_title(model.findings)

    def figure(title: str, value: str, below: str | None, about: str) -> None:
        st.metric(title, value, below, "off", help=plain(about), delta_arrow="off", border=True)

    def parity(title: str, findings: Findings, about: str) -> None:
        ratio = findings.parity.estimate
        value = "–" if ratio.mean is None or ratio.low is None else show_ratio(ratio.mean)
        figure(title, value, plain(span(ratio, show_ratio)), about)

    with st.container(horizontal=True, key="audit-figures"):
        parity(name, model.findings, details.parity(audit))
        for way, findings in tables.weighings(model).items():
            parity(f"{name} {way.lower()}", findings, _WAYS.get(way, way))
        if not model.findings.of_lists:
            about = "The same, of each member's best candidates and not of all above the threshold."
            parity(f"{name} of each top {audit.settings.top_k}", model.served.findings, about)
        if not audit.verdict.is_given:
            return
        if (alike := model.served.estimates["agreement"].mean) is not None:
            metric = METRICS["agreement"]
            about = "The share of their suggestions that those with like links have in common."
            figure("Agreement", metric.show(alike), "of like people's lists", about)
        if (band := worst_band(model.served.bands, tolerance)) and band.parity is not None:
            about = (
                f"The {name} of the quarter of the lists that is furthest from even, with their "
                "owners sorted by number of links."
            )
            below = band.name + (", outside" if band.is_outside(tolerance) else " quarter")
            figure("Worst activity band", show_ratio(band.parity), below, about)

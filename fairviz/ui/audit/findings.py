"""The Findings section."""

from typing import Literal

import streamlit as st

from fairviz.features.audit.assembly import Audit
from fairviz.features.audit.figures import cell_matrix
from fairviz.features.audit.wording import advice, cautions, details, sections, summary, tables
from fairviz.features.plots.verdict import verdict_figure
from fairviz.notes import Note
from fairviz.ui.audit.common import frame, say, table, warn
from fairviz.ui.audit.state import audit_state, control
from fairviz.ui.charts import show_chart
from fairviz.ui.text import plain

_COLOURS: dict[str, Literal["green", "red", "gray"]] = {
    "within": "green",
    "outside": "red",
    "inconclusive": "gray",
}


def show(audit: Audit) -> None:
    _verdict(audit)
    warn(cautions.input_cautions(audit))
    _reading(audit)
    if audit.after is not None:
        st.subheader("With the sidebar's fix" if audit.after.fix else "Retrained", anchor=False)
        say(*advice.result(audit, audit.after))
        warn(cautions.fix_cautions(audit))
    if audit_state().columns:
        _given(audit)
    for section in sections.groups(audit, audit.after):
        st.subheader(plain(section.title), anchor=False)
        _section(section)
    if audit_state().columns:
        _subgroups(audit)
    with st.expander("All measures"):
        say(details.real_links(audit.model))
        table(tables.overview(audit, audit.after), "measures")


def _section(section: sections.Section) -> None:
    st.caption(plain(section.about))
    if section.rows:
        table(section.rows, section.key)
    if not (matrices := {title: one for title, one in section.matrices.items() if one.shown_cells}):
        return
    about = "Orange is too few and blue too many. A framed cell is clearly too low."
    is_narrow = max(len(one.shown_targets) for one in matrices.values()) <= 8
    places = st.columns(2) if is_narrow else [st.container(), st.container()]
    for place, suffix, (title, one) in zip(places, ("", "-after"), matrices.items(), strict=False):
        with place:
            figure, data = cell_matrix(one, title), frame(sections.cells(one))
            show_chart(figure, key=f"audit-{section.key}{suffix}", data=data, about=about)


def _verdict(audit: Audit) -> None:
    box = st.container(border=True, key="audit-verdict")
    text, chart = box.columns([3, 2], gap="medium")
    with text:
        st.badge(summary.badge(audit), color=_COLOURS[audit.outcome])
        st.subheader(plain(summary.finding(audit.model.findings)), anchor=False)
        say(summary.verdict(audit), summary.what_counts(audit))
        warn(cautions.verdict_cautions(audit))
        for question, answer in (*summary.answers(audit), ("How sure", [summary.certainty(audit)])):
            st.markdown(f"**{details.lead_in(question)}** {plain(Note.joined(answer))}")
    with chart:
        if audit.model.findings.parity.has_interval:
            figure = verdict_figure(
                tables.findings_by_side(audit, audit.after), audit.request.tolerance
            )
            data = frame(tables.overview(audit, audit.after)[:3])
            about = "The verdict is within or outside only if the whole 95% interval over nodes is."
            show_chart(figure, key="audit-di", data=data, about=about)
    box.caption(plain(f"{details.parity(audit)} {details.basis(audit)}"))
    box.caption(plain(f"{summary.subject(audit)} {summary.NOT_LEGAL}"))


def _reading(audit: Audit) -> None:
    for source in (one.source for one in (audit.model, audit.retrained) if one and one.source):
        if source.reading.examples:
            st.caption(plain(f"How {source.name} was read: {' '.join(source.reading.examples)}"))
        if source.reading.notes:
            with st.expander(
                plain(f"Notes from reading {source.name} ({len(source.reading.notes)})")
            ):
                st.markdown("\n".join(f"- {plain(note)}" for note in source.reading.notes))


def _given(audit: Audit) -> None:
    model, here = audit.model, audit_state()
    st.subheader("Is it just something else?", anchor=False)
    control(
        st.selectbox,
        "given",
        f"Compare only {'people who' if audit.graph.kind.has_items else 'pairs that'} are alike in",
        options=here.columns,
        index=None,
        placeholder="Choose a column",
        width=320,
        help="Groups may be shown different things because they work in different departments, "
        "say. This holds such a column equal.",
    )
    if here.request.given != audit.request.given:
        st.caption("Measuring…")
    elif model.given:
        say(summary.given(model.findings, model.given[0]))
        table(tables.given(audit, audit.after), "given")


def _subgroups(audit: Audit) -> None:
    st.subheader("Subgroups", anchor=False)
    control(
        st.multiselect,
        "intersect",
        "Divide the groups by",
        options=audit_state().columns,
        max_selections=4,
        width=480,
        help="A figure for a whole group can hide a subgroup that fares worse. Numbers with "
        "many values are cut into three bands.",
    )
    if tuple(audit_state().intersect) != audit.request.intersect:
        st.caption("Measuring the subgroups…")
    for section in sections.subgroups(audit, audit.after):
        with st.expander(plain(section.title)):
            _section(section)

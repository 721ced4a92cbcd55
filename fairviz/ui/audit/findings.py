"""The Findings section: the verdict in the open, and the tables and the method one level down."""

import streamlit as st

from fairviz.features.audit.assembly import Audit
from fairviz.features.audit.wording import advice, cautions, details, sections, summary, tables
from fairviz.ui.audit import baseline, verdict
from fairviz.ui.audit.common import bullets, matrix, say, table, warn
from fairviz.ui.audit.state import audit_state, control
from fairviz.ui.text import plain


def show(audit: Audit) -> None:
    verdict.show(audit)
    # Always there, so that a caution that comes or goes does not close what is open below.
    with st.container(key="status-cautions"):
        warn([*cautions.input_cautions(audit), *cautions.fix_cautions(audit)])
    with st.container(key="status-baseline"):
        baseline.show(audit)
    with st.container(gap="xsmall"):
        _answers(audit)
        with st.expander("The figures of each group", key="audit-groups"):
            for section in sections.groups(audit, audit.after):
                _section(section)
        if audit_state().columns:
            with st.expander("Subgroups", key="audit-subgroups"):
                _subgroups(audit)
            with st.expander("Is it just something else?", key="audit-alike"):
                _given(audit)
        with st.expander("All measures", key="audit-measures"):
            say(details.real_links(audit.model))
            table(tables.overview(audit, audit.after), "measures")
        with st.expander("How this was measured", key="audit-method"):
            _method(audit)


def _answers(audit: Audit) -> None:
    """The report's other questions. Whether people are served equally well is too grave to fold."""
    for title, lines in summary.answers(audit.opening)[1:]:
        with st.expander(plain(title), expanded=title.endswith("?")):
            say(*lines)
    if audit.retrained is not None:
        with st.expander(f"Before retraining: {audit.verdict.word}"):
            say(*advice.before_retraining(audit))
    elif (after := audit.after) is not None:
        title = f"With the fix “{advice.change_title(after)}”: {audit.verdict_on(after).word}"
        with st.expander(plain(title)):
            bullets(advice.result(audit, after))


def _section(section: sections.Section) -> None:
    # Without a table or a matrix, the explanation is all that there is to say.
    matrices = {title: one for title, one in section.matrices.items() if one.shown_cells}
    has_figures = bool(section.rows or matrices)
    about = plain(section.about)
    st.subheader(plain(section.title), anchor=False, help=about if has_figures else None)
    if not has_figures:
        st.markdown(about)
    if section.rows:
        table(section.rows, section.key)
    if not matrices:
        return
    is_narrow = max(len(one.shown_targets) for one in matrices.values()) <= 8
    places = st.columns(2) if is_narrow else [st.container(), st.container()]
    for place, suffix, (title, one) in zip(places, ("", "-after"), matrices.items(), strict=False):
        with place:
            matrix(one, title, key=f"audit-{section.key}{suffix}")


def _method(audit: Audit) -> None:
    opening = audit.opening
    for title, *sentences in (
        ("The model", summary.subject(opening), summary.what_counts(opening)),
        ("How sure", summary.certainty(opening), summary.NOT_LEGAL),
        ("The figure", details.parity(opening), details.basis(opening)),
    ):
        say(*sentences, lead=title)
    for source in (one.source for one in (audit.model, audit.retrained) if one and one.source):
        if lines := [*source.reading.examples, *source.reading.notes]:
            say(lead=f"How {source.name} was read")
            bullets(lines)


def _given(audit: Audit) -> None:
    model, here = audit.model, audit_state()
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
    if model.given and here.request.given == audit.request.given:
        say(summary.given(model.findings, model.given[0]))
        table(tables.given(audit, audit.after), "given")


def _subgroups(audit: Audit) -> None:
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
    for section in sections.subgroups(audit, audit.after):
        _section(section)
    if any(one.partition.unnamed for one in audit.model.intersections):
        say("Some subgroups are withheld. The help beside each table says why.")

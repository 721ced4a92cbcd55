"""The Findings section."""

from types import ModuleType
from typing import Literal

import streamlit as st

from fairviz.auditing import figures
from fairviz.auditing.assembly import Audit
from fairviz.auditing.wording import advice, cautions, ceiling, item_tables, summary, tables
from fairviz.auditing.wording import findings as words
from fairviz.auditing.wording.kinds import first_page
from fairviz.auditing.wording.numbers import with_span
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
    has_items = audit.graph.kind.has_items
    if has_items:
        for section in item_tables.sections(audit, audit.after):
            st.subheader(plain(section.title), anchor=False)
            _section(section)
    else:
        st.subheader("Group by group", anchor=False)
        _breakdown(audit, tables.sides(audit, audit.after), "groups")
        if tops := tables.glass_ceiling(audit, audit.after):
            st.subheader("The glass ceiling", anchor=False)
            st.caption(ceiling.about(audit.model.of_pairs))
            table(tops, "ceiling")
    if audit_state().columns:
        _subgroups(audit)
    with st.expander("All measures"):
        if not has_items:
            say(words.real_links(audit.model.of_pairs))
        table(_tables(audit).overview(audit, audit.after), "measures")


def _tables(audit: Audit) -> ModuleType:
    """Either has `scale`, `overview` and `given`."""
    return item_tables if audit.graph.kind.has_items else tables


def _section(section: item_tables.Section) -> None:
    st.caption(plain(section.about))
    if section.rows:
        table(section.rows, section.key)


def _verdict(audit: Audit) -> None:
    box, page = st.container(border=True, key="audit-verdict"), first_page(audit)
    text, chart = box.columns([3, 2], gap="medium")
    with text:
        st.badge(summary.badge(audit), color=_COLOURS[audit.outcome])
        st.subheader(plain(page.finding(audit.model.findings)), anchor=False)
        say(page.verdict(audit), page.what_counts(audit))
        warn(cautions.verdict_cautions(audit))
        for question, answer in page.answers(audit):
            st.markdown(f"**{words.lead_in(question)}** {plain(' '.join(answer))}")
        st.markdown(f"**How sure.** {plain(page.certainty(audit))}")
    with chart:
        if scale := _tables(audit).scale(audit, audit.after):
            data = frame(_tables(audit).overview(audit, audit.after)[:3])
            about = "The verdict is within or outside only if the whole 95% interval over nodes is."
            show_chart(figures.share_scale(scale), key="audit-di", data=data, about=about)
    box.caption(plain(f"{words.parity(audit)} {words.which_pairs(audit)} {words.intervals(audit)}"))
    box.caption(plain(f"{summary.subject(audit)} {summary.NOT_LEGAL}"))


def _reading(audit: Audit) -> None:
    for source in (one.source for one in (audit.model, audit.retrained) if one and one.source):
        if source.examples:
            st.caption(plain(f"How {source.name} was read: {' '.join(source.examples)}"))
        if source.notes:
            with st.expander(plain(f"Notes from reading {source.name} ({len(source.notes)})")):
                st.markdown("\n".join(f"- {plain(note)}" for note in source.notes))


def _given(audit: Audit) -> None:
    found, here = audit.model.findings, audit_state()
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
    elif found.given:
        say(first_page(audit).given(found, found.given[0]))
        table(_tables(audit).given(audit, audit.after), "given")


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
    if audit.graph.kind.has_items:
        for section in item_tables.subgroups(audit, audit.after):
            with st.expander(plain(section.title)):
                _section(section)
        return
    for at, crossed in enumerate(audit.model.of_pairs.intersections):
        with st.expander(plain(crossed.title)):
            say(f"With the subgroups taken as the groups, DI is {with_span(crossed.di)}.")
            _breakdown(audit, tables.sides(audit, audit.after, at), f"subgroups-{at}", "subgroup")


def _breakdown(audit: Audit, both: tables.Sides, key: str, noun: str = "group") -> None:
    found = both[0][1]
    say(words.worst_served(found), words.unnamed(found, noun))
    if not found.members:
        return
    highest = tables.highest_rate(both)
    about = "The share of pairs from two groups that are suggested. The lowest is framed."
    places = st.columns(2) if len(found.members) <= 8 else [st.container(), st.container()]
    for at, (place, (name, each)) in enumerate(zip(places, both, strict=False)):
        if each.members:
            with place:
                show_chart(
                    figures.rate_matrix(each, name, highest),
                    key=f"audit-{key}-rates{'-after' * at}",
                    data=frame(tables.cells([(name, each)])),
                    about=about,
                )
    st.caption(f"A {noun}'s DI is taken over {words.pairs_of(found)}.")
    table(tables.members(audit, both), f"{key}-di")
    is_scores = audit.model.source is not None and audit.model.source.kind == "scores"
    pool = "candidates" if audit.model.findings.of_lists or not is_scores else "nodes in the file"
    st.caption(f"Exposure is its share of the places in lists, over its share of the {pool}.")
    table(tables.exposures(both), f"{key}-top-k")

"""The Findings section."""

from typing import Literal

import streamlit as st

from fairviz.auditing import figures
from fairviz.auditing.assembly import Audit
from fairviz.auditing.findings import Breakdown
from fairviz.auditing.wording import findings as words
from fairviz.auditing.wording import tables
from fairviz.auditing.wording.numbers import OUTCOMES, with_span
from fairviz.ui.audit.common import frame, say, show_cautions, table
from fairviz.ui.audit.state import audit_state, control
from fairviz.ui.charts import show_chart
from fairviz.ui.text import plain

_COLOURS: dict[str, Literal["green", "red", "gray"]] = {
    "within": "green",
    "outside": "red",
    "inconclusive": "gray",
}
_INTERVALS = (
    "DI is the rate of suggested links between groups over the rate within groups. Intervals hold "
    "95% and come from leaving out each node in turn, since pairs that share a node are not "
    "independent. The outcome is within or outside only if the whole interval is."
)


def show(audit: Audit) -> None:
    found, after = audit.model.findings, audit.after and audit.after.findings
    _verdict(audit)
    show_cautions(audit)
    st.caption(
        plain(f"{words.subject(audit)} {words.decision_rule(audit)} {words.which_pairs(audit)}")
    )
    sources = [each.source for each in (audit.model, audit.after) if each and each.source]
    if notes := [note for source in sources for note in source.notes]:
        with st.expander(f"Notes from reading your files ({len(notes)})"):
            st.markdown("\n".join(f"- {plain(note)}" for note in notes))

    _breakdown(audit, found.groups, after.groups if after else None, "groups")
    st.subheader("All measures", anchor=False)
    say(words.real_links(found) or "With a column of labels, true-positive rates are shown too.")
    table(tables.overview(audit), "measures")

    st.subheader("Subgroups", anchor=False)
    if not audit_state().columns:
        st.caption("This graph has no other column to divide the groups by. Add one to its nodes.")
        return
    control(
        st.multiselect,
        "intersect",
        "Divide the groups by",
        options=audit_state().columns,
        max_selections=4,
        width=480,
        help="A figure for a whole group can hide a subgroup that fares worse. A subgroup's DI is "
        "over the pairs with a node in it. Numbers with many values are cut into three bands.",
    )
    if tuple(audit_state().intersect) != audit.request.intersect:
        st.caption("Measuring the subgroups…")
    for at, crossed in enumerate(found.intersections):
        with st.expander(plain(crossed.title), expanded=at == 0):
            say(
                words.subgroups(audit, (crossed,), "subgroup"),
                f"With the subgroups taken as the groups, DI is {with_span(crossed.di)}.",
            )
            _breakdown(
                audit, crossed, after.intersections[at] if after else None, f"subgroups-{at}"
            )


def _verdict(audit: Audit) -> None:
    text, chart = st.container(border=True, key="audit-verdict").columns(2, gap="medium")
    with text:
        label = OUTCOMES[audit.outcome] + " the tolerance" * (audit.outcome != "inconclusive")
        st.badge(label, color=_COLOURS[audit.outcome])
        st.subheader(plain(words.headline(audit)), anchor=False)
        say(words.rates(audit.model.findings), words.certainty(audit))
        if after := words.after_repair(audit):
            say(after)
        st.caption(words.NOT_LEGAL)
    with chart:
        data = frame(tables.overview(audit)[:3])
        show_chart(figures.di_scale(audit), key="audit-di", data=data, about=_INTERVALS)


def _breakdown(audit: Audit, found: Breakdown, after: Breakdown | None, key: str) -> None:
    def title(text: str) -> None:
        st.subheader(text, anchor=False) if key == "groups" else st.markdown(f"**{text}**")

    title("Who is linked with whom")
    say(words.worst_served(found), words.unnamed(found))
    if not found.members:
        return
    highest, later = tables.highest_rate(found, after), words.after_title(audit)
    counts = tables.cells(found, after, later)
    about = "The share of pairs from two groups that get a suggested link. The lowest is framed."
    places = st.columns(2) if len(found.members) <= 8 else [st.container(), st.container()]
    for place, name, each in zip(places, ("As it is", later), (found, after), strict=True):
        if each is not None:
            with place:
                show_chart(
                    figures.rate_matrix(each, name, highest),
                    key=f"audit-{key}-rates{'-after' * (each is after)}",
                    data=frame(tables.cells(each, None, later)),
                    about=about,
                )
    with st.expander("The counts and intervals behind it"):
        table(counts, f"{key}-counts")
    title("Group by group")
    st.caption("Each one's DI is taken over the pairs that have a node in it.")
    table(tables.members(audit, found, after), f"{key}-di")

    title("Who gets recommended")
    say(words.top_k(found, audit.request.decision.top_k))
    shares, (left, right) = tables.shares(audit, found, after), st.columns([2, 3], gap="medium")
    with left:
        show_chart(
            figures.share_bars(audit, found, after),
            key=f"audit-{key}-shares",
            data=frame(shares),
            about="If each group were recommended in proportion to its size, its bar would end at "
            "its line.",
        )
    with right:
        table(shares, f"{key}-top-k")

"""The Recommendation section."""

from dataclasses import replace

import streamlit as st

from fairviz.features.audit.assembly import Audit, with_advice
from fairviz.features.audit.request import SPARED
from fairviz.features.audit.search import Recommendation
from fairviz.features.audit.wording import advice, details, tables
from fairviz.features.audit.wording.cautions import fix_cautions
from fairviz.ui import shell, state
from fairviz.ui.audit import lists
from fairviz.ui.audit.common import bullets, busy, say, table, warn
from fairviz.ui.audit.state import audit_state, control, in_background
from fairviz.ui.text import plain


def show_goal() -> None:
    label = "Reach a DI of at least"
    about = (
        "Overshooting is unfair too, so DI must also stay under 1 divided by this. The same range "
        "holds for what each group's lists give each group."
    )
    if state.current_graph().kind.has_items:
        label = "Reach an overlap of"
        about = "At 1, the groups' suggestions have as much in common as those of random groups."
    with st.container(horizontal=True):
        control(
            st.number_input,
            "goal.di",
            label,
            min_value=0.05,
            max_value=0.99,
            step=0.05,
            format="%g",
            width=190,
            help=about,
        )
        control(
            st.selectbox,
            "goal.spare",
            "At the least cost in",
            options=SPARED,
            format_func=lambda name: SPARED[name][0].upper() + SPARED[name][1:],
            width=190,
        )


def show(audit: Audit) -> None:
    with st.container(key="status-advice"), busy("Weighing the fixes"):
        audit = with_advice(audit, state.current_graph(), in_background("audit"))
    chosen, is_own = audit.recommendation, audit.request.model is None
    title, *lines = advice.advice(audit)
    with st.container(border=True, key="audit-advice"):
        st.subheader(plain(title), anchor=False)
        if audit.remedy is None:
            say(*lines)
        if is_own and chosen and chosen.settings:
            _apply(chosen)
        if not is_own and not lists.show(audit):
            st.button("Go to the report", type="primary", on_click=_open_report)
        if audit.remedy is not None:
            price = advice.price(audit, audit.remedy)
            parts = {plain(advice.change_title(audit.remedy)): lines, "The price": price}
            for column, part in zip(st.columns(2, gap="medium"), parts, strict=True):
                with column, st.container(gap="xsmall"):
                    st.markdown(f"**{part}**")
                    bullets(filter(None, parts[part]))
    warn(fix_cautions(replace(audit, after=None)))
    if chosen is None:
        return
    if chosen.after is not None and not chosen.is_idle:
        with st.expander("The fix and its price, in figures"):
            table(tables.price(chosen.after), "price")
        with st.expander("The fixes that were tried"):
            say(details.search(audit, chosen))
            table(tables.tried(audit, chosen.tried), "tried")
    if chosen.retraining:
        with st.expander("If your model can be retrained"):
            st.markdown(
                "These figures are not your model's. The fixes to the training data were tried on "
                "fairviz's own model."
            )
            table(tables.tried(audit, chosen.retraining), "retraining")


def _open_report() -> None:
    audit_state().section = "Report"


def _apply(chosen: Recommendation) -> None:
    current, changes = state.current_settings(), chosen.changes
    if not (chosen.settings and chosen.settings.fixer.uses_transport):
        # Compare still uses the visitor's λ and strength.
        changes = {name: changes[name] for name in ("fix", "spread")}
    is_applied = replace(current, **changes) == current
    label = "Apply this fix" if chosen.is_reached else "Apply the closest fix"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            "Applied" if is_applied else label,
            key="audit-apply",
            type="primary" if chosen.is_reached else "secondary",
            icon=":material/check:" if is_applied else None,
            disabled=is_applied,
            on_click=state.change_settings,
            kwargs=changes,
        )
        if is_applied:
            if st.button("Open Explore", icon=":material/open_in_new:"):
                shell.go_to("explore")
            st.caption("Every page now uses it. Explore's Download has the fixed lists.")

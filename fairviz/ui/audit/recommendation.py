"""The Recommendation section."""

from dataclasses import replace

import streamlit as st

from fairviz.auditing.assembly import Audit
from fairviz.auditing.figures import search_scatter
from fairviz.auditing.record import tried_records
from fairviz.auditing.request import SPARED
from fairviz.auditing.search import Recommendation, recommend
from fairviz.auditing.wording import tables
from fairviz.auditing.wording.advice import advice
from fairviz.pipeline.sweep import cautions
from fairviz.ui import downloads, state
from fairviz.ui.audit.common import say, table
from fairviz.ui.audit.state import control, in_background
from fairviz.ui.charts import show_chart
from fairviz.ui.text import plain


def show_goal() -> None:
    with st.container(horizontal=True):
        control(
            st.number_input,
            "goal.di",
            "Reach a DI of at least",
            min_value=0.05,
            max_value=0.99,
            step=0.05,
            format="%g",
            width=190,
            help="Overshooting is unfair too, so DI must also stay under 1 divided by this.",
        )
        control(
            st.selectbox,
            "goal.spare",
            "At the least cost in",
            options=SPARED,
            format_func=lambda name: SPARED[name].capitalize(),
            width=190,
        )


def show(audit: Audit) -> None:
    import pandas as pd

    request, graph = audit.request, state.current_graph()
    found = recommend(graph, audit.settings, request.goal, request.decision, in_background("audit"))
    title, *lines = advice(replace(audit, recommendation=found))
    with st.container(border=True, key="audit-advice"):
        st.subheader(plain(title), anchor=False)
        for line in lines:
            say(line)
        if found.settings is not None:
            _apply(found)
    for caution in cautions([found.measured]):
        st.warning(caution, icon=":material/info:")
    if found.settings is None:
        return
    st.subheader(f"Measured on {found.splits} fresh splits", anchor=False)
    table(tables.price(found), "price")
    st.subheader(f"The {len(found.tried)} settings tried", anchor=False)
    show_chart(
        search_scatter(found),
        key="audit-search",
        data=pd.DataFrame(tried_records(found)),
        about="Each setting was tried on one split, and the best ones again on others. Picking the "
        "best flatters it, so the figures above come from splits that the search did not see.",
    )
    st.caption("The best, averaged over the search's splits. In a near tie, fewer added links win.")
    table(tables.finalists(found), "finalists")


def _apply(found: Recommendation) -> None:
    current = state.current_settings()
    is_applied = replace(current, **found.changes) == current  # type: ignore[arg-type]
    label = "Apply this repair" if found.is_reached else "Apply the closest setting"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            "Applied" if is_applied else label,
            key="audit-apply",
            type="primary" if found.is_reached else "secondary",
            icon=":material/check:" if is_applied else None,
            disabled=is_applied,
            on_click=state.change_settings,
            kwargs=found.changes,
        )
        if is_applied:
            downloads.show()
            st.caption("Every page now uses it. Download the repaired graph to retrain on it.")

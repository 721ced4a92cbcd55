"""The Audit page: four sections, of which only the open one computes."""

import streamlit as st

from fairviz.study.audit.assembly import findings_of
from fairviz.ui import background, people, sidebar, state
from fairviz.ui.audit import choices, findings, recommendation, report
from fairviz.ui.audit.desk import BUILT_IN, Waiting, desk, in_background

_SECTIONS = ("Findings", "People", "Recommendation", "Report")
_TABS = "audit-section"


def show() -> None:
    sidebar.show(without={"projection"})
    here = desk()
    st.header("Does the model treat the groups alike?", anchor=False)
    if st.session_state.get("open_person") is not None:
        here.section = "People"
    st.session_state[_TABS] = here.section

    def opened() -> None:
        here.section = st.session_state[_TABS]
        background.cancel("audit")

    tabs = st.tabs(_SECTIONS, key=_TABS, on_change=opened)
    with tabs[_SECTIONS.index(here.section)]:
        if here.section == "People":
            people.show()
            return
        draw_choices, draw = {
            "Findings": (choices.show, findings.show),
            "Recommendation": (recommendation.show_goal, recommendation.show),
            "Report": (report.show_options, report.show),
        }[here.section]
        with st.container():
            draw_choices()
        request = here.request
        with st.container(key=f"audit-{here.section.lower()}"):
            if here.kind != BUILT_IN and request.model is None:
                _without_file()
                return
            try:
                graph, settings = state.current_graph(), state.current_settings()
                draw(findings_of(graph, settings, request, in_background("audit")))
            except Waiting as waiting:
                _explain_wait(has_failed=waiting.has_failed)


def _without_file() -> None:
    if desk().section == "Findings":
        choices.ask_for_file()
    else:
        st.info("Under Findings, upload your model's file, or choose fairviz's own model.")


def _explain_wait(*, has_failed: bool) -> None:
    if not has_failed:
        st.caption("Results appear here. You can leave and come back: finished steps are kept.")
    elif desk().kind != BUILT_IN:
        st.caption(
            "Options such as `--model-score` are under Findings, in “How the files are read”."
        )

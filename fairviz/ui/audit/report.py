"""The Report section."""

import json
from functools import partial

import streamlit as st

from fairviz.auditing.assembly import Audit, for_handing_on
from fairviz.auditing.record import audit_record
from fairviz.auditing.report import report_html
from fairviz.ui import state
from fairviz.ui.audit.state import control, in_background


def show_options() -> None:
    with st.container(horizontal=True, gap="medium"):
        control(
            st.toggle,
            "recommend",
            "Include a recommendation",
            help="For the goal that is set under Recommendation. On a large graph the search "
            "takes minutes.",
        )
        control(
            st.toggle,
            "name_people",
            "Name the most affected people",
            help="Without this the report names no individual, in its text or in its data.",
        )


def show(audit: Audit) -> None:
    here = state.visit()
    audit = for_handing_on(audit, here.graph, here.command_words, in_background("audit"))
    html, record = report_html(audit), json.dumps(audit_record(audit), indent=2, allow_nan=False)
    with st.container(horizontal=True, vertical_alignment="center"):
        save = partial(st.download_button, icon=":material/download:", on_click="ignore")
        save("Download the report", html, "fairviz-audit.html", "text/html", type="primary")
        save("Findings as JSON", record, "fairviz-audit.json", "application/json")
        st.caption("One file that opens offline. For a PDF, open it and print.")
    st.iframe(html, height=900, alt="The report")

"""The Report section."""

import json
from functools import partial

import streamlit as st

from fairviz.features.audit.assembly import Audit, for_handing_on
from fairviz.features.audit.disclosure import FEWEST_SHOWN
from fairviz.features.audit.record import audit_record
from fairviz.features.audit.report import report_html
from fairviz.features.audit.request import LONGEST
from fairviz.ui import state
from fairviz.ui.audit.state import control, in_background
from fairviz.ui.labels import on_page


def show_options() -> None:
    labels = {"title": "Title", "author": "Author", "purpose": "What the system is for"}
    for place, (name, label) in zip(st.columns([1, 1, 2]), labels.items(), strict=True):
        with place:
            control(st.text_input, f"heading.{name}", label, max_chars=LONGEST[name])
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
            help="Without this the report and its data hold no node's id or name, and no figures "
            f"of a group of fewer than {FEWEST_SHOWN}.",
        )


def show(audit: Audit) -> None:
    here = state.visit()
    audit = for_handing_on(audit, here.graph, here.command_words, in_background("audit"))
    html = report_html(audit, on_page)
    record = json.dumps(audit_record(audit), indent=2, allow_nan=False)
    with st.container(horizontal=True, vertical_alignment="center"):
        save = partial(st.download_button, icon=":material/download:", on_click="ignore")
        save("Download the report", html, "fairviz-audit.html", "text/html", type="primary")
        save("Findings as JSON", record, "fairviz-audit.json", "application/json")
        st.caption("One file that opens offline. For a PDF, open it and print.")
    st.iframe(html, height=900, alt="The report")

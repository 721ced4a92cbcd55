"""The Report section."""

import json
from base64 import b64encode
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path
from uuid import uuid4

import streamlit as st

from fairviz.features.audit.assembly import Audit, for_handing_on
from fairviz.features.audit.disclosure import FEWEST_SHOWN
from fairviz.features.audit.record import audit_record
from fairviz.features.audit.report import report_html
from fairviz.features.audit.request import LONGEST
from fairviz.ui import state
from fairviz.ui.audit.common import busy
from fairviz.ui.audit.state import audit_state, control, in_background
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
    # A download button would save the file as it was drawn, without what was typed since. A plain
    # one brings every field along with its click, and the file is made after that.
    with st.container(horizontal=True, vertical_alignment="center"):
        ask = partial(st.button, icon=":material/download:", on_click=audit_state().want)
        about = "One file that opens offline. For a PDF, open it and print."
        ask("Download the report", args=("html",), type="primary", help=about)
        ask("Findings as JSON", args=("json",), help="Keep it as the next audit's baseline.")


def show(audit: Audit) -> None:
    here, choices = state.visit(), audit_state()
    with st.container(key="status-report"), busy("Writing the report"):
        audit = for_handing_on(audit, here.graph, here.command_words, in_background("audit"))
        html = report_html(audit, on_page)
    with st.container(key="status-people"):
        if audit.request.name_people and not audit.people:
            st.info("The report names nobody, since no chosen or advised fix changes any list.")
    st.iframe(html, height=900, alt="The report")
    if choices.wanted == "html":
        _save(html, "fairviz-audit.html", "text/html")
    elif choices.wanted == "json":
        _save_record(audit, "fairviz-audit.json")


def save_baseline(audit: Audit) -> None:
    """The findings' JSON, without the wait for a recommendation."""
    here, brief = state.visit(), replace(audit, request=replace(audit.request, recommend=False))
    audit = for_handing_on(brief, here.graph, here.command_words, in_background("audit"))
    _save_record(audit, f"fairviz-baseline-{date.today()}.json")


def _save_record(audit: Audit, name: str) -> None:
    _save(json.dumps(audit_record(audit), indent=2, allow_nan=False), name, "application/json")


def _save(text: str, name: str, media_type: str) -> None:
    content = b64encode(text.encode()).decode()
    file = json.dumps({"click": uuid4().hex, "name": name, "type": media_type, "base64": content})
    script = Path(__file__).with_name("save.js").read_text(encoding="utf-8")
    st.html(f"<script>({script})({file})</script>", unsafe_allow_javascript=True)
    audit_state().wanted = None

"""The Audit page: four sections, of which only the open one computes."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import streamlit as st

from fairviz.features.audit.assembly import Audit
from fairviz.features.audit.search import SEARCHED
from fairviz.fixes.settings import RepairSettings
from fairviz.models.embedding import EmbedOptions
from fairviz.setting import declared
from fairviz.ui import background, people, sidebar, state
from fairviz.ui.audit import baseline, choices, findings, lists, recommendation, report
from fairviz.ui.audit.common import busy
from fairviz.ui.audit.state import BUILT_IN, Waiting, audit_state
from fairviz.ui.text import plain

_SECTIONS = ("Findings", "People", "Recommendation", "Report")
_TABS = "audit-section"
_STYLE = Path(__file__).with_name("style.css")
_CHOICES = {
    "Findings": choices.show,
    "Recommendation": recommendation.show_goal,
    "Report": report.show_options,
}
_RESULTS: dict[str, Callable[[Audit], None]] = {
    "Findings": findings.show,
    "People": lambda audit: people.show(lists.sides(audit)),
    "Recommendation": recommendation.show,
    "Report": report.show,
}


def show() -> None:
    here = audit_state()
    if st.session_state.get("open_person") is not None:
        here.section = "People"
    sidebar.show(without={"projection", *_without_effect()})
    st.html(_STYLE)
    st.header("Does the model treat the groups alike?", anchor=False)
    st.session_state[_TABS] = here.section

    def opened() -> None:
        here.section, here.wanted = st.session_state[_TABS], None
        background.cancel("audit")

    tabs = st.tabs(_SECTIONS, key=_TABS, on_change=opened)
    with tabs[_SECTIONS.index(here.section)]:
        if here.section == "People" and here.kind == BUILT_IN:
            people.show()
            return
        if here.section in _CHOICES:
            with st.container():
                _CHOICES[here.section]()
        if here.kind != BUILT_IN and here.request.model is None:
            _without_file()
        else:
            _results()


def _without_effect() -> set[str]:
    """A model's file cannot be retrained. Only the advice tries repairs, on fairviz's model."""
    here, repair = audit_state(), declared(RepairSettings).keys()
    if here.kind == BUILT_IN:
        return set()
    if here.section in ("Recommendation", "Report"):
        return repair & {*SEARCHED, "keep_even"}
    return {"predictor", *declared(EmbedOptions), *repair}


def _results() -> None:
    here, settings = audit_state(), state.current_settings()
    request, audit = here.request, None
    status, body = st.container(key="status-section"), st.container(key=f"audit-{here.section}")
    try:
        with status:
            with busy("Gathering the findings"):
                audit, refusal = baseline.audited()
            if refusal and here.section in ("Findings", "Report"):
                st.error(plain(refusal + " The audit is shown without it."))
        here.last_shown = audit
        if here.wanted == "baseline":
            with status:
                report.save_baseline(audit)
        with body:
            _RESULTS[here.section](audit)
    except Waiting as waiting:
        last = here.last_shown
        # Subgroups are chosen far down the page, which must not collapse while they are measured.
        if here.section == "Findings" and last is not None and last.settings == settings:
            chosen: dict[str, Any] = {"intersect": request.intersect, "given": request.given}
            audit = last if replace(last.request, baseline=None, **chosen) == request else None
        with body:
            if here.section == "Findings" and audit is not None:
                findings.show(audit)
            else:
                _explain_wait(has_failed=waiting.has_failed, has_findings=audit is not None)


def _without_file() -> None:
    if audit_state().section == "Findings":
        choices.ask_for_file()
    else:
        st.info("Under Findings, upload your model's file, or choose fairviz's model.")


def _explain_wait(*, has_failed: bool, has_findings: bool) -> None:
    if not has_failed:
        st.caption("Results appear here. You can leave and come back: finished steps are kept.")
    elif has_findings:
        st.caption("The report can be made without a recommendation: turn that off under Report.")
    elif audit_state().kind != BUILT_IN:
        st.caption("The options for reading a file are in “How it is read”, in Findings.")

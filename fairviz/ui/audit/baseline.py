"""The change since an earlier audit, and this audit as the baseline of the next."""

from dataclasses import replace

import streamlit as st

from fairviz.errors import FairvizError
from fairviz.features.audit.assembly import Audit, findings_of
from fairviz.features.audit.baseline import read_baseline
from fairviz.features.audit.baseline_figure import change_figure
from fairviz.features.audit.wording import since
from fairviz.ui import state
from fairviz.ui.audit.common import bullets, frame, warn
from fairviz.ui.audit.state import BASELINE, audit_state, in_background
from fairviz.ui.charts import show_chart
from fairviz.ui.text import plain


def audited() -> tuple[Audit, str | None]:
    """The findings, and why the baseline is refused if it is. They then stand without it."""
    here, graph, settings = audit_state(), state.current_graph(), state.current_settings()
    run, refusal = in_background("audit"), None
    if file := here.files.get(BASELINE):
        try:
            request = replace(here.request, baseline=read_baseline(file.content, file.name))
            return findings_of(graph, settings, request, run), None
        except FairvizError as error:
            refusal = error._note  # a fault of the audit itself is raised again below
    return findings_of(graph, settings, here.request, run), refusal


def show(audit: Audit) -> None:
    if (change := audit.change) is None:
        return
    with st.container(border=True, key="audit-baseline"):
        text, chart = st.columns([2, 3], gap="medium")
        with text:
            st.subheader(since.TITLE, anchor=False)
            bullets(since.sentences(change))
            warn(since.cautions(change))
        with chart:
            show_chart(
                change_figure(change, audit.request.tolerance),
                key="audit-change",
                data=frame(since.rows(change)),
                about=plain(since.ABOUT),
            )

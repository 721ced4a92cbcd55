"""A supplied model's lists, re-ranked and handed back."""

from dataclasses import replace
from functools import partial

import streamlit as st

from fairviz.features.audit.assembly import Audit
from fairviz.features.audit.search import reranking_fixes
from fairviz.features.suggest import summary
from fairviz.features.suggest.lists import default_fix, suggest
from fairviz.io.export import table_bytes
from fairviz.io.export.xlsx_file import MAX_ROWS
from fairviz.models.supplied import file_model
from fairviz.notes import Note
from fairviz.run.execution.job import Job
from fairviz.run.trial import Trial
from fairviz.ui import state
from fairviz.ui.audit.common import say, warn
from fairviz.ui.audit.state import in_background
from fairviz.ui.downloads import WORKBOOK, say_guard


def show(audit: Audit) -> None:
    file, advice, here = audit.request.model, audit.recommendation, state.visit()
    assert file is not None
    if not (fixes := {fix.name: fix for fix in reranking_fixes(here.graph)}):
        return
    st.subheader("Your model's lists, re-ranked", anchor=False)
    advised = advice.changes["fix"] if advice and advice.settings else default_fix(can_refit=False)
    name = st.radio(
        "How to re-rank",
        list(fixes),
        index=list(fixes).index(advised),
        format_func=lambda name: fixes[name].title,
        captions=[fix.describe(here.graph.kind) for fix in fixes.values()],
        key=f"audit-rerank-{advised}",
    )
    model = file_model(file, audit.request.rule.for_lists)
    settings = replace(audit.settings, predictor=model, fix=name)
    job = Job(suggest, here.graph, (settings,), (Trial(settings).lists_key, here.graph_token))
    (handout,) = in_background("audit")([job], "Re-ranking your model's lists")
    say(*summary.findings(handout))
    st.download_button(
        "Download the re-ranked lists",
        lambda: table_bytes(handout.table, "csv"),
        f"lists-{name}.csv",
        "text/csv",
        type="primary",
        icon=":material/download:",
        on_click="ignore",
    )
    if len(handout.table) < MAX_ROWS:
        workbook = partial(table_bytes, handout.table, "xlsx")
        label = "Download them as an Excel workbook"
        st.download_button(label, workbook, f"lists-{name}.xlsx", WORKBOOK, on_click="ignore")
    say_guard()
    warn([Note.joined(summary.notes(here.graph, handout))])

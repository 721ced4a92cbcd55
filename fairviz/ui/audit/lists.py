"""A supplied model's lists, re-ranked and handed back."""

from dataclasses import replace

import streamlit as st

from fairviz.auditing.assembly import Audit
from fairviz.auditing.search import reranking_fixes
from fairviz.auditing.supplied import identity
from fairviz.execution.job import Job
from fairviz.io.export import table_bytes
from fairviz.mitigation.registry import FIXES
from fairviz.suggestions.reranking import DEFAULT_FIX, rerank
from fairviz.ui import state
from fairviz.ui.audit.common import say, warn
from fairviz.ui.audit.state import in_background


def show(audit: Audit) -> None:
    file, found, here = audit.request.model, audit.recommendation, state.visit()
    assert file is not None
    if not (fixes := reranking_fixes(here.graph)):
        return
    st.subheader("Your model's lists, re-ranked", anchor=False)
    advised = found.settings.fix if found and found.settings else DEFAULT_FIX
    fix = st.radio(
        "How to re-rank",
        fixes,
        index=fixes.index(advised),
        format_func=lambda name: FIXES[name].title,
        captions=[FIXES[name].describe(here.graph.kind) for name in fixes],
        key=f"audit-rerank-{advised}",
    )
    settings, directed = replace(audit.settings, fix=fix), audit.model.decision.directed
    key = (identity(file), fix, settings.top_k, settings.seed, directed, here.graph_token)
    job = Job(rerank, here.graph, (file, settings, directed), key)
    (outcome,) = in_background("audit")([job], "Re-ranking your model's lists")
    say(*outcome.findings())
    st.download_button(
        "Download the re-ranked lists",
        lambda: table_bytes(outcome.table(), "csv"),
        f"lists-{fix}.csv",
        "text/csv",
        type="primary",
        icon=":material/download:",
        on_click="ignore",
    )
    if notes := outcome.notes():
        warn([" ".join(notes)])

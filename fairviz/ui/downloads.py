"""Downloads of the current repair. Each file is made in a worker, and only when asked for."""

import re
from pathlib import PurePath

import streamlit as st

from fairviz.execution.job import Job
from fairviz.explore.downloads import result_file
from fairviz.io.export import FORMATS
from fairviz.ui import background, state

_TABLES = {
    "embedding": "Embedding: a vector for each node",
    "coupling": "Coupling: who was matched with whom",
    "metrics": "Metrics, before and after",
}


def show() -> None:
    lam = state.current_settings().lam
    with st.popover("Download", icon=":material/download:"), st.container(gap="xsmall"):
        st.caption(f"The repaired graph at λ = {lam:g}, under your own ids")
        for suffix, kind in FORMATS.items():
            _button(kind.title, "repaired", suffix, kind.media_type)
        st.caption("Tables at that λ, as CSV")
        for content, title in _TABLES.items():
            _button(title, content, "csv", "text/csv")


def _button(label: str, content: str, suffix: str, media_type: str) -> None:
    graph, settings = state.current_graph(), state.current_settings()
    stem = re.sub(r"[^\w-]+", "-", PurePath(graph.name).stem)[:40].strip("-") or "graph"
    arguments = (settings, content, suffix)
    job = Job(result_file, graph, arguments, identity=(arguments, state.visit().graph_token))
    st.download_button(
        label,
        background.on_click(job),
        f"{stem}-{content}-lam-{settings.lam:g}.{suffix}",
        media_type,
        key=f"download-{content}-{suffix}",
        on_click="ignore",
        width="stretch",
    )

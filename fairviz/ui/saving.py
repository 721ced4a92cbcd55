"""Saving the visitor's study as a file, and opening one."""

import re
from collections.abc import Sequence
from pathlib import PurePath
from typing import TYPE_CHECKING

import streamlit as st

from fairviz.errors import FairvizError
from fairviz.io import Document
from fairviz.io.study_names import SUFFIX
from fairviz.run.checks import check_repairable
from fairviz.run.execution.scheduler import shared_scheduler
from fairviz.studyfile.file import SavedStudy, read_study, study_bytes
from fairviz.studyfile.session import SessionResults
from fairviz.ui import state
from fairviz.ui.text import plain

if TYPE_CHECKING:
    from fairviz.ui.audit.state import AuditState

_ABOUT = (
    "One file with the whole graph, names and attributes included, the settings, and the "
    "measurements finished so far. Open it on the Data page. It does not hold your own model's "
    "scores or embeddings, nor the audit's tolerance and goal."
)


def save_button() -> None:
    here = state.visit()

    def contents() -> bytes:
        # Read on the click, so that results which finished since the page was drawn are in it.
        results = here.results.finished(shared_scheduler().results)
        return study_bytes(
            SavedStudy(
                graph=here.graph,
                settings=here.settings,
                projection=here.projection,
                results=results,
            )
        )

    stem = re.sub(r"[^\w-]+", "-", PurePath(here.graph.name).stem)[:40].strip("-") or "study"
    st.download_button(
        "Save study",
        contents,
        stem + SUFFIX,
        "application/octet-stream",
        key="save-study",
        icon=":material/save:",
        help=_ABOUT,
        on_click="ignore",
        width="stretch",
    )
    audit: AuditState | None = st.session_state.get("audit-state")
    if audit is not None and audit.files:
        st.caption("A study does not hold your model's files or their audit. Keep the report.")
    if here.results.opened:
        st.caption(f"{len(here.results.opened):,} results come from the study file, unchecked.")
        st.button(
            "Compute them again",
            key="recompute-study",
            type="tertiary",
            icon=":material/refresh:",
            on_click=here.results.opened.clear,
        )


def use_study(saved: SavedStudy, name: str) -> None:
    """Make it the visitor's own. If it cannot be repaired this raises, and nothing changes."""
    check_repairable(saved.graph, saved.settings)
    here = state.visit()
    here.settings, here.projection = saved.settings, saved.projection
    state.set_graph(saved.graph, command_words=(name,))
    here.results = SessionResults(saved.graph.digest, saved.reusable())
    if saved.results and not here.results.opened:
        here.notices.append(f"Opened {name}. {saved.results_note()}")


def receive(files: Sequence[Document]) -> None:
    """An uploader's callback for files among which is a study; `outcome` shows what came of it."""
    try:
        if len(files) > 1:
            raise FairvizError("A study file holds its own graph. Upload it alone.")
        use_study(read_study(files[0].content, files[0].name), files[0].name)
    except FairvizError as error:
        st.session_state["study-refused"] = error._note
    else:
        st.session_state["study-opened"] = True


def outcome() -> bool:
    """Shows why a study was refused, or else says whether one has just been opened."""
    refusal = st.container(key="status-study")
    if problem := st.session_state.pop("study-refused", ""):
        refusal.error(plain(problem), icon=":material/error:")
    return bool(st.session_state.pop("study-opened", False))

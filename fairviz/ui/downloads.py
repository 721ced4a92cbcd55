"""Downloads of the current results. Each file is made in a worker, and only when asked for."""

import re
import time
from collections.abc import Callable
from pathlib import PurePath

import streamlit as st

from fairviz.errors import FairvizError
from fairviz.features.explore.downloads import contents, result_file
from fairviz.features.explore.scales import scale_of
from fairviz.fixes.settings import AUTO
from fairviz.graph import Kind
from fairviz.io.export import FORMATS
from fairviz.io.export.formula import guard_notes
from fairviz.run.execution.job import Job
from fairviz.run.execution.scheduler import DownloadCancelled
from fairviz.run.settings import Settings
from fairviz.ui import background, state
from fairviz.ui.text import plain

WORKBOOK = FORMATS["xlsx"].media_type
_TABLES = {
    "lists": "Suggestions: every {words.owner}'s list",
    "reasons": "The same, with a reason for each",
    "embedding": "Embedding: {vectors}",
    "coupling": "Coupling: who was matched with whom",
    "metrics": "Metrics, before and after",
}
_VECTORS = {
    Kind.UNDIRECTED: "a vector for each node",
    Kind.DIRECTED: "vectors of followers and followed",
    Kind.TWO_MODE: "vectors of people and items",
}

# Streamlit's page waits this long for a file, and has no option for it.
_PATIENCE_SECONDS = 180


def show() -> None:
    settings, kind = state.current_settings(), state.current_graph().kind
    fix, offered = settings.fixer, contents(settings)
    scale = scale_of(settings)
    at = f" at {scale.symbol} = {scale.value(settings):g}" if scale.stops else ""
    with st.popover("Download", icon=":material/download:"), st.container(gap="xsmall", width=320):
        st.caption(f"Tables{at}, as CSV. The first card measures these very suggestions.")
        for content, title in _TABLES.items():
            if content in offered:
                label = title.format(words=kind.words, vectors=_VECTORS[kind])
                _button(label, content, "csv", "text/csv")
            if content == "lists":
                _button("The same lists as an Excel workbook", content, "xlsx", WORKBOOK)
                say_guard()
        if "repaired" in offered:
            model = settings.model.title
            is_fitted = "lists" in fix.depends_on or (at and settings.strength == AUTO)
            fitted = f" Its weights are fitted to the {model} model." if is_fitted else ""
            st.caption(f"The repaired graph{at}, under your own ids.{fitted}")
            for suffix, format in FORMATS.items():
                _button(format.title, "repaired", suffix, format.media_type)


def say_guard() -> None:
    """Beside a download of CSV, if some ids will not be as the user wrote them."""
    for note in guard_notes(state.current_graph().ids):
        st.caption(plain(note))


def _ending(settings: Settings) -> str:
    """Tells apart the files of different fixes, and names the model of one that is fitted."""
    fix = settings.fixer
    words = [] if fix.is_transport_alone else [fix.name]
    if "lists" in fix.depends_on:
        words += ["for", settings.model.name]
    if fix.uses_transport:
        words.append(f"lam-{settings.lam:g}")
    if settings.evenness < 1:
        words.append(f"evenness-{settings.evenness:g}")
    return "-".join(words)


def _button(label: str, content: str, suffix: str, media_type: str) -> None:
    graph, settings = state.current_graph(), state.current_settings()
    stem = re.sub(r"[^\w-]+", "-", PurePath(graph.name).stem)[:40].strip("-") or "graph"
    arguments = (settings, content, suffix)
    job = Job(result_file, graph, arguments, identity=(arguments, state.visit().graph_token))
    name = f"{stem}-{content}-{_ending(settings)}.{suffix}"
    st.download_button(
        label,
        _explained(background.on_click(job), name, state.visit().notices),
        name,
        media_type,
        key=f"download-{content}-{suffix}",
        on_click="ignore",
        width="stretch",
    )


def _explained(make: Callable[[], bytes], name: str, notices: list[str]) -> Callable[[], bytes]:
    """Streamlit says only that a download failed, so the cause goes among the page's notices."""

    def attempt() -> bytes:
        started = time.monotonic()
        try:
            made = make()
        except FairvizError as error:
            notice = f"{name} was not made. " + error._note
            if not isinstance(error, DownloadCancelled) and notice not in notices:
                notices.append(notice)
            raise
        if time.monotonic() - started > _PATIENCE_SECONDS:
            notices.append(
                f"{name} took longer than the browser waits. It is ready now, so choose it again "
                "under Download."
            )
        return made

    return attempt

"""The slider and the figures that follow it, as one component drawn in the browser."""

from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

_WEB = Path(__file__).parent / "web"
# Streamlit takes one script, so these are joined; each uses only those before it.
_SCRIPTS = (
    "data",
    "page",
    "panel",
    "heatmap",
    "nodes",
    "cards",
    "bands",
    "tables",
    "charts",
    "notes",
    "person",
    "slider",
    "status",
    "views",
    "reranking",
    "main",
)


@cache
def _sources() -> dict[str, str]:
    scripts = [(_WEB / f"{name}.js").read_text("utf-8") for name in _SCRIPTS]
    return {"js": "\n".join(scripts), "css": (_WEB / "live.css").read_text("utf-8")}


def mount(key: str, data: dict[str, Any], **callbacks: Any) -> None:
    sources = _sources()
    # Registering again is harmless, and a new runtime starts with an empty registry.
    live = st.components.v2.component("fairviz_live", js=sources["js"], css=sources["css"])
    live(key=key, data=data, **callbacks)

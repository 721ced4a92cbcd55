"""Users' text on Streamlit pages."""

import re

from fairviz.notes import render
from fairviz.ui.labels import on_page

_PUNCTUATION = re.compile(r"([!-/:-@\[-`{-~])")
# Streamlit finds links, emoji and arrows after the escapes are gone; a word joiner stops it.
_STILL_FOUND = re.compile(
    r"(?<=:)(?=\S)|(?<=www)(?=\.)|(?=@)|(?<=-)(?=[->])|(?<=<)(?=[-=])|(?<=[>~])(?==)"
)


def plain(text: str) -> str:
    """For any label or message, all of which Streamlit reads as Markdown. A note names controls."""
    joined = _STILL_FOUND.sub("\u2060", " ".join(render(text, on_page).splitlines()))
    return _PUNCTUATION.sub(r"\\\1", joined)

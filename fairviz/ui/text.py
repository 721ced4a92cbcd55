"""Users' text on Streamlit pages."""

import re

_PUNCTUATION = re.compile(r"([!-/:-@\[-`{-~])")
# Streamlit finds links, emoji and arrows after the escapes are gone; a word joiner stops it.
_STILL_FOUND = re.compile(
    r"(?<=:)(?=\S)|(?<=www)(?=\.)|(?=@)|(?<=-)(?=[->])|(?<=<)(?=[-=])|(?<=[>~])(?==)"
)


def plain(text: str) -> str:
    """For any label or message, all of which Streamlit reads as Markdown."""
    joined = _STILL_FOUND.sub("\u2060", " ".join(text.splitlines()))
    return _PUNCTUATION.sub(r"\\\1", joined)

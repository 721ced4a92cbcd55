"""Notes and errors as data: a template with typed arguments, and their one renderer."""

from fairviz.notes.note import (
    WITHHELD,
    Note,
    Remedy,
    as_note,
    doubt,
    doubts_among,
    render,
    rendered,
    routine_among,
    withheld,
)
from fairviz.notes.parts import PYTHON, TERMINAL, Audience, Columns, Groups, Option, Part, Private

__all__ = [
    "PYTHON", "TERMINAL", "WITHHELD", "Audience", "Columns", "Groups", "Note", "Option", "Part",
    "Private", "Remedy", "as_note", "doubt", "doubts_among", "render", "rendered", "routine_among",
    "withheld",
]  # fmt: skip

"""Notes and errors as data: a template with typed arguments, and their one renderer."""

from fairviz.notes.note import PYTHON, TERMINAL, WITHHELD, Audience, Note, Option, Private, render

__all__ = ["PYTHON", "TERMINAL", "WITHHELD", "Audience", "Note", "Option", "Private", "render"]

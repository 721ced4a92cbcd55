"""What the results of the functions share: a JSON record, and a summary to show."""

import json
import textwrap
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

from fairviz.criteria.values import UNDEFINED
from fairviz.notes import PYTHON, TERMINAL, Audience, Note, render, rendered

# A table whose first row is its header.
Rows = Sequence[Sequence[str]]


class Result:
    def __init__(
        self, record: dict[str, Any], summary: Sequence[str | Rows], rows: Rows = ()
    ) -> None:
        """`summary` has paragraphs and tables. Any `rows` are a table that comes before them."""
        self._json = json.dumps(rendered(record, TERMINAL), allow_nan=False)
        self._summary = [rows, *summary]

    def to_dict(self) -> dict[str, Any]:
        """All the figures as plain data.

        Returns:
            A new copy of what the command of the same name prints with `--json`.
        """
        record: dict[str, Any] = json.loads(self._json)
        return record

    def __repr__(self) -> str:
        return as_text(self._summary)

    def _repr_html_(self) -> str:
        return as_html(self._summary)


def as_text(summary: Iterable[str | Rows], audience: Audience = PYTHON) -> str:
    return "\n\n".join(
        textwrap.fill(render(block, audience), 100, break_on_hyphens=False)
        if isinstance(block, str)
        else _table_text(block, audience)
        for block in summary
        if block
    )


def _table_text(rows: Rows, audience: Audience) -> str:
    """Why a figure is undefined goes below the table, which it would otherwise widen."""
    notes = (cell for row in rows for cell in row if isinstance(cell, Note))
    undefined = dict.fromkeys(note for note in notes if note.code == UNDEFINED)
    marks: dict[str, str] = {note: f"[{at}]" for at, note in enumerate(undefined, start=1)}
    cells = [
        [f"undefined {marks[cell]}" if cell in marks else render(cell, audience) for cell in row]
        for row in rows
    ]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
    return "\n".join(lines + [f"{mark} {render(note, audience)}" for note, mark in marks.items()])


def as_html(summary: Iterable[str | Rows]) -> str:
    def line(tag: str, row: Sequence[str]) -> str:
        cells = (f'<{tag} style="text-align: left">{escape(cell)}</{tag}>' for cell in row)
        return f"<tr>{''.join(cells)}</tr>"

    def table(rows: Rows) -> str:
        head, body = line("th", rows[0]), "".join(line("td", row) for row in rows[1:])
        return f"<table><thead>{head}</thead><tbody>{body}</tbody></table>"

    parts = (
        f"<p>{escape(block)}</p>" if isinstance(block, str) else table(block)
        for block in summary
        if block
    )
    # The classes keep a notebook from reading "$20k to $40k" as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'

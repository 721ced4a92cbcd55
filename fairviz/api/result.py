"""What the results of the functions share: a JSON record, and a summary to show."""

import json
import textwrap
from collections.abc import Sequence
from html import escape
from typing import Any

from fairviz.notes import TERMINAL, rendered


class Result:
    def __init__(
        self,
        record: dict[str, Any],
        paragraphs: Sequence[str],
        rows: Sequence[Sequence[str]] = (),
    ) -> None:
        """The summary is `rows`, a table whose first row is its header, and then `paragraphs`."""
        self._json = json.dumps(rendered(record, TERMINAL), allow_nan=False)
        self._paragraphs, self._rows = paragraphs, rows

    def to_dict(self) -> dict[str, Any]:
        """All the figures as plain data.

        Returns:
            A new copy of what the command of the same name prints with `--json`.
        """
        record: dict[str, Any] = json.loads(self._json)
        return record

    def __repr__(self) -> str:
        widths = [max(map(len, column)) for column in zip(*self._rows, strict=True)]
        table = "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in self._rows)
        texts = (textwrap.fill(text, 100, break_on_hyphens=False) for text in self._paragraphs)
        return "\n\n".join(filter(None, [table, *texts]))

    def _repr_html_(self) -> str:
        def line(tag: str, row: Sequence[str]) -> str:
            cells = (f'<{tag} style="text-align: left">{escape(cell)}</{tag}>' for cell in row)
            return f"<tr>{''.join(cells)}</tr>"

        parts = [f"<p>{escape(text)}</p>" for text in self._paragraphs]
        if self._rows:
            head, body = line("th", self._rows[0]), "".join(line("td", r) for r in self._rows[1:])
            parts.insert(0, f"<table><thead>{head}</thead><tbody>{body}</tbody></table>")
        # The classes keep a notebook from reading "$20k to $40k" as a formula.
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
